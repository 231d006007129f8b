//! Compiles the delays that change with the time or the state. Their formulas go in, and out come a tape for each
//! length, and a switch that changes when a length turns negative.

use super::switches::Switches;
use crate::expression::{Binary, Graph, Input, Node, Tape, Unary};
use std::sync::Arc;

/// A variable may be wrong by this share of its size, which is ten times the default tolerance.
const STATE_ERROR: f64 = 1e-7;
/// The time is wrong only by rounding.
const TIME_ERROR: f64 = 16.0 * f64::EPSILON;

/// A lag whose length has to be computed at each call.
#[derive(Debug)]
pub struct VaryingLag {
    /// Its index among the model's lags.
    pub lag: usize,
    /// It reads no lag that comes after this one.
    pub length: Arc<Tape>,
    /// The switch whose mode is negative once the length is. There is none if no rate needs the lag.
    pub sign_switch: Option<usize>,
}

/// Adds the switch that watches a length's sign. A delay such as `1 - x/K` may settle on zero, so it counts as negative
/// only by more than its own error.
pub fn watch_sign(graph: &mut Graph, switches: &mut Switches, length: Node) -> usize {
    let zero = graph.constant(0.0);
    let mut guard = length;

    for input in graph.inputs(&[length]) {
        let share = match input {
            Input::Time => graph.constant(TIME_ERROR),
            Input::State(_) | Input::Lag(_) => graph.constant(STATE_ERROR),
            _ => continue,
        };
        let value = graph.input(input);
        let error = graph.mul(share, value);
        let effect = graph.derivatives_along(&[length], |other| (other == input).then_some(error))[0];
        let size = graph.unary(Unary::Abs, effect);
        let margin = graph.binary(Binary::Prefer, size, zero);
        guard = graph.add(guard, margin);
    }

    switches.watch(graph, guard)
}
