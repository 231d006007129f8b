//! Problems with known answers. Each is model text, with `;` between lines.

use super::*;
use crate::testing::{assert_close, seeded, typed};
use proptest::prelude::*;
use std::f64::consts::{E, PI};

/// The relative error that a run with the default options is held to.
const ACCURACY: f64 = 1e-6;

fn run(source: &str) -> Run {
    typed(source).run(Options::default())
}

/// The value of one series at each time, against a closed form.
#[track_caller]
fn check(source: &str, series: usize, times: &[f64], exact: impl Fn(f64) -> f64) -> Run {
    let mut run = run(source);
    let samples = run.sample(times);
    assert_eq!(samples.t, times, "{source}: {:?}", run.events);
    for (&got, &t) in samples.series[series].iter().zip(times) {
        assert_close(got, exact(t), ACCURACY);
    }
    run
}

#[track_caller]
fn check_event(source: &str, kind: EventKind, t: f64) -> Run {
    let run = run(source);
    assert_eq!(run.events.iter().map(|event| event.kind).collect::<Vec<_>>(), [kind], "{source}");
    assert_close(run.events[0].t, t, ACCURACY);
    run
}

#[test]
fn smooth_problems() {
    check("x' = 0.8 x (1 - x/100); x(0) = 10", 0, &[0.0, 0.013, 1.0, 5.0, 100.0], |t| {
        100.0 / (1.0 + 9.0 * (-0.8 * t).exp())
    });
    check("x' = -x; x(0) = 1", 0, &[1.0, 100.0], |t| (-t).exp());
    check("u' = v; v' = -u; u(0) = 0; v(0) = 1", 0, &[1.0, 33.3, 99.0], f64::sin);
    check("x' = t; x(0) = 1; time 1990 to 2020", 0, &[1990.0, 2020.0], |t| 1.0 + (t * t - 1990.0 * 1990.0) / 2.0);
    check("x' = x + 1e-20; x(0) = 0; time 0 to 50", 0, &[50.0], |t| 1e-20 * t.exp_m1());
}

#[test]
fn a_variable_that_settles_in_rounding_error_costs_little() {
    let run = check("u' = v; v' = 1.5 - 1.3u - 0.2v; u(0) = 1; v(0) = 0; time 0 to 1e5", 0, &[1e5], |_| 1.5 / 1.3);
    assert!(run.steps() < 10_000, "{}", run.steps());
    assert!(self::run("x' = sin(t)^2 + cos(t)^2 - 1; x(0) = 0").events.is_empty());
}

#[test]
fn a_long_chain_starts_from_zero() {
    for start in [0.0, 1990.0] {
        let links: String = (1..=30).map(|k| format!("x{k}' = x{} - x{k}; x{k}(0) = 0;", k - 1)).collect();
        let source = format!("x0' = -x0; x0(0) = 1; {links} time {start} to {}", start + 40.0);
        check(&source, 30, &[start + 30.0], |_| {
            (1..=30).map(|k| 30.0 / f64::from(k)).product::<f64>() * (-30f64).exp()
        });
    }
}

#[test]
fn stiff_problems_switch_method_and_stay_accurate_between_steps() {
    let times: Vec<f64> = (1..100).map(|k| f64::from(k) * 0.1).collect();
    for rate in ["1e3", "1e6", "1e12"] {
        let run = check(&format!("x' = -{rate}*(x - 2 - cos(t)) - sin(t); x(0) = 3; time 0 to 10"), 0, &times, |t| {
            2.0 + t.cos()
        });
        assert!(run.implicit_steps > 0 && run.steps() < 2000, "{rate}: {}", run.steps());
    }
    let robertson = "A' = -0.04A + 1e4 B C; B' = 0.04A - 1e4 B C - 3e7 B^2; C' = 3e7 B^2; A(0) = 1; B(0) = 0; C(0) = 0; time 0 to 1e11";
    check(robertson, 0, &[40.0, 1e11], |t| if t == 40.0 { 0.715_827_068_7 } else { 2.083_340_149_7e-8 });
    let van_der_pol =
        check("x' = y; y' = 1e6((1 - x^2) y - x); x(0) = 2; y(0) = 0; time 0 to 2", 0, &[2.0], |_| 1.706_167_732_17);
    assert!(van_der_pol.steps() < 10_000, "{}", van_der_pol.steps());
    assert_eq!(run("u' = v; v' = -u; u(0) = 0; v(0) = 1; time 0 to 50").implicit_steps, 0);
}

