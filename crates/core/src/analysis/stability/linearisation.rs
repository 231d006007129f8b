//! The linear system that small disturbances u of an equilibrium obey.
//!
//! For a flow it is u' = A u + Σ Bₖ u(t − τₖ), and for a map u(t + 1) is that same sum. Its roots are the λ at which
//! the characteristic matrix Δ(λ) = λ − A − Σ Bₖ exp(−λτₖ) is singular. A map has λ^−τ in place of exp(−λτ).
//!
//! Only disturbances that leave the conserved totals as they are count, so each total takes one root away.

use crate::analysis::conserved::{Total, total_of};
use crate::analysis::law::Law;
use crate::numerics::{balance, eigenvalues, unit_vector};
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};
use std::iter::Sum;
use std::ops::Mul;

/// A growth rate below this share of a system's norm cannot be told from zero.
pub(super) const ROUNDING: f64 = 1e-12;
/// A difference of two slopes below this share of one is their rounding.
const CANCELLED: f64 = 8.0 * f64::EPSILON;

/// The effect of one delayed variable on every rate: the one column of a Bₖ that is not zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DelayedTerm {
    /// Its index among the model's lags.
    pub lag: usize,
    pub variable: usize,
    pub delay: f64,
    pub slopes: Vec<f64>,
}

