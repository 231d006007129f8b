//! LU factors with partial pivoting (Golub and Van Loan, Matrix Computations, chapter 3), for the small dense systems
//! of a model, real or complex. They solve linear systems, and give determinants and null vectors.
//!
//! # Why this is not a library
//!
//! The stiff solver factors a real and a complex matrix again and again. It must not allocate while it steps, and it is
//! in the page's first download. `nalgebra` 0.34 allocates for every factorisation and cannot reuse one's memory.
//! `faer` 0.24 is built for large matrices, and is far bigger.
//!
//! | | [`Lu::refactor`] | [`Lu::new`] | `nalgebra` | `faer` |
//! | --- | --- | --- | --- | --- |
//! | Nanoseconds to factor and solve, real, 2 rows | 38 | 95 | 87 | 400 |
//! | 3 rows | 80 | 200 | 160 | 810 |
//! | 5 rows | 190 | 300 | 260 | 1,300 |
//! | 10 rows | 1,000 | 1,100 | 870 | 2,400 |
//! | Gzipped KB of a module with only that, real and complex | | 8.8 | 11 | 61 |
//!
//! Times are processor time as WebAssembly in Node, the best of five. Sizes are at `opt-level = "z"`, without LTO.

use num_complex::ComplexFloat;

#[derive(Clone, Debug, Default)]
pub struct Lu<T> {
    size: usize,
    /// Row by row: U on and above the diagonal, and L below it. The diagonal of L is all ones.
    factors: Vec<T>,
    /// For each row in turn, the row with which it was swapped.
    swaps: Vec<usize>,
}

impl<T: ComplexFloat<Real = f64>> Lu<T> {
    /// Factors the matrix with these entries; `None` if a pivot is zero or not finite.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> T) -> Option<Self> {
        let mut lu = Lu { size, factors: Vec::new(), swaps: Vec::new() };
        lu.refactor(size, entry).then_some(lu)
    }

    /// Like [`Lu::new`], reusing this one's memory. Says whether it succeeded.
    pub fn refactor(&mut self, n: usize, entry: impl Fn(usize, usize) -> T) -> bool {
        self.size = n;
        self.factors.clear();
        self.factors.extend((0..n * n).map(|at| entry(at / n, at % n)));
        self.eliminate()
    }

    /// Gaussian elimination in place. It is apart from `refactor` so that it is not compiled again for each closure.
    fn eliminate(&mut self) -> bool {
        let n = self.size;
        let a = &mut self.factors;
        self.swaps.clear();

        for k in 0..n {
            let size = |row: usize| a[row * n + k].l1_norm();
            let largest = (k..n).max_by(|&i, &j| size(i).total_cmp(&size(j))).unwrap_or(k);
            if !size(largest).is_normal() {
                return false;
            }

            self.swaps.push(largest);
            for j in 0..n {
                a.swap(k * n + j, largest * n + j);
            }

            let (above, below) = a.split_at_mut((k + 1) * n);
            let pivot_row = &above[k * n..];
            for row in below.chunks_exact_mut(n).filter(|row| !row[k].is_zero()) {
                let factor = row[k] / pivot_row[k];
                row[k] = factor;
                for (entry, &in_pivot_row) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                    *entry = *entry - factor * in_pivot_row;
                }
            }
        }
        true
    }

    /// The diagonal of U.
    fn pivots(&self) -> impl Iterator<Item = T> {
        self.factors.iter().step_by(self.size + 1).copied()
    }

    /// The size of the smallest pivot, which is tiny if the matrix is nearly singular.
    pub fn least_pivot(&self) -> f64 {
        self.pivots().map(|pivot| pivot.l1_norm()).fold(f64::INFINITY, f64::min)
    }

    pub fn determinant(&self) -> T {
        let product = self.pivots().fold(T::one(), |product, pivot| product * pivot);
        let exchanges = self.swaps.iter().enumerate().filter(|&(row, &other)| row != other).count();
        if exchanges.is_multiple_of(2) { product } else { -product }
    }

    /// The unit vector that a nearly singular matrix sends nearest to zero, by inverse iteration.
    pub fn null_vector(&self) -> Vec<T>
    where
        T: From<f64>,
    {
        /// The start's entries rise by this, so that no symmetry of a model puts it at right angles to the answer.
        const TILT: f64 = 0.37;
        /// Each round gains a factor of about the matrix's distance from being singular.
        const ROUNDS: usize = 2;

        let real = <T as From<f64>>::from;
        let mut vector: Vec<T> = (0..self.size).map(|i| real(1.0 + TILT * i as f64)).collect();
        for _ in 0..ROUNDS {
            self.solve(&mut vector);
            let length = vector.iter().map(|part| part.abs()).fold(0.0, f64::hypot);
            vector = vector.into_iter().map(|part| part * real(length.recip())).collect();
        }
        vector
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, x: &mut [T]) {
        let n = self.size;
        let a = &self.factors;
        for (row, &other) in self.swaps.iter().enumerate() {
            x.swap(row, other);
        }

        // Forward through L, and then back through U.
        for i in 0..n {
            x[i] = (0..i).fold(x[i], |sum, j| sum - a[i * n + j] * x[j]);
        }
        for i in (0..n).rev() {
            x[i] = (i + 1..n).fold(x[i], |sum, j| sum - a[i * n + j] * x[j]) / a[i * n + i];
        }
    }
}