#[test]
fn delays() {
    let kinked = |t: f64| 1.0 - t + (t - 1.0).max(0.0).powi(2) / 2.0 - (t - 2.0).max(0.0).powi(3) / 6.0;
    check("x' = -x(t - 1); x(0) = 1", 0, &[0.5, 1.5, 3.0], kinked);
    check("x' = -h(t - 0.25); h = x(t - 0.75); x(0) = 1", 0, &[0.5, 1.5, 3.0], kinked);
    check("x' = -x(t - pi/2); history x = sin(t); x(0) = 0", 0, &[1.0, 5.0, 20.0], f64::sin);
    check("x' = -x(t - d); d = 0; x(0) = 1", 0, &[5.0], |t| (-t).exp());
    // e^(t/10) solves these for any delays, long or far shorter than a step.
    for (a, b) in [(1.0, 2.5), (1e-9, 3.0), (0.01, 0.003), (0.3, 0.3)] {
        let source =
            format!("x' = (exp({a}/10) x(t - {a}) + exp({b}/10) x(t - {b}))/20; history x = exp(t/10); x(0) = 1");
        assert!(check(&source, 0, &[0.7, 100.0], |t| (t / 10.0).exp()).steps() < 1000);
    }
}

#[test]
fn a_delay_that_varies_with_time() {
    // The kink at the start comes back at t = 2, and again at 6.
    let growing = |t: f64| 1.0 + t + (t - 2.0).max(0.0).powi(2) / 4.0 + (t - 6.0).max(0.0).powi(3) / 48.0;
    let run = check("x' = x(t - (1 + t/2)); x(0) = 1; time 0 to 14", 0, &[1.0, 2.1, 6.1, 14.0], growing);
    for breakpoint in [2.0, 6.0] {
        assert!(run.rhs.past.starts().iter().any(|t| (t - breakpoint).abs() < 1e-7), "{breakpoint}");
    }
    check("x' = x(t - (1 + (t - 1990)/2)); x(0) = 1; time 1990 to 2004", 0, &[2004.0], |t| growing(t - 1990.0));

    // The pantograph equation, whose delay starts from zero, has a power series.
    let term = |t: f64, n: i32| (0..n).map(|k| t * 0.5f64.powi(k) / f64::from(k + 1)).product::<f64>();
    check("x' = x(t - t/2); x(0) = 1", 0, &[0.1, 3.0, 100.0], |t| (0..40).map(|n| term(t, n)).sum());
    // This delay jumps, and reads the last whole time.
    check("x' = x(t - mod(t, 1)); x(0) = 1; time 0 to 9", 0, &[0.5, 8.5], |t| t.floor().exp2() * (1.0 + t.fract()));
}

/// e^(t/10) solves these, whether the delay is long, runs backwards, touches zero, switches or reads the past.
#[test]
fn any_varying_delay_is_followed() {
    for delay in [
        "2 + sin(t)",
        "3 + 2.5sin(3t)",
        "1 + cos(t)",
        "1e-7(2 + sin(t))",
        "max(0, sin(t))/2",
        "if(x > 5, 1, 3)",
        "1/x",
        "ln(x)/2",
        "1 + sin(ln(x(t - 1/x)))/2",
    ] {
        let source = format!("x' = exp(d/10) x(t - d)/10; d = {delay}; history x = exp(t/10); x(0) = 1; time 0 to 50");
        let run = check(&source, 0, &[0.7, 13.0, 50.0], |t| (t / 10.0).exp());
        assert!(run.steps() < 3000, "{delay}: {}", run.steps());
    }
}

