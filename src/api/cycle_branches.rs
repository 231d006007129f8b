//! The branches of cycles that the `bifurcations` call adds with `cycles`.

use super::Stability;
use serde::Serialize;
use std::collections::BTreeMap;

/// A stretch of cycles. Its values are those of each variable and formula that repeats with them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CycleBranch {
    /// The parameter along it.
    pub value: Vec<f64>,
    /// The period along it.
    pub period: Vec<f64>,
    /// That of all but its ends.
    pub stability: Stability,
    /// The lowest values.
    pub min: BTreeMap<String, Vec<f64>>,
    /// The highest values.
    pub max: BTreeMap<String, Vec<f64>>,
    /// The means over one period.
    pub mean: BTreeMap<String, Vec<f64>>,
}
