//! Where rounding makes roots that are not there: round a multiple root, and where a function has all but reached its
//! limit.

use super::branch::Branch;
use super::{Expansion, Problem, Root};
use crate::expression::{Evaluator, Interval, Op, Tape, Unary};
use crate::numerics::Domain;

/// Whether an `exp` or a `tanh` is so near its limit at a point that rounding may hide the difference.
pub fn is_saturated(problem: &Problem, point: &[f64]) -> bool {
    let graph = problem.graph;
    let (functions, arguments): (Vec<Unary>, Vec<_>) = graph
        .reachable(problem.equations)
        .into_iter()
        .filter_map(|node| match graph.op(node) {
            Op::Unary(function @ (Unary::Exp | Unary::Tanh), argument) if graph.varies(argument).at_all() => {
                Some((function, argument))
            }
            _ => None,
        })
        .unzip();
    let mut evaluator = Evaluator::<f64>::new(&Tape::new(graph, problem.unknowns, &arguments), problem.setting);
    let mut values = evaluator.call(point).outputs().zip(functions);
    values.any(|(value, function)| value.abs() > if function == Unary::Exp { 24.0 } else { 12.0 })
}

/// Makes one of all the roots that lie close together with nothing but rounding between them, and gives one such place.
pub fn merge(roots: &mut Vec<Root>, whole: &Branch, expansion: &mut Expansion, domains: &[Domain]) -> Option<Vec<f64>> {
    let mut are_joined = |a: &[f64], b: &[f64]| {
        let is_close = (0..a.len()).all(|j| (a[j] - b[j]).abs() <= 1e-2 * a[j].abs().max(domains[j].scale));
        let is_blur = |share: f64| {
            let between = a.iter().zip(b).map(|(a, b)| a + share * (b - a));
            let region: Vec<Interval> =
                between.map(|x| Interval::point(x) * Interval::new(1.0 - 1e-13, 1.0 + 1e-13)).collect();
            whole.may_hold(expansion, &region, 4.0)
        };
        is_close && [0.23, 0.53, 0.81].into_iter().all(is_blur)
    };
    let mut groups: Vec<Vec<Root>> = Vec::new();
    for root in roots.drain(..) {
        match groups.iter_mut().find(|group| are_joined(&group[0].values, &root.values)) {
            Some(group) => group.push(root),
            None => groups.push(vec![root]),
        }
    }
    let mut blurred = None;
    for mut group in groups {
        if group.len() > 1 || !group[0].simple {
            let mut middle: Vec<f64> = (0..domains.len())
                .map(|j| group.iter().map(|root| root.values[j]).sum::<f64>() / group.len() as f64)
                .collect();
            for j in 0..middle.len() {
                let mut zeroed = middle.clone();
                zeroed[j] = 0.0;
                middle = if are_joined(&middle, &zeroed) { zeroed } else { middle };
            }
            blurred = Some(middle.clone());
            group[0] = Root { values: middle, simple: false };
        }
        roots.push(group.swap_remove(0));
    }
    blurred
}
