//! Iterates several runs of one stepped model side by side, for a sweep that needs only their last states.
//!
//! One run is a chain in which each step waits for the last, and a short step is quicker than the call that takes it.
//! So one tape takes several steps of several runs, its *lanes*, which the processor overlaps. The numbers are those of
//! `iteration` to the last bit, but nothing is checked on the way: a run that fails just has values that are not finite.

use super::system::without_cancellation;
use crate::expression::{Binary, Evaluator, Input, Node, Tape};
use crate::language::{Model, Setup};
use std::sync::Arc;

/// More lanes, or more steps in a call, gain nothing.
const MOST_LANES: usize = 8;
const MOST_STEPS_IN_A_CALL: usize = 8;
/// A larger model gets fewer of both, so that its tape has about this many operations and compiles at once.
const OPERATIONS: usize = 1000;

pub struct Lanes {
    /// Its arguments are each lane's state and then the time. Its outputs go by step, by lane and by variable.
    tape: Arc<Tape>,
    /// The inputs that stay the same during a run. Each lane has its own copy of them, after all the states.
    fixed: Vec<Input>,
    variables: usize,
    lanes: usize,
    steps_in_a_call: usize,
    reads_time: bool,
}

impl Lanes {
    /// `None` unless the model steps, and its next state follows from the present one and the time alone.
    pub fn new(model: &Model) -> Option<Lanes> {
        let graph = &mut model.graph.clone();
        let zero = graph.constant(0.0);
        let mut next = without_cancellation(graph, &model.rates());
        for (next, _) in next.iter_mut().zip(&model.variables).filter(|(_, variable)| variable.population) {
            *next = graph.binary(Binary::Max, *next, zero);
        }

        let mut fixed = graph.inputs(&next);
        let reads_time = fixed.contains(&Input::Time);
        fixed.retain(|input| !matches!(input, Input::Time | Input::State(_)));
        let is_fixed = |input: &Input| matches!(input, Input::Start | Input::Parameter(_) | Input::Initial(_));
        if !model.is_stepped || !model.events.is_empty() || !fixed.iter().all(is_fixed) {
            return None;
        }

        let variables = next.len();
        let copies = OPERATIONS / graph.reachable(&next).len();
        let lanes = copies.clamp(1, MOST_LANES);
        let steps_in_a_call = (copies / lanes).clamp(1, MOST_STEPS_IN_A_CALL);

        let mut arguments: Vec<Input> = (0..lanes * variables).map(Input::Auxiliary).collect();
        let mut states: Vec<Node> = arguments.iter().map(|&input| graph.input(input)).collect();
        arguments.push(Input::Time);
        let mut outputs = Vec::new();
        for step in 0..steps_in_a_call {
            let [first, later] = [graph.input(Input::Time), graph.constant(step as f64)];
            let start = graph.input(Input::Start);
            // The argument counts steps, so that each time is rounded as the solver rounds it.
            let elapsed = graph.add(first, later);
            let now = graph.add(start, elapsed);

            for (lane, state) in states.chunks_mut(variables).enumerate() {
                let moved = graph.substitute(&next, |graph, input| match input {
                    Input::Time => Some(now),
                    Input::State(variable) => Some(state[variable]),
                    _ => {
                        let place = fixed.iter().position(|&other| other == input)?;
                        Some(graph.input(Input::Auxiliary(lanes * variables + lane * fixed.len() + place)))
                    }
                });
                state.copy_from_slice(&moved);
            }
            outputs.extend(&states);
        }
        Some(Lanes {
            tape: Tape::new(graph, &arguments, &outputs),
            fixed,
            variables,
            lanes,
            steps_in_a_call,
            reads_time,
        })
    }

    /// The most runs that [`Lanes::run`] takes.
    pub fn count(&self) -> usize {
        self.lanes
    }

    /// For each run and each variable, its values in the `kept` steps that follow the first `passed`. The runs have to
    /// start at the same time.
    pub fn run(&self, setups: &[Setup], passed: usize, kept: usize) -> Vec<Vec<Vec<f64>>> {
        let width = self.lanes * self.variables;
        // A spare lane repeats the last run.
        let setup = |lane: usize| &setups[lane.min(setups.len() - 1)];
        let mut evaluator = Evaluator::new(&self.tape, |input| match input {
            Input::Auxiliary(index) => {
                let place = index - width;
                setup(place / self.fixed.len()).get(self.fixed[place % self.fixed.len()])
            }
            _ => setups[0].get(input),
        });
        for (lane, state) in evaluator.arguments()[..width].chunks_mut(self.variables).enumerate() {
            state.copy_from_slice(&setup(lane).initial);
        }

        let mut curves: Vec<Vec<f64>> = (0..setups.len() * self.variables).map(|_| Vec::with_capacity(kept)).collect();
        let mut outputs = vec![0.0; self.steps_in_a_call * width];
        let mut repeats = false;
        for done in (0..passed + kept).step_by(self.steps_in_a_call) {
            // Once a call ends exactly where it began, every later one gives the same.
            if !repeats {
                evaluator.arguments()[width] = done as f64;
                evaluator.run_into(&mut outputs);
                repeats = !self.reads_time;
                for (before, &after) in evaluator.arguments().iter_mut().zip(&outputs[outputs.len() - width..]) {
                    repeats &= *before == after;
                    *before = after;
                }
            }

            let steps = passed.saturating_sub(done)..self.steps_in_a_call.min(passed + kept - done);
            if !steps.is_empty() {
                for (place, curve) in curves.iter_mut().enumerate() {
                    curve.extend(steps.clone().map(|step| outputs[step * width + place]));
                }
            }
        }

        let mut curves = curves.into_iter();
        setups.iter().map(|_| curves.by_ref().take(self.variables).collect()).collect()
    }
}