/// The values are from SciPy's DOP853 at a tolerance of 1e-12, by the method of steps.
#[test]
fn varying_delays_agree_with_the_method_of_steps() {
    for (rate, expected) in [
        ("0.5x (1 - x(t - 3 - 2.5sin(3t))/100)", 104.572_384_8),
        ("x (1 - (x(t - 1) + x(t - 0.5 - x/50))/200)", 95.342_961_1),
        ("x (1 - x(t - 0.5 - x(t - 1)/80)/100)", 169.726_571_1),
    ] {
        check(&format!("x' = {rate}; population x; x(0) = 5; time 0 to 40"), 0, &[40.0], |_| expected);
    }
}

#[test]
fn a_delay_set_by_the_state() {
    check("x' = x(t - x); x(0) = 2; history x = 1 + t/2; time 0 to 1", 0, &[1.0], |t| t + 2.0 * (-t / 2.0).exp());
    // Neves's equation y' = y(t) y(ln y(t))/t has breakpoints at e and e².
    let neves = |t: f64| match t {
        _ if t <= E => t,
        _ if t <= E * E => (t / E).exp(),
        _ => (E / (3.0 - t.ln())).powf(E),
    };
    check("y' = y*y(t - (t - ln(y)))/t; y(0) = 1; time 1 to 10", 0, &[2.0, 2.8, 7.0, 7.5, 10.0], neves);
    // Only the delay reads y, which is the time.
    let clocked = "x' = x(t - (1 + y/2)); y' = 1; x(0) = 1; y(0) = 0";
    check(clocked, 0, &[4.0], |_| 6.0);
    assert!(!typed(clocked).model().variables[1].running_total);
}

#[test]
fn a_delayed_formula_takes_its_own_delay_back_with_it() {
    let source = "x' = 1; x(0) = 0; h = x(t - x/2); g = h(t - t/4); f = h(t - 2)";
    check(source, 2, &[8.0], |t| 3.0 * t / 8.0);
    check(source, 3, &[8.0], |t| (t - 2.0) / 2.0);
}

#[test]
fn a_switch_reads_through_a_varying_delay() {
    check("x' = 1; y' = (x(t - x/2) - 30)^2 < 1e-4; x(0) = 0; y(0) = 0", 1, &[100.0], |_| 0.04);
    check("x' = x(t - (1 + t/2)); history x = 0; x(0) = 1", 0, &[1.9, 5.0], |t| 1.0 + (t - 2.0).max(0.0));
}

#[test]
fn a_delay_that_turns_negative_ends_the_run() {
    check_event("x' = -x(t - (1 - t/2)); x(0) = 1", EventKind::NegativeDelay, 2.0);
    check_event("x' = 1; y' = -y(t - (3 - x)); x(0) = 0; y(0) = 1", EventKind::NegativeDelay, 3.0);
    check_event("x' = -x(t - x); x(0) = -1", EventKind::NegativeDelay, 0.0);
    check_event("x' = 0 x(t - ((t - 40)^2 - 1e-4)); x(0) = 1", EventKind::NegativeDelay, 39.99);
    check_event("x' = -x(t - sqrt(2 - t)); x(0) = 1", EventKind::Undefined, 2.0);
    // One that settles on zero does not, and nor does one that no equation needs.
    check("x' = 0.1(100 - x(t - (1 - x/100))); x(0) = 50; time 0 to 1000", 0, &[1000.0], |_| 100.0);
    assert!(check("x' = 1; x(0) = 0; f = x(t - (5 - t))", 1, &[4.0], |_| 3.0).sample(&[6.0]).series[1][0].is_nan());
}

