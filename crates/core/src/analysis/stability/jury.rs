//! Jury's conditions on a map's characteristic polynomial P, from its roots, for showing the working.

use super::hurwitz::coefficients;
use num_complex::Complex64 as C;

/// A difference below this share of its terms is their rounding.
const CANCELLED: f64 = 1e-12;

/// P(1), (−1)ⁿ P(−1), and for each row of Jury's table with three entries or more, the size of its first entry less
/// that of its last. All are positive exactly when every root is inside the unit circle.
///
/// The first row is 1, a₁, …, aₙ, and the one after a row a is bₖ = a₀ aₖ − aₙ aₙ₋ₖ.
pub fn conditions(roots: &[C]) -> Vec<f64> {
    // Adding zero turns −0 into 0.
    let product = |sign: f64| roots.iter().map(|root| 1.0 + sign * root).product::<C>().re + 0.0;
    let mut conditions = vec![product(-1.0), product(1.0)];

    let mut row = [vec![1.0], coefficients(roots)].concat();
    while let [first, _, .., last] = row[..] {
        let margin = first.abs() - last.abs();
        conditions.push(if margin.abs() <= CANCELLED * first.abs() { 0.0 } else { margin });
        let n = row.len() - 1;
        row = (0..n).map(|k| first * row[k] - last * row[n - k]).collect();
    }
    conditions
}
