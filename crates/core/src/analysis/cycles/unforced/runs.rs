//! The cycles that runs lead to at one value of the parameters.
//!
//! Runs go from the model's start, from scattered starts, and from beside each equilibrium in the direction of time in
//! which it repels. In a plane a cycle that repels attracts in reversed time, so runs from both sides of each cycle that
//! is found lead on to those inside and outside it.

use super::points::CyclePoint;
use super::returns::Runner;
use crate::analysis::collocation::{Accuracy, Multipliers, Orbit, Problem};
use crate::analysis::stability::{Spectrum, Stability};
use crate::analysis::tracker::Tracker;
use crate::language::Model;
use crate::numerics::Random;
use std::collections::VecDeque;

const MOST_RUNS: usize = 24;
/// Chaos has cycles without end. Once this many are known, only those that a run settles on are solved for.
pub const MOST_CYCLES: usize = 8;
/// All runs on a chaotic attractor pass the same cycles, so only this many that have shown some are searched.
const MOST_CHAOTIC_RUNS: usize = 2;
/// Runs from scattered starts, each variable within this many powers of ten of its own.
const SCATTERED: usize = 3;
const SCATTER: f64 = 0.7;
/// A run starts this share away from an equilibrium or a cycle.
const NUDGE: f64 = 0.04;
/// An orbit goes several times round a shorter one if a shift by that part of the period changes it by less than this
/// share of its swing.
const REPEATED: f64 = 1e-4;
/// A swing of less than this in every coordinate is an equilibrium.
const LEAST_SWING: f64 = 1e-7;

struct Start {
    state: Vec<f64>,
    is_backward: bool,
}

/// Distinct cycles at one value of the parameter.
pub struct Collection {
    pub value: f64,
    pub cycles: Vec<CyclePoint>,
    /// The run from the model's own start settles on something that could not be solved for.
    pub has_unsolved: bool,
}

impl Collection {
    pub fn new(value: f64) -> Collection {
        Collection { value, cycles: Vec::new(), has_unsolved: false }
    }

    /// Solves from a guess that crosses a section this many times, and keeps the cycle if it is new. Gives its place in
    /// the list. One of a family of cycles is not kept, since it is as good as any other.
    pub async fn add(&mut self, problem: &mut Problem<'_>, guess: &Orbit, crossings: usize) -> Option<usize> {
        problem.adopt(guess, self.value);
        if problem.field.crosses_a_jump(guess) {
            return None;
        }
        let solved = problem.solve(guess, self.value, Accuracy::Branch).await?;
        let orbit = problem.move_to(&solved.point);
        let is_repeated =
            |parts: usize| orbit.profile.change_under_shift(1.0 / parts as f64) < REPEATED * orbit.swing();
        let field = &mut problem.field;
        if orbit.swing() < LEAST_SWING || (2..=crossings.max(2)).any(is_repeated) || field.crosses_a_jump(&orbit) {
            return None;
        }

        let equations = field.dynamics.equations;
        let extremes = field.extremes(&orbit);
        let mut point = CyclePoint { value: self.value, stability: Stability::Marginal, extremes, orbit };
        if let Some(known) = self.cycles.iter().position(|known| point.is_same(known, &equations.variables)) {
            return Some(known);
        }

        let multipliers = Multipliers::of(field, &point.orbit);
        let is_one_of_a_family = multipliers.as_ref().is_some_and(Multipliers::has_another_one);
        if is_one_of_a_family || point.lowest_population(equations).is_some_and(|(_, low)| low < 0.0) {
            return None;
        }
        point.stability = Multipliers::spectrum(multipliers.as_ref(), field).stability();
        self.cycles.push(point);
        Some(self.cycles.len() - 1)
    }

