//! Classes: an `index` line names a run of whole numbers, and a line with `[a]` on its left stands for one line for each.
//!
//! This is a pass over lines of tokens, and no later pass, solver or analysis knows of it. [`are_used`] says whether a
//! text needs it, and [`compile`] is its one entry point.
//!
//! | Module | Takes | Gives |
//! | --- | --- | --- |
//! | `survey` | The lines | The indices, and the names that are defined by class |
//! | `template` | One line | Its parts, and the values for which each is repeated |
//! | `expand` | Those parts | Plain lines, in which `N[3]` is the name `N3` and a `sum` is written out |
//! | `family` | The model that they make | Its [`Family`](super::Family) list, with a total for each that changes in a run |
//! | `pattern` | The text | The syntax of its lines before expansion, for typesetting and for scripts |
//!
//! Every message is in `fault`.

mod expand;
mod family;
mod fault;
mod pattern;
mod subscript;
mod survey;
mod template;
#[cfg(test)]
mod tests;

use super::compile::model_of;
use super::error::Error;
use super::model::Model;
use super::token::{Line, equals};
use expand::Expander;
pub use pattern::{Pattern, Patterns};
pub use survey::Span;
use survey::Survey;

/// Whether a text has an `index` line.
pub(super) fn are_used(lines: &[Line]) -> bool {
    lines.iter().any(is_index_line)
}

/// Any such line would otherwise be an error. `index ẋ = 1` is not one: it has a factor before a rate.
fn is_index_line(line: &Line) -> bool {
    let [word, name, rest @ ..] = &line.tokens[..] else { return false };
    let is_plain = |spelling: &str| spelling.is_ascii() || rest.iter().any(|token| token.is_word("to"));
    word.is_word("index")
        && name.name().is_some_and(|name| is_plain(&name.spelling))
        && equals(rest).is_none_or(|at| at == 0)
}

/// The model of a text that has an `index` line.
pub(super) fn compile(lines: Vec<Line>) -> Result<Model, Error> {
    let (survey, templates) = Survey::of(lines)?;
    let mut expander = Expander::new(&survey);
    let plain = expander.lines(&templates)?;
    let mut model = model_of(plain).map_err(|error| fault::reworded(error, &survey))?;
    family::add_all(&mut model, &survey, &expander.written)?;
    Ok(model)
}

/// The plain lines alone, for the editor's fixes.
pub(super) fn expanded(lines: Vec<Line>) -> Result<Vec<Line>, Error> {
    let (survey, templates) = Survey::of(lines)?;
    Expander::new(&survey).lines(&templates)
}