#[test]
fn stiff_with_a_varying_delay() {
    for delay in ["1 + sin(t)/2", "x/3", "1e-9x", "1 + cos(t)"] {
        let source = format!(
            "x' = -1e6(x - 2 - cos(t)) - 1e5(x(t - d) - 2 - cos(t - d)) - sin(t); d = {delay}; history x = 2 + cos(t); x(0) = 3; time 0 to 10"
        );
        let run = check(&source, 0, &[3.3, 10.0], |t| 2.0 + t.cos());
        assert!(run.implicit_steps > 0 && run.steps() < 5000, "{delay}: {}", run.steps());
    }
}

#[test]
fn a_history_may_jump() {
    check("x' = x(t - 1); history x = 0; x(0) = 1", 0, &[0.9, 1.5], |t| 1.0 + (t - 1.0).max(0.0));
    check("x' = x(t - 1); history x = -0.6 < t < -0.59; x(0) = 1", 0, &[1.0], |_| 1.01);
}

#[test]
fn stiff_with_a_delay() {
    for delay in [1.0, 1e-9] {
        let source = format!(
            "x' = -1e6(x - 2 - cos(t)) - 1e5(x(t - {delay}) - 2 - cos(t - {delay})) - sin(t); history x = 2 + cos(t); x(0) = 3; time 0 to 10"
        );
        assert!(check(&source, 0, &[3.3, 10.0], |t| 2.0 + t.cos()).steps() < 5000);
    }
}

#[test]
fn no_switch_is_stepped_over() {
    for season in [
        "(t > 50)(t < 50.1)",
        "(50 < t <= 50.1)",
        "(abs(t - 50) < 0.05)",
        "((t - 61)^2 < 0.0025)",
        "if(mod(t, 1) < 0.001, 1, 0)",
        "(floor(10t) == 333)",
    ] {
        check(&format!("x' = -5 x*{season}; x(0) = 1"), 0, &[100.0], |_| (-0.5f64).exp());
    }
    check("x' = sin(2 pi t) > 0.9999; x(0) = 0; time 0 to 1000", 0, &[1000.0], |t| t * 0.9999f64.acos() / PI);
    check("x' = 1; y' = (x - 30)^2 < 0.25; x(0) = 0; y(0) = 0", 1, &[100.0], |_| 1.0);
    check("x' = 1; y' = (x - 30)^2 < 1e-6; x(0) = 0; y(0) = 0", 1, &[100.0], |_| 0.002);
    check("x' = -1; y' = sqrt(max(x, 0)); x(0) = 4; y(0) = 0", 1, &[100.0], |_| 16.0 / 3.0);
    check("x' = min(x, 2, 3); x(0) = 1", 0, &[10.0], |t| 2.0 + 2.0 * (t - 2f64.ln()));
}

#[test]
fn a_narrow_smooth_pulse_is_seen() {
    check("x' = -x*exp(-((t - 43)/0.01)^2); x(0) = 1", 0, &[100.0], |_| (-0.01 * PI.sqrt()).exp());
}

#[test]
fn a_threshold_rule_holds_the_stock_at_the_threshold() {
    let rule = "x' = x (1 - x/100) - h; h = if(x > 60, 40, 0); population x; x(0) = 90";
    assert!(check(rule, 0, &[20.0, 100.0], |_| 60.0).events.is_empty());
    check(rule, 1, &[20.0, 100.0], |_| 24.0);
    check("x' = 1 - 2(x > 1); y' = 1 - 3(y >= 2); x(0) = 0; y(0) = 0", 1, &[50.0], |_| 2.0);
    // The push from below outgrows the pull from above at t = 4.
    check("x' = t/2 - 2(x > 1); x(0) = 0", 0, &[3.0, 6.0], |t| 1.0 + (t - 4.0).max(0.0).powi(2) / 4.0);
}

