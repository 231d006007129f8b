//! The f of y′ = f(t, y): a time and a state go in, and the rates come out.
//!
//! It is more than a function, because the rates also depend on the past that delays read, and on the discrete state:
//! the locked mode of each switch, the slides, and the populations held at zero. Both are kept here, so that a method
//! need know of neither. It also counts the run's work.

use super::arguments::Layout;
use super::brownian::BrownianPath;
use super::sliding::{Mixture, Slide, mix};
use super::system::System;
use super::trajectory::{Cursor, Trajectory};
use super::varying_delays::VaryingLag;
use crate::expression::Evaluator;
use crate::language::{SAME_MOMENT, Setup};
use crate::numerics::Draws;
use std::sync::Arc;

/// The mode of a switch that follows its guard.
pub const UNLOCKED: f64 = f64::NAN;
/// Stands in for a variable that has died out, in an equation such as `x ln(K/x)` that is undefined at zero itself.
/// Its square is still an ordinary float.
pub const ALMOST_ZERO: f64 = 1e-140;
/// The work of one call for each variable and lag, outside the tape: a stage's sum, or a look-up in the past.
const WORK_PER_VALUE: usize = 8;
/// The work of trying one side of a slide, outside the tapes.
const WORK_PER_SIDE: usize = 100;
/// A guard moves only if its rate is this many times its own rounding error.
const CLEARLY_MOVING: f64 = 4.0;

#[derive(Clone, Debug)]
pub struct RightHandSide {
    pub system: Arc<System>,
    /// The solver counts time from here. It is the start of the run, where floats are finest, unless a flow's
    /// rates read the time themselves.
    pub origin: f64,
    /// When the run starts. It does not count from the origin.
    start: f64,
    /// Operations done so far.
    pub work: usize,

    pub past: Trajectory,
    /// The length of each lag. One that varies has its length at the point last loaded.
    pub delays: Vec<f64>,
    /// Their lengths at the start of the step. These say which lags are short, since a step whose stages read one lag in
    /// two ways loses its order.
    delays_at_start: Vec<f64>,
    /// One for each of the system's varying lags.
    varying_lengths: Vec<Evaluator<f64>>,
    /// The latest time that a varying lag has read since this was last reset.
    pub latest_read: f64,
    /// Where in the past each lag last read.
    pub lag_cursors: Vec<Cursor>,
    /// Where the state was last read.
    pub state_cursor: Cursor,
    /// Lags this short are read as an offset from the present value, which an implicit method then sees in full.
    pub short_lag: f64,
    /// For each lag, the times between two jumps that it keeps to during a step. A step that ends where the lag reaches a
    /// jump then reads the value before it, and the next step the value after, however their times are rounded.
    lag_windows: Vec<[f64; 2]>,
    /// Each lag moves to whatever window it reads, as it does outside a step.
    pub are_lags_free: bool,

    /// Its arguments are the point last loaded, the modes and the held flags. Other evaluators copy theirs from it.
    pub rates: Evaluator<f64>,
    pub guards: Evaluator<f64>,
    guard_rates: Evaluator<f64>,

    pub draws: Draws,
    /// With white noise, each source's path and its coefficients in the rates.
    pub paths: Vec<BrownianPath>,
    coefficients: Vec<Evaluator<f64>>,

    pub slides: Vec<Slide>,
    /// The populations that are at zero, and that their equations would take below it.
    pub held: Vec<usize>,
    /// For each variable, whether it has been set to zero, by extinction or underflow.
    pub zeroed: Vec<bool>,
    /// Some variable has been set to zero only because it was too small for a float.
    pub has_underflowed: bool,
}

