//! Cycles of unforced flows, their bifurcations and Lyapunov exponents, held to closed forms and to known values.

use creel::api::{
    self, BifurcationKind as Kind, BifurcationOptions, MapOptions, MapPointKind, Onset, Scenario, Stability,
};
use creel_core::analysis::exponent::{QUICK, largest_exponent};
use creel_core::task::finish;
use creel_core::testing::{assert_close, linked};
use std::f64::consts::{LN_2, TAU};

/// Circles whose squared radius s has m + (k − 1) s − s² = 0.
const CIRCLES: &str =
    "x' = g x - y; y' = g y + x; g = m + (k - 1) s - s^2; s = x^2 + y^2; x(0) = 1; y(0) = 0; m = -0.16; k = 2";
const LORENZ: &str = "x' = 10(y - x); y' = x(p - z) - y; z' = x y - 8z/3; p = 28; x(0) = 1; y(0) = 1; z(0) = 1";
const ROSSLER: &str = "x' = -y - z; y' = x + 0.2y; z' = 0.2 + z(x - c); c = 5.7; x(0) = 1; y(0) = 1; z(0) = 1";
const MACKEY_GLASS: &str =
    "x' = 0.2x(t - tau)/(1 + x(t - tau)^10) - 0.1x; population x; tau = 17; x(0) = 1.2; time 0 to 500";

fn scenario(text: &str) -> Scenario {
    if text.starts_with("model=") { api::scenario(text).unwrap() } else { Scenario::typed(text.replace(';', "\n")) }
}

fn cycles(text: &str) -> Vec<api::Cycle> {
    api::cycles(&scenario(text)).unwrap().cycles
}

fn follow(text: &str, parameter: &str, from: f64, to: f64) -> api::Bifurcations {
    let mut options = BifurcationOptions::new(parameter, from, to);
    options.cycles = true;
    api::bifurcations(&scenario(text), &options).unwrap()
}

/// The bifurcations of cycles have these kinds and values, and no branch was given up.
#[track_caller]
fn check(found: &api::Bifurcations, expected: &[(Kind, f64)], tolerance: f64) {
    let points: Vec<_> =
        found.points.iter().filter(|point| point.period.is_some()).map(|point| (point.kind, point.value)).collect();
    let agree = points.iter().zip(expected).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < tolerance);
    assert!(agree && points.len() == expected.len(), "{points:?}");
    assert!(!found.notes.iter().any(|note| note.contains("not followed")), "{:?}", found.notes);
}

#[test]
fn nested_circles_have_their_radii_and_multipliers() {
    let mut found = cycles(CIRCLES);
    found.sort_by(|a, b| a.max["x"].total_cmp(&b.max["x"]));
    assert_eq!(found.iter().map(|cycle| cycle.stability).collect::<Vec<_>>(), [Stability::Unstable, Stability::Stable]);
    for (cycle, square) in found.iter().zip([0.2, 0.8]) {
        assert_close(cycle.period, TAU, 1e-10);
        assert_close(cycle.max["x"].powi(2), square, 1e-8);
        assert_close(cycle.mean["s"], square, 1e-8);
        assert_close(cycle.multipliers[0][0], (2.0 * TAU * square * (1.0 - 2.0 * square)).exp(), 1e-7);
    }
}

/// The periods agree with those of SciPy's LSODA at a tolerance of 1e-12.
#[test]
fn a_relaxation_oscillation_is_solved_in_both_directions_of_time() {
    for (mu, period) in [(1.0, 6.663_286_859_3), (100.0, 162.837_071_09), (1000.0, 1_614.401_126)] {
        let found = cycles(&format!("x' = y; y' = {mu}(1 - x^2) y - x; x(0) = 2; y(0) = 0"));
        assert_eq!((found.len(), found[0].stability), (1, Stability::Stable), "{mu}");
        assert_close(found[0].period, period, 1e-8);
    }
    let reversed = cycles("x' = y; y' = -10(1 - x^2) y - x; x(0) = 1; y(0) = 0");
    assert_close(reversed[0].period, 19.078_369_567, 1e-8);
    assert!(reversed[0].multipliers[0][0] > 1e100);
}

/// Variables that only follow the oscillator have the multipliers exp(λT), beside its own of less than 10⁻¹⁰⁰.
#[test]
fn multipliers_stay_right_on_a_relaxation_oscillation() {
    let found = cycles(
        "x' = y; y' = 30(1 - x^2) y - x; u' = x - 0.01u; v' = u + y - 0.5v; x(0) = 2; y(0) = 0; u(0) = 0; v(0) = 0",
    );
    let api::Cycle { period, multipliers, .. } = &found[0];
    assert_close(multipliers[0][0], (-0.01 * period).exp(), 1e-6);
    assert_close(multipliers[1][0], (-0.5 * period).exp(), 1e-4);
    assert!(multipliers[2][0].abs() < 1e-100);
}

