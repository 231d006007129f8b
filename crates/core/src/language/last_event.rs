//! A model as it goes on once its events are over, which is what equilibria and all that follows from them describe.
//!
//! An `at` event moves the state once, and leaves the equations as they were. If it sets a variable that holds still, as
//! in `at 10: E = 30`, that variable ends as a formula of the parameters. It is then no part of the state that comes to
//! rest, and the analyses read that formula in its place.

use super::events::Trigger;
use super::model::Model;
use crate::expression::{Binary, Input, Node};
use std::borrow::Cow;

impl Model {
    /// Whether an `every` or a `when` sets more than running totals, so that the events are never over.
    pub fn is_pulsed(&self) -> bool {
        let recurring = self.events.iter().filter(|event| event.recurs());
        recurring.flat_map(|event| &event.assignments).any(|set| !self.variables[set.variable].running_total)
    }

    /// Whether some event can change what the equations do.
    pub fn has_jumps(&self) -> bool {
        let matters = |variable: usize| !self.variables[variable].running_total || self.ends_fixed.contains(&variable);
        self.events.iter().flat_map(|event| &event.assignments).any(|set| matters(set.variable))
    }

    /// Whether a variable only adds something up, as opposed to being read by the equations or left fixed by an event.
    pub fn is_a_total(&self, variable: usize) -> bool {
        self.variables[variable].running_total && !self.ends_fixed.contains(&variable)
    }

    /// The model without its `at` events, in which each variable that they leave fixed is read as its last value.
    pub fn after_last_event(&self) -> Cow<'_, Model> {
        if self.events.iter().all(|event| event.recurs()) {
            return Cow::Borrowed(self);
        }

        let mut model = self.clone();
        for &variable in &self.ends_fixed {
            let last = model.last_value(variable);
            model.substitute(|_, input| match input {
                Input::State(read) => last.filter(|_| read == variable),
                Input::Lag(lag) => last.filter(|_| self.lags[lag].variable == variable),
                _ => None,
            });
        }
        model.events.retain(|event| event.recurs());
        model.ends_fixed.clear();
        Cow::Owned(model)
    }

    /// Takes out of the state each variable that `at` events leave at a formula of the parameters.
    pub(super) fn find_fixed_ends(&mut self) {
        for index in 0..self.variables.len() {
            if !self.variables[index].running_total && self.last_value(index).is_some() {
                self.variables[index].running_total = true;
                self.ends_fixed.push(index);
            }
        }
    }

    /// What a variable that holds still is after the last event, unless that depends on the run. Any other has none.
    pub fn last_value(&mut self, variable: usize) -> Option<Node> {
        self.variables[variable].holds_still.then_some(())?;
        let Model { graph, events, variables, .. } = self;
        let start = graph.input(Input::Initial(variable));

        // The latest time so far, and the value that is set then.
        let mut latest: Option<[Node; 2]> = None;
        let mut reads_itself = false;
        for event in events.iter() {
            let Some(set) = event.assignments.iter().find(|set| set.variable == variable) else { continue };
            let Trigger::At(time) = &event.trigger else { return None };

            // `E = 2 E` reads the start only if no other event sets it.
            let mut value =
                graph.substitute(&[set.value.node], |_, input| (input == Input::State(variable)).then_some(start))[0];
            reads_itself |= value != set.value.node;
            if graph.varies(value).at_all() || reads_itself && latest.is_some() {
                return None;
            }
            if variables[variable].population {
                let zero = graph.constant(0.0);
                value = graph.binary(Binary::Max, value, zero);
            }

            latest = Some(latest.map_or([time.node, value], |[earlier_time, earlier_value]| {
                let is_later = graph.binary(Binary::LessEq, earlier_time, time.node);
                [graph.select(is_later, time.node, earlier_time), graph.select(is_later, value, earlier_value)]
            }));
        }

        let [time, value] = latest?;
        let run_start = graph.input(Input::Start);
        let fires = graph.binary(Binary::LessEq, run_start, time);
        Some(graph.select(fires, value, start))
    }
}
