//! Diagrams, cycles and two-parameter curves of flows, held to normal forms and closed forms.

use super::curves::boundaries;
use super::diagram::{Diagram, SEARCHES};
use super::orbits::{Orbit, orbits};
use super::{Kind, Onset, ParameterRange};
use crate::analysis::equilibria::{THOROUGH, find_equilibria};
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::library::MODELS;
use crate::numerics::bisect;
use crate::scenario::{Role, Study};
use crate::task::finish;
use crate::testing::{assert_close, linked, seeded, typed};
use proptest::prelude::*;
use std::f64::consts::PI;

fn range(study: &Study, name: &str, from: f64, to: f64) -> ParameterRange {
    ParameterRange { parameter: Role::Parameter.find(study.model(), name).unwrap().0, from, to }
}

fn diagram(study: &Study, range: ParameterRange) -> Diagram {
    finish(Diagram::new(&mut Tracker::new(study.dynamics().unwrap()), range, SEARCHES))
}

fn cycles(study: &Study, range: ParameterRange) -> Vec<Orbit> {
    finish(orbits(study.model(), study.compiled.equations().ok(), &study.setup, range, &|setup| {
        study.compiled.system(setup)
    }))
}

/// Over p from −1 to 2.
#[track_caller]
fn check(source: &str, expected: &[(Kind, f64)]) -> Diagram {
    let study = typed(&format!("{source}; p = 0.5; x(0) = 1"));
    let diagram = diagram(&study, range(&study, "p", -1.0, 2.0));
    has_bifurcations(&diagram, expected, source);
    diagram
}

#[track_caller]
fn has_bifurcations(diagram: &Diagram, expected: &[(Kind, f64)], source: &str) {
    let found: Vec<_> = diagram.bifurcations.iter().map(|change| (change.kind, change.value)).collect();
    assert!(
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-8),
        "{source}: {found:?}"
    );
}

#[test]
fn normal_forms_of_one_variable() {
    assert_eq!(check("x' = p - x^2", &[(Kind::Fold, 0.0)]).bifurcations[0].stable_above, Some(true));
    check("x' = p x - x^2", &[(Kind::Transcritical, 0.0)]);
    check("x' = (p - 0.3)(x - p) - (x - p)^2", &[(Kind::Transcritical, 0.3)]);
    check("x' = p x - x^3", &[(Kind::Pitchfork, 0.0)]);
    check("x' = (p - 0.3)(x - 2) - (x - 2)^3", &[(Kind::Pitchfork, 0.3)]);
    check("x' = p x + x^3 - x^5", &[(Kind::Fold, -0.25), (Kind::Fold, -0.25), (Kind::Pitchfork, 0.0)]);
    check("x' = p + x - x^3", &[-1.0, 1.0].map(|way| (Kind::Fold, way * 2.0 / 27f64.sqrt())));
    check("x' = 1e-6(p - 1) - (x - 1e3)^2/1e12", &[(Kind::Fold, 1.0)]);
    check("x' = p - abs(x)", &[(Kind::Fold, 0.0)]);
    check("x' = p - x", &[]);
}

#[test]
fn a_bifurcation_at_an_end_of_the_range_is_found_from_either_side() {
    for (source, kind, value) in [
        ("x' = x(1 - x/100) - p; population x", Kind::Fold, 25.0),
        ("x' = x(1 - x/100) - p x; population x", Kind::Transcritical, 1.0),
        ("x' = p x - x^3", Kind::Pitchfork, 0.0),
        ("x' = p x - y - x^3; y' = x; y(0) = 0", Kind::Hopf, 0.0),
        ("x' = x(1 - x(t - p)); population x", Kind::Hopf, PI / 2.0),
        ("x' = p - x(t - 0.1)^2", Kind::Fold, 0.0),
    ] {
        let study = typed(&format!("{source}; p = 0.5; x(0) = 1"));
        for [from, to] in [[value - 1.0, value], [value, value + 1.0]] {
            has_bifurcations(&diagram(&study, range(&study, "p", from, to)), &[(kind, value)], source);
        }
    }

    let pair = typed("x' = (p - 1)(p - 1.001) x - y - x^3; y' = x; x(0) = 1; y(0) = 0; p = 0.5");
    for [from, to] in [[1.0, 3.0], [0.0, 1.001], [1.0, 1.001]] {
        let found = diagram(&pair, range(&pair, "p", from, to));
        has_bifurcations(&found, &[(Kind::Hopf, 1.0), (Kind::Hopf, 1.001)], &format!("from {from} to {to}"));
    }

    let still = typed("x' = p x(1 - x/100); population x; x(0) = 1; p = 1");
    has_bifurcations(&diagram(&still, range(&still, "p", 0.0, 1.0)), &[], "no growth");
}

