//! What sets the period of a model's cycles: its seasons, or the step of a model that steps.

use super::cycle::Obstacle;
use super::period::Periods;
use crate::expression::{Input, Node};
use crate::language::{Model, Setup};

#[derive(Clone, Debug, PartialEq)]
pub struct Forcing {
    /// It is 1 for a model that steps and does not read the time.
    pub period: f64,
    /// The first of the moments, one period apart, at which the state is read.
    pub start: f64,
    /// The variables that make up the state.
    pub state: Vec<usize>,
    /// The parameters and starting values on which all this depends.
    pub(super) inputs: Vec<Input>,
}

impl Forcing {
    pub fn of(model: &Model, setup: &Setup) -> Result<Forcing, Obstacle> {
        let state: Vec<usize> = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total).collect();
        if state.is_empty() {
            return Err(Obstacle::OnlyTotals);
        }

        let mut roots: Vec<Node> = state.iter().map(|&i| model.variables[i].rate.node).collect();
        let length = |input: Input| if let Input::Lag(lag) = input { Some(model.lags[lag].delay) } else { None };
        roots.extend(model.inputs_with_delays(&roots).into_iter().filter_map(length));

        let mut periods = Periods::new(model, setup);
        let step = model.is_stepped.then_some(1.0);
        let period = periods.common(&roots, step.as_slice())?.ok_or(Obstacle::Unforced)?;
        Ok(Forcing {
            period: if model.is_stepped { period.round() } else { period },
            start: setup.time[0],
            state,
            inputs: model.graph.inputs(&periods.coefficients),
        })
    }

    /// Whether there is more to it than the step of a model that steps.
    pub fn is_seasonal(&self, model: &Model) -> bool {
        !model.is_stepped || self.period > 1.0
    }

    /// The moments at which the state is read, up to this time.
    pub fn moments(&self, end: f64) -> impl Iterator<Item = f64> {
        /// The last moment may pass the end by this share of a period, which is rounding.
        const ROUNDING: f64 = 1e-9;
        let count = ((end - self.start) / self.period + ROUNDING + 1.0) as usize;
        (0..count).map(move |lap| (self.start + lap as f64 * self.period).min(end))
    }
}
