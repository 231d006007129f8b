//! The equilibria at many values of the parameters, far faster than a full search at each.
//!
//! Every equilibrium that has been met is kept as a seed for Newton's method on its own face, where the same
//! populations are present. Rates are divided by their populations, so that it cannot slide off to a smaller face.
//! A full search adds seeds whenever those at hand leave something unexplained, and whenever the caller asks.

use super::dynamics::Dynamics;
use super::equilibria::{QUICK, problem};
use super::roots;
use super::stability::{Linearisation, Spectrum};
use crate::expression::Input;
use crate::language::Model;
use crate::numerics::{Linearised, Lu};
use crate::task;

const MOST_SEEDS: usize = 96;

/// An equilibrium that no absent population can invade.
#[derive(Clone, Debug, PartialEq)]
pub struct Uninvadable {
    pub state: Vec<f64>,
    /// No root is right of the axis, and none but zero is on it: it is stable, or the limit of stable ones.
    pub stable: bool,
}

#[derive(Clone)]
pub struct Tracker<'a> {
    pub model: &'a Model,
    pub dynamics: Dynamics<'a>,
    seeds: Vec<Vec<f64>>,
    /// What the delays read.
    delay_inputs: Vec<Input>,
    /// How many were stable at the last call.
    last_stable: usize,
    /// The last full search met a line of equilibria.
    pub continuum: bool,
}

/// Whether two states have the same zeros, and differ elsewhere by at most this share.
pub fn is_near(a: &[f64], b: &[f64], share: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= share * a.abs().max(b.abs()))
}

impl<'a> Tracker<'a> {
    pub fn new(model: &'a Model, dynamics: Dynamics<'a>) -> Self {
        let delay_inputs = model.graph.inputs(&model.lags.iter().map(|lag| lag.delay).collect::<Vec<_>>());
        Tracker { model, dynamics, seeds: Vec::new(), delay_inputs, last_stable: 0, continuum: false }
    }

    pub fn set(&mut self, parameter: usize, value: f64) {
        let setup = &mut self.dynamics.setup;
        let changes = std::mem::replace(&mut setup.parameters[parameter], value) != value;
        if changes && self.delay_inputs.contains(&Input::Parameter(parameter)) {
            setup.update_delays(self.model);
        }
    }

    /// Every equilibrium, by a full search.
    pub fn search(&mut self) -> Vec<Vec<f64>> {
        let setting = |input| self.dynamics.setup.get(input);
        let start = [self.dynamics.equations.state_of(&self.dynamics.setup.initial)];
        let found = task::finish(roots::find(&problem(&self.dynamics, &setting), &start, 8 * QUICK));
        self.continuum = !found.continua.is_empty();
        let mut states: Vec<Vec<f64>> = found.points.into_iter().map(|root| root.values).collect();
        if found.gap.is_some() {
            let followed = self.follow();
            let missed: Vec<_> = followed.into_iter().filter(|x| !states.iter().any(|y| is_near(x, y, 1e-4))).collect();
            states.extend(missed);
        }
        // A face keeps as many seeds as it has ever had equilibria at once.
        for state in &states {
            let gap = |seed: &[f64]| {
                seed.iter().zip(state).map(|(a, b)| (a - b).abs() / (a.abs() + b.abs() + 1e-300)).sum::<f64>()
            };
            let same_face = (0..self.seeds.len()).filter(|&k| self.dynamics.is_same_face(&self.seeds[k], state));
            if let Some(k) = same_face.min_by(|&a, &b| gap(&self.seeds[a]).total_cmp(&gap(&self.seeds[b]))) {
                self.seeds.remove(k);
            }
        }
        self.seeds.splice(..0, states.iter().cloned());
        self.seeds.truncate(MOST_SEEDS);
        states
    }

    /// The equilibria that the seeds lead to.
    pub fn follow(&mut self) -> Vec<Vec<f64>> {
        let mut states: Vec<Vec<f64>> = Vec::new();
        for k in 0..self.seeds.len() {
            let mut state = self.seeds[k].clone();
            if self.solve_on_face(&mut state) && !states.iter().any(|known| is_near(known, &state, 1e-7)) {
                self.seeds[k].clone_from(&state);
                states.push(state);
            }
        }
        states
    }