#[test]
fn two_bifurcations_close_together_are_both_found() {
    let stable_between = |diagram: &Diagram, gap: f64| {
        diagram.at(1.0 + gap / 2.0).filter(|point| point.stability == Stability::Stable).count()
    };
    for gap in [1e-2, 1e-3] {
        let dip = format!("d = (p - 1)(p - 1 - {gap})");
        for (rates, kind, stable) in [
            ("x' = d x - y - x^3; y' = x; y(0) = 0", Kind::Hopf, 1),
            ("x' = -d x - y - x^3; y' = x; z' = -1e-6 z; y(0) = 0; z(0) = 0", Kind::Hopf, 0),
            ("x' = (d/(1 + d) - pi/2) x(t - 1)", Kind::Hopf, 0),
            ("x' = x(-d - x); population x", Kind::Transcritical, 1),
            ("x' = d - (x - 2)^2", Kind::Fold, 0),
        ] {
            let diagram = check(&format!("{rates}; {dip}"), &[(kind, 1.0), (kind, 1.0 + gap)]);
            assert_eq!(stable_between(&diagram, gap), stable, "{rates} with {gap}");
        }

        // One population can no longer invade just before another can.
        let rivals = format!("x' = x(1 - p - x); y' = y(p - 1 - {gap} - y); population x, y; y(0) = 1");
        let diagram = check(&rivals, &[1.0, 1.0 + gap].map(|value| (Kind::Transcritical, value)));
        assert_eq!(stable_between(&diagram, gap), 1);
    }

    // Next to a cusp the folds are at p = ±2(a/3)^1.5.
    check("x' = p + 3e-4 x - x^3", &[(Kind::Fold, -2e-6), (Kind::Fold, 2e-6)]);
    // A root that only touches the axis, and branches that only come near, make none.
    check("x' = -(p - 1)^2 x - y - x^3; y' = x; y(0) = 0", &[]);
    check("x' = (p - 1)^2 + 1e-6 - (x - 2)^2", &[]);
}

#[test]
fn a_stock_is_followed_over_many_powers_of_ten() {
    let check = |source: &str, to: f64, expected: &[(Kind, f64)]| {
        let study = typed(&format!("{source}; population x; x(0) = 50; p = 0.1"));
        let diagram = diagram(&study, range(&study, "p", 0.0, to));
        has_bifurcations(&diagram, expected, source);
        for share in [0.01, 0.1, 0.3, 0.45] {
            let stable = diagram.at(share * to).filter(|point| point.stability == Stability::Stable);
            assert!(stable.count() >= 1, "{source} at {share}");
        }
    };
    check("x' = 0.1x ln(100/x) - p x", 5.0, &[]);
    check("x' = x(1 - (x/100)^0.1) - p x", 2.0, &[(Kind::Transcritical, 1.0)]);
    check("x' = x(1 - (x/100)^0.25) - p x", 1.7, &[(Kind::Transcritical, 1.0)]);
    check("x' = x^0.75 - p x", 20.0, &[]);
    let hunted = "x' = 0.1x ln(100/x) - p x - 0.01x y; y' = y(0.01x - 0.5); population y; y(0) = 1";
    check(hunted, 5.0, &[(Kind::Transcritical, 0.1 * 2f64.ln())]);
    // The budworm's folds lie at p = 2x³/(1 + x²)², with K = 2x³/(x² − 1).
    let fold = |low: f64, high: f64| {
        let x = bisect(low, high, 99, |x| 2.0 * x.powi(3) / (x * x - 1.0) < 1e5);
        (Kind::Fold, 2.0 * x.powi(3) / (1.0 + x * x).powi(2))
    };
    check("x' = p x(1 - x/1e5) - x^2/(1 + x^2)", 1.0, &[(Kind::Transcritical, 0.0), fold(2.0, 1e5), fold(2.0, 1.0)]);
}

