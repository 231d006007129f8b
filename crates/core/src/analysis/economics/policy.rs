//! Improves a policy, one set of controls for each stage, by differential dynamic programming with bounds (Jacobson
//! and Mayne 1970; Tassa, Mansard and Todorov 2014). It knows a problem only as [`Stages`], and nothing of fisheries.
//!
//! Each round has two passes. The backward pass takes the value of each stage and all after it as a quadratic, by
//! differences, and finds the feedback law that maximises it. The forward pass runs the problem under those laws, and
//! is kept if it earns more. The result is a local optimum.

use crate::numerics::{Domain, Lu, dot, eigenvalues};
use crate::task;

/// The step of the differences. For second derivatives, rounding and truncation balance near the fourth root of the
/// machine's precision.
const DIFFERENCE_STEP: f64 = 1e-4;
/// A population that has gone counts as smaller by this many factors of e, and not by infinitely many.
const LEAST_LOGARITHM: f64 = -30.0;
/// Sweeps of coordinate ascent for a stage's best controls, which is ample for six or fewer.
const SWEEPS: usize = 40;

/// The shares of the full change that the forward pass tries, in turn.
const LINE_SEARCH: [f64; 4] = [1.0, 0.5, 0.2, 0.05];
/// The regularisation is a penalty on changing the controls, as in Levenberg and Marquardt's method. Rent is often
/// linear in effort, so some is always needed.
const FIRST_REGULARISATION: f64 = 0.1;
const LEAST_REGULARISATION: f64 = 1e-7;
/// What it is multiplied by when the full change gains, when only a share does, and when none does.
const AFTER_FULL_STEP: f64 = 0.25;
const AFTER_SHORT_STEP: f64 = 1.5;
const AFTER_FAILURE: f64 = 10.0;

/// The search has converged after this many rounds in a row that each gain less than this share of the value.
const IDLE_ROUNDS: usize = 5;
const LEAST_GAIN: f64 = 1e-7;
/// A value nearer zero than this counts as this, so that a worthless problem converges too.
const LEAST_VALUE: f64 = 1e-3;

/// A problem in stages. Controls go from 0 to 1, and all the rewards add up to about 1 at most.
pub trait Stages {
    /// Of each variable of the state.
    fn domains(&self) -> &[Domain];
    /// The size of a stage's reward.
    fn weight(&self, stage: usize) -> f64;
    /// Advances the state over a stage, in this many steps, and gives the reward.
    fn advance(&mut self, stage: usize, state: &mut [f64], controls: &[f64], steps: usize) -> f64;
    /// The steps that this stage needs, starting the search from a guess.
    fn steps(&mut self, stage: usize, state: &[f64], controls: &[f64], guess: usize) -> usize;
}

#[derive(Clone)]
pub struct Policy {
    /// By stage.
    pub controls: Vec<Vec<f64>>,
    /// At the start of each stage, and at the end of the last.
    states: Vec<Vec<f64>>,
    /// By stage. They stay fixed within a round, so that differences are smooth.
    steps: Vec<usize>,
    /// The sum of the rewards.
    pub value: f64,
}

/// A quadratic that is zero at the origin.
struct Quadratic {
    gradient: Vec<f64>,
    hessian: Vec<Vec<f64>>,
}

impl Quadratic {
    fn zero(size: usize) -> Quadratic {
        Quadratic { gradient: vec![0.0; size], hessian: vec![vec![0.0; size]; size] }
    }

    fn at(&self, x: &[f64]) -> f64 {
        (0..x.len()).map(|i| x[i] * (self.gradient[i] + dot(&self.hessian[i], x) / 2.0)).sum()
    }
}

/// How one stage's controls should change.
struct FeedbackLaw {
    /// For each control, its change if the state is as it was.
    change: Vec<f64>,
    /// For each control, its further change for each variable's deviation.
    gains: Vec<Vec<f64>>,
}

/// How far a state is from another. A population deviates by its logarithm, and an absent one not at all.
fn deviation(domains: &[Domain], state: &[f64], from: &[f64]) -> Vec<f64> {
    let of_variable = |i: usize| {
        if !domains[i].nonnegative {
            (state[i] - from[i]) / domains[i].scale
        } else if from[i] == 0.0 {
            0.0
        } else {
            (state[i] / from[i]).ln().max(LEAST_LOGARITHM)
        }
    };
    (0..state.len()).map(of_variable).collect()
}

