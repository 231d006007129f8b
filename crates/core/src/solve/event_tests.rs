//! Models with events, against closed forms. Each is model text, with `;` between lines.

use super::*;
use crate::language::{Model, Setup, Trigger};
use crate::task::finish;
use crate::testing::{assert_close, seeded, typed};
use proptest::prelude::*;
use std::f64::consts::{LN_2, PI};

/// The relative error that a run with the default options is held to.
const ACCURACY: f64 = 1e-6;

fn run(source: &str) -> Run {
    typed(source).run(Options::default())
}

/// One series at pairs of a time and a value.
#[track_caller]
fn check(source: &str, series: usize, expected: &[(f64, f64)]) -> Run {
    let mut run = run(source);
    for &(t, value) in expected {
        let got = run.sample(&[t]).series.swap_remove(series);
        assert!(
            got.len() == 1 && (got[0] - value).abs() <= ACCURACY * value.abs(),
            "{source}: {got:?} at {t}, not {value}"
        );
    }
    run
}

#[track_caller]
fn check_firings(source: &str, times: &[f64]) -> Run {
    let run = run(source);
    assert_eq!(run.firings.len(), times.len(), "{source}: {:?}", &run.firings[..run.firings.len().min(9)]);
    for (firing, &t) in run.firings.iter().zip(times) {
        assert_close(firing.t, t, ACCURACY);
    }
    run
}

fn kinds(run: &Run) -> Vec<EventKind> {
    run.events.iter().map(|event| event.kind).collect()
}

#[test]
fn timed_events() {
    let pulse = "x' = 0.5 x; x(0) = 1; every 1: x = 0.5 x, landed = landed + 0.5 x; landed(0) = 0";
    check(pulse, 0, &[(0.0, 1.0), (0.5, 1.2840254166877414), (1.0, 0.8243606353500641), (2.5, 0.8725857393654604)]);
    check(pulse, 1, &[(0.5, 0.0), (1.0, 0.8243606353500641), (2.5, 1.5039310924648253)]);
    let season = "x' = -open x; x(0) = 1; open(0) = 0; every 1 from 0.25: open = 1; every 1 from 0.75: open = 0";
    check(season, 0, &[(0.2, 1.0), (1.0, (-0.5f64).exp()), (3.5, (-1.75f64).exp())]);
    check(
        "y' = -0.1 y; population y; y(0) = 0; T = 10; at T: y = y + 5",
        0,
        &[(9.0, 0.0), (10.0, 5.0), (20.0, 1.8393972058572117)],
    );
    check("x' = every + at + when + from; x(0) = 0; every = 1; at = 2; when = 3; from = 4", 0, &[(1.0, 10.0)]);
    check("n(0) = 0; from = 2; every 2*from from from: n = n + t; time 0 to 10", 0, &[(10.0, 18.0)]);
}

#[test]
fn right_sides_read_the_state_before_and_lines_go_in_order() {
    let swap = "a' = 0; b' = 0; a(0) = 1; b(0) = 2; at 1: a = b, b = a; at 1: a = 10 a";
    check(swap, 0, &[(2.0, 20.0)]);
    check(swap, 1, &[(2.0, 1.0)]);
    // Three periods of 0.1 are a little more than 0.3.
    check("x(0) = 0; every 0.1: x = x + 1; at 0.3: x = 10 x", 0, &[(0.3, 30.0), (0.4, 31.0)]);
    check("x(0) = 0; at 0.3: x = 10 x; every 0.1: x = x + 1; time 0 to 0.3", 0, &[(0.3, 21.0)]);
}

#[test]
fn events_fire_at_both_ends_of_a_run_and_not_outside_it() {
    let mut run = check(
        "x' = 1; x(0) = 1; at 0: x = 5; at 2: x = 0; at -1: x = 9; at 3: x = 9; time 0 to 2",
        0,
        &[(0.0, 5.0), (1.0, 6.0), (2.0, 0.0)],
    );
    let before = run.sample_before(&[0.0, 2.0]).series.remove(0);
    assert_eq!(before[0], 1.0);
    assert_close(before[1], 7.0, 1e-12);
    check_firings("x(0) = 0; every 2 from 1: x = 1; time 1991 to 1996", &[1991.0, 1993.0, 1995.0]);
    check_firings("x(0) = 0; every 2: x = 1; time 1991 to 1996", &[1993.0, 1995.0]);
    check("x' = 0; x(0) = 1; at 1990: x = 2; time 1990 to 1991", 0, &[(1990.0, 2.0)]);
}

