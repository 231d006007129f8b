//! The equilibria at many values of the parameters, far faster than a full search at each.
//!
//! Every equilibrium that has been met is kept as a seed for Newton's method on its own face, where the same
//! populations are present. A full search adds seeds whenever those at hand leave something unexplained, and whenever
//! the caller asks. The states that switches hold are tracked in the same way, on their sliding flows.

use super::conserved::total_of;
use super::dynamics::{Approach, Dynamics};
use super::equilibria::{QUICK, add_from_many_starts, find_states};
use super::roots::{Gap, Roots};
use super::stability::{Linearisation, Stability};
use crate::numerics::{Linearised, Lu};
use crate::task;

/// Every seed is tried at every value, so their number is limited.
const MOST_SEEDS: usize = 96;
/// A diagram or a map makes dozens of full searches, so each gets a few frames' work.
const SEARCH_BUDGET: usize = 8 * QUICK;

/// A large model is searched once in this many times that a caller asks, unless its seeds leave something unexplained.
const REQUESTS_PER_LARGE_SEARCH: usize = 6;

/// An unproved search may give a multiple equilibrium, so a state within this share of it is the same one.
const SAME_IF_UNPROVED: f64 = 1e-4;
/// Two seeds have led to the same equilibrium if they agree to this share.
const SAME_FROM_SEEDS: f64 = 1e-7;
/// A state takes over the verdict of one that agrees with it to this share.
const SAME_VERDICT: f64 = 1e-9;

/// Newton's method has converged once a step changes no variable by more than this share. The next would be rounding.
const CONVERGED: f64 = 1e-9;
/// Enough to converge at a double root too, where each step only halves the error.
const NEWTON_STEPS: usize = 30;
/// A population that a step would take below zero is divided by this instead.
const RETREAT: f64 = 10.0;
/// After more such steps than this, the equilibrium is taken to have left the face.
const MOST_RETREATS: usize = 2;

/// An equilibrium that no absent population can invade.
#[derive(Clone, Debug, PartialEq)]
pub struct Uninvadable {
    pub state: Vec<f64>,
    /// Every root decays or is the stationary one: it is stable, or the limit of stable ones.
    pub stable: bool,
}

#[derive(Clone)]
pub struct Tracker<'a> {
    pub dynamics: Dynamics<'a>,
    seeds: Vec<Vec<f64>>,
    /// One for each sliding flow. Their parameters are brought up to date by [`Tracker::sliding`].
    sliding: Vec<Tracker<'a>>,
    /// How many equilibria were stable at the last call of [`Tracker::uninvadable`].
    last_stable: usize,
    /// The last full search met a line of equilibria.
    pub continuum: bool,
    /// The model is large, and a proof has failed. It is not tried again.
    pub is_unproved: bool,
    /// How often a full search has been asked for since then.
    requests: usize,
}

/// Whether two states have the same zeros, and differ elsewhere by at most this share.
pub fn is_near(a: &[f64], b: &[f64], share: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= share * a.abs().max(b.abs()))
}

fn relative_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs() / (a.abs() + b.abs() + f64::MIN_POSITIVE)).sum()
}

fn count_stable(equilibria: &[Uninvadable]) -> usize {
    equilibria.iter().filter(|equilibrium| equilibrium.stable).count()
}

impl<'a> Tracker<'a> {
    pub fn new(dynamics: Dynamics<'a>) -> Self {
        let sliding = dynamics.sliding_flows().into_iter().map(Tracker::new).collect();
        Tracker {
            dynamics,
            seeds: Vec::new(),
            sliding,
            last_stable: 0,
            continuum: false,
            is_unproved: false,
            requests: 0,
        }
    }

    /// The trackers of the sliding flows, at these parameters.
    pub fn sliding(&mut self) -> &mut [Tracker<'a>] {
        for tracker in &mut self.sliding {
            if self.dynamics.totals().is_empty() {
                tracker.dynamics.setup.clone_from(&self.dynamics.setup);
            } else {
                tracker.dynamics = Dynamics::new(tracker.dynamics.equations, &self.dynamics.setup);
            }
        }
        &mut self.sliding
    }

    /// Which sliding flow has this state as an equilibrium, if any.
    pub fn holder(&mut self, state: &[f64]) -> Option<usize> {
        self.sliding().iter_mut().position(|tracker| tracker.dynamics.is_equilibrium(state))
    }

    /// What a way of finding states gives for the equations as written, and then for each sliding flow.
    fn with_held(&mut self, find: fn(&mut Self) -> Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let mut states = find(self);
        for state in self.sliding().iter_mut().flat_map(find) {
            if !states.iter().any(|known| is_near(known, &state, SAME_FROM_SEEDS)) {
                states.push(state);
            }
        }
        states
    }

    pub fn set(&mut self, parameter: usize, value: f64) {
        self.dynamics.set_parameter(parameter, value);
    }

