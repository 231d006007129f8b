//! Conserved totals: weighted sums of the variables that the equations never change, such as S + I in an epidemic.
//!
//! Each value of a total has equilibria of its own, so taken together they make a line or a surface. The analyses keep
//! to the run's own value. One variable of each total is *dependent*: it is whatever the others leave, and its equation,
//! which follows from theirs, gives way to the total's.
//!
//! `detect` finds the weights from the equations, and `basis` rearranges totals into other sums of each other.

mod basis;
mod detect;

pub use basis::solved_for;
pub use detect::{Detector, changes_tape};

use crate::numerics::dot;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Total {
    /// One for each variable of the state.
    pub weights: Vec<f64>,
    pub value: f64,
    /// The place in the state of a variable that has the weight 1 here, and 0 in the model's other totals.
    pub dependent: usize,
}

impl Total {
    /// How far a state's sum is above the total's value.
    pub fn excess(&self, state: &[f64]) -> f64 {
        dot(&self.weights, state) - self.value
    }

    /// The size of the terms of [`Total::excess`], against which it is small or not.
    pub fn size(&self, state: &[f64]) -> f64 {
        self.weights.iter().zip(state).map(|(weight, x)| (weight * x).abs()).sum::<f64>() + self.value.abs()
    }
}

/// The total that stands in for a variable's own equation, if the variable is dependent.
pub fn total_of(totals: &[Total], variable: usize) -> Option<&Total> {
    totals.iter().find(|total| total.dependent == variable)
}

/// Changes a state so that its totals have their values. The dependent variables make up the difference, unless that
/// would take a population below zero.
pub fn move_onto(totals: &[Total], state: &mut [f64], nonnegative: &[bool]) {
    for total in totals {
        let excess = total.excess(state);
        if !nonnegative[total.dependent] || excess <= state[total.dependent] {
            continue;
        }

        if let Some(opposed) = total.weights.iter().position(|&weight| weight < 0.0) {
            state[opposed] -= excess / total.weights[opposed];
        } else {
            let share = total.value / (total.value + excess);
            for (x, _) in state.iter_mut().zip(&total.weights).filter(|(_, weight)| **weight != 0.0) {
                *x *= share;
            }
        }
    }

    for total in totals {
        let lowest = if nonnegative[total.dependent] { 0.0 } else { f64::MIN };
        state[total.dependent] = (state[total.dependent] - total.excess(state)).max(lowest);
    }
}
