//! Harvesting for ever, cut into the [`Stages`] of an optimal control problem.
//!
//! Effort is set afresh at each of [`STAGES`] even stages of the run's span, and then kept at one level for ever. That
//! tail is one more stage: it is followed for a while, and its last mean rent goes on without end. A stage's reward is
//! its discounted rent, less a penalty for going below a floor.
//!
//! A model that steps has a stage for each step, and only far into a long span one for several.

use super::earnings::{AccountSeries, with_accounts};
use super::integrator::{Fishing, Integrator};
use super::margins::margins;
use super::policy::Stages;
use super::{Fishery, Lack};
use crate::analysis::dynamics::at_equilibrium;
use crate::analysis::first_order::{with_past, without_lags};
use crate::analysis::law::Law;
use crate::expression::{Evaluator, Input, Tape};
use crate::language::{Model, Setup};
use crate::numerics::Domain;
use crate::solve::whole_steps;
use serde::{Deserialize, Serialize};

pub const STAGES: usize = 60;
/// The first steps that each have a stage. At a discount of 5% the rest hold under 1% of the value.
const SINGLE_STEPS: usize = 100;
/// Each step of the past that lags read is one more variable, and the work grows with their cube.
pub const MOST_PAST_STEPS: usize = 12;
/// The tail is followed until the discount factor has fallen by this many factors of e, to a thousandth,
const TAIL_DISCOUNTING: f64 = 7.0;
/// or for this many of the run's spans if that is sooner.
const TAIL_SPANS: f64 = 2.0;
/// The tail has this many equal parts, and the mean rent of the last goes on for ever.
const TAIL_PARTS: usize = 4;

/// A population may dip this share below its floor.
pub const FLOOR_TOLERANCE: f64 = 1e-3;
/// A penalty lets a little through, so it starts this far above the floor.
const FLOOR_MARGIN: f64 = 1.0 + FLOOR_TOLERANCE / 2.0;
/// Discounting takes no stage's weight below this, so that it can be divided by.
const LEAST_WEIGHT: f64 = 1e-12;
/// A floor holds even where the rent is discounted to nothing, so the penalty's weight is at least this.
const LEAST_PENALTY_WEIGHT: f64 = 1e-4;

/// A stage has steps enough when doubling them changes its end and its reward by less than this share.
const STEP_TOLERANCE: f64 = 1e-3;
/// In that test, a population below this share of its scale is as good as gone.
const NEGLIGIBLE_POPULATION: f64 = 1e-6;
/// The most steps in a stage, and in each part of the far longer tail. They bound the time that a stiff model takes.
const MOST_STEPS: usize = 256;
const MOST_TAIL_STEPS: usize = 8192;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// The least and the most effort, by fleet.
    pub bounds: Vec<[f64; 2]>,
    /// A variable's index in the model, and the least that it may be.
    pub floors: Vec<(usize, f64)>,
}

pub struct ControlProblem<'a> {
    pub fishery: &'a Fishery,
    limits: &'a Limits,
    pub law: Law,
    /// The force of interest.
    force: f64,
    /// With the accounts.
    pub model: Model,
    pub setup: Setup,
    /// The model's index of each variable of the state. Running totals that nothing depends on are left out.
    variables: Vec<usize>,
    domains: Vec<Domain>,
    integrator: Integrator,
    /// When each stage starts, and when the tail ends.
    times: Vec<f64>,
    /// The size of a present value, in which rewards are measured.
    pub value_scale: f64,
    /// The penalty for a relative shortfall of 1 below a floor.
    pub penalty: f64,
}

