//! The weights of Volterra's function, chosen from an interaction matrix A to make WA + AᵀW negative definite.

use crate::numerics::{Random, eigenvalues};
use crate::task;
use crate::text::to_figures;

/// The random search makes this many trials for each variable.
const TRIALS_PER_VARIABLE: usize = 300;
/// It stops once the scaled form's largest eigenvalue is below this, which rounding the weights will not undo.
const NEGATIVE_ENOUGH: f64 = -0.1;
/// A usual trial moves each weight by up to one of this many steps in a power of ten.
const STEPS_PER_DECADE: f64 = 20.0;
/// That step varies by up to this many powers of ten, so that both fine and coarse moves are tried.
const STEP_SPREAD: f64 = 1.5;
/// A trial has to gain this share, or the weights would drift for next to nothing.
const LEAST_GAIN: f64 = 1e-4;
/// Where the best weight is zero or infinite, the search stops at these.
const WEIGHT_RANGE: std::ops::Range<f64> = 1e-30..1e30;
/// In scaling the form, a species with no crowding is given this share of the largest interaction.
const LEAST_CROWDING: f64 = 1e-9;

pub struct Weights {
    pub values: Vec<f64>,
    /// They cancel every term of WA + AᵀW off the diagonal.
    pub cancel_cross_terms: bool,
}

impl Weights {
    pub async fn choose(a: &[Vec<f64>]) -> Weights {
        let mut weights = Weights::along_a_tree(a);
        if !weights.cancel_cross_terms {
            weights.values = improved(a, weights.values).await;
        }
        weights
    }

    /// Weights with wᵢ|aᵢⱼ| = wⱼ|aⱼᵢ| along a spanning tree of the interactions. That cancels the term of a predator
    /// and its prey.
    fn along_a_tree(a: &[Vec<f64>]) -> Weights {
        let n = a.len();
        // A weight is zero until the tree reaches it.
        let mut values = vec![0.0; n];
        let mut cancelled = 0;

        for first in 0..n {
            if values[first] != 0.0 {
                continue;
            }
            values[first] = 1.0;
            let mut waiting = vec![first];
            while let Some(i) = waiting.pop() {
                for j in 0..n {
                    let product = a[i][j] * a[j][i];
                    if product != 0.0 && values[j] == 0.0 {
                        values[j] = values[i] * (a[i][j] / a[j][i]).abs();
                        cancelled += usize::from(product < 0.0);
                        waiting.push(j);
                    }
                }
            }
        }

        let pairs = (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
        let interacting = pairs.filter(|&(i, j)| a[i][j] != 0.0 || a[j][i] != 0.0).count();
        Weights { values, cancel_cross_terms: cancelled == interacting }
    }
}

/// A random search for weights that make the form as negative as it can be.
async fn improved(a: &[Vec<f64>], mut weights: Vec<f64>) -> Vec<f64> {
    let mut random = Random::default();
    let mut best = largest_eigenvalue(a, &weights);

    for _ in 0..TRIALS_PER_VARIABLE * a.len() {
        if best < NEGATIVE_ENOUGH {
            break;
        }
        let decades = random.factor(STEP_SPREAD) / STEPS_PER_DECADE;
        let trial: Vec<f64> = weights.iter().map(|weight| weight * random.factor(decades)).collect();
        let value = largest_eigenvalue(a, &trial);
        if value < best - LEAST_GAIN * best.abs() && trial.iter().all(|weight| WEIGHT_RANGE.contains(weight)) {
            best = value;
            weights = trial;
        }
        task::pause().await;
    }

    // Four figures, so that the weights shown are the very ones that are checked.
    weights.iter().map(|weight| to_figures(weight / weights[0], 4)).collect()
}

/// Of WA + AᵀW, scaled by its diagonal so that the species' units do not matter.
fn largest_eigenvalue(a: &[Vec<f64>], w: &[f64]) -> f64 {
    let largest = a.iter().flatten().map(|entry| entry.abs()).fold(f64::MIN_POSITIVE, f64::max);
    let size = |i: usize| (w[i] * a[i][i].abs().max(LEAST_CROWDING * largest)).sqrt();
    let entry = |i: usize, j: usize| (w[i] * a[i][j] + w[j] * a[j][i]) / (size(i) * size(j));

    match eigenvalues(a.len(), |i, j| entry(i, j).into()) {
        Some(roots) => roots.iter().map(|root| root.re).fold(f64::MIN, f64::max),
        None => f64::INFINITY,
    }
}
