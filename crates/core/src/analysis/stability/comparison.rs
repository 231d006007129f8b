//! A verdict on a large linearisation for the price of one linear solve, where its signs allow one.
//!
//! The comparison matrix has the sizes of the Jacobian's entries, and for a flow keeps the signs on its diagonal. No root
//! of the Jacobian grows faster than its Perron root. That lies below s exactly if (s − M) v = 1 has a positive solution
//! (Berman and Plemmons, Nonnegative Matrices in the Mathematical Sciences, chapter 6). Where classes only add to each
//! other, as by migration, ageing and births, the two matrices are the same.

use super::linearisation::Linearisation;
use crate::analysis::law::Law;
use crate::numerics::Lu;

/// A root nearer the boundary of stability than this share of the largest entry on the diagonal is left undecided.
const MARGIN: f64 = 1e-9;

impl Linearisation {
    /// Whether every root decays, or some root grows. `None` where only the roots themselves can tell.
    pub fn decays_by_comparison(&self) -> Option<bool> {
        if self.longest_delay() > 0.0 || !self.totals.is_empty() {
            return None;
        }
        let n = self.size();
        let jacobian = self.undelayed();
        let entry = |i: usize, j: usize| {
            if i == j && self.law == Law::Flow { jacobian[i][j] } else { jacobian[i][j].abs() }
        };
        let is_below = |level: f64| {
            let mut vector = vec![1.0; n];
            Lu::new(n, |i, j| level * f64::from(i == j) - entry(i, j))?.solve(&mut vector);
            vector.iter().all(|part| part.is_finite()).then(|| vector.iter().all(|&part| part > 0.0))
        };

        let stationary = self.law.stationary_root();
        let margin = MARGIN * (0..n).map(|i| jacobian[i][i].abs()).fold(stationary, f64::max);
        if is_below(stationary - margin)? {
            return Some(true);
        }
        (self.is_cooperative() && !is_below(stationary + margin)?).then_some(false)
    }

    /// Whether the Jacobian is its own comparison matrix.
    pub(super) fn is_cooperative(&self) -> bool {
        let may_be_negative = |i: usize, j: usize| i == j && self.law == Law::Flow;
        (0..self.size()).all(|i| (0..self.size()).all(|j| may_be_negative(i, j) || self.undelayed_entry(i, j) >= 0.0))
    }
}
