//! Equilibria that have no Jacobian, or a singular one: limits at zero, thresholds and multiple roots.

use super::equilibria::check;
use super::equilibria_of;
use crate::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::equilibria::{QUICK, find_equilibria};
use crate::analysis::limit_set::LimitSet;
use crate::analysis::stability::Stability::{self, Marginal, Stable, Unstable};
use crate::analysis::tracker::{Tracker, is_near};
use crate::scenario::Role;
use crate::solve::Options;
use crate::task::finish;
use crate::testing::{assert_close, typed};

const RATIO: &str = "N' = N(1 - N/100) - a N P/(P + a N); P' = 0.8a N P/(P + a N) - 0.35P; population N, P; \
                     N(0) = 50; P(0) = 10; a = 2.5";
pub(super) const THRESHOLD: &str = "x' = x(1 - x/100) - h; h = if(x > 40, 0.01E x, 0); population x; x(0) = 90; E = 80";
/// At x = 40 the predators settle at y = 10, and the prey grow at 20 before the catch.
const HUNTED: &str = "x' = x(1 - x/100) - 0.01x y - 0.01E x (x >= 40); y' = y(0.01x - 0.3 - 0.01y); population x, y; \
                      x(0) = 90; y(0) = 5; E = 80";

fn verdict_at(source: &str, state: &[f64]) -> Option<Stability> {
    let found = equilibria_of(&typed(source));
    let point = found.points.iter().find(|point| is_near(&point.state, state, 1e-9))?;
    assert!(point.spectrum.roots.is_empty(), "{source}");
    Some(point.stability())
}

fn diagram(source: &str, name: &str, from: f64, to: f64) -> Diagram {
    let study = typed(source);
    let range = ParameterRange { parameter: Role::Parameter.find(study.model(), name).unwrap().0, from, to };
    finish(Diagram::new(&mut Tracker::new(study.dynamics().unwrap()), range, SEARCHES))
}

#[track_caller]
fn marks(diagram: &Diagram, kind: Kind, value: f64) {
    let found: Vec<_> = diagram.bifurcations.iter().filter(|point| point.kind == kind).collect();
    assert_eq!(found.len(), 1, "{:?}", diagram.bifurcations);
    assert_close(found[0].value, value, 1e-8);
}

#[track_caller]
fn ends_at(source: &str, state: &[f64]) {
    let study = typed(source);
    let end = finish(study.simulator().limit_set(&study.setup));
    assert!(matches!(&end, LimitSet::Equilibrium(found) if is_near(found, state, 1e-9)), "{source}: {end:?}");
}

#[test]
fn the_empty_state_of_one_stock_is_judged_by_its_rate() {
    for (rate, verdict) in [
        ("0.4x ln(1000/x) - 0.2x", Some(Unstable)),
        ("-x ln(x/7)", Some(Unstable)),
        ("sqrt(x) - 0.1x", Some(Unstable)),
        ("sqrt(x) ln(9/x)", Some(Unstable)),
        ("x ln(x/7)", Some(Stable)),
        ("x - sqrt(x)", Some(Stable)),
        // It does grow, but only below 1e-301.
        ("x^0.999 - 2x", Some(Marginal)),
        ("x ln(7/x) - 1", None),
        ("x/x - x", None),
    ] {
        assert_eq!(verdict_at(&format!("x' = {rate}; population x; x(0) = 5"), &[0.0]), verdict, "{rate}");
    }
}

