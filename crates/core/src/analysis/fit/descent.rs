//! A local minimum of the sum of squares, by the method of Levenberg (1944) and Marquardt (1963). It takes an
//! [`Objective`] and a point, and gives a better point.
//!
//! # Why this is not a library
//!
//! A fit has to pause, within a run of the model as well as between runs, so that it can be cancelled. One descent is
//! up to 200 rounds, each of two runs for every free value. The `levenberg-marquardt` crate (0.15) makes a whole descent
//! in one call, which asks for residuals through a function that cannot pause, and it has no public single step.

use super::objective::{FreeValue, Objective, sum_of_squares};
use crate::numerics::{Lu, dot};

/// The damping is a share of the normal matrix's diagonal. At the least, the step is Gauss and Newton's to rounding.
const FIRST_DAMPING: f64 = 1e-2;
const LEAST_DAMPING: f64 = 1e-12;
/// It is divided by the first after a step that gains, and multiplied by the second after one that does not. They
/// differ so that it does not swing between the same two values.
const RELAXATION: f64 = 6.0;
const STIFFENING: f64 = 5.0;
/// After this many failures the damping has grown by ten powers of ten, and the point is taken as a minimum.
const MOST_TRIES: usize = 14;
/// A value that the data hardly see is damped as if its diagonal were this share of the largest, or it would run away.
const LEAST_DIAGONAL: f64 = 1e-6;
/// No step changes the logarithm of a positive value by more than this.
const LONGEST_LOG_STEP: f64 = 2.0;

/// A descent ends at whichever of these comes first.
#[derive(Clone, Copy)]
pub struct Stop {
    pub rounds: usize,
    /// A round takes no more than this share off the sum of squares.
    pub least_gain: f64,
}

pub struct Minimum {
    pub point: Vec<f64>,
    pub sum_of_squares: f64,
}

pub async fn descend(objective: Objective<'_>, mut point: Vec<f64>, stop: Stop) -> Minimum {
    let mut residuals = objective.residuals(&point).await;
    let mut damping = FIRST_DAMPING;

    for _ in 0..stop.rounds {
        let before = sum_of_squares(&residuals);
        let equations = NormalEquations::new(&objective.jacobian(&point).await, &residuals);

        for _ in 0..MOST_TRIES {
            let Some(step) = equations.solve(damping) else { break };
            let candidate = take_step(&point, &step, objective.free);
            let candidate_residuals = objective.residuals(&candidate).await;
            if sum_of_squares(&candidate_residuals) < before {
                point = candidate;
                residuals = candidate_residuals;
                damping = (damping / RELAXATION).max(LEAST_DAMPING);
                break;
            }
            damping *= STIFFENING;
        }

        if before - sum_of_squares(&residuals) <= stop.least_gain * before {
            break;
        }
    }
    Minimum { point, sum_of_squares: sum_of_squares(&residuals) }
}

/// `JᵀJ step = −Jᵀr`, for the Jacobian J and the residuals r.
struct NormalEquations {
    matrix: Vec<Vec<f64>>,
    right_side: Vec<f64>,
}

impl NormalEquations {
    fn new(columns: &[Vec<f64>], residuals: &[f64]) -> NormalEquations {
        NormalEquations {
            matrix: columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect(),
            right_side: columns.iter().map(|column| -dot(column, residuals)).collect(),
        }
    }

    /// `None` if the residuals depend on nothing.
    fn solve(&self, damping: f64) -> Option<Vec<f64>> {
        let matrix = &self.matrix;
        let largest = matrix.iter().flatten().copied().fold(0.0, f64::max);
        let added = |i: usize| damping * (matrix[i][i] + LEAST_DIAGONAL * largest);
        let lu = Lu::new(matrix.len(), |i, j| if i == j { matrix[i][i] + added(i) } else { matrix[i][j] })?;

        let mut step = self.right_side.clone();
        lu.solve(&mut step);
        Some(step)
    }
}

/// The whole step is shortened if it would change some positive value by too large a factor.
fn take_step(point: &[f64], step: &[f64], free: &[FreeValue]) -> Vec<f64> {
    let log_steps = step.iter().zip(free).filter(|(_, free)| free.positive).map(|(step, _)| step.abs());
    let overshoot = log_steps.map(|step| step / LONGEST_LOG_STEP).fold(1.0, f64::max);
    point.iter().zip(step).map(|(coordinate, step)| coordinate + step / overshoot).collect()
}
