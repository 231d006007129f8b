//! Says why no step is short enough. The stalled stepper goes in, and a diagnosis comes out.
//!
//! Most solvers can only report that the step size is too small. A class needs to know whether a stock has collapsed,
//! a variable has blown up or a rate is undefined, and after the first of these the run can go on.

use super::event::{EventKind, Stop};
use super::stepper::Stepper;

/// An instant is this many of the shortest step. A run stalls some way short of a singularity, but within this.
const INSTANT: f64 = 1e4;
/// Growth by this share in an instant is a blow-up. A variable that stays bounded while its rate does not, as at the
/// edge of a square root, grows far more slowly than that.
const BLOW_UP_GROWTH: f64 = 0.1;
/// A variable this near the largest float has blown up, however slowly.
const NEAR_OVERFLOW: f64 = 1e290;
/// The square of a variable this large is near overflow, which is enough to stall a step.
const SQUARE_NEAR_OVERFLOW: f64 = 1e150;

pub enum Singularity {
    /// This variable reaches zero in finite time, as under `-sqrt(x)`.
    ReachesZero(usize),
    EndsRun(Stop),
}

/// `worst_variable` had the largest error in the last attempt.
pub fn diagnose(stepper: &Stepper, worst_variable: usize) -> Singularity {
    let step = &stepper.step;
    let instant = INSTANT * stepper.shortest();

    let reaches_zero = |&i: &usize| step.start[i] != 0.0 && step.start_rate[i] / step.start[i] * instant < -1.0;
    if let Some(variable) = (0..step.size()).find(reaches_zero) {
        return Singularity::ReachesZero(variable);
    }

    // The share by which a variable grows in an instant. For one that has only just left zero, that means nothing.
    let growth = |i: usize| {
        if step.start[i].abs() > NEAR_OVERFLOW {
            f64::MAX
        } else if step.t - stepper.last_zero[i] > instant {
            instant * step.start_rate[i] / step.start[i]
        } else {
            0.0
        }
    };
    let fastest = (0..step.size()).max_by(|&i, &j| growth(i).total_cmp(&growth(j))).unwrap_or(worst_variable);

    Singularity::EndsRun(if growth(fastest) > BLOW_UP_GROWTH {
        Stop { kind: EventKind::BlowUp, variable: fastest }
    } else if step.start[worst_variable].abs() > SQUARE_NEAR_OVERFLOW && growth(worst_variable) > 0.0 {
        Stop { kind: EventKind::BlowUp, variable: worst_variable }
    } else {
        Stop { kind: EventKind::Undefined, variable: worst_variable }
    })
}
