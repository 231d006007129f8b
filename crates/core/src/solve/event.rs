//! The events that a run reports: extinctions, the firings of the model's own events, and whatever ended it early.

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
    /// One of the model's events would give a variable no finite value, or has no time.
    UndefinedJump,
    /// A `when` fires ever more often, so that time no longer moves on.
    PileUp,
    /// The model's events have fired as often as they may in one run.
    TooManyFirings,
}

/// A time at which one of the model's own events fired.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Firing {
    /// Its index among the model's events.
    pub event: usize,
    pub t: f64,
    /// How many of the run's [`Event`]s came before it.
    pub after_events: usize,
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
