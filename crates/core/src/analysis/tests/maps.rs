//! Maps built as expression graphs, through the same analyses as flows.

use crate::analysis::bifurcation::curves::boundaries;
use crate::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::equilibria::{Equilibrium, THOROUGH, find_equilibria};
use crate::analysis::stability::Stability::{self, Marginal, Stable, Unstable};
use crate::analysis::tracker::Tracker;
use crate::expression::{Graph, Input, Node, Unary};
use crate::language::Setup;
use crate::task::finish;
use crate::testing::{assert_close, seeded};
use num_complex::Complex64 as C;
use proptest::prelude::*;
use std::f64::consts::{PI, TAU};

/// A map of `N` variables and `P` parameters. The variables are populations, or none is.
fn map<const N: usize, const P: usize>(
    are_populations: bool,
    next: impl Fn(&mut Graph, [Node; N], [Node; P]) -> [Node; N],
) -> Equations {
    let mut graph = Graph::default();
    let state = std::array::from_fn(|i| graph.input(Input::State(i)));
    let parameters = std::array::from_fn(|i| graph.input(Input::Parameter(i)));
    let next = next(&mut graph, state, parameters);
    Equations::of_map(&graph, &next, &[are_populations; N], P).unwrap()
}

/// r x (1 − y).
fn crowded_growth(graph: &mut Graph, r: Node, x: Node, y: Node) -> Node {
    let one = graph.constant(1.0);
    let room = graph.sub(one, y);
    let births = graph.mul(r, x);
    graph.mul(births, room)
}

/// x ↦ r x (1 − x).
fn logistic() -> Equations {
    map(true, |graph, [x], [r]| [crowded_growth(graph, r, x, x)])
}

/// x ↦ r x (1 − x) − h.
fn logistic_with_quota() -> Equations {
    map(true, |graph, [x], [r, h]| {
        let grown = crowded_growth(graph, r, x, x);
        [graph.sub(grown, h)]
    })
}

/// N ↦ N exp(r (1 − N/K)).
fn ricker() -> Equations {
    map(true, |graph, [n], [r, k]| {
        let one = graph.constant(1.0);
        let crowding = graph.div(n, k);
        let exponent = crowded_growth(graph, r, one, crowding);
        let factor = graph.unary(Unary::Exp, exponent);
        [graph.mul(n, factor)]
    })
}

/// x ↦ r x (1 − y) + s x and y ↦ x: crowding acts a step late, and a share s survives.
///
/// With both present the multipliers solve μ² − μ + r + s − 1 = 0, so a pair reaches exp(±iπ/3) at r + s = 2.
fn delayed_logistic() -> Equations {
    map(true, |graph, [x, y], [r, s]| {
        let recruits = crowded_growth(graph, r, x, y);
        let survivors = graph.mul(s, x);
        [graph.add(recruits, survivors), x]
    })
}

fn dynamics<'a>(equations: &'a Equations, parameters: &[f64]) -> Dynamics<'a> {
    let initial = vec![0.5; equations.size()];
    Dynamics::new(equations, &Setup { parameters: parameters.to_vec(), initial, time: [0.0, 50.0], ..Setup::default() })
}

/// The list has to be proved complete.
#[track_caller]
fn fixed_points(equations: &Equations, parameters: &[f64]) -> Vec<Equilibrium> {
    let found = finish(find_equilibria(&mut dynamics(equations, parameters), THOROUGH));
    assert_eq!(found.gap, None);
    found.points
}

#[track_caller]
fn check(point: &Equilibrium, state: &[f64], multipliers: &[C], stability: Stability) {
    assert_eq!(point.stability(), stability, "{point:?}");
    for (&got, &want) in point.state.iter().zip(state) {
        assert_close(got, want, 1e-12);
    }
    assert_eq!(point.spectrum.roots.len(), multipliers.len());
    for (got, want) in point.spectrum.roots.iter().zip(multipliers) {
        assert!((got - want).norm() < 1e-10, "{point:?}");
    }
}

/// Along the first parameter.
#[track_caller]
fn diagram(equations: &Equations, parameters: &[f64], [from, to]: [f64; 2], expected: &[(Kind, f64)]) -> Diagram {
    let mut tracker = Tracker::new(dynamics(equations, parameters));
    let diagram = finish(Diagram::new(&mut tracker, ParameterRange { parameter: 0, from, to }, SEARCHES));

    assert_eq!(diagram.bifurcations.len(), expected.len(), "{:?}", diagram.bifurcations);
    for (found, &(kind, value)) in diagram.bifurcations.iter().zip(expected) {
        assert_eq!(found.kind, kind);
        assert_close(found.value, value, 1e-9);
    }
    diagram
}

#[test]
fn a_maps_fixed_points_are_judged_by_the_modulus_of_their_multipliers() {
    // The multiplier 2 − r is positive, zero, negative, on the unit circle and beyond it.
    for (r, stability) in [(1.5, Stable), (2.0, Stable), (2.8, Stable), (3.0, Marginal), (3.5, Unstable)] {
        let points = fixed_points(&logistic(), &[r]);
        assert_eq!(points.len(), 2);
        check(&points[0], &[0.0], &[r.into()], Unstable);
        check(&points[1], &[1.0 - 1.0 / r], &[(2.0 - r).into()], stability);
    }
    check(&fixed_points(&logistic(), &[0.5])[0], &[0.0], &[0.5.into()], Stable);
}

