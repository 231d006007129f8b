//! The effort over time with the largest present value.
//!
//! Effort is set afresh at each of [`STAGES`] even steps over the run's span, and then kept at one level for ever.
//! That tail is followed for a few more spans, and its last mean rent goes on without end. The search uses a plain
//! Runge-Kutta method and a penalty for floors; what is reported comes from running the result in the real solver.

use super::earnings::with_accounts;
use super::policy::{Policy, Stages};
use super::{Fishery, Lack};
use crate::analysis::dynamics::at_equilibrium;
use crate::analysis::extremes::extent;
use crate::expression::{Evaluator, Input, Tape};
use crate::language::{Model, Setup};
use crate::numerics::Domain;
use crate::solve::{Options, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};

pub const STAGES: usize = 60;
/// The last share of the tail, whose mean rent goes on for ever.
const LASTING: f64 = 0.25;
/// A population may dip this share below its floor.
const SLACK: f64 = 1e-3;
const MOST_STEPS: usize = 8192;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// By fleet.
    pub bounds: Vec<[f64; 2]>,
    /// By the model's index of the variable.
    pub floors: Vec<(usize, f64)>,
}

/// A run under given efforts, over the time span.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trajectory {
    /// A moment at which effort changes comes twice.
    pub t: Vec<f64>,
    pub efforts: Vec<Vec<f64>>,
    /// By the model's index of the variable.
    pub values: Vec<Vec<f64>>,
    /// Of all rent, for ever.
    pub present_value: f64,
    /// The least that each variable ever is, in the tail too.
    lowest: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BestPath {
    pub best: Trajectory,
    /// The present efforts, kept up.
    pub constant: Option<Trajectory>,
    /// No small change improves it. Otherwise the search ran out of rounds.
    pub converged: bool,
}

struct Planner<'a> {
    fishery: &'a Fishery,
    limits: &'a Limits,
    discount: f64,
    /// With the accounts.
    model: Model,
    setup: Setup,
    /// The variables that matter, and then the discounted rent.
    moving: Vec<usize>,
    domains: Vec<Domain>,
    rates: Evaluator<f64>,
    /// The ends of the stages, and of the tail.
    times: Vec<f64>,
    /// The size of a present value.
    worth: f64,
    penalty: f64,
}