impl Policy {
    /// `controls` go by stage.
    pub fn new(problem: &mut dyn Stages, start: &[f64], controls: Vec<Vec<f64>>) -> Policy {
        let stages = controls.len();
        let mut policy =
            Policy { controls, states: vec![start.to_vec(); stages + 1], steps: vec![1; stages], value: 0.0 };
        policy.evaluate(problem);
        policy
    }

    /// Runs the same controls again, each stage with the steps that it needs.
    pub fn evaluate(&mut self, problem: &mut dyn Stages) {
        self.value = 0.0;
        for (stage, controls) in self.controls.iter().enumerate() {
            self.steps[stage] = problem.steps(stage, &self.states[stage], controls, self.steps[stage]);
            self.states[stage + 1] = self.states[stage].clone();
            self.value += problem.advance(stage, &mut self.states[stage + 1], controls, self.steps[stage]);
        }
        if self.value.is_nan() {
            self.value = f64::NEG_INFINITY;
        }
    }

    /// Says whether it converged within this many rounds. They span the shares `from` to `to` of the whole task.
    pub async fn improve(&mut self, problem: &mut dyn Stages, rounds: usize, [from, to]: [f64; 2]) -> bool {
        let mut regularisation = FIRST_REGULARISATION;
        let mut idle_rounds = 0;
        for round in 0..rounds {
            let before = self.value;
            let laws = self.backward_pass(problem, regularisation).await;
            let factor = match self.line_search(problem, &laws) {
                Some(1.0) => AFTER_FULL_STEP,
                Some(_) => AFTER_SHORT_STEP,
                None => AFTER_FAILURE,
            };
            regularisation = (regularisation * factor).max(LEAST_REGULARISATION);

            let is_idle = self.value - before <= LEAST_GAIN * self.value.abs().max(LEAST_VALUE);
            idle_rounds = if is_idle { idle_rounds + 1 } else { 0 };
            self.evaluate(problem);
            if idle_rounds >= IDLE_ROUNDS {
                return true;
            }

            // Most searches end early, so the first rounds count for more.
            task::progress(from + (to - from) * (round as f64 / rounds as f64).sqrt()).await;
        }
        false
    }

    /// A law for each stage.
    async fn backward_pass(&self, problem: &mut dyn Stages, regularisation: f64) -> Vec<FeedbackLaw> {
        let mut laws = Vec::new();
        let mut future = Quadratic::zero(self.states[0].len());
        for stage in (0..self.controls.len()).rev() {
            let expansion = self.expand(problem, stage, &future);
            let law =
                FeedbackLaw::maximising(&expansion, &self.controls[stage], regularisation * problem.weight(stage));
            future = law.value(&expansion);
            laws.push(law);
            task::pause().await;
        }
        laws.reverse();
        laws
    }

    /// Takes the largest share of the change that gains, if any does, and says which.
    fn line_search(&mut self, problem: &mut dyn Stages, laws: &[FeedbackLaw]) -> Option<f64> {
        for share in LINE_SEARCH {
            let changed = self.forward_pass(problem, laws, share);
            if changed.value > self.value {
                *self = changed;
                return Some(share);
            }
        }
        None
    }

    fn forward_pass(&self, problem: &mut dyn Stages, laws: &[FeedbackLaw], share: f64) -> Policy {
        let mut new = Policy { value: 0.0, ..self.clone() };
        for (stage, law) in laws.iter().enumerate() {
            let deviation = deviation(problem.domains(), &new.states[stage], &self.states[stage]);
            for (c, control) in new.controls[stage].iter_mut().enumerate() {
                *control = (*control + share * law.change[c] + dot(&law.gains[c], &deviation)).clamp(0.0, 1.0);
            }

            new.states[stage + 1] = new.states[stage].clone();
            new.value += problem.advance(stage, &mut new.states[stage + 1], &new.controls[stage], self.steps[stage]);
        }
        new
    }

    /// A stage's reward plus the future's value, as a quadratic in the state's deviations and then the controls' changes.
    fn expand(&self, problem: &mut dyn Stages, stage: usize, future: &Quadratic) -> Quadratic {
        let domains = problem.domains().to_vec();
        let n = domains.len();

        // Differences are taken just inside the bounds, beyond which the problem may have no meaning.
        let inside = |control: &f64| control.clamp(DIFFERENCE_STEP, 1.0 - DIFFERENCE_STEP);
        let centre: Vec<f64> = self.controls[stage].iter().map(inside).collect();
        let mut expansion = central_differences(n + centre.len(), |moved, step| {
            let mut state = self.states[stage].clone();
            let mut controls = centre.clone();
            for &j in moved {
                match domains.get(j) {
                    Some(domain) if domain.nonnegative => state[j] *= step.exp(),
                    Some(domain) => state[j] += step * domain.scale,
                    None => controls[j - n] += step,
                }
            }
            let reward = problem.advance(stage, &mut state, &controls, self.steps[stage]);
            reward + future.at(&deviation(&domains, &state, &self.states[stage + 1]))
        });

        // The gradient is then carried back to the controls themselves.
        let offset: Vec<f64> = self.controls[stage].iter().zip(&centre).map(|(own, centre)| own - centre).collect();
        for (slope, row) in expansion.gradient.iter_mut().zip(&expansion.hessian) {
            *slope += dot(&row[n..], &offset);
        }
        expansion
    }
}

