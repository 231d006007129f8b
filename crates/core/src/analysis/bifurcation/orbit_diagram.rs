//! The orbit diagram: at each value of a parameter, the states that a run from the start visits after a transient.
//!
//! [`Sampler::visited`] takes a setup for each value and gives those states, and a [`Column`] is what is drawn of one
//! run. The caller says which values, so that a diagram can be shared among workers, and drawn coarsely first.

use crate::analysis::cycles::forcing::Forcing;
use crate::analysis::extremes::{magnitude, turning_points, width};
use crate::analysis::first_order::{with_past, without_lags};
use crate::analysis::repetition::{Repetition, repetition};
use crate::language::{Model, Setup};
use crate::solve::{Lanes, Options, System, solve_at};
use crate::task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A diagram has about one value for each pixel across, and enough states at each to shade a chaotic band evenly.
const FULL: Size = Size { values: 1000, passed: 1000, kept: 1000 };
/// A period of a flow takes hundreds of times the work of a step.
const FULL_FOR_A_FLOW: Size = Size { values: 320, passed: 250, kept: 100 };
/// A model with more variables than this has fewer of both, down to the next share.
const VARIABLES_AT_FULL_SIZE: usize = 3;
const LEAST_SHARE: f64 = 0.2;

/// With more of the past than this, copying it along at every step is slower than the solver's look-up.
const MOST_PAST_STEPS: usize = 30;
/// The solver's work for each run.
const BUDGET: usize = 40_000_000;

/// A cycle is looked for in this many of the last states.
const TESTED: usize = 160;
/// A run whose states spread over less than this share of their size is at rest.
const LEAST_SPREAD: f64 = 1e-3;
/// Its swings last if the latest keep this share of the size of the first.
const LASTING: f64 = 0.9;

/// The time from one state of the diagram to the next. A model that has none has no orbit diagram.
pub fn period(model: &Model, setup: &Setup) -> Option<f64> {
    Forcing::of(model, setup).ok().map(|forcing| forcing.period).or(model.is_stepped.then_some(1.0))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Of the parameter.
    pub values: usize,
    /// The states of each run that are passed over, and those that are then kept.
    pub passed: usize,
    pub kept: usize,
}

impl Size {
    /// That of the page's diagram.
    pub fn of(model: &Model) -> Size {
        let share = (VARIABLES_AT_FULL_SIZE as f64 / model.variables.len() as f64).sqrt().clamp(LEAST_SHARE, 1.0);
        let fewer = |count: usize| (share * count as f64) as usize;
        let full = if model.is_stepped { FULL } else { FULL_FOR_A_FLOW };
        Size { values: fewer(full.values), kept: fewer(full.kept), ..full }
    }
}

/// Each of a model's variables at the kept states of one run. There are none if the run stops early.
pub type Visited = Option<Vec<Vec<f64>>>;

pub struct Sampler<'a> {
    pub model: &'a Model,
    /// Gives the compiled model for a setup's delays.
    pub system: &'a dyn Fn(&Setup) -> Arc<System>,
    pub size: Size,
}

