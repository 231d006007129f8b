use super::curve::Curve;
use super::earnings::{CatchCycle, Earnings};
use super::optima::Optima;
use super::path::{BestPath, STAGES, best_path};
use super::{Goal, Lack, YieldSurface};
use crate::analysis::equilibria::{THOROUGH, find_equilibria};
use crate::analysis::stability::Stability;
use crate::library::MODELS;
use crate::report::economics as words;
use crate::scenario::Study;
use crate::task::finish;
use crate::testing::{assert_close, linked, seeded, typed};
use proptest::prelude::*;

const LOGISTIC: &str = "population x; x(0) = 50; E = 10; x' = 0.8x(1 - x/100)";

fn optima(study: &Study, discount: f64) -> Optima {
    study.fishery().map_or_else(Optima::lacking, |fishery| finish(Optima::of(&fishery, discount, true)))
}

fn path(study: &Study) -> Result<BestPath, Lack> {
    finish(best_path(&study.fishery()?, study.discount(), &study.limits()))
}

/// Clark's optimal stock, as a share of the capacity, from the bionomic share and the discount over the growth rate.
fn golden_rule(bionomic: f64, ratio: f64) -> f64 {
    let sum = bionomic + 1.0 - ratio;
    (sum + (sum * sum + 8.0 * bionomic * ratio).sqrt()) / 4.0
}

#[test]
fn every_model_is_summed_up() {
    let mut report = String::new();
    for (id, study) in MODELS.iter().map(|model| (model.id, linked(&format!("model={}", model.id)))) {
        let (Ok(fishery), optima) = (study.fishery(), optima(&study, 0.05)) else { continue };
        let mut lines = [words::trade_off, words::optimal].map(|tell| tell(&fishery, &optima)).to_vec();
        if let Ok(mut surface) = YieldSurface::new(&fishery) {
            lines.push(words::thresholds(&fishery, &finish(Curve::new(&mut surface, 0, study.limits().bounds[0][1]))));
        }
        report += &format!("{id}\n    {}\n", lines.join("\n    ").replace('\u{a0}', " "));
    }
    insta::assert_snapshot!(report);
}

#[test]
fn what_does_not_exist_has_its_reason() {
    let of = |rest: &str| optima(&typed(&format!("{LOGISTIC} {rest}")), 0.0);
    assert_eq!(of("- 0.01E x; harvest 0.01E x: effort E").open_access, Err(Lack::FreeEffort(0)));
    assert_eq!(of("+ 5 - 0.01E x; harvest 0.01E x: effort E").open_access, Err(Lack::FreeEffort(0)));
    assert_eq!(
        of("+ 5 - 0.01E x; harvest 0.01E x: effort E").msy.map(|found| found.point.total().catch.round()),
        Ok(25.0)
    );
    assert_eq!(of("; harvest 0.01E x: effort E").msy, Err(Lack::IdleEffort(0)));
    assert_eq!(of("- F x; F = 2E; harvest F x: effort F").msy, Err(Lack::FormulaEffort(0)));
    assert_eq!(of("- E x; harvest E x: effort E, price t").msy, Err(Lack::MovingPrices));
    assert_eq!(
        optima(&typed("x' = 5 - x - E x; population x; x(0) = 1; E = 1; harvest E x: effort E"), 0.0).msy,
        Err(Lack::Unbounded(0))
    );
    for price in ["100/h^2", "2 + 150/x^2", "2 + 100/x^2"] {
        let found = of(&format!("- h; h = 0.01E x; harvest h: effort E, price {price}, cost 1"));
        assert_eq!((found.mey, found.msy.is_ok()), (Err(Lack::Pole(0)), true), "{price}");
    }
    assert!(matches!(
        optima(&linked("model=bird-predator"), 0.0),
        Optima { msy: Err(Lack::Unbounded(1)), mey: Ok(_), .. }
    ));
    assert_eq!(optima(&linked("model=lotka-volterra"), 0.0).msy, Err(Lack::NothingStable));
    assert_eq!(path(&linked("model=delayed-both")), Err(Lack::Delayed));
    assert_eq!(path(&linked("model=schaefer&floor.x=400000")), Err(Lack::StartsBelow(0)));
    assert_eq!(path(&linked("model=schaefer&floor.x=290000&min.E=150000")), Err(Lack::FallsBelow(0)));
}

