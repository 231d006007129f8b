//! Where runs end.

use crate::analysis::limit_set::LimitSet;
use crate::scenario::Study;
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};

#[test]
fn limit_sets_of_every_kind() {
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

#[test]
fn a_slowly_closing_cycle_is_not_given_a_multiple_of_its_period() {
    for effort in [147.5, 150.0, 152.5, 155.0, 157.5] {
        let study = linked(&format!("model=seasonal&p.E={effort}"));
        let LimitSet::Cycle(cycle) = finish(study.simulator().limit_set(&study.setup)) else { panic!("{effort}") };
        assert_close(cycle.period, 1.0, 1e-4);
    }
}