impl RightHandSide {
    pub fn new(system: &Arc<System>, setup: &Setup) -> RightHandSide {
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        let coefficients = system.diffusion.as_ref().map_or(&[][..], |diffusion| &diffusion.coefficients);
        let mut rhs = RightHandSide {
            system: system.clone(),
            origin: if system.is_autonomous() || system.is_stepped { setup.time[0] } else { 0.0 },
            start: setup.time[0],
            work: 0,
            past: Trajectory::new(&setup.initial),
            delays: setup.delays.iter().map(|delay| delay.unwrap_or(0.0)).collect(),
            delays_at_start: setup.delays.iter().map(|delay| delay.unwrap_or(f64::INFINITY)).collect(),
            varying_lengths: system.varying_lags.iter().map(|varying| evaluator(&varying.length)).collect(),
            latest_read: f64::NEG_INFINITY,
            lag_cursors: vec![Cursor::default(); system.lagged.len()],
            state_cursor: Cursor::default(),
            short_lag: 0.0,
            lag_windows: vec![[f64::NEG_INFINITY, f64::INFINITY]; system.lagged.len()],
            are_lags_free: false,
            rates: evaluator(&system.rates),
            guards: evaluator(&system.guards),
            guard_rates: evaluator(&system.guard_rates),
            draws: setup.draws,
            paths: (0..coefficients.len()).map(|source| BrownianPath::new(setup.draws, source)).collect(),
            coefficients: coefficients.iter().map(evaluator).collect(),
            slides: Vec::new(),
            held: Vec::new(),
            zeroed: vec![false; system.size()],
            has_underflowed: false,
        };
        rhs.modes().fill(UNLOCKED);
        rhs
    }

    /// The locked mode of each switch, or [`UNLOCKED`].
    pub fn modes(&mut self) -> &mut [f64] {
        &mut self.rates.arguments()[self.system.layout.modes()]
    }

    pub fn set_held(&mut self, variable: usize, is_held: bool) {
        let flags = &mut self.rates.arguments()[self.system.layout.held()];
        flags[variable] = f64::from(is_held);

        self.held.retain(|&other| other != variable);
        if is_held {
            self.held.push(variable);
        }
    }

    /// Reads the state at `t` from the trajectory.
    pub fn state_at(&mut self, t: f64, state: &mut [f64]) {
        for (i, value) in state.iter_mut().enumerate() {
            *value = self.past.value(i, t, &mut self.state_cursor);
        }
    }

    /// Takes populations that are below zero back to it.
    pub fn clamp(&self, state: &mut [f64]) {
        for &i in &self.system.populations {
            state[i] = state[i].max(0.0);
        }
    }

    /// Does the same to past values of one variable.
    #[cold]
    pub fn clamp_lag(&self, variable: usize, values: &mut [f64]) {
        if self.system.is_population(variable) {
            for value in values.iter_mut().filter(|value| **value < 0.0) {
                *value = 0.0;
            }
        }
    }

    pub fn work_per_call(&self) -> usize {
        self.rates.cost() + WORK_PER_VALUE * (self.system.size() + self.delays.len())
    }

    /// Writes the time, the state and the lags into the arguments of `rates`.
    #[inline]
    pub fn load(&mut self, t: f64, state: &[f64]) {
        let layout = self.system.layout;
        let arguments = self.rates.arguments();
        arguments[Layout::TIME] = self.origin + t;
        arguments[layout.state()].copy_from_slice(state);

        for lag in 0..self.delays.len() {
            self.load_lag(lag, t, state);
        }
        if !self.varying_lengths.is_empty() {
            self.load_varying_lags(t, state);
        }
        if layout.sources > 0 && self.system.is_stepped {
            self.draw(t);
        }
    }

    /// Gives each source its number for the moment `t`. In a flow only an event reads these, and clears them after.
    #[inline(never)]
    pub fn draw(&mut self, t: f64) {
        for (source, value) in self.rates.arguments()[self.system.layout.noise()].iter_mut().enumerate() {
            *value = self.draws.normal(source, self.origin + t);
        }
    }

    /// One source's coefficient in each rate, at the point last loaded.
    pub fn coefficients(&mut self, source: usize, values: &mut [f64]) {
        let evaluator = &mut self.coefficients[source];
        self.work += evaluator.cost() + WORK_PER_VALUE * values.len();
        evaluator.arguments().copy_from_slice(self.rates.arguments());
        evaluator.run_into(values);
    }

