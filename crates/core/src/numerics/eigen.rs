//! The eigenvalues of a dense complex matrix, by balancing, reduction to Hessenberg form, and the shifted QR iteration
//! (Golub and Van Loan, Matrix Computations, chapter 7).
//!
//! # Why this is not a library
//!
//! A yield curve or a bifurcation diagram asks for thousands of spectra of 2 to 10 rows, and a delay for some of up to
//! 260. `nalgebra` 0.34 gives up on some plain matrices, and `faer` 0.24 is two to four times slower on small ones.
//!
//! | | Here | `nalgebra` | `faer` |
//! | --- | --- | --- | --- |
//! | Failures on the cyclic permutations of 2 to 12 rows | 0 | 5 | 0 |
//! | Failures on 18 Jordan blocks | 0 | 3 | 0 |
//! | Failures on 42,000 random sparse, companion and −1, 0, 1 matrices | 0 | 19 | 0 |
//! | Failures on 5,000 with entries over 24 powers of ten | 0 | 0 | 0 |
//! | Microseconds for a real matrix of 2 rows | 0.51 | 0.53 | 1.0 |
//! | of 5 rows | 4.6 | 4.6 | 16 |
//! | of 10 rows | 17 | 20 | 76 |
//! | Microseconds for a complex matrix of 5 rows | 5.4 | 9.7 | 15 |
//! | Milliseconds for a delay's collocation matrix of 56 rows | 1.2 | 0.82 | 1.6 |
//! | of 260 rows | 83 | 61 | 86 |
//!
//! Each is given the balanced matrix, and a library uses real arithmetic where it can. A failure is no answer within
//! 200 iterations a row, or powers of the eigenvalues whose sum misses that power's trace by 10⁻⁹. Times are processor
//! time as WebAssembly in Node, the best of five.

use num_complex::Complex64 as C;

/// Balancing settles in a few sweeps, unless the matrix is triangular in blocks and can be improved without end.
const BALANCING_SWEEPS: usize = 40;
/// A row and its column are rescaled only if that brings their sum below this share, as in Parlett and Reinsch.
const WORTH_SCALING: f64 = 0.95;

/// An eigenvalue takes two or three iterations, and a defective one some dozens.
const MOST_ITERATIONS: usize = 200;
/// A cyclic matrix defeats the usual shift, so once in this many iterations it is moved in an arbitrary direction.
const EXCEPTIONAL_PERIOD: usize = 10;
const EXCEPTIONAL_DIRECTION: C = C::new(0.7, 0.4);
/// The diagonal beside an entry counts as at least this share of the largest entry, so that zeros there deflate too.
const LEAST_DIAGONAL: f64 = 1e-14;
/// For each row, how far the eigenvalues' sum may be from the trace, as a share of the largest entry.
const TRACE_TOLERANCE: f64 = 1e-9;

/// In no particular order. `None` if an entry is not finite, or the iteration does not settle or fails its check
/// against the trace.
pub fn eigenvalues(n: usize, entry: impl Fn(usize, usize) -> C) -> Option<Vec<C>> {
    let mut a: Vec<Vec<C>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    if !a.iter().flatten().all(|z| z.is_finite()) {
        return None;
    }

    let norm = normalise(&mut a);
    let trace_before = trace(&a);
    reduce_to_hessenberg(&mut a);
    iterate(&mut a)?;

    let keeps_trace = (trace(&a) - trace_before).norm() <= TRACE_TOLERANCE * n as f64;
    keeps_trace.then(|| (0..n).map(|i| a[i][i] * norm).collect())
}

/// Powers of two `d` for which the rows and columns of `a[i][j] d[j] / d[i]` are of like size (Parlett and Reinsch
/// 1969). That matrix has the same eigenvalues, and loses fewer digits of them. `size` gives the size of `a[i][j]`.
pub fn balance(n: usize, size: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut d = vec![1.0; n];
    for _ in 0..BALANCING_SWEEPS {
        let mut is_settled = true;
        for i in 0..n {
            let others = || (0..n).filter(|&j| j != i);
            let row: f64 = others().map(|j| size(i, j) * d[j] / d[i]).sum();
            let column: f64 = others().map(|j| size(j, i) * d[i] / d[j]).sum();

            let factor = ((row.log2() - column.log2()) / 2.0).round().exp2();
            if factor.is_normal() && row / factor + column * factor < WORTH_SCALING * (row + column) {
                d[i] *= factor;
                is_settled = false;
            }
        }
        if is_settled {
            break;
        }
    }
    d
}

fn trace(a: &[Vec<C>]) -> C {
    (0..a.len()).map(|i| a[i][i]).sum()
}

/// Balances the matrix and divides it by its largest entry, so that no square overflows. Gives that entry's size.
fn normalise(a: &mut [Vec<C>]) -> f64 {
    let scales = balance(a.len(), |i, j| a[i][j].l1_norm());

    let mut norm = f64::MIN_POSITIVE;
    for (row, row_scale) in a.iter().zip(&scales) {
        for (entry, column_scale) in row.iter().zip(&scales) {
            norm = norm.max(entry.l1_norm() * column_scale / row_scale);
        }
    }

    for (row, row_scale) in a.iter_mut().zip(&scales) {
        for (entry, column_scale) in row.iter_mut().zip(&scales) {
            *entry *= column_scale / row_scale / norm;
        }
    }
    norm
}

