//! Expressions and their evaluation.
//!
//! A [`Graph`] holds each distinct expression once, and derivatives are more nodes of the same graph. A [`Tape`] is a
//! part of a graph flattened to instructions, which a [`Evaluator`] runs over floats or over [`Interval`]s.
//! In a browser, a tape that is run often is also compiled, by `wasm`.

mod derivative;
mod graph;
mod interval;
mod operator;
mod rounding;
mod tape;
#[cfg(test)]
mod tests;
pub mod wasm;

pub use graph::{Graph, Input, Node, Op};
pub use interval::Interval;
pub use operator::{Binary, Number, Unary};
pub use tape::{Evaluator, Tape};
