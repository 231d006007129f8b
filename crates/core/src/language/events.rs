//! A model's events: the moments at which variables jump, and the values that they jump to.
//!
//! `event_lines` reads them from the text, and analyses add their own to a copy of a model. A timed event's times are
//! formulas of the parameters, so they are known only with a [`Setup`], which makes a [`Schedule`] of them.

use super::error::{Error, ErrorKind};
use super::model::{Model, Quantity, Variable};
use super::name::Name;
use super::setup::Setup;
use crate::expression::{Input, Node};

/// Times that differ by this share of their size are one moment, as three periods of 0.1 and 0.3 are.
pub const SAME_MOMENT: f64 = 64.0 * f64::EPSILON;

#[derive(Clone, Debug)]
pub struct Event {
    pub trigger: Trigger,
    /// All of them read the state just before the event.
    pub assignments: Vec<Assignment>,
    pub description: String,
    /// Its line in the text. A rule's decisions have none, nor has one that an analysis has added.
    pub line: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Trigger {
    Every {
        period: Quantity,
        from: Option<Quantity>,
    },
    At(Quantity),
    When {
        /// A comparison, or a chain of them.
        test: Quantity,
        /// The quantities compared, from left to right.
        sides: Vec<Node>,
    },
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub variable: usize,
    /// A population that this would take below zero becomes zero.
    pub value: Quantity,
}

/// The times of a timed event. Each is one product and one sum, so that rounding does not build up over a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schedule {
    pub anchor: f64,
    /// It is infinite for an event that comes once.
    pub period: f64,
    /// The number of periods from the anchor to the first time.
    pub first: f64,
}

impl Schedule {
    /// The time that is this many periods after the anchor.
    pub fn time(&self, number: f64) -> f64 {
        if number == 0.0 { self.anchor } else { self.anchor + number * self.period }
    }

    /// The number of the first time that is not before `t`.
    pub fn number_from(&self, t: f64) -> f64 {
        let estimate = ((t - self.anchor) / self.period).floor().max(self.first);
        if self.time(estimate) < t { estimate + 1.0 } else { estimate }
    }

    /// The number of the first time in a run that begins at `start`, or that only rounding puts before it.
    pub fn number_from_start(&self, start: f64) -> f64 {
        self.number_from(start - SAME_MOMENT * start.abs().max(self.anchor.abs()))
    }

    pub fn is_valid(&self) -> bool {
        self.anchor.is_finite() && self.period > 0.0
    }
}

impl Trigger {
    /// The formulas that set its times, as [`Trigger::schedule`] takes their values.
    pub fn times(&self) -> Vec<Node> {
        match self {
            Trigger::Every { period, from: Some(from) } => vec![period.node, from.node],
            Trigger::Every { period: time, from: None } | Trigger::At(time) => vec![time.node],
            Trigger::When { .. } => Vec::new(),
        }
    }

    /// For a run that begins at `start`. A `when` has none.
    pub fn schedule(&self, times: &[f64], start: f64) -> Option<Schedule> {
        match (self, times) {
            (Trigger::At(_), &[anchor]) => Some(Schedule { anchor, period: f64::INFINITY, first: 0.0 }),
            (_, &[period]) => Some(Schedule { anchor: start, period, first: 1.0 }),
            (_, &[period, anchor]) => Some(Schedule { anchor, period, first: 0.0 }),
            _ => None,
        }
    }
}

impl Event {
    /// Its `from`, if that has a formula. A rule's has none, and is the start.
    pub fn written<'a>(&self, from: &'a Option<Quantity>) -> Option<&'a Quantity> {
        from.as_ref().filter(|_| self.line.is_some())
    }

    /// Whether it can fire more than once.
    pub fn recurs(&self) -> bool {
        !matches!(self.trigger, Trigger::At(_))
    }

    pub(super) fn nodes_mut(&mut self) -> Vec<&mut Node> {
        let mut nodes = match &mut self.trigger {
            Trigger::Every { period, from: Some(from) } => vec![&mut period.node, &mut from.node],
            Trigger::Every { period: time, from: None } | Trigger::At(time) => vec![&mut time.node],
            Trigger::When { test, sides } => sides.iter_mut().chain([&mut test.node]).collect(),
        };
        nodes.extend(self.assignments.iter_mut().map(|assignment| &mut assignment.value.node));
        nodes
    }
}

impl Setup {
    /// The times of an event, with these values. A `when` has none.
    pub fn schedule(&self, model: &Model, event: &Event) -> Option<Schedule> {
        event.trigger.schedule(&self.evaluate(model, &event.trigger.times()), self.time[0])
    }

    pub(super) fn check_schedules(&self, model: &Model) -> Result<(), Error> {
        for event in &model.events {
            let (Trigger::Every { period: written, .. } | Trigger::At(written)) = &event.trigger else { continue };
            let Some(schedule) = self.schedule(model, event) else { continue };
            let is_off_step = |time: f64| (time - time.round()).abs() > OFF_STEP;

            let kind = if !schedule.anchor.is_finite() || schedule.period.is_nan() {
                ErrorKind::UndefinedEventTime
            } else if schedule.period <= 0.0 {
                ErrorKind::PeriodNotPositive(schedule.period)
            } else if model.is_stepped && (is_off_step(schedule.period) || is_off_step(schedule.anchor - self.time[0]))
            {
                ErrorKind::EventBetweenSteps
            } else {
                continue;
            };
            return Err(kind.at(written.position));
        }
        Ok(())
    }
}

/// A time that is further than this from a step is not on it, even allowing for rounding.
const OFF_STEP: f64 = 1e-9;

/// Analyses extend a copy of a model with events of their own. These have no text.
impl Model {
    /// It comes after all the others that fire at the same moment. Each pair is a variable and its new value.
    pub fn add_event(&mut self, trigger: Trigger, values: &[(usize, Node)]) {
        let assignment = |&(variable, node): &(usize, Node)| Assignment { variable, value: Model::unwritten(node) };
        let assignments = values.iter().map(assignment).collect();
        self.events.push(Event { trigger, assignments, description: String::new(), line: None });
    }

    /// Adds a variable that only events set, and gives its index. A setup needs a start for it.
    pub fn add_still_variable(&mut self, name: &str, start: Node) -> usize {
        let index = self.variables.len();
        let rate = if self.is_stepped { self.graph.input(Input::State(index)) } else { self.graph.constant(0.0) };
        self.variables.push(Variable {
            name: Name::new(name),
            description: String::new(),
            rate: Model::unwritten(rate),
            initial: Model::unwritten(start),
            initial_note: String::new(),
            range: None,
            history: None,
            population: false,
            running_total: false,
            holds_still: true,
        });
        self.initial_order.push(index);
        index
    }

    /// Adds a variable that starts at a parameter's value and is read in its place, so that events can set it, and gives
    /// its index. Starts, histories and the times of events go on reading the parameter.
    pub fn make_variable(&mut self, parameter: usize) -> usize {
        let name = self.parameters[parameter].name.spelling.clone();
        let start = self.graph.input(Input::Parameter(parameter));
        let index = self.add_still_variable(&name, start);

        let triggers: Vec<Trigger> = self.events.iter().map(|event| event.trigger.clone()).collect();
        self.substitute(|graph, input| {
            (input == Input::Parameter(parameter)).then(|| graph.input(Input::State(index)))
        });
        for (event, trigger) in self.events.iter_mut().zip(triggers) {
            if !matches!(trigger, Trigger::When { .. }) {
                event.trigger = trigger;
            }
        }
        index
    }
}