pub async fn best_path(fishery: &Fishery, discount: f64, limits: &Limits) -> Result<BestPath, Lack> {
    let mut planner = Planner::new(fishery, discount, limits)?;
    let start: Vec<f64> = planner.moving[..planner.domains.len()].iter().map(|&i| fishery.setup.initial[i]).collect();
    let present = fishery.present_efforts();
    let shares = present
        .iter()
        .zip(&limits.bounds)
        .map(|(effort, [low, high])| if high > low { ((effort - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 });
    let mut guesses = [0.0, 0.003, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75].map(|share| vec![share; present.len()]).to_vec();
    guesses.push(shares.collect());
    let mut policies = Vec::new();
    for guess in guesses {
        policies.push(Policy::constant(&mut planner, &start, &guess, STAGES + 1));
        task::pause().await;
    }
    policies.retain(|policy| policy.value.is_finite());
    let sizes = || policies.iter().map(|policy| policy.value);
    planner.worth =
        [extent(&sizes().collect::<Vec<_>>()).1, 1e-3 * sizes().fold(0.0, |most, value| value.abs().max(most))]
            .into_iter()
            .fold(1e-300, f64::max);

    let penalties: &[f64] = if limits.floors.is_empty() { &[0.0] } else { &[30.0, 1e3, 3e4] };
    let mut converged = false;
    for (k, &penalty) in penalties.iter().enumerate() {
        planner.penalty = penalty;
        policies.iter_mut().for_each(|policy| policy.refit(&mut planner));
        policies.sort_by(|a, b| b.value.total_cmp(&a.value));
        policies.truncate(1);
        let progress = [k, k + 1].map(|k| k as f64 / penalties.len() as f64);
        converged = policies.first_mut().ok_or(Lack::Unsolvable)?.improve(&mut planner, 150, progress).await;
    }
    let efforts: Vec<Vec<f64>> =
        policies[0].controls.iter().map(|controls| planner.efforts(controls).collect()).collect();
    let best = planner.course(&efforts).await.ok_or(Lack::Unsolvable)?;
    if let Some(&(variable, _)) = limits.floors.iter().find(|&&(i, floor)| best.lowest[i] < floor * (1.0 - SLACK)) {
        return Err(Lack::FallsBelow(variable));
    }
    converged &=
        (best.present_value / planner.worth - policies[0].value).abs() <= 1e-2 * policies[0].value.abs().max(1.0);
    Ok(BestPath { best, constant: planner.course(&vec![present; STAGES + 1]).await, converged })
}

impl<'a> Planner<'a> {
    fn new(fishery: &'a Fishery, discount: f64, limits: &'a Limits) -> Result<Self, Lack> {
        let (model, setup) = with_accounts(&fishery.model, &fishery.setup, discount);
        let read = model.graph.inputs(&model.rates());
        if read.iter().any(|input| matches!(input, Input::Lag(lag) if setup.delays[*lag] > 0.0)) {
            return Err(Lack::Delayed);
        }
        if discount <= 0.0 {
            return Err(Lack::Undiscounted);
        }
        if let Some(&(variable, _)) = limits.floors.iter().find(|&&(i, floor)| setup.initial[i] < floor) {
            return Err(Lack::StartsBelow(variable));
        }
        let (mut graph, last) = (model.graph.clone(), model.variables.len() - 1);
        let rates = at_equilibrium(&mut graph, &model, &model.rates());
        let by_rent = graph.inputs(&rates[last..]);
        let matters = |i: usize| {
            !model.variables[i].running_total
                || by_rent.contains(&Input::State(i))
                || limits.floors.iter().any(|floor| floor.0 == i)
        };
        let moving: Vec<usize> = (0..=last).filter(|&i| i == last || matters(i)).collect();
        let efforts = fishery.fleets.iter().map(|&index| Input::Parameter(index));
        let arguments: Vec<Input> =
            moving.iter().map(|&i| Input::State(i)).chain([Input::Time]).chain(efforts).collect();
        let tape = Tape::new(&graph, &arguments, &moving.iter().map(|&i| rates[i]).collect::<Vec<_>>());
        let domain = |&i: &usize| Domain {
            nonnegative: model.variables[i].population,
            scale: Some(setup.initial[i].abs()).filter(|&size| size > 0.0).unwrap_or(1.0),
        };
        let (start, span) = (setup.time[0], setup.span());
        let mut times: Vec<f64> = (0..=STAGES).map(|k| start + span * k as f64 / STAGES as f64).collect();
        times.push(start + span + (7.0 / discount).min(2.0 * span));
        let (domains, rates) =
            (moving[..moving.len() - 1].iter().map(domain).collect(), Evaluator::new(&tape, |input| setup.get(input)));
        Ok(Planner { fishery, limits, discount, model, setup, moving, domains, rates, times, worth: 1.0, penalty: 0.0 })
    }

    fn efforts(&self, controls: &[f64]) -> impl Iterator<Item = f64> {
        controls.iter().zip(&self.limits.bounds).map(|(share, [low, high])| low + share * (high - low))
    }

    /// All later rent, as a multiple of the discounted rent in the last share of the tail.
    fn perpetuity(&self) -> f64 {
        1.0 / (self.discount * LASTING * (self.times[STAGES + 1] - self.times[STAGES])).exp_m1()
    }

    /// One step of the classical Runge-Kutta method. `work` holds a trial state and the change so far.
    fn step(&mut self, t: f64, h: f64, y: &mut [f64], work: &mut [f64]) {
        let (size, (slope, change)) = (y.len(), work.split_at_mut(y.len()));
        change.fill(0.0);
        for (reach, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let arguments = self.rates.arguments();
            (0..size).for_each(|i| arguments[i] = y[i] + if reach == 0.0 { 0.0 } else { reach * h * slope[i] });
            arguments[size] = t + reach * h;
            let rates = self.rates.run();
            for i in 0..size {
                slope[i] = rates.output(i);
                change[i] += weight * slope[i];
            }
        }
        y.iter_mut().zip(change).for_each(|(y, change)| *y += h * *change / 6.0);
        y.iter_mut()
            .zip(&self.domains)
            .filter(|(y, domain)| domain.nonnegative && **y < 0.0)
            .for_each(|(y, _)| *y = 0.0);
    }

    /// Runs these efforts in the real solver. `None` if the run stops.
    async fn course(&self, efforts: &[Vec<f64>]) -> Option<Trajectory> {
        let (system, mut setup, count) =
            (System::new(&self.model, |_| true), self.setup.clone(), self.fishery.model.variables.len());
        let mut course = Trajectory {
            efforts: vec![Vec::new(); efforts[0].len()],
            values: vec![Vec::new(); count],
            lowest: vec![f64::MAX; count],
            ..Trajectory::default()
        };
        for (stage, efforts) in efforts.iter().enumerate() {
            self.fishery.fleets.iter().zip(efforts).for_each(|(&index, &effort)| setup.parameters[index] = effort);
            setup.time = [self.times[stage], self.times[stage + 1]];
            let mut run = solve(&system, &setup, Options::default()).await;
            (run.end == setup.time[1]).then_some(())?;
            let samples = run.sample(&run.drawing_times(10));
            course
                .lowest
                .iter_mut()
                .zip(&samples.series)
                .for_each(|(lowest, values)| *lowest = lowest.min(extent(values).0));
            setup.initial = samples.series[..=count].iter().map(|values| values[values.len() - 1]).collect();
            if stage < STAGES {
                course
                    .efforts
                    .iter_mut()
                    .zip(efforts)
                    .for_each(|(values, &effort)| values.extend(samples.t.iter().map(|_| effort)));
                course.values.iter_mut().zip(&samples.series).for_each(|(values, more)| values.extend(more));
                course.t.extend(samples.t);
            } else {
                let earlier = run.sample(&[setup.time[1] - LASTING * setup.span()]).series[count][0];
                course.present_value = setup.initial[count] + (setup.initial[count] - earlier) * self.perpetuity();
            }
        }
        Some(course)
    }
}

impl Stages for Planner<'_> {
    fn domains(&self) -> &[Domain] {
        &self.domains
    }

    fn weight(&self, stage: usize) -> f64 {
        let factor = |k: usize| if k > STAGES { 0.0 } else { (-self.discount * (self.times[k] - self.times[0])).exp() };
        (factor(stage) - factor(stage + 1)).max(1e-12)
    }

    fn advance(&mut self, stage: usize, state: &mut [f64], controls: &[f64], steps: usize) -> f64 {
        let (n, efforts) = (state.len(), self.efforts(controls).collect::<Vec<_>>());
        self.rates.arguments()[n + 2..].copy_from_slice(&efforts);
        let steps = if stage == STAGES { (steps as f64 / LASTING) as usize } else { steps };
        let (h, mut y, mut work) = (
            (self.times[stage + 1] - self.times[stage]) / steps as f64,
            [&*state, &[0.0]].concat(),
            vec![0.0; 2 * n + 2],
        );
        let place =
            |&(i, floor): &(usize, f64)| Some((self.moving.iter().position(|&j| j == i)?, floor * (1.0 + SLACK / 2.0)));
        let floors: Vec<(usize, f64)> = self.limits.floors.iter().filter_map(place).collect();
        let (mut shortfall, mut earlier) = (0.0, 0.0);
        for k in 0..steps {
            earlier = if k as f64 == (1.0 - LASTING) * steps as f64 { y[n] } else { earlier };
            self.step(self.times[stage] + h * k as f64, h, &mut y, &mut work);
            shortfall +=
                floors.iter().map(|&(i, floor)| (1.0 - y[i] / floor).max(0.0).powi(2)).sum::<f64>() / steps as f64;
        }
        state.copy_from_slice(&y[..n]);
        let later = if stage == STAGES { (y[n] - earlier) * self.perpetuity() } else { 0.0 };
        (y[n] + later) / self.worth - self.penalty * shortfall * self.weight(stage).max(1e-4)
    }

    fn steps(&mut self, stage: usize, state: &[f64], controls: &[f64], guess: usize) -> usize {
        let mut end = |steps: usize| {
            let mut state = state.to_vec();
            (self.advance(stage, &mut state, controls, steps) / self.weight(stage), state, self.domains.clone())
        };
        let mut steps = (guess / 4).max(1);
        let mut coarse = end(steps);
        while steps < if stage == STAGES { MOST_STEPS } else { MOST_STEPS / 32 } {
            steps *= 2;
            let fine = end(steps);
            let agree = |a: f64, b: f64, floor: f64| (a - b).abs() <= 1e-3 * (b.abs() + floor);
            let floor = |i: usize| fine.2[i].scale * if fine.2[i].nonnegative { 1e-6 } else { 1.0 };
            // Steps that are far too long also agree, on overshooting to zero.
            let may_be_false = (0..state.len()).any(|i| fine.1[i] == 0.0 && state[i] != 0.0);
            if agree(coarse.0, fine.0, 1.0)
                && (0..state.len()).all(|i| agree(coarse.1[i], fine.1[i], floor(i)))
                && !may_be_false
            {
                break;
            }
            coarse = fine;
        }
        steps
    }
}
