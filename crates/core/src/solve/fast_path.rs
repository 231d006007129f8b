//! The short loop for ordinary explicit steps, where most runs spend nearly all their time.
//!
//! It takes a stepper's state, moves it on by a batch of generated steps, and hands it back. It keeps to the rules of
//! `step_size` and `stiffness`, but does not look for events: it stops before any step in which something unusual may
//! happen, and leaves that one to the stepper. Nothing in the loop allocates, except that the trajectory grows.

use super::dopri::looks_stiff;
use super::generated_step::GeneratedStep;
use super::right_hand_side::RightHandSide;
use super::step_size::{end_of_step, lesser, limit_for_delays, most_growth, overlaps, proposal_after_accepting};
use super::stepper::{Stepper, WORK_PER_STEP};
use super::stiffness::Progress;
use super::system::System;
use super::tableau::{NODES, WEIGHTS, approximate_growth};
use crate::language::Setup;

/// The most steps in a batch, which is the most between two checks of the budget and of underflow.
pub const LONGEST_BATCH: usize = 64;
/// The rounding error is measured after a batch once this many steps have passed, so after every long one.
const STEPS_BETWEEN_MEASURING: usize = LONGEST_BATCH / 2;
/// After a batch that got nowhere, the next is tried this many turns later, so that few steps are computed twice.
const TURNS_BETWEEN_TRIES: usize = 4;
/// A step under this many of the shortest is left to the stepper, which knows what to do near a singularity.
const SHORTEST_MULTIPLE: f64 = 100.0;
/// So is one with this error, which would shrink the step by more than the stepper allows.
const WILD_ERROR: f64 = 1e4;

pub struct FastPath {
    step: GeneratedStep,
    /// The turns until a batch is next tried.
    wait: usize,
    /// The count of steps when the rounding error was last measured.
    measured_at: usize,
}

impl FastPath {
    /// There is none for a system that has no generated step.
    pub fn new(system: &System, setup: &Setup) -> Option<FastPath> {
        let step = GeneratedStep::new(system.generated_step.as_ref()?, setup);
        Some(FastPath { step, wait: 0, measured_at: 0 })
    }

    /// Counts a turn of the run loop, and says whether a batch is worth trying in it.
    pub fn is_ready(&mut self, stepper: &Stepper, rhs: &RightHandSide) -> bool {
        self.wait = self.wait.saturating_sub(1);
        self.wait == 0 && !stepper.method.is_implicit() && rhs.held.is_empty()
    }

    /// Takes up to `most` steps, and says whether there were any.
    pub fn take_batch(&mut self, stepper: &mut Stepper, rhs: &mut RightHandSide, most: usize) -> bool {
        self.step.load(&stepper.step);
        if self.take_steps(stepper, rhs, most) == 0 {
            self.wait = TURNS_BETWEEN_TRIES;
            return false;
        }

        self.step.store(&mut stepper.step);
        stepper.control.after_rejection = false;
        if stepper.method.is_implicit() {
            stepper.discard_jacobian();
        }
        true
    }

    /// Measures the rounding error after a batch, if that is due or `is_urgent`.
    pub fn refresh_rounding(&mut self, stepper: &mut Stepper, rhs: &mut RightHandSide, is_urgent: bool) {
        let steps = rhs.past.starts().len();
        if is_urgent || steps >= self.measured_at + STEPS_BETWEEN_MEASURING {
            self.measured_at = steps;
            stepper.measure_rounding(rhs);
        }
    }

    /// Gives the number of steps taken.
    fn take_steps(&mut self, stepper: &mut Stepper, rhs: &mut RightHandSide, most: usize) -> usize {
        let shortest = SHORTEST_MULTIPLE * stepper.shortest();
        let longest = stepper.control.longest(rhs);
        let shortest_delay = stepper.control.breakpoints.shortest_delay();
        let barrier = stepper.control.barrier_after(stepper.step.t + shortest / SHORTEST_MULTIPLE);
        let work_per_attempt = WEIGHTS.len() * rhs.work_per_call() + WORK_PER_STEP;

        let mut t = stepper.step.t;
        let mut proposal = stepper.control.proposal;
        let mut after_rejection = false;
        let mut taken = 0;

        while taken < most && t < barrier && !stepper.method.is_implicit() {
            let planned = limit_for_delays(rhs, t, lesser(proposal, longest), shortest_delay);
            let end = end_of_step(t, planned, barrier);
            let h = end - t;
            if h < shortest || overlaps(h, shortest_delay) {
                break;
            }

            self.load_lags(rhs, t, h);
            let checks = self.step.attempt(h);
            rhs.work += work_per_attempt;

            // One ordinary rejection is retried here.
            if checks.error > 1.0 && checks.error < WILD_ERROR && !after_rejection {
                proposal = h * approximate_growth(checks.error);
                after_rejection = true;
                stepper.rejected += 1;
                continue;
            }
            let is_ordinary = checks.error <= 1.0 && checks.deficit >= 0.0;
            if !is_ordinary {
                break;
            }

            let growth = lesser(approximate_growth(checks.error), most_growth(after_rejection));
            proposal = proposal_after_accepting(proposal, h, growth);
            after_rejection = false;

            rhs.past.push_each(t, h, self.step.polynomials());
            self.step.advance();
            t = end;
            taken += 1;

            let is_stiff = || looks_stiff(h, checks.rate_difference, checks.value_difference);
            stepper.method.record(Progress { t, work: rhs.work }, is_stiff);
        }

        stepper.step.t = t;
        stepper.control.proposal = proposal;
        taken
    }

    /// Reads each lag from the trajectory, at each stage of a step.
    #[inline(always)]
    fn load_lags(&mut self, rhs: &mut RightHandSide, t: f64, h: f64) {
        for (k, values) in self.step.lags().iter_mut().enumerate() {
            let variable = rhs.system.lagged[k];
            let then = t - rhs.delays[k];
            rhs.past.values(variable, NODES.map(|node| then + node * h), &mut rhs.lag_cursors[k], values);

            // This is written out, so that it is not a loop even in a build for size.
            let [a, b, c, d, e] = *values;
            if a < 0.0 || b < 0.0 || c < 0.0 || d < 0.0 || e < 0.0 {
                rhs.clamp_lag(variable, values);
            }
        }
    }
}
