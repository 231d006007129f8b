//! Characteristic roots and critical delays.

use super::equilibria_of;
use crate::analysis::delay::{Case, DelayBranch, Sweep, planar_coefficients};
use crate::analysis::dynamics::{Equations, Obstacle};
use crate::analysis::stability::Doubt;
use crate::analysis::stability::Stability::{Stable, Unstable};
use crate::scenario::{Role, Study};
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};
use std::f64::consts::PI;

fn sweep(study: &Study, to: f64) -> Sweep {
    let state = equilibria_of(study).points.pop().unwrap().state;
    let tau = Role::Parameter.find(study.model(), "tau").unwrap().0;
    finish(DelayBranch::new(study.dynamics().unwrap(), tau, &state).sweep(to)).unwrap()
}

#[test]
fn critical_delays() {
    let model_4 = linked("model=delayed-both");
    let Some(Case::OneLoss(delay)) = sweep(&model_4, 100.0).case else { panic!() };
    assert_close(delay, 17.626_176_742, 1e-9);
    assert_ne!(planar_coefficients(model_4.model(), &equilibria_of(&model_4).points[2].linear).unwrap()[4], 0.0);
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
    let leading = |source: &str| equilibria_of(&typed(source)).points[0].spectrum.roots[0];
    let lambert = leading("x' = -x(t - 1); x(0) = 1");
    assert_close(lambert.re, -0.318_131_505_204_764, 1e-10);
    assert_close(lambert.im, 1.337_235_701_430_689, 1e-10);
    assert_close(leading("x' = -x(t - 1e-9); x(0) = 1").re, -1.0, 1e-8);
    assert_close(leading("x' = -1000x + 1000exp(-1) x(t - 1) - exp(-1) x(t - 1); x(0) = 1").re, -1.0, 1e-8);
}

#[test]
fn a_delay_that_the_state_sets_is_frozen_at_the_equilibrium() {
    let hutchinson =
        |delay: &str| typed(&format!("x' = x (1 - x(t - {delay})/100); population x; x(0) = 50; tau = 0.01"));
    let points = |delay: &str| equilibria_of(&hutchinson(delay)).points;

    let lambert = points("tau x")[1].spectrum.roots[0];
    assert_close(lambert.re, -0.318_131_505_204_764, 1e-10);
    assert_close(lambert.im, 1.337_235_701_430_689, 1e-10);
    assert_eq!(points("200/x").iter().map(|point| point.stability()).collect::<Vec<_>>(), [Unstable, Unstable]);
    assert_eq!(points("(1 - x/100)")[1].stability(), Stable);
    assert_eq!(points("(1 - x/60)")[1].spectrum.doubt, Some(Doubt::InvalidDelay));

    assert_close(sweep(&hutchinson("tau x(t - 1)"), 0.05).crossings[0].delay, PI / 200.0, 1e-9);
    let seasonal = hutchinson("(1 + sin(t)/2)");
    assert_eq!(Equations::new(seasonal.model()).err(), Some(Obstacle::DelayDependsOnTime));
}