/// The expansion of a function that takes the arguments to move, and the step to move each of them by.
fn central_differences(size: usize, mut function: impl FnMut(&[usize], f64) -> f64) -> Quadratic {
    const STEP: f64 = DIFFERENCE_STEP;
    let Quadratic { mut gradient, mut hessian } = Quadratic::zero(size);
    let here = function(&[], 0.0);
    let curvature = |up: f64, down: f64| (up + down - 2.0 * here) / STEP.powi(2);

    for i in 0..size {
        let up = function(&[i], STEP);
        let down = function(&[i], -STEP);
        gradient[i] = (up - down) / (2.0 * STEP);
        hessian[i][i] = curvature(up, down);

        for j in 0..i {
            let along_diagonal = curvature(function(&[i, j], STEP), function(&[i, j], -STEP));
            let mixed = (along_diagonal - hessian[i][i] - hessian[j][j]) / 2.0;
            hessian[i][j] = mixed;
            hessian[j][i] = mixed;
        }
    }
    Quadratic { gradient, hessian }
}

impl FeedbackLaw {
    /// The best change of the controls within their bounds, for a stage with this expansion.
    fn maximising(Quadratic { gradient, hessian }: &Quadratic, controls: &[f64], regularisation: f64) -> FeedbackLaw {
        let m = controls.len();
        let n = gradient.len() - m;

        // The shift makes the problem concave in the controls: the worst upward curve becomes as steep a downward one.
        let curvatures = eigenvalues(m, |a, b| hessian[n + a][n + b].into()).unwrap_or_default();
        let shift = regularisation + 2.0 * curvatures.iter().map(|curvature| curvature.re).fold(0.0, f64::max);
        let concavity = |a: usize, b: usize| shift * f64::from(a == b) - hessian[n + a][n + b];

        let least = |a: usize| -controls[a];
        let most = |a: usize| 1.0 - controls[a];
        let mut change = vec![0.0; m];
        for _ in 0..SWEEPS {
            for a in 0..m {
                let slope = gradient[n + a] - (0..m).map(|b| concavity(a, b) * change[b]).sum::<f64>();
                change[a] = (change[a] + slope / concavity(a, a)).max(least(a)).min(most(a));
            }
        }

        // A control at a bound does not answer to the state.
        let free: Vec<usize> = (0..m).filter(|&a| least(a) < change[a] && change[a] < most(a)).collect();
        let mut gains = vec![vec![0.0; n]; m];
        if let Some(lu) = Lu::new(free.len(), |a, b| concavity(free[a], free[b])) {
            for i in 0..n {
                let mut column: Vec<f64> = free.iter().map(|&a| hessian[n + a][i]).collect();
                lu.solve(&mut column);
                for (&a, gain) in free.iter().zip(column) {
                    gains[a][i] = gain;
                }
            }
        }
        FeedbackLaw { change, gains }
    }

    /// The value of a stage and all after it under this law, as a quadratic in the state's deviations alone.
    fn value(&self, Quadratic { gradient, hessian }: &Quadratic) -> Quadratic {
        let n = gradient.len() - self.change.len();
        let arguments = || 0..gradient.len();

        // How argument p of the expansion moves with variable i, and the gradient once the controls have changed.
        let response = |i: usize, p: usize| if p < n { f64::from(p == i) } else { self.gains[p - n][i] };
        let slope = |p: usize| gradient[p] + dot(&hessian[p][n..], &self.change);

        let first = |i: usize| arguments().map(|p| response(i, p) * slope(p)).sum();
        let second = |i: usize, j: usize| {
            let pairs = arguments().flat_map(|p| arguments().map(move |q| (p, q)));
            pairs.map(|(p, q)| response(i, p) * hessian[p][q] * response(j, q)).sum()
        };
        Quadratic {
            gradient: (0..n).map(first).collect(),
            hessian: (0..n).map(|i| (0..n).map(|j| second(i, j)).collect()).collect(),
        }
    }
}