#[test]
fn the_empty_state_of_two_counts_only_if_the_rates_vanish_from_every_direction() {
    let pair =
        |prey: &str, predator: &str| format!("x' = {prey}; y' = {predator}; population x, y; x(0) = 5; y(0) = 1");
    assert_eq!(verdict_at(RATIO, &[0.0; 2]), Some(Unstable));
    let with_a_ratio = pair("x(1 - x/100) - f y", "0.8f y - 0.35y; f = 2.5(x/y)/(1 + 2.5x/y)");
    check(&with_a_ratio, false, &[(&[0.0; 2], Unstable), (&[100.0, 0.0], Unstable)]);
    let hassell_varley = pair("x(1 - x/9) - x y/(y^0.5 + x)", "x y/(y^0.5 + x) - y/2");
    assert_eq!(verdict_at(&hassell_varley, &[0.0; 2]), Some(Unstable));
    let overfished = pair("-x/10 - x y/(x + y)", "x y/(x + y) - y/2");
    assert_eq!(verdict_at(&overfished, &[0.0; 2]), Some(Stable));
    // Each dies out alone, but together they grow.
    let mutualists = pair("4x y/(x + y) - x - x^2", "4x y/(x + y) - y");
    assert_eq!(verdict_at(&mutualists, &[0.0; 2]), Some(Marginal));
    let leslie = pair("x(1 - x) - x y", "y(1 - y/x)");
    assert_eq!(verdict_at(&leslie, &[0.0; 2]), None);
    assert_eq!(verdict_at(&pair("x(2 - x) + sqrt(y)", "-sqrt(y)"), &[2.0, 0.0]), Some(Stable));
}

#[test]
fn a_collapse_is_marked_and_a_run_follows_it_to_the_end() {
    // The prey settle at 100(1 − a(1 − 0.35/0.8)).
    let ratio = diagram(RATIO, "a", 0.2, 3.0);
    marks(&ratio, Kind::Collapse, 16.0 / 9.0);
    assert!(ratio.at(2.5).any(|point| point.state == [0.0; 2] && point.stability == Unstable));
    assert_eq!(diagram("x' = 0.1x ln(100/x) - p x; population x; x(0) = 5; p = 1", "p", 0.0, 50.0).bifurcations, []);

    for attack in ["1.9", "2.5", "6"] {
        let source = RATIO.replace("2.5", attack) + "; time 0 to 20000";
        let mut run = typed(&source).run(Options::default());
        assert_eq!((run.end, run.sample(&[20000.0]).series.concat()), (20000.0, vec![0.0; 2]), "{:?}", run.events);
    }
    ends_at(RATIO, &[0.0; 2]);
    ends_at("x' = x ln(100/x); population x; x(0) = 0", &[0.0]);
}

#[test]
fn a_branch_can_stay_stable_right_up_to_its_collapse() {
    // The hosts are lost where the infection's rate less its death rate, b − 0.5, reaches their birth rate.
    let disease = "S' = 0.1S - f - 0.001S(S + I); I' = f - 0.5I; f = b S I/(S + I); population S, I; \
                   S(0) = 90; I(0) = 1; b = 1";
    let found = diagram(disease, "b", 0.1, 3.0);
    let kinds: Vec<Kind> = found.bifurcations.iter().map(|point| point.kind).collect();
    assert_eq!(kinds, [Kind::Transcritical, Kind::Collapse]);
    marks(&found, Kind::Collapse, 0.6);
    assert!(
        found.branches.iter().flatten().filter(|point| point.state[1] > 0.0).all(|point| point.stability == Stable)
    );
}

#[test]
fn a_collapse_or_a_threshold_at_the_end_of_the_range_is_marked() {
    marks(&diagram(RATIO, "a", 0.2, 16.0 / 9.0), Kind::Collapse, 16.0 / 9.0);
    marks(&diagram(THRESHOLD, "E", 0.0, 60.0), Kind::Kink, 60.0);
}

#[test]
fn a_quota_that_stops_at_zero_leaves_one_stable_empty_state() {
    let found = diagram("x' = x(1 - x/100) - if(x > 0, H, 0); population x; x(0) = 90; H = 30", "H", 0.0, 50.0);
    let verdicts: Vec<Stability> = found.at(30.0).map(|point| point.stability).collect();
    assert_eq!(verdicts, [Stable]);
    assert_eq!(found.bifurcations.len(), 1, "{:?}", found.bifurcations);
    marks(&found, Kind::Fold, 25.0);
}

