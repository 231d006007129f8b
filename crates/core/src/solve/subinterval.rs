//! A part of a step, for the searches that halve one.

use crate::expression::Interval;

#[derive(Clone, Copy, Debug)]
pub struct Subinterval {
    pub from: f64,
    pub to: f64,
}

impl Subinterval {
    pub fn middle(self) -> f64 {
        self.from + (self.to - self.from) / 2.0
    }

    /// Whether its ends are neighbouring floats, so that halving gets no further.
    pub fn is_indivisible(self) -> bool {
        self.middle() <= self.from || self.middle() >= self.to
    }

    pub fn first_half(self) -> Subinterval {
        Subinterval { to: self.middle(), ..self }
    }

    pub fn second_half(self) -> Subinterval {
        Subinterval { from: self.middle(), ..self }
    }

    pub fn times(self) -> Interval {
        Interval::new(self.from, self.to)
    }
}