#[test]
fn extinction() {
    let mut quota = check_event(
        "x' = x (1 - x/100) - 30; population x; x(0) = 50",
        EventKind::Extinct,
        20f64.sqrt() * 5f64.sqrt().atan(),
    );
    assert_eq!(quota.sample(&[6.0, 100.0]).series[0], [0.0, 0.0]);
    check_event("x' = -if(x > 0, 2, 0); population x; x(0) = 1", EventKind::Extinct, 0.5);
    check_event("x' = -sqrt(x); population x; x(0) = 1", EventKind::Extinct, 2.0);
    check_event("x' = -1; population x; x(0) = 0", EventKind::Extinct, 0.0);
    check_event("x' = -1 + 0 ln(x); population x; x(0) = 1", EventKind::Extinct, 1.0);
    let released = "x' = t - 2; y' = x'; population x; x(0) = 1.5; y(0) = 1.5";
    check_event(released, EventKind::Extinct, 1.0);
    for series in 0..2 {
        check(released, series, &[4.0], |_| 2.0);
    }
    check("x' = 3((t - 70)^2 < 1e-4) - 1; y' = x; population x; x(0) = 0; y(0) = 0", 1, &[100.0], |_| {
        0.04 * 0.06 / 2.0
    });
    check("x' = -1; x(0) = 1", 0, &[3.0], |_| -2.0);
}

#[test]
fn a_stock_lost_under_a_root_stays_lost_at_any_tolerance() {
    for (start, rtol) in [20, 80].into_iter().flat_map(|start| [1e-6, 1e-8, 1e-11, 1e-12].map(|rtol| (start, rtol))) {
        let source = format!("x' = 0.5x (1 - (x/100)^1.5) - 3 sqrt(x); population x; x(0) = {start}; time 0 to 30");
        let mut run = typed(&source).run(Options { rtol, ..Options::default() });
        assert_eq!(run.events.iter().map(|event| event.kind).collect::<Vec<_>>(), [EventKind::Extinct], "{rtol}");
        assert_eq!(run.sample(&[30.0]).series[0], [0.0]);
    }
}

#[test]
fn a_population_comes_back_from_almost_nothing() {
    let run = check("x' = (t - 12) x; population x; x(0) = 1; time 0 to 24", 0, &[12.0, 24.0], |t| {
        (t * t / 2.0 - 12.0 * t).exp()
    });
    assert!(run.events.is_empty());
}

#[test]
fn underflow_is_harmless_unless_the_variable_would_return() {
    let mut decay = run("x' = -1000x; population x; x(0) = 1");
    assert_eq!((decay.events.len(), decay.sample(&[100.0]).series[0][0]), (0, 0.0));
    assert_eq!(run("x' = (t - 50) x; x(0) = 1").events.last().map(|event| event.kind), Some(EventKind::Underflow));
}

#[test]
fn runs_that_end_early_say_why() {
    check_event("x' = x^2; x(0) = 1", EventKind::BlowUp, 1.0);
    check_event("x' = -exp(-x); x(0) = 0", EventKind::BlowUp, 1.0);
    check_event("x' = 1/(E - t); E = exp(1); x(0) = 0", EventKind::BlowUp, E);
    check_event("x' = sqrt(2 - t); x(0) = 0", EventKind::Undefined, 2.0);
    check_event("x' = -1/x; x(0) = 1", EventKind::Undefined, 0.5);
    check_event("x' = x/y; y' = 0; x(0) = 0; y(0) = 0", EventKind::Undefined, 0.0);
    assert_eq!(run("x' = 10x; x(0) = 1").events[0].kind, EventKind::BlowUp);
    let endless = typed("u' = v; v' = -u; u(0) = 0; v(0) = 1; time 0 to 1e9")
        .run(Options { budget: 1_000_000, ..Options::default() });
    assert_eq!(endless.events[0].kind, EventKind::Budget);
}

#[test]
fn a_formula_that_no_equation_needs_may_be_undefined() {
    let mut run = run("x' = -1; x(0) = 1; f = ln(x)");
    let samples = run.sample(&[0.0, 2.0]);
    assert!(run.events.is_empty() && samples.series[1][0] == 0.0 && samples.series[1][1].is_nan());
}