    /// `passing` also tries the cycles that a run only passes near.
    pub async fn add_from_runs(&mut self, problem: &mut Problem<'_>, model: &Model, passing: bool) {
        if let Some(range) = problem.range {
            problem.field.set_parameter(range.parameter, self.value);
        }
        let is_delayed = problem.field.is_delayed();
        let dynamics = &problem.field.dynamics;
        if !dynamics.setup.has_valid_delays() || (dynamics.equations.size() == 1 && !is_delayed) {
            return;
        }
        let runners = [false, true].map(|is_backward| Runner::new(model, &dynamics.setup, is_backward));
        let mut starts = first_starts(Tracker::new(dynamics.clone()), is_delayed, passing);

        let mut chaotic_runs = 0;
        for number in 0..MOST_RUNS {
            let passing = passing && chaotic_runs < MOST_CHAOTIC_RUNS && self.cycles.len() < MOST_CYCLES;
            let Some(start) = starts.pop_front().filter(|_| !problem.is_spent()) else { break };
            let returns =
                runners[usize::from(start.is_backward)].returns(&mut problem.field, &start.state, passing).await;
            let mut is_unsolved = returns.iter().any(|stretch| stretch.is_closed);
            let mut is_chaotic = false;

            for stretch in returns {
                let known = self.cycles.len();
                if (known >= MOST_CYCLES && !stretch.is_closed) || problem.is_spent() {
                    break;
                }
                let Some(index) = self.add(problem, &stretch.orbit, stretch.crossings).await else { continue };
                let cycle = &self.cycles[index];
                if index == known && cycle.orbit.profile.size == 2 && !is_delayed {
                    starts.extend(beside_cycle(problem, cycle));
                }
                is_unsolved = false;
                is_chaotic |= !stretch.is_closed && stretch.crossings > 1;
                if stretch.is_closed && (start.is_backward || cycle.stability == Stability::Stable) {
                    break;
                }
            }
            chaotic_runs += usize::from(is_chaotic);
            self.has_unsolved |= is_unsolved && number == 0;
        }
    }
}

/// The model's own start comes first.
fn first_starts(mut tracker: Tracker, is_delayed: bool, is_thorough: bool) -> VecDeque<Start> {
    let own = tracker.dynamics.start();
    let domains = tracker.dynamics.domains.clone();
    let mut random = Random::default();
    let mut starts = VecDeque::from([Start { state: own.clone(), is_backward: false }]);

    for state in tracker.search() {
        let free = tracker.dynamics.free_variables(&state);
        if free.len() < if is_delayed { 1 } else { 2 } {
            continue;
        }
        let linear = tracker.dynamics.linearisation(&state);
        let roots =
            Spectrum::for_verdict(&if linear.totals.is_empty() { linear.restricted_to(&free) } else { linear }).roots;
        let grows = roots.iter().any(|root| root.re >= 0.0);
        let decays = !is_delayed && roots.iter().any(|root| root.re <= 0.0);

        let mut nudge = vec![0.0; state.len()];
        for &i in &free {
            let size = if domains[i].nonnegative { state[i] } else { state[i].abs().max(NUDGE * domains[i].scale) };
            nudge[i] = NUDGE * size * (0.5 + random.uniform() / 2.0);
        }
        // The two sides of a saddle may lead to different places.
        let sides = if grows && decays && is_thorough { &[1.0, -1.0][..] } else { &[1.0] };
        for side in sides {
            let state: Vec<f64> = state.iter().zip(&nudge).map(|(x, nudge)| x + side * nudge).collect();
            let directions = [(grows, false), (decays, true)].into_iter().filter(|&(repels, _)| repels);
            starts.extend(directions.map(|(_, is_backward)| Start { state: state.clone(), is_backward }));
        }
    }

    starts.truncate(MOST_RUNS / 2);
    for _ in (0..SCATTERED).filter(|_| is_thorough) {
        let state = own.iter().zip(&domains).map(|(&x, domain)| if x == 0.0 { domain.scale } else { x });
        starts.push_back(Start { state: state.map(|x| x * random.factor(SCATTER)).collect(), is_backward: false });
    }
    starts
}

/// Just inside and just outside a cycle in a plane, where its first coordinate is highest.
fn beside_cycle(problem: &mut Problem, cycle: &CyclePoint) -> [Start; 2] {
    let profile = &cycle.orbit.profile;
    let top = profile.values.chunks(profile.size).max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or_default();
    [-NUDGE, NUDGE].map(|share| {
        let moved = [top[0] + share * profile.swings()[0].min(1.0), top[1]];
        Start { state: problem.field.state_of(&moved), is_backward: cycle.stability == Stability::Stable }
    })
}
