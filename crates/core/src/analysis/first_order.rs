//! Rewrites a model that steps and has lags as one that has none, for the analyses that move a bare state on. Each step
//! of the past that a lag reaches becomes a further variable, after the model's own.

use crate::expression::Input;
use crate::language::{Model, Setup};

/// For each variable, the most steps by which it is lagged. `None` if a lag is no whole number, or if these add up to
/// more than `most`.
pub fn longest_lags(model: &Model, setup: &Setup, most: usize) -> Option<Vec<usize>> {
    let mut longest = vec![0; model.variables.len()];
    for (lag, delay) in model.lags.iter().zip(&setup.delays) {
        let steps = delay.filter(|delay| delay.fract() == 0.0 && (0.0..=most as f64).contains(delay))?;
        longest[lag.variable] = longest[lag.variable].max(steps as usize);
    }
    (longest.iter().sum::<usize>() <= most).then_some(longest)
}

/// The further variables go by the variable that is lagged, and then by age. There are at most `most`.
pub fn without_lags(model: &Model, setup: &Setup, most: usize) -> Option<Model> {
    let mut extended = model.clone();

    // For each variable, the indices of its value now, one step ago, and so on.
    let mut pasts = Vec::new();
    for (variable, steps) in longest_lags(model, setup, most)?.into_iter().enumerate() {
        let mut past = vec![variable];
        for age in 1..=steps {
            let graph = &mut extended.graph;
            let mut earlier = model.variables[variable].clone();
            earlier.rate.node = graph.input(Input::State(past[age - 1]));

            let [start, age] = [graph.input(Input::Start), graph.constant(age as f64)];
            let then = graph.sub(start, age);
            earlier.initial.node = match earlier.history.take() {
                Some(history) => {
                    graph.substitute(&[history.node], |_, input| (input == Input::Time).then_some(then))[0]
                }
                None => graph.input(Input::Initial(variable)),
            };

            past.push(extended.variables.len());
            extended.variables.push(earlier);
        }
        pasts.push(past);
    }

    extended.substitute(|graph, input| {
        let Input::Lag(lag) = input else { return None };
        Some(graph.input(Input::State(pasts[model.lags[lag].variable][setup.delays[lag]? as usize])))
    });
    extended.lags.clear();
    extended.delays.clear();
    Some(extended)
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
