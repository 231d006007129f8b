//! Numbers and small pieces of English as a reader sees them, so that messages, sentences, plots and files all write
//! them alike. Nothing here knows of a model.
//!
//! `numbers` writes numbers and reads typed ones, `phrases` builds parts of sentences, `case` changes capitals, and
//! `markup` makes any text safe to put in HTML or XML.

mod case;
mod markup;
mod numbers;
mod phrases;

pub use case::{capitalised, lower_case};
pub use markup::escaped;
pub use numbers::{exact, figures, moment, parsed, power_of_ten, rounded, to_figures, trimmed, typed_number};
pub use phrases::{choices, excerpt, list, nearest};
