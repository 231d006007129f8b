//! The discrete state of a run: which way each switch is locked, which switches it slides along, and which populations
//! are held at zero. It is fixed during a step, and changes only at an event.
//!
//! A time and a state go in. `is_outdated` says whether the discrete state is wrong there, which is what event location
//! searches for, and `update_discrete_state` puts it right. A rate counts as above or below zero only by more than its
//! `rounding` error, so that a population at rest at zero raises no events.

use super::right_hand_side::{RightHandSide, UNLOCKED};
use super::sliding::Slide;
use crate::expression::{Number, Unary};

/// A past value is on a threshold if it is within this many rounding errors of it. That is about the default
/// tolerance, which is as closely as a slide keeps to its switch.
const ON_THRESHOLD: f64 = 1e8;

impl RightHandSide {
    /// Whether the solver locks this switch and looks for its changes. While a run slides, a switch that may read a
    /// sliding one has no single mode.
    pub fn is_lockable(&self, switch: usize) -> bool {
        let is_sliding = self.slides.iter().any(|slide| slide.switch == switch);
        self.slides.is_empty() || !(is_sliding || self.system.switches[switch].nested)
    }

    /// Whether the discrete state is wrong for a state that has just been read from the trajectory. Clamps `state`, and
    /// uses `rates` as scratch space.
    pub fn is_outdated(&mut self, t: f64, state: &mut [f64], rounding: &[f64], rates: &mut [f64]) -> bool {
        let below_zero: Vec<usize> = self.system.populations.iter().copied().filter(|&i| state[i] < 0.0).collect();
        self.clamp(state);
        self.load(t, state);

        if self.has_wrong_mode() || self.has_lag_past_a_jump(t) {
            return true;
        }
        if !self.slides.is_empty() && self.mixture().first_ended().is_some() {
            return true;
        }
        if below_zero.is_empty() && self.held.is_empty() {
            return false;
        }

        self.unconstrained_rates(t, state, rates);
        let should_hold = below_zero.iter().any(|&i| rates[i] < -rounding[i]);
        let should_release = self.held.iter().any(|&i| rates[i] > rounding[i]);
        should_hold || should_release
    }

    /// Whether a lock disagrees with its guard, at the point last loaded.
    fn has_wrong_mode(&mut self) -> bool {
        self.work += self.guards.cost();
        self.guards.call(self.rates.arguments());

        (0..self.system.switches.len()).any(|k| {
            let locked = self.modes()[k];
            let actual = self.actual_mode(k);
            let agree = locked == actual || (locked.is_nan() && actual.is_nan());
            !agree && self.is_lockable(k)
        })
    }

    /// The mode that a guard asked for when the guards were last run.
    fn actual_mode(&self, switch: usize) -> f64 {
        f64::unary(self.system.switches[switch].mode_of, self.guards.output(switch))
    }

    /// Whether a test of past values is too close to its threshold to have an answer.
    pub fn is_on_a_delayed_switch(&mut self, t: f64, state: &[f64]) -> bool {
        let mut rounding = vec![0.0; self.system.switches.len()];
        self.load(t, state);
        self.guards.call(self.rates.arguments()).rounding_errors(&mut Vec::new(), &mut rounding);

        self.system.switches.iter().enumerate().any(|(k, switch)| {
            let guard = self.guards.output(k);
            let gap = if switch.mode_of == Unary::Floor { guard - guard.round() } else { guard };
            switch.delayed && !switch.is_watch && gap.abs() < ON_THRESHOLD * rounding[k]
        })
    }

    /// Brings the discrete state up to date, and gives the populations that have just been driven to zero. `rates` is
    /// scratch space.
    pub fn update_discrete_state(&mut self, t: f64, state: &[f64], rounding: &[f64], rates: &mut [f64]) -> Vec<usize> {
        // Under the old modes first: a quota that is taken only while `x > 0` still ends the stock.
        let mut extinct = self.hold_falling(t, state, rounding, rates);
        self.update_switches(t, state);
        extinct.extend(self.hold_falling(t, state, rounding, rates));

        for i in self.held.clone() {
            if rates[i] > rounding[i] {
                self.set_held(i, false);
            }
        }
        extinct
    }

    /// Drops whatever a jump to `state` has made out of date. A jump across a switch starts no slide along it.
    pub fn forget_after_jump(&mut self, t: f64, before: &[f64], state: &[f64]) {
        self.modes().fill(UNLOCKED);
        for i in self.held.clone() {
            self.set_held(i, state[i] == 0.0);
        }

        for slide in std::mem::take(&mut self.slides) {
            let [old, new] = [before, state].map(|state| {
                self.load(t, state);
                self.guards.call(self.rates.arguments()).output(slide.switch)
            });
            self.slides.extend((old == new).then_some(slide));
        }
    }

    /// Holds the populations that are at zero and falling, and gives them. Leaves the unconstrained rates in `rates`.
    fn hold_falling(&mut self, t: f64, state: &[f64], rounding: &[f64], rates: &mut [f64]) -> Vec<usize> {
        let mut at_zero: Vec<usize> = self.system.populations.iter().copied().filter(|&i| state[i] == 0.0).collect();
        let has_started = !self.past.starts().is_empty();
        if has_started {
            for &i in &at_zero {
                self.zeroed[i] = true;
            }
        }

        self.unconstrained_rates(t, state, rates);
        at_zero.retain(|&i| rates[i] < -rounding[i] && !self.held.contains(&i));
        for &i in &at_zero {
            self.set_held(i, true);
        }
        at_zero
    }

    /// Locks each switch as its guard asks, and starts and ends slides.
    fn update_switches(&mut self, t: f64, state: &[f64]) {
        let before = self.modes().to_vec();
        let was_lockable: Vec<bool> = (0..before.len()).map(|k| self.is_lockable(k)).collect();

        self.modes().fill(UNLOCKED);
        self.load(t, state);
        self.guards.call(self.rates.arguments());
        let mut modes: Vec<f64> = (0..before.len()).map(|k| self.actual_mode(k)).collect();

        for k in 0..modes.len() {
            // This is false if either mode is undefined.
            let has_changed = (before[k] - modes[k]).abs() > 0.0;
            if has_changed && was_lockable[k] && self.system.switches[k].can_slide {
                self.try_to_slide(k, before[k], &modes);
            }
        }

        self.lock(&modes);
        while !self.slides.is_empty() {
            let mixture = self.mixture();
            let Some(ended) = mixture.first_ended() else { break };
            let slide = self.slides.remove(ended);
            modes[slide.switch] = if mixture.low_guard_rates[ended] > 0.0 { slide.high } else { slide.low };
            self.lock(&modes);
        }
    }

    /// Starts a slide along a switch that has just left the mode `before`, if both sides press on it. Otherwise the
    /// switch stays on the side that the run has reached.
    fn try_to_slide(&mut self, switch: usize, before: f64, modes: &[f64]) {
        let slide = match self.system.switches[switch].mode_of {
            Unary::Sign => Slide { switch, low: -1.0, high: 1.0 },
            _ => Slide { switch, low: before.min(modes[switch]), high: before.max(modes[switch]) },
        };
        self.slides.push(slide);
        self.lock(modes);

        let is_pressed = self.mixture().shares.last().is_some_and(|&share| 0.0 < share && share < 1.0);
        if !is_pressed {
            self.slides.pop();
        }
    }

    fn lock(&mut self, modes: &[f64]) {
        for (k, &mode) in modes.iter().enumerate() {
            self.modes()[k] = if self.is_lockable(k) { mode } else { UNLOCKED };
        }
    }
}
