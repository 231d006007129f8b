//! Improves a policy, one set of efforts for each stage, by differential dynamic programming with bounds (Jacobson
//! and Mayne 1970; Tassa, Mansard and Todorov 2014). Derivatives of a stage are taken by differences.

use crate::numerics::{Domain, Lu, eigenvalues};
use crate::task;

const NUDGE: f64 = 1e-4;

/// A problem in stages. Controls go from 0 to 1.
pub trait Stages {
    fn domains(&self) -> &[Domain];
    /// The size of a stage's reward.
    fn weight(&self, stage: usize) -> f64;
    /// Advances the state and gives the reward, in this many steps.
    fn advance(&mut self, stage: usize, state: &mut [f64], controls: &[f64], steps: usize) -> f64;
    /// The steps that this stage needs, starting the search from a guess.
    fn steps(&mut self, stage: usize, state: &[f64], controls: &[f64], guess: usize) -> usize;
}

#[derive(Clone)]
pub struct Policy {
    pub controls: Vec<Vec<f64>>,
    /// At the start of each stage, and at the end of the last.
    states: Vec<Vec<f64>>,
    steps: Vec<usize>,
    pub value: f64,
}

/// A quadratic: its gradient, and its Hessian row by row.
type Quadratic = (Vec<f64>, Vec<Vec<f64>>);
/// For each control: its change, and then its answer to each variable's deviation.
type Gains = Vec<Vec<f64>>;

/// A population deviates by its logarithm, and an absent one not at all.
fn deviation(domains: &[Domain], state: &[f64], from: &[f64]) -> Vec<f64> {
    let one = |i: usize| match domains[i].nonnegative {
        true if from[i] == 0.0 => 0.0,
        true => (state[i] / from[i]).ln().max(-30.0),
        false => (state[i] - from[i]) / domains[i].scale,
    };
    (0..state.len()).map(one).collect()
}

impl Policy {
    pub fn constant(problem: &mut dyn Stages, start: &[f64], controls: &[f64], count: usize) -> Policy {
        let mut policy = Policy {
            controls: vec![controls.to_vec(); count],
            states: vec![start.to_vec(); count + 1],
            steps: vec![1; count],
            value: 0.0,
        };
        policy.refit(problem);
        policy
    }

    /// Runs the same controls again, each stage with the steps that it needs.
    pub fn refit(&mut self, problem: &mut dyn Stages) {
        self.value = 0.0;
        for (k, controls) in self.controls.iter().enumerate() {
            self.steps[k] = problem.steps(k, &self.states[k], controls, self.steps[k]);
            self.states[k + 1] = self.states[k].clone();
            self.value += problem.advance(k, &mut self.states[k + 1], controls, self.steps[k]);
        }
        self.value = self.value.max(f64::NEG_INFINITY);
    }

    /// Says whether it came to rest within this many rounds. `progress` is the share of the whole task that they span.
    pub async fn improve(&mut self, problem: &mut dyn Stages, rounds: usize, progress: [f64; 2]) -> bool {
        let (mut caution, mut idle) = (0.1, 0);
        for round in 0..rounds {
            let (mut gains, n) = (Vec::new(), self.states[0].len());
            let mut future: Quadratic = (vec![0.0; n], vec![vec![0.0; n]; n]);
            for k in (0..self.controls.len()).rev() {
                let local = self.expand(problem, k, &future);
                gains.insert(0, respond(&local, &self.controls[k], caution * problem.weight(k), &mut future));
                task::pause().await;
            }
            let mut trials = [1.0, 0.5, 0.2, 0.05].into_iter().map(|share| (share, self.moved(problem, &gains, share)));
            let before = self.value;
            match trials.find(|(_, trial)| trial.value > before) {
                Some((share, better)) => {
                    *self = better;
                    caution = (caution * if share == 1.0 { 0.25 } else { 1.5 }).max(1e-7);
                }
                None => caution *= 10.0,
            }
            idle = if self.value - before <= 1e-7 * self.value.abs().max(1e-3) { idle + 1 } else { 0 };
            self.refit(problem);
            if idle >= 5 {
                return true;
            }
            task::progress(progress[0] + (progress[1] - progress[0]) * (round as f64 / rounds as f64).sqrt()).await;
        }
        false
    }

    fn moved(&self, problem: &mut dyn Stages, gains: &[Gains], share: f64) -> Policy {
        let mut new = Policy { value: 0.0, ..self.clone() };
        for (k, gains) in gains.iter().enumerate() {
            let off = deviation(problem.domains(), &new.states[k], &self.states[k]);
            for (control, gains) in new.controls[k].iter_mut().zip(gains) {
                *control = (*control + share * gains[0] + gains[1..].iter().zip(&off).map(|(a, b)| a * b).sum::<f64>())
                    .clamp(0.0, 1.0);
            }
            new.states[k + 1] = new.states[k].clone();
            new.value += problem.advance(k, &mut new.states[k + 1], &new.controls[k], self.steps[k]);
        }
        new
    }

