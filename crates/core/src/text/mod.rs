//! Numbers and small pieces of English as a reader sees them, so that messages, sentences, plots and files all write
//! them alike. Nothing here knows of a model.
//!
//! `numbers` writes numbers and reads typed ones, `phrases` builds parts of sentences, and `markup` makes any text
//! safe to put in HTML or XML.

mod markup;
mod numbers;
mod phrases;

pub use markup::escaped;
pub use numbers::{exact, figures, moment, power_of_ten, rounded, to_figures, trimmed, typed_number};
pub use phrases::{capitalised, choices, excerpt, list, nearest};
