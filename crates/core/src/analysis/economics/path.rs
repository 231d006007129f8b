//! The effort over time with the largest present value.
//!
//! It takes a fishery, a discount rate and [`Limits`]. `control` cuts the problem into stages, and `policy` improves the
//! best constant effort until no small change helps. What is reported comes from running the result in the ordinary
//! solver, which also checks the search's own cruder runs.

use super::control::{ControlProblem, FLOOR_TOLERANCE};
use super::earnings::AccountSeries;
use super::integrator::Fishing;
use super::policy::Policy;
use super::{Fishery, Lack};
use crate::analysis::extremes::extent;
use crate::analysis::law::Law;
use crate::solve::{Options, Samples, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

pub use super::control::{Limits, MOST_PAST_STEPS, STAGES};

/// The constant controls that are tried as a start, beside the present efforts. They crowd towards zero, since the
/// upper bound of effort may be far above any that a stock can bear.
const CONSTANT_CONTROLS: [f64; 8] = [0.0, 0.003, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75];
/// In steps it may pay to let the stock grow and then fish it hard, which no small change to a steady effort finds. So
/// the search also starts from these controls, used once in so many steps.
const PULSE_CONTROLS: [f64; 4] = [0.25, 0.5, 0.7, 0.9];
const PULSE_PERIODS: RangeInclusive<usize> = 2..=5;
/// The path from a later start has to be better by this share, so that of equal ones the steadiest is given.
const CLEAR_GAIN: f64 = 1e-5;
/// Where every start loses money, this share of the worst loss is the size of a present value.
const SHARE_OF_LOSS: f64 = 1e-3;
/// Where nothing is earned or lost at all, this is, so that it can be divided by.
const LEAST_VALUE_SCALE: f64 = 1e-300;
/// Floors are enforced by each of these penalties in turn. The last alone would be too steep for the search to start on.
const PENALTIES: [f64; 3] = [30.0, 1e3, 3e4];
/// The most rounds of improvement under each penalty.
const ROUNDS: usize = 150;
/// The search is trusted only if its present value is within this share of the ordinary solver's.
const AGREEMENT: f64 = 1e-2;
const DRAWN_POINTS_PER_STAGE: usize = 10;

/// A run under given efforts, over the time span.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trajectory {
    /// A moment at which effort changes comes twice.
    pub t: Vec<f64>,
    /// By fleet.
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

/// The work grows as the cube of the variables, and with more than this it takes minutes.
pub const MOST_PATH_VARIABLES: usize = 30;

pub async fn best_path(fishery: &Fishery, discount: f64, limits: &Limits) -> Result<BestPath, Lack> {
    if fishery.model.variables.iter().filter(|variable| !variable.running_total).count() > MOST_PATH_VARIABLES {
        return Err(Lack::TooManyVariables);
    }
    let mut problem = ControlProblem::new(fishery, discount, limits)?;
    let mut groups = vec![constant_policies(&mut problem).await];
    if problem.law == Law::Map {
        for period in PULSE_PERIODS {
            groups.push(pulsed_policies(&mut problem, period).await);
        }
    }
    problem.value_scale = value_scale(&groups[0]);

    let count = groups.len() as f64;
    let mut found: Option<(Policy, bool)> = None;
    for (done, starts) in groups.into_iter().enumerate() {
        let progress = [done, done + 1].map(|done| done as f64 / count);
        let Some(local) = local_optimum(&mut problem, limits, starts, progress).await else { continue };
        if found.as_ref().is_none_or(|(best, _)| local.0.value > best.value + CLEAR_GAIN * best.value.abs()) {
            found = Some(local);
        }
    }
    let (policy, mut converged) = found.ok_or(Lack::Unsolvable)?;

    let fishing: Vec<Fishing> = policy.controls.into_iter().map(Fishing::Controls).collect();
    let best = Trajectory::under(&mut problem, &fishing).await.ok_or(Lack::Unsolvable)?;
    for &(variable, floor) in &limits.floors {
        if best.lowest[variable] < floor * (1.0 - FLOOR_TOLERANCE) {
            return Err(Lack::FallsBelow(variable));
        }
    }

    let discrepancy = (best.present_value / problem.value_scale - policy.value).abs();
    converged &= discrepancy <= AGREEMENT * policy.value.abs().max(1.0);
    let constant =
        Trajectory::under(&mut problem, &vec![Fishing::Efforts(fishery.present_efforts()); fishing.len()]).await;
    Ok(BestPath { best, constant, converged })
}

/// Improves the best of these starts, and says whether that converged.
async fn local_optimum(
    problem: &mut ControlProblem<'_>,
    limits: &Limits,
    starts: Vec<Policy>,
    [from, to]: [f64; 2],
) -> Option<(Policy, bool)> {
    let penalties: &[f64] = if limits.floors.is_empty() { &[0.0] } else { &PENALTIES };
    problem.penalty = penalties[0];
    let mut policy = best_policy(problem, starts)?;
    let mut converged = false;
    for (k, &penalty) in penalties.iter().enumerate() {
        if k > 0 {
            problem.penalty = penalty;
            policy.evaluate(problem);
        }
        let progress = [k, k + 1].map(|done| from + (to - from) * done as f64 / penalties.len() as f64);
        converged = policy.improve(problem, ROUNDS, progress).await;
    }
    Some((policy, converged))
}

/// The starts that fish once in `period` steps, and in the tail spread that effort evenly.
async fn pulsed_policies(problem: &mut ControlProblem<'_>, period: usize) -> Vec<Policy> {
    let start = problem.start();
    let fleets = problem.fishery.fleets.len();

    let mut policies = Vec::new();
    for phase in 0..period {
        for pulse in PULSE_CONTROLS {
            let stages = (0..problem.tail()).map(|stage| if stage % period == phase { pulse } else { 0.0 });
            let controls = stages.chain([pulse / period as f64]).map(|control| vec![control; fleets]).collect();
            policies.push(Policy::new(problem, &start, controls));
            task::pause().await;
        }
    }
    policies.retain(|policy| policy.value.is_finite());
    policies
}

/// The starts that can be run to the end.
async fn constant_policies(problem: &mut ControlProblem<'_>) -> Vec<Policy> {
    let start = problem.start();
    let present = problem.controls(&problem.fishery.present_efforts());
    let guesses = CONSTANT_CONTROLS.map(|control| vec![control; present.len()]);

    let stages = problem.tail() + 1;
    let mut policies = Vec::new();
    for controls in guesses.into_iter().chain([present]) {
        policies.push(Policy::new(problem, &start, vec![controls; stages]));
        task::pause().await;
    }
    policies.retain(|policy| policy.value.is_finite());
    policies
}

/// The best of these present values, unless that is next to nothing beside the worst.
fn value_scale(policies: &[Policy]) -> f64 {
    let size = |policy: &Policy| policy.value.max(SHARE_OF_LOSS * policy.value.abs());
    policies.iter().map(size).fold(LEAST_VALUE_SCALE, f64::max)
}

/// The first of the best, under the problem's present scale and penalty.
fn best_policy(problem: &mut ControlProblem, mut policies: Vec<Policy>) -> Option<Policy> {
    for policy in &mut policies {
        policy.evaluate(problem);
    }
    policies.into_iter().min_by(|a, b| b.value.total_cmp(&a.value))
}

impl Trajectory {
    /// Runs the efforts of each stage, and of the tail, in the ordinary solver. `None` if the run stops.
    async fn under(problem: &mut ControlProblem<'_>, fishing: &[Fishing]) -> Option<Trajectory> {
        let fishery = problem.fishery;
        let system = System::new(&problem.model, |_| true);
        let rent_so_far = AccountSeries::of(&problem.model).present_value;
        let mut setup = problem.setup.clone();
        let mut trajectory = Trajectory {
            efforts: vec![Vec::new(); fishery.fleets.len()],
            values: vec![Vec::new(); fishery.model.variables.len()],
            lowest: vec![f64::MAX; fishery.model.variables.len()],
            ..Trajectory::default()
        };

        let last_part_start = problem.interval(problem.tail())[1] - problem.last_part();
        let mut before_last_part = 0.0;
        let pieces: Vec<_> = (0..fishing.len()).map(|stage| problem.pieces(stage)).collect();
        for (stage, &time) in pieces.iter().enumerate().flat_map(|(stage, all)| all.iter().map(move |one| (stage, one)))
        {
            setup.time = time;
            let efforts = &problem.efforts(&setup, fishing[stage].clone());
            for (&index, &effort) in fishery.fleets.iter().zip(efforts) {
                setup.parameters[index] = effort;
            }
            let mut run = solve(&system, &setup, Options::default()).await;
            if run.end != setup.time[1] {
                return None;
            }

            let samples = run.sample(&run.drawing_times(DRAWN_POINTS_PER_STAGE));
            for (lowest, values) in trajectory.lowest.iter_mut().zip(&samples.series) {
                *lowest = lowest.min(extent(values).0);
            }
            for (next_start, values) in setup.initial.iter_mut().zip(&samples.series) {
                *next_start = values[values.len() - 1];
            }

            if stage < problem.tail() {
                trajectory.append(efforts, samples);
            } else if time[0] < last_part_start {
                before_last_part = run.sample(&[last_part_start.min(time[1])]).series[rent_so_far][0];
            }
        }

        let at_end = setup.initial[rent_so_far];
        trajectory.present_value = at_end + problem.perpetuity(at_end - before_last_part);
        Some(trajectory)
    }

    fn append(&mut self, efforts: &[f64], samples: Samples) {
        for (values, &effort) in self.efforts.iter_mut().zip(efforts) {
            values.extend(samples.t.iter().map(|_| effort));
        }
        for (values, more) in self.values.iter_mut().zip(samples.series) {
            values.extend(more);
        }
        self.t.extend(samples.t);
    }
}