    /// Every equilibrium that no switch holds, by a full search.
    pub fn search(&mut self) -> Vec<Vec<f64>> {
        let mut found = Roots { gap: Some(Gap::Budget), ..Roots::default() };
        if self.is_unproved {
            task::finish(add_from_many_starts(&mut self.dynamics, &mut found));
        } else {
            found = task::finish(find_states(&mut self.dynamics, SEARCH_BUDGET));
            let equations = self.dynamics.equations;
            self.is_unproved = found.gap.is_some() && equations.is_large() && equations.computed.is_none();
        }
        self.continuum = !found.continua.is_empty();

        let mut states: Vec<Vec<f64>> = found.points.into_iter().map(|root| root.values).collect();
        if found.gap.is_some() {
            let mut missed = self.solve_from_seeds();
            missed.retain(|state| !states.iter().any(|known| is_near(state, known, SAME_IF_UNPROVED)));
            states.extend(missed);
        }

        self.reseed(&states);
        states
    }

    /// Each state takes the place of the nearest seed on its face, so a face keeps as many seeds as it has ever had
    /// equilibria at once.
    fn reseed(&mut self, states: &[Vec<f64>]) {
        for state in states {
            let distance = |k: usize| relative_distance(&self.seeds[k], state);
            let on_its_face = (0..self.seeds.len()).filter(|&k| self.dynamics.is_same_face(&self.seeds[k], state));
            if let Some(nearest) = on_its_face.min_by(|&a, &b| distance(a).total_cmp(&distance(b))) {
                self.seeds.remove(nearest);
            }
        }
        self.seeds.splice(..0, states.iter().cloned());
        self.seeds.truncate(MOST_SEEDS);
    }

    /// The equilibria that the seeds lead to. Of the seeds that lead to one, only the nearest moves there, since another
    /// may be that of an equilibrium which will come back.
    fn solve_from_seeds(&mut self) -> Vec<Vec<f64>> {
        let mut reached: Vec<(Vec<f64>, usize)> = Vec::new();
        for k in 0..self.seeds.len() {
            let mut state = self.seeds[k].clone();
            let is_solved = if self.dynamics.equations.is_large() {
                self.dynamics.relax(&mut state, Approach::Newton)
            } else {
                self.solve_on_face(&mut state)
            };
            if !is_solved {
                continue;
            }
            let distance = |seed: usize| relative_distance(&self.seeds[seed], &state);
            match reached.iter_mut().find(|(known, _)| is_near(known, &state, SAME_FROM_SEEDS)) {
                Some((_, nearest)) if distance(k) < distance(*nearest) => *nearest = k,
                Some(_) => {}
                None => reached.push((state, k)),
            }
        }

        for (state, seed) in &reached {
            self.seeds[*seed].clone_from(state);
        }
        reached.into_iter().map(|(state, _)| state).collect()
    }

    /// The equilibria that cannot be invaded. A full search is made if `search` is set, if a stable one has been lost,
    /// or if the seeds lead to none, since a bounded system always has one.
    pub fn uninvadable(&mut self, search: bool) -> Vec<Uninvadable> {
        self.requests += usize::from(search && self.dynamics.equations.is_large());
        let mut found = Vec::new();
        if !(search && self.requests.is_multiple_of(REQUESTS_PER_LARGE_SEARCH)) {
            found = self
                .with_held(Self::solve_from_seeds)
                .into_iter()
                .filter_map(|state| self.if_uninvadable(state))
                .collect();
        }

        if found.is_empty() || count_stable(&found) < self.last_stable {
            let seeded = std::mem::take(&mut found);
            for state in self.with_held(Self::search) {
                let known = seeded.iter().find(|known| is_near(&known.state, &state, SAME_VERDICT));
                found.extend(known.cloned().or_else(|| self.if_uninvadable(state)));
            }
        }

        self.last_stable = count_stable(&found);
        found
    }

    /// An equilibrium with its verdict. `None` if an absent population can invade, or a delay has no valid length.
    pub fn if_uninvadable(&mut self, state: Vec<f64>) -> Option<Uninvadable> {
        if let Some(holder) = self.holder(&state) {
            return self.sliding[holder].if_uninvadable(state);
        }
        if self.dynamics.is_undefined_at(&state) {
            let spectrum = self.dynamics.spectrum_from_rates(&state);
            let stable = spectrum.stability() == Stability::Stable;
            return spectrum.growing.is_empty().then_some(Uninvadable { state, stable });
        }

        let linear = self.dynamics.linearisation(&state);
        let absent: Vec<usize> = (0..state.len()).filter(|&i| self.dynamics.is_absent(&state, i)).collect();
        let has_valid_delays = self.dynamics.setup.has_valid_delays() && linear.has_valid_delays();
        if !has_valid_delays || self.can_be_invaded(&state, &linear, &absent) {
            return None;
        }

        // Populations cannot swing about zero, whatever the delayed linearisation says.
        if absent.len() == state.len() {
            return Some(Uninvadable { state, stable: true });
        }

        if let Some(stable) = self.dynamics.equations.is_large().then(|| linear.decays_by_comparison()).flatten() {
            return Some(Uninvadable { state, stable });
        }

        let law = linear.law;
        let spectrum = self.dynamics.verdict_on(&linear);
        let stable = spectrum.doubt.is_none()
            && spectrum.roots.iter().all(|&root| law.growth(root) < 0.0 || root == law.stationary_root().into());
        Some(Uninvadable { state, stable })
    }

