//! A model's events as the parts of a script for Python, R or Octave: their tests, their jumps and their times.
//! `event_loops` has the code that runs them.

use super::dialect::Language;
use super::parts::OUTPUT_INTERVALS;
use super::printer::{Printer, Scope};
use crate::expression::{Input, Node};
use crate::language::syntax::{Expr, Item, Relation};
use crate::language::{Assignment, Event, Model, Trigger};
use crate::scenario::{Error, Study};
use crate::solve::{EventKind, Run};
use crate::text::exact;

/// The names that a script with events has a use for besides.
pub const NAMES: &str = "events advance run rows just_after tests jumps timing nargout horzcat any Inf";
/// A `when` is looked at this many times in the shortest gap between its firings in Creel's own run.
const LOOKS_PER_GAP: f64 = 4.0;
/// Each stop is a call of the solver, so more would run for many minutes.
const MOST_STOPS: f64 = 20_000.0;

/// Each list but `body` has an entry for each event.
pub struct Events {
    /// The formulas that the tests and the new values read.
    pub body: Vec<String>,
    /// The comparison of a `when`, and 0 for a timed event.
    pub tests: Vec<String>,
    /// The whole state after it, with commas between the variables.
    pub jumps: Vec<String>,
    /// Both are infinite where there is none.
    pub first_times: Vec<String>,
    pub periods: Vec<String>,
    /// The equal intervals at whose ends the tests are looked at.
    pub intervals: u32,
}

/// The definitions that a model's events use directly.
pub fn items(model: &Model) -> Vec<Item> {
    let mut items = Vec::new();
    for event in &model.events {
        let written = match &event.trigger {
            Trigger::Every { period, from } => [period].into_iter().chain(from).collect(),
            Trigger::At(only) | Trigger::When { test: only, .. } => vec![only],
        };
        let values = event.assignments.iter().map(|assignment| &assignment.value);
        items.extend(written.into_iter().chain(values).flat_map(|quantity| quantity.expr.items()));
    }
    items
}

/// The code for a new value, which for a population is not below zero.
pub fn new_value(printer: &Printer, assignment: &Assignment, scope: Scope) -> String {
    let value = printer.print(&assignment.value.expr, scope);
    if printer.model.variables[assignment.variable].population { format!("max({value},0)") } else { value }
}

/// Whether these change between events.
pub fn move_with_the_flow(model: &Model, nodes: &[Node]) -> bool {
    let moves = |input: &Input| match *input {
        Input::State(variable) => !model.variables[variable].holds_still,
        Input::Lag(lag) => !model.variables[model.lags[lag].variable].holds_still,
        _ => *input == Input::Time,
    };
    model.graph.inputs(nodes).iter().any(moves)
}

impl Events {
    /// `run` is Creel's own.
    pub fn new(printer: &Printer, body: Vec<String>, study: &Study, run: &Run) -> Result<Events, Error> {
        let model = study.model();
        if !model.is_stepped && model.events.iter().any(|event| needs_an_exact_hit(model, event)) {
            return Err(Error::new(
                "Another program would step over the one moment at which == or != turns. Write that when line with >= or <=.",
            ));
        }

        let jump = |event: &Event| {
            let mut state = printer.symbols[..model.variables.len()].to_vec();
            for assignment in &event.assignments {
                state[assignment.variable] = new_value(printer, assignment, Scope::default());
            }
            state.join(", ")
        };
        let test = |event: &Event| match &event.trigger {
            Trigger::When { test, .. } => printer.print(&test.expr, Scope::default()),
            _ => "0".to_owned(),
        };
        let (first_times, periods) = model.events.iter().map(|event| timing(printer, event)).unzip();
        Ok(Events {
            body,
            tests: model.events.iter().map(test).collect(),
            jumps: model.events.iter().map(jump).collect(),
            first_times,
            periods,
            intervals: intervals(study, run)?,
        })
    }
}

fn needs_an_exact_hit(model: &Model, event: &Event) -> bool {
    let Trigger::When { test, sides } = &event.trigger else { return false };
    let Expr::Comparison(_, relations) = &test.expr else { return false };
    let is_exact = |(pair, relation): (&[Node], &Relation)| {
        matches!(relation, Relation::Equal | Relation::NotEqual) && move_with_the_flow(model, pair)
    };
    sides.windows(2).zip(relations).any(is_exact)
}

/// The code for an event's first time within the run, and for its period.
fn timing(printer: &Printer, event: &Event) -> (String, String) {
    let never = || if printer.language == Language::Python { "np.inf" } else { "Inf" }.to_owned();
    let print = |expr: &Expr| printer.print(expr, Scope::default());
    let start = printer.setup.time[0];
    let Some(schedule) = printer.setup.schedule(printer.model, event) else { return (never(), never()) };

    match &event.trigger {
        Trigger::Every { period, from } => {
            let anchor = event.written(from).map_or_else(|| exact(start), |from| print(&from.expr));
            let period_code = printer.atom(&period.expr, Scope::default());
            let first = match schedule.number_from_start(start) {
                0.0 => anchor,
                1.0 => format!("{anchor} + {period_code}"),
                number => format!("{anchor} + {}*{period_code}", exact(number)),
            };
            (first, print(&period.expr))
        }
        Trigger::At(time) if schedule.number_from_start(start) == 0.0 => (print(&time.expr), never()),
        _ => (never(), never()),
    }
}

fn intervals(study: &Study, run: &Run) -> Result<u32, Error> {
    let model = study.model();
    let mut shortest = f64::INFINITY;
    let mut last_times = vec![f64::NEG_INFINITY; model.events.len()];
    for firing in run.firings.iter().filter(|firing| matches!(model.events[firing.event].trigger, Trigger::When { .. }))
    {
        shortest = shortest.min(firing.t - std::mem::replace(&mut last_times[firing.event], firing.t));
    }

    let needed = if model.is_stepped { 0.0 } else { LOOKS_PER_GAP * study.setup.span() / shortest };
    let has_piled_up =
        run.events.iter().any(|event| matches!(event.kind, EventKind::PileUp | EventKind::TooManyFirings));
    if has_piled_up || needed > MOST_STOPS || run.firings.len() as f64 > MOST_STOPS {
        return Err(Error::new(
            "Events come too often in this run for a script to follow them. Shorten the time span.",
        ));
    }
    Ok(OUTPUT_INTERVALS * (needed / f64::from(OUTPUT_INTERVALS)).ceil().max(1.0) as u32)
}
