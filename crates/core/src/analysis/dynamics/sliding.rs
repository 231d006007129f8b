//! The flow along a threshold at which the rates jump, by Filippov's convention, as the solver follows it.
//!
//! Where both sides of a switch point at it, the state moves by a mixture of their rates. Each set of switches gets
//! [`Equations`] of its own, whose shares of the mixture are those at which every guard g obeys g′ = −g. On the
//! threshold that is the sliding flow, and off it a decay back to it. So its equilibria are the states that the
//! switches hold, its roots are theirs with a −1 for each switch, and every analysis of a smooth flow serves for it.

use super::switches::{guards, mixed, switches_in};
use super::{Dynamics, Equations};
use crate::analysis::law::Law;
use crate::expression::{Evaluator, Graph, Input, Node, Op, Tape, Unary};
use crate::numerics::Lu;
use std::sync::Arc;

/// The most switches that hold a state together, and the most sets of them. Each set costs a search of its own.
const MOST_AT_ONCE: usize = 3;
const MOST_SETS: usize = 24;
/// A share this near to 0 or 1 is that, but for rounding.
pub const SHARE_ROUNDING: f64 = 1e-10;
/// A held state is looked for within this share of a guess.
const NEAR_GUESS: f64 = 0.02;

/// What sets the equations of a sliding flow apart.
#[derive(Debug)]
pub struct Sliding {
    /// One operation for each switch.
    pub switches: Vec<Op>,
    /// The residuals of the model as it was written.
    pub written: Vec<Node>,
    /// The share of each switch's high side, and then row by row how each guard's rate changes with each share.
    tape: Arc<Tape>,
}

/// The solution of a linear system of expressions, whose rows end with their right-hand sides, by Gauss-Jordan
/// elimination. Where switches hold a state the diagonal dominates, so no pivot is zero.
fn solve_linear(graph: &mut Graph, mut rows: Vec<Vec<Node>>) -> Vec<Node> {
    let n = rows.len();
    for k in 0..n {
        let pivot_row = rows[k].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(i, _)| i != k) {
            let factor = graph.div(row[k], pivot_row[k]);
            for j in k + 1..=n {
                let part = graph.mul(factor, pivot_row[j]);
                row[j] = graph.sub(row[j], part);
            }
        }
    }
    (0..n).map(|k| graph.div(rows[k][n], rows[k][k])).collect()
}

impl Equations {
    /// The sliding flow of each set of switches on the present state.
    pub fn sliding_flows(&self) -> &[Equations] {
        self.sliding_flows.get_or_init(|| {
            let mut sets: Vec<Vec<Op>> = vec![Vec::new()];
            for switch in self.switches() {
                let has_room = |set: &&Vec<Op>| set.len() < MOST_AT_ONCE.min(self.size());
                let larger: Vec<Vec<Op>> =
                    sets.iter().filter(has_room).map(|set| [set, &[switch][..]].concat()).collect();
                sets.extend(larger);
                sets.sort_by_key(Vec::len);
                sets.truncate(1 + MOST_SETS);
            }
            sets.into_iter().skip(1).filter_map(|set| self.sliding_flow(set)).collect()
        })
    }

    /// One operation for each guard. A map jumps over a threshold, and so does a flow whose test reads the past.
    fn switches(&self) -> Vec<Op> {
        if self.law == Law::Map || self.sliding.is_some() {
            return Vec::new();
        }
        switches_in(&self.graph, &self.right_sides)
    }

