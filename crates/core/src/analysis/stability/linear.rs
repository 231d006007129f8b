//! A linear system with delays: u' = A u + Σ bₖ u_{vₖ}(t − τₖ).

use crate::numerics::{Lu, balance, eigenvalues};
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

/// The effect of one delayed variable on every rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DelayedTerm {
    /// Its index among the model's lags.
    pub lag: usize,
    pub variable: usize,
    pub delay: f64,
    pub slopes: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Linearisation {
    /// A, row by row.
    pub now: Vec<Vec<f64>>,
    pub lagged: Vec<DelayedTerm>,
}

impl Linearisation {
    pub fn size(&self) -> usize {
        self.now.len()
    }

    pub fn longest_delay(&self) -> f64 {
        self.lagged.iter().map(|lagged| lagged.delay).fold(0.0, f64::max)
    }

    /// An entry of the sum of the delayed terms, each with a weight.
    pub fn delayed<T: std::iter::Sum + std::ops::Mul<f64, Output = T>>(
        &self,
        i: usize,
        j: usize,
        weight: impl Fn(&DelayedTerm) -> T,
    ) -> T {
        self.lagged.iter().filter(|lagged| lagged.variable == j).map(|lagged| weight(lagged) * lagged.slopes[i]).sum()
    }

    /// The Jacobian as it would be with no delay.
    pub fn undelayed(&self) -> Vec<Vec<f64>> {
        (0..self.size())
            .map(|i| (0..self.size()).map(|j| self.now[i][j] + self.delayed(i, j, |_| 1.0)).collect())
            .collect()
    }

    pub fn undelayed_eigenvalues(&self) -> Option<Vec<C>> {
        let matrix = self.undelayed();
        eigenvalues(self.size(), |i, j| matrix[i][j].into())
    }

    /// How strongly variable `j` acts on rate `i`, now and through delays.
    pub fn strength(&self, i: usize, j: usize) -> f64 {
        self.now[i][j].abs() + self.delayed(i, j, |lagged| lagged.slopes[i].signum())
    }

    /// The sets of variables that all act on each other, each as a balanced system of its own. The roots of the whole
    /// are those of its blocks.
    pub fn blocks(&self) -> Vec<(Vec<usize>, Linearisation)> {
        let n = self.size();
        let mut reaches: Vec<Vec<bool>> =
            (0..n).map(|i| (0..n).map(|j| i == j || self.strength(i, j) != 0.0).collect()).collect();
        for k in 0..n {
            let through = reaches[k].clone();
            reaches
                .iter_mut()
                .filter(|row| row[k])
                .for_each(|row| row.iter_mut().zip(&through).for_each(|(to, via)| *to |= via));
        }
        let members = |i: usize| (0..n).filter(|&j| reaches[i][j] && reaches[j][i]).collect::<Vec<usize>>();
        (0..n)
            .map(|i| (i, members(i)))
            .filter(|(i, members)| members[0] == *i)
            .map(|(_, members)| (members.clone(), self.block(&members)))
            .collect()
    }

    fn block(&self, members: &[usize]) -> Linearisation {
        let d = balance(members.len(), |i, j| self.strength(members[i], members[j]));
        let lagged = self.lagged.iter().filter_map(|lagged| {
            let variable = members.iter().position(|&j| j == lagged.variable)?;
            let slopes: Vec<f64> = members.iter().zip(&d).map(|(&i, di)| lagged.slopes[i] * d[variable] / di).collect();
            slopes.iter().any(|&slope| slope != 0.0).then_some(DelayedTerm { variable, slopes, ..*lagged })
        });
        let row = |(&i, di): (&usize, &f64)| members.iter().zip(&d).map(|(&j, dj)| self.now[i][j] * dj / di).collect();
        Linearisation { now: members.iter().zip(&d).map(row).collect(), lagged: lagged.collect() }
    }

    /// The size of its fastest rate.
    pub fn norm(&self) -> f64 {
        (0..self.size()).map(|i| (0..self.size()).map(|j| self.strength(i, j)).sum()).fold(0.0, f64::max)
    }

    /// A bound on the size of any root whose real part is at least `floor`, from Gershgorin's discs.
    pub fn root_bound(&self, floor: f64) -> f64 {
        let disc = |i: usize| {
            let delayed: f64 =
                self.lagged.iter().map(|lagged| lagged.slopes[i].abs() * (-floor * lagged.delay).exp()).sum();
            let (centre, radius) =
                (self.now[i][i], self.now[i].iter().map(|a| a.abs()).sum::<f64>() - self.now[i][i].abs() + delayed);
            match centre - floor {
                gap if gap + radius < 0.0 => 0.0,
                gap if gap < 0.0 => floor.abs() + (radius * radius - gap * gap).sqrt(),
                _ => centre.abs() + radius,
            }
        };
        (0..self.size()).map(disc).fold(0.0, f64::max)
    }

    /// Newton's method on the determinant of λ − A − Σ Bₖ exp(−λτₖ). `None` unless it settles close to the guess.
    pub fn refine(&self, guess: C) -> Option<C> {
        let (n, mut root, size) = (self.size(), guess, guess.norm().max(1e-3 * self.norm()));
        for _ in 0..60 {
            let fading = |lagged: &DelayedTerm| (-root * lagged.delay).exp();
            let Some(lu) = Lu::new(n, |i, j| root * f64::from(i == j) - self.now[i][j] - self.delayed(i, j, fading))
            else {
                return self.lagged.iter().all(|lagged| fading(lagged).is_finite()).then_some(root);
            };
            let mut trace = C::ZERO;
            for j in 0..n {
                let mut column: Vec<C> = (0..n)
                    .map(|i| self.delayed(i, j, |lagged| fading(lagged) * lagged.delay) + f64::from(i == j))
                    .collect();
                lu.solve(&mut column);
                trace += column[j];
            }
            let step = trace.finv();
            root -= step;
            if !root.is_finite() || (root - guess).norm() > 1e-2 * size {
                return None;
            }
            if step.norm() <= 1e-13 * size {
                break;
            }
        }
        Some(root)
    }
}