    fn can_be_invaded(&mut self, state: &[f64], linear: &Linearisation, absent: &[usize]) -> bool {
        let invasion_rate = |i: usize| linear.undelayed_entry(i, i) - linear.law.stationary_root();
        if absent.iter().any(|&i| invasion_rate(i) > 0.0) {
            return true;
        }

        // Stages of one species may invade together although none can alone.
        if absent.len() > 1 {
            let grows = |block: &Linearisation| {
                let quickly = self.dynamics.equations.is_large().then(|| block.decays_by_comparison()).flatten();
                quickly.map_or_else(|| block.grows_undelayed(), |decays| !decays)
            };
            let mut blocks = linear.blocks().into_iter();
            if blocks.any(|block| block.members.iter().all(|i| absent.contains(i)) && grows(&block.linear)) {
                return true;
            }
        }

        absent.iter().any(|&i| invasion_rate(i) == 0.0 && self.grows_when_rare(state, i))
    }

    /// Whether a few of an absent population grow, where the linearisation cannot tell.
    fn grows_when_rare(&mut self, state: &[f64], absent: usize) -> bool {
        /// How many are let in, as a share of the population's usual size.
        const FEW: f64 = 1e-6;
        /// Their growth has to be this many times its own rounding error.
        const CLEARLY: f64 = 1e4;

        let mut invaded = state.to_vec();
        invaded[absent] = FEW * self.dynamics.domains[absent].scale;
        let error = self.dynamics.residual_errors(&invaded)[absent];
        self.dynamics.residuals(&invaded).output(absent) > CLEARLY * error
    }

    /// Moves a state by Newton's method within its own face, and says whether it ends on an equilibrium.
    pub fn solve_on_face(&mut self, state: &mut [f64]) -> bool {
        let free = self.dynamics.free_variables(state);
        if free.is_empty() {
            return self.dynamics.is_equilibrium(state);
        }

        let mut lu = Lu::default();
        let mut retreats = 0;
        for _ in 0..NEWTON_STEPS {
            let Some(step) = self.relative_step(state, &free, &mut lu) else { break };

            let mut has_retreated = false;
            for (&i, &share) in free.iter().zip(&step) {
                let is_population = self.dynamics.domains[i].nonnegative;
                let moved = state[i] + share * self.unit(state, i);
                has_retreated |= is_population && share <= -1.0;
                state[i] = if is_population && moved <= 0.0 { state[i] / RETREAT } else { moved };
            }

            retreats += usize::from(has_retreated);
            if retreats > MOST_RETREATS || !state.iter().all(|x| x.is_finite()) {
                return false;
            }
            if step.iter().all(|share| share.abs() <= CONVERGED) {
                break;
            }
        }
        self.dynamics.is_equilibrium(state)
    }

    /// Newton's step for each free variable, in its [`Tracker::unit`]. A population's residual is taken per head, so
    /// that the method cannot slide off to the equilibrium at which it is absent.
    fn relative_step(&mut self, state: &[f64], free: &[usize], lu: &mut Lu<f64>) -> Option<Vec<f64>> {
        let n = state.len();
        let Linearised { residuals, jacobian } = self.dynamics.residuals_and_jacobian(state);
        let totals = self.dynamics.totals_at(state);
        let is_per_head = |i: usize| self.dynamics.domains[i].nonnegative && total_of(&totals, i).is_none();
        let entry = |row: usize, column: usize| {
            let (i, j) = (free[row], free[column]);
            let from_dividing = if i == j && is_per_head(i) { residuals[i] } else { 0.0 };
            (jacobian[i * n + j] * self.unit(state, j) - from_dividing) / self.unit(state, i)
        };
        if !lu.refactor(free.len(), entry) {
            return None;
        }

        let mut step: Vec<f64> = free.iter().map(|&i| -residuals[i] / self.unit(state, i)).collect();
        lu.solve(&mut step);
        Some(step)
    }

    /// The size against which a variable's change is measured.
    fn unit(&self, state: &[f64], variable: usize) -> f64 {
        let domain = self.dynamics.domains[variable];
        if domain.nonnegative { state[variable] } else { state[variable].abs().max(domain.scale) }
    }
}