#[test]
fn a_threshold_that_holds_from_both_sides_is_an_equilibrium() {
    check(THRESHOLD, false, &[(&[0.0], Unstable), (&[40.0], Stable)]);
    assert_eq!(verdict_at(&THRESHOLD.replace("80", "60"), &[40.0]), Some(Stable));
    assert_eq!(verdict_at(&THRESHOLD.replace("80", "50"), &[40.0]), None);
    assert_eq!(verdict_at("x' = sign(x - 2) + 0.5; x(0) = 1", &[2.0]), None);
    assert_eq!(verdict_at("x' = 0.5 - sign(x - 2); x(0) = 1", &[2.0]), Some(Stable));
    assert_eq!(verdict_at(HUNTED, &[40.0, 10.0]), Some(Stable));
    assert_eq!(verdict_at(HUNTED, &[40.0, 0.0]), Some(Unstable));

    let two =
        "x' = x(1 - x/100) - x (x > 40); y' = y(1 - y/50 - x/200) - y (y > 10); population x, y; x(0) = 9; y(0) = 9";
    assert_eq!(verdict_at(two, &[40.0, 10.0]), Some(Stable));
    // On x + y = 3 the share is x/2, so that y′ = y − 1 along it.
    let slanted = "x' = 2 - 4(x + y > 3); y' = y - 1; x(0) = 0; y(0) = 0";
    assert_eq!(verdict_at(slanted, &[2.0, 1.0]), Some(Unstable));

    ends_at(THRESHOLD, &[40.0]);
    ends_at(HUNTED, &[40.0, 10.0]);
}

#[test]
fn limits_and_thresholds_keep_to_a_conserved_total() {
    // Treatment starts at 20 infected, short of the 70 that there would be without it.
    let treated = "S' = -f; I' = f; f = S I/(S + I) - 0.3I - I (I > 20); population S, I; S(0) = 99; I(0) = 1";
    check(treated, false, &[(&[100.0, 0.0], Unstable), (&[80.0, 20.0], Stable)]);
}

#[test]
fn a_branch_goes_on_along_its_threshold() {
    for (source, reached, state) in [(THRESHOLD, 60.0, &[40.0][..]), (HUNTED, 50.0, &[40.0, 10.0])] {
        let mut diagram = diagram(source, "E", 0.0, 100.0);
        let stable: Vec<_> = diagram.at(80.0).filter(|point| point.stability == Stable).collect();
        assert!(stable.len() == 1 && is_near(&stable[0].state, state, 1e-8), "{stable:?}");
        diagram.bifurcations.retain(|point| point.stable_above.is_some());
        marks(&diagram, Kind::Kink, reached);
    }
}

#[test]
fn a_multiple_root_is_not_a_line_however_small_the_start() {
    for rate in ["1 - exp(-x) - x", "sin(x) - x", "cos(x) - 1 + x^2/2", "ln(1 + x) - x; population x"] {
        for start in [1e-12, 1e-6, 1e-3] {
            let found = check(&format!("x' = {rate}; x(0) = {start}"), false, &[(&[0.0], Marginal)]);
            assert!(found.continua.is_empty(), "{rate} from {start}");
        }
    }
    check("x' = 1 - exp(-x) - x; y' = 2 + x - y; x(0) = 1e-6; y(0) = 1", false, &[(&[0.0, 2.0], Marginal)]);
    check("x' = y - sin(x); y' = x - y; x(0) = 1e-6; y(0) = 1e-6", false, &[(&[0.0; 2], Marginal)]);
    check("x' = -x^3 + 6x^2 - 12x + 8; x(0) = 1", false, &[(&[2.0], Marginal)]);
    check("x' = x^4 - 4x^3 + 6x^2 - 4x + 1; x(0) = 1.000001", false, &[(&[1.0], Marginal)]);

    let dead_zone = equilibria_of(&typed("x' = max(0, -x) - max(0, x - 1); x(0) = 0.5"));
    assert!(!dead_zone.continua.is_empty());
}