#[test]
fn many_pulses_do_not_drift_and_are_all_drawn() {
    for start in [0.0, 1990.0] {
        let mut run = run(&format!(
            "x' = -x; x(0) = 0; every 0.1: x = 1, n = n + 1; n(0) = 0; time {start} to {}",
            start + 100.0
        ));
        assert!(run.firings.iter().zip(1..).all(|(firing, k)| firing.t == start + f64::from(k) * 0.1));
        let tenths: Vec<f64> = (0..=1000).map(|k| start + f64::from(k) / 10.0).collect();
        assert_eq!(run.sample(&tenths).series[1], (0..=1000).map(f64::from).collect::<Vec<_>>());

        let Samples { t, series, .. } = run.drawn(100);
        let rises: Vec<usize> = (1..t.len()).filter(|&k| series[0][k] > series[0][k - 1]).collect();
        assert_eq!(rises.len(), 1000);
        assert!(t.is_sorted() && rises.iter().all(|&k| t[k] == t[k - 1] && (series[0][k] - 1.0).abs() < 1e-11));
    }
}

#[test]
fn a_when_fires_each_time_that_it_turns_true() {
    check("x' = x; x(0) = 20; when x > 80: x = 40", 0, &[(2.5, 60.91246980351737)]);
    check_firings("x' = x; x(0) = 20; when x > 80: x = 40; time 0 to 2.5", &[2.0 * LN_2, 3.0 * LN_2]);
    check_firings("x' = 1; x(0) = 5; when x > 1: x = 0", &[]);

    let wave = "x' = v; v' = -x; x(0) = 1; v(0) = 0; n(0) = 0; time 0 to 13";
    check_firings(&format!("{wave}; when x > 0.5: n = n + 1"), &[5.0 * PI / 3.0, 11.0 * PI / 3.0]);
    check_firings(&format!("{wave}; when x == 0: n = n + 1"), &[0.5 * PI, 1.5 * PI, 2.5 * PI, 3.5 * PI]);
    check_firings(
        &format!("{wave}; when -0.5 < x < 0.5: n = 1; when x' < -2: n = 2"),
        &[1.0, 4.0, 7.0, 10.0].map(|k| k * PI / 3.0),
    );
    // The whole of each excursion lies within one step.
    assert_eq!(run(&format!("{wave}; when x < -0.99999: n = n + 1")).firings.len(), 2);
    check_firings(&format!("{wave}; when x < -1.00001: n = n + 1"), &[]);

    for relation in [">", ">=", "=="] {
        check(&format!("x' = 1; x(0) = 0; when x {relation} 2: x = 0; time 0 to 7"), 0, &[(7.0, 1.0)]);
        check_firings(&format!("n(0) = 0; when t {relation} 1995: n = 1; time 1990 to 2000"), &[1995.0]);
    }
    check_firings("n(0) = 0; when mod(t, 2) < 0.5: n = n + 1; time 0 to 7", &[2.0, 4.0, 6.0]);
    check_firings("x' = 1; x(0) = 0; n(0) = 0; when floor(x) >= 3: n = 1", &[3.0]);
    check_firings("x' = 1; x(0) = 0; n(0) = 0; when 1/(x - 3) > 0: n = 1", &[3.0]);
    check_firings("x' = 1; x(0) = 0; n(0) = 0; when tan(x) > 1: n = 1; time 0 to 5", &[0.25 * PI, 1.25 * PI]);
}

#[test]
fn a_stock_that_only_nears_its_threshold_does_not_fire() {
    for relation in [">", ">="] {
        check_firings(&format!("x' = 3x (1 - x/100); x(0) = 10; when x {relation} 100: x = 1; time 0 to 500"), &[]);
    }
    check_firings("x' = -x; population x; x(0) = 1; when x <= 0: x = 1; time 0 to 1000", &[]);
    // It rests there, and is then pushed over.
    let pushed =
        run("x' = 3x (1 - x/100) + if(t > 200, 50, 0); x(0) = 10; n(0) = 0; when x > 100: n = n + 1; time 0 to 500");
    assert!(matches!(pushed.firings[..], [only] if (only.t - 200.0).abs() < 0.1), "{:?}", pushed.firings);
}

#[test]
fn a_jump_can_set_off_a_when() {
    let source = "when x > 5: x = x - 10, n = n + 1; x' = 0; x(0) = 0; n(0) = 0; every 1: x = x + 4; time 0 to 4";
    let fired = check(source, 0, &[(1.0, 4.0), (2.0, -2.0), (4.0, -4.0)]).firings;
    assert_eq!(fired.iter().map(|firing| firing.event).collect::<Vec<_>>(), [1, 1, 0, 1, 1, 0]);
    // Both lines have turned true, although the first undoes it.
    check("x' = 1; x(0) = 0; n(0) = 0; when x > 2: x = 0; when x > 2: n = n + 1", 1, &[(7.0, 3.0)]);
    check_firings("x(0) = 0; n(0) = 0; at 0: x = 1; when x == 1: n = 1", &[0.0, 0.0]);
}

