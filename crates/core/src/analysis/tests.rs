use super::equilibria::{EquilibriumSet, QUICK, THOROUGH, find_equilibria};
use super::limit_set::LimitSet;
use super::roots::Gap;
use super::stability::lyapunov::{Finding, Lyapunov};
use super::stability::sweep::{Case, DelayBranch, Sweep, planar_coefficients};
use super::stability::{Stability, hurwitz};
use crate::library::MODELS;
use crate::numerics::{Lu, eigenvalues};
use crate::scenario::{Role, Study};
use crate::solve::Options;
use crate::task::finish;
use crate::testing::{assert_close, linked, seeded, typed};
use Stability::{Marginal, Stable, Unstable};
use proptest::prelude::*;
use std::f64::consts::PI;

fn all(study: &Study) -> EquilibriumSet {
    finish(find_equilibria(&mut study.dynamics().unwrap(), THOROUGH))
}

#[track_caller]
fn check(source: &str, complete: bool, expected: &[(&[f64], Stability)]) -> EquilibriumSet {
    let found = all(&typed(source));
    let listed: Vec<_> = found.points.iter().map(|point| (&point.state, point.stability())).collect();
    assert_eq!((listed.len(), found.gap.is_none()), (expected.len(), complete), "{source}: {listed:?} {:?}", found.gap);
    for ((state, stability), (want, verdict)) in listed.iter().zip(expected) {
        assert_eq!(stability, verdict, "{source}: {listed:?}");
        state.iter().zip(*want).for_each(|(&got, &want)| assert_close(got, want, if complete { 1e-9 } else { 1e-5 }));
    }
    found
}

#[test]
fn every_preset_is_proved_complete() {
    for (model, preset) in MODELS.iter().flat_map(|model| model.presets.iter().map(|preset| (model.id, preset.id))) {
        let study = linked(&format!("model={model}&preset={preset}"));
        let Ok(mut dynamics) = study.dynamics() else { continue };
        let budget = if dynamics.equations.size() <= 3 { QUICK } else { THOROUGH };
        // A quota at MSY is a double root, next to which nothing can be proved.
        assert_eq!(
            finish(find_equilibria(&mut dynamics, budget)).gap.is_none(),
            (model, preset) != ("quota", "msy"),
            "{model} {preset}"
        );
    }
    assert_eq!(all(&linked("model=tilapia-perch-open-access")).points.len(), 25);
    let roots = all(&linked("model=modified-effort")).points.pop().unwrap().spectrum.roots;
    [(roots[0].re, -0.2467), (roots[1].im, -0.3443), (roots[2].re, -1.0723)]
        .into_iter()
        .for_each(|(got, want)| assert_close(got, want, 2e-4));
}

#[test]
fn equilibria_of_every_kind() {
    let quota = |h: f64| format!("x' = x(1 - x/100) - {h}; population x; x(0) = 1");
    check(&quota(24.9999), true, &[(&[49.9], Unstable), (&[50.1], Stable)]);
    check(&quota(25.0), false, &[(&[50.0], Marginal)]);
    check(&quota(25.0001), true, &[]);
    check("x' = x(a - b - c - x); a = 0.9; b = 0.8; c = 0.1; population x; x(0) = 1", true, &[(&[0.0], Marginal)]);
    check("x' = x - x^3; x(0) = 5", true, &[(&[0.0], Unstable), (&[-1.0], Stable), (&[1.0], Stable)]);
    check(
        "x' = -x(x/1e-8 - 1)(x/1e9 - 1); population x; x(0) = 1",
        true,
        &[(&[0.0], Stable), (&[1e-8], Unstable), (&[1e9], Stable)],
    );
    check("x' = 1e-15 - x; population x; x(0) = 1", true, &[(&[1e-15], Stable)]);
    check("x' = x(1 - (x/7)^0.5); population x; x(0) = 1", true, &[(&[0.0], Unstable), (&[7.0], Stable)]);
    check("x' = 3x exp(-x) - x; population x; x(0) = 1", true, &[(&[0.0], Unstable), (&[3f64.ln()], Stable)]);
    check("x' = x/(1 + x) - x/2; x(0) = 1", true, &[(&[0.0], Unstable), (&[1.0], Stable)]);
    check("x' = 2 - x - min(x, 0.5); x(0) = 1", true, &[(&[1.5], Stable)]);
    check("x' = 1 - 2(x > 1); x(0) = 0", false, &[]);
    check("x' = -if(x > 0, 1, 0) + 0.5x; population x; x(0) = 1", false, &[(&[0.0], Marginal), (&[2.0], Unstable)]);
    check(
        "x' = x - x y; y' = x y - 2y; population x, y; x(0) = 1; y(0) = 2",
        true,
        &[(&[0.0, 0.0], Unstable), (&[2.0, 1.0], Marginal)],
    );
    check("u' = v - (u - 1)^3 - (u - 1); v' = 1 - u - v; u(0) = 3; v(0) = 1", true, &[(&[1.0, 0.0], Stable)]);
    let b = 72f64.sqrt();
    let lorenz = "x' = 10(y - x); y' = x(28 - z) - y; z' = x y - 8z/3; x(0) = 1; y(0) = 1; z(0) = 1";
    check(lorenz, true, &[(&[0.0; 3], Unstable), (&[-b, -b, 27.0], Unstable), (&[b, b, 27.0], Unstable)]);
    assert_eq!(check("x' = x ln(5/x); population x; x(0) = 1", true, &[(&[5.0], Stable)]).undefined, [[0.0]]);
}

