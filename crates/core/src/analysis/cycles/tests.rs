//! The cycles of forced and stepped models, against closed forms and SciPy.

use super::forcing::Forcing;
use super::measure::Measure;
use super::period_map::PeriodMap;
use super::search::Search;
use super::{Cycle, CycleSet, Gap, Obstacle, find_cycles};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::Stability::{Marginal, Stable, Unstable};
use crate::task::finish;
use crate::testing::{assert_close, typed};
use std::f64::consts::{PI, TAU};

pub fn search(source: &str) -> CycleSet {
    let study = typed(source);
    finish(find_cycles(study.model(), &study.setup)).unwrap()
}

fn period(source: &str) -> Result<f64, Obstacle> {
    let study = typed(&format!("x(0) = 1; {source}"));
    Forcing::of(study.model(), &study.setup).map(|forcing| forcing.period)
}

fn multiplier(cycle: &Cycle) -> f64 {
    cycle.spectrum.roots[0].re
}

#[test]
fn the_period_is_read_from_the_form_of_the_equations() {
    for (forcing, expected) in [
        ("sin(2 pi t)", 1.0),
        ("cos(w (t - 3) + x); w = 0.5", 4.0 * PI),
        ("sin(pi t)^2", 1.0),
        ("abs(cos(t))", PI),
        ("sin(t) cos(t)", PI),
        ("exp(sin(t))", TAU),
        ("(mod(t, T) < 0.001); T = 0.3", 0.3),
        ("(t - floor(t) < 0.4)", 1.0),
        ("if(t < floor(t) + 0.4, 1, 0)", 1.0),
        ("mod(floor(t), 3)", 3.0),
        ("sin(2 pi t/2) + cos(2 pi t/3)", 6.0),
        ("sin(2 pi t); total' = exp(-t) x; total(0) = 0", 1.0),
    ] {
        assert_close(period(&format!("x' = -x + {forcing}")).unwrap(), expected, 1e-12);
    }
    assert_eq!(period("x(t+1) = x/2"), Ok(1.0));
    assert_eq!(period("x(t+1) = x/2 + sin(2 pi t/2.5)"), Ok(5.0));
}

#[test]
fn a_model_with_no_period_says_why() {
    for forcing in ["t", "sin(t^2)", "t sin(t)", "(t > 10) sin(t)", "exp(-t)", "floor(t)", "sin(x t)"] {
        assert_eq!(period(&format!("x' = -x + {forcing}")), Err(Obstacle::NotPeriodic), "{forcing}");
    }
    assert_eq!(period("x' = -x + sin(t) + sin(2 pi t)"), Err(Obstacle::NoCommonPeriod));
    assert_eq!(period("x(t+1) = x/2 + sin(t)"), Err(Obstacle::NoCommonPeriod));
    assert_eq!(period("x' = -x"), Err(Obstacle::Unforced));

    let delayed = typed("x' = sin(t) - x(t - 1); x(0) = 1");
    assert_eq!(finish(find_cycles(delayed.model(), &delayed.setup)), Err(Obstacle::Delayed));
}

#[test]
fn a_forced_linear_stock_has_its_closed_form() {
    let found =
        search("x' = 2 - x + sin(2 pi t); x(0) = 0; early = mod(t, 1) < 0.123; late = t x; time 1990.3 to 2000");
    let [cycle] = &found.cycles[..] else { panic!("{found:?}") };
    let amplitude = 1.0 / (1.0 + TAU * TAU).sqrt();
    assert_eq!((cycle.period, cycle.stability(), found.forcing), (1.0, Stable, Some(1.0)));
    assert_close(multiplier(cycle), (-1.0f64).exp(), 1e-9);
    assert_close(cycle.min[0], 2.0 - amplitude, 1e-9);
    assert_close(cycle.max[0], 2.0 + amplitude, 1e-9);
    assert_close(cycle.mean[0], 2.0, 1e-9);
    assert_close(cycle.mean[1], 0.123, 1e-7);
    assert!(cycle.mean[2].is_nan(), "a formula that does not repeat has no mean");
    assert_close(cycle.orbit.t[0], 1990.3, 1e-12);
}

#[test]
fn a_forced_logistic_stock_has_the_mean_of_its_growth_rate() {
    let found = search("x' = x*(0.7 + 2 sin(2 pi t) - x/1000); population x; x(0) = 1; caught' = x; caught(0) = 0");
    let [empty, stock] = &found.cycles[..] else { panic!("{found:?}") };
    assert_eq!((empty.max[0], empty.stability(), stock.stability()), (0.0, Unstable, Stable));
    assert_close(multiplier(empty), 0.7f64.exp(), 1e-9);
    assert_close(multiplier(stock), (-0.7f64).exp(), 1e-9);
    assert_close(stock.mean[0], 700.0, 1e-9);
    assert!(stock.mean[1].is_nan(), "a running total does not repeat");
}

#[test]
fn an_unstable_cycle_is_found_between_two_stable_ones() {
    let found = search("x' = x (x/20 - 1) (1 - x/100) - 0.3 x*(mod(t, 1) < 0.5); population x; x(0) = 5");
    let stabilities: Vec<_> = found.cycles.iter().map(Cycle::stability).collect();
    assert_eq!(stabilities, [Stable, Unstable, Stable]);
}

