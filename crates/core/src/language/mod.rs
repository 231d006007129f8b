//! The model language: text to a checked [`Model`], and a model back to mathematics that can be shown.
//!
//! [`compile`] takes the text through these passes, and stops at the first [`Error`]:
//!
//! | Pass | Takes | Gives |
//! | --- | --- | --- |
//! | `lexer`, with `tex` and `r_script` | Text | Lines of tokens |
//! | `layout` | Lines as they are printed | One line for each statement |
//! | [`classes`] | Those lines, if one is an `index` | A line for each class |
//! | `steps`, `derivatives` | Those lines | The same, with every step written `x(t + 1)` and every derivative `x'` |
//! | `declarations` | The left-hand side of each line | What kind of line it is, and what each name means |
//! | `statements`, with `parser`, `isolate` and `event_lines` | The rest of each line | The model's [`syntax`] |
//! | `order` | The syntax | The definitions, each after those that it uses |
//! | `lower` | The definitions in that order | Nodes of the expression graph |
//! | `noise` | Those nodes | The same with every source at 0, beside the ones that read them |
//! | `rules` | The model's syntax and one of its rules | The model that follows that rule, through the last three passes again |
//!
//! Names are declared before any expression is parsed because lines may come in any order, and `x(t - 1)` is a call,
//! a delay or a product according to what `x` is.
//!
//! A [`Setup`] adds the numbers that a model is run with. [`mathml`] and [`latex`] typeset syntax, and [`unparse`]
//! makes syntax of a graph node, such as a derivative. [`highlight`] and [`fixes`] serve the editor. Every message is
//! in `error`. `late` lists what the page's first download does without.

mod builtins;
pub mod classes;
mod compile;
mod completion;
mod declarations;
mod derivatives;
mod error;
mod event_lines;
mod events;
pub mod fixes;
pub mod highlight;
mod hints;
mod isolate;
mod keywords;
mod last_event;
mod late;
pub mod latex;
mod layout;
mod lexer;
mod limits;
mod lower;
pub mod mathml;
mod model;
mod name;
mod noise;
mod noise_fixes;
mod order;
mod parser;
#[cfg(test)]
mod paste_tests;
pub mod plain;
mod r_script;
mod rules;
mod setup;
mod statements;
mod steps;
pub mod syntax;
#[cfg(test)]
mod tests;
mod tex;
mod token;
mod unparse;

pub use compile::compile;
pub use error::{Error, Position};
pub use events::{Assignment, Event, SAME_MOMENT, Schedule, Trigger};
pub use keywords::is_reserved;
pub(crate) use late::add_late_parts;
pub use limits::MAX_TEXT;
pub use model::{Assumption, Family, Formula, Harvest, Lag, Model, Parameter, Quantity, Variable};
pub use name::Name;
pub use noise::{Source, is_source, zeroing};
pub use rules::{MAX_RULES, Rule};
pub use setup::Setup;
pub use syntax::Symbol;
pub use unparse::unparse;

/// The language on one page, which the editor shows.
pub const SUMMARY: &str = include_str!("summary.txt");