#[test]
fn a_continuum_and_an_endless_row_are_not_called_complete() {
    for source in [
        "S' = -S I; I' = S I - I; population S, I; S(0) = 3; I(0) = 1",
        "x' = y - 2x; y' = 2x - y; x(0) = 1; y(0) = 0",
        "x' = 0 x; x(0) = 1",
    ] {
        assert_eq!(check(source, false, &[]).gap, Some(Gap::Continuum));
    }
    let neutral = check(
        "x' = x(1 - x - y); y' = y(1 - x - y); population x, y; x(0) = 1; y(0) = 1",
        false,
        &[(&[0.0, 0.0], Unstable)],
    );
    assert!(!neutral.continua.is_empty());
    let row = all(&typed("x' = sin(x); x(0) = 1"));
    assert!(
        row.gap.is_some()
            && row.continua.is_empty()
            && row.points.iter().any(|point| (point.state[0] - PI).abs() < 1e-9)
    );
    assert!(typed("x' = sin(t) - x; x(0) = 1").dynamics().is_err());
}

#[test]
fn rounding_makes_no_equilibria() {
    for rate in [
        "1 - exp(-x) - x; population x",
        "ln(1 + x) - x; population x",
        "tanh(x) - x; population x",
        "sin(x) - x",
        "exp(x) - 1 - x",
    ] {
        check(&format!("x' = {rate}; x(0) = 1"), false, &[(&[0.0], Marginal)]);
    }
    check("x' = exp(x - 3) + 2 - x; x(0) = 1", false, &[(&[3.0], Marginal)]);
    let ricker = "x' = 2x exp(-x/100) - x y; y' = y(0.1x - 1); population x, y; x(0) = 5; y(0) = 1";
    check(ricker, true, &[(&[0.0, 0.0], Unstable), (&[10.0, 2.0 * (-0.1f64).exp()], Stable)]);
    check("x' = exp(-x); x(0) = 1", true, &[]);
    for rate in ["tanh(x) - 1", "1/(1 + exp(-x)) - 1", "exp(-x) + exp(-2x)"] {
        assert_eq!(check(&format!("x' = {rate}; x(0) = 1"), false, &[]).continua.len(), 0, "{rate}");
    }
    check("x' = tanh(100x) - x; x(0) = 1", true, &[(&[0.0], Unstable), (&[-1.0], Stable), (&[1.0], Stable)]);
}

#[test]
fn routh_hurwitz() {
    let roots = [-1.0, -2.0, -3.0].map(Into::into);
    assert_eq!(hurwitz::coefficients(&roots), [6.0, 11.0, 6.0]);
    hurwitz::conditions(&roots)
        .into_iter()
        .zip([6.0, 60.0, 6.0])
        .for_each(|(got, want)| assert_close(got, want, 1e-14));
}

#[test]
fn a_cyclic_matrix_has_the_roots_of_unity() {
    let roots = eigenvalues(8, |i, j| f64::from((i + 1) % 8 == j).into()).unwrap();
    assert!(roots.iter().all(|root| (root.powi(8) - 1.0).norm() < 1e-12));
}