    #[inline(always)]
    fn load_lag(&mut self, lag: usize, t: f64, state: &[f64]) {
        let variable = self.system.lagged[lag];
        let delay = self.delays[lag];
        let then = if self.past.jumps().is_empty() { t - delay } else { self.within_window(lag, t) };
        let cursor = &mut self.lag_cursors[lag];
        let value = if delay == 0.0 {
            state[variable]
        } else if delay < 0.0 || self.delays_at_start[lag] < self.short_lag {
            let offset = self.past.value(variable, then, cursor) - self.past.value(variable, t, cursor);
            state[variable] + offset
        } else {
            self.past.value(variable, then, cursor)
        };

        let is_below_zero = value < 0.0 && self.system.is_population(variable);
        self.rates.arguments()[self.system.layout.lags().start + lag] = if is_below_zero { 0.0 } else { value };
    }

    /// How far from `t` a time may be and still be the same moment.
    pub fn time_slack(&self, t: f64) -> f64 {
        SAME_MOMENT * (self.origin + t).abs().max(self.start.abs())
    }

    /// The time that a lag reads from `t`, kept to its window.
    #[inline(never)]
    fn within_window(&mut self, lag: usize, t: f64) -> f64 {
        let then = t - self.delays[lag];
        if self.are_lags_free {
            self.lag_windows[lag] = self.past.between_jumps(then + self.time_slack(t));
        }
        let [from, to] = self.lag_windows[lag];
        then.max(from).min(to)
    }

    /// Whether some delay has a jump in its past.
    pub fn reads_jumps(&self) -> bool {
        !self.delays.is_empty() && !self.past.jumps().is_empty()
    }

    /// Moves each lag to the window that it reads from here on, and says whether any has reached a jump.
    pub fn update_lag_windows(&mut self, t: f64, state: &[f64]) -> bool {
        if !self.reads_jumps() {
            return false;
        }
        let old = self.lag_windows.clone();
        self.are_lags_free = true;
        self.load(t, state);
        self.are_lags_free = false;
        old.iter().zip(&self.lag_windows).any(|(old, new)| old[0] != new[0])
    }

    /// Whether a lag is clearly outside its window, at the point last loaded, whose time is `t`.
    pub fn has_lag_past_a_jump(&self, t: f64) -> bool {
        let margin = 2.0 * self.time_slack(t);
        let is_outside = |(&delay, [from, to]): (&f64, &[f64; 2])| {
            delay > 0.0 && (t - delay < from - margin || t - delay > to + margin)
        };
        self.delays.iter().zip(&self.lag_windows).any(is_outside)
    }

    /// Computes each varying length from the arguments loaded so far, and reads its lag. A negative length that a rate
    /// needs reads ahead on the step's own curves, which keeps the rates smooth until that event has been located.
    #[inline(never)]
    fn load_varying_lags(&mut self, t: f64, state: &[f64]) {
        let layout = self.system.layout;
        for k in 0..self.varying_lengths.len() {
            let VaryingLag { lag, sign_switch, .. } = self.system.varying_lags[k];
            let length = &mut self.varying_lengths[k];
            self.work += length.cost() + WORK_PER_VALUE;

            let mut delay = length.call(self.rates.arguments()).output(0);
            if delay.is_nan() {
                // A locked branch may be undefined just past its switch.
                length.arguments()[layout.modes()].fill(UNLOCKED);
                delay = length.run().output(0);
            }
            self.delays[lag] = delay;

            if delay.is_finite() && (delay >= 0.0 || sign_switch.is_some()) {
                self.load_lag(lag, t, state);
                let is_short = self.delays_at_start[lag] < self.short_lag;
                self.latest_read = self.latest_read.max(if is_short { t } else { t - delay });
            } else {
                self.rates.arguments()[layout.lags().start + lag] = f64::NAN;
            }
        }
    }

    /// Notes the length of each varying lag at the start of a step.
    pub fn start_step(&mut self, t: f64, state: &[f64]) {
        if !self.varying_lengths.is_empty() {
            self.load(t, state);
            for (at_start, delay) in self.delays_at_start.iter_mut().zip(&self.delays) {
                *at_start = delay.abs();
            }
        }
    }