#[test]
fn a_free_stock_is_best_destroyed_once_the_discount_passes_its_growth() {
    let study = typed(&format!("{LOGISTIC} - 0.01E x; harvest 0.01E x: effort E"));
    assert_close(optima(&study, 0.4).optimal.unwrap().point.state[0], 25.0, 1e-9);
    assert_eq!(optima(&study, 0.9).optimal.unwrap().point.state, [0.0]);
}

/// For x' = F(x(t − τ)) − dx − h the rule is F'(x) exp(−δτ) − d = δ (Clark 1976).
#[test]
fn delayed_recruits_are_discounted() {
    let study =
        typed("x' = 2x(t - 1)/(1 + x(t - 1)) - 0.2x - E x; population x; x(0) = 1; E = 0.1; harvest E x: effort E");
    assert_close(optima(&study, 0.3).optimal.unwrap().point.state[0], (2.0 * (-0.3f64).exp() / 0.5).sqrt() - 1.0, 1e-9);
}

/// Hutchinson's stock is stable while (r − E)τ < π/2, so with a long delay the best stable catch is at that edge.
#[test]
fn stability_is_judged_under_the_delay() {
    let study = typed("x' = x(1 - x(t - 4)) - E x; population x; x(0) = 1; E = 0.1; harvest E x: effort E");
    let msy = optima(&study, 0.0).msy.unwrap();
    assert_close(msy.point.efforts[0], 1.0 - std::f64::consts::PI / 8.0, 1e-7);
    assert!(msy.at_stability_limit);
    let swing = finish(CatchCycle::of(
        study.model(),
        &typed("x' = x(1 - x(t - 4)) - E x; x(0) = 1; E = 0.5; time 0 to 200").setup,
    ))
    .unwrap();
    assert_close(swing.mean, 0.25, 1e-3);
    assert!(swing.low < 0.1 && swing.high > 0.5);
}

#[test]
fn three_fleets_on_three_stocks_each_find_their_own_msy() {
    let stock = |k: usize| {
        format!(
            "x{k}' = {k} x{k}(1 - x{k}/8) - E{k} x{k}; x{k}(0) = 1; E{k} = 0; population x{k}; harvest E{k} x{k}: effort E{k}, cost 2;"
        )
    };
    let optima = optima(&typed(&(1..=3).map(stock).collect::<String>()), 0.0);
    assert_close(optima.msy.unwrap().point.total().catch, 12.0, 1e-9);
    optima.open_access.unwrap().point.state.iter().for_each(|&x| assert_close(x, 2.0, 1e-9));
}

#[test]
fn an_effort_is_placed_however_little_it_adds() {
    let stock = |x: &str, r: f64, size: f64| {
        format!(
            "{x}' = {r}{x}(1 - {x}/{size}) - E{x} {x}; {x}(0) = {size}; E{x} = 0; population {x}; harvest E{x} {x}: effort E{x};"
        )
    };
    let found = optima(&typed(&(stock("x", 1.0, 1e9) + &stock("y", 0.8, 100.0))), 0.05);
    for (point, efforts) in [(found.msy.unwrap().point, [0.5, 0.4]), (found.optimal.unwrap().point, [0.525, 0.425])] {
        point.efforts.iter().zip(efforts).for_each(|(&got, want)| assert_close(got, want, 1e-7));
    }
    // With u = √E the rent is 5u(1 − u/80) − 1000u².
    let dear = typed(&format!("{LOGISTIC} - h; h = 0.01sqrt(E) x; harvest h: effort E, price 5, cost 1000"));
    assert_close(optima(&dear, 0.0).mey.unwrap().point.efforts[0], (2.5 / 1000.0625f64).powi(2), 1e-7);
}

#[test]
fn the_rent_of_a_steady_run_is_an_annuity() {
    let study = linked("model=schaefer&i.x=450000");
    let rent = 750.0 * 5e-6 * 40_000.0 * 450_000.0 - 500.0 * 40_000.0;
    assert_close(
        finish(Earnings::of(study.model(), &study.setup, 0.1)).present_value,
        rent * (1.0 - (-3f64).exp()) / 0.1,
        1e-7,
    );
}

