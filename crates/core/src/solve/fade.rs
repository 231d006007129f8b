//! Variables that decay past the smallest floats.
//!
//! Such a variable is set to zero, which is right to any precision for as long as it stays down. Its logarithm is
//! followed roughly from there, so that a run in which it would come back is ended rather than shown without it.

use super::field::Field;
use super::step::Step;
use crate::language::Setup;

const FAINT: f64 = 1e-290;
/// Below this, a product of two variables can underflow although neither does.
const SMALL: f64 = 1e-140;
/// The size at which a faded variable's growth rate is tried.
const PROBE: f64 = 1e-100;
/// The logarithm of 1e-50: far from mattering yet, and too far up to be an error of a rough sum.
const CEILING: f64 = -115.0;

#[derive(Clone, Debug)]
struct Faded {
    variable: usize,
    /// Those that faded together are tried in the proportions that they had.
    probe: f64,
    log: f64,
    /// It was dropped while still of a size that could soon matter, so any growth counts as coming back.
    early: bool,
}

#[derive(Clone, Debug)]
pub struct Fade {
    faded: Vec<Faded>,
    /// The size at which each variable may be dropped early.
    negligible: Vec<f64>,
    span: f64,
    /// Scratch space for a state and its rates.
    state: Vec<f64>,
    rates: Vec<f64>,
}

impl Fade {
    /// A variable's past, or a season between two long steps, can bring it back unseen, so then none is dropped early.
    pub fn new(field: &Field, setup: &Setup, negligible: f64) -> Fade {
        let share = if setup.delays.is_empty() && !field.system.timed_rates.contains(&true) { negligible } else { 0.0 };
        let negligible = setup.initial.iter().map(|start| share * start.abs()).collect();
        Fade {
            faded: Vec::new(),
            negligible,
            span: setup.span(),
            state: setup.initial.clone(),
            rates: setup.initial.clone(),
        }
    }

    /// The steps that can be taken from this state before it has to be looked at again, if any is near the bottom.
    pub fn patience(&self, state: &[f64]) -> Option<usize> {
        let is_below = |limit: f64| state.iter().any(|value| *value != 0.0 && value.abs() < limit);
        (!self.faded.is_empty() || is_below(1e-60))
            .then(|| if self.faded.iter().all(|faded| faded.early) && !is_below(SMALL) { 7 } else { 1 })
    }

    /// Drops one variable that is negligible and falling, if no other would notice over the whole span.
    fn drop_early(&mut self, field: &mut Field, step: &mut Step) {
        let is_due = |&i: &usize| step.start[i].abs() < self.negligible[i] && step.start[i] * step.start_rate[i] < 0.0;
        let Some(variable) = (0..step.start.len()).find(is_due) else { return };
        let value = step.start[variable];
        self.state.copy_from_slice(&step.start);
        self.state[variable] = 0.0;
        field.rates(step.t, &self.state, &mut self.rates);
        let is_unmoved =
            |j: usize| (self.rates[j] - step.start_rate[j]).abs() * self.span <= 1e-8 * step.start[j].abs();
        if self.rates[variable] == 0.0 && (0..step.start.len()).all(|j| j == variable || is_unmoved(j)) {
            let log = value.abs().ln();
            self.faded.push(Faded { variable, probe: PROBE.copysign(value), log, early: true });
            field.zeroed[variable] = true;
            step.start.copy_from_slice(&self.state);
            step.start_rate.copy_from_slice(&self.rates);
        }
    }

    /// Updates the start of `step`, after `elapsed` time. Gives a variable that has come back, if there is one.
    pub fn follow(&mut self, field: &mut Field, step: &mut Step, elapsed: f64) -> Option<usize> {
        self.faded.retain(|faded| step.start[faded.variable] == 0.0);
        if !self.faded.is_empty() {
            self.state.copy_from_slice(&step.start);
            self.faded.iter().for_each(|faded| self.state[faded.variable] = faded.probe);
            field.rates(step.t, &self.state, &mut self.rates);
        }
        for Faded { variable, probe, log, early } in &mut self.faded {
            let growth = (self.rates[*variable] - step.start_rate[*variable]) / *probe;
            *log += elapsed * growth;
            let is_back = if *early { growth > 0.0 } else { *log > CEILING };
            if is_back {
                return Some(*variable);
            }
        }
        self.drop_early(field, step);
        if step.start.iter().any(|value| *value != 0.0 && value.abs() < SMALL) {
            self.drop_faint(field, step, elapsed);
        }
        None
    }

    fn drop_faint(&mut self, field: &mut Field, step: &mut Step, elapsed: f64) {
        let is_below = |i: usize, limit: f64| step.start[i] != 0.0 && step.start[i].abs() < limit;
        let Fade { state, rates, .. } = self;
        let underflows = (0..state.len()).any(|i| {
            is_below(i, SMALL) && step.noise[i] > 1e-9 * step.start_rate[i].abs().max(step.start[i].abs() / elapsed)
        });
        let faint: Vec<usize> =
            (0..state.len()).filter(|&i| is_below(i, if underflows { PROBE } else { FAINT })).collect();
        let Some(largest) = faint.iter().map(|&i| step.start[i].abs()).reduce(f64::max) else { return };
        state.copy_from_slice(&step.start);
        for &i in &faint {
            (state[i], field.zeroed[i]) = (0.0, true);
        }
        field.rates(step.t, state, rates);
        // One that something else still feeds is not fading.
        if faint.iter().all(|&i| rates[i] == 0.0) {
            let faded = |&variable: &usize| {
                let value: f64 = step.start[variable];
                Faded { variable, probe: value / largest * PROBE, log: value.abs().ln(), early: false }
            };
            self.faded.extend(faint.iter().map(faded));
            std::mem::swap(&mut step.start, state);
            std::mem::swap(&mut step.start_rate, rates);
        }
    }
}