#[test]
fn a_complex_pair_of_multipliers_is_judged_by_its_modulus() {
    for (r, stability) in [(1.8, Stable), (2.0, Marginal), (2.2, Unstable)] {
        let upper = C::new(0.5, f64::sqrt(r - 1.25));
        let points = fixed_points(&delayed_logistic(), &[r, 0.0]);
        check(&points[1], &[1.0 - 1.0 / r; 2], &[upper, upper.conj()], stability);
    }
}

#[test]
fn multipliers_fall_by_modulus() {
    let diagonal = map(false, |graph, [x, y, z], [a, b, c]| [graph.mul(a, x), graph.mul(b, y), graph.mul(c, z)]);
    let origin = &fixed_points(&diagonal, &[0.5, -2.0, -0.7])[0];
    check(origin, &[0.0; 3], &[-2.0, -0.7, 0.5].map(C::from), Unstable);
    assert_eq!(origin.spectrum.growing, [[1]]);
}

#[test]
fn a_quota_at_a_maps_msy_is_half_stable() {
    // The largest surplus is (r − 1)²/4r.
    let found = finish(find_equilibria(&mut dynamics(&logistic_with_quota(), &[2.0, 0.125]), THOROUGH));
    let [point] = &found.points[..] else { panic!("{found:?}") };
    assert_eq!(point.spectrum.roots, [C::ONE]);
    assert_eq!(point.drift, Some(-1.0));
}

#[test]
fn a_population_invades_a_map_where_its_multiplier_is_above_one() {
    let equations = logistic();
    let mut tracker = Tracker::new(dynamics(&equations, &[2.0]));
    for (r, stock, stable) in [(0.8, 0.0, true), (1.25, 0.2, true), (2.5, 0.6, true), (4.0, 0.75, false)] {
        tracker.set(0, r);
        let found = tracker.uninvadable(false);
        let [only] = &found[..] else { panic!("{r}: {found:?}") };
        assert_close(only.state[0], stock, 1e-12);
        assert_eq!(only.stable, stable, "{r}");
    }
}

#[test]
fn continuation_finds_where_a_map_flips() {
    let found = diagram(&logistic(), &[2.0], [0.5, 4.0], &[(Kind::Transcritical, 1.0), (Kind::Flip, 3.0)]);
    assert_eq!(found.bifurcations[0].invaders, [0]);
    assert_eq!(found.bifurcations[1].stable_above, Some(false));
    assert_eq!(found.bifurcations[1].omega, Some(PI));

    let found = diagram(&ricker(), &[1.0, 100.0], [0.5, 3.0], &[(Kind::Flip, 2.0)]);
    assert_close(found.bifurcations[0].state[0], 100.0, 1e-9);
}

#[test]
fn continuation_finds_a_maps_fold_and_pitchfork() {
    // The fixed points have the multipliers 1 ± √((r − 1)² − 4rh).
    let expected = [(Kind::Fold, 2.0), (Kind::Flip, (2.5 + 18.25f64.sqrt()) / 2.0)];
    let found = diagram(&logistic_with_quota(), &[3.0, 0.125], [1.5, 4.0], &expected);
    assert_eq!(found.bifurcations[0].stable_above, Some(true));

    let cubic = map(false, |graph, [x], [r]| {
        let square = graph.mul(x, x);
        [crowded_growth(graph, r, x, square)]
    });
    diagram(&cubic, &[0.5], [0.2, 1.8], &[(Kind::Pitchfork, 1.0)]);
}

#[test]
fn continuation_finds_where_a_complex_pair_leaves_the_unit_circle() {
    let found =
        diagram(&delayed_logistic(), &[1.5, 0.0], [0.5, 3.0], &[(Kind::Transcritical, 1.0), (Kind::Torus, 2.0)]);
    let torus = &found.bifurcations[1];
    assert_close(torus.omega.unwrap(), TAU / 6.0, 1e-9);
    assert_eq!((torus.stable_above, torus.onset), (Some(false), None));
}

#[test]
fn a_maps_bifurcations_are_followed_in_two_parameters() {
    let check = |equations: Equations, ends: [[f64; 2]; 2], kinds: &[Kind], exact: &dyn Fn(Kind, f64) -> f64| {
        let ranges =
            [0, 1].map(|parameter| ParameterRange { parameter, from: ends[parameter][0], to: ends[parameter][1] });
        let found = finish(boundaries(&mut Tracker::new(dynamics(&equations, &[2.0, 0.1])), ranges));

        assert_eq!(found.iter().map(|boundary| boundary.kind).collect::<Vec<_>>(), kinds);
        for boundary in found {
            assert!(boundary.points.len() > 20);
            for [r, other] in boundary.points {
                assert_close(r, exact(boundary.kind, other), 1e-7);
            }
        }
    };

    // (r − 1)² − 4rh is 0 at the fold and 4 at the flip.
    check(logistic_with_quota(), [[1.2, 4.0], [0.02, 0.2]], &[Kind::Fold, Kind::Flip], &|kind, h| {
        let discriminant = if kind == Kind::Flip { 4.0 } else { 0.0 };
        1.0 + 2.0 * h + ((1.0 + 2.0 * h).powi(2) - 1.0 + discriminant).sqrt()
    });
    check(delayed_logistic(), [[1.2, 3.0], [0.0, 0.5]], &[Kind::Torus], &|_, s| 2.0 - s);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_ricker_map_has_its_closed_forms(r in 0.05..4.0f64, decades in -3.0..6.0f64) {
        let k = 10f64.powf(decades);
        let points = fixed_points(&ricker(), &[r, k]);
        prop_assert_eq!(points.len(), 2);
        check(&points[0], &[0.0], &[r.exp().into()], Unstable);
        check(&points[1], &[k], &[(1.0 - r).into()], if r < 2.0 { Stable } else { Unstable });
    }
}