impl<'a> ControlProblem<'a> {
    pub fn new(fishery: &'a Fishery, discount: f64, limits: &'a Limits) -> Result<Self, Lack> {
        if !fishery.model.events.is_empty() {
            return Err(Lack::Jumps);
        }
        let law = Law::of(&fishery.model);
        let (model, setup) = match law {
            Law::Flow => with_accounts(&fishery.model, &fishery.setup, discount),
            Law::Map => {
                let model = without_lags(&fishery.model, &fishery.setup, MOST_PAST_STEPS).ok_or(Lack::LongLags)?;
                with_accounts(&model, &with_past(&model, fishery.setup.clone()), discount)
            }
        };
        let read = model.graph.inputs(&model.rates());
        if read.iter().any(|input| matches!(input, Input::Lag(lag) if !setup.is_zero_lag(*lag))) {
            return Err(Lack::Delayed);
        }
        if discount <= 0.0 {
            return Err(Lack::Undiscounted);
        }
        if let Some(&(variable, _)) = limits.floors.iter().find(|&&(i, floor)| setup.initial[i] < floor) {
            return Err(Lack::StartsBelow(variable));
        }

        // Every delay is zero, so a lag is its variable, as it is at an equilibrium.
        let mut graph = model.graph.clone();
        let rates = at_equilibrium(&mut graph, &model, &model.rates());
        let present_value = AccountSeries::of(&model).present_value;
        let read_by_rent = graph.inputs(&[rates[present_value]]);
        let matters = |&i: &usize| {
            !model.variables[i].running_total
                || read_by_rent.contains(&Input::State(i))
                || limits.floors.iter().any(|&(variable, _)| variable == i)
        };
        let variables: Vec<usize> = (0..present_value).filter(matters).collect();

        let integrated = || variables.iter().copied().chain([present_value]);
        let efforts = fishery.fleets.iter().map(|&index| Input::Parameter(index));
        let arguments: Vec<Input> = integrated().map(Input::State).chain([Input::Time]).chain(efforts).collect();
        let outputs: Vec<_> = integrated().map(|i| rates[i]).collect();
        let margins = if law == Law::Map { margins(&mut graph, &model, &fishery.fleets) } else { Vec::new() };
        let evaluator = |nodes| Evaluator::new(&Tape::new(&graph, &arguments, nodes), |input| setup.get(input));
        let integrator = Integrator::new(law, evaluator(&outputs), evaluator(&margins), limits.bounds.clone());
        let force = law.force_of_interest(discount);

        let domain = |&i: &usize| {
            let size = setup.initial[i].abs();
            Domain { nonnegative: model.variables[i].population, scale: if size > 0.0 { size } else { 1.0 } }
        };
        Ok(ControlProblem {
            fishery,
            limits,
            law,
            force,
            domains: variables.iter().map(domain).collect(),
            integrator,
            times: stage_times(law, &setup, force),
            variables,
            model,
            setup,
            value_scale: 1.0,
            penalty: 0.0,
        })
    }

    pub fn start(&self) -> Vec<f64> {
        self.variables.iter().map(|&i| self.setup.initial[i]).collect()
    }