    /// A variable whose delay is negative, as the switches are locked.
    pub fn negatively_delayed(&mut self) -> Option<usize> {
        let modes = &self.rates.arguments()[self.system.layout.modes()];
        let is_negative = |varying: &&VaryingLag| varying.sign_switch.is_some_and(|switch| modes[switch] < 0.0);
        self.system.varying_lags.iter().find(is_negative).map(|varying| self.system.lagged[varying.lag])
    }

    /// The rates at which the variables really move.
    #[inline]
    pub fn rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.unconstrained_rates(t, state, rates);
        for &i in &self.held {
            rates[i] = 0.0;
        }
    }

    /// The rates as the equations give them, which for a held population may be below zero.
    #[inline]
    pub fn unconstrained_rates(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.load(t, state);
        self.work += self.work_per_call();

        if self.slides.is_empty() {
            self.rates.run_into(rates);
        } else {
            let shares = self.mixture().shares;
            mix(&mut self.rates, self.system.layout, &self.slides, &shares, rates);
        }

        if rates.iter().any(|rate| rate.is_nan()) {
            self.retry_undefined(rates);
        }
    }

    /// Tries the undefined rates again, with the switches unlocked and with zeroed variables just above zero. A locked
    /// branch such as `sqrt(x)` may be undefined just past its switch, where the other branch is not.
    #[cold]
    fn retry_undefined(&mut self, rates: &mut [f64]) {
        let locked = self.modes().to_vec();
        self.modes().fill(UNLOCKED);

        let state = &mut self.rates.arguments()[self.system.layout.state()];
        for (value, &zeroed) in state.iter_mut().zip(&self.zeroed) {
            if zeroed && *value == 0.0 {
                *value = ALMOST_ZERO;
            }
        }

        // A rate that vanishes with the stand-in, as its square root or faster, is zero at zero.
        for (rate, retried) in rates.iter_mut().zip(self.rates.run().outputs()) {
            if rate.is_nan() {
                *rate = if retried.abs() < ALMOST_ZERO.sqrt() { 0.0 } else { retried };
            }
        }

        // A population that starts at zero has not died out, so it has a rate only if that tends to zero.
        if rates.iter().any(|rate| rate.is_nan()) {
            let state = &mut self.rates.arguments()[self.system.layout.state()];
            for &i in &self.system.populations {
                state[i] = if state[i] == 0.0 { ALMOST_ZERO } else { state[i] };
            }
            for (rate, retried) in rates.iter_mut().zip(self.rates.run().outputs()) {
                if rate.is_nan() && retried.abs() < ALMOST_ZERO.sqrt() {
                    *rate = 0.0;
                }
            }
        }

        self.modes().copy_from_slice(&locked);
    }

    /// The sign of a guard's rate at the point last loaded. It is zero if that is within rounding of zero.
    pub fn guard_direction(&mut self, switch: usize) -> f64 {
        let shares = self.mixture().shares;
        let mut rates = vec![0.0; self.system.switches.len()];
        let mut errors = rates.clone();
        mix(&mut self.guard_rates, self.system.layout, &self.slides, &shares, &mut rates);
        self.guard_rates.rounding_errors(&mut Vec::new(), &mut errors);

        let error = errors[switch] + f64::EPSILON * self.guard_rates.output(switch).abs();
        if rates[switch].abs() <= CLEARLY_MOVING * error { 0.0 } else { rates[switch].signum() }
    }

    /// The mixture that keeps the run on its slides, at the point last loaded.
    pub fn mixture(&mut self) -> Mixture {
        let sides = self.slides.len() + 1;
        self.work += sides * (self.guard_rates.cost() + self.rates.cost() + WORK_PER_SIDE);

        self.guard_rates.arguments().copy_from_slice(self.rates.arguments());
        Mixture::new(&mut self.guard_rates, self.system.layout, &self.slides)
    }
}
