//! Expressions and their evaluation.
//!
//! A [`Graph`] holds each distinct expression once, and derivatives are more nodes of the same graph. A [`Tape`] is a
//! part of a graph flattened to instructions, which a [`Machine`] runs over floats or over [`Interval`]s.
//! In a browser, a tape that is run often is also compiled, by `generate`.

pub mod arclength;
mod derivative;
mod eigen;
pub mod generate;
mod graph;
mod interval;
mod lu;
mod newton;
mod operator;
mod rounding;
mod scalar;
mod simplex;
mod tape;
pub mod task;
#[cfg(test)]
mod tests;

pub use eigen::{balance, eigenvalues};
pub use graph::{Graph, Input, Node, Op};
pub use interval::Interval;
pub use lu::Lu;
pub use newton::{Domain, Linearised, differences, newton};
pub use operator::{Binary, Number, Unary};
pub use scalar::{Dice, bisect, peak};
pub use simplex::climb;
pub use tape::{Machine, Tape};
