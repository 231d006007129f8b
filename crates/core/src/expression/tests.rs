//! Every operator in every evaluator, and symbolic derivatives against numeric ones.

use super::*;
use crate::testing::seeded;
use proptest::prelude::*;

const UNARY: [Unary; 21] = {
    use Unary::*;
    [
        Neg, Square, Sqrt, Exp, Ln, Log10, Abs, Sign, Floor, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh,
        Acosh, Atanh,
    ]
};
const BINARY: [Binary; 12] = {
    use Binary::*;
    [Add, Sub, Mul, Div, Pow, Min, Max, Less, LessEq, Equal, Hold, Prefer]
};
const ARGUMENTS: [Input; 2] = [Input::State(0), Input::State(1)];
/// The step of the central differences.
const INCREMENT: f64 = 1e-7;

fn every_operator(graph: &mut Graph) -> Vec<Node> {
    let [x, y] = ARGUMENTS.map(|input| graph.input(input));
    let mut nodes = UNARY.map(|op| graph.unary(op, x)).to_vec();
    nodes.extend(BINARY.map(|op| graph.binary(op, x, y)));
    for power in [-3.0, -2.0, 0.5, 3.0, 4.0] {
        let power = graph.constant(power);
        nodes.push(graph.binary(Binary::Pow, x, power));
    }
    let test = graph.binary(Binary::Less, x, y);
    nodes.push(graph.select(test, nodes[2], nodes[3]));
    nodes
}

/// An end of an interval: small, large, whole or of any magnitude.
fn end() -> impl Strategy<Value = f64> {
    prop_oneof![-3.0..3.0, -1e3..1e3, (-3..4).prop_map(f64::from), (-300.0..300.0).prop_map(|e| 10f64.powf(e))]
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn intervals_hold_every_value(ends in [[end(), end()], [end(), end()]], shares in [0.0..1.0f64, 0.0..1.0f64]) {
        let mut graph = Graph::default();
        let nodes = every_operator(&mut graph);
        let tape = Tape::new(&graph, &ARGUMENTS, &nodes);
        let boxes = ends.map(|[a, b]| Interval::new(a.min(b), a.max(b)));
        let mut enclosures = Evaluator::<Interval>::new(&tape, |_| 0.0);
        enclosures.call(&boxes);
        let inside = [0, 1].map(|k| (boxes[k].lo + shares[k] * (boxes[k].hi - boxes[k].lo)).min(boxes[k].hi));
        for point in [inside, [ends[0][0], ends[1][0]], [ends[0][1], ends[1][0]]] {
            let mut values = Evaluator::<f64>::new(&tape, |_| 0.0);
            for ((value, range), node) in values.call(&point).outputs().zip(enclosures.outputs()).zip(&nodes) {
                let right = if value.is_nan() { !range.smooth } else { value.is_infinite() || range.contains(value) };
                prop_assert!(right, "{:?} at {point:?} is {value}, outside {range:?}", graph.op(*node));
            }
        }
    }

    #[test]
    fn derivatives_match_differences(x in -3.0..3.0, y in -3.0..3.0, by in 0..2usize) {
        let mut graph = Graph::default();
        let mut nodes = every_operator(&mut graph);
        nodes.retain(|&node| !matches!(graph.op(node), Op::Binary(Binary::Hold | Binary::Prefer, ..)));
        let slopes = graph.derivatives(&nodes, ARGUMENTS[by]);
        let at = |roots: &[Node], shift: f64| {
            let mut point = [x, y];
            point[by] += shift;
            Evaluator::new(&Tape::new(&graph, &ARGUMENTS, roots), |_| 0.0).call(&point).outputs().collect::<Vec<f64>>()
        };
        let exact = at(&slopes, 0.0);
        let [behind, here, ahead] = [-INCREMENT, 0.0, INCREMENT].map(|shift| at(&nodes, shift));

        // Differences say nothing next to a pole or a switch.
        let is_straight = |k: usize| (ahead[k] - 2.0 * here[k] + behind[k]).abs() <= 1e-4 * (ahead[k] - behind[k]).abs();
        for k in (0..nodes.len()).filter(|&k| is_straight(k)) {
            let numeric = (ahead[k] - behind[k]) / (2.0 * INCREMENT);
            let allowed = 1e-5 * numeric.abs() + 1e-7 * (1.0 + here[k].abs());
            prop_assert!((exact[k] - numeric).abs() <= allowed, "{:?}: {} against {numeric}", graph.op(nodes[k]), exact[k]);
        }
    }
}

#[test]
fn zero_times_an_undefined_value_is_undefined() {
    let mut graph = Graph::default();
    let zero = graph.constant(0.0);
    let x = graph.input(ARGUMENTS[0]);
    let log = graph.unary(Unary::Ln, x);
    let product = graph.mul(zero, log);
    let mut evaluator = Evaluator::<f64>::new(&Tape::new(&graph, &ARGUMENTS, &[product]), |_| 0.0);
    assert!(evaluator.call(&[-1.0, 0.0]).output(0).is_nan());
}

#[test]
fn the_rounding_bound_sees_cancellation() {
    let mut graph = Graph::default();
    let one = graph.constant(1.0);
    let x = graph.input(ARGUMENTS[0]);
    let grown = graph.unary(Unary::Exp, x);
    let roots = [graph.sub(grown, one), graph.unary(Unary::Square, x)];
    let mut bounds = [0.0; 2];
    Evaluator::new(&Tape::new(&graph, &ARGUMENTS, &roots), |_| 0.0)
        .call(&[1e-20, 0.0])
        .rounding_errors(&mut vec![], &mut bounds);
    assert!(bounds[0] > 1e-16 && bounds[1] < 1e-54, "{bounds:?}");
}