fn sweep(study: &Study, to: f64) -> Sweep {
    let (state, tau) = (all(study).points.pop().unwrap().state, Role::Parameter.find(study.model(), "tau").unwrap().0);
    finish(DelayBranch::new(study.model(), study.dynamics().unwrap(), tau, &state).sweep(to)).unwrap()
}

#[test]
fn critical_delays() {
    let model_4 = linked("model=delayed-both");
    let Some(Case::OneLoss(delay)) = sweep(&model_4, 100.0).case else { panic!() };
    assert_close(delay, 17.626_176_742, 1e-9);
    assert_ne!(planar_coefficients(model_4.model(), &all(&model_4).points[2].linear).unwrap()[4], 0.0);
    assert_eq!(sweep(&linked("model=delayed-prey-harvest"), 100.0).case, Some(Case::AlwaysStable));
    assert_eq!(
        sweep(&typed("x' = x - 0.5x(t - tau); x(0) = 1; tau = 1"), 9.0).case,
        Some(Case::UnstableWithoutDelay { regained: false })
    );
    let switches = sweep(&typed("u' = v; v' = 1.5 - 0.2v - u - 0.3u(t - tau); u(0) = 1; v(0) = 0; tau = 1"), 7.0);
    assert_eq!(switches.crossings.iter().map(|crossing| crossing.direction).collect::<Vec<_>>(), [1, -1, 1]);
    assert_close(switches.stretches[2].from, 2.903_285_571_244, 1e-9);
    assert!(matches!(switches.case, Some(Case::Switches(_))));
    assert_close(
        sweep(&typed("x' = -x(t - 2tau - 0.5); x(0) = 1; tau = 1"), 1.0).crossings[0].delay,
        (PI / 2.0 - 0.5) / 2.0,
        1e-9,
    );
    // x' = -x(t - tau) - x(t - 2 tau) first crosses where ω tau = π/3 and ω = √3.
    assert_close(
        sweep(&typed("x' = -x(t - tau) - x(t - 2tau); x(0) = 1; tau = 1"), 1.0).crossings[0].delay,
        PI / 27f64.sqrt(),
        1e-9,
    );
}

/// λ² + λ/7 + 1/14 + λ exp(−λτ)/2 has two frequencies that cross at one phase, where cos ωτ = −2/7.
#[test]
fn two_frequencies_with_one_phase_are_both_found() {
    let swept = sweep(&linked("model=delayed-prey-harvest&preset=kar-2"), 50.0);
    let gap = (0.25f64 - 1.0 / 49.0).sqrt();
    let [fast, slow] = [gap, -gap].map(|gap| (gap + (gap * gap + 4.0 / 14.0).sqrt()) / 2.0);
    let phase = (-2.0f64 / 7.0).acos();
    assert_close(swept.crossings[0].delay, phase / fast, 1e-9);
    let back = swept.crossings.iter().find(|crossing| crossing.direction == -1).unwrap();
    assert_close(back.delay, (2.0 * PI - phase) / slow, 1e-9);
}

#[test]
fn a_delay_that_also_sets_a_rate() {
    // The crossings are where 6 exp(-tau) tau = π/2.
    let swept = sweep(&typed("x' = 1 - 6exp(-tau) x(t - tau); x(0) = 1; tau = 1"), 4.0);
    assert_eq!(
        (swept.case, swept.crossings.iter().map(|crossing| crossing.direction).collect::<Vec<_>>()),
        (None, vec![1, -1])
    );
    swept
        .crossings
        .iter()
        .for_each(|crossing| assert_close(6.0 * (-crossing.delay).exp() * crossing.delay, PI / 2.0, 1e-8));
    assert_eq!(
        swept.stretches.iter().map(|stretch| stretch.stability).collect::<Vec<_>>(),
        [Stable, Unstable, Stable].map(Some)
    );
}

#[test]
fn rightmost_roots() {
    let leading = |source: &str| all(&typed(source)).points[0].spectrum.roots[0];
    let lambert = leading("x' = -x(t - 1); x(0) = 1");
    assert_close(lambert.re, -0.318_131_505_204_764, 1e-10);
    assert_close(lambert.im, 1.337_235_701_430_689, 1e-10);
    assert_close(leading("x' = -x(t - 1e-9); x(0) = 1").re, -1.0, 1e-8);
    assert_close(leading("x' = -1000x + 1000exp(-1) x(t - 1) - exp(-1) x(t - 1); x(0) = 1").re, -1.0, 1e-8);
}

