use crate::api::{self, FitOptions, Scenario, SimulateOptions};
use creel_core::numerics::Random;
use creel_core::testing::assert_close;

fn options(data: String, observe: &[&str], free: &[&str]) -> FitOptions {
    let (observe, free) = (
        observe.iter().map(|name| (name.to_string(), name.to_string())).collect(),
        free.iter().map(|name| name.to_string()).collect(),
    );
    FitOptions { data: data.into_bytes(), time: "t".into(), observe, free, ..FitOptions::default() }
}

fn typed(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

/// A table of a scenario's own run.
fn simulated(scenario: &Scenario, names: &[&str], times: Vec<f64>) -> String {
    let run = api::simulate(scenario, &SimulateOptions { rtol: Some(1e-12), ..SimulateOptions::at(times) }).unwrap();
    let row = |k: usize| {
        format!(
            "{:e}{}\n",
            run.t[k],
            names.iter().map(|name| format!(",{:e}", run.values[*name][k])).collect::<String>()
        )
    };
    format!("t,{}\n{}", names.join(","), (0..run.t.len()).map(row).collect::<String>())
}

#[test]
fn a_poor_guess_still_recovers_a_cycle() {
    let data = simulated(&Scenario::builtin("lotka-volterra"), &["x", "y"], (0..=40).map(f64::from).collect());
    for guess in ["p.a=0.3&p.b=0.3&p.d=1.4&i.x=15", "p.a=5&p.b=0.01&p.d=0.05&i.x=90"] {
        let fit = api::fit(
            &api::scenario(&format!("model=lotka-volterra&{guess}")).unwrap(),
            &options(data.clone(), &["x", "y"], &["a", "b", "d", "x(0)"]),
        )
        .unwrap();
        [("a", 1.0), ("b", 0.1), ("d", 0.4), ("x(0)", 40.0)]
            .into_iter()
            .for_each(|(name, truth)| assert_close(fit.estimates[name], truth, 1e-6));
    }
}

#[test]
fn a_straight_line_has_the_intervals_of_linear_regression() {
    let fit = api::fit(
        &typed("x' = b; b = 1 [-5, 5]; x(0) = 0"),
        &options("t,x\n2,2\n0,1\n1,3\n3,5\n4,\n".into(), &["x"], &["b", "x(0)"]),
    )
    .unwrap();
    let half = 4.302_652_73 * (2.7f64 / 2.0 / 5.0).sqrt();
    assert_close(fit.sum_of_squares, 2.7, 1e-9);
    [(0, 1.1 - half), (1, 1.1 + half)]
        .into_iter()
        .for_each(|(end, exact)| assert_close(fit.intervals["b"].unwrap()[end], exact, 1e-5));
}

#[test]
fn intervals_cover_the_truth_about_as_often_as_they_say() {
    let (mut random, mut covered) = (Random::default(), 0);
    for _ in 0..200 {
        let mut noise = || 0.1 * ((0..12).map(|_| random.uniform()).sum::<f64>() - 6.0);
        let rows: String = (0..8).map(|t| format!("{t},{:e}\n", 5.0 * (-0.3 * f64::from(t) + noise()).exp())).collect();
        let asked =
            FitOptions { error: Some("lognormal".into()), ..options(format!("t,x\n{rows}"), &["x"], &["k", "x(0)"]) };
        let [low, high] =
            api::fit(&typed("x' = -k x; k = 1; x(0) = 1; population x"), &asked).unwrap().intervals["k"].unwrap();
        covered += usize::from(low < 0.3 && 0.3 < high);
    }
    assert!((182..=198).contains(&covered), "{covered}");
}

#[test]
fn what_the_data_cannot_tell_is_said() {
    let data = "t,x\n0,1\n1,0.62\n2,0.36\n3,0.23\n4,0.13\n5,0.08\n".to_owned();
    let fit = api::fit(&typed("x' = -q E x; q = 1; E = 1; c = 1; x(0) = 1"), &options(data, &["x"], &["q", "E", "c"]))
        .unwrap();
    assert!(
        fit.intervals.values().all(Option::is_none) && fit.warnings[0].contains("cannot tell q and E apart"),
        "{fit:?}"
    );
    assert_close(fit.estimates["q"] * fit.estimates["E"], 0.5, 0.02);
}

#[test]
fn a_column_drives_a_parameter_even_through_a_delay() {
    let model = "x' = u - k x(t - 1.5); y = u x; k = 0.3; x(0) = 1";
    let truth = simulated(
        &typed(&format!("{model}; u = 1 + mod(floor(t), 2); time 2000 to 2010")),
        &["u", "y"],
        (2000..=2010).map(f64::from).collect(),
    );
    let asked = FitOptions { inputs: [("u".into(), "u".into())].into(), ..options(truth, &["y"], &["k"]) };
    let fit = api::fit(&typed(&format!("{model}; u = 0").replace("0.3", "1")), &asked).unwrap();
    assert!(fit.sum_of_squares < 1e-10);
    assert_close(fit.estimates["k"], 0.3, 1e-6);
}

#[test]
fn the_sample_gives_back_the_stock_that_it_was_simulated_from() {
    let builtin = creel_core::library::Builtin::find("catch-and-index").unwrap();
    let asked = FitOptions {
        time: "year".into(),
        inputs: [("C".into(), "catch".into())].into(),
        error: Some("lognormal".into()),
        ..options(builtin.data.into(), &["index"], &["r", "K", "q"])
    };
    let fit = api::fit(&api::scenario("model=catch-and-index&p.K=50&p.r=0.05&p.q=3").unwrap(), &asked).unwrap();
    let msy = fit.msy.unwrap();
    assert_close(msy.estimate, fit.estimates["r"] * fit.estimates["K"] / 4.0, 1e-8);
    for (interval, truth) in
        [(fit.intervals["r"], 0.4), (fit.intervals["K"], 1000.0), (fit.intervals["q"], 0.05), (msy.interval, 100.0)]
    {
        assert!(interval.is_some_and(|[low, high]| low < truth && truth < high && high < 3.0 * low), "{interval:?}");
    }
}

#[test]
fn a_guess_in_other_units_still_finds_the_fit() {
    let model = |r: f64, k: f64, start: f64| {
        typed(&format!("x' = r x(1 - x/K); r = {r:e}; K = {k:e}; x(0) = {start:e}; population x"))
    };
    for (r, k, start, step) in [(1.5e-4, 663.0, 10.0, 3600.0), (0.03, 2e8, 4e6, 10.0), (3e-4, 2e-7, 1e-8, 1000.0)] {
        let data = simulated(&model(r, k, start), &["x"], (0..16).map(|row| step * f64::from(row)).collect());
        for guess in [0.5, 1.0] {
            let found =
                api::fit(&model(guess, 100.0, 10.0), &options(data.clone(), &["x"], &["r", "K", "x(0)"])).unwrap();
            [("r", r), ("K", k)].into_iter().for_each(|(name, want)| assert_close(found.estimates[name], want, 1e-5));
        }
    }
}

#[test]
fn a_rate_that_wants_to_be_negative_says_so() {
    let fit = |r: &str| {
        api::fit(
            &typed(&format!("x' = r x; x(0) = 100; r = {r}")),
            &options("t,x\n0,100\n1,82\n2,67\n3,55".into(), &["x"], &["r"]),
        )
        .unwrap()
    };
    assert!(matches!(fit("0.1").warnings.as_slice(), [only] if only.contains("run down to zero")));
    assert_close(fit("0.1 [-1, 1]").estimates["r"], -0.2, 5e-3);
}
