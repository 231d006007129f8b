//! What a script has to do about a population that reaches zero, judged in interval arithmetic over all other values.

use crate::expression::{Evaluator, Input, Interval, Tape};
use crate::scenario::Study;

/// The least that a guarded population is read as.
pub const TRACE: &str = "1e-100";

/// Every rate, with one population at a value.
fn rates(study: &Study, population: usize, value: f64) -> Vec<Interval> {
    let (model, [from, to]) = (study.model(), study.setup.time);
    let range = |i: usize| Interval::new(if model.variables[i].population { 0.0 } else { -1e100 }, 1e100);
    let states = (0..model.variables.len())
        .map(|i| (Input::State(i), if i == population { Interval::point(value) } else { range(i) }));
    let lags = model.lags.iter().enumerate().map(|(k, lag)| {
        let is_below = lag.variable == population && value < 0.0;
        (Input::Lag(k), if is_below { Interval::point(value) } else { range(lag.variable) })
    });
    let (inputs, ranges): (Vec<Input>, Vec<Interval>) =
        states.chain(lags).chain([(Input::Time, Interval::new(from, to))]).unzip();
    let mut evaluator =
        Evaluator::new(&Tape::new(&model.graph, &inputs, &model.rates()), |input| study.setup.get(input));
    evaluator.call(&ranges).outputs().collect()
}

/// Whether a rate is undefined just below a population's zero, where a solver's trial step may land.
pub fn needs_guarding(study: &Study, variable: usize) -> bool {
    study.model().variables[variable].population && rates(study, variable, -1e-9).iter().any(|rate| rate.is_empty())
}

/// Whether a population's rate may be negative at zero, so that the script has to hold it there.
pub fn needs_holding(study: &Study, variable: usize) -> bool {
    if !study.model().variables[variable].population {
        return false;
    }
    let rate = |value: f64| rates(study, variable, value)[variable];
    let at_zero = rate(0.0);
    at_zero.lo < 0.0 || (at_zero.is_empty() && rate(1e-300).lo < -1e-150)
}
