//! The range of effort over which a model's equations mean something. A model goes in, and its *margins* come out:
//! expressions that are zero or more in that range.
//!
//! With `S = (1 - u) N` and u above 1, a step takes more than there is. Beverton and Holt's curve still turns that
//! negative S into recruits, beyond its pole, and the stable state that results has a catch as large as one likes.
//! Comparing the catch with the stock would not do: a catch may be a weight, or be taken after a year's growth.
//!
//! | Margin | Such as |
//! | --- | --- |
//! | In a step, what is left of a stock, or of its share, after the catch | `N - C`, `1 - q E`, `F - u F` |
//! | A divisor that the efforts change, times its value with no effort | `1 + a S` |
//!
//! A flow has only the second kind, since its rates can be negative and its catch never outruns the stock.

use crate::analysis::law::Law;
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use crate::language::Model;
use std::collections::BTreeSet;

/// `graph` has to be an extension of the model's, and `fleets` holds each fleet's effort, among the parameters.
pub fn margins(graph: &mut Graph, model: &Model, fleets: &[usize]) -> Vec<Node> {
    let is_effort = |input: Input| matches!(input, Input::Parameter(index) if fleets.contains(&index));
    let rates = model.rates();
    let reader = Reader::new(model, &rates, is_effort);

    let mut margins = Vec::new();
    let mut divisors = Vec::new();
    let mut seen = BTreeSet::new();
    // Each comes with whether it is cut off at zero, as a population's next value is.
    let moving = model.variables.iter().filter(|variable| !variable.running_total);
    let mut waiting: Vec<(Node, bool)> = moving.map(|variable| (variable.rate.node, variable.population)).collect();
    while let Some((node, is_cut_off)) = waiting.pop() {
        if !reader.fished.contains(&node) || !seen.insert((node, is_cut_off)) {
            continue;
        }
        let is_zero = |operand: Node| model.graph.value(operand) == Some(0.0);
        match model.graph.op(node) {
            Op::Binary(Binary::Add | Binary::Sub, ..) => {
                let sum = Sum::of(&model.graph, node);
                if Law::of(model) == Law::Map && reader.is_remainder(&sum, is_cut_off) {
                    margins.push(node);
                }
                waiting.extend(sum.added.union(&sum.subtracted).map(|&term| (term, false)));
            }
            Op::Binary(Binary::Max | Binary::Hold, a, b) if is_zero(a) || is_zero(b) => {
                waiting.extend([(a, true), (b, true)]);
            }
            Op::Binary(Binary::Div, a, b) => {
                divisors.extend(reader.fished.get(&b));
                waiting.extend([(a, false), (b, false)]);
            }
            op @ (Op::Binary(Binary::Mul | Binary::Pow, ..) | Op::Unary(Unary::Neg | Unary::Square, _)) => {
                waiting.extend(op.operands().map(|operand| (operand, false)));
            }
            // An exponent or a test may have either sign, and a branch may not be in force.
            _ => {}
        }
    }

    let unfished = graph.substitute(&divisors, |graph, input| is_effort(input).then(|| graph.constant(0.0)));
    margins.extend(divisors.into_iter().zip(unfished).map(|(divisor, unfished)| graph.mul(divisor, unfished)));
    margins
}

/// The terms of a sum, whatever its brackets.
struct Sum {
    added: BTreeSet<Node>,
    subtracted: BTreeSet<Node>,
}

impl Sum {
    fn of(graph: &Graph, node: Node) -> Sum {
        let mut sum = Sum { added: BTreeSet::new(), subtracted: BTreeSet::new() };
        let mut seen = BTreeSet::new();
        let mut waiting = vec![(node, true)];
        while let Some((node, is_added)) = waiting.pop() {
            match graph.op(node) {
                _ if !seen.insert((node, is_added)) => {}
                Op::Binary(Binary::Add, a, b) => waiting.extend([(a, is_added), (b, is_added)]),
                Op::Binary(Binary::Sub, a, b) => waiting.extend([(a, is_added), (b, !is_added)]),
                Op::Unary(Unary::Neg, a) => waiting.push((a, !is_added)),
                _ if is_added => sum.added.extend([node]),
                _ => sum.subtracted.extend([node]),
            }
        }
        sum
    }
}

/// What the parts of a model's equations have to do with fishing.
struct Reader<'a> {
    model: &'a Model,
    /// Those that read an effort.
    fished: BTreeSet<Node>,
    /// Those that are a harvest's catch, or are zero with no effort.
    takes: BTreeSet<Node>,
}

impl<'a> Reader<'a> {
    fn new(model: &'a Model, roots: &[Node], is_effort: impl Fn(Input) -> bool) -> Reader<'a> {
        let mut fished = BTreeSet::new();
        let mut takes: BTreeSet<Node> = model.harvests.iter().map(|harvest| harvest.catch.node).collect();
        for node in model.graph.reachable(roots) {
            let op = model.graph.op(node);
            let is_take = match op {
                Op::Input(input) => is_effort(input),
                Op::Binary(Binary::Mul | Binary::Min, a, b) => takes.contains(&a) || takes.contains(&b),
                Op::Binary(Binary::Add, a, b) => takes.contains(&a) && takes.contains(&b),
                Op::Binary(Binary::Div | Binary::Pow, a, _) | Op::Unary(Unary::Square | Unary::Sqrt, a) => {
                    takes.contains(&a)
                }
                _ => false,
            };
            if is_take {
                takes.insert(node);
            }
            if is_take || op.operands().any(|operand| fished.contains(&operand)) {
                fished.insert(node);
            }
        }
        Reader { model, fished, takes }
    }

    /// Whether a sum is what is left after a catch. A net change, such as `r (1 - N/K) - u`, is not.
    fn is_remainder(&self, sum: &Sum, is_cut_off: bool) -> bool {
        let graph = &self.model.graph;
        let (takes, losses): (Vec<Node>, Vec<Node>) =
            sum.subtracted.iter().partition(|&term| self.takes.contains(term));
        let reads_state = |node: Node| graph.varies(node).state || graph.varies(node).lag;

        let taken_from = graph.reachable(&takes);
        let is_whole = |&term: &Node| match graph.op(term) {
            Op::Input(Input::State(_) | Input::Lag(_)) => true,
            _ => graph.value(term) == Some(1.0) || (reads_state(term) && taken_from.contains(&term)),
        };
        !takes.is_empty() && (is_cut_off || (sum.added.iter().any(is_whole) && !losses.into_iter().any(reads_state)))
    }
}
