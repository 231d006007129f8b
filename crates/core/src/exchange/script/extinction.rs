//! What a script has to do about a population that reaches zero. Creel's solvers stop it there, and other programs' do
//! not. Interval arithmetic over all values of the other variables shows where that cannot matter, so that most scripts
//! keep their equations as they were written.

use crate::expression::{Evaluator, Input, Interval, Tape};
use crate::scenario::Study;

/// The least that a guarded population is read as.
pub const MIN_POPULATION: &str = "1e-100";
/// It stands for any size of a variable, and a product of three is still finite.
const HUGE: f64 = 1e100;
/// About as far below zero as a solver's trial step lands.
const JUST_BELOW_ZERO: f64 = -1e-9;
/// Where a rate is undefined at zero, as `x ln(x)` is, it is tried here. It counts as negative only if it lies further
/// from zero than the square root of this, so that one which vanishes with the population does not.
const JUST_ABOVE_ZERO: f64 = 1e-300;
const CLEARLY_NEGATIVE: f64 = -1e-150;

/// Every rate, with one population at a value.
fn rates(study: &Study, population: usize, value: f64) -> Vec<Interval> {
    let model = study.model().with_noise();
    let [from, to] = study.setup.time;

    let range = |i: usize| Interval::new(if model.variables[i].population { 0.0 } else { -HUGE }, HUGE);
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
    study.model().variables[variable].population
        && rates(study, variable, JUST_BELOW_ZERO).iter().any(|rate| rate.is_empty())
}

/// Whether a population's rate may be negative at zero, so that the script has to hold it there.
pub fn needs_holding(study: &Study, variable: usize) -> bool {
    if !study.model().variables[variable].population {
        return false;
    }
    let rate = |value: f64| rates(study, variable, value)[variable];
    let at_zero = rate(0.0);
    at_zero.lo < 0.0 || (at_zero.is_empty() && rate(JUST_ABOVE_ZERO).lo < CLEARLY_NEGATIVE)
}
