//! A whole fit: the best of many starts is refined on all the data, and then each value gets its interval.

use super::descent::{Minimum, Stop, descend};
use super::multistart::best_start;
use super::objective::{DIFFERENCE_STEP, FreeValue, Objective, Problem, shifted, sum_of_squares};
use super::uncertainty::{Covariance, Estimate};
use crate::numerics::unit_vector;
use serde::{Deserialize, Serialize};

/// The last descent goes on until it gains little more than rounding.
const REFINEMENT: Stop = Stop { rounds: 200, least_gain: 1e-12 };
/// A positive value may be pressed against zero once its logarithm has fallen this far: to a ten-thousandth of its guess.
const NEAR_ZERO: f64 = -9.0;
/// It is, if the fit is better still with the value at this multiple of its guess.
const JUST_NEGATIVE: f64 = -1e-4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// By free value.
    pub estimates: Vec<Estimate>,
    pub sum_of_squares: f64,
    /// The pairs that the data cannot tell apart.
    pub confounded: Vec<[usize; 2]>,
    /// The positive values that the fit has pressed down to zero.
    pub floored: Vec<usize>,
    /// As in the data.
    pub untimed: usize,
    /// A quantity that follows from the estimates.
    pub derived: Option<Estimate>,
}

/// At least one value has to be free. `derive` gives a positive quantity, such as MSY, at any values. The result is
/// `None` if no values were found at which the run reaches all the data.
pub async fn fit(problem: Problem<'_>, free: &[FreeValue], derive: impl AsyncFn(&[f64]) -> Option<f64>) -> Option<Fit> {
    let objective = Objective { problem, free };
    let best = descend(objective, best_start(objective).await, REFINEMENT).await;
    if !objective.raw_residuals(&best.point).await.iter().all(|residual| residual.is_finite()) {
        return None;
    }

    let covariance = Covariance::new(&objective.jacobian(&best.point).await, best.sum_of_squares, problem.data.count());
    let estimate = |k: usize| {
        let gradient = unit_vector(free.len(), k);
        covariance.estimate(&gradient, free[k].positive, |offset| free[k].at(best.point[k] + offset))
    };
    let estimates: Vec<Estimate> = (0..free.len()).map(estimate).collect();
    let derived = derived_estimate(objective, &best.point, &covariance, derive).await;

    let mut floored = Vec::new();
    for (k, estimate) in estimates.iter().enumerate() {
        if estimate.interval.is_none() && is_pressed_to_zero(objective, &best, k).await {
            floored.push(k);
        }
    }

    Some(Fit {
        estimates,
        sum_of_squares: best.sum_of_squares,
        confounded: covariance.confounded(),
        floored,
        untimed: problem.data.untimed,
        derived,
    })
}

/// By the delta method, on the quantity's logarithm. It has no interval if it does not exist on some side.
async fn derived_estimate(
    objective: Objective<'_>,
    point: &[f64],
    covariance: &Covariance,
    derive: impl AsyncFn(&[f64]) -> Option<f64>,
) -> Option<Estimate> {
    let value = derive(&objective.values(point)).await?;
    let mut gradient = Vec::new();
    for k in 0..point.len() {
        let beside = derive(&objective.values(&shifted(point, k, DIFFERENCE_STEP))).await;
        gradient.push(beside.map_or(f64::NAN, |beside| (beside / value).ln() / DIFFERENCE_STEP));
    }
    Some(covariance.estimate(&gradient, true, |offset| value * offset.exp()))
}

/// Whether free value `k` is kept positive, and the data would have it negative.
async fn is_pressed_to_zero(objective: Objective<'_>, best: &Minimum, k: usize) -> bool {
    let free = objective.free[k];
    if !free.positive || best.point[k] >= NEAR_ZERO {
        return false;
    }
    let mut values = objective.values(&best.point);
    values[k] = JUST_NEGATIVE * free.guess;
    sum_of_squares(&objective.problem.residuals(&values).await) < best.sum_of_squares
}