#[test]
fn branches_that_end_together_at_a_corner_make_a_fold() {
    let study = typed("x' = x(1 - x/100) - min(Q, 0.8x); population x; x(0) = 50; Q = 10");
    let changes = diagram(&study, range(&study, "Q", 0.0, 50.0)).bifurcations;
    let sides: Vec<_> = changes.iter().map(|change| (change.kind, change.stable_above)).collect();
    assert_eq!(sides, [(Kind::Fold, Some(true)), (Kind::Fold, Some(false))]);
    assert_close(changes[0].value, 16.0, 1e-6);
    assert_close(changes[0].state[0], 20.0, 1e-6);
}

#[test]
fn a_closed_branch_that_touches_no_other_is_found_once() {
    let diagram = check("x' = -x((x - 3)^2 + (p - 1)^2 - 0.01)", &[(Kind::Fold, 0.9), (Kind::Fold, 1.1)]);
    assert_eq!(diagram.branches.len(), 2);
}

#[test]
fn hopf_points_say_how_the_cycle_appears() {
    let hopf = |cubic: &str, more: &str| {
        check(
            &format!("x' = p x - 2y + {cubic} x (x^2 + y^2) {more}; y' = 2x + p y + {cubic} y (x^2 + y^2); y(0) = 0"),
            &[(Kind::Hopf, 0.0)],
        )
        .bifurcations
        .remove(0)
    };
    assert_eq!(
        [hopf("(-1)", "").onset, hopf("1", "").onset, hopf("0", "").onset],
        [Onset::Gentle, Onset::Jump, Onset::Undecided].map(Some)
    );
    assert_close(hopf("1", "").omega.unwrap(), 2.0, 1e-9);
    let van_der_pol = check("x' = y; y' = p(1 - x^2) y - x; y(0) = 0", &[(Kind::Hopf, 0.0)]);
    assert_eq!(van_der_pol.bifurcations[0].onset, Some(Onset::Undecided));
    // By Guckenheimer and Holmes (3.4.11), x² + xy in the first rate adds 1/16 to the cubic coefficient.
    for (cubic, onset) in [("(-0.063)", Onset::Gentle), ("(-0.062)", Onset::Jump)] {
        let study = typed(&format!(
            "x' = p x - 2y + {cubic} x (x^2 + y^2) + x^2 + x y; y' = 2x + p y + {cubic} y (x^2 + y^2); x(0) = 1; y(0) = 0; p = 0"
        ));
        let changes = diagram(&study, range(&study, "p", -0.1, 0.1)).bifurcations;
        assert_eq!(changes.iter().find(|change| change.value.abs() < 1e-8).unwrap().onset, Some(onset));
    }
}

#[test]
fn a_delay_can_bring_a_cycle_gently_or_with_a_jump() {
    for (cubic, onset) in [("-", Onset::Gentle), ("+", Onset::Jump)] {
        let study = typed(&format!("x' = -p(x(t - 1) {cubic} x(t - 1)^3/100); p = 1; x(0) = 1"));
        let changes = diagram(&study, range(&study, "p", 0.5, 2.0)).bifurcations;
        assert_eq!((changes.len(), changes[0].onset), (1, Some(onset)));
        assert_close(changes[0].value, PI / 2.0, 1e-9);
    }
}

#[test]
fn a_cycle_has_its_range_and_period_and_outlasts_a_jump() {
    let study = typed("x' = g x - y; y' = g y + x; g = p + x^2 + y^2 - (x^2 + y^2)^2; p = 0; x(0) = 0.1; y(0) = 0");
    let found = cycles(&study, range(&study, "p", -0.5, 0.5));
    assert!((-0.25..-0.23).contains(&found[0].value) && found.len() == 121 - found[0].step);
    for orbit in found {
        assert_close(orbit.period.unwrap(), 2.0 * PI, 1e-4);
        assert_close(orbit.ranges[0].1, ((1.0 + (1.0 + 4.0 * orbit.value).sqrt()) / 2.0).sqrt(), 1e-3);
    }
    let study = linked("model=lotka-volterra");
    assert_eq!(cycles(&study, range(&study, "E", 0.0, 50.0)), []);
}

