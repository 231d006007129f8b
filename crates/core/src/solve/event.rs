//! The events that a run reports: extinctions, and whatever ended it early.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EventKind {
    /// A population was driven to zero. The run goes on; after any other kind it ends.
    Extinct,
    /// A variable grew without bound.
    BlowUp,
    /// A rate has no finite value.
    Undefined,
    /// A variable fell below the smallest float, and would be coming back.
    Underflow,
    /// A delayed test has reached a time at which the run slid along its threshold, and so has no one answer.
    DelayedSlide,
    /// A delay that varies has turned negative, and asks for a value from the future.
    NegativeDelay,
    /// The run has used all the operations or memory that it may.
    Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub kind: EventKind,
    /// The variable to blame, or 0 if there is none.
    pub variable: usize,
    pub t: f64,
}

/// Why a run cannot go on. It becomes the run's last [`Event`].
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub kind: EventKind,
    pub variable: usize,
}
