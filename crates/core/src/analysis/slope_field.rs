//! The slope field of a flow of one variable: its rate at any time and value, and the run through any point.

use super::cycles::forcing::{Forcing, clocks};
use crate::expression::{Evaluator, Input, Tape};
use crate::language::{Model, Setup, Trigger};
use crate::solve::{Options, Samples, System, solve};
use crate::task;
use std::sync::Arc;

/// A field of more periods than this would have too few arrows in each to show the seasons.
const PERIODS: f64 = 3.0;
/// A run through a point is drawn at about this many times, and is made within a frame.
const DRAWN_POINTS: usize = 300;
const BUDGET: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct SlopeField {
    pub variable: usize,
    /// The part of the time span that it covers.
    pub time: [f64; 2],
    /// The rate, from the time and every variable.
    rate: Arc<Tape>,
    /// The model with an event that sets the variable. Two further parameters say when, and to what.
    restarted: Arc<System>,
}

impl SlopeField {
    /// `None` unless the model is a flow whose rate depends on one variable, and otherwise on the time and clocks alone.
    pub fn of(model: &Model, setup: &Setup) -> Option<SlopeField> {
        let is_clock = clocks(model);
        let mut state = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total && !is_clock[i]);
        let variable = state.next().filter(|_| state.next().is_none() && !model.is_stepped)?;
        let rate = model.variables[variable].rate.node;
        if model.graph.varies(rate).lag {
            return None;
        }

        let [start, end] = setup.time;
        let end = Forcing::of(model, setup).map_or(end, |forcing| end.min(forcing.start + PERIODS * forcing.period));
        let arguments: Vec<Input> = (0..model.variables.len()).map(Input::State).chain([Input::Time]).collect();

        let mut copy = model.clone();
        let [when, value] = [0, 1].map(|k| copy.graph.input(Input::Parameter(model.parameters.len() + k)));
        copy.add_event(Trigger::At(Model::unwritten(when)), &[(variable, value)]);
        Some(SlopeField {
            variable,
            time: [start, end],
            rate: Tape::new(&model.graph, &arguments, &[rate]),
            restarted: System::new(&copy, |lag| setup.is_zero_lag(lag)),
        })
    }

    /// The rate at one time and each of these values. Any `run` of the model gives the clocks.
    pub fn slopes(&self, setup: &Setup, run: &Samples, t: f64, values: &[f64]) -> Vec<f64> {
        let sample = run.t.partition_point(|&earlier| earlier <= t).saturating_sub(1);
        let mut arguments: Vec<f64> = run.series[..setup.initial.len()].iter().map(|values| values[sample]).collect();
        arguments.push(t);

        let mut rate = Evaluator::new(&self.rate, |input| setup.get(input));
        let slope = |&value: &f64| {
            arguments[self.variable] = value;
            rate.call(&arguments).output(0)
        };
        values.iter().map(slope).collect()
    }

    /// The run from a time and a value to the end of the field. It is empty if the model's own stops before that time.
    pub fn run_from(&self, setup: &Setup, [t, value]: [f64; 2]) -> Vec<[f64; 2]> {
        let t = t.max(self.time[0]);
        let parameters = [&setup.parameters[..], &[t, value]].concat();
        let setup = Setup { parameters, time: self.time, ..setup.clone() };
        let mut run = task::finish(solve(&self.restarted, &setup, Options { budget: BUDGET, ..Options::default() }));

        let drawn = run.drawn(DRAWN_POINTS);
        let later = drawn.t.iter().zip(&drawn.series[self.variable]).filter(|&(&time, _)| time > t);
        let start = (t <= run.end).then_some([t, value]);
        start.into_iter().chain(later.map(|(&time, &x)| [time, x])).collect()
    }
}
