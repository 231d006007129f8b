//! Step-size control: the last step's error goes in, and the next step's end comes out.
//!
//! The length that the error asks for is the usual one (Hairer, Nørsett and Wanner, Solving Ordinary Differential
//! Equations I, section II.4). It is then cut for what an error estimate cannot see: a breakpoint, a pulse, a brief
//! episode in the past that a delay reads, or the end of a slide.

use super::breakpoints::Breakpoints;
use super::pulses::PulseDetector;
use super::right_hand_side::RightHandSide;
use super::step::Step;
use crate::language::Setup;
use crate::numerics::elementary::pow;

/// A step aims at this share of the length that would just meet the tolerance, so that few are rejected.
const SAFETY: f64 = 0.9;
/// The least and the most by which one error estimate may scale the step, since it holds only for nearby lengths.
const LEAST_GROWTH: f64 = 0.2;
const MOST_GROWTH: f64 = 8.0;
/// An implicit step that would grow by a factor in this range is left alone, so that its matrices can be used again.
const NOT_WORTH_REFACTORING: std::ops::Range<f64> = 0.95..1.2;

/// The first step is this share of the shortest time in which a variable would change by its own size.
const FIRST_STEP_SHARE: f64 = 0.01;
/// A run takes at least this many steps, so that a quiet start is not taken for the whole of it.
const FEWEST_STEPS: f64 = 8.0;
/// Nothing may move while a run slides, so error control would not notice the slide's end. It takes this many instead.
const FEWEST_STEPS_SLIDING: f64 = 1000.0;
/// A step reads at most this many earlier steps through a delay, so that it cannot skip a brief episode of the past.
pub const MOST_STEPS_READ: usize = 16;
/// A step that reads itself through a delay takes several rounds, which pays only if it is this many delays long.
const DELAYS_WORTH_OVERLAPPING: f64 = 3.0;
/// A step of this many delays is one delay long, but for rounding.
const ONE_DELAY: f64 = 1.0 + 1e-9;
/// A step may be stretched by this factor to reach a breakpoint or the end, so that no sliver is left.
const MOST_STRETCH: f64 = 1.01;

/// The shortest step, as a share of the time. The stages of a shorter one would fall on the same few floats.
const RESOLUTION: f64 = 16.0 * f64::EPSILON;
/// Floats get ever finer near t = 0, so there the time counts as at least this share of the first step.
const LEAST_TIME_SHARE: f64 = 1e-6;
/// It also counts as at least this, so that the shortest step does not underflow.
const LEAST_TIME: f64 = 1e-280;
/// Halving for a pulse stops at this many of the shortest step, so that the half is still a step.
pub const SHORTEST_HALVED: f64 = 4.0;

pub struct StepSizeControl {
    /// The length that error control asks for next.
    pub proposal: f64,
    /// Whether the last attempt was rejected.
    pub after_rejection: bool,
    pub breakpoints: Breakpoints,
    /// The time at which the run ends.
    pub end: f64,
    /// The next time of one of the model's timed events.
    pub next_event: f64,
    pulses: PulseDetector,
    /// The length of the whole run.
    span: f64,
    /// Stands in for `t` in judging the shortest step, while `t` is near zero.
    least_time: f64,
}

impl StepSizeControl {
    pub fn new(rhs: &RightHandSide, setup: &Setup, end: f64) -> StepSizeControl {
        StepSizeControl {
            proposal: 0.0,
            after_rejection: false,
            breakpoints: Breakpoints::new(&setup.delays),
            end,
            next_event: f64::INFINITY,
            pulses: PulseDetector::new(rhs, setup),
            span: setup.span(),
            least_time: 0.0,
        }
    }

    /// Proposes the first length, from the state and rates at the start.
    pub fn propose_first(&mut self, step: &Step) {
        let time_scales = step.start.iter().zip(&step.start_rate).map(|(value, rate)| (value / rate).abs());
        let fastest = time_scales.filter(|&scale| scale > 0.0).fold(self.span, f64::min);
        self.proposal = FIRST_STEP_SHARE * fastest;
        self.least_time = (LEAST_TIME_SHARE * self.proposal).max(LEAST_TIME);
    }

