//! The tangent, or variational, equations: how a small change of the state is carried along a run.
//!
//! They are added to a copy of the model, so that the solver holds them to its own tolerance. Run over one period from
//! each unit vector, they give the columns of the monodromy matrix, whose eigenvalues are Floquet's multipliers.

use crate::expression::{Binary, Input, Node, Op, Unary};
use crate::language::{Model, Variable};

/// The model with one more variable for each of the state's: its part of the change. `None` if a rate jumps at a moment
/// that the state sets, since a change of the state then moves the jump, of which the rates' derivatives know nothing.
pub fn with_tangent(mut model: Model, state: &[usize]) -> Option<Model> {
    let rates: Vec<Node> = state.iter().map(|&i| model.variables[i].rate.node).collect();
    if !model.is_stepped && jumps_with(&model, &rates, state) {
        return None;
    }

    let first = model.variables.len();
    let parts: Vec<Node> = (0..state.len()).map(|k| model.graph.input(Input::State(first + k))).collect();
    let part = |input: Input| state.iter().position(|&i| input == Input::State(i)).map(|k| parts[k]);
    for (&i, rate) in state.iter().zip(model.graph.derivatives_along(&rates, part)) {
        let mut variable = Variable { population: false, history: None, ..model.variables[i].clone() };
        variable.rate.node = rate;
        model.variables.push(variable);
    }
    Some(model)
}

fn jumps_with(model: &Model, rates: &[Node], state: &[usize]) -> bool {
    let graph = &model.graph;
    let is_a_jump = |&node: &Node| {
        matches!(
            graph.op(node),
            Op::Unary(Unary::Sign | Unary::Floor, _) | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
        )
    };
    let jumps: Vec<Node> = graph.reachable(rates).into_iter().filter(is_a_jump).collect();
    let read = graph.inputs(&jumps);
    state.iter().any(|&i| read.contains(&Input::State(i)))
}
