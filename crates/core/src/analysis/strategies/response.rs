//! A rule as a manager draws it: the catch that it takes from each stock, at the moment of deciding.
//!
//! Every source of noise is at 0, so a survey is exact. The past is as the present, and all else is as at the start.

use super::fleet::{variables_read, yearly_catch};
use crate::expression::{Evaluator, Input, Node, Tape};
use crate::language::{Model, Setup, Symbol};

fn evaluate(model: &Model, setup: &Setup, state: &[f64], nodes: &[Node]) -> Vec<f64> {
    let value = |input| match input {
        Input::Time => setup.time[0],
        Input::State(variable) => state[variable],
        Input::Lag(lag) => state[model.lags[lag].variable],
        _ => setup.get(input),
    };
    Evaluator::new(&Tape::new(&model.graph, &[], nodes), value).outputs().collect()
}

pub fn stock_at_start(model: &Model, setup: &Setup, stock: Symbol) -> f64 {
    match stock {
        Symbol::Formula(index) => evaluate(model, setup, &setup.initial, &[model.formulas[index].value.node])[0],
        Symbol::Variable(index) | Symbol::Parameter(index) => setup.initial[index],
    }
}

/// The stock and the yearly catch, for a model under a rule, at about these sizes of the stock. A stock that is a formula is
/// moved by scaling all that it reads. There are none if it cannot be told when the catch is taken.
pub fn response(model: &Model, setup: &Setup, stock: Symbol, sizes: &[f64]) -> Option<Vec<[f64; 2]>> {
    let mut model = model.clone();
    let accounts = [model.node(stock), yearly_catch(&mut model, None)?];
    let decisions = &model.events.last()?.assignments;
    let values: Vec<Node> = decisions.iter().map(|set| set.value.node).collect();
    let scaled = variables_read(&model, &accounts[..1]);
    let start = stock_at_start(&model, setup, stock);

    let point = |&size: &f64| {
        let mut state = setup.initial.clone();
        for &variable in &scaled {
            state[variable] = if stock == Symbol::Variable(variable) { size } else { state[variable] * size / start };
        }
        for (set, value) in decisions.iter().zip(evaluate(&model, setup, &state, &values)) {
            state[set.variable] = value;
        }
        let found = evaluate(&model, setup, &state, &accounts);
        [found[0], found[1]]
    };
    Some(sizes.iter().map(point).collect())
}