fn lyapunov(study: &Study) -> Lyapunov {
    let state = all(study).points.pop().unwrap().state;
    finish(Lyapunov::of(&mut study.dynamics().unwrap(), &state)).unwrap()
}

#[test]
fn global_stability() {
    let chain = lyapunov(&linked("model=food-chain"));
    assert_eq!(chain.finding, Finding::Proved);
    assert_close(chain.weights[1], 0.2 / 0.3, 1e-12);
    let pair = |x: &str, y: &str| {
        lyapunov(&typed(&format!("x' = x({x}); y' = y({y}); population x, y; x(0) = 1; y(0) = 1"))).finding
    };
    assert_eq!(pair("1 - y", "x - 2"), Finding::Conserved);
    assert_eq!(pair("3 - x - y", "x - 2"), Finding::Proved);
    assert_eq!(pair("1 - x - 0.9y", "1 - 0.2x - y"), Finding::Proved);
    assert!(matches!(pair("1 - x - 2y", "1 - 2x - y"), Finding::RisesAt { .. }));
    assert!(matches!(pair("1 - x/8 - y/(4 + x)", "0.5x/(4 + x) - 0.2"), Finding::RisesAt { .. }));
    assert_eq!(pair("1 - x^2", "1 - y^2"), Finding::NoneFound);
}

#[test]
fn fates() {
    let limit_set = |study: Study| finish(study.simulator().limit_set_with_attraction(&study.setup));
    let LimitSet::Cycle(cycle) = limit_set(linked("model=delayed-both&preset=figure-2")) else { panic!() };
    assert!(
        cycle.attracting && (cycle.ranges[0].0 - 31.7).abs() < 0.05 && (cycle.ranges[0].1 - 41.0).abs() < 0.05,
        "{:?}",
        cycle.ranges
    );
    let LimitSet::Cycle(van_der_pol) = limit_set(typed("x' = y; y' = (1 - x^2) y - x; x(0) = 0.1; y(0) = 0")) else {
        panic!()
    };
    assert_close(van_der_pol.period, 6.663_286_859, 1e-5);
    assert!(
        matches!(limit_set(typed("x' = x - x y; y' = x y - 2y; population x, y; x(0) = 1; y(0) = 2")), LimitSet::Cycle(orbit) if !orbit.attracting)
    );
    assert!(
        matches!(limit_set(linked("model=delayed-both")), LimitSet::Equilibrium(state) if (state[0] - 36.1136).abs() < 1e-4)
    );
    let lingering = "x' = x(1 - x); y' = 0.1y(1 - y); population x, y; x(0) = 0.5; y(0) = 1e-12";
    assert!(matches!(limit_set(typed(lingering)), LimitSet::Equilibrium(state) if state[1] > 0.99));
    assert_eq!(limit_set(typed("x' = x(1 - x/100) - 30; population x; x(0) = 50")), LimitSet::Held(Some(0)));
    assert!(matches!(
        limit_set(typed(
            "x' = 10(y - x); y' = x(28 - z) - y; z' = x y - 8z/3; x(0) = 1; y(0) = 1; z(0) = 1; time 0 to 20"
        )),
        LimitSet::Unknown(_)
    ));
}

/// Growth rates and interactions, with crowding on the diagonal.
fn webs() -> impl Strategy<Value = (Vec<f64>, Vec<Vec<f64>>)> {
    (1..=5usize)
        .prop_flat_map(|n| {
            (prop::collection::vec(-1.0..2.0, n), prop::collection::vec(prop::collection::vec(-1.0..0.6f64, n), n))
        })
        .prop_map(|(r, mut a)| {
            (0..r.len()).for_each(|i| a[i][i] = -0.2 - a[i][i].abs());
            (r, a)
        })
}