#[test]
fn chaos_gives_up_its_shortest_saddle_cycles() {
    for (text, period, multiplier) in [(LORENZ, 1.558_652_210_7, 4.712_947), (ROSSLER, 5.881_088_455_6, -2.403_953_5)] {
        let shortest = cycles(text).remove(0);
        assert_eq!(shortest.stability, Stability::Unstable);
        assert_close(shortest.period, period, 1e-9);
        assert_close(shortest.multipliers[0][0], multiplier, 1e-6);
    }
}

#[test]
fn cycles_with_delays_have_their_closed_forms() {
    // Over a period, ln x comes back to itself, so the mean of x is the capacity.
    let hutchinson = cycles("x' = x(1 - x(t - 2)/100); population x; x(0) = 50");
    assert_eq!(hutchinson[0].stability, Stability::Stable);
    assert_close(hutchinson[0].mean["x"], 100.0, 1e-9);

    // The circle of radius 1 lasts whatever its delay, and a disturbance of the radius obeys u' = −u(t − 0.3),
    // whose leading root solves λ + exp(−0.3λ) = 0.
    for delay in ["0.3", "0.3 + 0.2(x^2 + y^2 - 1)"] {
        let text = format!(
            "x' = g x - y; y' = g y + x; g = (1 - x(t - d)^2 - y(t - d)^2)/2; d = {delay}; x(0) = 1.1; y(0) = 0"
        );
        let circle = cycles(&text).remove(0);
        assert_close(circle.period, TAU, 1e-9);
        assert_close(circle.multipliers[0][0], (-1.631_340_757_3 * TAU).exp(), 1e-5);
    }
}

#[test]
fn a_cycle_keeps_to_its_face_and_its_conserved_total() {
    let pair = "x' = x(1 - x/12) - x y/(4 + x); y' = y(0.5x/(4 + x) - 0.2); population x, y, z; x(0) = 5; y(0) = 2";
    let invaded = cycles(&format!("{pair}; z' = z(0.1x - 0.3 - z); z(0) = 0"));
    let face = invaded.iter().find(|cycle| cycle.max["z"] == 0.0).unwrap();
    assert_close(face.multipliers[0][0], ((0.1 * face.mean["x"] - 0.3) * face.period).exp(), 1e-7);
    assert_close(face.multipliers[1][0], 0.095_465_221_7, 1e-7);

    // With z in place of 12 − x the cycle is the same, and the total takes a multiplier away.
    let closed = cycles(
        "x' = f; z' = -f; f = x z/12 - x y/(4 + x); y' = y(0.5x/(4 + x) - 0.2); population x, y, z; x(0) = 5; y(0) = 2; z(0) = 7",
    );
    assert_eq!((closed.len(), closed[0].multipliers.len()), (1, 1));
    assert_close(closed[0].multipliers[0][0], 0.095_465_221_7, 1e-7);
    assert_close(closed[0].min["z"], 12.0 - 8.466_589_308, 1e-8);
}

#[test]
fn what_cannot_be_solved_for_is_said() {
    assert_eq!(cycles("model=rosenzweig-macarthur"), []);
    let family = api::cycles(&scenario("model=lotka-volterra")).unwrap();
    assert_eq!((family.cycles.len(), family.cycles[0].stability), (1, Stability::Marginal));
    assert!(family.notes.concat().contains("family"));

    let relay = api::cycles(&scenario("x' = -sign(x(t - 1)); x(0) = 0.5")).unwrap();
    assert_eq!((relay.cycles[0].stability, relay.cycles[0].multipliers.len()), (Stability::Stable, 0));
    assert_close(relay.cycles[0].period, 4.0, 1e-6);
    assert!(relay.notes.concat().contains("only from runs"));
}

#[test]
fn a_branch_from_a_jump_turns_at_a_fold() {
    let found = follow(CIRCLES, "m", -0.5, 0.5);
    check(&found, &[(Kind::CycleFold, -0.25)], 1e-9);
    assert_eq!(found.points[1].onset, Some(Onset::Jump));
    assert_eq!(
        found.cycles.iter().map(|stretch| stretch.stability).collect::<Vec<_>>(),
        [Stability::Unstable, Stability::Stable]
    );
    for stretch in &found.cycles {
        for (m, s) in stretch.value.iter().zip(&stretch.mean["s"]) {
            assert!((m + s - s * s).abs() < 1e-6);
        }
    }

    // With no cubic term, only the branch shows that the onset is gentle.
    let quintic = follow(&CIRCLES.replace("k = 2", "k = 1"), "m", -0.5, 0.5);
    assert_eq!(quintic.points[0].onset, Some(Onset::Gentle));
}

