//! Single runs with noise: their draws, their Brownian paths, and the order of the method.

use super::brownian::BrownianPath;
use super::right_hand_side::RightHandSide;
use super::rossler::Rossler;
use super::step::Step;
use super::{EventKind, Options};
use crate::numerics::Draws;
use crate::testing::{assert_close, typed};

fn values(source: &str, series: usize, times: &[f64]) -> Vec<f64> {
    let mut run = typed(source).run(Options::default());
    let samples = run.sample(times);
    assert_eq!(samples.t, times, "{source}: {:?}", run.events);
    samples.series[series].clone()
}

fn path(run: u32, t: f64) -> f64 {
    BrownianPath::new(Draws { run, ..Draws::default() }, 0).at(t)
}

/// The end of each of many runs that take this many equal steps to time 1.
fn ends(source: &str, steps: u32, runs: u32) -> Vec<Vec<f64>> {
    let mut study = typed(source);
    let system = study.compiled.noisy_system(&study.setup);
    let end_of = |run| {
        study.setup.draws.run = run;
        let mut rhs = RightHandSide::new(&system, &study.setup);
        let mut method = Rossler::new(system.diffusion.as_ref().unwrap());
        let mut step = Step::new(0.0, &study.setup.initial, 0.0);
        for k in 0..steps {
            step.t = f64::from(k) / f64::from(steps);
            rhs.rates(step.t, &step.start, &mut step.start_rate);
            method.begin(&mut rhs, &step);
            method.attempt(&mut rhs, &mut step, f64::from(k + 1) / f64::from(steps));
            step.start.clone_from(&step.end);
        }
        step.start
    };
    (0..runs).map(end_of).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[test]
fn the_method_has_strong_order_one() {
    // This is solved by sinh(t + W).
    let source = "x' = x/2 + sqrt(1 + x^2) (1 + w); noise w; x(0) = 0";
    let [coarse, fine] = [8, 128].map(|steps| {
        mean(
            ends(source, steps, 200)
                .iter()
                .enumerate()
                .map(|(run, x)| (x[0].asinh() - 1.0 - path(run as u32, 1.0)).abs()),
        )
    });
    let order = (coarse / fine).log2() / 4.0;
    assert!(order > 0.9, "{order}");
}

#[test]
fn the_method_has_weak_order_two() {
    // The error of a moment is taken against the exact solution on the same paths, which leaves little sampling error.
    let [coarse, fine] = [2, 4].map(|steps| {
        let exact = |run: usize| (-2.125 + 0.5 * path(run as u32, 1.0)).exp();
        let ends = ends("x' = -2x + x w/2; noise w; x(0) = 1", 4 * steps, 4000);
        mean(ends.iter().enumerate().map(|(run, x)| x[0].powi(2) - exact(run).powi(2)))
    });
    let order = (coarse / fine).log2();
    assert!((1.7..3.0).contains(&order), "{order}");
}

#[test]
fn sources_that_do_not_commute_keep_the_weak_order() {
    // y is the integral of one path along another, whose variance is 1/2. A method of weak order 1 gives 1/4 in two steps.
    let ends = ends("x' = w; y' = x v; z' = y; noise w, v; x(0) = 0; y(0) = 0; z(0) = 0", 2, 10_000);
    assert_close(mean(ends.iter().map(|state| state[1].powi(2))), 0.5, 0.06);
}

#[test]
fn without_noise_the_method_has_order_three() {
    let [coarse, fine] = [8, 16]
        .map(|steps| ends("x' = x cos(t); y' = w; y(0) = 0; noise w; x(0) = 1", steps, 1)[0][0] - 1f64.sin().exp());
    assert_close(coarse / fine, 8.0, 0.15);
}

#[test]
fn a_run_follows_the_same_path_whatever_its_steps() {
    let times = [0.0, 0.1, 1.0, 2.7, 3.0];
    for other in
        ["y' = 0", "y' = -300 y", "y' = 0; every 0.3: y = y + 1", "y' = mod(t, 0.7) < 0.2", "y' = -y(t - 0.13)"]
    {
        let got = values(&format!("x' = w; x(0) = 0; noise w; {other}; y(0) = 1; time 0 to 3"), 0, &times);
        for (got, t) in got.into_iter().zip(times) {
            assert!((got - path(0, t)).abs() < 1e-6, "{other}: {got} at {t}");
        }
    }
    let later = values("x' = w; x(0) = 0; noise w; time -1.5 to 1990", 0, &[1990.0]);
    assert_close(later[0], path(0, 1990.0) - path(0, -1.5), 1e-12);
}

#[test]
fn a_finer_tolerance_comes_nearer_to_the_exact_path() {
    let study = typed("x' = 0.1x + 0.6 x w; noise w; population x; x(0) = 1; time 0 to 40");
    let [usual, fine] =
        [1e-8, 1e-14].map(|rtol| study.run(Options { rtol, ..Options::default() }).sample(&[40.0]).series[0][0]);
    let exact = (-0.08 * 40.0 + 0.6 * path(0, 40.0)).exp();
    assert_close(usual, exact, 0.2);
    assert_close(fine, exact, 0.01);
}

#[test]
fn a_step_and_an_event_read_one_number_for_each_moment() {
    let normal = |source, t| Draws::default().normal(source, t);
    let stepped = "x(t+1) = w_t + w(t) - w; y(t+1) = v; f = w; noise w, v; x(0) = 0; y(0) = 0; time 1990 to 2000";
    assert_eq!(values(stepped, 0, &[1993.0]), [normal(0, 1992.0)]);
    assert_eq!(values(stepped, 1, &[1993.0]), [normal(1, 1992.0)]);
    assert_eq!(values(stepped, 2, &[1993.0]), [normal(0, 1993.0)]);

    let pulsed = "x' = 0; f = 2 + w; every 0.1: x = f; noise w; x(0) = 0";
    assert_eq!(values(pulsed, 0, &[0.3]), [2.0 + normal(0, 0.3)]);
    assert_eq!(values(pulsed, 1, &[0.3]), [2.0]);
}

#[test]
fn noise_that_a_slider_turns_off_leaves_the_usual_solver() {
    let got = values("x' = -x + s x w; s = 0; noise w; x(0) = 1", 0, &[5.0]);
    assert_close(got[0], (-5f64).exp(), 1e-6);
}

#[test]
fn faint_noise_leaves_a_run_near_that_without() {
    let cases = [
        ("x' = -x + 50 sin(2 pi t)", 20.25),
        ("x' = -5x*(mod(t, 1) < 0.01)", 30.0),
        ("x' = -x*exp(-((t - 43)/0.01)^2)", 50.0),
        ("x' = -x(t - 1); history x = 1 + t", 2.5),
        ("x' = -x(t - 0.001)/2", 2.0),
        ("x' = x; when x > 2: x = 1", 3.0),
        ("x' = v; v' = -x; v(0) = 0", 12.0),
    ];
    for (lines, t) in cases {
        let calm = values(&format!("{lines}; x(0) = 1; z' = 0; z(0) = 0"), 0, &[t]);
        let noisy = values(&format!("{lines}; x(0) = 1; z' = 1e-9 w; z(0) = 0; noise w"), 0, &[t]);
        assert!((noisy[0] / calm[0] - 1.0).abs() < 0.005, "{lines}: {noisy:?}, {calm:?}");
    }
}

#[test]
fn a_run_with_noise_ends_as_any_other() {
    let last = |source: &str| *typed(source).run(Options::default()).events.last().unwrap();
    let quota = last("x' = -1 + 1e-6 x w; noise w; population x; x(0) = 10.3");
    assert_eq!(quota.kind, EventKind::Extinct);
    assert_close(quota.t, 10.3, 1e-4);
    assert_eq!(last("x' = x^2 + w/100; noise w; x(0) = 1").kind, EventKind::BlowUp);
    assert_eq!(last("x' = -1 + sqrt(x) w/100; noise w; x(0) = 1").kind, EventKind::Undefined);
    assert_eq!(last("x' = -1e9 x + w; noise w; x(0) = 1").kind, EventKind::Budget);

    let driven = "x' = w; noise w; population x; x(0) = 0.1";
    assert_eq!(typed(driven).run(Options::default()).events.len(), 1);
    assert_eq!(values(driven, 0, &[99.9, 100.0]), [0.0; 2]);
}
