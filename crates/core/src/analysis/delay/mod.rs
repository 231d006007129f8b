//! How the stability of a flow's equilibrium changes with one parameter that sets a delay.
//!
//! A [`DelayBranch`] takes an equilibrium and gives a [`Sweep`]: the delays at which roots cross the imaginary axis,
//! and the verdict between them. Where the parameter changes nothing but the lags, `crossings` finds them all by a
//! sweep of frequencies. Otherwise `branch` counts unstable roots along a grid of delays.

mod branch;
mod crossings;
mod sweep;

pub use branch::{DelayBranch, MOST_CROSSINGS};
pub use crossings::Crossing;
pub use sweep::{Case, Stretch, Sweep};

use super::stability::Linearisation;
use crate::expression::{Input, Node};
use crate::language::Model;

/// The parameters that set the length of a delay that some rate reads. A model that steps has none.
pub fn delay_parameters(model: &Model) -> Vec<usize> {
    if model.is_stepped {
        return Vec::new();
    }
    let length = |input: Input| if let Input::Lag(lag) = input { Some(model.lags[lag].delay) } else { None };
    let lengths: Vec<Node> = model.graph.inputs(&model.rates()).into_iter().filter_map(length).collect();

    let inputs = model.graph.inputs(&lengths);
    (0..model.parameters.len()).filter(|&index| inputs.contains(&Input::Parameter(index))).collect()
}

/// l, m, n, f and g in λ² + lλ + m + (nλ + f) exp(−λτ) + g exp(−2λτ), for two variables and one delay.
pub fn planar_coefficients(model: &Model, linear: &Linearisation) -> Option<[f64; 5]> {
    let delay = model.lags[linear.lagged.first()?.lag].delay;
    if linear.size() != 2 || linear.lagged.iter().any(|term| model.lags[term.lag].delay != delay) {
        return None;
    }

    let a = |i: usize, j: usize| linear.now[i][j];
    let b = |i: usize, j: usize| linear.delayed(i, j, |_| 1.0);
    let l = -a(0, 0) - a(1, 1);
    let m = a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0);
    let n = -b(0, 0) - b(1, 1);
    let f = a(0, 0) * b(1, 1) + a(1, 1) * b(0, 0) - a(0, 1) * b(1, 0) - a(1, 0) * b(0, 1);
    let g = b(0, 0) * b(1, 1) - b(0, 1) * b(1, 0);
    Some([l, m, n, f, g])
}
