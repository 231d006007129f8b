//! Models that step, from their text to every call.

use crate::api::{self, EventKind, FitOptions, Language, Scenario, SimulateOptions, Simulation};
use creel_core::analysis::economics::earnings::Earnings;
use creel_core::language::{compile, latex, mathml};
use creel_core::report::run::SolvedRun;
use creel_core::solve::Options;
use creel_core::task::finish;
use creel_core::testing::{assert_close, typed};

const RICKER: &str =
    "N(t+1) = S exp(r (1 - S/100)); S = (1 - u) N; population N; N(0) = 20; r = 1.5; u = 0; harvest u N: effort u";

fn scenario(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

#[track_caller]
fn run(source: &str, times: &[f64]) -> Simulation {
    api::simulate(&scenario(source), &SimulateOptions::at(times.to_vec())).unwrap()
}

fn summary(source: &str) -> String {
    SolvedRun::new(typed(source).into(), Options::default()).summary().replace('\u{a0}', " ")
}

#[test]
fn every_spelling_is_the_same_map() {
    let equations = [
        "x(t+1) = r x (1 - x); x(0) = 0.2",
        "x[t+1] = r*x[t]*(1 - x[t]); x[0] = 0.2",
        "x_{t+1} = r x_t (1 - x_t); x = 0.2",
        "x{t+1} = r x{t} (1 - x{t}); x(0) = 0.2",
        "x(t + 1) = r x(t) (1 - x(t)); x(0) = 0.2",
        "$x_{t + 1} = r\\, x_{t} \\left(1 - x_t\\right)$; x(0) = 0.2",
        "x(t+1) = x + dx; dx = r x (1 - x) - x; x(0) = 0.2",
    ];
    for equation in equations {
        // The closed form at r = 4.
        let want = (2f64.powi(9) * 0.2f64.sqrt().asin()).sin().powi(2);
        assert_close(run(&format!("{equation}; r = 4"), &[9.0]).values["x"][0], want, 1e-10);
    }
}

#[test]
fn variables_step_together_unless_a_new_value_is_asked_for() {
    let swapped = run("a(t+1) = b; b(t+1) = a; a(0) = 1; b(0) = 2", &[1.0]).values;
    assert_eq!((swapped["a"][0], swapped["b"][0]), (2.0, 1.0));
    assert_eq!(run("b(t+1) = b + a(t+1); a(t+1) = 2a; a(0) = 1; b(0) = 0", &[3.0]).values["b"], [14.0]);
    // A population's new value is the one that it really has.
    assert_eq!(run("a(t+1) = a - 5; b(t+1) = a(t+1); population a; a(0) = 1; b(0) = 9", &[1.0]).values["b"], [0.0]);
}

#[test]
fn lags_read_whole_steps_from_any_start() {
    for start in [0.0, 0.1, 0.7, -3.3, 1990.0] {
        for lagged in ["F(t-1)", "F[t-1]", "F_{t-1}", "F(t - k)", "G(t-1)/2"] {
            let span = format!("time {start} to 3000");
            let source = format!("F(t+1) = F + {lagged}; G = 2F; k = 1; F(0) = 1; history F = 0; {span}");
            let times = [1.0, 2.0, 2.5, 3.0, 10.0].map(|steps| start + steps);
            assert_eq!(run(&source, &times).values["F"], [1.0, 2.0, 2.0, 3.0, 89.0], "{source}");
        }
    }
    assert_eq!(run("x(t+1) = x(t-2); x(0) = 7; history x = t", &[1.0, 2.0, 3.0]).values["x"], [-2.0, -1.0, 7.0]);
}

#[test]
fn the_time_and_the_tests_are_those_of_each_step() {
    let source = "x(t+1) = x + if(t == 1992, 10, 0) + (x >= 1); year = t; x(0) = 1; time 1990 to 1994";
    let values = run(source, &[1991.5, 1993.0]).values;
    assert_eq!((&values["x"][..], &values["year"][..]), (&[2.0, 14.0][..], &[1991.0, 1993.0][..]));
    let whole = api::simulate(&scenario(source), &SimulateOptions::default()).unwrap();
    assert_eq!(whole.t, [1990.0, 1991.0, 1992.0, 1993.0, 1994.0]);
}

#[test]
fn a_run_reports_extinction_once_and_stops_where_it_has_no_value() {
    let events = |source: &str| -> Vec<(EventKind, f64)> {
        run(source, &[20.0]).events.iter().map(|event| (event.kind, event.t)).collect()
    };
    assert_eq!(events("N(t+1) = 1.1 N - 30; population N; N(0) = 70"), [(EventKind::Extinct, 3.0)]);
    assert_eq!(events("x(t+1) = x^2; x(0) = 10"), [(EventKind::BlowUp, 8.0)]);
    assert_eq!(events("x(t+1) = ln(x); x(0) = 2"), [(EventKind::Undefined, 2.0)]);
}

#[test]
fn rounding_kills_no_population_that_would_recover() {
    let rare = run("P(t+1) = 30 (1 - exp(-P/10)); population P; P(0) = 1e-30", &[2.0]);
    assert_close(rare.values["P"][0], 9e-30, 1e-12);

    let crash = summary("N(t+1) = N exp(9 (1 - N)); population N; N(0) = 0.1");
    assert!(crash.contains("recovery cannot be followed"), "{crash}");
    // One that keeps falling, and one that lands on zero exactly, go on to the end.
    for source in ["x(t+1) = x^2; x(0) = 0.5", "x(t+1) = 4x (1 - x); x(0) = 0.5"] {
        assert_eq!(run(source, &[50.0]).values["x"], [0.0]);
    }
}

#[test]
fn slips_are_refused_with_their_cause() {
    let slips = [
        ("x(t+1) = x + y; y' = -y; x(0) = 1; y(0) = 1", "does both"),
        ("y' = -y; x(t+1) = x + y; x(0) = 1; y(0) = 1", "does both"),
        ("a(t+1) = b(t+1); b(t+1) = a(t+1); a(0) = 1; b(0) = 1", "a(t+1) and b(t+1) are defined by each other"),
        ("x(t+1) = x(t - 0.5); x(0) = 1", "whole number of steps, but this one is 0.5"),
        ("x(t+1) = x(t - x); x(0) = 1", "fixed, whole number"),
        ("x(t+1) = x + y'; y(t+1) = y; x(0) = 1; y(0) = 1", "no rates"),
        ("x(t+1) = f(t+1); f = 2x; x(0) = 1", "only a variable has a next value"),
        ("x(t+1) = r_{t-1} x; r = 2; x(0) = 1", "r is a parameter"),
        ("x(n+1) = 2 x(n); x(0) = 1", "A step is written x(t+1)"),
        ("x(t+1) - x(t) = 2 x(t); x(0) = 1", "A step is written x(t+1)"),
        ("x_t+1 = 2 x_t; x(0) = 1", "A step is written x(t+1)"),
        ("x_{n+1} = 2 x_n; x(0) = 1", "x_{t+1}, with t"),
        ("x(t) = 2 x(t-1); x(0) = 1", "or x(t+1) ="),
        ("x(t+1) = 2 xt; x(0) = 1", "Did you mean x?"),
        ("x(t+1) = x(t+2); x(0) = 1", "not a delay"),
        ("x(t+1) = x; x(0) = 1; y(0) = 1", "y(t+1)"),
        ("x(t+1) = x; x(0) = 1; time 0 to 1e12", "at most 100000 steps"),
    ];
    for (source, cause) in slips {
        let message = api::simulate(&scenario(source), &SimulateOptions::default()).unwrap_err().message;
        assert!(message.contains(cause), "{source}: {message}");
    }
    assert!(api::simulate(&scenario(RICKER), &SimulateOptions::at(vec![1e9])).is_err());
    assert_eq!(run(RICKER, &[1e5]).t, [1e5]);
}

#[test]
fn the_sentence_tells_rest_from_a_cycle_from_irregular_swings() {
    let logistic = |r: f64| summary(&format!("x(t+1) = {r} x (1 - x); x(0) = 0.2; time 0 to 200"));
    assert_eq!(logistic(2.5), "By t = 200, x settles at 0.600.");
    for (r, period) in [(3.2, 2), (3.43, 2), (3.5, 4), (3.555, 8), (3.835, 3)] {
        assert!(logistic(r).ends_with(&format!("cycle of {period} steps.")), "{r}: {}", logistic(r));
    }
    assert!(logistic(3.9).contains("irregular"), "{}", logistic(3.9));
    assert!(logistic(2.99).ends_with("shrinking."), "{}", logistic(2.99));
    assert!(summary("x(t+1) = 2x; x(0) = 1; time 0 to 3").contains("still rising"));

    // No slow approach to a cycle passes for a longer one, or for chaos.
    for r in (3000..3449).step_by(4).map(|r| logistic(f64::from(r) / 1000.0)) {
        assert!(!r.contains("irregular") && (!r.contains("cycle") || r.contains("of 2 steps")), "{r}");
    }
}

#[test]
fn it_is_set_as_mathematics_and_its_latex_pastes_back() {
    let study = typed("N(t+1) = 2 N(t-1) + M(t+1); M(t+1) = M/2; N(0) = 1; M(0) = 8");
    let model = study.model();
    assert!(mathml::expression(model, &model.variables[0].rate.expr).contains("<mi>t</mi><mo>+</mo><mn>1</mn>"));
    let pasted = latex::model(model, &study.setup);
    assert!(compile(&pasted).unwrap().is_stepped);
    assert_eq!(run(&pasted, &[2.0]).values["N"], [4.0]);
}

#[test]
fn a_fit_takes_each_years_catch_in_that_years_step() {
    let catches = [10.0, 30.0, 45.0, 45.0, 5.0, 20.0, 0.0, 35.0];
    let mut data = "year,catch,index\n".to_owned();
    let mut stock = 250.0;
    for (catch, year) in catches.into_iter().zip(1990..) {
        data += &format!("{year},{catch},{}\n", 0.3 * stock);
        stock += 0.5 * stock * (1.0 - stock / 250.0) - catch;
    }

    let model = scenario("B(t+1) = B + r B (1 - B/K) - C; B(0) = K; I = q B; C = 0; r = 0.4; K = 300; q = 0.2");
    let mut options = FitOptions {
        data: data.into(),
        time: "year".into(),
        observe: [("I".into(), "index".into())].into(),
        inputs: [("C".into(), "catch".into())].into(),
        free: vec!["r".into(), "K".into(), "q".into()],
        ..FitOptions::default()
    };
    let estimates = api::fit(&model, &options).unwrap().estimates;
    for (name, want) in [("r", 0.5), ("K", 250.0), ("q", 0.3)] {
        assert_close(estimates[name], want, 1e-6);
    }

    // The last row's catch is taken in its own year, and the plan's from the next.
    let project = |catch: &[(&str, f64)]| {
        let future = catch.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        api::fit(&model, &FitOptions { project: Some(10.0), future, ..options.clone() })
            .map(|fit| fit.projection.unwrap())
    };
    for (plan, catch) in [(&[("C", 12.0)][..], 12.0), (&[], 35.0)] {
        let projection = project(plan).unwrap();
        assert_eq!((projection.t[0], projection.t[10], projection.t.len()), (1998.0, 2008.0, 11));
        assert_close(projection.values["B"][0], stock, 1e-6);
        assert_close(projection.values["B"][1], stock + 0.5 * stock * (1.0 - stock / 250.0) - catch, 1e-6);
    }
    assert!(project(&[("D", 1.0)]).unwrap_err().message.contains("“D”"));

    options.data = "year,catch,index\n0,1,5\n0.5,2,6\n1,3,7\n2,3,8\n".into();
    assert!(api::fit(&model, &options).unwrap_err().message.contains("between two steps"));
}

#[test]
fn a_flow_is_projected_under_a_new_effort_or_quota() {
    let project = |source: &str, name: &str, value: f64| {
        let options = FitOptions {
            data: format!("t,x\n0,100\n1,{}\n2,{}\n", 100.0 / 1f64.exp(), 100.0 / 2f64.exp()).into(),
            time: "t".into(),
            observe: [("x".into(), "x".into())].into(),
            free: vec!["m".into()],
            project: Some(4.0),
            future: [(name.into(), value)].into(),
            ..FitOptions::default()
        };
        api::fit(&scenario(&format!("{source}; population x; x(0) = 100; m = 0.3")), &options)
            .unwrap()
            .projection
            .unwrap()
    };
    let closed = project("x' = -m x - E x; E = 0.75; harvest E x: effort E", "E", 0.0);
    assert_close(*closed.values["x"].last().unwrap(), 100.0 / 3f64.exp(), 1e-6);
    assert_eq!(closed.words.replace('\u{a0}', " "), "With E = 0 from t = 2 to 6, x goes from 13.5 to 4.98.");

    // It is gone after ln(1 + 13.5/5).
    let words = project("x' = -m x - H; H = 0", "H", 5.0).words.replace('\u{a0}', " ");
    assert!(words.contains("x dies out by t = 3.31"), "{words}");
}

#[test]
fn an_orbit_diagram_has_each_runs_last_steps() {
    let logistic = scenario("x(t+1) = r x (1 - x); x(0) = 0.2; r = 3");
    let options = api::OrbitOptions { size: Some(3), steps: Some(2), ..api::OrbitOptions::new("r", 2.0, 4.4) };
    let x = &api::orbits(&logistic, &options).unwrap().state["x"];
    assert_close(x[0], 0.5, 1e-15);
    assert_close(x[2] + x[3], 4.2 / 3.2, 1e-12);
    assert!(x.len() == 6 && x[4..].iter().all(|x| x.is_nan()));

    let endless = api::OrbitOptions { transient: Some(usize::MAX), ..options.clone() };
    assert!(api::orbits(&logistic, &endless).unwrap_err().message.contains("at most 100000 steps"));
    assert!(api::orbits(&Scenario::builtin("schaefer"), &options).unwrap_err().message.contains("that steps"));
}

#[test]
fn what_assumes_a_flow_is_refused() {
    let lagged = scenario("x(t+1) = r x (1 - x(t - k)); x(0) = 0.1; r = 1.5; k = 1");
    let refusal = api::bifurcations(&lagged, &api::BifurcationOptions::new("k", 0.0, 3.0)).unwrap_err();
    assert!(refusal.message.contains("whole number"));
    assert!(api::critical_delays(&lagged, &api::DelayOptions::new("k", 3.0)).is_err());
}

#[test]
fn a_lag_is_exported_to_every_program() {
    let lagged = |k: usize| scenario(&format!("x(t+1) = 1.5 x (1 - x(t - k)); x(0) = 0.1; history x = t/8; k = {k}"));
    assert!(Language::ALL.iter().all(|&(language, ..)| api::export_code(&lagged(2), language).is_ok()));
    let file = api::export_code(&lagged(2), Language::Xpp).unwrap();
    assert!(file.contains("x_2(t+1)=x_1\ninit x_2=-0.25\n"), "{file}");
    assert!(api::export_code(&lagged(501), Language::Xpp).unwrap_err().message.contains("more than 500"));
}

#[test]
fn a_step_discounts_by_one_plus_the_rate() {
    let optimum = |source: &str| {
        let rest = "population x; x(0) = 600; h = 0.1 E x; E = 1";
        let options = api::EconomicsOptions::discounted(0.05);
        api::economics(&scenario(&format!("{source}; {rest}")), &options).unwrap().optimal.unwrap()
    };
    // The golden rule is that of continuous time.
    let costly = optimum("x(t+1) = x + 0.8 x (1 - x/1000) - h; harvest h: effort E, price 10, cost 500");
    assert_close(costly.state["x"], 739.868614433935, 1e-7);

    // Recruits that come two steps late count for 1/1.05² as much, and a fish in hand is worth its price and a step's interest.
    let late = optimum("x(t+1) = 0.9x + 0.5 x(t-2) (1 - x(t-2)/1000) - h; harvest h: effort E, price 10");
    assert_close(late.state["x"], 500.0 * (1.0 - 0.3 * 1.05f64.powi(2)), 1e-7);
    assert_close(late.shadow_prices["x"], 10.5, 1e-7);

    // Each step's rent counts at its beginning.
    let study = typed("x(t+1) = x; x(0) = 1; E = 1; harvest 7E: effort E; time 0 to 3");
    let earnings = finish(Earnings::of(study.model(), &study.setup, 1.0));
    assert_close(earnings.present_value, 7.0 + 3.5 + 1.75, 1e-12);
}
