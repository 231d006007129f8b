//! The economics of a stock at a threshold, or after a collapse.

use super::not_smooth::THRESHOLD;
use crate::analysis::economics::OperatingPoint;
use crate::analysis::economics::earnings::Earnings;
use crate::analysis::economics::optima::Optima;
use crate::report::economics::earnings;
use crate::task::finish;
use crate::testing::{assert_close, typed};

const LOGISTIC: &str = "x' = x(1 - x/100) - h; population x; x(0) = 90";
/// The same stock, living on a nutrient to which the catch returns.
const CLOSED: &str = "x' = 0.01x n - h; n' = h - 0.01x n; population x, n; x(0) = 90; n(0) = 10";

fn optima(stock: &str, catch: &str, discount: f64) -> Optima {
    let source = format!("{stock}; h = {catch}; E = 20; harvest h: effort E, price 5, cost 1");
    finish(Optima::of(&typed(&source).fishery().unwrap(), discount, false))
}

fn growth(stock: f64) -> f64 {
    stock * (1.0 - stock / 100.0)
}

/// Clark's golden rule, for a fleet that breaks even at the given stock.
fn golden_rule(break_even: f64, discount: f64) -> f64 {
    let b = break_even + 100.0 * (1.0 - discount);
    (b + (b * b + 800.0 * break_even * discount).sqrt()) / 4.0
}

#[track_caller]
fn is_at(point: &OperatingPoint, [stock, effort]: [f64; 2]) {
    assert_close(point.state[0], stock, 1e-7);
    assert_close(point.efforts[0], effort, 1e-7);
    assert_close(point.total().catch, growth(stock), 1e-7);
}

#[test]
fn a_held_stock_yields_its_growth() {
    let optima = |threshold: &str| {
        let source = THRESHOLD.replace("40", threshold) + "; harvest h: effort E, price 5, cost 1";
        finish(Optima::of(&typed(&source).fishery().unwrap(), 0.0, false))
    };
    // Held at 40 or at 60 the stock yields 24, which pays for an effort of 120.
    for (threshold, stock, msy, effort) in [("40", 40.0, 25.0, 50.0), ("60", 60.0, 24.0, 40.0)] {
        let found = optima(threshold);
        let open = found.open_access.unwrap().point;
        let most = found.msy.unwrap().point;
        assert_close(open.efforts[0], 120.0, 1e-9);
        assert_close(open.state[0], stock, 1e-9);
        assert_close(open.total().catch, 24.0, 1e-9);
        assert_close(most.total().catch, msy, 1e-7);
        assert_close(most.efforts[0], effort, 1e-6);
    }
}

#[test]
fn the_best_steady_state_stops_at_a_closure() {
    let optimal = |harvest: &str, discount: f64| {
        let source = THRESHOLD.replace("if(x > 40, 0.01E x, 0)", harvest) + "; harvest h: effort E, price 5, cost 1";
        finish(Optima::of(&typed(&source).fishery().unwrap(), discount, false)).optimal
    };
    for (threshold, discount) in [(40.0, 0.05), (40.0, 2.0), (70.0, 0.0), (70.0, 0.05), (60.0, 0.5)] {
        let best = optimal(&format!("0.01E x (x > {threshold})"), discount).unwrap();
        let stock = golden_rule(20.0, discount).max(threshold);
        assert_close(best.point.state[0], stock, 1e-8);
        assert_close(best.point.efforts[0], 100.0 - stock, 1e-8);
        assert_close(best.point.total().catch, stock * (1.0 - stock / 100.0), 1e-8);
        assert_close(best.shadow_prices[0].unwrap(), 5.0 - 100.0 / stock, 1e-7);
    }
}

#[test]
fn each_kind_of_rule_has_its_reference_points() {
    // The stock and the effort at MSY, MEY, open access, and the optimum at a discount rate of 2.
    let closure = [[50.0, 50.0], [60.0, 40.0], [40.0, 120.0], [40.0, 60.0]];
    for (stock, catch, expected) in [
        (LOGISTIC, "E (x > 40)", [[50.0, 25.0], [50.0, 25.0], [40.0, 120.0], [40.0, 24.0]]),
        (LOGISTIC, "E (x > 60)", [[60.0, 24.0], [60.0, 24.0], [60.0, 120.0], [60.0, 24.0]]),
        (LOGISTIC, "0.01E x if(x > 62, 1, 0.5)", [[50.0, 100.0], [62.0, 38.0], [40.0, 120.0], [62.0, 38.0]]),
        (LOGISTIC, "0.01x if(x > 40, E, 10)", closure),
        (LOGISTIC, "0.01E x floor(x/40)", closure),
        (LOGISTIC, "0.005E x (1 + abs(x - 40)/(x - 40))", closure),
        (LOGISTIC, "0.005E x ((x > 40) + (x/100 >= 0.4))", closure),
        (CLOSED, "0.01E x (x > 40)", closure),
        (CLOSED, "0.01E x (n < 60)", closure),
    ] {
        let found = optima(stock, catch, 2.0);
        let open = found.open_access.unwrap();
        assert!(!open.depends_on_start, "{catch}");
        let points = [found.msy.unwrap().point, found.mey.unwrap().point, open.point, found.optimal.unwrap().point];
        points.iter().zip(expected).for_each(|(point, expected)| is_at(point, expected));
    }
}

#[test]
fn a_threshold_that_cuts_the_catch_is_passed_only_if_that_pays() {
    // Below 40 the fleet is 90% as effective, and breaks even at this stock.
    let break_even = 20.0 / 0.9;
    // The most rapid approach from 40 takes the stock between at once, and then earns the rent of what is left.
    let gain = |discount: f64| {
        let stock = golden_rule(break_even, discount);
        let proceeds = 5.0 * (40.0 - stock - break_even * (40.0 / stock).ln());
        discount * proceeds + 5.0 * (1.0 - break_even / stock) * growth(stock) - 60.0
    };
    assert!(gain(1.74) < 0.0 && gain(1.77) > 0.0);

    for stock in [LOGISTIC, CLOSED] {
        for discount in [1.0, 1.74, 1.77, 20.0] {
            let beyond = golden_rule(break_even, discount);
            let expected = if gain(discount) > 0.0 { [beyond, (100.0 - beyond) / 0.9] } else { [40.0, 60.0] };
            is_at(&optima(stock, "0.01E x if(x > 40, 1, 0.9)", discount).optimal.unwrap().point, expected);
        }
    }
}

#[test]
fn the_largest_rent_can_lie_just_below_a_threshold() {
    is_at(&optima(LOGISTIC, "0.01E x if(x > 40, 0.5, 1)", 0.0).mey.unwrap().point, [40.0, 60.0]);
}

#[test]
fn a_catch_that_vanishes_in_a_collapse_is_zero() {
    let run = |price: &str| {
        let study = typed(&format!(
            "N' = N(1 - N/100) - h; P' = 0.8h - 0.35P; h = a N P/(P + a N); population N, P; N(0) = 50; P(0) = 10; \
             a = 2.5; time 0 to 20000; harvest h: effort a, price {price}, cost 1"
        ));
        finish(Earnings::of(study.model(), &study.setup, 0.05))
    };
    let found = run("5");
    assert!(found.catch.iter().chain(&found.rent).all(|value| value.is_finite()));
    assert_eq!((found.catch.last(), found.rent.last()), (Some(&0.0), Some(&-2.5)));

    // The revenue then depends on the ratio of two zeros.
    let sentence = earnings(&run("5/N"), None, 0.05, 20000.0);
    assert!(sentence.contains("has no value") && !sentence.contains("undefined"), "{sentence}");
}
