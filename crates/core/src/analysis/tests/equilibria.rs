//! Lists of equilibria, their completeness and their stability.

use super::equilibria_of;
use crate::analysis::equilibria::{EquilibriumSet, QUICK, THOROUGH, find_equilibria};
use crate::analysis::roots::Gap;
use crate::analysis::stability::Stability::{self, Marginal, Stable, Unstable};
use crate::analysis::stability::hurwitz;
use crate::analysis::tracker::is_near;
use crate::library::MODELS;
use crate::numerics::eigenvalues;
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};
use std::f64::consts::PI;

#[track_caller]
pub(super) fn check(source: &str, complete: bool, expected: &[(&[f64], Stability)]) -> EquilibriumSet {
    let found = equilibria_of(&typed(source));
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
        // Nothing can be proved next to a double root, a threshold that holds the stock, or a ratio of two zeros.
        let is_singular = matches!(
            (model, preset),
            ("quota", "msy") | ("variable-sea", "msy-quota") | ("threshold", "held") | ("ratio-dependent", _)
        );
        assert_eq!(finish(find_equilibria(&mut dynamics, budget)).gap.is_none(), !is_singular, "{model} {preset}");
    }
    assert_eq!(equilibria_of(&linked("model=tilapia-perch-open-access")).points.len(), 25);
    let roots = equilibria_of(&linked("model=modified-effort")).points.pop().unwrap().spectrum.roots;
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
    check("x' = 1 - 2(x > 1); x(0) = 0", false, &[(&[1.0], Stable)]);
    check("x' = -if(x > 0, 1, 0) + 0.5x; population x; x(0) = 1", false, &[(&[0.0], Stable), (&[2.0], Unstable)]);
    check(
        "x' = x - x y; y' = x y - 2y; population x, y; x(0) = 1; y(0) = 2",
        true,
        &[(&[0.0, 0.0], Unstable), (&[2.0, 1.0], Marginal)],
    );
    check("u' = v - (u - 1)^3 - (u - 1); v' = 1 - u - v; u(0) = 3; v(0) = 1", true, &[(&[1.0, 0.0], Stable)]);
    let b = 72f64.sqrt();
    let lorenz = "x' = 10(y - x); y' = x(28 - z) - y; z' = x y - 8z/3; x(0) = 1; y(0) = 1; z(0) = 1";
    check(lorenz, true, &[(&[0.0; 3], Unstable), (&[-b, -b, 27.0], Unstable), (&[b, b, 27.0], Unstable)]);
    check("x' = x ln(5/x); population x; x(0) = 1", true, &[(&[0.0], Unstable), (&[5.0], Stable)]);
}

#[test]
fn a_continuum_and_an_endless_row_are_not_called_complete() {
    for source in [
        "S' = -S I; I' = S I - I; population S, I; S(0) = 3; I(0) = 1",
        "x' = y - 2x; y' = x(2x - y); x(0) = 1; y(0) = 0",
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
    let row = equilibria_of(&typed("x' = sin(x); x(0) = 1"));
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

#[test]
fn a_fractional_power_keeps_its_boundary_equilibria_and_gets_no_eigenvalues() {
    let has = |source: &str, state: &[f64], verdict: Stability| {
        let found = equilibria_of(&typed(source));
        let point = found.points.iter().find(|point| is_near(&point.state, state, 1e-9));
        assert!(
            point.is_some_and(|point| point.spectrum.roots.is_empty() && point.stability() == verdict),
            "{source}: {found:?}"
        );
    };
    has("x' = x(1 - x/10) - x y^.5; y' = .5x y^.5 - .3y; x(0) = 1; y(0) = 1; population x, y", &[10.0, 0.0], Unstable);
    for power in [0.5, 0.75, 0.9, 0.99] {
        has(
            &format!("S' = .02 - .1S I^{power} - .02S; I' = .1S I^{power} - .3I; S(0) = 1; I(0) = .1; population S, I"),
            &[1.0, 0.0],
            Unstable,
        );
        // With the highest power the loss wins only below 1e-230, where it is not seen.
        let verdict = if power < 0.99 { Stable } else { Marginal };
        has(&format!("x' = x(1 - x/100) - .005x^{power}; x(0) = 5; population x"), &[0.0], verdict);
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
