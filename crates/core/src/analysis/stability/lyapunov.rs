//! Volterra's Lyapunov function, V = Σ wᵢ (xᵢ − xᵢ* − xᵢ* ln(xᵢ/xᵢ*)).
//!
//! For a Lotka-Volterra system with interaction matrix A, V falls everywhere if WA + AᵀW is negative definite and no
//! absent species can invade (Goh 1977). For any other system, sampling can only find a state where V rises.

use crate::analysis::dynamics::Dynamics;
use crate::analysis::equilibria::problem;
use crate::analysis::roots::Expansion;
use crate::expression::Interval;
use crate::numerics::{Random, eigenvalues};
use crate::task;
use serde::{Deserialize, Serialize};

pub const SAMPLES: usize = 20_000;
const MOST_VARIABLES: usize = 12;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Finding {
    /// V falls everywhere else: every run with all populations present approaches the equilibrium.
    Proved,
    /// V is constant along every run.
    Conserved,
    /// V never rises, but is level in places.
    NeverRises,
    RisesAt {
        state: Vec<f64>,
        rate: f64,
    },
    /// No sample showed it rising, which proves nothing.
    NoneFound,
    /// With a delay, a function of the present state decides nothing.
    Delayed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lyapunov {
    pub equilibrium: Vec<f64>,
    pub weights: Vec<f64>,
    pub finding: Finding,
}

impl Lyapunov {
    /// `None` unless every variable is a population, and there are not too many.
    pub async fn of(dynamics: &mut Dynamics<'_>, equilibrium: &[f64]) -> Option<Lyapunov> {
        let n = equilibrium.len();
        (n <= MOST_VARIABLES && dynamics.equations.nonnegative.iter().all(|&is| is)).then_some(())?;
        let delayed = dynamics.linearisation(equilibrium).longest_delay() > 0.0;
        let exact = interactions(dynamics).filter(|_| !delayed);
        let matrix: Vec<Vec<f64>> = match &exact {
            Some(rows) => rows.iter().map(|row| row[..n].iter().map(|entry| entry.middle()).collect()).collect(),
            None => {
                let sizes = equilibrium
                    .iter()
                    .zip(&dynamics.domains)
                    .map(|(&x, domain)| if x > 0.0 { x } else { domain.scale })
                    .collect::<Vec<_>>();
                dynamics
                    .linearisation(equilibrium)
                    .undelayed()
                    .iter()
                    .zip(sizes)
                    .map(|(row, size)| row.iter().map(|slope| slope / size).collect())
                    .collect()
            }
        };
        let (balanced, cancels) = cancelling_weights(&matrix);
        let weights = if cancels { balanced } else { improved(&matrix, balanced).await };
        let mut lyapunov = Lyapunov { equilibrium: equilibrium.to_vec(), weights, finding: Finding::Delayed };
        if !delayed {
            lyapunov.finding = match exact.and_then(|rows| lyapunov.prove(&rows, cancels)) {
                Some(finding) => finding,
                None => lyapunov.search(dynamics).await,
            };
        }
        Some(lyapunov)
    }

    pub fn value(&self, state: &[f64]) -> f64 {
        let term =
            |x: f64, rest: f64| if rest == 0.0 { x } else { rest * ((x - rest) / rest - (x / rest).ln()).max(0.0) };
        state.iter().zip(&self.equilibrium).zip(&self.weights).map(|((&x, &rest), weight)| weight * term(x, rest)).sum()
    }

    /// `rows` hold each species' interactions and then its own growth rate.
    fn prove(&self, rows: &[Vec<Interval>], cancels: bool) -> Option<Finding> {
        let n = self.weights.len();
        let near = |x: f64| Interval::new(x * (1.0 - 1e-13), x * (1.0 + 1e-13));
        let invasion = |i: usize| (0..n).fold(rows[i][n], |sum, j| sum + rows[i][j] * near(self.equilibrium[j]));
        (0..n).all(|i| self.equilibrium[i] > 0.0 || invasion(i).hi < 0.0).then_some(())?;
        let weighted = |i: usize, j: usize| Interval::point(self.weights[i]) * rows[i][j];
        if is_positive_definite((0..n).map(|i| (0..n).map(|j| -(weighted(i, j) + weighted(j, i))).collect()).collect())
        {
            return Some(Finding::Proved);
        }
        // With every cross term gone, V' = Σ wᵢ aᵢᵢ (xᵢ − xᵢ*)², less a positive multiple of each absent species.
        (cancels && (0..n).all(|i| rows[i][i].hi <= 0.0)).then_some(())?;
        let mut pinned: Vec<bool> = (0..n).map(|i| rows[i][i].hi < 0.0 || self.equilibrium[i] == 0.0).collect();
        if !pinned.contains(&true) {
            return Some(Finding::Conserved);
        }
        // LaSalle's principle: where V' stays zero, a present species at rest with one free partner pins that one too.
        for i in (0..n).cycle().take(n * n).filter(|&i| self.equilibrium[i] > 0.0) {
            let partners: Vec<usize> = (0..n).filter(|&j| !pinned[j] && !rows[i][j].contains(0.0)).collect();
            if let (true, &[j]) = (pinned[i], partners.as_slice()) {
                pinned[j] = true;
            }
        }
        Some(if pinned.contains(&false) { Finding::NeverRises } else { Finding::Proved })
    }

    /// Looks near the equilibrium first, so that the state shown is one that a run could visit.
    async fn search(&self, dynamics: &mut Dynamics<'_>) -> Finding {
        let mut random = Random::default();
        for sample in 0..SAMPLES {
            let decades = 0.3 + 4.0 * (sample as f64 / SAMPLES as f64).powi(2);
            let centres = self
                .equilibrium
                .iter()
                .zip(&dynamics.domains)
                .map(|(&x, domain)| if x > 0.0 { x } else { 0.1 * domain.scale });
            // Three figures, so that a student can check the very state that is shown.
            let state: Vec<f64> =
                centres.map(|x| format!("{:.2e}", x * random.factor(decades)).parse().unwrap_or(x)).collect();
            let terms = dynamics
                .residuals(&state)
                .outputs()
                .enumerate()
                .map(|(i, rate)| self.weights[i] * (1.0 - self.equilibrium[i] / state[i]) * rate);
            let (rate, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            if rate > 1e-6 * size && size.is_finite() {
                return Finding::RisesAt { state, rate };
            }
            if sample % 500 == 0 {
                task::pause().await;
            }
        }
        Finding::NoneFound
    }
}

/// For a Lotka-Volterra system, each row of the interaction matrix followed by that species' growth rate.
fn interactions(dynamics: &Dynamics) -> Option<Vec<Vec<Interval>>> {
    let n = dynamics.equations.size();
    let equations = Expansion::new(&problem(dynamics, &|input| dynamics.setup.get(input))).equations;
    let mut rows = vec![vec![Interval::point(0.0); n + 1]; n];
    for (i, term) in equations.iter().enumerate().flat_map(|(i, equation)| equation.iter().map(move |term| (i, term))) {
        let column = match *term.factors.as_slice() {
            [(j, 1)] if j == i => n,
            [(j, 2)] if j == i => i,
            [(j, 1), (k, 1)] if k < n && (j == i || k == i) => j + k - i,
            _ => return None,
        };
        rows[i][column] = term.coefficient;
    }
    Some(rows)
}

/// Weights with wᵢ|aᵢⱼ| = wⱼ|aⱼᵢ| along a tree of the interactions, and whether that cancels every cross term.
fn cancelling_weights(a: &[Vec<f64>]) -> (Vec<f64>, bool) {
    let n = a.len();
    let (mut weights, mut links) = (vec![0.0; n], 0);
    for first in 0..n {
        let mut waiting = if weights[first] == 0.0 { vec![(first, 1.0)] } else { Vec::new() };
        weights[first] += f64::from(!waiting.is_empty());
        while let Some((i, weight)) = waiting.pop() {
            for j in (0..n).filter(|&j| a[i][j] * a[j][i] != 0.0) {
                if weights[j] == 0.0 {
                    weights[j] = weight * (a[i][j] / a[j][i]).abs();
                    links += usize::from(a[i][j] * a[j][i] < 0.0);
                    waiting.push((j, weights[j]));
                }
            }
        }
    }
    let pairs =
        (0..n).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|&(i, j)| a[i][j] != 0.0 || a[j][i] != 0.0).count();
    (weights, links == pairs)
}

/// A random search for weights that make the scaled form WA + AᵀW as negative as it can be.
async fn improved(a: &[Vec<f64>], mut weights: Vec<f64>) -> Vec<f64> {
    let n = a.len();
    let largest = a.iter().flatten().fold(1e-300, |most: f64, entry| most.max(entry.abs()));
    let worst = |w: &[f64]| {
        let size = |i: usize| (w[i] * a[i][i].abs().max(1e-9 * largest)).sqrt();
        let roots = eigenvalues(n, |i, j| ((w[i] * a[i][j] + w[j] * a[j][i]) / (size(i) * size(j))).into());
        roots.map_or(f64::INFINITY, |roots| roots.iter().map(|root| root.re).fold(f64::MIN, f64::max))
    };
    let (mut random, mut best) = (Random::default(), worst(&weights));
    for _ in 0..300 * n {
        if best < -0.1 {
            break;
        }
        let decades = random.factor(1.5) / 20.0;
        let trial: Vec<f64> = weights.iter().map(|weight| weight * random.factor(decades)).collect();
        let value = worst(&trial);
        if value < best - 1e-4 * best.abs() && trial.iter().all(|weight| (1e-30..1e30).contains(weight)) {
            (best, weights) = (value, trial);
        }
        task::pause().await;
    }
    weights.iter().map(|weight| format!("{:.3e}", weight / weights[0]).parse().unwrap_or(*weight)).collect()
}

/// Symmetric elimination in interval arithmetic: every pivot is certainly positive.
fn is_positive_definite(mut matrix: Vec<Vec<Interval>>) -> bool {
    (0..matrix.len()).all(|k| {
        let pivot = matrix[k].clone();
        for row in &mut matrix[k + 1..] {
            let factor = row[k] / pivot[k];
            row.iter_mut().zip(&pivot).skip(k + 1).for_each(|(entry, &above)| *entry = *entry - factor * above);
        }
        pivot[k].lo > 0.0
    })
}
