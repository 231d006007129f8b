//! Finds the switches in a model's rates, and rewrites each so that the solver can lock it.
//!
//! A switch is a place where the equations change form: a comparison, `min`, `max`, `abs`, `sign` or `floor`. Its
//! guard is the expression that decides it, such as `x - 60` for `x > 60`. Its mode is the guard's sign, or its floor.
//! A rewritten switch reads its mode from an input, and follows its guard only while that input is NaN. With every mode
//! locked the rates are smooth, as a Runge-Kutta step needs them to be.

use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug)]
pub struct Switch {
    /// What makes the mode from the guard: `Sign` or `Floor`.
    pub mode_of: Unary,
    /// The guard reads the time, so it can change far faster than the state does.
    pub timed: bool,
    /// The guard reads the present state and no past one, so a run can slide along it.
    pub can_slide: bool,
    /// The guard reads the state and another switch.
    pub nested: bool,
    /// The guard reads the past.
    pub delayed: bool,
    /// No rate reads it.
    pub is_watch: bool,
}

/// The switches found so far. The `k`th has `Input::Mode(k)`.
#[derive(Default)]
pub struct Switches {
    pub list: Vec<Switch>,
    pub guards: Vec<Node>,
    /// A path with white noise crosses a threshold without end, so only what the time alone decides can be locked.
    pub locks_only_time: bool,
    /// The node for the mode, by `mode_of` and guard.
    modes: HashMap<(Unary, Node), Node>,
}

/// What to do with a switch that has not been seen before.
#[derive(Clone, Copy, PartialEq)]
pub enum IfNew {
    Add,
    /// A switch that no rate reads cannot upset a step, so it needs no lock.
    Leave,
}

impl Switches {
    /// Rewrites a switching operation in terms of its mode. Any other gives `None`.
    pub fn make_lockable(&mut self, graph: &mut Graph, op: Op, if_new: IfNew) -> Option<Node> {
        let zero = graph.constant(0.0);
        match op {
            Op::Unary(mode_of @ (Unary::Sign | Unary::Floor), a) => self.mode(graph, mode_of, a, if_new),
            Op::Unary(Unary::Abs, a) => {
                let sign = self.mode(graph, Unary::Sign, a, if_new)?;
                let is_negative = graph.binary(Binary::Less, sign, zero);
                let opposite = graph.unary(Unary::Neg, a);
                Some(graph.select(is_negative, opposite, a))
            }
            Op::Binary(op @ (Binary::Less | Binary::LessEq | Binary::Equal | Binary::Min | Binary::Max), a, b) => {
                // `a < b` and `b <= a` are one switch, so the operands are taken in a fixed order.
                let flipped = a == zero || (a < b && b != zero);
                let guard = if flipped { graph.sub(b, a) } else { graph.sub(a, b) };
                let sign = self.mode(graph, Unary::Sign, guard, if_new)?;

                // These compare as `a` and `b` do.
                let (left, right) = if flipped { (zero, sign) } else { (sign, zero) };
                let is_less = graph.binary(Binary::Less, left, right);
                Some(match op {
                    Binary::Min => graph.select(is_less, a, b),
                    Binary::Max => graph.select(is_less, b, a),
                    _ => graph.binary(op, left, right),
                })
            }
            _ => None,
        }
    }

    /// Adds a switch that no rate reads, so that the run has an event where this guard changes sign. Gives its index.
    pub fn watch(&mut self, graph: &Graph, guard: Node) -> usize {
        let (timed, delayed) = (graph.varies(guard).time, graph.varies(guard).lag);
        self.guards.push(guard);
        self.list.push(Switch {
            mode_of: Unary::Sign,
            timed,
            can_slide: false,
            nested: false,
            delayed,
            is_watch: true,
        });
        self.list.len() - 1
    }

    /// The node for a switch's mode. A guard that is fixed during a run makes no switch.
    fn mode(&mut self, graph: &mut Graph, mode_of: Unary, guard: Node, if_new: IfNew) -> Option<Node> {
        if let Some(&mode) = self.modes.get(&(mode_of, guard)) {
            return Some(mode);
        }
        let varies = graph.varies(guard);
        if if_new == IfNew::Leave || !varies.at_all() || self.locks_only_time && (varies.state || varies.lag) {
            return None;
        }

        let locked = graph.input(Input::Mode(self.list.len()));
        let free = graph.unary(mode_of, guard);
        let mode = graph.binary(Binary::Prefer, locked, free);

        self.modes.insert((mode_of, guard), mode);
        self.guards.push(guard);
        self.list.push(Switch {
            mode_of,
            timed: varies.time,
            can_slide: varies.state && !varies.lag,
            nested: varies.state && varies.mode,
            delayed: varies.lag,
            is_watch: false,
        });
        Some(mode)
    }
}

/// Whether an operation's value can jump while its operands move smoothly.
pub fn is_step_function(op: Op) -> bool {
    matches!(
        op,
        Op::Unary(Unary::Sign | Unary::Floor, _) | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
    )
}

/// Whether a formula can jump when a past value crosses a threshold.
pub fn has_delayed_jump(graph: &Graph, formula: Node) -> bool {
    graph.varies(formula).lag
        && graph
            .reachable(&[formula])
            .into_iter()
            .any(|node| is_step_function(graph.op(node)) && graph.varies(node).lag)
}