#[test]
fn a_threshold_in_the_rate_moves_with_the_state() {
    // While x is above 1 it falls twice as fast, so a disturbance is halved as x passes 1 and doubled as it comes back.
    let found = search("x' = 3 (mod(t, 2) < 1) - x - (x > 1); x(0) = 1");
    let [cycle] = &found.cycles[..] else { panic!("{found:?}") };
    // The rate goes from 2 to 1 on the way up, and from −2 to −1 on the way down.
    assert_close(multiplier(cycle), 0.25 * (-2.0f64).exp(), 1e-6);
}

#[test]
fn a_conserved_total_keeps_its_starting_value() {
    let found =
        search("S' = -b S I + I; I' = b S I - I; b = 3 (1 + 0.5 cos(2 pi t)); population S, I; S(0) = 1.5; I(0) = 0.5");
    let [free, endemic] = &found.cycles[..] else { panic!("{found:?}") };
    assert_close(multiplier(free), 5.0f64.exp(), 1e-8);
    assert_close(endemic.mean[0] + endemic.mean[1], 2.0, 1e-9);
    assert_eq!(endemic.spectrum.roots.len(), 1);
    assert_close(multiplier(endemic), (-5.0f64).exp(), 1e-7);
}

#[test]
fn neutral_cycles_are_not_called_stable() {
    let found = search("x' = x*(1 + 0.1 sin(5 t) - y); y' = y (x - 1); population x, y; x(0) = 1.2; y(0) = 1");
    assert_eq!(found.cycles.last().map(Cycle::stability), Some(Marginal));

    let family = search("x' = x sin(t); population x; x(0) = 1");
    assert!(family.gaps.contains(&Gap::Family) && family.cycles.iter().all(|cycle| cycle.max[0] == 0.0));
    assert_eq!(search("x' = 1 + sin(t) + 0 x; x(0) = 1").cycles, []);
}

#[test]
fn the_logistic_map_has_its_known_cycles() {
    let logistic = |r: f64| search(&format!("x(t+1) = {r} x (1 - x); population x; x(0) = 0.2")).cycles;
    assert_eq!(logistic(2.9), []);

    let [two] = &logistic(3.2)[..] else { panic!() };
    assert_eq!((two.period, two.stability()), (2.0, Stable));
    assert_close(multiplier(two), 4.0 + 2.0 * 3.2 - 3.2 * 3.2, 1e-12);
    assert_close(two.mean[0], 4.2 / 6.4, 1e-12);

    let kinds = |r: f64| logistic(r).iter().map(|cycle| (cycle.laps, cycle.stability())).collect::<Vec<_>>();
    assert_eq!(kinds(3.55), [(2, Unstable), (4, Unstable), (8, Stable)]);
    // At r = 4 every cycle of n steps has a multiplier of size 2ⁿ, and there are 1, 2 and 3 of 2, 3 and 4 steps.
    let full = logistic(4.0);
    assert_eq!([2, 3, 4].map(|laps| full.iter().filter(|cycle| cycle.laps == laps).count()), [1, 2, 3]);
    full.iter().for_each(|cycle| assert_close(multiplier(cycle).abs(), cycle.period.exp2(), 1e-7));
}

#[test]
fn a_lag_of_whole_steps_is_part_of_the_state() {
    // The odd and the even steps are two logistic maps, so each can be on the two-cycle.
    let found = search("x(t+1) = 3.2 x(t-1) (1 - x(t-1)); population x; x(0) = 0.2; y = 2 x");
    let cycle = found.cycles.iter().find(|cycle| cycle.stability() == Stable).unwrap();
    assert_eq!((cycle.laps, cycle.mean.len()), (4, 2));
    assert_close(multiplier(cycle), 0.16, 1e-9);
    assert_close(cycle.mean[1], 4.2 / 3.2, 1e-12);
}

#[test]
fn a_stock_that_grows_without_limit_when_rare_has_no_multiplier_at_zero() {
    let found = search("x' = x ln(100/x) - 0.5 x*(mod(t, 1) < 0.5); population x; x(0) = 50");
    let [empty, stock] = &found.cycles[..] else { panic!("{found:?}") };
    assert_eq!((empty.stability(), empty.spectrum.roots.len()), (Unstable, 0));
    assert_close(multiplier(stock), (-1.0f64).exp(), 1e-8);
}

#[test]
fn a_stiff_model_has_the_cycle_of_its_slow_part() {
    let study = typed("x' = x (1 - z); z' = 1e5 ((2 + sin(2 pi t)) x - z); population x; x(0) = 0.5; z(0) = 1");
    let map = PeriodMap::new(study.model(), &study.setup).unwrap();
    let equations = map.equations(1).unwrap();
    let mut search = Search::new(&map, Dynamics::new(&equations, &map.setup));
    let state = search.solve_from(vec![0.5, 1.0]).unwrap();

    let cycle = Measure::new(&map).cycle(&mut search.tracker.dynamics, &state).unwrap();
    assert_close(cycle.mean[1], 1.0, 1e-7);
    assert_close(multiplier(&cycle), (-1.0f64).exp(), 1e-4);
}