#[test]
fn a_branch_is_followed_once_between_hopf_points_or_round_a_closed_curve() {
    let turning = "x' = g x - y; y' = g y + x; s = x^2 + y^2; x(0) = 1; y(0) = 0; m = 0";
    let bubble = follow(&format!("{turning}; g = 1 - m^2 - s"), "m", -2.0, 2.0);
    check(&bubble, &[], 0.0);
    let [api::CycleBranch { value, .. }] = &bubble.cycles[..] else { panic!("{}", bubble.cycles.len()) };
    assert_close(value[0] * value[value.len() - 1], -1.0, 1e-9);

    let isola = follow(&format!("{turning}; g = 0.25 - m^2 - (s - 1)^2"), "m", -1.0, 1.0);
    check(&isola, &[(Kind::CycleFold, -0.5), (Kind::CycleFold, 0.5)], 1e-9);
}

#[test]
fn a_branch_ends_in_a_loop() {
    let saddle = "x' = y; y' = x - x^2 - y(y^2/2 - x^2/2 + x^3/3 - m); x(0) = 1.1; y(0) = 0; m = -0.1";
    check(&follow(saddle, "m", -0.3, 0.1), &[(Kind::Homoclinic, 0.0)], 1e-6);
    check(&follow(LORENZ, "p", 10.0, 25.0), &[(Kind::Homoclinic, 13.926_557)], 2e-6);

    let stalling = "x' = g x - w y; y' = g y + w x; g = 1 - x^2 - y^2; w = p - x; x(0) = 1; y(0) = 0; p = 2";
    let found = follow(stalling, "p", 0.5, 2.0);
    check(&found, &[(Kind::Homoclinic, 1.0)], 1e-9);
    for (p, period) in found.cycles[0].value.iter().zip(&found.cycles[0].period) {
        assert_close((p * p - 1.0).sqrt(), TAU / period, 1e-4);
    }
}

#[test]
fn multipliers_cross_the_circle_at_a_torus_an_invasion_and_flips() {
    let circle = "x' = g x - y; y' = g y + x; g = 1 - x^2 - y^2; x(0) = 1; y(0) = 0; p = 0";
    let torus = format!("{circle}; u' = (p - x^2) u - 0.3v; v' = (p - x^2) v + 0.3u; u(0) = 0; v(0) = 0");
    check(&follow(&torus, "p", 0.0, 1.0), &[(Kind::Torus, 0.5)], 1e-6);
    let invasion = format!("{circle}; z' = z(p - x^2 - z); population z; z(0) = 0.1");
    check(&follow(&invasion, "p", 0.0, 1.0), &[(Kind::CycleBranch, 0.5)], 1e-6);

    let cascade = [2.832_445, 3.837_358, 4.124_215, 4.186_997].map(|c| (Kind::Flip, c));
    check(&follow(ROSSLER, "c", 2.0, 4.19), &cascade, 1e-6);
}

#[test]
fn a_branch_ends_where_a_trough_reaches_zero() {
    // The cycle is 1 + a sin t, with a² = p.
    let text =
        "x' = g (x - 1) - y; y' = g y + x - 1; g = p - (x - 1)^2 - y^2; population x; x(0) = 1.1; y(0) = 0; p = 0.5";
    check(&follow(text, "p", -1.0, 2.0), &[(Kind::Collapse, 1.0)], 1e-6);
}

/// The values are AUTO-07p's, from `node benches/browser/auto.js`.
#[test]
fn the_built_in_models_agree_with_auto() {
    check(&follow("model=group-defence", "E", 0.0, 80.0), &[(Kind::CycleFold, 47.128_982_807)], 1e-5);
    check(&follow("model=hastings-powell", "b1", 2.0, 2.35), &[(Kind::Flip, 2.290_883_212)], 1e-6);
}

#[test]
fn a_cycle_can_yield_more_than_any_steady_state() {
    // The predators' logarithm comes back to itself, so the prey's mean is 58, and the catch rises until the cycle ends.
    let found = api::economics(&scenario("model=allee-predator"), &Default::default()).unwrap();
    let cycle = found.cycle.unwrap();
    assert_close(cycle.catch, 0.005 * cycle.effort["E"] * 58.0, 1e-7);
    assert_close(cycle.effort["E"], 39.872_8, 1e-5);

    // A steady stock of 1 yields E (3 − E), up to the Hopf point at 1. Past it the mean of x² is 1 + (E − 1)/2.
    let text = "x' = g (x - 1) - y; y' = g y + x - 1; g = E - 1 - (x - 1)^2 - y^2; x(0) = 1; y(0) = 0.1; E = 0.5 [0, 3]; \
        harvest E (3 - E) x^2: effort E";
    let found = api::economics(&scenario(text), &Default::default()).unwrap();
    let cycle = found.cycle.unwrap();
    assert!(cycle.exceeds_msy && found.notes.concat().contains("more than the best steady state"));
    assert_close(cycle.effort["E"], (2.0 + 13f64.sqrt()) / 3.0, 1e-3);
    assert_close(cycle.catch, 3.032_302_5, 1e-6);
}

