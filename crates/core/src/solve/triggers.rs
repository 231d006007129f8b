//! Compiles a model's events. Their formulas go in, and out come a tape for each one's times and for its new values, and
//! a switch for each comparison of a `when`, so that event location finds the moment at which it turns.

use super::switches::{Switches, is_step_function};
use crate::expression::{Binary, Graph, Node, Op, Tape};
use crate::language::syntax::{Expr, Relation};
use crate::language::{Event, Trigger};
use std::sync::Arc;

#[derive(Debug)]
pub struct CompiledEvent {
    pub trigger: Trigger,
    /// It has no arguments, and its outputs are those of [`Trigger::times`].
    pub times: Arc<Tape>,
    /// A `when` holds if all of these do. A timed event has none.
    pub comparisons: Vec<Comparison>,
    /// The variables that it sets.
    pub variables: Vec<usize>,
    /// The switches of the comparisons that read any of them.
    pub switches_moved: Vec<usize>,
    /// The new value of each variable.
    pub values: Arc<Tape>,
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// Its guard is the left side less the right.
    pub switch: usize,
    pub relation: Relation,
    /// The guard has no step in it, so it cannot change sign without being zero or infinite.
    pub is_continuous: bool,
}

impl Comparison {
    /// Whether it is true where its guard has this sign.
    pub fn holds(self, sign: f64) -> bool {
        match self.relation {
            Relation::Less => sign < 0.0,
            Relation::LessEq => sign <= 0.0,
            Relation::Greater => sign > 0.0,
            Relation::GreaterEq => sign >= 0.0,
            Relation::Equal => sign == 0.0,
            Relation::NotEqual => sign.abs() > 0.0,
        }
    }
}

/// Adds a switch for each comparison of a `when`. No rate reads them, so a run never slides along one. `with_past` writes
/// in the histories.
pub fn watch_comparisons(
    graph: &mut Graph,
    switches: &mut Switches,
    event: &Event,
    with_past: &dyn Fn(&mut Graph, &[Node]) -> Vec<Node>,
) -> Vec<Comparison> {
    let Trigger::When { test, sides } = &event.trigger else { return Vec::new() };
    let Expr::Comparison(_, relations) = &test.expr else { return Vec::new() };

    let mut comparisons = Vec::new();
    for (pair, &relation) in with_past(graph, sides).windows(2).zip(relations) {
        let guard = graph.sub(pair[0], pair[1]);
        let has_step = |node: Node| {
            let op = graph.op(node);
            graph.varies(node).at_all() && (is_step_function(op) || matches!(op, Op::Binary(Binary::Hold, ..)))
        };
        let is_continuous = !graph.reachable(&[guard]).into_iter().any(has_step);
        comparisons.push(Comparison { switch: switches.watch(graph, guard), relation, is_continuous });
    }
    comparisons
}
