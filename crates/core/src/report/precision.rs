//! How many significant figures a number gets in a sentence.

use crate::text::{figures, trimmed};

/// For a value that is only known roughly, such as one read from a curve or a grid.
pub const ROUGH: usize = 2;
/// For describing a run or an estimate.
pub const USUAL: usize = 3;
/// For a value that a reader may type in again, such as an effort or a threshold.
pub const CLOSE: usize = 4;
/// For one that a reader may check against a paper or by hand.
pub const FINE: usize = 5;
/// For a count, or for two values that are hard to tell apart.
pub const FULL: usize = 9;

/// Two numbers with enough figures to tell them apart.
pub fn between(low: f64, high: f64) -> String {
    let count = to_tell_apart(low, high).unwrap_or(FULL);
    format!("{} and {}", figures(low, count), figures(high, count))
}

/// The fewest figures at which two numbers read differently, if they do with less than [`FULL`].
pub fn to_tell_apart(a: f64, b: f64) -> Option<usize> {
    (USUAL..FULL).find(|&count| figures(a, count) != figures(b, count))
}

/// `(15.2, 41.4)`, with semicolons if the numbers have commas of their own.
pub fn point(values: impl Iterator<Item = f64>) -> String {
    let numbers: Vec<String> = values.map(|value| trimmed(value, USUAL)).collect();
    if let [only] = numbers.as_slice() {
        return only.clone();
    }
    let separator = if numbers.iter().any(|number| number.contains(',')) { "; " } else { ", " };
    format!("({})", numbers.join(separator))
}
