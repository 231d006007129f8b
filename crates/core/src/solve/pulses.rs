//! Keeps a step from jumping over a smooth pulse in time, such as `exp(-((t - 50)/0.01)^2)`.
//!
//! Error control cannot see a pulse that falls between the moments at which the method samples the rates. So the terms
//! that depend on the time alone are sampled over a planned step, and interval arithmetic searches between the samples
//! for a value far outside them. A step goes in, and whether it hides a pulse comes out.

use super::arguments::Layout;
use super::right_hand_side::RightHandSide;
use super::subinterval::Subinterval;
use crate::expression::{Evaluator, Interval};
use crate::language::Setup;

/// Shares of a step, no further apart than the stages of either method.
const SAMPLES: [f64; 4] = [0.0, 0.3, 0.8, 1.0];
/// A term that is all but constant may still move by this share of its size, which is under the default tolerance.
const RELATIVE_MARGIN: f64 = 1e-9;
/// The search goes down to a billionth of the step.
const MOST_HALVINGS: usize = 30;
/// A pulse keeps only a few subintervals in doubt. More than this are taken for overestimation.
const MOST_SUBINTERVALS: usize = 16;
/// The work of searching a subinterval, in runs of the tape over floats.
const WORK_PER_SUBINTERVAL: usize = 12;

#[derive(Clone, Debug)]
pub struct PulseDetector {
    /// The forcing terms at one time.
    values: Evaluator<f64>,
    /// The forcing terms over a range of times.
    ranges: Evaluator<Interval>,
    /// For each term, what it may do between samples without surprise.
    expected: Vec<Interval>,
}

impl PulseDetector {
    pub fn new(rhs: &RightHandSide, setup: &Setup) -> PulseDetector {
        let fixed_input = |input| setup.get(input);
        let values = Evaluator::new(&rhs.system.forcing, fixed_input);
        let ranges = Evaluator::new(&rhs.system.forcing, fixed_input);
        let expected = vec![Interval::EMPTY; values.outputs().count()];
        PulseDetector { values, ranges, expected }
    }

    /// Whether some forcing term goes well outside the range of its samples within this step.
    pub fn hides_a_pulse(&mut self, rhs: &mut RightHandSide, t: f64, h: f64) -> bool {
        if self.expected.is_empty() {
            return false;
        }

        // The terms may read locked switches.
        self.values.arguments().copy_from_slice(rhs.rates.arguments());
        for (range, &mut value) in self.ranges.arguments().iter_mut().zip(rhs.rates.arguments()) {
            *range = Interval::point(value);
        }
        self.sample(t, h);

        let mut doubtful = vec![Subinterval { from: t, to: t + h }];
        for _ in 0..MOST_HALVINGS {
            rhs.work += WORK_PER_SUBINTERVAL * self.ranges.cost() * doubtful.len();

            let mut halves = Vec::new();
            for part in doubtful {
                if !self.may_surprise_within(part) {
                    continue;
                }
                if self.surprises_at(part.middle()) {
                    return true;
                }
                halves.extend([part.first_half(), part.second_half()]);
            }

            if halves.is_empty() || halves.len() > MOST_SUBINTERVALS {
                break;
            }
            doubtful = halves;
        }
        false
    }

    /// Sets `expected` to the range of the samples, widened by half on each side.
    fn sample(&mut self, t: f64, h: f64) {
        self.expected.fill(Interval::EMPTY);
        for share in SAMPLES {
            self.values.arguments()[Layout::TIME] = t + share * h;
            for (range, value) in self.expected.iter_mut().zip(self.values.run().outputs()) {
                *range = range.hull(Interval::point(value));
            }
        }

        for range in &mut self.expected {
            let margin = range.width() / 2.0 + RELATIVE_MARGIN * range.magnitude() + f64::MIN_POSITIVE;
            *range = Interval::new(range.lo - margin, range.hi + margin);
        }
    }

    fn may_surprise_within(&mut self, part: Subinterval) -> bool {
        self.ranges.arguments()[Layout::TIME] = part.times();
        any_outside(&self.expected, self.ranges.run().outputs())
    }

    fn surprises_at(&mut self, t: f64) -> bool {
        self.values.arguments()[Layout::TIME] = t;
        any_outside(&self.expected, self.values.run().outputs().map(Interval::point))
    }
}

fn any_outside(expected: &[Interval], actual: impl Iterator<Item = Interval>) -> bool {
    expected.iter().zip(actual).any(|(expected, actual)| actual.lo < expected.lo || actual.hi > expected.hi)
}
