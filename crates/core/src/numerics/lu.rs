//! LU factors with partial pivoting, for the small dense systems of a model, real or complex.

use num_complex::ComplexFloat;

#[derive(Clone, Debug, Default)]
pub struct Lu<T> {
    size: usize,
    factors: Vec<T>,
    pivots: Vec<usize>,
}

impl<T: ComplexFloat<Real = f64>> Lu<T> {
    /// Factors the matrix with these entries; `None` if it is singular or not finite.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> T) -> Option<Self> {
        let mut lu = Lu { size, factors: Vec::new(), pivots: Vec::new() };
        lu.refactor(size, entry).then_some(lu)
    }

    /// Like [`Lu::new`], reusing this one's memory.
    pub fn refactor(&mut self, n: usize, entry: impl Fn(usize, usize) -> T) -> bool {
        self.size = n;
        self.pivots.clear();
        let a = &mut self.factors;
        a.clear();
        a.extend((0..n * n).map(|at| entry(at / n, at % n)));
        for k in 0..n {
            let size = |row: &usize| a[row * n + k].l1_norm();
            let best = (k..n).max_by(|i, j| size(i).total_cmp(&size(j))).unwrap_or(k);
            if !size(&best).is_normal() {
                return false;
            }
            self.pivots.push(best);
            (0..n).for_each(|j| a.swap(k * n + j, best * n + j));
            let (above, below) = a.split_at_mut((k + 1) * n);
            let pivot_row = &above[k * n..];
            for row in below.chunks_exact_mut(n).filter(|row| !row[k].is_zero()) {
                let factor = row[k] / pivot_row[k];
                row[k] = factor;
                (k + 1..n).for_each(|j| row[j] = row[j] - factor * pivot_row[j]);
            }
        }
        true
    }

    pub fn least_pivot(&self) -> f64 {
        self.factors.iter().step_by(self.size + 1).map(|pivot| pivot.l1_norm()).fold(f64::INFINITY, f64::min)
    }

    pub fn determinant(&self) -> T {
        let pivots = self.factors.iter().step_by(self.size + 1).zip(self.pivots.iter().enumerate());
        pivots.fold(T::one(), |product, (&pivot, (k, &row))| if row == k { product * pivot } else { -product * pivot })
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, x: &mut [T]) {
        let (n, a) = (self.size, &self.factors);
        self.pivots.iter().enumerate().for_each(|(k, &row)| x.swap(k, row));
        for i in 0..n {
            x[i] = (0..i).fold(x[i], |sum, j| sum - a[i * n + j] * x[j]);
        }
        for i in (0..n).rev() {
            x[i] = (i + 1..n).fold(x[i], |sum, j| sum - a[i * n + j] * x[j]) / a[i * n + i];
        }
    }
}
