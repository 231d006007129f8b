//! A proof, in interval arithmetic, that Volterra's function falls in a Lotka-Volterra system xᵢ' = xᵢ (rᵢ + Σ aᵢⱼ xⱼ).
//!
//! It falls everywhere if WA + AᵀW is negative definite and no absent species can invade (Goh 1977). Where that form is
//! only semidefinite, LaSalle's invariance principle may still show that every run approaches the equilibrium.

use super::weights::Weights;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::equilibria::problem;
use crate::analysis::roots::{Expansion, Factor};
use crate::expression::Interval;

/// A computed equilibrium is within this share of the true one.
const EQUILIBRIUM_ACCURACY: f64 = 1e-13;

pub enum Proved {
    /// Every run with all populations present approaches the equilibrium.
    Attracts,
    Conserved,
    NeverRises,
}

pub struct LotkaVolterra {
    r: Vec<Interval>,
    a: Vec<Vec<Interval>>,
}

impl LotkaVolterra {
    /// `None` if the rates, multiplied out, have any other term.
    pub fn of(dynamics: &Dynamics) -> Option<LotkaVolterra> {
        let n = dynamics.equations.size();
        let expansion = Expansion::new(&problem(dynamics, &|input| dynamics.setup.get(input)));

        let mut r = vec![Interval::point(0.0); n];
        let mut a = vec![r.clone(); n];
        for (i, rate) in expansion.equations.iter().enumerate() {
            for term in rate {
                let entry = match term.factors[..] {
                    [Factor { slot, power: 1 }] if slot == i => &mut r[i],
                    [Factor { slot, power: 2 }] if slot == i => &mut a[i][i],
                    [Factor { slot: j, power: 1 }, Factor { slot: k, power: 1 }] if k < n && (j == i || k == i) => {
                        &mut a[i][if j == i { k } else { j }]
                    }
                    _ => return None,
                };
                *entry = term.coefficient;
            }
        }
        Some(LotkaVolterra { r, a })
    }

    /// A, in floats.
    pub fn interactions(&self) -> Vec<Vec<f64>> {
        self.a.iter().map(|row| row.iter().map(|entry| entry.middle()).collect()).collect()
    }

    pub fn prove(&self, equilibrium: &[f64], weights: &Weights) -> Option<Proved> {
        let n = equilibrium.len();
        if !(0..n).all(|i| equilibrium[i] > 0.0 || self.invasion_rate(equilibrium, i).hi < 0.0) {
            return None;
        }

        let weighted = |i: usize, j: usize| Interval::point(weights.values[i]) * self.a[i][j];
        let negated_form = (0..n).map(|i| (0..n).map(|j| -(weighted(i, j) + weighted(j, i))).collect()).collect();
        if is_positive_definite(negated_form) {
            return Some(Proved::Attracts);
        }

        let is_semidefinite = weights.cancel_cross_terms && (0..n).all(|i| self.a[i][i].hi <= 0.0);
        is_semidefinite.then(|| self.by_invariance(equilibrium))
    }

    fn invasion_rate(&self, equilibrium: &[f64], i: usize) -> Interval {
        let around = |x: f64| Interval::new(x * (1.0 - EQUILIBRIUM_ACCURACY), x * (1.0 + EQUILIBRIUM_ACCURACY));
        self.a[i].iter().zip(equilibrium).fold(self.r[i], |sum, (&a, &x)| sum + a * around(x))
    }

    /// With every cross term gone, V' = Σ wᵢ aᵢᵢ (xᵢ − xᵢ*)², less a positive multiple of each absent species. A
    /// species is pinned if it has to be at its equilibrium wherever V' stays zero.
    fn by_invariance(&self, equilibrium: &[f64]) -> Proved {
        let n = equilibrium.len();
        let mut pinned: Vec<bool> = (0..n).map(|i| self.a[i][i].hi < 0.0 || equilibrium[i] == 0.0).collect();
        if !pinned.contains(&true) {
            return Proved::Conserved;
        }

        // A present species that is pinned, and has only one partner that is not, pins that one too.
        for _ in 0..n {
            for i in (0..n).filter(|&i| equilibrium[i] > 0.0) {
                let partners: Vec<usize> = (0..n).filter(|&j| !pinned[j] && !self.a[i][j].contains(0.0)).collect();
                if pinned[i] && partners.len() == 1 {
                    pinned[partners[0]] = true;
                }
            }
        }
        if pinned.contains(&false) { Proved::NeverRises } else { Proved::Attracts }
    }
}

/// Gaussian elimination of a symmetric matrix, in which every pivot is certainly positive.
fn is_positive_definite(mut matrix: Vec<Vec<Interval>>) -> bool {
    for k in 0..matrix.len() {
        let pivot_row = matrix[k].clone();
        let is_positive = pivot_row[k].lo > 0.0;
        if !is_positive {
            return false;
        }

        for row in &mut matrix[k + 1..] {
            let factor = row[k] / pivot_row[k];
            for (entry, &above) in row.iter_mut().zip(&pivot_row).skip(k + 1) {
                *entry = *entry - factor * above;
            }
        }
    }
    true
}
