//! Decides how a run goes on from an event: which way each switch is locked, which ones it slides along, and which
//! populations are held at zero.

use super::field::{Field, Slide};
use crate::expression::{Number, Unary};

impl Field {
    /// Whether the solver locks and watches this switch. While a run slides, a switch that may read a sliding one
    /// has no single mode.
    pub fn is_watched(&self, switch: usize) -> bool {
        self.slides.is_empty()
            || !(self.system.switches[switch].nested || self.slides.iter().any(|slide| slide.switch == switch))
    }

    /// Whether the regime no longer fits a state that has just been read from the trajectory. Clamps `state`.
    pub fn is_outdated(&mut self, t: f64, state: &mut [f64], noise: &[f64], rates: &mut [f64]) -> bool {
        let below: Vec<usize> = self.system.populations.iter().copied().filter(|&i| state[i] < 0.0).collect();
        self.clamp(state);
        self.load(t, state);
        self.work += self.guards.cost();
        self.guards.call(self.rates.arguments());
        for k in 0..self.system.switches.len() {
            let (locked, actual) =
                (self.modes()[k], f64::unary(self.system.switches[k].reading, self.guards.output(k)));
            if locked != actual && !(locked.is_nan() && actual.is_nan()) && self.is_watched(k) {
                return true;
            }
        }
        if !self.slides.is_empty() && !self.mixture().shares.iter().all(|share| (0.0..=1.0).contains(share)) {
            return true;
        }
        if below.is_empty() && self.held.is_empty() {
            return false;
        }
        self.equations(t, state, rates);
        below.iter().any(|&i| rates[i] < -noise[i]) || self.held.iter().any(|&i| rates[i] > noise[i])
    }

    /// Whether a test of past values is too close to its threshold to have an answer.
    pub fn is_on_a_delayed_switch(&mut self, t: f64, state: &[f64]) -> bool {
        let mut noise = vec![0.0; self.system.switches.len()];
        self.load(t, state);
        self.guards.call(self.rates.arguments()).rounding_errors(&mut Vec::new(), &mut noise);
        let gap = |reading, guard: f64| if reading == Unary::Floor { guard - guard.round() } else { guard }.abs();
        let guards = self.system.switches.iter().zip(self.guards.outputs()).zip(noise);
        guards.into_iter().any(|((switch, guard), noise)| switch.delayed && gap(switch.reading, guard) < 1e8 * noise)
    }

    /// Brings the regime up to date, and returns the populations that have just been driven to zero.
    pub fn settle(&mut self, t: f64, state: &[f64], noise: &[f64], rates: &mut [f64]) -> Vec<usize> {
        // Under the old modes first: a quota that is taken only while `x > 0` still ends the stock.
        let mut lost = self.hold_falling(t, state, noise, rates);
        self.lock_switches(t, state);
        lost.extend(self.hold_falling(t, state, noise, rates));
        for i in self.held.clone().into_iter().filter(|&i| rates[i] > noise[i]) {
            self.hold(i, false);
        }
        lost
    }

    fn hold_falling(&mut self, t: f64, state: &[f64], noise: &[f64], rates: &mut [f64]) -> Vec<usize> {
        let empty: Vec<usize> = self.system.populations.iter().copied().filter(|&i| state[i] == 0.0).collect();
        if !self.past.starts().is_empty() {
            empty.iter().for_each(|&i| self.zeroed[i] = true);
        }
        self.equations(t, state, rates);
        let lost: Vec<usize> = empty.into_iter().filter(|&i| rates[i] < -noise[i] && !self.held.contains(&i)).collect();
        lost.iter().for_each(|&i| self.hold(i, true));
        lost
    }

    fn lock_switches(&mut self, t: f64, state: &[f64]) {
        let system = self.system.clone();
        let before = self.modes().to_vec();
        let watched: Vec<bool> = (0..before.len()).map(|k| self.is_watched(k)).collect();
        self.load(t, state);
        self.modes().fill(f64::NAN);
        let guards = self.guards.call(self.rates.arguments()).outputs();
        let mut modes: Vec<f64> =
            system.switches.iter().zip(guards).map(|(switch, guard)| f64::unary(switch.reading, guard)).collect();
        for (k, switch) in system.switches.iter().enumerate() {
            let (low, high) = match switch.reading {
                Unary::Sign => (-1.0, 1.0),
                _ => (before[k].min(modes[k]), before[k].max(modes[k])),
            };
            if switch.can_slide && watched[k] && (before[k] - modes[k]).abs() > 0.0 {
                self.slides.push(Slide { switch: k, low, high });
                self.apply(&modes);
                // A slide that has only just been tried leaves the switch on the side that the run has reached.
                if !self.mixture().shares.last().is_some_and(|share| 0.0 < *share && *share < 1.0) {
                    self.slides.pop();
                }
            }
        }
        loop {
            self.apply(&modes);
            if self.slides.is_empty() {
                return;
            }
            let mixture = self.mixture();
            let Some(ended) = mixture.shares.iter().position(|share| !(0.0..=1.0).contains(share)) else { return };
            let slide = self.slides.remove(ended);
            modes[slide.switch] = if mixture.drifts[ended] > 0.0 { slide.high } else { slide.low };
        }
    }

    fn apply(&mut self, modes: &[f64]) {
        for (k, &mode) in modes.iter().enumerate() {
            self.modes()[k] = if self.is_watched(k) { mode } else { f64::NAN };
        }
    }
}