/// `lag` is written after the partners in each equation.
fn web_text(r: &[f64], a: &[Vec<f64>], lag: &str, start: &[f64]) -> String {
    let line = |i: usize| {
        let terms: String = a[i].iter().enumerate().map(|(j, a)| format!(" + {a:e}*x{j}{lag}")).collect();
        format!("x{i}' = x{i}*({:e}{terms}); x{i}(0) = {:e}; population x{i};", r[i], start[i])
    };
    (0..r.len()).map(line).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_lotka_volterra_list_is_the_exact_one((r, a) in webs()) {
        let n = r.len();
        let on_face = |mask: usize| {
            let alive = |i: usize| mask >> i & 1 == 1;
            let mut x: Vec<f64> = (0..n).map(|i| if alive(i) { -r[i] } else { 0.0 }).collect();
            Lu::new(n, |i, j| if alive(i) && alive(j) { a[i][j] } else { f64::from(i == j) })?.solve(&mut x);
            (0..n).all(|i| !alive(i) || x[i] > 0.0).then_some(x)
        };
        let (exact, found): (Vec<_>, _) = ((0..1 << n).filter_map(on_face).collect(), all(&typed(&web_text(&r, &a, "", &vec![1.0; n]))));
        prop_assert_eq!((found.points.len(), found.gap), (exact.len(), None));
        for x in exact {
            prop_assert!(found.points.iter().any(|point| point.state.iter().zip(&x).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs())), "{x:?}");
        }
    }

    #[test]
    fn a_verdict_agrees_with_a_disturbed_run((r, a) in webs(), delay in prop_oneof![Just(0.0), 0.1..3.0]) {
        let lag = format!("(t - {delay})");
        for point in all(&typed(&web_text(&r, &a, &lag, &vec![1.0; r.len()]))).points.iter().filter(|point| point.spectrum.leading().abs() > 0.02) {
            let start: Vec<f64> = point.state.iter().zip([1.0, 0.3, 0.8, 0.55, 0.1]).map(|(x, push)| x + 1e-8 * push * (1.0 + x)).collect();
            let end = 12.0 / point.spectrum.leading().abs();
            let mut run = typed(&format!("{} time 0 to {end}", web_text(&r, &a, &lag, &start))).run(Options { rtol: 1e-11, ..Options::default() });
            let late = run.sample(&(0..=20).map(|k| run.end * (1.0 - f64::from(k) / 100.0)).rev().collect::<Vec<_>>());
            let distance = late.series.iter().zip(&point.state).flat_map(|(values, x)| values.iter().map(move |v| (v - x).abs() / (1.0 + x))).fold(0.0, f64::max);
            prop_assert!(if point.stability() == Stable { distance < 1e-9 } else { distance > 1e-7 }, "{point:?} {distance}");
        }
    }
}

#[test]
fn a_fractional_power_keeps_its_boundary_equilibria_and_gets_no_eigenvalues() {
    let has = |source: &str, state: &[f64]| {
        let found = all(&typed(source));
        let point = found.points.iter().find(|point| super::tracker::is_near(&point.state, state, 1e-9));
        assert!(
            point.is_some_and(|point| point.spectrum.roots.is_empty() && point.stability() == Marginal),
            "{source}: {found:?}"
        );
    };
    has("x' = x(1 - x/10) - x y^.5; y' = .5x y^.5 - .3y; x(0) = 1; y(0) = 1; population x, y", &[10.0, 0.0]);
    for power in [0.5, 0.75, 0.9, 0.99] {
        has(
            &format!("S' = .02 - .1S I^{power} - .02S; I' = .1S I^{power} - .3I; S(0) = 1; I(0) = .1; population S, I"),
            &[1.0, 0.0],
        );
        has(&format!("x' = x(1 - x/100) - .005x^{power}; x(0) = 5; population x"), &[0.0]);
    }
}

#[test]
fn a_quota_at_msy_is_half_stable_from_any_start() {
    for (r, k, start) in [(1.0, 100.0, 80.0), (1.0, 100.0, 45.0), (0.8, 600.0, 70.0), (0.5, 1e6, 3.0), (2.0, 0.3, 1.0)]
    {
        for budget in [QUICK, THOROUGH] {
            let study = typed(&format!("x' = {r}x(1 - x/{k}) - {}; x(0) = {start}; population x", r * k / 4.0));
            let found = finish(find_equilibria(&mut study.dynamics().unwrap(), budget));
            let told: Vec<_> = found.points.iter().map(|point| (point.stability(), point.drift)).collect();
            assert_eq!(told, [(Marginal, Some(-1.0))], "{r} {k} {start}: {found:?}");
        }
    }
}

#[test]
fn a_slowly_closing_cycle_is_not_given_a_multiple_of_its_period() {
    for effort in [147.5, 150.0, 152.5, 155.0, 157.5] {
        let study = linked(&format!("model=seasonal&p.E={effort}"));
        let LimitSet::Cycle(cycle) = finish(study.simulator().limit_set(&study.setup)) else { panic!("{effort}") };
        assert_close(cycle.period, 1.0, 1e-4);
    }
}
