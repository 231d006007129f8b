//! The economics of models that step, against closed forms and dynamic programming.

use crate::analysis::economics::curve::Curve;
use crate::analysis::economics::optima::Optima;
use crate::analysis::economics::path::{BestPath, Limits, best_path};
use crate::analysis::economics::{Lack, YieldSurface};
use crate::report::economics::{thresholds, trade_off};
use crate::task::finish;
use crate::testing::{assert_close, typed};

/// Its MSY is 100/3, with as many spawners left.
const BEVERTON_HOLT: &str = "N(t+1) = 4 S/(1 + 0.03 S); N(0) = 5; time 0 to 30";
const SHARE: &str = "S = (1 - u) N; u = 0.2; population N; harvest u N: effort u";

fn optima(source: &str) -> Optima {
    finish(Optima::of(&typed(source).fishery().unwrap(), 0.05, false))
}

fn path(source: &str, most: f64, floors: Vec<(usize, f64)>) -> Result<BestPath, Lack> {
    finish(best_path(&typed(source).fishery().unwrap(), 0.05, &Limits { bounds: vec![[0.0, most]], floors }))
}

#[test]
fn every_way_of_writing_the_catch_gives_the_textbooks_msy() {
    let forms = [
        SHARE,
        "S = (1 - u) N; u = 0.2; harvest u N: effort u",
        "S = N - C; C = 0.01 E N; E = 5; population N; harvest C: effort E",
        "S = N - u N; u = 0; population N; harvest u N: effort u",
        "S = N (1 - E/300); E = 5; population N; harvest E N/300: effort E",
        "S = N - H; H = 1; population N; harvest H: effort H",
        "S = N exp(-F); F = 0.1; population N; harvest N (1 - exp(-F)): effort F",
        "S = max(0, 1 - u) N; u = 0.2; population N; harvest u N: effort u",
        "S = N - C; C = max(0, N - G); G = 20; population N; harvest C: effort G",
        "S = (1 - u - v) N; u = 0.1; v = 0.1; population N; harvest u N: effort u; harvest v N: effort v",
    ];
    for form in forms {
        let msy = optima(&format!("{BEVERTON_HOLT}; {form}")).msy.unwrap_or_else(|lack| panic!("{form}: {lack:?}"));
        assert_close(msy.point.total().catch, 100.0 / 3.0, 1e-7);
        assert_close(msy.point.state[0], 200.0 / 3.0, 1e-3);
    }

    // Fished after growth, and with no population declared.
    let late = optima("N(t+1) = F - u F; F = 4 N/(1 + 0.03 N); N(0) = 5; u = 0.2; harvest u F: effort u");
    assert_close(late.msy.unwrap().point.efforts[0], 0.5, 1e-7);
}

#[test]
fn a_curve_with_no_pole_gives_no_recruits_from_negative_spawners() {
    // The surplus 3S²/(1 + S²) − S is largest where 6S = (1 + S²)².
    let msy = optima(&format!("N(t+1) = 3 S^2/(1 + S^2); N(0) = 2; {SHARE}")).msy.unwrap().point;
    let spawners = (1.0 - msy.efforts[0]) * msy.state[0];
    assert_close(6.0 * spawners, (1.0 + spawners * spawners).powi(2), 1e-3);
}

#[test]
fn a_flow_is_not_followed_past_a_pole() {
    let source = format!("N' = 4 S/(1 + 0.03 S) - N; N(0) = 5; {SHARE}");
    assert_close(optima(&source).msy.unwrap().point.total().catch, 100.0 / 3.0, 1e-7);
}

#[test]
fn a_catch_taken_after_growth_may_exceed_the_counted_stock() {
    for change in ["B + 3 B (1 - B/100) - u B", "B - u B + 3 B (1 - B/100)", "B + B (3 (1 - B/100) - u)"] {
        let source = format!("B(t+1) = {change}; population B; B(0) = 50; u = 1.2; harvest u B: effort u");
        assert_close(optima(&source).msy.unwrap().point.efforts[0], 1.5, 1e-7);
    }
}

