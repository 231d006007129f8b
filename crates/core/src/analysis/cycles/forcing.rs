//! What sets the period of a model's cycles: its seasons, its regular events, or the step of a model that steps.
//!
//! A variable that timed events set without reading the state, as `every 0.5: open = 1 - open` does, is a *clock*. It is
//! part of the forcing and not of the state, and the period is one after which the clocks repeat too.

use super::cycle::Obstacle;
use super::period::Periods;
use crate::expression::{Input, Node};
use crate::language::{Event, Model, Setup, Trigger};
use crate::solve::{Options, System, solve};
use crate::task;

/// The clocks are run for each of these numbers of periods in turn, until they repeat.
const CLOCK_LAPS: [usize; 2] = [3, 130];
/// Times that differ by this share of a period are the same, and so are clocks that differ by this share.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    /// It is 1 for a model that steps and has no seasons or events.
    pub period: f64,
    /// The first of the moments, one period apart, at which the state is read. By then every event has begun to repeat,
    /// or is over. The state is the one after any event at that moment.
    pub start: f64,
    /// The variables that make up the state.
    pub state: Vec<usize>,
    /// Each clock, with its value at those moments.
    pub clocks: Vec<(usize, f64)>,
    /// Whether there is more to it than the step of a model that steps.
    pub is_seasonal: bool,
    /// The parameters and starting values on which all this depends.
    pub(super) inputs: Vec<Input>,
}

impl Forcing {
    pub fn of(model: &Model, setup: &Setup) -> Result<Forcing, Obstacle> {
        let is_clock = clocks(model);
        let moving = || (0..model.variables.len()).filter(|&i| !model.variables[i].running_total);
        let (clocks, state): (Vec<usize>, Vec<usize>) = moving().partition(|&i| is_clock[i]);
        if state.is_empty() {
            return Err(Obstacle::OnlyTotals);
        }

        let mut periods = Periods::new(model, setup);
        let mut roots: Vec<Node> = state.iter().map(|&i| model.variables[i].rate.node).collect();
        let mut own_periods = Vec::from_iter(model.is_stepped.then_some(1.0));
        let mut regular_from = setup.time[0];
        for event in model.events.iter().filter(|event| matters(model, event)) {
            let sets = event.assignments.iter().filter(|set| !model.variables[set.variable].running_total);
            periods.coefficients.extend(event.trigger.times());
            periods.coefficients.extend(sets.clone().filter(|set| is_clock[set.variable]).map(|set| set.value.node));
            roots.extend(sets.filter(|_| event.recurs()).map(|set| set.value.node));

            match (&event.trigger, setup.schedule(model, event)) {
                (Trigger::When { test, .. }, _) => roots.push(test.node),
                (Trigger::At(_), Some(once)) => regular_from = regular_from.max(once.anchor),
                (_, Some(schedule)) if schedule.is_valid() && schedule.period.is_finite() => {
                    own_periods.push(schedule.period);
                    regular_from = regular_from.max(schedule.time(schedule.first - 1.0));
                }
                _ => return Err(Obstacle::NotPeriodic),
            }
        }
        let length = |input: Input| if let Input::Lag(lag) = input { Some(model.lags[lag].delay) } else { None };
        roots.extend(model.inputs_with_delays(&roots).into_iter().filter_map(length));

        let period = periods.common(&roots, &own_periods)?.ok_or(Obstacle::Unforced)?;
        let period = if model.is_stepped { period.round() } else { period };
        let mut inputs = model.graph.inputs(&periods.coefficients);
        inputs.retain(|input| matches!(input, Input::Parameter(_) | Input::Initial(_)));
        inputs.extend(clocks.iter().map(|&i| Input::Initial(i)));

        let forcing = Forcing {
            period,
            start: setup.time[0] + period * ((regular_from - setup.time[0]) / period - ROUNDING).ceil(),
            state,
            clocks: Vec::new(),
            is_seasonal: !model.is_stepped || period > 1.0 || model.is_pulsed(),
            inputs,
        };
        if clocks.is_empty() {
            Ok(forcing)
        } else {
            forcing.with_clocks(&only_clocks(model, &is_clock), setup, &clocks)
        }
    }

    /// That of a model whose seasons or events take the place of equilibria.
    pub fn seasonal(model: &Model, setup: &Setup) -> Option<Forcing> {
        Forcing::of(model, setup).ok().filter(|forcing| forcing.is_seasonal)
    }

    /// Runs the clocks until they come back to values that they have had.
    fn with_clocks(self, only_clocks: &Model, setup: &Setup, clocks: &[usize]) -> Result<Forcing, Obstacle> {
        let system = System::new(only_clocks, |_| false);
        for laps in CLOCK_LAPS {
            let times: Vec<f64> = (0..=laps).map(|lap| self.start + lap as f64 * self.period).collect();
            let setup = Setup { delays: Vec::new(), time: [setup.time[0], times[laps]], ..setup.clone() };
            let samples = task::finish(solve(&system, &setup, Options::default())).sample(&times);

            let agree =
                |values: &[f64], a: usize, b: usize| (values[a] - values[b]).abs() <= ROUNDING * values[a].abs();
            let mut pairs = (1..samples.t.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
            if let Some((earlier, later)) =
                pairs.find(|&(a, b)| clocks.iter().all(|&i| agree(&samples.series[i], a, b)))
            {
                let clocks = clocks.iter().map(|&i| (i, samples.series[i][earlier])).collect();
                return Ok(Forcing {
                    period: (later - earlier) as f64 * self.period,
                    start: times[earlier],
                    clocks,
                    ..self
                });
            }
        }
        Err(Obstacle::NotPeriodic)
    }

    /// The moments at which the state is read, up to this time.
    pub fn moments(&self, end: f64) -> impl Iterator<Item = f64> {
        let count = ((end - self.start) / self.period + ROUNDING + 1.0) as usize;
        (0..count).map(move |lap| (self.start + lap as f64 * self.period).min(end))
    }
}

/// An event that only keeps running totals has no bearing on the period.
fn matters(model: &Model, event: &Event) -> bool {
    !event.recurs() || event.assignments.iter().any(|set| !model.variables[set.variable].running_total)
}

/// For each variable, whether it is a clock.
pub fn clocks(model: &Model) -> Vec<bool> {
    let mut is_clock: Vec<bool> = model.variables.iter().map(|variable| variable.holds_still).collect();
    let sets = || model.events.iter().flat_map(|event| event.assignments.iter().map(move |set| (event, set)));
    loop {
        let is_of_the_run = |input: &Input| match *input {
            Input::State(i) => !is_clock[i],
            other => matches!(other, Input::Lag(_)),
        };
        let follows_the_run = sets().filter(|(_, set)| is_clock[set.variable]).find(|(event, set)| {
            matches!(event.trigger, Trigger::When { .. })
                || model.graph.inputs(&[set.value.node]).iter().any(is_of_the_run)
        });
        match follows_the_run {
            Some((_, set)) => is_clock[set.variable] = false,
            None => return is_clock,
        }
    }
}

/// A copy in which nothing else moves.
fn only_clocks(model: &Model, is_clock: &[bool]) -> Model {
    let mut copy = model.clone();
    for (i, variable) in copy.variables.iter_mut().enumerate() {
        variable.rate.node =
            if model.is_stepped { copy.graph.input(Input::State(i)) } else { copy.graph.constant(0.0) };
    }
    for event in &mut copy.events {
        event.assignments.retain(|set| is_clock[set.variable]);
    }
    copy.events.retain(|event| !event.assignments.is_empty());
    copy.formulas.clear();
    copy.lags.clear();
    copy
}
