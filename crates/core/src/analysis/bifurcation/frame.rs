//! Scaled coordinates for following equilibria on one face, where the same populations are present.

use super::ruler::Ruler;
use crate::analysis::stability::{Doubt, Spectrum};
use crate::analysis::tracker::Tracker;
use serde::{Deserialize, Serialize};

/// The length of a parameter's whole range.
const WIDTH: f64 = 3.0;

/// A parameter and its range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParameterRange {
    pub parameter: usize,
    pub from: f64,
    pub to: f64,
}

impl ParameterRange {
    pub fn at(self, share: f64) -> f64 {
        self.from + share * (self.to - self.from)
    }
}

/// A place lists the present variables, each on its ruler, and then the parameters.
#[derive(Clone)]
pub struct Frame {
    free: Vec<usize>,
    nonnegative: Vec<bool>,
    rulers: Vec<Ruler>,
    spans: Vec<ParameterRange>,
}

impl Frame {
    pub fn new(tracker: &Tracker, state: &[f64], rulers: &[Ruler], spans: &[ParameterRange]) -> Frame {
        let nonnegative = tracker.dynamics.equations.nonnegative.clone();
        let free = (0..state.len()).filter(|&i| !nonnegative[i] || state[i] > 0.0).collect();
        Frame { free, nonnegative, rulers: rulers.to_vec(), spans: spans.to_vec() }
    }

    pub fn is_same_face(&self, other: &Frame) -> bool {
        self.free == other.free
    }

    pub fn place(&self, state: &[f64], values: &[f64]) -> Vec<f64> {
        let shares =
            self.spans.iter().zip(values).map(|(span, value)| WIDTH * (value - span.from) / (span.to - span.from));
        self.free.iter().map(|&i| self.rulers[i].coordinate(state[i])).chain(shares).collect()
    }

    pub fn values(&self, place: &[f64]) -> Vec<f64> {
        self.spans.iter().zip(&place[self.free.len()..]).map(|(span, share)| span.at(share / WIDTH)).collect()
    }

    /// Sets the tracker's parameters to a place, and gives its state.
    pub fn enter(&self, tracker: &mut Tracker, place: &[f64]) -> Vec<f64> {
        self.spans.iter().zip(self.values(place)).for_each(|(span, value)| tracker.set(span.parameter, value));
        let mut state = vec![0.0; self.rulers.len()];
        self.free.iter().zip(place).for_each(|(&i, &u)| state[i] = self.rulers[i].value(u));
        state
    }

    pub fn holds(&self, place: &[f64]) -> bool {
        let (own, shares) = place.split_at(self.free.len());
        self.free.iter().zip(own).all(|(&i, &u)| self.rulers[i].holds(u))
            && shares[..self.spans.len()].iter().all(|share| (0.0..=WIDTH).contains(share))
    }

    /// The rates, per head for a population, so that a branch is not confused with the one that it crosses at zero.
    pub fn residuals(&self, tracker: &mut Tracker, state: &[f64]) -> Vec<f64> {
        let rates = tracker.dynamics.residuals(state);
        let is_a_face = (0..state.len()).all(|i| self.free.contains(&i) || rates.output(i) == 0.0);
        self.free
            .iter()
            .map(
                |&i| {
                    if is_a_face {
                        rates.output(i) / if self.nonnegative[i] { state[i] } else { 1.0 }
                    } else {
                        f64::NAN
                    }
                },
            )
            .collect()
    }
}

/// Populations cannot swing about zero, so where all are absent their delays are left out.
pub fn spectrum(tracker: &mut Tracker, state: &[f64]) -> Spectrum {
    let mut linear = tracker.dynamics.linearisation(state);
    if tracker.dynamics.equations.nonnegative.iter().zip(state).all(|(&population, &x)| population && x == 0.0) {
        linear.lagged.iter_mut().for_each(|lagged| lagged.delay = 0.0);
    }
    match linear.lagged.iter().all(|lagged| lagged.delay >= 0.0 && lagged.delay.is_finite()) {
        true => Spectrum::enough(&linear),
        false => Spectrum { doubt: Some(Doubt::Unresolved), ..Spectrum::default() },
    }
}