    /// Proposes the next length, after an attempt of length `h` whose `error` is a share of the tolerance and goes as
    /// this power of the length. Says whether the attempt is accepted.
    pub fn judge(&mut self, h: f64, error: f64, error_order: f64, is_implicit: bool) -> bool {
        let ideal = SAFETY * pow(error, -1.0 / error_order);
        let mut growth = ideal.clamp(LEAST_GROWTH, most_growth(self.after_rejection));

        self.after_rejection = error > 1.0;
        if self.after_rejection {
            self.proposal = h * growth;
            return false;
        }

        if is_implicit && NOT_WORTH_REFACTORING.contains(&growth) {
            growth = 1.0;
        }
        self.proposal = proposal_after_accepting(self.proposal, h, growth);
        true
    }

    /// The shortest step that can be taken at `t`.
    pub fn shortest(&self, t: f64) -> f64 {
        RESOLUTION * t.abs().max(self.least_time)
    }

    pub fn longest(&self, rhs: &RightHandSide) -> f64 {
        self.span / if rhs.slides.is_empty() { FEWEST_STEPS } else { FEWEST_STEPS_SLIDING }
    }

    /// The first time after `t` that no step may cross: a breakpoint, a timed event, or the end of the run.
    pub fn barrier_after(&mut self, t: f64) -> f64 {
        self.breakpoints.next_after(t).min(self.next_event).min(self.end)
    }

    pub fn hides_a_pulse(&mut self, rhs: &mut RightHandSide, t: f64, h: f64) -> bool {
        self.pulses.hides_a_pulse(rhs, t, h)
    }

    /// The exact time at which a step from `t` should end.
    pub fn choose_end(&mut self, rhs: &mut RightHandSide, t: f64) -> f64 {
        let shortest = self.shortest(t);
        let h = self.proposal.min(self.longest(rhs));
        let h = limit_for_delays(rhs, t, h, self.breakpoints.shortest_delay());
        let mut end = end_of_step(t, h.max(shortest), self.barrier_after(t + shortest));

        while end - t > SHORTEST_HALVED * shortest && self.pulses.hides_a_pulse(rhs, t, end - t) {
            end = t + (end - t) / 2.0;
        }
        end
    }
}

// The fast path shares the rules below, and keeps their numbers in locals.

/// `f64::min` for numbers that are never NaN. WebAssembly's own is slow, because it allows for that.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A step does not grow straight after a rejection.
#[inline(always)]
pub fn most_growth(after_rejection: bool) -> f64 {
    if after_rejection { 1.0 } else { MOST_GROWTH }
}

/// A step that was cut short, and had accuracy to spare, says nothing against the longer one that was proposed.
#[inline(always)]
pub fn proposal_after_accepting(proposal: f64, h: f64, growth: f64) -> f64 {
    if growth > 1.0 && proposal > h * growth { proposal } else { h * growth }
}

/// Shortens a step from `t` that would read too much of the past, or only a little of itself.
#[inline(always)]
pub fn limit_for_delays(rhs: &mut RightHandSide, t: f64, mut h: f64, shortest_delay: f64) -> f64 {
    for (delay, cursor) in rhs.delays.iter().zip(&mut rhs.lag_cursors) {
        let then = t - delay;
        if let Some(first_read) = rhs.past.step_at(then, cursor)
            && let Some(too_far) = rhs.past.starts().get(first_read + MOST_STEPS_READ)
        {
            h = lesser(h, too_far - then);
        }
    }

    if h < DELAYS_WORTH_OVERLAPPING * shortest_delay { lesser(h, shortest_delay) } else { h }
}

/// Where a step of about `h` from `t` ends.
#[inline(always)]
pub fn end_of_step(t: f64, h: f64, barrier: f64) -> f64 {
    if t + MOST_STRETCH * h >= barrier { barrier } else { t + h }
}

/// Whether a step is longer than a delay, and so reads its own result.
#[inline(always)]
pub fn overlaps(h: f64, shortest_delay: f64) -> bool {
    h > shortest_delay * ONE_DELAY
}
