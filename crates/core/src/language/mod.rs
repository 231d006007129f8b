//! The model language: text to a checked [`Model`], and a model to MathML and LaTeX.
//!
//! `lexer` cuts each line into tokens. `outline` reads what each line defines, so that `parser` knows what every
//! name is when it reads the right-hand sides. `order` sorts the definitions and finds circles, `lower` turns syntax
//! into the expression graph, and `compile` puts the model together. `error` has all the messages.
//! `highlight` and `fixes` serve the editor.

mod builtins;
mod compile;
mod error;
pub mod fixes;
pub mod highlight;
pub mod latex;
mod lexer;
mod lower;
pub mod mathml;
mod model;
mod name;
mod order;
mod outline;
mod parser;
mod setup;
mod statement;
pub mod syntax;
#[cfg(test)]
mod tests;
mod unparse;

pub use compile::compile;
pub use error::{Error, Position};
pub use model::{Assumption, Formula, Harvest, Model, Parameter, Symbol, Variable};
pub use name::Name;
pub use setup::Setup;
pub use unparse::unparse;

/// The longest model text, in bytes.
pub const MAX_TEXT: usize = 64 * 1024;
const MAX_VARIABLES: usize = 100;
const MAX_NESTING: usize = 200;
/// The most operations in a model once its functions and delayed formulas are written out.
const MAX_OPERATIONS: usize = 200_000;

/// Whether a model may not define this name, or had better not.
pub fn is_reserved(name: &str) -> bool {
    let key = Name::new(name).key;
    ["t", "pi"].iter().chain(&highlight::KEYWORDS).any(|word| *word == key)
        || builtins::RESERVED.iter().any(|(word, _)| *word == key)
}

/// The language on one page, which the editor shows.
pub const SUMMARY: &str = include_str!("summary.txt");
