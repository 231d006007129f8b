//! Newton's method for any number of equations in any number of unknowns.
//!
//! It takes a guess and a function that gives residuals with their Jacobian, and moves the guess towards a root. Rows
//! and columns are scaled first, so units do not matter. Where the Jacobian is singular or not square, the step is the
//! shortest that best fits the equations (Gauss and Newton's, with Tikhonov's regularisation).

use super::Lu;

/// An unknown near zero is measured against this share of its scale, so that its column does not vanish.
const LEAST_SIZE: f64 = 1e-3;
/// No step moves an unknown by more than this many times its size, since the Jacobian says little so far away.
const LONGEST_STEP: f64 = 10.0;
/// A step this small, relative to the unknown, is within a few thousand roundings of none.
const STEP_TOLERANCE: f64 = 1e-12;
/// Below this share of its scale, an unknown's steps are judged against that share and not against itself.
const NEAR_ZERO: f64 = 1e-9;
/// Below this share of its scale an unknown is zero, which the iteration might otherwise approach without end.
const ZERO: f64 = 1e-30;
/// The scaled Jacobian has entries up to 1, so a pivot below this is mostly rounding.
const LEAST_PIVOT: f64 = 1e-13;
/// Added to the diagonal of the normal equations: well above their rounding, and too small to bend a regular step.
const RIDGE: f64 = 1e-11;
/// Scaled residuals are cut to this, so that sums of them stay finite where a row of the Jacobian is zero.
const LARGEST_RESIDUAL: f64 = 1e100;
/// The size given to a row of zeros, so that it can be divided by.
const LEAST_ROW_SIZE: f64 = 1e-300;
/// The relative step of a forward difference. Near the root of the machine's precision, rounding and curvature balance.
const DIFFERENCE_STEP: f64 = 1e-7;
/// A difference at an unknown near zero steps as if it were this share of its scale, to stay clear of rounding.
const LEAST_DIFFERENCE_SIZE: f64 = 1e-2;

/// What is known of an unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub nonnegative: bool,
    /// A size at which it matters.
    pub scale: f64,
}

/// Some equations to first order about a point.
#[derive(Clone, Debug)]
pub struct Linearised {
    pub residuals: Vec<f64>,
    /// Row by row, with a row for each residual and a column for each unknown.
    pub jacobian: Vec<f64>,
}

/// Moves `x` towards a root, keeping it in its domain, and says whether the steps came to rest. A multiple root never
/// quite lets them, and a singular system can rest away from any root, so the caller judges the residual.
pub fn newton(
    x: &mut [f64],
    domains: &[Domain],
    rounds: usize,
    evaluate: &mut dyn FnMut(&[f64]) -> Linearised,
) -> bool {
    let n = x.len();
    for _ in 0..rounds {
        let equations = evaluate(x);
        if equations.residuals.iter().all(|&residual| residual == 0.0) {
            return true;
        }

        let sizes: Vec<f64> = x.iter().zip(domains).map(|(x, domain)| x.abs().max(LEAST_SIZE * domain.scale)).collect();
        let Some(step) = scaled_step(&equations, &sizes) else { return false };
        let longest = |j: usize| LONGEST_STEP * sizes[j].max(domains[j].scale);
        let overshoot = (0..n).map(|j| step[j].abs() / longest(j)).fold(1.0, f64::max);

        let mut is_at_rest = true;
        for j in 0..n {
            let Domain { nonnegative, scale } = domains[j];
            let lowest = if nonnegative { 0.0 } else { f64::MIN };
            let moved = (x[j] + step[j] / overshoot).max(lowest);
            is_at_rest &= (moved - x[j]).abs() <= STEP_TOLERANCE * moved.abs().max(NEAR_ZERO * scale);
            x[j] = if moved.abs() < ZERO * scale { 0.0 } else { moved };
        }
        if is_at_rest {
            return true;
        }
    }
    false
}

/// Newton's step, found with each unknown in units of its size and each row divided by its largest entry.
fn scaled_step(Linearised { residuals, jacobian }: &Linearised, sizes: &[f64]) -> Option<Vec<f64>> {
    let (m, n) = (residuals.len(), sizes.len());
    let row_size = |i: usize| (0..n).map(|j| (jacobian[i * n + j] * sizes[j]).abs()).fold(LEAST_ROW_SIZE, f64::max);
    let row_sizes: Vec<f64> = (0..m).map(row_size).collect();
    let entry = |i: usize, j: usize| jacobian[i * n + j] * sizes[j] / row_sizes[i];

    let mut step: Vec<f64> = (0..m).map(|i| -residuals[i] / row_sizes[i]).collect();
    let factors = if m == n { Lu::new(n, entry) } else { None };
    match factors {
        Some(lu) if lu.least_pivot() > LEAST_PIVOT => lu.solve(&mut step),
        _ => step = least_squares(n, entry, &step)?,
    }

    for (step, size) in step.iter_mut().zip(sizes) {
        *step *= size;
    }
    step.iter().all(|step| step.is_finite()).then_some(step)
}

/// The shortest `x` with `n` parts for which `A x` is nearest to `b`, from the normal equations `(AᵀA + εI) x = Aᵀb`.
fn least_squares(n: usize, a: impl Fn(usize, usize) -> f64, b: &[f64]) -> Option<Vec<f64>> {
    let rows = || 0..b.len();
    let normal = |j: usize, k: usize| rows().map(|i| a(i, j) * a(i, k)).sum::<f64>() + RIDGE * f64::from(j == k);
    let projected = |j: usize| rows().map(|i| a(i, j) * b[i].clamp(-LARGEST_RESIDUAL, LARGEST_RESIDUAL)).sum();

    let mut x: Vec<f64> = (0..n).map(projected).collect();
    Lu::new(n, normal)?.solve(&mut x);
    Some(x)
}

/// Residuals with their Jacobian by forward differences, for equations whose own derivatives are not at hand.
pub fn forward_differences(x: &[f64], domains: &[Domain], evaluate: &mut dyn FnMut(&[f64]) -> Vec<f64>) -> Linearised {
    let n = x.len();
    let residuals = evaluate(x);
    let mut jacobian = vec![0.0; residuals.len() * n];

    let mut moved = x.to_vec();
    for j in 0..n {
        let step = DIFFERENCE_STEP * x[j].abs().max(LEAST_DIFFERENCE_SIZE * domains[j].scale);
        moved[j] += step;
        for (i, (after, before)) in evaluate(&moved).iter().zip(&residuals).enumerate() {
            jacobian[i * n + j] = (after - before) / step;
        }
        moved[j] = x[j];
    }
    Linearised { residuals, jacobian }
}
