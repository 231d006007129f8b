//! Rewrites a model that steps and has lags as one that has none, for the analyses that move a bare state on. Each step
//! of the past that a lag reaches becomes a further variable, after the model's own.

use crate::expression::Input;
use crate::language::{Model, Setup};

/// `None` if that would take more than `most` further variables, or a lag is no whole number of steps.
pub fn without_lags(model: &Model, setup: &Setup, most: usize) -> Option<Model> {
    let whole = |delay: &Option<f64>| delay.filter(|delay| delay.fract() == 0.0 && (0.0..=most as f64).contains(delay));
    let steps: Vec<usize> = setup.delays.iter().map(|delay| Some(whole(delay)? as usize)).collect::<Option<_>>()?;
    let mut extended = model.clone();

    // For each variable, the indices of its value now, one step ago, and so on.
    let mut pasts: Vec<Vec<usize>> = (0..model.variables.len()).map(|variable| vec![variable]).collect();
    for (lag, &steps) in model.lags.iter().zip(&steps) {
        let past = &mut pasts[lag.variable];
        for age in past.len()..=steps {
            let graph = &mut extended.graph;
            let mut earlier = model.variables[lag.variable].clone();
            earlier.rate.node = graph.input(Input::State(past[age - 1]));

            let [start, age] = [graph.input(Input::Start), graph.constant(age as f64)];
            let then = graph.sub(start, age);
            earlier.initial.node = match earlier.history.take() {
                Some(history) => graph.substitute(&[history.node], |_, input| (input == Input::Time).then_some(then))[0],
                None => graph.input(Input::Initial(lag.variable)),
            };

            past.push(extended.variables.len());
            extended.variables.push(earlier);
        }
    }

    extended.substitute(|graph, input| {
        let Input::Lag(lag) = input else { return None };
        Some(graph.input(Input::State(pasts[model.lags[lag].variable][steps[lag]])))
    });
    extended.lags.clear();
    extended.delays.clear();
    (extended.variables.len() - model.variables.len() <= most).then_some(extended)
}

/// A setup of the original model, for the one that [`without_lags`] made of it.
pub fn with_past(extended: &Model, mut setup: Setup) -> Setup {
    let added = &extended.variables[setup.initial.len()..];
    let starts: Vec<_> = added.iter().map(|variable| variable.initial.node).collect();
    let past = setup.evaluate(extended, &starts);
    setup.initial.extend(past);
    setup.delays.clear();
    setup
}