impl DelayedTerm {
    /// exp(−λτ): the size that a disturbance along this root had one delay ago, as a multiple of its present size.
    pub fn factor(&self, root: C) -> C {
        (-root * self.delay).exp()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Linearisation {
    pub law: Law,
    /// A, row by row.
    pub now: Vec<Vec<f64>>,
    pub lagged: Vec<DelayedTerm>,
    pub totals: Vec<Total>,
}

/// A set of variables that all act on each other, as a system of its own.
pub struct Block {
    /// Their places in the whole state.
    pub members: Vec<usize>,
    pub linear: Linearisation,
}

impl Linearisation {
    /// Whether every delay is finite, zero or more, and for a map whole.
    pub fn has_valid_delays(&self) -> bool {
        let is_allowed = |delay: f64| self.law == Law::Flow || delay.fract() == 0.0;
        self.lagged.iter().all(|term| (0.0..f64::INFINITY).contains(&term.delay) && is_allowed(term.delay))
    }

    pub fn size(&self) -> usize {
        self.now.len()
    }

    /// The number of variables that are not dependent on a conserved total.
    pub fn dimension(&self) -> usize {
        self.size() - self.totals.len()
    }

    pub fn longest_delay(&self) -> f64 {
        self.lagged.iter().map(|term| term.delay).fold(0.0, f64::max)
    }

    /// An entry of the sum of the Bₖ, each with a weight.
    pub fn delayed<T: Sum + Mul<f64, Output = T>>(&self, i: usize, j: usize, weight: impl Fn(&DelayedTerm) -> T) -> T {
        self.lagged.iter().filter(|term| term.variable == j).map(|term| weight(term) * term.slopes[i]).sum()
    }

    /// An entry of Δ(λ). A dependent variable's row holds its total's weights instead.
    pub fn characteristic(&self, root: C, i: usize, j: usize) -> C {
        if let Some(total) = total_of(&self.totals, i) {
            return total.weights[j].into();
        }
        let factor = |term: &DelayedTerm| if self.law == Law::Map { root.powf(-term.delay) } else { term.factor(root) };
        root * f64::from(i == j) - self.now[i][j] - self.delayed(i, j, factor)
    }

    /// An entry of a flow's Δ′(λ).
    pub fn characteristic_derivative(&self, root: C, i: usize, j: usize) -> C {
        if total_of(&self.totals, i).is_some() {
            return C::ZERO;
        }
        self.delayed(i, j, |term| term.factor(root) * term.delay) + f64::from(i == j)
    }

    /// An entry of the Jacobian as it would be with no delay.
    pub fn undelayed_entry(&self, i: usize, j: usize) -> f64 {
        self.now[i][j] + self.delayed(i, j, |_| 1.0)
    }

    /// The Jacobian as it would be with no delay.
    pub fn undelayed(&self) -> Vec<Vec<f64>> {
        let n = self.size();
        (0..n).map(|i| (0..n).map(|j| self.undelayed_entry(i, j)).collect()).collect()
    }

    /// The same map with no lags: each earlier step of a variable is a further variable, which copies the step after
    /// it. `None` if that takes more than this many.
    pub fn with_lags_as_variables(&self, most: usize) -> Option<Linearisation> {
        let n = self.size();
        let depth =
            |j: usize| self.lagged.iter().filter(|term| term.variable == j).map(|term| term.delay).fold(0.0, f64::max);
        let further: f64 = (0..n).map(depth).sum();
        if further > most as f64 {
            return None;
        }

        let size = n + further as usize;
        let mut now = self.now.clone();
        now.iter_mut().for_each(|row| row.resize(size, 0.0));
        for j in 0..n {
            // The place of the variable at each step back, starting with the present.
            let places: Vec<usize> = [j].into_iter().chain(now.len()..now.len() + depth(j) as usize).collect();
            now.extend(places[..places.len() - 1].iter().map(|&later| unit_vector(size, later)));
            for term in self.lagged.iter().filter(|term| term.variable == j) {
                for (row, slope) in now.iter_mut().zip(&term.slopes) {
                    row[places[term.delay as usize]] += slope;
                }
            }
        }

        let mut totals = self.totals.clone();
        totals.iter_mut().for_each(|total| total.weights.resize(size, 0.0));
        Some(Linearisation { law: self.law, now, lagged: Vec::new(), totals })
    }

    pub fn undelayed_eigenvalues(&self) -> Option<Vec<C>> {
        let matrix = self.undelayed();
        eigenvalues(self.size(), |i, j| matrix[i][j].into())
    }

    /// Whether, with no delay, some disturbance would grow by more than rounding.
    pub fn grows_undelayed(&self) -> bool {
        let roots = self.undelayed_eigenvalues().unwrap_or_default();
        roots.into_iter().any(|root| self.law.growth(root) > ROUNDING * self.norm())
    }

    /// How strongly variable `j` acts on variable `i`, now and through delays.
    fn strength(&self, i: usize, j: usize) -> f64 {
        self.now[i][j].abs() + self.delayed(i, j, |term| term.slopes[i].signum())
    }

    /// The largest sum of absolute values in a row: for a flow, the size of its fastest rate.
    pub fn norm(&self) -> f64 {
        let n = self.size();
        (0..n).map(|i| (0..n).map(|j| self.strength(i, j)).sum()).fold(0.0, f64::max)
    }

    /// The strongly connected components. The roots of the whole are those of its blocks.
    /// A dependent variable is in none.
    pub fn blocks(&self) -> Vec<Block> {
        if !self.totals.is_empty() {
            let mut blocks = self.with_dependents_eliminated().blocks();
            blocks.retain(|block| total_of(&self.totals, block.members[0]).is_none());
            return blocks;
        }

        let n = self.size();
        let reaches = self.transitive_closure();

        let mut blocks = Vec::new();
        for (i, from_i) in reaches.iter().enumerate() {
            let members: Vec<usize> = (0..n).filter(|&j| from_i[j] && reaches[j][i]).collect();
            if members[0] == i {
                blocks.push(Block { linear: self.restricted_to(&members), members });
            }
        }
        blocks
    }

    /// The system in which each dependent variable is replaced by what the others leave, so that nothing reads it.
    fn with_dependents_eliminated(&self) -> Linearisation {
        let mut now = self.now.clone();
        let mut lagged = self.lagged.clone();
        lagged.retain(|term| total_of(&self.totals, term.variable).is_none());

        for Total { weights, dependent, .. } in &self.totals {
            for row in &mut now {
                let slope = row[*dependent];
                for (entry, weight) in row.iter_mut().zip(weights) {
                    let difference = *entry - slope * weight;
                    *entry = if difference.abs() <= CANCELLED * entry.abs() { 0.0 } else { difference };
                }
            }

            for term in self.lagged.iter().filter(|term| term.variable == *dependent) {
                for variable in (0..self.size()).filter(|&j| j != *dependent && weights[j] != 0.0) {
                    let slopes = term.slopes.iter().map(|slope| -slope * weights[variable]).collect();
                    lagged.push(DelayedTerm { variable, slopes, ..*term });
                }
            }
        }
        Linearisation { law: self.law, now, lagged, totals: Vec::new() }
    }

    /// Whether each variable depends on each other one, directly or not, by Warshall's algorithm.
    fn transitive_closure(&self) -> Vec<Vec<bool>> {
        let n = self.size();
        let direct = |i: usize| (0..n).map(|j| i == j || self.strength(i, j) != 0.0).collect();
        let mut reaches: Vec<Vec<bool>> = (0..n).map(direct).collect();

        for k in 0..n {
            let from_k = reaches[k].clone();
            for row in reaches.iter_mut().filter(|row| row[k]) {
                for (reached, &through_k) in row.iter_mut().zip(&from_k) {
                    *reached |= through_k;
                }
            }
        }
        reaches
    }

    /// The system of these variables alone, in units that balance it, so that its norm is a fair measure of its roots.
    pub fn restricted_to(&self, members: &[usize]) -> Linearisation {
        let n = members.len();
        let units = balance(n, |i, j| self.strength(members[i], members[j]));
        let row = |i: usize| (0..n).map(|j| self.now[members[i]][members[j]] * units[j] / units[i]).collect();
        let restricted_term = |term: &DelayedTerm| {
            let variable = members.iter().position(|&j| j == term.variable)?;
            let slopes: Vec<f64> = (0..n).map(|i| term.slopes[members[i]] * units[variable] / units[i]).collect();
            slopes.iter().any(|&slope| slope != 0.0).then_some(DelayedTerm { variable, slopes, ..*term })
        };

        Linearisation {
            law: self.law,
            now: (0..n).map(row).collect(),
            lagged: self.lagged.iter().filter_map(restricted_term).collect(),
            totals: Vec::new(),
        }
    }

    /// A bound on the size of any root whose real part is at least `floor`, from Gershgorin's discs.
    pub fn root_bound(&self, floor: f64) -> f64 {
        let bound_in_disc = |i: usize| {
            let centre = self.now[i][i];
            let present = self.now[i].iter().map(|entry| entry.abs()).sum::<f64>() - centre.abs();
            let past: f64 = self.lagged.iter().map(|term| term.slopes[i].abs() * (-floor * term.delay).exp()).sum();
            let radius = present + past;

            match centre - floor {
                // The disc lies wholly left of the floor, or only a cap of it is right of it.
                gap if gap + radius < 0.0 => 0.0,
                gap if gap < 0.0 => floor.abs() + (radius * radius - gap * gap).sqrt(),
                _ => centre.abs() + radius,
            }
        };
        (0..self.size()).map(bound_in_disc).fold(0.0, f64::max)
    }
}
