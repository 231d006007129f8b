//! Models with events, from their text to every call.

use crate::api::{self, EconomicsOptions, EventKind, FitOptions, Scenario, SimulateOptions};
use creel_core::analysis::explore::Quantity;
use creel_core::analysis::explore::sensitivity::sensitivity;
use creel_core::analysis::fit::Data;
use creel_core::analysis::limit_set::LimitSet;
use creel_core::language::{latex, mathml};
use creel_core::report::run::SolvedRun;
use creel_core::solve::Options;
use creel_core::task::finish;
use creel_core::testing::{assert_close, typed};

const STOCK: &str = "x' = r x (1 - x/100); population x; x(0) = 50; r = 1";

fn scenario(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

fn summary(source: &str) -> String {
    SolvedRun::new(typed(source).into(), Options::default()).summary().replace('\u{a0}', " ")
}

#[test]
fn simulate_lists_firings_among_the_other_events() {
    let source = "x' = -1; population x; x(0) = 1; at 2: x = 1; at 2.5: x = 0; when x > 0.5: n = 1; n(0) = 0";
    let run = api::simulate(&scenario(source), &SimulateOptions::at(vec![2.5])).unwrap();
    let listed: Vec<_> = run.events.iter().map(|event| (event.kind, event.line, (10.0 * event.t).round())).collect();
    use EventKind::{Event, Extinct};
    let expected = [
        (Extinct, None, 10.0),
        (Event, Some(4), 20.0),
        (Event, Some(6), 20.0),
        (Event, Some(5), 25.0),
        (Extinct, None, 25.0),
    ];
    assert_eq!(listed, expected);

    let piled = api::simulate(&scenario("x' = 1; x(0) = 0; when x > 1: x = 1"), &SimulateOptions::default()).unwrap();
    assert_eq!(piled.events.last().unwrap().kind, EventKind::Budget);
    let endless = api::simulate(&scenario("x(0) = 0; every 1: x = 1"), &SimulateOptions::at(vec![1e9]));
    assert!(endless.unwrap_err().message.contains("100000"));
}

#[test]
fn an_event_may_run_over_lines_and_pastes_back_from_latex() {
    let study = typed(
        "x' = -x\nevery T/2 from 1:\n x = max(x, 1),\n n = n + if(x > 1, 1, 2)\nwhen x <-1: x = 0\nat T: n = 0\nx(0) = 1, n(0) = 0, T = 3",
    );
    let typeset = |model: &creel_core::language::Model| {
        model.events.iter().map(|event| mathml::event(model, event, &Default::default())).collect::<Vec<_>>()
    };
    assert_eq!(
        study.model().events.iter().map(|event| (event.line, event.assignments.len())).collect::<Vec<_>>(),
        [(Some(2), 2), (Some(5), 1), (Some(6), 1)]
    );

    let pasted = Scenario::typed(latex::model(study.model(), &study.setup)).study().unwrap();
    assert_eq!(typeset(pasted.model()), typeset(study.model()));
    assert_eq!(pasted.setup, study.setup);
}

#[test]
fn equilibria_are_refused_while_events_go_on() {
    for event in ["every 1: x = 0.5 x", "when x > 80: x = 40"] {
        let pulsed = scenario(&format!("{STOCK}; {event}"));
        assert!(api::equilibria(&pulsed).unwrap_err().message.contains("events"));
    }
    // Counting changes nothing.
    let counted = api::equilibria(&scenario(&format!("{STOCK}; every 1: n = n + x; n(0) = 0"))).unwrap();
    assert_eq!(counted.points.len(), 2);
}

#[test]
fn equilibria_are_those_after_the_last_one_off_event() {
    let fished = "x' = x (1 - x/100) - 0.01 E x; population x; x(0) = 50; E(0) = 0; late = 30";
    let stock = |events: &str| {
        let found = api::equilibria(&scenario(&format!("{fished}; {events}"))).unwrap();
        assert!(found.notes.iter().any(|note| note.contains("after the last")) && !found.continuum);
        assert_close(found.points[1].eigenvalues[0][0], -found.points[1].state["x"] / 100.0, 1e-9);
        found.points[1].state["x"]
    };
    assert_close(stock("at 20: E = late; at 10: E = 80, x = 1"), 70.0, 1e-9);
    assert_close(stock("at 20: E = E + 10"), 90.0, 1e-9);
    assert_close(stock("at 20: E = late; time 30 to 50"), 100.0, 1e-9);

    // The event comes after the time span, and the stock is 100 − late.
    let study = typed(&format!("{fished}; at 150: E = late"));
    assert!(
        matches!(finish(study.simulator().limit_set(&study.setup)), LimitSet::Equilibrium(x) if (x[0] - 70.0).abs() < 1e-6)
    );
    assert_close(finish(sensitivity(study.model(), &study.setup, Quantity::Series(0))).ranked[0].1, -3.0 / 7.0, 1e-4);

    // The start no longer says what a conserved total will be.
    let topped_up = api::equilibria(&scenario("a' = b - a; b' = a - b; a(0) = 1; b(0) = 1; at 1: a = a + 2")).unwrap();
    assert!(topped_up.continuum && topped_up.points.is_empty());
}

#[test]
fn economics_are_those_after_the_last_one_off_event() {
    let source =
        "x' = x (1 - x/K) - E x; population x; x(0) = 50; E = 0.1; harvest E x: effort E; K(0) = 100; at 10: K = 60";
    let found = api::economics(&scenario(source), &EconomicsOptions::default()).unwrap();
    assert_close(found.msy.unwrap().catch, 15.0, 1e-6);

    let opened = typed(&format!("{}; E(0) = 0; at 5: E = 0.3", source.replace("E = 0.1; ", "")));
    assert_eq!(opened.fishery().unwrap().present_efforts(), [0.3]);
}

#[test]
fn a_pulsed_run_is_seen_to_cycle() {
    let study = typed(&format!("{STOCK}; every 1: x = 0.7 x"));
    let LimitSet::Cycle(cycle) = finish(study.simulator().limit_set(&study.setup)) else { panic!("no cycle") };
    assert_close(cycle.period, 1.0, 1e-9);
    assert_close(cycle.ranges[0].0, 52.5406987939202, 1e-6);
    assert_close(cycle.ranges[0].1, 75.05814113417172, 1e-6);
    assert_close(cycle.mean(0), 64.33250560612676, 1e-5);
}

#[test]
fn a_fit_goes_through_events() {
    let stock = |t: f64| (0.3 * t).exp() * 0.6f64.powf((t / 2.0).floor());
    let rows: String = (0..20).map(|k| format!("{},{}\n", f64::from(k) / 2.0, stock(f64::from(k) / 2.0))).collect();
    let options = FitOptions {
        data: format!("t,x\n{rows}").into_bytes(),
        time: "t".into(),
        observe: [("x".into(), "x".into())].into(),
        free: vec!["r".into(), "u".into()],
        ..FitOptions::default()
    };
    let found = api::fit(&scenario("x' = r x; x(0) = 1; r = 0.1; u = 0.1; every 2: x = (1 - u) x"), &options).unwrap();
    assert_close(found.estimates["r"], 0.3, 1e-5);
    assert_close(found.estimates["u"], 0.4, 1e-5);
}

#[test]
fn the_curve_beside_the_data_has_both_sides_of_each_jump() {
    // The run goes in two pieces, and the second starts at a jump.
    let study = typed("x' = r; x(0) = 0; r = 1; every 1: x = 0");
    let data = Data {
        t: vec![0.0, 2.0, 3.5],
        observed: Vec::new(),
        inputs: vec![(0, vec![1.0, 3.0, 3.0])],
        lognormal: false,
        untimed: 0,
    };
    let curves = finish(data.curves(&study.compiled.system(&study.setup), &study.setup, &[0.0, 0.7, 3.5]));
    let tenths = |values: &[f64]| values.iter().map(|value| (10.0 * value).round() as i32).collect::<Vec<_>>();
    assert_eq!(tenths(&curves.t), [0, 7, 10, 10, 20, 20, 30, 30, 35]);
    assert_eq!(tenths(&curves.series[0]), [0, 7, 10, 0, 10, 0, 30, 0, 15]);
}

#[test]
fn sentences() {
    let events = [
        "every 1: x = 0.7 x, landed = landed + 0.3 x; landed(0) = 0",
        "every 1: x = 0.1 x",
        "every 60: x = 0.5 x",
        "when x > 80: x = 40",
        "when x > 120: x = 40",
        "when x > 80: x = 80",
        "at 10: x = x - 200",
        "at 10: x = x - 200; at 20: x = 1",
        "at 10: x = 1/0",
        "y' = E - y; y(0) = 0; E(0) = 0; at 10: E = 30",
        "y' = open - y; y(0) = 0; open(0) = 0; every 1 from 0.25: open = 1; every 1 from 0.75: open = 0",
        "at 1: x = 1; at 2: x = 1; at 3: x = 1; every 50: x = 1",
    ];
    insta::assert_snapshot!(
        events.map(|event| format!("{event}\n    {}\n", summary(&format!("{STOCK}; {event}")))).concat()
    );
}

#[test]
fn a_flag_of_xppaut_makes_its_assignments_one_after_another() {
    let ode = "x'=k\ny'=0\nz'=0\npar k=1\nh=10*x\nglobal 1 {x-1} {x=x/4;k=2;y=x+k;z=h}\nglobal 0 t {z=5}\n@ total=2\n";
    let imported = api::import_ode(ode).unwrap();
    let run = api::simulate(&Scenario::typed(imported.source), &SimulateOptions::at(vec![0.0, 1.25])).unwrap();
    for (name, values) in [("x", [0.0, 0.75]), ("y", [0.0, 1.25]), ("z", [5.0, 10.0]), ("k", [1.0, 2.0])] {
        (0..2).for_each(|k| assert_close(run.values[name][k], values[k], 1e-9));
    }
}

#[test]
fn a_script_is_refused_where_it_would_miss_events() {
    use api::Language::{Octave, Python, R, Xpp};
    let refusals = [
        ("x' = 1; x(0) = 0; when x == 1: x = 0", Python, ">="),
        ("x' = 1; x(0) = 0; when x > 1: x = 1", Octave, "too often"),
        ("x' = -x(t - 1); x(0) = 1; at 1: x = 0", R, "Python"),
        ("x(t+1) = x; x(0) = 1; at 1: x = 0", Xpp, "between its steps"),
    ];
    for (source, language, words) in refusals {
        assert!(api::export_code(&scenario(source), language).unwrap_err().message.contains(words), "{source}");
    }
}

#[test]
fn an_overfished_pulsed_stock_is_seen_to_die_out() {
    let study = typed(&format!("{STOCK}; every 1: x = 0.2 x"));
    assert_eq!(finish(study.simulator().limit_set(&study.setup)), LimitSet::Equilibrium(vec![0.0]));
}
