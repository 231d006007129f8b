//! Keeps a step from jumping over a smooth pulse in time, such as `exp(-((t - 50)/0.01)^2)`, that falls between the
//! moments at which the method samples the rates.

use super::field::Field;
use crate::expression::{Evaluator, Interval};
use crate::language::Setup;

/// Shares of a step, no further apart than the stages of either method.
const SAMPLES: [f64; 4] = [0.0, 0.3, 0.8, 1.0];
const DEPTH: usize = 30;
const MOST_STRETCHES: usize = 16;

#[derive(Clone, Debug)]
pub struct Forcing {
    values: Evaluator<f64>,
    ranges: Evaluator<Interval>,
    /// For each part, what it may do between samples without surprise.
    expected: Vec<Interval>,
}

impl Forcing {
    pub fn new(field: &Field, setup: &Setup) -> Forcing {
        let (tape, setting) = (&field.system.forcing, |input| setup.get(input));
        let values = Evaluator::new(tape, setting);
        Forcing {
            expected: vec![Interval::EMPTY; values.outputs().count()],
            values,
            ranges: Evaluator::new(tape, setting),
        }
    }

    /// Whether some part of the forcing goes well outside the range of its samples within this step.
    pub fn hides_a_pulse(&mut self, field: &mut Field, t: f64, h: f64) -> bool {
        if self.expected.is_empty() {
            return false;
        }
        self.values.arguments().copy_from_slice(field.rates.arguments());
        self.ranges
            .arguments()
            .iter_mut()
            .zip(field.rates.arguments())
            .for_each(|(range, value)| *range = Interval::point(*value));
        self.expected.fill(Interval::EMPTY);
        for share in SAMPLES {
            self.values.arguments()[0] = t + share * h;
            self.expected
                .iter_mut()
                .zip(self.values.run().outputs())
                .for_each(|(seen, value)| *seen = seen.hull(Interval::point(value)));
        }
        for seen in &mut self.expected {
            let margin = (seen.hi - seen.lo) / 2.0 + 1e-9 * seen.magnitude() + f64::MIN_POSITIVE;
            *seen = Interval::new(seen.lo - margin, seen.hi + margin);
        }
        let mut stretches = vec![(t, t + h)];
        for _ in 0..DEPTH {
            field.work += 12 * self.ranges.cost() * stretches.len();
            let mut halves = Vec::new();
            for (a, b) in stretches {
                let middle = a + (b - a) / 2.0;
                (self.ranges.arguments()[0], self.values.arguments()[0]) = (Interval::new(a, b), middle);
                if escapes(&self.expected, self.ranges.run().outputs()) {
                    if escapes(&self.expected, self.values.run().outputs().map(Interval::point)) {
                        return true;
                    }
                    halves.extend([(a, middle), (middle, b)]);
                }
            }
            if halves.is_empty() || halves.len() > MOST_STRETCHES {
                break;
            }
            stretches = halves;
        }
        false
    }
}

fn escapes(expected: &[Interval], actual: impl Iterator<Item = Interval>) -> bool {
    expected.iter().zip(actual).any(|(expected, actual)| actual.lo < expected.lo || actual.hi > expected.hi)
}
