//! Underflow: variables that decay past the smallest floats. The state after a step goes in, and comes out with any
//! such variable set to zero.
//!
//! Zero is right to any precision for as long as the variable stays down, but nothing grows back from it. So its
//! logarithm is followed roughly from there, and a run in which it would come back is ended rather than shown without
//! it. A caller that needs speed can have variables zeroed early, by `Options::negligible`.

use super::event::{EventKind, Stop};
use super::right_hand_side::RightHandSide;
use super::step::Step;
use crate::language::Setup;

/// Below this, a variable is about to lose its relative precision.
const NEAR_UNDERFLOW: f64 = 1e-290;
/// Below this, a product of two variables can underflow although neither does.
const PRODUCT_UNDERFLOW: f64 = 1e-140;
/// Below this, a variable could fall to `PRODUCT_UNDERFLOW` within one long batch of steps.
const SMALL: f64 = 1e-60;
/// The size at which a zeroed variable's growth rate is tried: too small to move another, and safe to multiply.
const PROBE: f64 = 1e-100;
/// A variable that was zeroed before another is tried at this share of that one's size. A term such as `x y/(x + y)`
/// depends on which of two is the rarer, however rare both are.
const RARER: f64 = 1e-30;
/// No probe is made rarer once it is below this, so that it stays clear of underflow itself.
const LEAST_PROBE: f64 = 1e-200;
/// The logarithm of 1e-50: far from mattering yet, and too far up to be an error of a rough sum.
const LOG_OF_RETURN: f64 = -115.0;
/// A rate with more than this share of rounding error, which is near the default tolerance, has begun to underflow.
const IMPRECISE_RATE: f64 = 1e-9;
/// Zeroing a variable early may move another by this share over the whole run, which is the default tolerance.
const UNNOTICED_CHANGE: f64 = 1e-8;
/// The steps between checks while no variable is near underflow itself. A rough logarithm needs no more.
const STEPS_BETWEEN_LOOSE_CHECKS: usize = 7;

#[derive(Clone, Debug)]
struct Zeroed {
    variable: usize,
    /// The size at which it is tried. Those that were zeroed together keep the proportions that they had.
    probe: f64,
    /// The logarithm of the size that it would have.
    log: f64,
    /// It was zeroed while still of a size that could soon matter, so any growth counts as coming back.
    is_early: bool,
}

#[derive(Clone, Debug)]
pub struct Underflow {
    zeroed: Vec<Zeroed>,
    /// The size at which each variable may be zeroed early.
    negligible: Vec<f64>,
    /// The length of the whole run.
    span: f64,
    /// A state that is being tried, and its rates.
    trial_state: Vec<f64>,
    trial_rates: Vec<f64>,
}

/// Whether a value is smaller than `limit`, and not yet zero.
fn is_below(value: f64, limit: f64) -> bool {
    value != 0.0 && value.abs() < limit
}

fn any_below(state: &[f64], limit: f64) -> bool {
    state.iter().any(|&value| is_below(value, limit))
}

impl Underflow {
    pub fn new(rhs: &RightHandSide, setup: &Setup, negligible: f64) -> Underflow {
        // A variable's past, an event, or a season between two long steps, can bring it back unseen, so then none is
        // zeroed early.
        let is_plain = setup.delays.is_empty() && rhs.system.events.is_empty() && rhs.system.is_autonomous();
        let share = if is_plain { negligible } else { 0.0 };
        Underflow {
            zeroed: Vec::new(),
            negligible: setup.initial.iter().map(|start| share * start.abs()).collect(),
            span: setup.span(),
            trial_state: setup.initial.clone(),
            trial_rates: setup.initial.clone(),
        }
    }

    /// The most steps that can be taken from this state before the next check, if there is a limit.
    pub fn steps_until_check(&self, state: &[f64]) -> Option<usize> {
        if self.zeroed.is_empty() && !any_below(state, SMALL) {
            return None;
        }

        let is_close = self.zeroed.iter().any(|zeroed| !zeroed.is_early) || any_below(state, PRODUCT_UNDERFLOW);
        Some(if is_close { 1 } else { STEPS_BETWEEN_LOOSE_CHECKS })
    }

    /// Checks the start of `step`, `elapsed` after the last check. Stops the run if a variable has come back.
    pub fn check(&mut self, rhs: &mut RightHandSide, step: &mut Step, elapsed: f64) -> Result<(), Stop> {
        // One that something else has lifted from zero needs no following.
        self.zeroed.retain(|zeroed| step.start[zeroed.variable] == 0.0);
        if !self.zeroed.is_empty() {
            self.follow_logarithms(rhs, step, elapsed)?;
        }

        self.zero_negligible(rhs, step);
        if any_below(&step.start, PRODUCT_UNDERFLOW) {
            self.zero_underflowing(rhs, step, elapsed);
        }
        Ok(())
    }

