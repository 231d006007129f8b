//! Takes one step with white noise, by the method in `rossler` and with the length that `noisy_step_size` chooses.
//!
//! Such a step cannot be cut at an event afterwards, since its dense output lacks the noise within it. So whatever the
//! time or the past alone brings about is located first, with the state held still, and the step ends there. What the
//! state brings about is seen at the step's end, and steps are short where that may happen.

use super::event_location::{EventLocator, Finding};
use super::noisy_step_size::NoisyStepSize;
use super::right_hand_side::RightHandSide;
use super::rossler::Rossler;
use super::stepper::{Attempt, Stepper};
use super::subinterval::Subinterval;
use crate::language::Setup;

pub struct NoisyStepper {
    method: Rossler,
    sizes: NoisyStepSize,
}

impl NoisyStepper {
    /// There is none for a system with no white noise.
    pub fn new(rhs: &RightHandSide, setup: &Setup, rtol: f64) -> Option<NoisyStepper> {
        let diffusion = rhs.system.diffusion.as_ref()?;
        Some(NoisyStepper { method: Rossler::new(diffusion), sizes: NoisyStepSize::new(rhs, diffusion, setup, rtol) })
    }

    /// Fills in the stepper's step. It is rejected only if it has no value, or is too short to take.
    pub fn attempt(&mut self, stepper: &mut Stepper, rhs: &mut RightHandSide, locator: &mut EventLocator) -> Attempt {
        let t = stepper.step.t;
        self.method.begin(rhs, &stepper.step);
        let h = self.sizes.choose(rhs, &stepper.step, &self.method.coefficients, stepper.shortest());
        stepper.step.h = h;
        if stepper.is_stalled() {
            self.sizes.shorten(0.0);
            return Attempt { is_accepted: false, end: t, worst_variable: self.method.undefined_variable() };
        }

        let planned = Subinterval { from: t, to: self.sizes.end(rhs, &mut stepper.control, t) };
        let step = &mut stepper.step;

        // A delay that is shorter than the step reads this too.
        rhs.past.push_constant(t, &step.start);
        let (Finding::Clear(end) | Finding::Event(end)) = locator.search(rhs, planned, &step.rounding);
        rhs.start_step(t, &step.start);
        rhs.short_lag = 0.5 * (end - t);
        self.method.attempt(rhs, step, end);
        rhs.short_lag = 0.0;
        rhs.past.pop();

        let undefined = step.end.iter().position(|value| !value.is_finite());
        match undefined {
            Some(_) => self.sizes.shorten(h),
            None => self.method.keep_nonnegative(rhs, step),
        }
        Attempt { is_accepted: undefined.is_none(), end, worst_variable: undefined.unwrap_or(0) }
    }
}
