//! A whole explicit step as one tape, for a model with no switches and no forcing. Generated code then keeps every
//! stage in the processor's registers.

use super::step::UNDERFLOW;
use super::tableau::{DENSE, ERROR, NODES, STAGES};
use crate::expression::{Binary, Graph, Input, Node, Tape, Unary};
use std::sync::Arc;

/// The most operations in the rates.
const MOST_OPERATIONS: usize = 1500;
/// The arguments start with the length of the step and the tolerance.
pub const HEAD: usize = 2;

/// After the head, the arguments are each variable's value, rate and noise, and then each lag at each of [`NODES`].
///
/// The outputs are, for each variable, its polynomial and its value and rate at the end. Four more follow: the error
/// as a share of the tolerance, a number that is negative if any population may be, and the two sides of the test for stiffness.
pub fn stride(graph: &mut Graph, rates: &[Node], populations: &[usize], lags: usize) -> Option<Arc<Tape>> {
    (graph.reachable(rates).len() <= MOST_OPERATIONS).then_some(())?;
    let n = rates.len();
    let arguments: Vec<Input> = (0..HEAD + 3 * n + NODES.len() * lags).map(Input::Mode).collect();
    let given: Vec<Node> = arguments.iter().map(|&input| graph.input(input)).collect();
    let (h, rtol, own) =
        (given[0], given[1], |part: usize| (0..n).map(|i| given[HEAD + 3 * i + part]).collect::<Vec<Node>>());
    let (start, noise, mut slopes, mut points) = (own(0), own(2), vec![own(1)], Vec::<Vec<Node>>::new());
    let zero = graph.constant(0.0);
    let combine = |graph: &mut Graph, first: Node, unit: Node, weights: &[f64], terms: &[Node]| {
        weights.iter().zip(terms).filter(|(weight, _)| **weight != 0.0).fold(first, |sum, (&weight, &term)| {
            let weight = graph.constant(weight);
            let scaled = graph.mul(weight, unit);
            let part = graph.mul(scaled, term);
            graph.add(sum, part)
        })
    };
    for (stage, weights) in STAGES.iter().enumerate() {
        let point: Vec<Node> = (0..n)
            .map(|i| combine(graph, start[i], h, weights, &slopes.iter().map(|slope| slope[i]).collect::<Vec<_>>()))
            .collect();
        slopes.push(graph.substitute(rates, |_, input| match input {
            Input::State(i) => Some(point[i]),
            Input::Lag(k) => Some(given[HEAD + 3 * n + NODES.len() * k + stage.min(NODES.len() - 1)]),
            Input::Held(_) => Some(zero),
            _ => None,
        }));
        points.push(point);
    }

    let (one, mut outputs, mut judged) = (graph.constant(1.0), Vec::new(), [zero; 4]);
    // WebAssembly's min and max are slow, so sums and absolute values stand in for them wherever they can.
    let twice_the_deficit = |graph: &mut Graph, value: Node| {
        let size = graph.unary(Unary::Abs, value);
        graph.sub(value, size)
    };
    for i in 0..n {
        let (y, end, first) = (start[i], points[5][i], slopes[0][i]);
        let differences: Vec<Node> = slopes[2..].iter().map(|slope| graph.sub(slope[i], first)).collect();
        let [error, quartic] = [ERROR, DENSE].map(|weights| combine(graph, zero, h, &weights, &differences));
        let (linear, last) = (graph.mul(h, first), graph.mul(h, differences[4]));
        let bend = combine(graph, end, one, &[-1.0, -1.0], &[y, linear]);
        let [square, cubic] = [[3.0, -1.0, 1.0], [-2.0, 1.0, -2.0]]
            .map(|weights| combine(graph, zero, one, &weights, &[bend, last, quartic]));
        outputs.extend([y, linear, square, cubic, quartic, end, slopes[6][i]]);

        let [before, after, floor] =
            [graph.unary(Unary::Abs, y), graph.unary(Unary::Abs, end), graph.constant(UNDERFLOW)];
        let size = graph.binary(Binary::Max, before, after);
        let absolute = combine(graph, floor, h, &[1.0], &[noise[i]]);
        let allowed = combine(graph, absolute, rtol, &[1.0], &[size]);
        let (by_rate, by_value) = (graph.sub(slopes[6][i], slopes[5][i]), graph.sub(end, points[4][i]));
        let scale = graph.div(one, allowed);
        for (k, value, gather) in [(0, error, Binary::Max), (2, by_rate, Binary::Add), (3, by_value, Binary::Add)] {
            let size = graph.unary(Unary::Abs, value);
            let share = graph.mul(size, scale);
            judged[k] = if i == 0 { share } else { graph.binary(gather, judged[k], share) };
        }
        // Zero times the end is zero, unless the end is not finite.
        let check = graph.mul(zero, end);
        judged[1] = graph.add(judged[1], check);
        if populations.contains(&i) {
            let falls = [linear, square, cubic, quartic].map(|term| twice_the_deficit(graph, term));
            let lowest = combine(graph, y, one, &[0.5; 4], &falls);
            let deficits = [lowest, end].map(|value| twice_the_deficit(graph, value));
            judged[1] = combine(graph, judged[1], one, &[1.0; 2], &deficits);
        }
    }
    outputs.extend(judged);
    Some(Tape::new(graph, &arguments, &outputs))
}
