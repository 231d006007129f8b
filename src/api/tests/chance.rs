//! Models with noise, through the API.

use crate::api::{self, EnsembleOptions, Scenario, SimulateOptions, ensemble, simulate, tasks};
use creel_core::task::finish;

fn typed(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

const LOGISTIC: &str = "x' = x (1 - x/100) + 0.6 x w; noise w; population x; x(0) = 80";

/// Links rely on these numbers. The browser's tests hold Chromium and Firefox to the same file.
#[test]
fn runs_keep_their_golden_values() {
    let mut lines = String::new();
    for line in include_str!("../../../tests/golden-draws.txt").lines() {
        if let [source, seed, t, ..] = *line.split(" | ").collect::<Vec<_>>() {
            let scenario = typed(source).with(|scenario| scenario.seed = seed.parse().ok());
            let times = vec![t.parse().unwrap()];
            let one = simulate(&scenario, &SimulateOptions::at(times.clone())).unwrap().values["x"][0];
            let many = ensemble(&scenario, &EnsembleOptions::new(100, times)).unwrap();
            lines += &format!("{source} | {seed} | {t} | {one} | {} | {}\n", many.mean["x"][0], many.sd["x"][0]);
        } else {
            lines += &format!("{line}\n");
        }
    }
    assert!(lines == include_str!("../../../tests/golden-draws.txt"), "{lines}");
}

#[test]
fn an_ensemble_is_the_same_on_any_number_of_workers() {
    let mut options = EnsembleOptions::new(150, vec![0.0, 0.7, 2.0]);
    options.quantiles = vec![0.1, 0.5];
    options.below.insert("x".into(), 50.0);
    let scenario = typed(LOGISTIC);
    let alone = ensemble(&scenario, &options).unwrap();
    assert_eq!((alone.mean["x"][0], alone.sd["x"][0], alone.below["x"][0]), (80.0, 0.0, 0.0));

    for workers in [3, 8] {
        let parts = (0..workers).flat_map(|k| finish(tasks::ensemble_parts(&scenario, &options, k, workers)).unwrap());
        assert_eq!(finish(tasks::ensemble_join(&scenario, &options, parts.collect())).unwrap(), alone);
    }
}

#[test]
fn a_seed_sets_the_run_and_other_times_do_not() {
    let at = |scenario: &Scenario, times: &[f64], seed| {
        let options = SimulateOptions { seed, ..SimulateOptions::at(times.to_vec()) };
        simulate(scenario, &options).unwrap().values["x"][0]
    };
    let scenario = typed(LOGISTIC);
    let link =
        api::link(&scenario.clone().with(|scenario| (scenario.seed, scenario.runs) = (Some(7), Some(1)))).unwrap();
    assert!(link.contains("&seed=7&runs=1&"), "{link}");
    let linked = api::scenario(&link).unwrap();

    assert_eq!(at(&scenario, &[1.3, 2.0], None), at(&scenario, &[1.3, 50.0], Some(1)));
    assert_ne!(at(&scenario, &[2.0], None), at(&linked, &[2.0], None));
    assert_eq!(at(&scenario, &[2.0], Some(7)), at(&linked, &[2.0], None));
    let first = ensemble(&linked, &EnsembleOptions { times: Some(vec![2.0]), ..EnsembleOptions::default() }).unwrap();
    assert_eq!(first.mean["x"], [at(&linked, &[2.0], None)]);
}

#[test]
fn analyses_leave_the_noise_out_and_say_so() {
    let found = api::equilibria(&typed("x' = x (1 - x/100) + sqrt(x) w; noise w; population x; x(0) = 80")).unwrap();
    let points: Vec<(f64, f64)> =
        found.points.iter().map(|point| (point.state["x"], point.eigenvalues[0][0])).collect();
    assert_eq!(points, [(0.0, 1.0), (100.0, -1.0)]);
    assert!(found.complete && found.notes.concat().contains("without its noise: w held at 0"), "{:?}", found.notes);
}

#[test]
fn a_model_without_noise_has_runs_that_are_all_alike() {
    let found = ensemble(&typed("x' = 2; x(0) = 1"), &EnsembleOptions::new(1000, vec![1.0])).unwrap();
    assert!((found.mean["x"][0] - 3.0).abs() < 1e-12 && found.sd["x"] == [0.0]);
}

#[test]
fn an_ensemble_ends_where_its_first_run_does() {
    let times = (0..50).map(f64::from).collect();
    let found =
        ensemble(&typed("x(t+1) = sqrt(x) + w/3; noise w; x(0) = 1"), &EnsembleOptions::new(200, times)).unwrap();
    assert!(found.t.len() < 50 && found.mean["x"].len() == found.t.len());
    assert!(found.mean["x"].iter().all(|mean| mean.is_finite()));
    assert!(found.notes[0].contains("of 200 runs stop early"), "{:?}", found.notes);
}

#[test]
fn bad_options_are_refused_by_name() {
    let refusal = |source: &str, change: fn(&mut EnsembleOptions)| {
        let mut options = EnsembleOptions::new(10, vec![1.0]);
        change(&mut options);
        ensemble(&typed(source), &options).unwrap_err().message
    };
    let messages = [
        refusal(LOGISTIC, |options| options.runs = Some(0)),
        refusal(LOGISTIC, |options| options.runs = Some(1_000_001)),
        refusal(LOGISTIC, |options| options.seed = Some(u64::MAX)),
        refusal(LOGISTIC, |options| options.quantiles = vec![5.0]),
        refusal(LOGISTIC, |options| options.below = [("y".into(), 1.0)].into()),
        refusal(LOGISTIC, |options| options.times = Some(vec![1.0; 200_000])),
        refusal(LOGISTIC, |options| {
            (options.runs, options.quantiles, options.times) = (Some(500_000), vec![0.5], None)
        }),
        refusal("x' = -1000x + w; noise w; x(0) = 0", |options| options.runs = Some(1_000_000)),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn xppauts_noise_is_imported_with_its_strength() {
    // In XPPAUT 6.11, these have about the same deviations after 100 units of time.
    let cases = [
        ("wiener w,v\nx'=w+v\n@ meth=euler", 200f64.sqrt()),
        ("x'=normal(0,2)\n@ dt=0.01,meth=euler", 2.0),
        ("x'=normal(0,2)\n@ dt=0.01", 1.054),
        ("par w1=3\nx(t+1)=normal(1,w1)+normal(0,4)", 5.0),
        ("wiener w\nx(t+1)=x+w", 10.0),
    ];
    for (file, sd) in cases {
        let scenario = Scenario::typed(api::import_ode(&format!("{file}\n@ total=100\ndone")).unwrap().source);
        let found = ensemble(&scenario, &EnsembleOptions::new(500, vec![100.0])).unwrap();
        creel_core::testing::assert_close(found.sd["x"][0], sd, 0.12);
    }
}
