//! Krawczyk's operator, an interval form of Newton's method (Neumaier, Interval Methods for Systems of Equations,
//! chapter 5).
//!
//! With c the centre of a region X, J the Jacobian over it and Y a near inverse of J, every root in X lies in
//! c − Y f(c) + (I − Y J)(X − c). If I − Y J is a contraction, there is at most one.

use super::expansion::Expansion;
use super::polynomial::evaluate;
use super::subsystem::Subsystem;
use crate::expression::Interval;
use crate::numerics::dot;

/// Intersects the region with its image, and says whether the equations are one-to-one on it.
pub fn krawczyk(expansion: &mut Expansion, system: &Subsystem, region: &mut [Interval]) -> bool {
    let Subsystem { equations, free, .. } = system;
    let n = free.len();
    if n == 0 {
        return true;
    }

    let slots = expansion.slots(region);
    let mut factors = equations.iter().flatten().flat_map(|term| &term.factors);
    if !factors.all(|factor| slots[factor.slot].smooth) {
        return false;
    }
    let jacobian = expansion.jacobian(equations, free, &slots);
    let Some(inverse) = left_inverse(equations.len(), n, |i, j| jacobian[i * n + j].middle()) else { return false };

    let centre: Vec<Interval> = region.iter().map(|side| Interval::point(side.middle())).collect();
    let slots = expansion.slots(&centre);
    let residuals: Vec<Interval> = equations.iter().map(|equation| evaluate(equation, &slots)).collect();
    let offsets: Vec<Interval> = free.iter().map(|&j| region[j] - centre[j]).collect();

    // The sizes of the entries of I − Y J, row by row.
    let mut remainder = Vec::with_capacity(n * n);
    for (i, (row, &unknown)) in inverse.iter().zip(free).enumerate() {
        let mut image = centre[unknown] - row_times(row, |k| residuals[k]);
        for (j, &offset) in offsets.iter().enumerate() {
            let entry = Interval::point(f64::from(i == j)) - row_times(row, |k| jacobian[k * n + j]);
            image = image + entry * offset;
            remainder.push(entry.magnitude());
        }
        region[unknown] = region[unknown].within(image.lo, image.hi);
    }
    is_a_contraction(&remainder, n)
}

fn row_times(row: &[f64], column: impl Fn(usize) -> Interval) -> Interval {
    let used = (0..row.len()).filter(|&k| row[k] != 0.0);
    used.fold(Interval::point(0.0), |sum, k| sum + Interval::point(row[k]) * column(k))
}

/// A matrix whose product with the given one is the identity, by Gauss-Jordan elimination on the best rows. There may
/// be more rows than columns.
fn left_inverse(height: usize, width: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<Vec<f64>>> {
    /// What a row of zeros is divided by. One over it is still finite.
    const LEAST_SIZE: f64 = 1e-300;

    // Each row of the matrix and then of the identity, scaled to the matrix's largest entry in it.
    let augmented_row = |i: usize| {
        let size = (0..width).map(|j| entry(i, j).abs()).fold(LEAST_SIZE, f64::max);
        let identity = (0..height).map(|k| f64::from(k == i));
        (0..width).map(|j| entry(i, j)).chain(identity).map(|value| value / size).collect()
    };
    let mut rows: Vec<Vec<f64>> = (0..height).map(augmented_row).collect();

    for j in 0..width {
        let best = (j..height).max_by(|&a, &b| rows[a][j].abs().total_cmp(&rows[b][j].abs()))?;
        rows.swap(j, best);
        let pivot_row: Vec<f64> = rows[j].iter().map(|value| value / rows[j][j]).collect();
        for row in rows.iter_mut().filter(|row| row[j] != 0.0) {
            let factor = row[j];
            for (value, pivot) in row.iter_mut().zip(&pivot_row) {
                *value -= factor * pivot;
            }
        }
        rows[j] = pivot_row;
    }

    let is_finite = rows.iter().flatten().all(|value| value.is_finite());
    is_finite.then(|| rows[..width].iter().map(|row| row[width..].to_vec()).collect())
}

/// Whether a non-negative matrix M has a spectral radius below a half, shown by a positive vector that it more than
/// halves.
fn is_a_contraction(matrix: &[f64], n: usize) -> bool {
    /// The vector is sought by v ← 1 + 4Mv, whose limit M would cut to under a quarter.
    const GAIN: f64 = 4.0;
    /// A triangular matrix needs a round for each row. These are for the rest.
    const SPARE_ROUNDS: usize = 3;

    let mut vector = vec![1.0; n];
    for _ in 0..n + SPARE_ROUNDS {
        let image: Vec<f64> = matrix.chunks(n).map(|row| dot(row, &vector)).collect();
        if image.iter().zip(&vector).all(|(&image, part)| image < 0.5 * part) {
            return true;
        }
        vector = image.into_iter().map(|image| 1.0 + GAIN * image).collect();
    }
    false
}
