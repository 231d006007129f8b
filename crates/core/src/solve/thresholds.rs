//! Which side of each `when`'s threshold a run is on. The present point goes in, and out come the events whose
//! comparisons have just turned from false to true.
//!
//! The sign of a guard is not enough. A stock that settles on its threshold is carried to and fro across it by the
//! solver's error, and one that passes through may be found exactly on it. So the equations have to agree with a
//! crossing, and they say which way it goes on.

use super::right_hand_side::RightHandSide;
use super::system::System;
use crate::expression::{Number, Unary};

/// A guard that is this many times the largest variable has changed sign through infinity, as `1/x` does.
const AT_A_POLE: f64 = 1e9;

/// What has moved the run since it was last looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Movement {
    Flow,
    /// An event, a step of a model that steps, or a jump that a delay has reached.
    Jump,
}

#[derive(Clone, Debug)]
pub struct Thresholds {
    /// For each switch of a `when`, the sign that counts as its guard's.
    sides: Vec<f64>,
    /// The value of that guard when it was last looked at.
    guards: Vec<f64>,
    /// For each event, whether its comparison is true. At first all count as true, so that none fires at the start.
    are_true: Vec<bool>,
}

impl Thresholds {
    pub fn new(system: &System) -> Thresholds {
        let unknown = vec![f64::NAN; system.switches.len()];
        Thresholds { sides: unknown.clone(), guards: unknown, are_true: vec![true; system.events.len()] }
    }

    /// Whether some guard's sign was not believed, so that no change of its switch will show when it has to be.
    pub fn are_in_doubt(&self, rhs: &mut RightHandSide) -> bool {
        self.sides.iter().zip(rhs.modes()).any(|(side, mode)| (side - *mode).abs() > 0.0)
    }

    /// Makes the next look take these guards as they are, even if an event has put them back exactly where they were.
    pub fn forget(&mut self, switches: &[usize]) {
        for &switch in switches {
            self.guards[switch] = f64::NAN;
        }
    }

    /// Looks at the point last loaded, and marks in `due` each event whose comparison has turned true.
    pub fn update(&mut self, rhs: &mut RightHandSide, movement: Movement, due: &mut [bool]) {
        let system = rhs.system.clone();
        let comparisons = || system.events.iter().flat_map(|event| &event.comparisons);
        if comparisons().next().is_none() {
            return;
        }
        rhs.work += rhs.guards.cost();
        rhs.guards.call(rhs.rates.arguments());

        let largest = rhs.rates.arguments()[system.layout.state()].iter().fold(1.0, |largest, x| x.abs().max(largest));
        let mut reached = self.sides.clone();
        for comparison in comparisons() {
            let switch = comparison.switch;
            let guard = rhs.guards.output(switch);
            let is_unmoved = std::mem::replace(&mut self.guards[switch], guard) == guard;
            let sign = f64::unary(Unary::Sign, guard);
            let side = self.sides[switch];
            if sign == side || is_unmoved && movement == Movement::Jump {
                continue;
            }

            let is_near_zero = comparison.is_continuous && guard.abs() < AT_A_POLE * largest;
            let is_crossing = movement == Movement::Flow && is_near_zero && !(side + sign).is_nan();
            let can_be_checked = is_crossing && !system.switches[switch].delayed && system.diffusion.is_none();
            reached[switch] = if can_be_checked { side_reached(rhs, switch, side, sign) } else { sign };
            if is_crossing && reached[switch] == -side {
                self.sides[switch] = 0.0;
            }
        }

        // First on the thresholds that are being crossed, where `==` is true, and then beyond them.
        if movement == Movement::Flow {
            self.note_turns(&system, due);
        }
        self.sides = reached;
        self.note_turns(&system, due);
    }

    fn note_turns(&mut self, system: &System, due: &mut [bool]) {
        for (k, event) in system.events.iter().enumerate() {
            let is_true = event.comparisons.iter().all(|comparison| comparison.holds(self.sides[comparison.switch]));
            due[k] |= is_true && !self.are_true[k];
            self.are_true[k] = is_true;
        }
    }
}

/// The side that a run has reached from `side`, now that a continuous guard has this `sign`.
fn side_reached(rhs: &mut RightHandSide, switch: usize, side: f64, sign: f64) -> f64 {
    // A population stops at zero, whatever its rate. One that has underflowed has not really reached it.
    let state = &rhs.rates.arguments()[rhs.system.layout.state()];
    if sign == 0.0 && !rhs.has_underflowed && rhs.system.populations.iter().any(|&i| state[i] == 0.0) {
        return if side * rhs.guard_direction(switch) > 0.0 { side } else { sign };
    }

    let onwards = (sign - side).signum();
    let direction = rhs.guard_direction(switch);
    if direction == onwards || direction.is_nan() { onwards } else { side }
}