#[test]
fn with_recruits_from_elsewhere_the_largest_catch_takes_all() {
    let source = format!("N(t+1) = 0.8 S + 10; N(0) = 50; {SHARE}");
    let fishery = typed(&source).fishery().unwrap();
    let found = optima(&source);
    assert_close(found.msy.as_ref().unwrap().point.total().catch, 10.0, 1e-7);
    assert!(trade_off(&fishery, &found).ends_with("is caught in every step."));

    let curve = finish(Curve::new(&mut YieldSurface::new(&fishery).unwrap(), 0, 2.0));
    assert_eq!(thresholds(&fishery, &curve), "Past u\u{a0}=\u{a0}1 the equations would take more than there is.");
}

#[test]
fn the_best_path_is_a_constant_escapement() {
    // The last spawner brings 1 + δ recruits.
    let escapement = ((4.0f64 / 1.05).sqrt() - 1.0) / 0.03;
    let (mut stock, mut value) = (5.0f64, 0.0);
    for step in 0..1000 {
        let spawners = stock.min(escapement);
        value += (stock - spawners) / 1.05f64.powi(step);
        stock = 4.0 * spawners / (1.0 + 0.03 * spawners);
    }

    // Bounds that allow more than the stock gain nothing.
    let quota = "S = N - H; H = 1; population N; harvest H: effort H";
    for (form, most) in [(SHARE, 1.0), (SHARE, 3.0), (quota, 200.0)] {
        let found = path(&format!("{BEVERTON_HOLT}; {form}"), most, Vec::new()).unwrap();
        assert!(found.converged, "{form}");
        assert_close(found.best.present_value, value, 1e-4);
        assert!(found.best.efforts[0][0] < 1e-9);
        assert_close(found.best.values[0][20], stock, 1e-2);
    }
}

#[test]
fn the_best_path_keeps_above_a_floor() {
    let source = format!("N(t+1) = 4 S/(1 + 0.03 S); N(0) = 100; time 0 to 30; {SHARE}");
    assert_close(path(&source, 1.0, vec![(0, 80.0)]).unwrap().best.values[0][20], 80.0, 2e-3);
}

#[test]
fn the_best_path_with_a_cost_has_the_value_that_dynamic_programming_gives() {
    // By policy iteration in NumPy, over 4,001 stocks and 601 efforts.
    let source = "N(t+1) = S exp(1.8 (1 - S/100)); S = N exp(-F); population N; N(0) = 10; F = 0.2; \
                  harvest N - S: effort F, cost 20; time 0 to 40";
    assert_close(path(source, 3.0, Vec::new()).unwrap().best.present_value, 1079.44, 1e-4);
}

#[test]
fn the_best_path_finds_that_pulses_pay() {
    // By backward induction in NumPy, which fishes in every third year. A steady effort earns 3% less.
    let source = "B(t+1) = B + 0.8 B (1 - B/1000) - C; C = 0.01 E B; population B; B(0) = 100; E = 20; \
                  harvest C: effort E, price 10, cost 30; time 0 to 40";
    assert_close(path(source, 100.0, Vec::new()).unwrap().best.present_value, 18470.1, 5e-3);
}

#[test]
fn the_best_path_with_a_lag_ends_at_the_golden_rule() {
    let source = |lag: usize| {
        format!(
            "x(t+1) = 0.9x + 0.5 x(t - {lag}) (1 - x(t - {lag})/1000) - u x; population x; x(0) = 600; u = 0.1; \
             harvest u x: effort u; time 0 to 40"
        )
    };
    let found = path(&source(2), 1.0, Vec::new()).unwrap();
    assert_close(found.best.values[0][40], 500.0 * (1.0 - 0.3 * 1.05f64.powi(2)), 1e-2);
    assert_eq!(path(&source(13), 1.0, Vec::new()), Err(Lack::LongLags));
}
