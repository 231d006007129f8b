//! Trajectories.
//!
//! A model is compiled once to a [`System`]. `driver` then takes steps with `dopri` or `radau`, as `pacer` chooses,
//! asking `field` for rates and adding each step's polynomial to the `trajectory`, which is also the history that
//! delays read. Within a step every switch is locked, so the rates are smooth; `watch` finds the first moment at which
//! that no longer holds, and `regime` decides how the run goes on from there. While nothing of the kind can
//! happen, `cruise` takes the steps instead, each as one `stride`.

mod cruise;
mod dopri;
mod driver;
mod fade;
mod field;
mod forcing;
mod kinks;
mod pacer;
mod radau;
mod regime;
mod run;
mod step;
mod stride;
mod system;
mod tableau;
#[cfg(test)]
mod tests;
mod trajectory;
mod watch;

pub use driver::{resume, solve};
pub use run::{Event, EventKind, Options, Run, Samples};
pub use system::System;
