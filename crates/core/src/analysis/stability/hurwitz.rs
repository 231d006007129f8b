//! The characteristic polynomial and a flow's Routh-Hurwitz conditions on it, from its roots, for showing the working.

use crate::numerics::Lu;
use num_complex::Complex64 as C;

/// a₁ to aₙ in λⁿ + a₁λⁿ⁻¹ + … + aₙ.
pub fn coefficients(roots: &[C]) -> Vec<f64> {
    let mut product = vec![C::ONE];
    for root in roots {
        // Multiplies by λ − root.
        product.push(C::ZERO);
        for k in (1..product.len()).rev() {
            product[k] = product[k] - root * product[k - 1];
        }
    }
    // Adding zero turns −0 into 0.
    product[1..].iter().map(|coefficient| coefficient.re + 0.0).collect()
}

/// The Hurwitz determinants Δ₁ to Δₙ₋₁, and then aₙ. All are positive exactly when every root is left of the axis.
pub fn conditions(roots: &[C]) -> Vec<f64> {
    let n = roots.len();
    let a = coefficients(roots);
    let entry = |i: usize, j: usize| match (2 * j + 1).checked_sub(i) {
        Some(0) => 1.0,
        Some(k) if k <= n => a[k - 1],
        _ => 0.0,
    };

    // By Orlando's formula Δₙ₋₁ is a product of sums of two roots, so it is exactly zero where one of those is.
    let has_opposite_roots = (0..n).any(|i| (0..i).any(|j| roots[i] + roots[j] == C::ZERO));
    let determinant = |k: usize| {
        if has_opposite_roots && k == n - 1 {
            return 0.0;
        }
        Lu::new(k, entry).map_or(0.0, |lu| lu.determinant())
    };

    (1..n).map(determinant).chain(a.last().copied()).collect()
}
