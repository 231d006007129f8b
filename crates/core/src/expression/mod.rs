//! Expressions, their derivatives and their evaluation. Every formula of a model ends up here.
//!
//! 1. `operator` lists the operators, and says what they mean on floats. `interval` says what they mean on ranges,
//!    with `outward` to round their ends.
//! 2. A [`Graph`] holds each distinct expression once, as a [`Node`]. `derivative` adds derivatives to it as more
//!    nodes.
//! 3. A [`Tape`] is some of a graph's nodes, flattened to a list of `instruction`s over numbered registers.
//! 4. An [`Evaluator`] is a tape with registers of its own, which hold floats or [`Interval`]s. After a run over
//!    floats, `rounding` bounds the rounding error of each output.
//! 5. In a browser, a tape that is run often is turned into WebAssembly by [`wasm`], and runs as that from then on.
//! 6. [`Rows`] runs a tape for many sets of arguments at once, as an ensemble needs.

mod derivative;
mod evaluator;
mod graph;
mod instruction;
mod interval;
mod operator;
mod outward;
mod rounding;
mod rows;
mod tape;
#[cfg(test)]
mod tests;
pub mod wasm;

pub use evaluator::Evaluator;
pub use graph::{Graph, Input, Node, Op};
pub use interval::Interval;
pub use operator::{Binary, Number, Unary};
pub use rows::{LANES, Row, Rows};
pub use tape::Tape;
