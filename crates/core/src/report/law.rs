//! The words that differ between a flow and a map.

use crate::analysis::law::Law;

pub struct Vocabulary {
    /// The heading over a linearisation's roots.
    pub roots: &'static str,
    /// The columns of their table.
    pub parts_of_a_root: &'static [&'static str],
    /// The heading over the conditions on the characteristic polynomial.
    pub conditions: &'static str,
    /// What a length of time is counted in.
    pub time: &'static str,
    pub(super) stationary: &'static str,
    /// That a variable falls, and that it rises.
    pub(super) moves: [&'static str; 2],
    pub(super) on_the_boundary: &'static str,
    pub(super) too_long_a_past: &'static str,
}

const FLOW: Vocabulary = Vocabulary {
    roots: "Eigenvalues",
    parts_of_a_root: &["Real part", "Imaginary part"],
    conditions: "Routh-Hurwitz conditions",
    time: "units of time",
    stationary: "its root is zero",
    moves: ["the rate is negative", "the rate is positive"],
    on_the_boundary: "A root lies on the imaginary axis and none to its right",
    too_long_a_past: "The delay is too long beside the model's fastest rates for every root to be found",
};

const MAP: Vocabulary = Vocabulary {
    roots: "Multipliers",
    parts_of_a_root: &["Real part", "Imaginary part", "Modulus"],
    conditions: "Jury conditions",
    time: "steps",
    stationary: "its multiplier is 1",
    moves: ["a step leads down", "a step leads up"],
    on_the_boundary: "A multiplier lies on the unit circle and none outside it",
    too_long_a_past: "A lag is too long for the multipliers to be found",
};

impl Law {
    pub fn words(self) -> &'static Vocabulary {
        match self {
            Law::Flow => &FLOW,
            Law::Map => &MAP,
        }
    }
}
