//! A scenario as a script for another program. `dialect` has each language's words, `printer` writes expressions with
//! them, and `program` lays out the parts that each language's own file then wraps. `zero` says which
//! populations need care when they die out.

mod dialect;
mod octave;
mod printer;
mod program;
mod python;
mod r;
mod xpp;
mod zero;

use crate::scenario::{Error, Study};
pub use dialect::Language;
use program::Program;

/// `charts` lists the series of each chart, each with its label.
pub fn write(study: &Study, language: Language, charts: Vec<Vec<(usize, String)>>) -> Result<String, Error> {
    let program = Program::new(study, language, charts)?;
    match language {
        Language::Python | Language::R | Language::Octave if program.slides => Err(Error::new(
            "This run rests on a switch that pushes it back from both sides, and that program's solver would never get past it. Export to XPPAUT, or make the switch gradual, as with min or tanh.",
        )),
        Language::Python => python::write(&program),
        Language::R => Ok(r::write(&program)),
        Language::Octave => octave::write(&program),
        Language::Xpp => xpp::write(&program),
    }
}