    /// The controls that come nearest to these efforts.
    pub fn controls(&self, efforts: &[f64]) -> Vec<f64> {
        let control = |(effort, [low, high]): (&f64, &[f64; 2])| {
            if high > low { ((effort - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 }
        };
        efforts.iter().zip(&self.limits.bounds).map(control).collect()
    }

    /// The index of the last stage.
    pub fn tail(&self) -> usize {
        self.times.len() - 2
    }

    /// The parts of a stage over which the efforts that are really made stay the same: the whole, or each step.
    pub fn pieces(&self, stage: usize) -> Vec<[f64; 2]> {
        let [start, end] = self.interval(stage);
        match self.law {
            Law::Flow => vec![[start, end]],
            Law::Map => (0..(end - start).round() as usize).map(|k| [k, k + 1].map(|k| start + k as f64)).collect(),
        }
    }

    /// The efforts that are really made from a setup's start.
    pub fn efforts(&mut self, setup: &Setup, fishing: Fishing) -> Vec<f64> {
        let state: Vec<f64> = self.variables.iter().map(|&i| setup.initial[i]).collect();
        self.integrator.restart(&state, fishing);
        self.integrator.efforts(setup.time[0])
    }

    /// When a stage starts and ends.
    pub fn interval(&self, stage: usize) -> [f64; 2] {
        [self.times[stage], self.times[stage + 1]]
    }

    /// The length of the tail's last part.
    pub fn last_part(&self) -> f64 {
        let [start, end] = self.interval(self.tail());
        (end - start) / TAIL_PARTS as f64
    }

    /// The discounted rent of all time after the tail, given that of its last part: the sum of a geometric series.
    pub fn perpetuity(&self, last_part_rent: f64) -> f64 {
        last_part_rent * (self.force * self.last_part()).exp_m1().recip()
    }

    /// Each floor as the penalty sees it, with its variable's place in the state.
    fn penalised_floors(&self) -> Vec<(usize, f64)> {
        let place = |variable: usize| self.variables.iter().position(|&i| i == variable);
        self.limits.floors.iter().filter_map(|&(i, floor)| Some((place(i)?, floor * FLOOR_MARGIN))).collect()
    }

    fn outcome(&mut self, stage: usize, start: &[f64], controls: &[f64], steps: usize) -> Outcome {
        let mut state = start.to_vec();
        let reward = self.advance(stage, &mut state, controls, steps) / self.weight(stage);
        Outcome { state, reward }
    }

    /// Whether a stage from `start` came out the same with few steps as with twice as many.
    fn agree(&self, start: &[f64], coarse: &Outcome, fine: &Outcome) -> bool {
        let is_close = |a: f64, b: f64, least: f64| (a - b).abs() <= STEP_TOLERANCE * (b.abs() + least);
        let variable_agrees = |(i, domain): (usize, &Domain)| {
            let least = domain.scale * if domain.nonnegative { NEGLIGIBLE_POPULATION } else { 1.0 };
            // Steps that are far too long also agree, on overshooting to zero.
            let may_have_overshot = fine.state[i] == 0.0 && start[i] != 0.0;
            is_close(coarse.state[i], fine.state[i], least) && !may_have_overshot
        };
        is_close(coarse.reward, fine.reward, 1.0) && self.domains.iter().enumerate().all(variable_agrees)
    }
}

/// How a stage ends, with its reward over its weight.
struct Outcome {
    state: Vec<f64>,
    reward: f64,
}

fn stage_times(law: Law, setup: &Setup, force: f64) -> Vec<f64> {
    let [start, end] = setup.time;
    let tail = |span: f64| (TAIL_DISCOUNTING / force).min(TAIL_SPANS * span);
    let mut elapsed: Vec<f64>;
    match law {
        Law::Flow => {
            elapsed = (0..=STAGES).map(|k| setup.span() * k as f64 / STAGES as f64).collect();
            elapsed.push(setup.span() + tail(setup.span()));
        }
        Law::Map => {
            let steps = (whole_steps(start, end) as usize).max(1);
            let single = steps.min(SINGLE_STEPS);
            let later = (0..=STAGES).map(|k| single + (steps - single) * k / STAGES);
            elapsed = (0..single).chain(later).map(|step| step as f64).collect();
            elapsed.dedup();

            // A short span still gets a tail in which the stock can settle.
            let parts = TAIL_PARTS as f64;
            elapsed.push(steps as f64 + parts * (tail(steps.max(STAGES) as f64) / parts).ceil());
        }
    }
    elapsed.into_iter().map(|elapsed| start + elapsed).collect()
}

impl Stages for ControlProblem<'_> {
    fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// The stage's share of the present value of a constant rent.
    fn weight(&self, stage: usize) -> f64 {
        let factor = |k: usize| (-self.force * (self.times[k] - self.times[0])).exp();
        let after = if stage == self.tail() { 0.0 } else { factor(stage + 1) };
        (factor(stage) - after).max(LEAST_WEIGHT)
    }

    /// The tail takes this many steps in each of its parts.
    fn advance(&mut self, stage: usize, state: &mut [f64], controls: &[f64], steps: usize) -> f64 {
        let all_steps = if stage == self.tail() { TAIL_PARTS * steps } else { steps };
        let [start, end] = self.interval(stage);
        let h = (end - start) / all_steps as f64;
        let floors = self.penalised_floors();
        self.integrator.restart(state, Fishing::Controls(controls.to_vec()));

        let mut mean_shortfall = 0.0;
        let mut before_last_part = 0.0;
        for k in 0..all_steps {
            if k == all_steps - steps {
                before_last_part = self.integrator.discounted_rent();
            }
            self.integrator.step(start + h * k as f64, h, &self.domains);

            let now = self.integrator.state();
            let shortfall: f64 = floors.iter().map(|&(i, floor)| (1.0 - now[i] / floor).max(0.0).powi(2)).sum();
            mean_shortfall += shortfall / all_steps as f64;
        }
        state.copy_from_slice(self.integrator.state());

        let mut rent = self.integrator.discounted_rent();
        if stage == self.tail() {
            rent += self.perpetuity(rent - before_last_part);
        }
        rent / self.value_scale - self.penalty * mean_shortfall * self.weight(stage).max(LEAST_PENALTY_WEIGHT)
    }

    fn steps(&mut self, stage: usize, state: &[f64], controls: &[f64], guess: usize) -> usize {
        if self.law == Law::Map {
            let [start, end] = self.interval(stage);
            return (if stage == self.tail() { self.last_part() } else { end - start }).round() as usize;
        }
        let most = if stage == self.tail() { MOST_TAIL_STEPS } else { MOST_STEPS };
        // The first answer tried is half the guess, so the number can fall as well as rise.
        let mut steps = (guess / 4).max(1);
        let mut coarse = self.outcome(stage, state, controls, steps);
        while steps < most {
            steps *= 2;
            let fine = self.outcome(stage, state, controls, steps);
            if self.agree(state, &coarse, &fine) {
                break;
            }
            coarse = fine;
        }
        steps
    }
}