    /// Adds to each logarithm what an event would do to a trace of that variable. `jump` applies the event to a state.
    pub fn follow_jump(&mut self, state: &[f64], jump: &mut dyn FnMut(&mut [f64])) {
        for zeroed in &mut self.zeroed {
            self.trial_state.copy_from_slice(state);
            self.trial_state[zeroed.variable] = zeroed.probe;
            jump(&mut self.trial_state);
            zeroed.log += (self.trial_state[zeroed.variable] / zeroed.probe).abs().ln();
        }
    }

    fn follow_logarithms(&mut self, rhs: &mut RightHandSide, step: &Step, elapsed: f64) -> Result<(), Stop> {
        self.trial_state.copy_from_slice(&step.start);

        // Variables that are on their way down too are tried at no less than a probe, and the zeroed ones below them.
        let is_small = |value: &f64| is_below(*value, SMALL);
        let largest_small = step.start.iter().copied().filter(is_small).map(f64::abs).reduce(f64::max);
        let lift = largest_small.map_or(1.0, |largest| (PROBE / largest).max(1.0));
        for value in self.trial_state.iter_mut().filter(|value| is_small(value)) {
            *value *= lift;
        }
        let share = if largest_small.is_some() { RARER } else { 1.0 };
        for zeroed in &self.zeroed {
            self.trial_state[zeroed.variable] = share * zeroed.probe;
        }
        rhs.rates(step.t, &self.trial_state, &mut self.trial_rates);

        for zeroed in &mut self.zeroed {
            let variable = zeroed.variable;
            let growth_rate = (self.trial_rates[variable] - step.start_rate[variable]) / self.trial_state[variable];
            zeroed.log += elapsed * growth_rate;

            let is_back = if zeroed.is_early { growth_rate > 0.0 } else { zeroed.log > LOG_OF_RETURN };
            if is_back {
                return Err(Stop { kind: EventKind::Underflow, variable });
            }
        }
        Ok(())
    }

    /// Zeroes one variable that is negligible and falling, if no other would notice over the whole run.
    fn zero_negligible(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        let is_due = |&i: &usize| step.start[i].abs() < self.negligible[i] && step.start[i] * step.start_rate[i] < 0.0;
        let Some(variable) = (0..step.size()).find(is_due) else { return };
        self.try_without(rhs, step, &[variable]);

        let is_unmoved = |j: usize| {
            let change = (self.trial_rates[j] - step.start_rate[j]).abs() * self.span;
            change <= UNNOTICED_CHANGE * step.start[j].abs()
        };
        if self.trial_rates[variable] == 0.0 && (0..step.size()).all(|j| j == variable || is_unmoved(j)) {
            let value = step.start[variable];
            self.zeroed.push(Zeroed { variable, probe: PROBE.copysign(value), log: value.abs().ln(), is_early: true });
            rhs.zeroed[variable] = true;
            self.adopt_trial(step);
        }
    }

    /// Zeroes the variables that are near underflow, or all the very small ones if a rate has begun to underflow.
    fn zero_underflowing(&mut self, rhs: &mut RightHandSide, step: &mut Step, elapsed: f64) {
        let has_imprecise_rate = |i: usize| {
            let rate_scale = step.start_rate[i].abs().max(step.start[i].abs() / elapsed);
            is_below(step.start[i], PRODUCT_UNDERFLOW) && step.rounding[i] > IMPRECISE_RATE * rate_scale
        };
        let limit = if (0..step.size()).any(has_imprecise_rate) { PROBE } else { NEAR_UNDERFLOW };
        let tiny: Vec<usize> = (0..step.size()).filter(|&i| is_below(step.start[i], limit)).collect();
        let Some(largest) = tiny.iter().map(|&i| step.start[i].abs()).reduce(f64::max) else { return };

        for &i in &tiny {
            rhs.zeroed[i] = true;
        }
        self.try_without(rhs, step, &tiny);

        // One that something else still feeds is not dying away.
        if tiny.iter().all(|&i| self.trial_rates[i] == 0.0) {
            for earlier in self.zeroed.iter_mut().filter(|earlier| earlier.probe.abs() > LEAST_PROBE) {
                earlier.probe *= RARER;
            }
            rhs.has_underflowed = true;
            for variable in tiny {
                let value = step.start[variable];
                let probe = value / largest * PROBE;
                self.zeroed.push(Zeroed { variable, probe, log: value.abs().ln(), is_early: false });
            }
            self.adopt_trial(step);
        }
    }

    /// Tries the start of `step` with these variables at zero.
    fn try_without(&mut self, rhs: &mut RightHandSide, step: &Step, variables: &[usize]) {
        self.trial_state.copy_from_slice(&step.start);
        for &i in variables {
            self.trial_state[i] = 0.0;
        }
        rhs.rates(step.t, &self.trial_state, &mut self.trial_rates);
    }

    fn adopt_trial(&self, step: &mut Step) {
        step.start.copy_from_slice(&self.trial_state);
        step.start_rate.copy_from_slice(&self.trial_rates);
    }
}