    fn sliding_flow(&self, switches: Vec<Op>) -> Option<Equations> {
        let graph = &mut self.graph.clone();
        let guards = guards(graph, &switches);
        let rates = mixed(graph, &self.right_sides, &switches);
        let guard_rates = graph.derivatives_along(&guards, |input| {
            self.variables.iter().position(|&i| input == Input::State(i)).map(|place| rates[place])
        });

        let zero = graph.constant(0.0);
        let low_rates = with_shares(graph, &guard_rates, &vec![zero; guards.len()]);
        let mut effects = Vec::new();
        let mut rows = Vec::new();
        for (k, &guard) in guards.iter().enumerate() {
            let by_share = |j: usize| graph.derivatives(&[guard_rates[k]], Input::Auxiliary(j))[0];
            let mut row: Vec<Node> = (0..guards.len()).map(by_share).collect();
            // This switch has no effect on its own guard, and so cannot hold it.
            if row[k] == zero {
                return None;
            }
            effects.extend(&row);
            let excess = graph.add(low_rates[k], guard);
            row.push(graph.unary(Unary::Neg, excess));
            rows.push(row);
        }

        let shares = solve_linear(graph, rows);
        let right_sides = with_shares(graph, &rates, &shares);
        let outputs = self.at_equilibrium(graph, &[shares, effects].concat());
        let tape = Tape::new(graph, &self.arguments, &outputs);

        let mut flow = self.with_right_sides(graph, right_sides)?;
        flow.sliding = Some(Sliding { switches, written: self.residuals.clone(), tape });
        Some(flow)
    }
}

fn with_shares(graph: &mut Graph, nodes: &[Node], shares: &[Node]) -> Vec<Node> {
    graph.substitute(nodes, |_, input| if let Input::Auxiliary(k) = input { Some(shares[k]) } else { None })
}

impl<'a> Dynamics<'a> {
    /// Each sliding flow, at these parameters.
    pub fn sliding_flows(&self) -> Vec<Dynamics<'a>> {
        self.equations.sliding_flows().iter().map(|flow| Dynamics::new(flow, &self.setup)).collect()
    }

    /// In a sliding flow, the share of each switch's high side. It is `None` unless every switch presses on the state
    /// from both sides, and by more than the others can undo.
    pub fn shares(&self, state: &[f64]) -> Option<Vec<f64>> {
        let Sliding { switches, tape, .. } = self.equations.sliding.as_ref()?;
        let n = switches.len();
        let mut evaluator = Evaluator::new(tape, |input| self.setup.get(input));
        let outputs: Vec<f64> = evaluator.call_with(state, &self.setup.parameters).outputs().collect();
        let (shares, effects) = outputs.split_at(n);

        // The diagonal is negative, and dominant in some units, exactly if this system has a positive solution.
        let mut units = vec![1.0; n];
        Lu::new(n, |i, j| if i == j { -effects[i * n + j] } else { -effects[i * n + j].abs() })?.solve(&mut units);

        let is_a_share = |share: &f64| (-SHARE_ROUNDING..=1.0 + SHARE_ROUNDING).contains(share);
        (units.iter().all(|&unit| unit > 0.0) && shares.iter().all(is_a_share)).then(|| shares.to_vec())
    }

    /// Whether this is a sliding flow, and its switches do not hold the state.
    pub fn is_released(&self, state: &[f64]) -> bool {
        self.equations.sliding.is_some() && self.shares(state).is_none()
    }

    /// Whether one side of a switch has no more than this share, so that it is about to let the state go.
    pub fn is_barely_held(&self, state: &[f64], least: f64) -> bool {
        self.shares(state).is_some_and(|shares| shares.iter().any(|&share| share.min(1.0 - share) <= least))
    }

    /// Moves a state to one close by that switches hold, if there is one, and gives the sliding flow there.
    pub fn solve_held(&self, state: &mut [f64]) -> Option<Dynamics<'a>> {
        for mut flow in self.sliding_flows() {
            let mut held = state.to_vec();
            let is_close = |held: &[f64], i: usize| {
                let size = if held[i] == 0.0 { self.domains[i].scale } else { held[i].abs() };
                (held[i] - state[i]).abs() <= NEAR_GUESS * size
            };
            if flow.solve(&mut held) && (0..held.len()).all(|i| is_close(&held, i)) {
                state.copy_from_slice(&held);
                return Some(flow);
            }
        }
        None
    }
}
