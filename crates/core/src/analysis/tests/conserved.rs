//! Models with conserved totals, held to closed forms and to the same models with a variable eliminated by hand.

use super::equilibria_of;
use crate::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use crate::analysis::bifurcation::{Bifurcation, Kind, ParameterRange};
use crate::analysis::explore::grid::{Behaviour, Cell, Shown};
use crate::analysis::explore::{Quantity, sensitivity::sensitivity};
use crate::analysis::limit_set::LimitSet;
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::report::conserved::sum;
use crate::scenario::{GridAxis, Setting};
use crate::task::finish;
use crate::testing::{assert_close, typed};

const SIS: &str = "S' = -0.01 S I + g I; I' = 0.01 S I - g I; population S, I; S(0) = 99; I(0) = 1; g = 0.3";

fn sums(source: &str) -> Vec<String> {
    let study = typed(source);
    study.totals().iter().map(|total| sum(study.model(), total).replace('\u{a0}', " ")).collect()
}

fn bifurcations(source: &str, name: &str, from: f64, to: f64) -> Vec<Bifurcation> {
    let study = typed(source);
    let range = ParameterRange { parameter: study.swept(name).unwrap(), from, to };
    let diagram = finish(Diagram::new(&mut Tracker::new(study.dynamics().unwrap()), range, SEARCHES));
    assert!(!diagram.partial, "{source}");
    diagram.bifurcations
}

#[track_caller]
fn has_threshold(source: &str, name: &str, [from, to]: [f64; 2], threshold: f64) {
    let found = bifurcations(source, name, from, to);
    assert_eq!(found.iter().map(|point| point.kind).collect::<Vec<_>>(), [Kind::Transcritical], "{source}: {found:?}");
    assert_close(found[0].value, threshold, 1e-8);
}

#[test]
fn totals_are_found_where_they_hold_and_nowhere_else() {
    let pair = |rates: &str| sums(&format!("{rates}; population x, y; x(0) = 5; y(0) = 1"));
    assert_eq!(pair("x' = y - x y; y' = 0.4(x y - y)"), ["x + 2.5 y"]);
    assert_eq!(pair("x' = 1 - x y; y' = 1 - x y"), ["x − y"]);
    assert_eq!(pair("x' = y - x y(t - 1); y' = x y(t - 1) - y"), ["x + y"]);
    assert_eq!(pair("x' = y - if(x > 2, x, 0); y' = if(x > 2, x, 0) - y"), ["x + y"]);
    for leaky in [
        "x' = y(t - 1) - x y; y' = x y - y",
        "x' = y - x; y' = x - y - 1e-9 y",
        "x' = y - x - if(abs(x - 40) < 0.001, 1, 0); y' = x - y",
        "x' = y - x - max(0, x - 5000); y' = x - y",
    ] {
        assert!(pair(leaky).is_empty(), "{leaky}");
    }

    let enzyme = "C' = E S - 3C; E' = 3C - E S; S' = C - E S + P; P' = 2C - P; C(0) = 0; E(0) = 1; S(0) = 9; P(0) = 0";
    assert_eq!(sums(enzyme), ["C + S + P", "C + E"]);
}

#[test]
fn an_epidemic_has_the_equilibria_of_its_own_total() {
    let study = typed(SIS);
    let found = equilibria_of(&study);
    assert_eq!((found.points.len(), &found.gap), (2, &None));
    for (point, (susceptible, root)) in found.points.iter().zip([(100.0, 0.7), (30.0, -0.7)]) {
        assert_close(point.state[0], susceptible, 1e-12);
        assert_eq!(point.spectrum.roots.len(), 1);
        assert_close(point.spectrum.roots[0].re, root, 1e-12);
    }
    let LimitSet::Equilibrium(end) = finish(study.simulator().limit_set(&study.setup)) else { panic!() };
    assert_close(end[1], 70.0, 1e-9);

    let sirs = "S' = 0.05R - 0.001 S I; I' = 0.001 S I - 0.2 I; R' = 0.2 I - 0.05 R; population S, I, R";
    let found = equilibria_of(&typed(&format!("{sirs}; S(0) = 990; I(0) = 10; R(0) = 0")));
    let verdicts: Vec<_> = found.points.iter().map(|point| point.stability()).collect();
    assert_eq!(verdicts, [Stability::Unstable, Stability::Stable]);
    assert_close(found.points[1].state[2], 640.0, 1e-12);
}

#[test]
fn a_diagram_keeps_to_the_total_or_sweeps_it() {
    has_threshold(SIS, "g", [0.1, 2.0], 1.0);
    has_threshold(SIS, "total", [0.0, 300.0], 30.0);
    // Where infection goes by frequency the total makes no difference, right down to zero.
    assert!(bifurcations(&SIS.replace("0.01 S I", "0.6 S I/(S + I)"), "total", 0.0, 300.0).is_empty());
    // The start, and with it the total, follows a parameter.
    has_threshold(&SIS.replace("99", "N - 1; N = 100"), "N", [2.0, 300.0], 30.0);
    // The weight follows a parameter: the total is 1 + 2/Y, and has to exceed 3.
    let weighted = "N' = (3P - N P)/Y; P' = N P - 3P; population N, P; N(0) = 1; P(0) = 2; Y = 0.3";
    has_threshold(weighted, "Y", [0.1, 2.0], 1.0);
}

#[test]
fn hopf_points_are_those_of_the_model_with_a_variable_eliminated() {
    let plankton =
        "P' = N P - 0.1P - graze; Z' = graze - 0.5Z; graze = P Z/(1 + P); population P, Z; P(0) = 1; Z(0) = 1";
    let delayed = "P' = P N(t - 1) - P; population P; P(0) = 1";
    for (shared, own, eliminated) in
        [(plankton, "N' = 0.1P + 0.5Z - N P", "N = T - P - Z"), (delayed, "N' = P - P N(t - 1)", "N = T - P")]
    {
        let found = bifurcations(&format!("{own}; {shared}; population N; N(0) = 3"), "total", 0.05, 8.0);
        let expected = bifurcations(&format!("{shared}; {eliminated}; T = 1"), "T", 0.05, 8.0);
        assert!(expected.iter().any(|point| point.kind == Kind::Hopf));
        assert_eq!(found.len(), expected.len(), "{found:?}");
        for (found, expected) in found.iter().zip(expected) {
            assert_eq!((found.kind, found.onset), (expected.kind, expected.onset));
            assert_close(found.value, expected.value, 1e-8);
        }
    }
}

#[test]
fn an_elasticity_counts_what_a_parameter_adds_to_the_total() {
    // I = N − 100g
    let study = typed(&SIS.replace("99", "N - 1; N = 100"));
    let found = finish(sensitivity(study.model(), &study.setup, Quantity::Series(1)));
    assert_eq!(found.ranked.len(), 2);
    for ((_, elasticity), expected) in found.ranked.into_iter().zip([100.0 / 70.0, -30.0 / 70.0]) {
        assert_close(elasticity, expected, 1e-6);
    }
}

#[test]
fn a_map_can_have_a_total_for_an_axis() {
    let axes = [(1, vec![20.0, 50.0]), (0, vec![0.3, 0.6])];
    let axes = axes.map(|(index, values)| GridAxis { setting: Setting::Parameter(index), values });
    let cells = finish(typed(SIS).cells(&axes, Shown::Outcome, &[0, 1, 2, 3]));
    assert_eq!(cells, [0.0, 1.0, 0.0, 0.0].map(|infected| Cell::Kind(Behaviour::Steady, vec![1.0, infected])));
}