#[test]
fn the_best_path_is_clarks_most_rapid_approach() {
    let target = 6e5 * golden_rule(500.0 / (750.0 * 5e-6 * 6e5), 0.05 / 0.8);
    let singular = 0.8 * (1.0 - target / 6e5) / 5e-6;
    for (start, effort) in [(60_000.0, 0.0), (600_000.0, 110_000.0)] {
        let BestPath { best, constant, converged } =
            path(&linked(&format!("model=schaefer&i.x={start}&max.E=110000"))).unwrap();
        // Until it reaches the target, the stock is logistic with this rate and capacity.
        let (rate, capacity) = (0.8 - 5e-6 * effort, 6e5 * (1.0 - 5e-6 * effort / 0.8));
        let arrival = ((capacity / start - 1.0) / (capacity / target - 1.0f64)).ln() / rate;
        let rent = |x: f64, effort: f64, t: f64| (750.0 * 5e-6 * x - 500.0) * effort * (-0.05 * t).exp();
        let moments = (0..10_000).map(|k| (f64::from(k) + 0.5) * arrival / 1e4);
        let approach: f64 = moments
            .map(|t| rent(capacity / (1.0 + (capacity / start - 1.0) * (-rate * t).exp()), effort, t) * arrival / 1e4)
            .sum();
        let exact = approach + rent(target, singular, arrival) / 0.05;
        assert!(converged && constant.unwrap().present_value < best.present_value && best.present_value < exact);
        assert_close(best.present_value, exact, 2e-4);
        let step = 30.0 / STAGES as f64;
        for (k, &t) in best.t.iter().enumerate() {
            assert!(t > arrival - step || best.efforts[0][k] == effort, "{t}");
            assert!(t < arrival + 4.0 * step || (best.values[0][k] / target - 1.0).abs() < 2e-3, "{t}");
        }
    }
}

#[test]
fn a_floor_above_the_optimal_stock_is_ridden() {
    let best = path(&linked("model=schaefer&i.x=550000&floor.x=450000")).unwrap().best;
    assert!(best.values[0].iter().all(|&x| x >= 450_000.0 * 0.999));
    assert_close(best.values[0][best.t.len() / 2], 450_000.0, 2e-3);
}

#[test]
fn the_best_path_of_two_fleets_leads_to_the_optimal_steady_state() {
    let study = linked("model=tilapia-perch");
    let (best, steady) = (path(&study).unwrap().best, optima(&study, 0.05).optimal.unwrap().point);
    (0..2).for_each(|i| assert_close(best.values[i][best.t.len() * 3 / 4], steady.state[i], 1e-2));
}

