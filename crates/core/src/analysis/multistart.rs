//! The equilibria of a large model, as far as a few well-chosen starts lead to them. Nothing here proves that there are
//! no others.
//!
//! The classes of one species all feed each other, so they are present or absent together. The starts are the run's own,
//! made larger and smaller, with each combination of those species.

use super::dynamics::{Approach, Dynamics};
use super::tracker::is_near;
use crate::numerics::Lu;
use crate::task;

/// Each start is tried at these multiples of its size. A run finds what attracts from below and from above, and Newton's
/// method a threshold between.
const ATTEMPTS: [(f64, Approach); 6] = [
    (1.0, Approach::Run),
    (1e-2, Approach::Run),
    (1e2, Approach::Run),
    (0.1, Approach::Newton),
    (0.5, Approach::Newton),
    (3.0, Approach::Newton),
];
/// With up to this many species every combination is tried. With more, only all of them together.
const MOST_COMBINED: usize = 3;
/// Two starts have led to the same equilibrium if they agree to this share.
const SAME: f64 = 1e-6;
/// The Jacobian is singular if, with its rows scaled to 1, it has a pivot below this.
const LEAST_PIVOT: f64 = 1e-11;

#[derive(Default)]
pub struct Reached {
    pub isolated: Vec<Vec<f64>>,
    /// A state on a line or surface of equilibria.
    pub continuum: Option<Vec<f64>>,
}

pub async fn from_many_starts(dynamics: &mut Dynamics<'_>) -> Reached {
    let mut states: Vec<Vec<f64>> = Vec::new();
    let empty = vec![0.0; dynamics.equations.size()];
    states.extend(dynamics.is_equilibrium(&empty).then_some(empty));

    for start in starts(dynamics) {
        for (factor, approach) in ATTEMPTS {
            let mut state: Vec<f64> = start.iter().map(|value| factor * value).collect();
            if dynamics.relax(&mut state, approach) && !states.iter().any(|known| is_same(dynamics, known, &state)) {
                states.push(state);
            }
            task::pause().await;
        }
    }

    // One singular state may be a multiple equilibrium, but several starts do not each hit one by chance.
    let singular: Vec<bool> = states.iter().map(|state| is_singular(dynamics, state)).collect();
    let has_continuum = singular.iter().filter(|&&is_singular| is_singular).count() > 2;
    let mut reached = Reached::default();
    for (state, is_singular) in states.into_iter().zip(singular) {
        if has_continuum && is_singular { reached.continuum = Some(state) } else { reached.isolated.push(state) }
    }
    reached
}

/// Whether two searches have found one state. A variable that may have either sign is no nearer zero than rounding.
pub fn is_same(dynamics: &Dynamics, a: &[f64], b: &[f64]) -> bool {
    let is_small = |i: usize| a[i].abs().max(b[i].abs()) <= SAME * dynamics.domains[i].scale;
    (0..a.len()).all(|i| is_small(i) || is_near(&a[i..=i], &b[i..=i], SAME))
}

/// The run's own start, and then an even one for each combination of species.
fn starts(dynamics: &Dynamics) -> Vec<Vec<f64>> {
    let own = dynamics.start();
    let full: Vec<f64> = (0..own.len())
        .map(|i| if dynamics.domains[i].nonnegative { dynamics.domains[i].scale } else { own[i] })
        .collect();

    let mut species = dynamics.species();
    if species.len() > MOST_COMBINED {
        species.retain(|members| members.len() > 1);
    }
    if species.len() > MOST_COMBINED {
        species.clear();
    }

    let mut starts = vec![own];
    for absent in 0..1_usize << species.len() {
        let mut start = full.clone();
        for &i in (0..species.len()).filter(|k| absent >> k & 1 == 1).flat_map(|k| &species[k]) {
            start[i] = 0.0;
        }
        if !starts.contains(&start) && start.iter().any(|&value| value != 0.0) {
            starts.push(start);
        }
    }
    starts
}

fn is_singular(dynamics: &mut Dynamics, state: &[f64]) -> bool {
    let n = state.len();
    let jacobian = dynamics.residuals_and_jacobian(state).jacobian;
    let entry = |i: usize, j: usize| jacobian[i * n + j] * state[j].abs().max(dynamics.domains[j].scale);
    let sizes: Vec<f64> = (0..n).map(|i| (0..n).map(|j| entry(i, j).abs()).fold(f64::MIN_POSITIVE, f64::max)).collect();
    Lu::new(n, |i, j| entry(i, j) / sizes[i]).is_none_or(|lu| lu.least_pivot() < LEAST_PIVOT)
}
