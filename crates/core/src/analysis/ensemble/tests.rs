//! Ensembles against closed forms. Each allowance is four standard errors, so only a real bias can break it.

use super::*;
use crate::solve::Options;
use crate::task::finish;
use crate::testing::typed;
use statrs::distribution::{ContinuousCDF, Normal};

const RUNS: usize = 2000;

/// The first series at one time, and its lowest value up to then.
fn tallies(source: &str, t: f64, level: f64) -> [Tally; 2] {
    let mut study = typed(source);
    study.setup.time[1] = t;
    let measures = [None, Some(level)].map(|level| Measure { series: 0, level, keeps_values: true }).to_vec();
    let request = Request { times: vec![t], measures };
    let summary = finish(async {
        let mut runs = study.ensemble(&request, RUNS, Options::default().rtol).await.unwrap();
        runs.summarise(&request, 0..RUNS as u32).await
    });
    assert_eq!(summary.stopped, None, "{source}");
    [0, 1].map(|measure| summary.tallies(measure).next().unwrap().clone())
}

/// `kurtosis` sets the standard error of the deviation. It is 3 for a normal distribution.
#[track_caller]
fn check_moments(source: &str, t: f64, mean: f64, variance: f64, kurtosis: f64) -> Tally {
    let [tally, _] = tallies(source, t, 0.0);
    let allowed = 4.0 * (variance / RUNS as f64).sqrt();
    let got = [tally.moments.mean(), tally.moments.sd()];
    assert!((got[0] - mean).abs() < allowed, "{source}: {got:?}, expected a mean of {mean}");
    assert!(
        (got[1] - variance.sqrt()).abs() < allowed * (kurtosis - 1.0).sqrt() / 2.0,
        "{source}: {got:?}, {variance}"
    );
    tally
}

#[track_caller]
fn check_risk(source: &str, t: f64, level: f64, exact: f64) {
    let [_, lowest] = tallies(source, t, level);
    assert_eq!(lowest.share(), lowest.share_under(level));
    let allowed = 4.0 * (exact * (1.0 - exact) / RUNS as f64).sqrt();
    assert!((lowest.share() - exact).abs() <= allowed, "{source}: {}, expected {exact}", lowest.share());
}

fn normal(z: f64) -> f64 {
    Normal::standard().cdf(z)
}

#[test]
fn linear_models_have_their_moments() {
    check_moments(
        "x' = 2 (5 - x) + w; noise w; x(0) = 1",
        0.3,
        5.0 - 4.0 * (-0.6f64).exp(),
        (1.0 - (-1.2f64).exp()) / 4.0,
        3.0,
    );
    check_moments("x' = 0.1x + 0.3 x w; noise w; population x; x(0) = 10", 2.0, 12.214, 5.4241f64.powi(2), 6.8);
    check_moments("x' = w + v + w; noise w, v; x(0) = 0", 0.1, 0.0, 0.5, 3.0);
    check_moments("x' = v; v' = w; noise w; x(0) = 0; v(0) = 0", 3.0, 0.0, 9.0, 3.0);
    check_moments("x(t+1) = 0.8x + w; noise w; x(0) = 0", 40.0, 0.0, 1.0 / 0.36, 3.0);
    check_moments("x' = 0; every 1: x = x + w; noise w; x(0) = 0", 4.5, 0.0, 4.0, 3.0);
}

#[test]
fn a_fast_variable_has_the_right_spread() {
    check_moments("x' = 1000 (1e6 - x) + w; noise w; x(0) = 1e6", 0.004, 1e6, 1.0 / 2000.0, 3.0);
}

#[test]
fn a_state_at_which_every_rate_vanishes_gets_no_long_step() {
    // The density goes as exp(-x^4/2), whose variance is √2 Γ(3/4)/Γ(1/4).
    check_moments("x' = -x^3 + w; noise w; x(0) = 0; time 0 to 1e4", 3.0, 0.0, 0.477_989, 2.2);
}

#[test]
fn a_rate_that_jumps_has_the_right_spread() {
    // This is Laplace's distribution.
    check_moments("x' = -sign(x) + w; noise w; x(0) = 0; time 0 to 20", 6.0, 0.0, 0.5, 6.0);
}

#[test]
fn a_delay_has_the_right_spread() {
    // Küchler and Mensch's steady variance, (1 + sin bτ)/(2b cos bτ).
    let variance = (1.0 + 0.5f64.sin()) / (2.0 * 0.5f64.cos());
    check_moments("x' = -x(t - 0.5) + w; noise w; x(0) = 0", 5.0, 0.0, variance, 3.0);
}