#[test]
fn firings_that_pile_up_end_the_run_quickly() {
    let ball = "y' = v; v' = -2; y(0) = 2; v(0) = 0; when y < 1: v = -0.5 v";
    let cases = [
        ("x' = 1; x(0) = 0; gap(0) = 1; when x > gap: x = 0, gap = gap/2", 2.0),
        ("x' = 1; x(0) = 0; when x > 3: x = 3", 3.0),
        ("x(0) = 0; at 4: x = 1; when x > 0: x = -1; when x < 0: x = 1", 4.0),
        (ball, 3.0),
    ];
    for (source, t) in cases {
        let run = run(source);
        assert_eq!(kinds(&run), [EventKind::PileUp], "{source}");
        assert_close(run.end, t, 2e-6);
        assert!(run.firings.len() < 300, "{source}");
    }
    let endless = run("x(t+1) = x + 1; x(0) = 0; n(0) = 0; every 1: n = 1; when x > 0: x = 0; time 0 to 9e4");
    assert_eq!((kinds(&endless), endless.firings.len()), (vec![EventKind::TooManyFirings], MOST_FIRINGS));
}

#[test]
fn delays_read_both_sides_of_a_jump() {
    let run = check("x' = 0; y' = x(t - 1); x(0) = 0; y(0) = 0; at 1: x = 1", 1, &[(1.9, 0.0), (2.0, 0.0), (3.5, 1.5)]);
    assert_eq!(run.rejected, 0);
    check("y' = x(t - 1); x(0) = 0; y(0) = 0; at 0: x = 1", 0, &[(1.0, 0.0), (3.0, 2.0)]);
    check("y' = x(t - 1); x(0) = 0; y(0) = 0; history x = 7; at 0: x = 1", 0, &[(1.0, 7.0), (3.0, 9.0)]);
    // The sum of k/10 for k up to 96.
    let stairs = check(
        "y' = n(t - 0.3); y(0) = 0; n(0) = 0; every 0.1: n = n + 1; z = n(t - 0.3); time 0 to 10",
        0,
        &[(10.0, 465.6)],
    );
    assert_eq!(stairs.rejected, 0);
    check("n(0) = 0; every 0.1: n = n + 1; z = n(t - 0.3)", 1, &[(0.6, 3.0), (0.7, 4.0), (0.79, 4.0)]);
    check("y' = x(t - t/2); x(0) = 0; y(0) = 0; at 1: x = 1; at 2: x = 3", 0, &[(1.99, 0.0), (3.0, 1.0), (5.0, 5.0)]);
    check("y' = n(t - mod(t, 1)); y(0) = 0; n(0) = 0; every 1: n = n + 1; time 0 to 5", 0, &[(4.5, 8.0)]);
    check("x' = 1; x(0) = 0; at 3: x = x(t - 2)", 0, &[(3.0, 1.0)]);
    check_firings("x(0) = 0; n(0) = 0; at 1: x = 9; when x(t - 2) > 5: n = 1", &[1.0, 3.0]);
}

#[test]
fn events_empty_and_refill_populations() {
    let run = check(
        "x' = -1; population x; x(0) = 5; at 1: x = x - 9; at 3: x = 2",
        0,
        &[(1.0, 0.0), (2.0, 0.0), (4.0, 1.0), (6.0, 0.0)],
    );
    assert_eq!(kinds(&run), [EventKind::Extinct; 2]);
    assert_eq!(run.events[0].t, 1.0);
    assert_close(run.events[1].t, 5.0, ACCURACY);

    check_firings("x' = -1; population x; x(0) = 2; when x <= 0: x = 3; time 0 to 9", &[2.0, 5.0, 8.0]);
    check_firings("x' = -sqrt(x); population x; x(0) = 1; when x <= 0: x = 1; time 0 to 5", &[2.0, 4.0]);
    assert_eq!(kinds(&self::run("x' = -1; population x; x(0) = 0; at 0: x = 200")), []);
    // It underflows, and would recover if only the flow were counted.
    assert_eq!(kinds(&self::run("x' = 5x; population x; x(0) = 1; every 1: x = 1e-9 x; time 0 to 300")), []);
    assert_eq!(kinds(&self::run("x' = 1; x(0) = 0; at 1: x = ln(-x)")), [EventKind::UndefinedJump]);
}