#[test]
fn the_lorenz_system_has_its_pitchfork_its_jump_and_its_chaos() {
    let study =
        typed("x' = 10(y - x); y' = x(p - z) - y; z' = x y - 8z/3; p = 28; x(0) = 1; y(0) = 1; z(0) = 1; time 0 to 10");
    let changes = diagram(&study, range(&study, "p", 0.0, 30.0)).bifurcations;
    assert_eq!(
        changes.iter().map(|change| (change.kind, change.onset)).collect::<Vec<_>>(),
        [(Kind::Pitchfork, None), (Kind::Hopf, Some(Onset::Jump)), (Kind::Hopf, Some(Onset::Jump))]
    );
    assert_close(changes[1].value, 470.0 / 19.0, 1e-9);
    let found = cycles(&study, range(&study, "p", 27.0, 29.0));
    assert!(found.len() > 110 && found.iter().filter(|orbit| orbit.period.is_some()).count() < 5);
}

#[test]
fn curves_in_two_parameters_have_their_closed_forms() {
    let check = |link: &str, names: [(&str, f64, f64); 2], kinds: &[Kind], exact: &dyn Fn(Kind, f64) -> f64| {
        let study = linked(link);
        let found = finish(boundaries(
            &mut Tracker::new(study.dynamics().unwrap()),
            names.map(|(name, from, to)| range(&study, name, from, to)),
        ));
        assert_eq!(found.iter().map(|boundary| boundary.kind).collect::<Vec<_>>(), kinds, "{link}");
        for boundary in found {
            assert!(boundary.points.len() > 20);
            boundary.points.iter().for_each(|&[x, y]| assert_close(x, exact(boundary.kind, y), 1e-7));
        }
    };
    check("model=quota", [("h", 0.0, 40.0), ("r", 0.1, 2.0)], &[Kind::Fold], &|_, r| 25.0 * r);
    check("model=hutchinson", [("tau", 0.0, 5.0), ("r", 0.05, 1.0)], &[Kind::Hopf], &|_, r| PI / 2.0 / r);
    let prey = |d: f64| 4.0 * d / (0.5 - d);
    check(
        "model=rosenzweig-macarthur",
        [("K", 1.0, 20.0), ("d", 0.05, 0.4)],
        &[Kind::Hopf, Kind::Transcritical],
        &|kind, d| if kind == Kind::Hopf { 4.0 + 2.0 * prey(d) } else { prey(d) },
    );
}

#[test]
fn every_models_diagram_is_summed_up() {
    let told = |study: Study| {
        let range = study.span(study.along()?);
        study.dynamics().ok()?;
        Some(crate::report::explore::diagram(study.model(), &diagram(&study, range), range, &[]).replace('\u{a0}', " "))
    };
    insta::assert_snapshot!(
        MODELS
            .iter()
            .filter_map(|model| Some(format!("{}\n    {}\n", model.id, told(linked(&format!("model={}", model.id)))?)))
            .collect::<String>()
    );
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_branches_at_any_value_are_the_equilibria_there(p in prop::array::uniform5(0.2..1.5f64), share in 0.01..0.99f64) {
        let [a, b, c, d, e] = p;
        let source = format!("x' = x({a}(x/{b} - 0.3)(1 - x/5) - {c}y/(1 + x) - E); y' = y({d}x/(1 + x) - {e}/4 - y/20); population x, y; x(0) = 1; y(0) = 1; E = {}", 2.0 * share);
        let study = typed(&source);
        let mut drawn: Vec<_> = diagram(&study, range(&study, "E", 0.0, 2.0)).at(2.0 * share).map(|point| point.stability as u8).collect();
        let mut found: Vec<_> = finish(find_equilibria(&mut study.dynamics().unwrap(), THOROUGH)).points.iter().map(|point| point.stability() as u8).collect();
        drawn.sort();
        found.sort();
        prop_assert_eq!(drawn, found, "{}", source);
    }
}