struct Competition([f64; 6]);

impl ivp::prelude::FirstOrderSystem for Competition {
    fn derivative(&self, _: f64, y: &[f64], rates: &mut [f64]) {
        let [r, s, a, b, c, d] = self.0;
        rates.copy_from_slice(&[y[0] * (r - a.abs() * y[0] - b * y[1]), y[1] * (s - c.abs() * y[0] - d.abs() * y[1])]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn agrees_with_an_independent_solver(values in prop::array::uniform6(-1.0..1.0f64)) {
        let [r, s, a, b, c, d] = values;
        let source = format!("x' = x({r} - abs({a}) x - {b} y); y' = y({s} - abs({c}) x - abs({d}) y); x(0) = 1; y(0) = 2; time 0 to 3");
        let system = Competition(values);
        let peer = ivp::prelude::Ivp::first_order(&system, 0.0, 3.0, &[1.0, 2.0]).rtol(1e-12).atol(1e-30).solve().unwrap();
        for (series, &expected) in peer.y.last().unwrap().iter().enumerate() {
            check(&source, series, &[3.0], |_| expected);
        }
    }

    #[test]
    fn units_do_not_matter(size in -40..40, pace in -9..9) {
        let hutchinson = |k: f64, unit: f64| {
            let (tau, end) = (2.0 * unit, 60.0 * unit);
            let source = format!("x' = 0.9/{unit:e}*x (1 - x(t - {tau:e})/{k:e}); population x; x(0) = {k:e}/2; time 0 to {end:e}");
            run(&source).sample(&[end]).series[0][0] / k
        };
        assert_close(hutchinson(10f64.powi(size), 10f64.powi(pace)), hutchinson(1.0, 1.0), ACCURACY);
    }
}

#[test]
fn a_threshold_behind_a_delay() {
    let rule = "x' = x (1 - x/100) - h; h = if(x > 60, 40, 0); x(0) = 60;";
    check_event(&format!("{rule} y' = h(t - 1); y(0) = 0"), EventKind::DelayedSlide, 1.0);
    assert!(run(&format!("{rule} g = h(t - 1)")).sample(&[5.0]).series[2][0].is_nan());
    check(&format!("{rule} g = h(t - d); d = 0"), 2, &[5.0], |_| 24.0);
    check(&format!("{rule} y' = x(t - 1) > 50; y(0) = 0"), 1, &[5.0], |t| t);
    check("x' = x (1 - x/100) - if(x(t - d) > 60, 40, 0); x(0) = 90; d = 0", 0, &[100.0], |_| 60.0);
}

#[test]
fn a_guarded_root_stays_at_zero() {
    for rate in ["-sqrt(max(x, 0))", "if(x > 0, -sqrt(x), 0)", "-sign(x) abs(x)^0.7"] {
        let mut run = run(&format!("x' = {rate}; x(0) = 1"));
        assert_eq!((run.events.len(), run.sample(&[100.0]).series[0].clone()), (0, vec![0.0]), "{rate}");
    }
}

#[test]
fn a_late_start_changes_nothing() {
    check("x' = -1e13(x - 1); x(0) = 0; f = t x; time 1990 to 2020", 1, &[1991.0, 2020.0], |t| t);
    check_event("x' = -1; population x; x(0) = 2; time 1990 to 2020", EventKind::Extinct, 1992.0);
}

/// A test of speed that a busy machine cannot upset.
#[test]
fn step_counts() {
    let count = |model: &crate::library::Builtin| {
        let run = crate::testing::linked(&format!("model={}", model.id)).run(Options::default());
        format!("{}: {} steps, {} rejected, {} implicit\n", model.id, run.steps(), run.rejected, run.implicit_steps)
    };
    insta::assert_snapshot!(crate::library::MODELS.iter().map(count).collect::<String>());
}