#[test]
fn a_small_population_keeps_its_mean_and_dies_out_as_often_as_it_should() {
    // Feller's diffusion.
    let feller = "x' = sqrt(x) w; noise w; population x; x(0) = 1";
    assert_eq!(check_moments(feller, 2.0, 1.0, 2.0, 9.0).quantile(0.0), 0.0);
    check_risk(feller, 2.0, 0.0, (-1f64).exp());
    // With immigrants it touches zero again and again.
    check_moments("x' = 0.1 + sqrt(x) w; noise w; population x; x(0) = 0", 1.0, 0.1, 0.05, 33.0);
}

#[test]
fn a_risk_does_not_depend_on_the_step() {
    for span in [10, 10_000] {
        check_risk(&format!("x' = w; noise w; x(0) = 1; time 0 to {span}"), 1.0, 0.0, 2.0 * normal(-1.0));
    }
    check_risk("x' = w; noise w; population x; x(0) = 1", 4.0, 0.0, 2.0 * normal(-0.5));

    let proportional = "x' = 0.5x + x w; noise w; population x; x(0) = 1";
    check_risk(proportional, 1.0, 0.5, 2.0 * normal(0.5f64.ln()));
    check_risk(proportional, 1.0, 0.0, 0.0);
}

#[test]
fn a_when_fires_as_often_as_its_threshold_is_reached() {
    check_risk("f' = 0; x' = w; noise w; x(0) = 0; f(0) = 1; when x > 1: f = 0", 1.0, 0.0, 2.0 * normal(-1.0));
}

#[test]
fn a_risk_counts_the_moment_before_a_jump() {
    check_risk("x' = -1; every 1: x = 2 + 1e-6 w; noise w; x(0) = 2", 2.5, 1.001, 1.0);
}

#[test]
fn a_formula_has_its_own_risk() {
    let study = typed("x' = w; f = 3x; noise w; x(0) = 1");
    let mut run = study.run(Options::default());
    let lowest = [0, 1].map(|series| run.lowest(series, &[100.0])[0]);
    let at_steps = run.sample(&run.drawing_times(0)).series[1].iter().fold(f64::INFINITY, |a, &b| a.min(b));
    assert!(lowest[1] < at_steps && (lowest[1] - 3.0 * lowest[0]).abs() < 3.0, "{lowest:?}, {at_steps}");
}

#[test]
fn lockstep_gives_the_runs_that_are_made_one_by_one() {
    let study = typed(
        "N(t+1) = R - 8 + N(t - 2)/10; R = N exp(1 - N/50 + w/2); y(t+1) = max(v, y/2) + t; noise w, v; population N; \
         N(0) = 20; y(0) = 0; history N = t - 1980; time 1990 to 2010",
    );
    let times = vec![1990.0, 1991.0, 1991.5, 2010.0];
    let measure = |series| [None, Some(5.0)].map(|level| Measure { series, level, keeps_values: true });
    let request = Request { times: times.clone(), measures: (0..3).flat_map(measure).collect() };
    finish(async {
        let mut runs = study.ensemble(&request, 100, Options::default().rtol).await.unwrap();
        let together = runs.summarise(&request, 8..79).await;
        let mut apart = Summary::new(&request);
        for number in 8..79 {
            let mut run = runs.run(number).await;
            for series in 0..3 {
                for (time, (value, lowest)) in
                    run.sample(&times).series[series].iter().zip(run.lowest(series, &times)).enumerate()
                {
                    apart.add(2 * series, time, &[*value]);
                    apart.add(2 * series + 1, time, &[lowest]);
                }
            }
        }
        apart.sort();
        for measure in 0..6 {
            let quantiles = |summary: &Summary| -> Vec<f64> {
                summary
                    .tallies(measure)
                    .flat_map(|tally| (0..=70).map(|k| tally.quantile(f64::from(k) / 70.0)))
                    .collect()
            };
            assert_eq!(quantiles(&together), quantiles(&apart));
        }
    });
}

#[test]
fn the_parts_hold_each_run_once() {
    for runs in [1, 5, 64, 1000, 20_001] {
        assert!((0..PARTS).flat_map(|index| part(runs, index)).eq(0..runs as u32));
    }
}

#[test]
fn tallies_join_as_their_values_would() {
    let values: Vec<f64> = (0..101).map(|k| 1e9 + f64::from(k * 37 % 101)).collect();
    let mut whole = Tally::default();
    for batch in values.chunks(17) {
        let mut tally = Tally::default();
        tally.add(batch, Some(1e9 + 9.0), true);
        tally.sort();
        whole.join(&tally);
    }
    assert_eq!([0.0, 0.255, 1.0].map(|share| whole.quantile(share) - 1e9), [0.0, 25.5, 100.0]);
    assert_eq!(whole.share(), 10.0 / 101.0);
    assert!((whole.moments.mean() - 1e9 - 50.0).abs() < 1e-6 && (whole.moments.sd() - 858.5f64.sqrt()).abs() < 1e-6);
}