/// The best value among the stable equilibria that the thorough search finds on a grid of efforts.
fn best_on_a_grid(study: &Study, side: usize, top: f64) -> [f64; 2] {
    let fishery = study.fishery().unwrap();
    let (mut surface, fleets, mut best) = (YieldSurface::new(&fishery).unwrap(), fishery.fleets.len(), [0.0f64; 2]);
    for cell in 0..side.pow(fleets as u32) {
        let efforts: Vec<f64> =
            (0..fleets).map(|k| top * (cell / side.pow(k as u32) % side) as f64 / side as f64).collect();
        surface.set(&efforts);
        for point in finish(find_equilibria(&mut surface.tracker.dynamics.clone(), THOROUGH)).points {
            let total = if point.stability() == Stability::Stable {
                surface.point_at(&efforts, point.state).total()
            } else {
                Default::default()
            };
            best = [best[0].max(total.of(Goal::Catch)), best[1].max(total.of(Goal::Rent))];
        }
    }
    best
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn schaefer_has_its_closed_forms_in_any_units(r in 0.05..3.0f64, size in -3.0..9.0f64, catchability in -8.0..1.0f64, share in 0.02..0.9f64, discount in 0.0..2.0f64) {
        let (k, q) = (10f64.powf(size), 10f64.powf(catchability));
        let optima = optima(&linked(&format!("model=schaefer&p.r={r}&p.K={k}&p.q={q}&p.p=3&p.c={}", 3.0 * q * k * share)), discount);
        assert_close(optima.msy.unwrap().point.efforts[0], r / (2.0 * q), 1e-8);
        assert_close(optima.mey.unwrap().point.state[0], k * (1.0 + share) / 2.0, 1e-8);
        assert_close(optima.open_access.unwrap().point.state[0], k * share, 1e-8);
        let (optimum, best) = (optima.optimal.unwrap(), golden_rule(share, discount / r));
        assert_close(optimum.point.state[0], k * best, 1e-8);
        assert_close(optimum.shadow_prices[0].unwrap(), 3.0 * (1.0 - share / best), 1e-7);
        assert_close(optimum.taxes[0].unwrap(), 3.0 * (1.0 - share / best), 1e-7);
        prop_assert!(optima.trend.windows(2).all(|pair| pair[0].point.state > pair[1].point.state));
    }

    #[test]
    fn no_effort_on_a_grid_beats_the_optima(form in 0..5usize, p in prop::array::uniform6(0.2..1.5f64)) {
        let [a, b, c, d, e, f] = p;
        let (shared, own) = ("harvest E x + 0.5E y: effort E, cost 0.2", format!("F = 0; harvest E x: effort E, cost {e}/4; harvest F y: effort F, price 2, cost {f}/4"));
        let (rates, harvests) = [
            (format!("x' = x({a} - {b}x/4 - {c}y - E); y' = y({d}x - {e}/3 - {f}y/9 - 0.5E)"), shared),
            (format!("x' = x({a} - {b}x/4 - {c}y/(1 + x) - E); y' = y({d}x/(1 + x) - {e}/9 - 0.5E)"), shared),
            (format!("x' = x({a}(x/{b} - 0.5)(1 - x/4) - E); y' = y({c} - {d}y - {e}x/4 - 0.5E)"), shared),
            (format!("x' = x({a} - {b}x/4 - {c}y/4 - E); y' = y({d} - y/4 - {b}x/4 - F)"), &own),
            (format!("x' = x({a} - {b}x/4 - {c}y/(1 + x) - E); y' = y({d}x/(1 + x) - 0.1 - F)"), &own),
        ][form].clone();
        let study = typed(&format!("{rates}; {harvests}; population x, y; x(0) = 1; y(0) = 1; E = 0.1"));
        let (optima, grid) = (optima(&study, 0.0), best_on_a_grid(&study, if form < 3 { 300 } else { 24 }, if form < 3 { 3.0 } else { 1.5 }));
        for (found, goal) in [(optima.msy, Goal::Catch), (optima.mey, Goal::Rent)] {
            let value = found.unwrap().point.total().of(goal);
            prop_assert!(value >= grid[goal as usize] * (1.0 - 1e-9), "{rates}: {value} < {grid:?}");
        }
    }
}

#[test]
fn a_tie_is_called_one() {
    let fleets = "- .01E x - .02F x; F = 1; harvest .01E x: effort E, price 5, cost 1; harvest .02F x: effort F, price 5, cost 3";
    let found = optima(&typed(&format!("{LOGISTIC} {fleets}")), 0.0);
    assert_eq!((found.msy.unwrap().is_tied, found.mey.unwrap().is_tied), (true, false));
    // Revenue peaks at a catch of 15, which two efforts give.
    let mey =
        optima(&typed(&format!("{LOGISTIC} - h; h = .01E x; harvest h: effort E, price 30 - h")), 0.0).mey.unwrap();
    assert!(mey.is_tied);
    assert_close(mey.point.efforts[0], 20.0, 1e-5);
}

#[test]
fn an_empty_sea_that_would_fill_is_no_open_access() {
    let source =
        "x' = .01x^2(1 - x/100) - h; h = .01E x; x(0) = 80; E = 10; population x; harvest h: effort E, price 5, cost 1";
    assert_eq!(optima(&typed(source), 0.0).open_access, Err(Lack::NoBreakEven));
}

#[test]
fn a_conserved_total_serves_as_a_carrying_capacity() {
    let fleet = "x(0) = 50; E = 10; h = 0.01 E x; harvest h: effort E, price 5, cost 1";
    let closed = typed(&format!("N' = h - 0.008 N x; x' = 0.008 N x - h; population N, x; N(0) = 50; {fleet}"));
    let found = optima(&closed, 0.1);
    assert_close(found.msy.unwrap().point.total().catch, 20.0, 1e-9);
    assert_close(found.open_access.unwrap().point.state[1], 20.0, 1e-9);
    assert_close(found.optimal.unwrap().point.state[1], 100.0 * golden_rule(0.2, 0.1 / 0.8), 1e-8);
}