#[test]
fn the_root_of_a_high_power_of_a_bracket_is_found() {
    for power in [4, 5, 6, 10, 20] {
        let source = format!("x' = (x - 1)^{power}; x(0) = 2");
        let found = check(&source, false, &[(&[1.0], Marginal)]);
        assert!(found.continua.is_empty() && found.points[0].state == [1.0], "{source}");
        assert_eq!(found.points[0].drift, (power % 2 == 0).then_some(1.0));
        let quick = finish(find_equilibria(&mut typed(&source).dynamics().unwrap(), QUICK));
        assert_eq!(quick.points, found.points);
    }
    for rate in ["-(x - 1)^2 (x - 3)^3", "-(x - 1)^4 (x - 3)^5", "(x^2 - 4x + 3)^6"] {
        check(&format!("x' = {rate}; x(0) = 2"), false, &[(&[1.0], Marginal), (&[3.0], Marginal)]);
    }
    for rate in ["(x - pi)^7/(1 + x^2)", "(x - pi)^3 (x - pi)^3"] {
        check(&format!("x' = {rate}; x(0) = 2"), false, &[(&[std::f64::consts::PI], Marginal)]);
    }
    for [x, y] in [
        ["(x - 1)^4", "(y - 2)^5"],
        ["(x + y - 3)^6", "2x - y"],
        ["(x - 1)^4 + (y - 2)^4", "x - y + 1"],
        ["(x - 1)^10 + y - 2", "2 - y"],
    ] {
        check(&format!("x' = {x}; y' = {y}; x(0) = 3; y(0) = 0.5"), false, &[(&[1.0, 2.0], Marginal)]);
    }
}

#[test]
fn no_point_of_a_line_is_listed_as_isolated() {
    for [x, y] in [["sin(y - x)", "exp(x - y) - 1"], ["y - x", "x y - y^2"], ["x(y - x)", "y(x - y)"]] {
        for [first, second] in [[1.0, 0.1], [1e-6, 0.1], [0.1, 1e-6]] {
            let found = check(&format!("x' = {x}; y' = {y}; x(0) = {first}; y(0) = {second}"), false, &[]);
            assert!(!found.continua.is_empty());
        }
    }
    let rivals = "x' = x(1 - x - y); y' = 2y(1 - x - y); population x, y; x(0) = 1e-6; y(0) = 0.1";
    check(rivals, false, &[(&[0.0; 2], Unstable)]);
}

#[test]
fn a_threshold_is_found_however_it_is_written() {
    for test in [
        "(1 + sign(x - 40))/2",
        "floor(x/40)",
        "(x - mod(x, 40))/40",
        "0.5 + 0.5abs(x - 40)/(x - 40)",
        "0.5 - 0.5(40 - x)/abs(x - 40)",
        "max(x - 40, 0)/(x - 40)",
        "(x > 40)(x < 200)",
        "(x > 40)(x >= L)",
        "0.5(x > 40) + 0.5(x >= 40)",
        "0.5(x > L) + 0.5(x/100 >= 0.4)",
        "0.5(x > L) + 0.25(1 + sign(x - 40))",
        "if(x < 40, 0, 0.5) + if(x > 40, 0.5, 0)",
    ] {
        let source = THRESHOLD.replace("if(x > 40, 0.01E x, 0)", &format!("0.01E x ({test}); L = 40"));
        check(&source, false, &[(&[0.0], Unstable), (&[40.0], Stable)]);
        assert_eq!(
            diagram(&source, "E", 0.0, 100.0).at(80.0).filter(|point| point.state[0] > 0.0).count(),
            1,
            "{test}"
        );
    }

    // Two thresholds that are only close stay apart.
    let close = THRESHOLD.replace("if(x > 40, 0.01E x, 0)", "0.4x (x > 40) + 0.4x (x > 40.01)");
    check(&close, false, &[(&[0.0], Unstable), (&[40.01], Stable)]);
    check("x' = 6.5 - floor(x); x(0) = 0", false, &[(&[7.0], Stable)]);
    for test in ["floor(x/40)", "(x > 40)(y > 5)"] {
        assert_eq!(verdict_at(&HUNTED.replace("(x >= 40)", test), &[40.0, 10.0]), Some(Stable));
    }
    let corner = "x' = x(1 - x/100) - x (x > 40)(y > 10); y' = y(1 - y/50) - y (y > 10); population x, y; \
                  x(0) = 90; y(0) = 18";
    assert_eq!(verdict_at(corner, &[40.0, 10.0]), Some(Stable));
    ends_at(&THRESHOLD.replace("if(x > 40, 0.01E x, 0)", "7floor(x/10)"), &[40.0]);
}
