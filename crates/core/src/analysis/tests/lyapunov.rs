//! Global stability.

use super::equilibria_of;
use crate::analysis::lyapunov::{Finding, Lyapunov};
use crate::scenario::Study;
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};

fn lyapunov(study: &Study) -> Lyapunov {
    let state = equilibria_of(study).points.pop().unwrap().state;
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
