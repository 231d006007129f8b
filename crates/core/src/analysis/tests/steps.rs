//! Models that step, from their text through the analyses.

use crate::analysis::bifurcation::curves::boundaries;
use crate::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use crate::analysis::bifurcation::orbits::orbits;
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::equilibria::{EquilibriumSet, THOROUGH, find_equilibria};
use crate::analysis::explore::Quantity;
use crate::analysis::explore::sensitivity::sensitivity;
use crate::analysis::limit_set::LimitSet;
use crate::analysis::stability::{Stability, jury};
use crate::analysis::tracker::Tracker;
use crate::report::equilibria::{kind, verdict};
use crate::task::finish;
use crate::testing::{assert_close, seeded, typed};
use num_complex::Complex64 as C;
use proptest::prelude::*;
use std::f64::consts::PI;

const LOGISTIC: &str = "x(t+1) = r x (1 - x); population x; x(0) = 0.2; r = ";

fn fixed_points(source: &str) -> EquilibriumSet {
    finish(find_equilibria(&mut typed(source).dynamics().unwrap(), THOROUGH))
}

fn range(from: f64, to: f64) -> ParameterRange {
    ParameterRange { parameter: 0, from, to }
}

fn bifurcations(source: &str, from: f64, to: f64) -> Vec<(Kind, f64)> {
    let study = typed(source);
    let diagram = finish(Diagram::new(&mut Tracker::new(study.dynamics().unwrap()), range(from, to), SEARCHES));
    diagram.bifurcations.iter().map(|found| (found.kind, found.value)).collect()
}

#[test]
fn a_total_is_left_out_but_a_variable_that_nothing_reads_is_not() {
    let found = fixed_points("x(t+1) = x/2 + 3; L(t+1) = L + x; y(t+1) = 2 x(t+1); x(0) = 0; L(0) = 0; y(0) = 0");
    assert_eq!((found.points.len(), &found.gap), (1, &None));
    assert_close(found.points[0].state[0], 6.0, 1e-12);
    assert_close(found.points[0].state[1], 12.0, 1e-12);
    assert_eq!(found.points[0].spectrum.roots, [0.5.into(), C::ZERO]);
}

#[test]
fn a_conserved_total_takes_its_multiplier_away() {
    let found = fixed_points("a(t+1) = a/2 + b/4; b(t+1) = a/2 + 3b/4; a(0) = 3; b(0) = 0");
    assert_close(found.points[0].state[1], 2.0, 1e-12);
    assert_eq!(found.points[0].spectrum.roots, [0.25.into()]);
}

#[test]
fn the_verdict_speaks_of_multipliers() {
    let words = |r: f64| {
        let source = format!("{LOGISTIC}{r}");
        let point = fixed_points(&source).points.remove(1);
        format!("{}. {}", kind(&point), verdict(typed(&source).model(), &point))
    };
    assert!(words(2.8).starts_with("stable.") && words(2.8).contains("0.8 of their size, changing sides"));
    assert!(words(3.5).starts_with("unstable.") && words(3.5).contains("1.5 times"));
    assert!(words(3.0).contains("on the unit circle"));
    assert_eq!(kind(&fixed_points("a(t+1) = a/2; b(t+1) = 2b; a(0) = 1; b(0) = 1").points[0]), "saddle");
    assert_eq!(kind(&fixed_points("a(t+1) = -3a; b(t+1) = 2b; a(0) = 1; b(0) = 1").points[0]), "unstable node");
}

#[test]
fn a_lagged_ricker_map_loses_stability_where_levin_and_may_say() {
    for lag in 0..4 {
        let source = format!("x(t+1) = x exp(r (1 - x(t - k))); population x; x(0) = 0.5; r = 0.1; k = {lag}");
        let point = &fixed_points(&source).points[1];
        assert_eq!((point.spectrum.roots.len(), point.stability()), (lag + 1, Stability::Stable));

        let critical = 2.0 * (lag as f64 * PI / (2 * lag + 1) as f64).cos();
        let (kind, value) = bifurcations(&source, 0.1, 2.1)[0];
        assert_eq!(kind, if lag == 0 { Kind::Flip } else { Kind::Torus });
        assert_close(value, critical, 1e-8);
    }
}

