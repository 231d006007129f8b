//! Models that step, from their text through the analyses.

use crate::analysis::bifurcation::curves::boundaries;
use crate::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use crate::analysis::bifurcation::orbit_diagram::{Pattern, Sampler, Size};
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::equilibria::{EquilibriumSet, THOROUGH, find_equilibria};
use crate::analysis::explore::Quantity;
use crate::analysis::explore::grid::{Cell, Shown};
use crate::analysis::explore::sensitivity::sensitivity;
use crate::analysis::limit_set::LimitSet;
use crate::analysis::stability::{Stability, jury};
use crate::analysis::tracker::Tracker;
use crate::report::equilibria::{kind, verdict};
use crate::report::explore::cell;
use crate::scenario::{GridAxis, Setting};
use crate::solve::{Options, solve, solve_at, solve_keeping};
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
    let values: Vec<f64> = (0..300).map(|k| range(2.8, 4.0).at(f64::from(k) / 300.0)).collect();
    let found = finish(typed(&format!("{LOGISTIC}3")).orbit_columns(0, &values));

    for (value, column) in values.into_iter().zip(&found) {
        match value {
            ..2.99 => assert_eq!(column.pattern, Pattern::Rest, "{value}"),
            3.01..3.44 => assert_eq!(column.states[0].len(), 2, "{value}"),
            3.46..3.54 => assert_eq!(column.pattern, Pattern::Cycle(4), "{value}"),
            3.831..3.839 => assert_eq!(column.pattern, Pattern::Cycle(3), "{value}"),
            _ => {}
        }
        assert!(column.pattern != Pattern::Irregular || value > 3.5699, "{value}");
    }
    assert!(found.iter().filter(|column| column.pattern == Pattern::Irregular).count() > 60);
}

#[test]
fn runs_side_by_side_are_the_solvers_to_the_last_bit() {
    let sources = [
        "r = 3; N(t+1) = N exp(r (1 - N)); population N; N(0) = r/10",
        "r = 3; x(t+1) = x exp(0.5 r (1 - x(t-2))); x(0) = 0.3; history x = 0.2 - t/r",
        "r = 3; x(t+1) = (r + 0.3 sin(t)) x (1 - x); population x; x(0) = 0.2; time 0.1 to 50",
        "r = 3; H(t+1) = H exp(r (1 - H) - P); P(t+1) = 3 H (1 - exp(-P)); population H, P; H(0) = 1; P(0) = 0.1",
        "r = 3; x(t+1) = r x (1 - x); x(0) = 0.2; every 3: x = x/2",
        "r = 3; x(t+1) = r x (1 - x); L(t+1) = L + x(t+1); x(0) = 0.2; L(0) = 0",
    ];
    let values: Vec<f64> = (0..11).map(|k| 1.0 + 0.33 * f64::from(k)).collect();
    for source in sources {
        let study = typed(source);
        let size = Size { values: values.len(), passed: 203, kept: 30 };
        let sampler = Sampler { model: study.model(), system: &|setup| study.compiled.system(setup), size };
        for (setup, visited) in finish(study.visited(0, &values, size)).into_iter().map(Option::unwrap) {
            assert_eq!(visited, finish(sampler.solved(&setup)), "{source}");
        }
    }
}

#[test]
fn a_run_that_forgets_its_early_steps_has_the_same_values() {
    let study =
        typed("x(t+1) = x exp(0.9 (1 - x(t-3))); y = x(t-9); x(0) = 0.3; history x = 1 + t/20; time 0.1 to 1e5");
    let system = study.compiled.system(&study.setup);
    let mut whole = finish(solve(&system, &study.setup, Options::default()));

    let times: Vec<f64> = (0..=20_000).map(|k| 0.1 + 4.9999 * f64::from(k)).collect();
    let (mut run, samples) = finish(solve_at(&system, &study.setup, Options::default(), &times));
    assert!(samples == whole.sample(&times));
    assert!(run.sample(&[50_000.0]).series[0][0].is_nan());

    let mut run = finish(solve_keeping(&system, &study.setup, Options::default(), 100));
    let times = run.drawing_times(0);
    assert!((100..20_000).contains(&times.len()) && run.sample(&times) == whole.sample(&times));
}

#[test]
fn a_map_over_two_parameters_shows_the_period() {
    let study = typed("x(t+1) = r s x (1 - x); population x; x(0) = 0.2; r = 3; s = 1; time 0 to 40");
    let values = vec![2.9, 3.01, 3.44, 3.46, 3.55, 3.566, 3.7, 3.835];
    let axes = [(0, values), (1, vec![1.0])].map(|(k, values)| GridAxis { setting: Setting::Parameter(k), values });
    let name = |found: Cell| {
        let Cell::Kind(behaviour, state) = found else { panic!() };
        cell(study.model(), Shown::Outcome, behaviour, &state)
    };
    let names: Vec<String> =
        finish(study.cells(&axes, Shown::Outcome, &Vec::from_iter(0..8))).into_iter().map(name).collect();
    let want =
        ["steady", "period 2", "period 2", "period 4", "period 8", "period 9 to 32", "no short cycle", "period 3"];
    assert!(names.iter().zip(want).all(|(name, want)| name.starts_with(want)), "{names:?}");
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