/// Clears what lies below the subdiagonal, by Gaussian elimination with pivoting. Each operation on rows is undone on
/// the columns, which keeps the eigenvalues.
fn reduce_to_hessenberg(a: &mut [Vec<C>]) {
    let n = a.len();
    for k in 1..n.saturating_sub(1) {
        let size = |i: usize| a[i][k - 1].l1_norm();
        let pivot = (k..n).max_by(|&i, &j| size(i).total_cmp(&size(j))).unwrap_or(k);
        a.swap(k, pivot);
        for row in a.iter_mut() {
            row.swap(k, pivot);
        }

        for i in k + 1..n {
            if a[i][k - 1] == C::ZERO {
                continue;
            }
            let factor = a[i][k - 1].fdiv(a[k][k - 1]);
            let (above, below) = a.split_at_mut(i);
            for (entry, in_pivot_row) in below[0][k - 1..].iter_mut().zip(&above[k][k - 1..]) {
                *entry -= factor * in_pivot_row;
            }
            for row in a.iter_mut() {
                row[k] = row[k] + factor * row[i];
            }
        }
    }
}

/// Leaves the eigenvalues of a Hessenberg matrix on its diagonal, finding them from the last row up.
fn iterate(a: &mut [Vec<C>]) -> Option<()> {
    for end in (2..=a.len()).rev() {
        for iteration in 1_usize.. {
            let start = block_start(a, end);
            if start + 1 == end {
                break;
            }
            if iteration > MOST_ITERATIONS {
                return None;
            }

            let mut shift = wilkinson_shift(a, end);
            if iteration.is_multiple_of(EXCEPTIONAL_PERIOD) {
                shift += EXCEPTIONAL_DIRECTION * a[end - 1][end - 2].l1_norm();
            }
            qr_step(a, start, end, shift);
        }
    }
    Some(())
}

/// The first row of the block that stops before `end` and has nothing negligible on its subdiagonal.
fn block_start(a: &[Vec<C>], end: usize) -> usize {
    let is_negligible = |k: usize| {
        let diagonal = a[k][k].l1_norm() + a[k - 1][k - 1].l1_norm();
        a[k][k - 1].l1_norm() <= f64::EPSILON * diagonal.max(LEAST_DIAGONAL)
    };
    (1..end).rev().find(|&k| is_negligible(k)).unwrap_or(0)
}

/// The eigenvalue of the last two-by-two block that is nearer its last entry.
fn wilkinson_shift(a: &[Vec<C>], end: usize) -> C {
    let last = a[end - 1][end - 1];
    let half_gap = (a[end - 2][end - 2] - last) / 2.0;
    let product = a[end - 2][end - 1] * a[end - 1][end - 2];

    // Dividing by the larger root of the quadratic gives the smaller without cancellation.
    let root = (half_gap * half_gap + product).sqrt();
    let (plus, minus) = (half_gap + root, half_gap - root);
    let larger = if plus.norm_sqr() > minus.norm_sqr() { plus } else { minus };
    if larger.norm_sqr() == 0.0 { last } else { last - product / larger }
}

/// A Givens rotation of two neighbouring rows or columns.
#[derive(Clone, Copy)]
struct Rotation {
    cos: C,
    sin: C,
}

impl Rotation {
    /// The one that makes `lower` zero.
    fn clearing(upper: C, lower: C) -> Rotation {
        let length = (upper.norm_sqr() + lower.norm_sqr()).sqrt();
        if length == 0.0 {
            return Rotation { cos: C::ONE, sin: C::ZERO };
        }
        Rotation { cos: upper / length, sin: lower / length }
    }

    fn of_rows(self, upper: C, lower: C) -> (C, C) {
        (self.cos.conj() * upper + self.sin.conj() * lower, self.cos * lower - self.sin * upper)
    }

    fn of_columns(self, left: C, right: C) -> (C, C) {
        (left * self.cos + right * self.sin, right * self.cos.conj() - left * self.sin.conj())
    }
}

/// Factors a block less the shift as QR, and replaces it by RQ plus the shift. The rest of the matrix is left as it
/// is, since only eigenvalues are wanted.
fn qr_step(a: &mut [Vec<C>], start: usize, end: usize, shift: C) {
    for (k, row) in a.iter_mut().enumerate().take(end).skip(start) {
        row[k] -= shift;
    }

    let mut rotations = Vec::with_capacity(end - start);
    for k in start..end - 1 {
        let rotation = Rotation::clearing(a[k][k], a[k + 1][k]);
        let (above, below) = a.split_at_mut(k + 1);
        for (upper, lower) in above[k][k..end].iter_mut().zip(&mut below[0][k..end]) {
            (*upper, *lower) = rotation.of_rows(*upper, *lower);
        }
        rotations.push(rotation);
    }

    for (i, row) in a.iter_mut().enumerate().take(end).skip(start) {
        for k in i.saturating_sub(1).max(start)..end - 1 {
            (row[k], row[k + 1]) = rotations[k - start].of_columns(row[k], row[k + 1]);
        }
        row[i] += shift;
    }
}