#[test]
fn a_jump_leaves_a_slide_only_if_it_moves_off_the_switch() {
    let rule = "x' = if(x > 1, -1, 1); x(0) = 0; time 0 to 10";
    check(
        &format!("{rule}; at 3: x = 4; at 8: x = 0"),
        0,
        &[(2.0, 1.0), (4.0, 3.0), (7.0, 1.0), (8.5, 0.5), (10.0, 1.0)],
    );
    check(&format!("{rule}; every 0.7: m = t; m(0) = 0; n(0) = 0; when x > 1: n = n + 1"), 1, &[(10.0, 9.8)]);
    check(&format!("{rule}; every 0.7: m = t; m(0) = 0; n(0) = 0; when x > 1: n = n + 1"), 2, &[(10.0, 1.0)]);
}

#[test]
fn a_stiff_run_shows_the_return_from_each_jump() {
    let source = "x' = -1e6 (x - 1); y' = x - 1; x(0) = 1; y(0) = 0; every 10: x = 2";
    let run = check(source, 0, &[(50.0, 2.0), (50.000001, 1.0 + (-1f64).exp()), (55.0, 1.0)]);
    assert!(run.implicit_steps > 0 && run.steps() < 10_000, "{}", run.steps());
    check(source, 1, &[(95.0, 9e-6)]);
}

#[test]
fn a_model_that_steps_has_its_events_after_each_step() {
    let source = "x(t+1) = 2x; x(0) = 1; n(0) = 0; at 0: x = 3; every 2: n = n + x; when x > 20: x = 1; time 0 to 6";
    check(source, 0, &[(0.0, 3.0), (2.0, 12.0), (3.0, 1.0), (6.0, 8.0)]);
    check(source, 1, &[(1.0, 0.0), (2.0, 12.0), (6.0, 22.0)]);
}

#[test]
fn a_resumed_run_fires_each_event_once() {
    for law in ["x' = 1", "x(t+1) = x + 1"] {
        let study = typed(&format!("{law}; x(0) = 0; n(0) = 0; every 1 from 0: n = n + 1; when x > 2.5: n = n + 100"));
        let system = study.compiled.system(&study.setup);
        let mut earlier = None;
        for end in [1.0, 2.0, 3.0, 5.0] {
            let setup = Setup { time: [0.0, end], ..study.setup.clone() };
            earlier = Some(finish(resume(&system, &setup, Options::default(), earlier)));
        }
        assert_eq!(earlier.unwrap().sample(&[2.0, 5.0]).series[1], [3.0, 106.0]);
    }
}

#[test]
fn an_analysis_can_set_a_parameter_by_an_event() {
    let study = typed("x' = -E; x(0) = 8; E = 0");
    let mut model = study.model().clone();
    let effort = model.make_variable(0);
    let [one, start, stock] = [
        model.graph.constant(1.0),
        model.graph.input(crate::expression::Input::Start),
        model.node(crate::language::Symbol::Variable(0)),
    ];
    let half = model.graph.constant(0.5);
    let share = model.graph.mul(half, stock);
    model.add_event(
        Trigger::Every { period: Model::unwritten(one), from: Some(Model::unwritten(start)) },
        &[(effort, share)],
    );

    let setup = Setup::new(&model, vec![0.0], &[None; 2], [0.0, 3.0]).unwrap();
    let mut run = finish(solve(&System::new(&model, |_| false), &setup, Options::default()));
    assert_close(run.sample(&[3.0]).series[0][0], 1.0, 1e-12);
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Between pulses the logistic has a closed form, and with a threshold so has the time to reach it.
    #[test]
    fn a_pulsed_logistic_stock_follows_its_closed_form(
        r in 0.2..3.0f64, u in 0.0..0.9f64, period in 0.1..3.0f64, first in 0.0..3.0f64, start in -50.0..2000.0f64, top in 20.0..95.0f64,
    ) {
        let grown = |x: f64, time: f64| 100.0 / (1.0 + (100.0 / x - 1.0) * (-r * time).exp());
        let stock = format!("x' = {r} x (1 - x/100); population x; x(0) = 10; time {start} to {}", start + 20.0);

        let pulses = ((20.0 - first) / period).floor();
        let after_last = (0..pulses as usize).fold((1.0 - u) * grown(10.0, first), |x, _| (1.0 - u) * grown(x, period));
        let last = grown(after_last, 20.0 - first - pulses * period);
        check(&format!("{stock}; every {period} from {}: x = (1 - {u}) x", start + first), 0, &[(start + 20.0, last)]);

        let regrowth = (9.0 * top / (100.0 - top)).ln() / r;
        let culled = run(&format!("{stock}; when x > {top}: x = 10"));
        prop_assert_eq!(culled.firings.len(), (20.0 / regrowth) as usize);
        for (firing, k) in culled.firings.iter().zip(1..) {
            assert_close(firing.t - start, f64::from(k) * regrowth, ACCURACY);
        }
    }
}
