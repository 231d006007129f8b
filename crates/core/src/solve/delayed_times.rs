//! Follows the time t − τ that a varying delay reads, to find its breakpoints (Guglielmi and Hairer, Computing breaking
//! points in implicit delay differential equations, 2008).
//!
//! They cannot be listed in advance, as a constant delay's are. One falls wherever t − τ crosses an earlier breakpoint,
//! in either direction. So a step is taken on trial, and its own curves show where it should have ended.

use super::breakpoints::Breakpoints;
use super::right_hand_side::RightHandSide;
use super::step_size::MOST_STEPS_READ;
use super::subinterval::Subinterval;
use crate::expression::Interval;
use crate::numerics::bisect;

/// A step is searched in this many parts, since t − τ may cross a breakpoint and turn back within it.
const PARTS: u32 = 10;
/// These narrow a part to about 1e-13 of the step.
const BISECTIONS: usize = 40;

/// Both searches read the step from the trajectory, where it has to be the last.
pub struct DelayedTimes {
    /// The varying lags that some rate needs.
    lags: Vec<usize>,
    state: Vec<f64>,
}

impl DelayedTimes {
    pub fn new(rhs: &RightHandSide) -> DelayedTimes {
        let needed = rhs.system.varying_lags.iter().filter(|varying| varying.sign_switch.is_some());
        DelayedTimes { lags: needed.map(|varying| varying.lag).collect(), state: vec![0.0; rhs.system.size()] }
    }

    pub fn is_empty(&self) -> bool {
        self.lags.is_empty()
    }

    /// The first time in a step at which some lag crosses a breakpoint, or has read too much of the past. A breakpoint
    /// within `slack` of what either end of the step reads does no harm.
    pub fn early_end(
        &mut self,
        rhs: &mut RightHandSide,
        breakpoints: &Breakpoints,
        step: Subinterval,
        slack: f64,
    ) -> Option<f64> {
        let mut times = self.read_at(rhs, step.from);
        let mut limits: Vec<Interval> =
            self.lags.iter().zip(&times).map(|(&lag, &then)| readable(rhs, lag, then)).collect();

        let time = |part: u32| step.from + (step.to - step.from) * f64::from(part) / f64::from(PARTS);
        for part in 0..PARTS {
            // A breakpoint from which the step started becomes a limit as soon as the lag has left it.
            for (limit, &then) in limits.iter_mut().zip(&times) {
                let [before, after] = breakpoints.passed_around(then, slack);
                *limit = limit.within(before, after);
            }

            times = self.read_at(rhs, time(part + 1));
            if is_outside(&times, &limits, slack) {
                let is_inside = |t: f64| !is_outside(&self.read_at(rhs, t), &limits, 0.0);
                return Some(bisect(time(part), time(part + 1), BISECTIONS, is_inside));
            }
        }
        None
    }

    /// Adds a breakpoint at either end of a step that has been kept, if a lag reads an earlier one from there.
    pub fn carry_breakpoints(
        &mut self,
        rhs: &mut RightHandSide,
        breakpoints: &mut Breakpoints,
        step: Subinterval,
        slack: f64,
    ) {
        let at_start = self.read_at(rhs, step.from);
        let at_end = self.read_at(rhs, step.to);
        for (first, last) in at_start.into_iter().zip(at_end) {
            // A lag that rests on a breakpoint, as in x(t - mod(t, 1)), never crosses it.
            if (last - first).abs() > slack {
                if last < first {
                    breakpoints.cross_backwards(last, slack);
                }
                breakpoints.carry(first, step.from, slack);
                breakpoints.carry(last, step.to, slack);
            }
        }
    }

    /// The time that each lag reads from `t`.
    fn read_at(&mut self, rhs: &mut RightHandSide, t: f64) -> Vec<f64> {
        rhs.state_at(t, &mut self.state);
        rhs.load(t, &self.state);
        self.lags.iter().map(|&lag| t - rhs.delays[lag]).collect()
    }
}

/// The part of the past that a lag may read in one step, if it starts at `then`.
fn readable(rhs: &mut RightHandSide, lag: usize, then: f64) -> Interval {
    let index = rhs.past.step_at(then, &mut rhs.lag_cursors[lag]).unwrap_or(0);
    let starts = rhs.past.starts();
    let earliest = index.checked_sub(MOST_STEPS_READ).map_or(f64::NEG_INFINITY, |far| starts[far]);
    let latest = starts.get(index + MOST_STEPS_READ).copied().unwrap_or(f64::INFINITY);
    Interval::new(earliest, latest)
}

fn is_outside(times: &[f64], limits: &[Interval], margin: f64) -> bool {
    times.iter().zip(limits).any(|(&then, limit)| then < limit.lo - margin || then > limit.hi + margin)
}
