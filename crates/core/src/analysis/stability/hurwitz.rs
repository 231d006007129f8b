//! The characteristic polynomial, and the Routh-Hurwitz conditions on it.

use crate::numerics::Lu;
use num_complex::Complex64 as C;

/// a₁ to aₙ in λⁿ + a₁λⁿ⁻¹ + … + aₙ.
pub fn coefficients(roots: &[C]) -> Vec<f64> {
    let mut coefficients = vec![C::ONE];
    for root in roots {
        coefficients.push(C::ZERO);
        (1..coefficients.len()).rev().for_each(|k| coefficients[k] = coefficients[k] - root * coefficients[k - 1]);
    }
    coefficients[1..].iter().map(|coefficient| coefficient.re + 0.0).collect()
}

/// The Hurwitz determinants Δ₁ to Δₙ₋₁, and then aₙ. All are positive exactly when every root is left of the axis.
pub fn conditions(roots: &[C]) -> Vec<f64> {
    let (a, n) = (coefficients(roots), roots.len());
    let entry = |i: usize, j: usize| match (2 * j + 1).checked_sub(i) {
        Some(0) => 1.0,
        Some(k) if k <= n => a[k - 1],
        _ => 0.0,
    };
    // By Orlando's formula Δₙ₋₁ is a product of sums of two roots, so it is exactly zero where one of those is.
    let opposite = (0..n).any(|i| (0..i).any(|j| roots[i] + roots[j] == C::ZERO));
    let determinant =
        |k: usize| Lu::new(k, entry).filter(|_| !(opposite && k == n - 1)).map_or(0.0, |lu| lu.determinant());
    (1..n).map(determinant).chain(a.last().copied()).collect()
}
