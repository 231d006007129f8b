//! The `simulate` call.

use super::{Error, Scenario};
use creel_core::analysis::law::Law;
use creel_core::scenario::{check_firings, check_steps};
use creel_core::solve::{self, MOST_STEPS, Options};
use creel_core::task;
use creel_core::text::exact;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const DEFAULT_INTERVALS: usize = 500;
/// The most numbers in one answer.
const MOST_VALUES: usize = 20_000_000;

/// What to report, and how exactly.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// The moments to report, in rising order. The run ends at the last. By default, 501 across the time span,
    /// or every step of a model that steps.
    pub times: Option<Vec<f64>>,
    /// The relative error allowed in one step, from 1e-14 to 0.1. By default 1e-8.
    pub rtol: Option<f64>,
    /// Which draws a model with noise gets. By default the scenario's `seed`, or 1.
    pub seed: Option<u64>,
}

impl SimulateOptions {
    /// Reports these moments, at the default tolerance.
    pub fn at(times: Vec<f64>) -> SimulateOptions {
        SimulateOptions { times: Some(times), ..SimulateOptions::default() }
    }
}

/// A run's values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The moments that the run reached.
    pub t: Vec<f64>,
    /// Each variable and formula at those moments. A formula is NaN where it is undefined.
    pub values: BTreeMap<String, Vec<f64>>,
    /// What happened on the way, in order.
    pub events: Vec<Event>,
}

/// Something that happened to a variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub kind: EventKind,
    /// The variable. For one of the model's own events, the first that it sets.
    pub name: String,
    /// The line of the model's text that fired, if the kind is `Event`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// When.
    pub t: f64,
}

/// After any kind but `Extinct` and `Event`, the run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EventKind {
    /// The equations drove a population to zero.
    Extinct,
    /// The variable grew without bound.
    BlowUp,
    /// A rate has no value that can be computed.
    Undefined,
    /// The budget of steps was spent, or the model's events have piled up or fired too often.
    Budget,
    /// An `every`, `at` or `when` line fired.
    Event,
}

/// Runs a scenario.
pub fn simulate(scenario: &Scenario, options: &SimulateOptions) -> Result<Simulation, Error> {
    task::finish(simulate_task(scenario, options))
}

/// [`simulate`], pausing now and then.
pub async fn simulate_task(scenario: &Scenario, options: &SimulateOptions) -> Result<Simulation, Error> {
    let mut study = match options.seed {
        Some(seed) => scenario.clone().with(|scenario| scenario.seed = Some(seed)).study()?,
        None => scenario.study()?,
    };
    let rtol = checked_rtol(options.rtol)?;
    let [start, end] = study.setup.time;
    let law = Law::of(study.model());
    let evenly = || law.even_times([start, end], if law == Law::Map { MOST_STEPS } else { DEFAULT_INTERVALS });
    let times: Vec<f64> = options.times.clone().unwrap_or_else(evenly);
    study.setup.time[1] = last_time(&times, start, study.model().series().count())?;
    check_steps(study.model(), study.setup.time)?;
    check_firings(study.model(), &study.setup)?;

    let (mut run, mut samples) = study.solve_at(Options { rtol, ..Options::default() }, &times).await;
    if options.times.is_none() && run.end < study.setup.time[1] && samples.t.last() != Some(&run.end) {
        samples.append(run.sample(&[run.end]));
    }
    let model = study.model();
    let event = |event: &solve::Event| Event {
        kind: match event.kind {
            solve::EventKind::Extinct => EventKind::Extinct,
            solve::EventKind::BlowUp => EventKind::BlowUp,
            solve::EventKind::Undefined
            | solve::EventKind::UndefinedJump
            | solve::EventKind::Underflow
            | solve::EventKind::DelayedSlide
            | solve::EventKind::NegativeDelay => EventKind::Undefined,
            solve::EventKind::Budget | solve::EventKind::PileUp | solve::EventKind::TooManyFirings => EventKind::Budget,
        },
        name: model.variables[event.variable].name.spelling.clone(),
        line: None,
        t: event.t,
    };

    let mut events = Vec::new();
    let mut listed = 0;
    for firing in run.firings.iter().filter(|firing| model.events[firing.event].line.is_some()) {
        events.extend(run.events[listed..firing.after_events].iter().map(event));
        listed = firing.after_events;
        let fired = &model.events[firing.event];
        let name = model.variables[fired.assignments[0].variable].name.spelling.clone();
        events.push(Event { kind: EventKind::Event, name, line: fired.line, t: firing.t });
    }
    events.extend(run.events[listed..].iter().map(event));

    Ok(Simulation {
        t: samples.t,
        values: model.series().map(|symbol| model.name(symbol).spelling.clone()).zip(samples.series).collect(),
        events,
    })
}

pub(super) fn checked_rtol(rtol: Option<f64>) -> Result<f64, Error> {
    let rtol = rtol.unwrap_or(Options::default().rtol);
    if !(1e-14..=0.1).contains(&rtol) {
        return Err(Error::new("The tolerance rtol must be between 1e-14 and 0.1."));
    }
    Ok(rtol)
}

pub(super) fn last_time(times: &[f64], start: f64, series: usize) -> Result<f64, Error> {
    let fault = match *times {
        [] => "times is empty. Give at least one moment to report.".to_owned(),
        _ if times.len().saturating_mul(series) > MOST_VALUES => {
            format!("These times would give more than the limit of {MOST_VALUES} values.")
        }
        _ if !times.iter().all(|t| (t - start).is_finite()) => {
            "Each of the times must be an ordinary number.".to_owned()
        }
        _ if !times.is_sorted() => "The times must be in rising order.".to_owned(),
        [first, ..] if first < start => {
            format!("The times begin at {}, before the run starts at {}.", exact(first), exact(start))
        }
        [.., last] => return Ok(last),
    };
    Err(Error::new(fault))
}