#[test]
fn curves_meet_at_their_closed_forms() {
    let check = |text: &str, [x, y]: [(&str, f64, f64); 2], kind: MapPointKind, at: [f64; 2]| {
        let mut map = MapOptions::default();
        (map.parameter, map.from, map.to, map.size) = (y.0.into(), Some(y.1), Some(y.2), Some(2));
        let mut options = BifurcationOptions::new(x.0, x.1, x.2);
        options.map = Some(map);
        let points = api::bifurcations(&scenario(text), &options).unwrap().map.unwrap().points;
        assert!(
            matches!(&points[..], [only] if only.kind == kind && (only.x - at[0]).hypot(only.y - at[1]) < 1e-7),
            "{points:?}"
        );
    };
    let budworm = "N' = r N(1 - N/K) - N^2/(1 + N^2); population N; N(0) = 1; r = 0.5; K = 10";
    check(budworm, [("r", 0.1, 0.9), ("K", 2.0, 20.0)], MapPointKind::Cusp, [27f64.sqrt() / 8.0, 27f64.sqrt()]);
    let takens = "x' = y; y' = a - 1 + (b - 2) x + x^2 - x y; x(0) = -1; y(0) = 0; a = 0.5; b = 1.5";
    check(takens, [("a", 0.0, 2.0), ("b", 1.0, 3.0)], MapPointKind::BogdanovTakens, [1.0, 2.0]);
    check(CIRCLES, [("m", -0.5, 0.5), ("k", 0.0, 2.0)], MapPointKind::Bautin, [0.0, 1.0]);
}

#[test]
fn exponents_are_within_their_errors_of_the_known_values() {
    for (text, exponent, chaotic) in [
        ("x(t+1) = 4x(1 - x); x(0) = 0.2", LN_2, true),
        ("x(t+1) = 1 - 1.4x^2 + 0.3x(t-1); x(0) = 0.1", 0.419_22, true),
        ("x(t+1) = 3.2x(1 - x); x(0) = 0.2", 0.4f64.ln(), false),
        ("x' = 0.7x(1 - x/100); x(0) = 5", -0.7, false),
        ("x' = 0.1x; x(0) = 5; time 0 to 1", 0.1, false),
        ("x' = 1 - x + sin(2 pi t); x(0) = 0; time 0 to 10", -1.0, false),
        ("x' = 1 - x; every 1: x = x/2; x(0) = 0; time 0 to 10", -1.0 - LN_2, false),
        ("x' = x(1 - x(t - 1)); x(0) = 1.2", -0.318_131_5, false),
        (LORENZ, 0.905_6, true),
        (MACKEY_GLASS, 0.005_2, true),
    ] {
        let found = api::lyapunov(&scenario(text)).unwrap();
        assert!(
            (found.exponent - exponent).abs() < found.error && found.error < 0.1 * exponent.abs(),
            "{text}: {found:?}"
        );
        assert_eq!(found.chaotic, chaotic, "{text}");
    }

    // Neighbouring orbits of a centre part, but only in proportion to the time.
    assert!(!api::lyapunov(&scenario("model=lotka-volterra")).unwrap().chaotic);
    assert_eq!(api::lyapunov(&scenario("x(t+1) = 2x(1 - x); x(0) = 0.5")).unwrap().exponent, f64::NEG_INFINITY);
    for (text, why) in [("x' = -sign(x(t - 1)); x(0) = 0.5", "jump"), ("x' = x - 2; population x; x(0) = 1", "zero")] {
        assert!(api::lyapunov(&scenario(text)).unwrap_err().message.contains(why), "{text}");
    }
}

/// Its disturbances swell and shrink greatly within each loop, beside an exponent of about 0.01.
#[test]
fn a_short_run_tells_a_slow_chain_in_chaos_from_one_on_a_cycle() {
    for (preset, is_chaotic) in [("unfished", true), ("light", false)] {
        let study = linked(&format!("model=fished-chain&preset={preset}"));
        let found = finish(largest_exponent(study.model(), &study.setup, QUICK)).unwrap();
        assert!(found.is_chaotic() == is_chaotic && found.error < 0.003, "{preset}: {found:?}");
    }
}
