//! The delays at which roots cross the imaginary axis, when the delay changes nothing but the exponentials.
//!
//! With λ = iω and w = exp(iωτ), the characteristic equation is an eigenvalue problem for w. A root lies on the axis
//! at each frequency where some |w| is 1, for every τ at which ωτ has w's angle, and it moves right if |w| is falling
//! with ω (Chen, Gu and Nett 1995).

use super::{DelayedTerm, Linearisation};
use crate::numerics::{Lu, bisect, eigenvalues, golden_section};
use crate::task;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

const GRID: usize = 400;

/// A pair of roots on the imaginary axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The value of the delay parameter.
    pub delay: f64,
    /// The roots' frequency, in radians per unit of time.
    pub omega: f64,
    /// 1 if they move right as the delay grows, and −1 if left.
    pub direction: i32,
}

/// How a lag follows the parameter: `fixed + multiple × unit × parameter`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    pub fixed: f64,
    pub multiple: usize,
}

/// The first crossing at each frequency. The others follow at intervals of 2π/(ω × `unit`).
pub async fn first_crossings(linear: &Linearisation, growths: &[Growth], unit: f64) -> Vec<Crossing> {
    let mut found = Vec::new();
    for (_, block) in linear.blocks() {
        let pencil = Pencil { block: &block, growths };
        let (grid, mut heights) = (pencil.frequencies(), Vec::new());
        for &omega in &grid {
            heights.push(pencil.multipliers(omega).iter().map(|w| w.norm().ln()).collect::<Vec<f64>>());
            task::pause().await;
        }
        for rank in 0..heights.iter().map(Vec::len).min().unwrap_or(0) {
            let height = |omega: f64| pencil.multipliers(omega).get(rank).map_or(f64::NAN, |w| w.norm().ln());
            for (omega, falling) in zeros(&grid, &heights.iter().map(|all| all[rank]).collect::<Vec<_>>(), &height) {
                let angle = pencil.multipliers(omega)[rank].arg();
                let delay = if angle.abs() < 1e-9 { 0.0 } else { angle.rem_euclid(TAU) / (omega * unit) };
                found.push(Crossing { delay, omega, direction: if falling { 1 } else { -1 } });
            }
            task::pause().await;
        }
    }
    found
}

/// Every crossing up to `longest`, in order; `None` if there are more than `most`.
pub fn repeated(first: &[Crossing], unit: f64, longest: f64, most: usize) -> Option<Vec<Crossing>> {
    let family = |first: &Crossing| {
        let first = *first;
        (0..)
            .map(move |k| Crossing { delay: first.delay + f64::from(k) * TAU / (first.omega * unit), ..first })
            .take_while(move |next| next.delay <= longest)
    };
    let mut all: Vec<Crossing> = first.iter().flat_map(family).take(most + 1).collect();
    all.sort_by(|a, b| a.delay.total_cmp(&b.delay));
    (all.len() <= most).then_some(all)
}

/// Each zero of a sampled function, and whether it falls there. A hump that nears zero between samples is climbed.
fn zeros(grid: &[f64], samples: &[f64], height: &dyn Fn(f64) -> f64) -> Vec<(f64, bool)> {
    let mut points: Vec<(f64, f64)> = grid.iter().copied().zip(samples.iter().copied()).collect();
    for k in 1..grid.len() - 1 {
        let way = -samples[k].signum();
        if samples[k].abs() < 1.0 && way * samples[k] > way * samples[k - 1] && way * samples[k] >= way * samples[k + 1]
        {
            let top = golden_section(grid[k - 1], grid[k + 1], 40, |omega| way * height(omega));
            points.push((top, height(top)));
        }
    }
    points.retain(|point| point.1.abs() > 1e-13);
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let changes = points.windows(2).filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0));
    changes
        .map(|pair| {
            (bisect(pair[0].0, pair[1].0, 60, |omega| (height(omega) > 0.0) == (pair[0].1 > 0.0)), pair[0].1 > 0.0)
        })
        .collect()
}

struct Pencil<'a> {
    block: &'a Linearisation,
    growths: &'a [Growth],
}

impl Pencil<'_> {
    fn degree(&self) -> usize {
        self.block.lagged.iter().map(|lagged| self.growths[lagged.lag].multiple).max().unwrap_or(0)
    }

    /// Even and geometric steps up to the largest frequency possible, and the undelayed resonances.
    fn frequencies(&self) -> Vec<f64> {
        let top = 1.01 * self.block.root_bound(0.0);
        if self.degree() == 0 || top == 0.0 {
            return Vec::new();
        }
        let longest = self.block.lagged.iter().map(|lagged| self.growths[lagged.lag].fixed).fold(0.0, f64::max);
        let count = GRID + (4.0 * top * longest).min(20_000.0) as usize;
        let mut grid: Vec<f64> = (1..=count).map(|k| top * k as f64 / count as f64).collect();
        grid.extend((1..=GRID).map(|k| top * 10f64.powf(-8.0 * k as f64 / GRID as f64)));
        let resonances = eigenvalues(self.block.size(), |i, j| self.block.now[i][j].into()).unwrap_or_default();
        grid.extend(
            resonances.iter().map(|root| root.im * (1.0 + 1e-9)).filter(|&omega| 1e-8 * top < omega && omega < top),
        );
        grid.sort_by(f64::total_cmp);
        grid
    }

    /// The values of w at this frequency, largest first.
    fn multipliers(&self, omega: f64) -> Vec<C> {
        let (block, n) = (self.block, self.block.size());
        let part = |i: usize, j: usize, multiple: usize| {
            block.delayed(i, j, |lagged: &DelayedTerm| {
                let growth = self.growths[lagged.lag];
                C::from_polar(f64::from(growth.multiple == multiple), -omega * growth.fixed)
            })
        };
        let size = n * self.degree();
        let solved = Lu::new(n, |i, j| C::new(0.0, omega * f64::from(i == j)) - block.now[i][j] - part(i, j, 0))
            .and_then(|lu| {
                let mut columns: Vec<Vec<C>> =
                    (0..size).map(|k| (0..n).map(|i| part(i, k % n, 1 + k / n)).collect()).collect();
                columns.iter_mut().for_each(|column| lu.solve(column));
                eigenvalues(size, |i, k| if i < n { columns[k][i] } else { f64::from(i == k + n).into() })
            });
        let mut multipliers = solved.unwrap_or_else(|| vec![f64::NAN.into(); size]);
        multipliers.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        multipliers
    }
}