    /// The equilibria that cannot be invaded. A bounded system always has one, so finding none calls for a search.
    pub fn uninvadable(&mut self, search: bool) -> Vec<Uninvadable> {
        let count = |rests: &[Uninvadable]| rests.iter().filter(|rest| rest.stable).count();
        let mut rests = Vec::new();
        if !search {
            rests = self.follow().into_iter().filter_map(|state| self.if_uninvadable(state)).collect();
        }
        if rests.is_empty() || count(&rests) < self.last_stable {
            let states = self.search();
            let known = |state: &[f64]| rests.iter().find(|rest| is_near(&rest.state, state, 1e-9)).cloned();
            rests =
                states.into_iter().filter_map(|state| known(&state).or_else(|| self.if_uninvadable(state))).collect();
        }
        self.last_stable = count(&rests);
        rests
    }

    /// `None` if an absent population can invade.
    pub fn if_uninvadable(&mut self, state: Vec<f64>) -> Option<Uninvadable> {
        let linear = self.dynamics.linearisation(&state);
        let is_absent = |i: usize| self.dynamics.domains[i].nonnegative && state[i] == 0.0;
        let grows = |block: &Linearisation| {
            block.undelayed_eigenvalues().is_some_and(|roots| roots.iter().any(|root| root.re > 1e-12 * block.norm()))
        };
        let absent = (0..state.len()).filter(|&i| is_absent(i)).count();
        let invaded = (0..state.len()).any(|i| is_absent(i) && linear.now[i][i] + linear.delayed(i, i, |_| 1.0) > 0.0)
            || (absent > 1
                && linear
                    .blocks()
                    .iter()
                    .any(|(members, block)| members.iter().all(|&i| is_absent(i)) && grows(block)));
        let is_flat = |i: usize| is_absent(i) && linear.now[i][i] + linear.delayed(i, i, |_| 1.0) == 0.0;
        let flat: Vec<usize> = (0..state.len()).filter(|&i| is_flat(i)).collect();
        if invaded
            || flat.into_iter().any(|i| self.creeps_in(&state, i))
            || self.dynamics.setup.delays.iter().any(|delay| !(0.0..f64::INFINITY).contains(delay))
        {
            return None;
        }
        // Populations cannot swing about zero, whatever the delayed linearisation says.
        if absent == state.len() {
            return Some(Uninvadable { state, stable: true });
        }
        let spectrum = Spectrum::enough(&linear);
        let stable = spectrum.doubt.is_none() && spectrum.roots.iter().all(|root| root.re < 0.0 || root.norm() == 0.0);
        Some(Uninvadable { state, stable })
    }

    /// Whether a few of an absent population grow, where its slope is zero and cannot tell.
    fn creeps_in(&mut self, state: &[f64], absent: usize) -> bool {
        let (mut few, mut noise) = (state.to_vec(), vec![0.0; state.len()]);
        few[absent] = 1e-6 * self.dynamics.domains[absent].scale;
        let rates = self.dynamics.residuals(&few);
        rates.rounding_errors(&mut Vec::new(), &mut noise);
        rates.output(absent) > 1e4 * noise[absent]
    }

    /// Newton's method on the state's own face. It gives up once steps have kept aiming outside.
    pub fn solve_on_face(&mut self, state: &mut [f64]) -> bool {
        let (n, domains) = (state.len(), self.dynamics.domains.clone());
        let free: Vec<usize> = (0..n).filter(|&i| !domains[i].nonnegative || state[i] > 0.0).collect();
        let (mut lu, mut strikes) = (Lu::default(), 0);
        for _ in 0..if free.is_empty() { 0 } else { 30 } {
            let Linearised { residuals: rates, jacobian } = self.dynamics.linearised(state);
            let size = |i: usize| if domains[i].nonnegative { state[i] } else { state[i].abs().max(domains[i].scale) };
            let entry = |row: usize, column: usize| {
                let (i, j) = (free[row], free[column]);
                (jacobian[i * n + j] * size(j) - if i == j && domains[i].nonnegative { rates[i] } else { 0.0 })
                    / size(i)
            };
            if !lu.refactor(free.len(), entry) {
                break;
            }
            let mut step: Vec<f64> = free.iter().map(|&i| -rates[i] / size(i)).collect();
            lu.solve(&mut step);
            let leaves = free.iter().zip(&step).any(|(&i, &step)| domains[i].nonnegative && step <= -1.0);
            let moves: Vec<f64> = free.iter().zip(&step).map(|(&i, step)| step * size(i)).collect();
            for (&i, change) in free.iter().zip(moves) {
                state[i] = if domains[i].nonnegative && state[i] + change <= 0.0 {
                    state[i] / 10.0
                } else {
                    state[i] + change
                };
            }
            strikes += usize::from(leaves);
            if strikes > 2 || !state.iter().all(|x| x.is_finite()) {
                return false;
            }
            if step.iter().all(|step| step.abs() <= 1e-9) {
                break;
            }
        }
        self.dynamics.is_equilibrium(state)
    }
}
