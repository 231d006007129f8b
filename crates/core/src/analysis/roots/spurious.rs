//! Where rounding makes roots that are not there: round a multiple root, and where a function has all but reached its
//! limit.

use super::expansion::Expansion;
use super::problem::{Problem, Root};
use super::subsystem::{ROOT_ACCURACY, Subsystem};
use crate::expression::{Evaluator, Interval, Op, Tape, Unary};
use crate::numerics::{Domain, interpolate};

/// Beyond this argument `exp` is within 4e-11 of zero, or its reciprocal is. `tanh` is about as near to 1 at half of
/// it.
const SATURATED_EXP: f64 = 24.0;
const SATURATED_TANH: f64 = SATURATED_EXP / 2.0;

/// Rounding scatters a root of multiplicity m by its own m-th root. This share covers up to about the eighth, and
/// spares the test between roots that are proved simple and lie further apart.
const WIDEST_SCATTER: f64 = 1e-2;
/// The shares of the way between two roots at which the equations are tried. They are uneven, so that a row of true
/// roots is not hit.
const BETWEEN: [f64; 3] = [0.23, 0.53, 0.81];
/// There the equations have to be zero to within this many times their rounding.
const MARGIN: f64 = 4.0;

/// Whether an `exp` or a `tanh` is so near its limit at a point that rounding may hide the difference.
pub fn is_saturated(problem: &Problem, point: &[f64]) -> bool {
    let graph = problem.graph;
    let mut arguments = Vec::new();
    let mut limits = Vec::new();
    for node in graph.reachable(problem.equations) {
        let (argument, limit) = match graph.op(node) {
            Op::Unary(Unary::Exp, argument) => (argument, SATURATED_EXP),
            Op::Unary(Unary::Tanh, argument) => (argument, SATURATED_TANH),
            _ => continue,
        };
        if graph.varies(argument).at_all() {
            arguments.push(argument);
            limits.push(limit);
        }
    }

    let mut evaluator = Evaluator::<f64>::new(&Tape::new(graph, problem.unknowns, &arguments), problem.setting);
    evaluator.call(point).outputs().zip(limits).any(|(value, limit)| value.abs() > limit)
}

/// Makes one of all the roots that lie close together with nothing but rounding between them. If any root is left that
/// is not simple, it gives the place of one.
pub fn merge(
    roots: &mut Vec<Root>,
    whole: &Subsystem,
    expansion: &mut Expansion,
    domains: &[Domain],
) -> Option<Vec<f64>> {
    let are_one = |expansion: &mut Expansion, a: &[f64], b: &[f64], are_simple: bool| {
        let is_close = (0..a.len()).all(|j| (a[j] - b[j]).abs() <= WIDEST_SCATTER * a[j].abs().max(domains[j].scale));
        (is_close || !are_simple)
            && BETWEEN.iter().all(|&share| whole.may_hold(expansion, &around(&interpolate(a, b, share)), MARGIN))
    };

    // A root that is not simple can take in others from any distance, so those begin the clusters.
    roots.sort_by_key(|root| root.simple);
    let mut clusters: Vec<Vec<Root>> = Vec::new();
    for root in roots.drain(..) {
        match clusters
            .iter_mut()
            .find(|cluster| are_one(expansion, &cluster[0].values, &root.values, cluster[0].simple && root.simple))
        {
            Some(cluster) => cluster.push(root),
            None => clusters.push(vec![root]),
        }
    }

    let mut multiple = None;
    for cluster in clusters {
        if cluster.len() == 1 && cluster[0].simple {
            roots.extend(cluster);
            continue;
        }

        let mean = |j: usize| cluster.iter().map(|root| root.values[j]).sum::<f64>() / cluster.len() as f64;
        let mut centre: Vec<f64> = (0..domains.len()).map(mean).collect();
        // A value that cannot be told from zero is zero. The other unknowns may have to follow it there.
        for j in 0..centre.len() {
            let mut zeroed = centre.clone();
            zeroed[j] = 0.0;
            if are_one(expansion, &centre, &zeroed, false)
                || (whole.solve(expansion, domains, &mut zeroed, Some(j))
                    && are_one(expansion, &centre, &zeroed, false))
            {
                centre = zeroed;
            }
        }

        multiple = Some(centre.clone());
        roots.push(Root { values: centre, simple: false });
    }
    multiple
}

/// The region within which a computed root is known.
pub fn around(point: &[f64]) -> Vec<Interval> {
    point.iter().map(|&x| Interval::point(x) * Interval::new(1.0 - ROOT_ACCURACY, 1.0 + ROOT_ACCURACY)).collect()
}
