//! A model's events as XPPAUT's `global` flags.
//!
//! A flag fires where its condition falls through zero, as found by a straight line across one step. Its assignments are
//! made one after another, and it sees only stale values of named formulas, so those are written out.

use super::dialect::Language;
use super::events::{move_with_the_flow, new_value};
use super::noise::read_by;
use super::printer::{Printer, Scope};
use crate::expression::{Input, Node};
use crate::language::syntax::{Expr, Relation};
use crate::language::{Event, Quantity, Trigger};
use crate::scenario::Error;
use crate::solve::is_step_function;
use crate::text::{exact, to_figures};

/// XPPAUT's limits on a flag.
const MOST_ASSIGNMENTS: usize = 20;
const LONGEST_FORMULA: usize = 250;
/// XPPAUT misses a zero that falls on the very end of a step. So a timed event comes up to this share of the span early,
/// the first line earliest, and a threshold is moved by this share of its variable's size.
const EARLY: f64 = 1e-8;
const SHIFT: f64 = 1e-8;
const WRITTEN_OUT: Scope = Scope { time: None, arguments: &[], writes_formulas_out: true };

pub struct Flags<'a> {
    printer: &'a Printer<'a>,
    /// Each variable's least and largest value in Creel's own run.
    ranges: &'a [(f64, f64)],
    taken: Vec<String>,
    lines: Vec<String>,
}

impl<'a> Flags<'a> {
    /// The lines for all events. Any variables that they add come after the model's.
    pub fn write(printer: &'a Printer<'a>, ranges: &'a [(f64, f64)], taken: &[String]) -> Result<Vec<String>, Error> {
        let mut flags = Flags { printer, ranges, taken: taken.to_vec(), lines: Vec::new() };
        let events = &printer.model.events;
        for (index, event) in events.iter().enumerate() {
            let earliness = to_figures(EARLY * printer.setup.span(), 1) * (events.len() - index) as f64;
            flags.add(event, to_figures(earliness, 3))?;
        }
        Ok(flags.lines)
    }

    /// A further variable, which only flags change.
    fn add_variable(&mut self, key: &str, start: f64) -> String {
        let name = Language::Xpp.name(key, &mut self.taken);
        self.lines.extend([format!("{name}'=0"), format!("init {name}={}", exact(start))]);
        name
    }

    fn add(&mut self, event: &Event, earliness: f64) -> Result<(), Error> {
        let printer = self.printer;
        let atom = |quantity: &Quantity| printer.atom(&quantity.expr, WRITTEN_OUT);
        if event.assignments.iter().any(|set| printer.model.graph.varies(set.value.node).lag) {
            return Err(Error::new(
                "XPPAUT blurs each jump in the past that it keeps, which an event's new value may read. Export this model to Python.",
            ));
        }
        let start = printer.setup.time[0];
        let mut assignments = self.assignments(event);
        for source in read_by(printer.model, event) {
            assignments.insert(0, (printer.sources[source].clone(), "normal(0,1)".into()));
            assignments.push((printer.sources[source].clone(), "0".into()));
        }

        let condition = match &event.trigger {
            Trigger::When { test, sides } => self.condition(event, test, sides),
            Trigger::At(time) => format!("{}-t-{}", atom(time), exact(earliness)),
            Trigger::Every { period, from } => {
                // No flag fires at the start, so what is due then is already in the starting values.
                let first = printer
                    .setup
                    .schedule(printer.model, event)
                    .map_or(0.0, |times| times.number_from(start + earliness));
                let count = self.add_variable("count", first);
                assignments.push((count.clone(), format!("{count}+1")));
                let anchor = event.written(from).map_or_else(|| format!("({})", exact(start)), atom);
                format!("{anchor}+{count}*{}-t-{}", atom(period), exact(earliness))
            }
        };

        let formulas = assignments.iter().map(|(_, value)| value).chain([&condition]);
        if assignments.len() > MOST_ASSIGNMENTS || formulas.into_iter().any(|code| code.len() > LONGEST_FORMULA) {
            return Err(Error::new(
                "An event is too long for one of XPPAUT's global flags. Export to another language.",
            ));
        }
        let assignments: Vec<String> = assignments.iter().map(|(name, value)| format!("{name}={value}")).collect();
        self.lines.extend((!event.description.is_empty()).then(|| Language::Xpp.comment(&event.description)));
        self.lines.push(format!("global -1 {{{condition}}} {{{}}}", assignments.join(";")));
        Ok(())
    }

    /// In an order in which each reads the state before the event. A value that has no such place waits in a variable.
    fn assignments(&mut self, event: &Event) -> Vec<(String, String)> {
        let printer = self.printer;
        let mut waiting: Vec<_> = event.assignments.iter().collect();
        let mut made = Vec::new();
        let mut deferred = Vec::new();
        while let Some(next) = waiting.pop() {
            let others: Vec<Node> = waiting.iter().map(|other| other.value.node).collect();
            let is_still_read = printer.model.inputs_with_delays(&others).contains(&Input::State(next.variable));
            let (name, value) = (printer.symbols[next.variable].clone(), new_value(printer, next, WRITTEN_OUT));
            if is_still_read {
                let spare = self.add_variable(&format!("{name}_new"), 0.0);
                made.push((spare.clone(), value));
                deferred.push((name, spare));
            } else {
                made.push((name, value));
            }
        }
        made.extend(deferred);
        made
    }

    /// What falls through zero when a comparison turns true.
    fn condition(&self, event: &Event, test: &Quantity, sides: &[Node]) -> String {
        let Printer { model, .. } = self.printer;
        let read = model.graph.inputs(sides);
        let reset = event.assignments.iter().find(|set| read.contains(&Input::State(set.variable)));
        let has_step = model.graph.reachable(sides).into_iter().any(|node| is_step_function(model.graph.op(node)));

        // The straight line may stop just short of the threshold, and the flag would then fire again, unless the event
        // moves the run away. Any other condition is a step, which puts the firing at the end of XPPAUT's own step.
        match (&test.expr, reset) {
            (Expr::Comparison(written, relations), Some(reset))
                if relations.len() == 1
                    && !has_step
                    && !model.variables[reset.variable].holds_still
                    && move_with_the_flow(model, sides) =>
            {
                let [left, right] = [0, 1].map(|side| self.printer.atom(&written[side], WRITTEN_OUT));
                let (least, largest) = self.ranges[reset.variable];
                let shift = exact(to_figures(SHIFT * largest.abs().max(least.abs()), 1));
                match relations[0] {
                    Relation::Less | Relation::LessEq => format!("{left}-{right}-{shift}"),
                    _ => format!("{right}-{left}-{shift}"),
                }
            }
            _ => format!("1-1.000001*{}", self.printer.atom(&test.expr, WRITTEN_OUT)),
        }
    }
}
