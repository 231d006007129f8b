//! Models with seasons or regular events, against closed forms and SciPy's DOP853 at a tolerance of 1e-12.

use crate::api::{
    self, Bifurcation, BifurcationKind as Kind, BifurcationOptions, EconomicsOptions, Scenario, Stability,
};
use creel_core::analysis::bifurcation;
use creel_core::analysis::cycles::branches::follow_laps;
use creel_core::analysis::cycles::forcing::Forcing;
use creel_core::analysis::cycles::rhythm::Rhythm;
use creel_core::analysis::economics::earnings::{CatchCycle, Earnings};
use creel_core::report;
use creel_core::task::finish;
use creel_core::testing::{assert_close, linked, typed};

const LOGISTIC: &str = "x' = x (1 - x/100); population x; x(0) = 50; u = 0.3 [0, 1]";
/// An epidemic with births, whose yearly cycle doubles as the seasons grow stronger.
const MEASLES: &str = "S' = 0.02 - b S I - 0.02 S; I' = b S I - 70 I; b = 1200 (1 + a cos(2 pi t)); population S, I; \
    S(0) = 0.06; I(0) = 0.0002; a = 0.1";

fn scenario(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

fn cycles(source: &str) -> Vec<api::Cycle> {
    api::cycles(&scenario(source)).unwrap().cycles
}

fn points(source: &str, parameter: &str, from: f64, to: f64) -> Vec<Bifurcation> {
    let options = BifurcationOptions { cycles: true, ..BifurcationOptions::new(parameter, from, to) };
    api::bifurcations(&scenario(source), &options).unwrap().points
}

/// The bifurcations of the cycles of one period alone, which are much quicker to find.
fn of_one_period(source: &str, parameter: &str, from: f64, to: f64) -> Vec<bifurcation::Bifurcation> {
    let study = typed(source);
    let range = bifurcation::ParameterRange { parameter: study.swept(parameter).unwrap(), from, to };
    finish(follow_laps(study.model(), &study.setup, range, &[], false)).unwrap().families.remove(0).diagram.bifurcations
}

fn means(scenario: &Scenario) -> api::PeriodicEconomics {
    api::economics(scenario, &EconomicsOptions::default()).unwrap().periodic.unwrap()
}

#[test]
fn a_pulsed_logistic_stock_has_its_closed_form() {
    let growth = 1f64.exp();
    let after = 100.0 * (0.7 * growth - 1.0) / (growth - 1.0);
    for pulse in [
        "every 1: x = (1 - u) x",
        "every 1 from 7.25: x = (1 - u) x, landed = landed + u x; landed(0) = 0; every 3.3: landed = 0",
        "every 1: x = (1 - u) x; time 1990.1 to 2020; at 2000.5: x = 3",
        "when sin(2 pi t) > 0: x = (1 - u) x",
    ] {
        let [empty, stock] = &cycles(&format!("{LOGISTIC}; {pulse}"))[..] else { panic!("{pulse}") };
        assert_eq!((stock.period, stock.stability, empty.stability), (1.0, Stability::Stable, Stability::Unstable));
        assert_close(empty.multipliers[0][0], 0.7 * growth, 1e-8);
        assert_close(stock.multipliers[0][0], 1.0 / (0.7 * growth), 1e-8);
        assert_close(stock.min["x"], after, 1e-8);
        assert_close(stock.max["x"], after / 0.7, 1e-8);
        assert_close(stock.mean["x"], 100.0 * (1.0 + 0.7f64.ln()), 1e-8);
    }
}

#[test]
fn a_toggled_season_has_twice_the_period_of_its_event() {
    let fished = "x' = x (1 - x/100) - 0.8 open x; population x; x(0) = 50; open(0) = 0";
    for (season, period, share) in [
        ("every 1 from 0.5: open = 1 - open", 2.0, 0.5),
        ("every 1 from 0.25: open = 1; every 1 from 0.5: open = 0", 1.0, 0.25),
        ("every 2: open = 1; every 3 from 1: open = 0", 6.0, 0.5),
    ] {
        let [_, stock] = &cycles(&format!("{fished}; {season}"))[..] else { panic!("{season}") };
        assert_eq!((stock.period, stock.multipliers.len()), (period, 1));
        assert_close(stock.mean["open"], share, 1e-8);
        assert_close(stock.mean["x"], 100.0 * (1.0 - 0.8 * share), 1e-8);
    }
    let rising = scenario(&format!("{fished}; every 1: open = open + 0.01"));
    assert!(api::cycles(&rising).unwrap_err().message.contains("does not repeat"));
}

#[test]
fn an_event_on_whole_steps_fires_once_in_each_period() {
    let [cycle] = &cycles("x(t+1) = x/2; x(0) = 1; every 3 from 0: x = x + 7")[..] else { panic!() };
    assert_eq!((cycle.period, &cycle.multipliers[..]), (3.0, &[[0.125, 0.0]][..]));
    assert_close(cycle.max["x"], 8.0, 1e-12);
}

#[test]
fn a_pulsed_quota_has_a_threshold_and_a_fold() {
    let source = format!("{LOGISTIC}; H = 10; every 1: x = x - H");
    let stabilities: Vec<Stability> = cycles(&source).iter().map(|cycle| cycle.stability).collect();
    assert_eq!(stabilities, [Stability::Stable, Stability::Unstable, Stability::Stable]);

    let found = points(&source, "H", 1.0, 40.0);
    let [fold] = &found[..] else { panic!("{found:?}") };
    assert_eq!((fold.kind, fold.period), (Kind::CycleFold, Some(1.0)));
    assert_close(fold.value, 100.0 * 0.25f64.tanh(), 1e-7);
}

#[test]
fn a_stock_is_lost_where_a_pulse_takes_a_period_of_growth() {
    let source = format!("{LOGISTIC}; T = 1; every T: x = (1 - u) x");
    for (parameter, expected) in [("u", 1.0 - (-1f64).exp()), ("T", -0.7f64.ln())] {
        let found = points(&source, parameter, 0.1, 0.9);
        let [loss] = &found[..] else { panic!("{found:?}") };
        assert_eq!(loss.kind, Kind::Transcritical);
        assert_close(loss.value, expected, 1e-7);
        assert!(loss.words.ends_with("x dies out."), "{}", loss.words);
    }
}

#[test]
fn a_yearly_epidemic_doubles_where_scipy_says() {
    let found = cycles(MEASLES);
    let yearly = found.iter().find(|cycle| cycle.period == 1.0 && cycle.max["I"] > 0.0).unwrap();
    assert_close(yearly.multipliers[0][0], -2.048_602_13, 1e-7);
    assert_close(yearly.multipliers[1][0], -0.345_692_52, 1e-7);

    let found = cycles(&MEASLES.replace("a = 0.1", "a = 0.077"));
    let doubled = found.iter().find(|cycle| cycle.period == 2.0 && cycle.stability == Stability::Stable).unwrap();
    assert_close(doubled.orbit.values["S"][0], 0.060_455_73, 1e-6);

    let found = of_one_period(MEASLES, "a", 0.07, 0.08);
    let [flip] = &found[..] else { panic!("{found:?}") };
    assert_eq!(flip.kind, Kind::Flip);
    assert_close(flip.value, 0.075_193_425_755, 1e-7);
}

#[test]
fn a_forced_focus_loses_its_cycle_at_a_torus_point() {
    // Its multipliers are exp(m ± i) whatever the forcing.
    let found = of_one_period("x' = m x - y + sin(2 pi t); y' = x + m y; x(0) = 1; y(0) = 0; m = -0.1", "m", -0.3, 0.2);
    let [torus] = &found[..] else { panic!("{found:?}") };
    assert_eq!(torus.kind, Kind::Torus);
    assert!(torus.value.abs() < 1e-7);
    assert_close(torus.omega.unwrap(), 1.0, 1e-7);
}

#[test]
fn the_logistic_map_doubles_and_opens_its_window_at_the_known_values() {
    let found = points("x(t+1) = r x (1 - x); population x; x(0) = 0.2; r = 3.2", "r", 2.9, 3.87);
    let first = |kind: Kind, period: f64| {
        found.iter().find(|point| point.kind == kind && point.period == Some(period)).unwrap().value
    };
    assert_close(first(Kind::Flip, 2.0), 1.0 + 6f64.sqrt(), 1e-8);
    assert_close(first(Kind::Flip, 4.0), 3.544_090_359_55, 1e-8);
    assert_close(first(Kind::Flip, 8.0), 3.564_407_266_1, 1e-8);
    assert_close(first(Kind::CycleFold, 3.0), 1.0 + 8f64.sqrt(), 1e-8);
    assert_eq!(found.iter().filter(|point| point.period == Some(2.0)).count(), 1);
}

#[test]
fn every_way_of_writing_a_pulse_has_the_same_largest_catch() {
    for harvest in [
        "every 2: x = (1 - u) x; harvest u x: effort u, cost 10",
        "C = u x; every 2: x = x - C; harvest C: effort u, cost 10",
        "every 2: x = (1 - u) x, landed = landed + u x; landed(0) = 0; harvest landed: effort u, cost 10",
        "every 2: x = (1 - u) x, last = u x; last(0) = 0; harvest last: effort u, cost 10",
    ] {
        let found = means(&scenario(&format!("{LOGISTIC}; {harvest}")));
        let (msy, open_access) = (found.msy.unwrap(), found.open_access.unwrap());
        assert_close(msy.effort["u"], 1.0 - (-1f64).exp(), 1e-6);
        assert_close(msy.catch, 50.0 * 0.5f64.tanh(), 1e-8);
        assert_close(msy.state["x"], 50.0, 1e-6);
        assert_close(msy.rent, msy.catch - 5.0 * msy.effort["u"], 1e-8);
        // The fleet breaks even where the stock before a pulse is cost over price.
        assert_close(open_access.catch, 5.0 * open_access.effort["u"], 1e-7);
    }
}

#[test]
fn a_catch_that_reads_two_ways_is_refused() {
    let both = "x' = x (1 - x/100) - u x; x(0) = 50; u = 0.1; every 1: x = x - u x; harvest u x: effort u";
    let found = api::economics(&scenario(both), &EconomicsOptions::default()).unwrap();
    assert!(found.periodic.is_none() && found.reasons["msy"].contains("not clear"));
}

#[test]
fn a_quota_is_not_counted_once_the_stock_has_gone() {
    let msy =
        means(&scenario(&format!("{LOGISTIC}; H = 10 [0, 40]; every 1: x = x - H; harvest H: effort H"))).msy.unwrap();
    assert_close(msy.catch, 100.0 * 0.25f64.tanh(), 1e-6);
    assert!(msy.warnings[0].contains("that cycle is gone"), "{:?}", msy.warnings);
}

#[test]
fn the_built_in_fisheries_have_their_known_maxima() {
    let found = means(&Scenario::builtin("seasonal"));
    let (msy, mey) = (found.msy.unwrap(), found.mey.unwrap());
    assert_close(msy.effort["E"], 99.998_331_2, 1e-6);
    assert_close(msy.catch, 19.948_567_866, 1e-8);
    assert_close(mey.effort["E"], 79.899_316_3, 1e-6);
    assert_close(mey.rent, 63.763_758_849, 1e-8);
    assert_close(found.open_access.unwrap().effort["E"], 159.933_579_685, 1e-8);

    for (preset, catch) in
        [("yearly", 100.0 * 0.5f64.tanh()), ("all-year", 50.0), ("rotation", 100.0 * 1.5f64.tanh() / 3.0)]
    {
        let msy = means(&linked(&format!("model=pulse-fishing&preset={preset}")).scenario).msy.unwrap();
        assert_close(msy.effort["E"], 100.0, 1e-6);
        assert_close(msy.catch, catch, 1e-8);
    }
}

#[test]
fn a_run_earns_its_pulses_when_they_come() {
    let study = typed(
        "x' = 0 x; x(0) = 8; u = 0.5; every 1: x = (1 - u) x; harvest u x: effort u, price 3, cost 2; time 0 to 2.5",
    );
    let earned = finish(Earnings::of(study.model(), &study.setup, 0.1)).present_value;
    assert_close(earned, 11.0 * (-0.1f64).exp() + 5.0 * (-0.2f64).exp(), 1e-12);

    let study = linked("model=pulse-fishing&preset=rotation");
    assert_close(finish(CatchCycle::of(study.model(), &study.setup)).unwrap().mean, 100.0 * 1.5f64.tanh() / 3.0, 1e-3);
}

#[test]
fn the_sentence_tells_one_year_from_two_and_from_irregular_swings() {
    let told = |source: &str| {
        let study = typed(source);
        let forcing = Forcing::of(study.model(), &study.setup).unwrap();
        report::seasons::rhythm(study.model(), &finish(Rhythm::of(&study.simulator(), &study.setup, &forcing)))
    };
    // From one spawning to the next this is Ricker's map, with a growth rate of r.
    let spawning = |r: f64| {
        told(&format!("x' = -m x; population x; x(0) = 1; m = 1 # deaths per year\nevery 1: x = x exp(1 + {r} - x)"))
    };
    assert!(
        spawning(1.5).starts_with("The run settles on a yearly cycle, with x between 1.50 and 4.08"),
        "{}",
        spawning(1.5)
    );
    assert!(spawning(2.3).contains("a cycle of 2 years"));
    assert!(spawning(3.0).contains("swings irregularly from one year to the next"));
    assert_eq!(spawning(-0.5), "x dies out.");
    assert!(told("x' = sin(t) - 0.5 x(t - 1); x(0) = 1").contains("a cycle of one period (of 6.283)"));
}

#[test]
fn the_figures_of_a_pulsed_stock_name_what_they_show() {
    use creel_charts::figures::{bifurcation::BifurcationDiagram, cycles, harvest, slope_field::SlopePicture};
    use creel_core::analysis::cycles::rhythm::MapGraph;
    use creel_core::analysis::economics::{YieldSurface, curve::Curve};
    use creel_core::analysis::slope_field::SlopeField;

    let study = linked("model=pulse-fishing&s.x=10,110&s.t=0.4,1.3");
    let (model, setup) = (study.model(), &study.setup);
    let field = SlopeField::of(model, setup).unwrap();
    let starts = study.other_start_times().into_iter().zip(study.other_starts());
    let others: Vec<_> = starts.map(|(t, start)| field.run_from(setup, [t, start[0]])).collect();
    // It grows from 10 for 0.6 of a year, and then the pulse comes.
    let peak = others[0].iter().find(|&&[t, _]| t == 1.0).unwrap();
    assert_close(peak[1], 100.0 / (1.0 + 9.0 * (-1.2f64).exp()), 1e-7);

    let solved = report::run::SolvedRun::new(study.clone().into(), Default::default());
    let map = finish(MapGraph::of(&study.simulator(), setup)).unwrap();
    let span = study.span(study.swept("E").unwrap());
    let found = finish(follow_laps(model, setup, span, &[], true)).unwrap();
    let (diagram, seasonal) = (&found.added_to(Default::default()), found.of_one_period());
    let fishery = study.fishery().unwrap().or_periodic();
    let curve = finish(Curve::new(&mut YieldSurface::new(&fishery).unwrap(), 0, 250.0));
    assert_close(curve.thresholds[0].effort, 200.0, 1e-6);

    let slopes = SlopePicture { field: &field, solved: &solved, others: &others, cycles: &map.cycles, until: None };
    let branches = BifurcationDiagram {
        model,
        span,
        diagram,
        orbits: &[],
        cycles: &Default::default(),
        dots: &[],
        seasonal,
        now: 100.0,
    };
    for (figure, words) in [
        (slopes.figure(), "stable cycle"),
        (cycles::cobweb(model, &map, "year", None), "x one year later"),
        (cycles::one_period(model, &map.cycles[1]), "stock"),
        (branches.figure(&[0]), "range within a period"),
        (harvest::stocks(&fishery, &curve, &Default::default()), "range about the mean"),
        (harvest::accounts(&fishery, &curve, &Default::default(), None), "revenue"),
    ] {
        let svg = creel_charts::export::CaptionedFigure { figure: &figure, title: "", caption: "" }.svg();
        assert!(svg.contains(words) && !svg.contains("NaN"), "{words}");
    }
}
