//! What a fishery yields where it settles on a cycle: the mean over one period, and the range through which it swings.

use serde::{Deserialize, Serialize};

/// A quantity over one period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Swing {
    pub min: f64,
    pub mean: f64,
    pub max: f64,
}

/// A stable cycle at one effort.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeanPoint {
    pub effort: f64,
    pub period: f64,
    pub catch: Swing,
    pub rent: Swing,
    /// Each variable of the state.
    pub stocks: Vec<Swing>,
}
