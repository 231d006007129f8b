//! The tangent, or variational, equations: how a small change of the state is carried along a run.
//!
//! They are added to a copy of the model, so that the solver holds them to its own tolerance. Run over one period from
//! each unit vector, they give the columns of the monodromy matrix, whose eigenvalues are Floquet's multipliers.

use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use crate::language::{Assignment, Model, Trigger, Variable};

/// The model with one more variable for each of the state's: its part of the change. `None` if a flow jumps at a moment
/// that the state sets, since a change of the state then moves the jump, of which the derivatives know nothing.
pub fn with_tangent(mut model: Model, state: &[usize]) -> Option<Model> {
    let rates: Vec<Node> = state.iter().map(|&i| model.variables[i].rate.node).collect();
    if !model.is_stepped && jumps_with(&model, &rates, state) {
        return None;
    }

    let first = model.variables.len();
    let place = |variable: usize| state.iter().position(|&i| i == variable);
    let parts: Vec<Node> = (0..state.len()).map(|k| model.graph.input(Input::State(first + k))).collect();
    let part = |input: Input| if let Input::State(i) = input { place(i).map(|k| parts[k]) } else { None };
    for (&i, rate) in state.iter().zip(model.graph.derivatives_along(&rates, part)) {
        let mut variable = Variable { population: false, history: None, ..model.variables[i].clone() };
        variable.rate.node = rate;
        model.variables.push(variable);
    }

    let Model { graph, events, variables, .. } = &mut model;
    for event in events {
        for set in event.assignments.clone() {
            let Some(k) = place(set.variable) else { continue };
            let mut change = graph.derivatives_along(&[set.value.node], part)[0];
            if variables[set.variable].population {
                change = stopped_at_zero(graph, set.value.node, change);
            }
            event.assignments.push(Assignment { variable: first + k, value: Model::unwritten(change) });
        }
    }
    Some(model)
}

/// The change of max(value, 0), from that of the value.
fn stopped_at_zero(graph: &mut Graph, value: Node, change: Node) -> Node {
    let zero = graph.constant(0.0);
    let [is_above, is_below] = [graph.binary(Binary::Less, zero, value), graph.binary(Binary::Less, value, zero)];
    let rise = graph.binary(Binary::Max, change, zero);
    let otherwise = graph.select(is_below, zero, rise);
    graph.select(is_above, change, otherwise)
}

fn jumps_with(model: &Model, rates: &[Node], state: &[usize]) -> bool {
    let graph = &model.graph;
    let is_a_jump = |&node: &Node| {
        matches!(
            graph.op(node),
            Op::Unary(Unary::Sign | Unary::Floor, _) | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
        )
    };
    let mut jumps: Vec<Node> = graph.reachable(rates).into_iter().filter(is_a_jump).collect();
    for event in &model.events {
        if let Trigger::When { test, .. } = &event.trigger {
            jumps.push(test.node);
        }
    }
    let read = graph.inputs(&jumps);
    state.iter().any(|&i| read.contains(&Input::State(i)))
}