impl Sampler<'_> {
    /// The setups have to share their start and their lags.
    pub async fn visited(&self, setups: &[Setup]) -> Vec<Visited> {
        let has_plain_steps = |setup: &&Setup| self.model.is_stepped && Forcing::seasonal(self.model, setup).is_none();
        let unlagged =
            setups.first().filter(has_plain_steps).and_then(|setup| without_lags(self.model, setup, MOST_PAST_STEPS));
        let lanes = unlagged.and_then(|model| Some((Lanes::new(&model)?, model)));

        let mut all = Vec::new();
        for batch in setups.chunks(lanes.as_ref().map_or(1, |(lanes, _)| lanes.count())) {
            let quick = lanes.as_ref().map(|(lanes, model)| {
                let setups: Vec<Setup> = batch.iter().map(|setup| with_past(model, setup.clone())).collect();
                lanes.run(&setups, self.size.passed, self.size.kept)
            });
            let mut quick = quick.into_iter().flatten();

            // The solver knows what to do at zero, and where a run has no value.
            let is_ordinary = |values: &Vec<f64>| values.last().is_some_and(|last| last.is_finite() && *last != 0.0);
            for setup in batch {
                let mut visited = quick.next().filter(|curves| curves.iter().all(is_ordinary));
                if visited.is_none() {
                    visited = self.solved(setup).await;
                }
                visited.iter_mut().for_each(|curves| curves.truncate(self.model.variables.len()));
                all.push(visited);
            }
            task::progress(all.len() as f64 / setups.len() as f64).await;
        }
        all
    }

    /// One run, by the ordinary solver.
    pub async fn solved(&self, setup: &Setup) -> Visited {
        let Size { passed, kept, .. } = self.size;
        let (start, period) = match Forcing::of(self.model, setup) {
            Ok(forcing) => (forcing.start, forcing.period),
            Err(_) => (setup.time[0], period(self.model, setup)?),
        };
        let times: Vec<f64> = (passed + 1..=passed + kept).map(|lap| start + lap as f64 * period).collect();

        let setup = Setup { time: [setup.time[0], *times.last()?], ..setup.clone() };
        let options = Options { budget: BUDGET, ..Options::default() };
        let (run, samples) = solve_at(&(self.system)(&setup), &setup, options, &times).await;
        (run.end == setup.time[1]).then_some(samples.series)
    }
}

/// What a run has come to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pattern {
    /// It stops early, or keeps going one way.
    #[default]
    None,
    Rest,
    /// Of this many states.
    Cycle(usize),
    /// It comes nowhere near to repeating, and is not merely slow to close in.
    Irregular,
    /// It swings, and neither of those is clear.
    Unclear,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub pattern: Pattern,
    /// For each variable: one state at rest, one lap of a cycle, or else all that were kept. With no pattern it is empty.
    pub states: Vec<Vec<f64>>,
}

impl Column {
    pub fn of(model: &Model, setup: &Setup, visited: Visited) -> Column {
        let Some(mut states) = visited else { return Column::default() };
        let pattern = pattern(model, setup, &states);
        let kept = match pattern {
            Pattern::None => return Column::default(),
            Pattern::Rest => 1,
            Pattern::Cycle(period) => period,
            Pattern::Irregular | Pattern::Unclear => usize::MAX,
        };
        states.truncate(model.variables.len());
        for values in &mut states {
            values.drain(..values.len().saturating_sub(kept));
        }
        Column { pattern, states }
    }
}

fn pattern(model: &Model, setup: &Setup, states: &[Vec<f64>]) -> Pattern {
    let moving = || (0..model.variables.len()).filter(|&i| !model.variables[i].running_total);
    let tested = TESTED.min(states[0].len());
    let latest = |i: usize| &states[i][states[i].len() - tested..];

    // Swings that die away towards zero keep their share of their own size, so the start has a say too.
    let moves = |&i: &usize| {
        let size = magnitude(&states[i]).max(LEAST_SPREAD * setup.initial[i].abs());
        width(&states[i]) > LEAST_SPREAD * size
    };
    if !moving().any(|i| moves(&i)) {
        return Pattern::Rest;
    }
    if !moving().filter(moves).any(|i| turning_points(&states[i]).len() > 1) {
        return Pattern::None;
    }

    // A spiral that is slow to close in repeats no more than chaos does, but was wider earlier on.
    let lasts = |i: usize| width(latest(i)) > LASTING * width(&states[i][..tested]);
    match repetition(&moving().map(latest).collect::<Vec<_>>()) {
        Some(Repetition::Cycle(period)) => Pattern::Cycle(period),
        Some(Repetition::Irregular) if moving().any(lasts) => Pattern::Irregular,
        _ => Pattern::Unclear,
    }
}
