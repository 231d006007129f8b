//! Expressions and their evaluation.
//!
//! A [`Graph`] holds each distinct expression once, and derivatives are more nodes of the same graph. A [`Tape`] is a
//! part of a graph flattened to instructions, which a [`Machine`] runs over floats or over [`Interval`]s.
//! In a browser, a tape that is run often is also compiled, by `generate`.

mod derivative;
pub mod generate;
mod graph;
mod interval;
mod operator;
mod rounding;
mod tape;
#[cfg(test)]
mod tests;

pub use graph::{Graph, Input, Node, Op};
pub use interval::Interval;
pub use operator::{Binary, Number, Unary};
pub use tape::{Machine, Tape};