    /// A stage's reward plus the future's worth, as a quadratic in the deviations and then the controls.
    fn expand(&self, problem: &mut dyn Stages, k: usize, future: &Quadratic) -> Quadratic {
        let (n, domains) = (self.states[k].len(), problem.domains().to_vec());
        let centre: Vec<f64> = self.controls[k].iter().map(|control| control.clamp(NUDGE, 1.0 - NUDGE)).collect();
        let size = n + centre.len();
        let mut worth = |nudged: &[usize], way: f64| {
            let (mut state, mut controls) = (self.states[k].clone(), centre.clone());
            for &j in nudged {
                match domains.get(j) {
                    Some(domain) if domain.nonnegative => state[j] *= (way * NUDGE).exp(),
                    Some(domain) => state[j] += way * NUDGE * domain.scale,
                    None => controls[j - n] += way * NUDGE,
                }
            }
            let reward = problem.advance(k, &mut state, &controls, self.steps[k]);
            let off = deviation(&domains, &state, &self.states[k + 1]);
            reward
                + (0..n)
                    .map(|i| off[i] * (future.0[i] + (0..n).map(|j| future.1[i][j] * off[j]).sum::<f64>() / 2.0))
                    .sum::<f64>()
        };
        let here = worth(&[], 0.0);
        let (mut gradient, mut hessian) = (vec![0.0; size], vec![vec![0.0; size]; size]);
        for i in 0..size {
            let (up, down) = (worth(&[i], 1.0), worth(&[i], -1.0));
            (gradient[i], hessian[i][i]) = ((up - down) / (2.0 * NUDGE), (up + down - 2.0 * here) / NUDGE.powi(2));
            for j in 0..i {
                let both = (worth(&[i, j], 1.0) + worth(&[i, j], -1.0) - 2.0 * here) / NUDGE.powi(2);
                let mixed = (both - hessian[i][i] - hessian[j][j]) / 2.0;
                (hessian[i][j], hessian[j][i]) = (mixed, mixed);
            }
        }
        for (slope, row) in gradient.iter_mut().zip(&hessian) {
            *slope += (0..centre.len()).map(|c| row[n + c] * (self.controls[k][c] - centre[c])).sum::<f64>();
        }
        (gradient, hessian)
    }
}

/// The best change of the controls within their bounds. `future` becomes the worth of this stage and all after it.
fn respond((gradient, hessian): &Quadratic, controls: &[f64], caution: f64, future: &mut Quadratic) -> Gains {
    let (n, m) = (future.0.len(), controls.len());
    let roots = eigenvalues(m, |a, b| hessian[n + a][n + b].into()).unwrap_or_default();
    let shift = caution + 2.0 * roots.iter().map(|root| root.re).fold(0.0, f64::max);
    let bowl = |a: usize, b: usize| shift * f64::from(a == b) - hessian[n + a][n + b];
    let mut change = vec![0.0; m];
    for a in (0..m).cycle().take(40 * m) {
        let pull = gradient[n + a] - (0..m).map(|b| bowl(a, b) * change[b]).sum::<f64>();
        change[a] = (change[a] + pull / bowl(a, a)).max(-controls[a]).min(1.0 - controls[a]);
    }
    let free: Vec<usize> = (0..m).filter(|&a| -controls[a] < change[a] && change[a] < 1.0 - controls[a]).collect();
    let mut gains: Gains = change.iter().map(|&change| [vec![change], vec![0.0; n]].concat()).collect();
    if let Some(lu) = Lu::new(free.len(), |a, b| bowl(free[a], free[b])) {
        for i in 0..n {
            let mut column: Vec<f64> = free.iter().map(|&a| hessian[n + a][i]).collect();
            lu.solve(&mut column);
            free.iter().zip(column).for_each(|(&a, gain)| gains[a][1 + i] = gain);
        }
    }
    // How every argument moves with variable i, and the gradient once the controls have changed.
    let moves = |i: usize, p: usize| if p < n { f64::from(p == i) } else { gains[p - n][1 + i] };
    let slope = |p: usize| gradient[p] + (0..m).map(|a| hessian[p][n + a] * change[a]).sum::<f64>();
    let curve = |i: usize, j: usize| {
        (0..(n + m).pow(2))
            .map(|k| (k / (n + m), k % (n + m)))
            .map(|(p, q)| moves(i, p) * hessian[p][q] * moves(j, q))
            .sum()
    };
    *future = (
        (0..n).map(|i| (0..n + m).map(|p| moves(i, p) * slope(p)).sum()).collect(),
        (0..n).map(|i| (0..n).map(|j| curve(i, j)).collect()).collect(),
    );
    gains
}