#[test]
fn a_torus_curve_is_followed_through_a_lag() {
    let study = typed("x(t+1) = r x (1 - x(t-1)) + s x; population x; x(0) = 0.2; r = 2; s = 0.1");
    let ranges = [range(1.2, 3.0), ParameterRange { parameter: 1, from: 0.0, to: 0.5 }];
    let found = finish(boundaries(&mut Tracker::new(study.dynamics().unwrap()), ranges));
    assert_eq!((found[0].kind, found[0].points.len() > 20), (Kind::Torus, true));
    found[0].points.iter().for_each(|[r, s]| assert_close(r + s, 2.0, 1e-7));
}

#[test]
fn stages_that_take_turns_invade_together() {
    let source = "J(t+1) = f A/(1 + A); A(t+1) = J/2; population J, A; J(0) = 1; A(0) = 1; f = 3";
    let found = bifurcations(source, 1.0, 4.0);
    assert!(found.iter().any(|&(kind, f)| kind == Kind::Transcritical && (f - 2.0).abs() < 1e-7), "{found:?}");
}

#[test]
fn a_cycle_of_two_steps_has_its_closed_form() {
    let study = typed(&format!("{LOGISTIC}3.2"));
    let LimitSet::Cycle(cycle) = finish(study.simulator().limit_set_with_attraction(&study.setup)) else { panic!() };
    assert_eq!((cycle.period, cycle.attracting), (2.0, true));
    assert_close(cycle.mean(0), 4.2 / 6.4, 1e-9);
    assert_close(cycle.ranges[0].1, (4.2 + 0.84f64.sqrt()) / 6.4, 1e-9);

    // The equilibrium 1 − 1/r has the elasticity 1/(r − 1).
    let study = typed(&format!("{LOGISTIC}2.5"));
    assert_close(finish(sensitivity(study.model(), &study.setup, Quantity::Series(0))).ranked[0].1, 1.0 / 1.5, 1e-6);
}

#[test]
fn the_orbit_diagram_doubles_on_its_way_to_chaos() {
    let study = typed(&format!("{LOGISTIC}3"));
    let equations = study.compiled.equations().ok();
    let system = |setup: &_| study.compiled.system(setup);
    let found = finish(orbits(study.model(), equations, &study.setup, range(2.8, 4.0), &system));

    for orbit in &found {
        match orbit.value {
            ..2.99 => panic!("{orbit:?}"),
            3.01..3.44 => assert_eq!(orbit.peaks[0].len(), 2, "{}", orbit.value),
            3.46..3.54 => assert_eq!(orbit.period, Some(4.0), "{}", orbit.value),
            3.831..3.839 => assert_eq!(orbit.period, Some(3.0), "{}", orbit.value),
            _ => {}
        }
        assert!(!orbit.is_irregular || orbit.value > 3.5699, "{}", orbit.value);
    }
    assert!(found.len() > 490 && found.iter().filter(|orbit| orbit.is_irregular).count() > 120);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn jurys_conditions_hold_just_where_every_root_is_inside_the_circle(
        reals in prop::collection::vec(-1.2..1.2f64, 1..3),
        pairs in prop::collection::vec((0.0..1.2f64, 0.1..3.0f64), 0..3),
    ) {
        let mut roots: Vec<C> = reals.into_iter().map(C::from).collect();
        roots.extend(pairs.into_iter().flat_map(|(size, angle)| [angle, -angle].map(|angle| C::from_polar(size, angle))));
        let all_hold = jury::conditions(&roots).iter().all(|&value| value > 0.0);
        prop_assert_eq!(all_hold, roots.iter().all(|root| root.norm() < 1.0));
    }
}
