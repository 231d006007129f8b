//! Exports a scenario as a script for Python, R, Octave or XPPAUT, which solves the same run and draws it.
//!
//! A script is meant to be read and changed, so it is written from the model's syntax, with its names and comments,
//! and not from the expression graph.
//!
//! `dialect` has each language's words, and `printer` writes expressions with them. `parts` lays out the lines that
//! every script has, asking `extinction` which populations need care at zero. Each language's own file then wraps those
//! parts in a call of its solver, with settings from `tolerances`, or in a loop if the model steps or has white `noise`. A model's
//! `events` are run by `event_loops`, or become `xpp_flags`.
//! Families stay `arrays`, and the lines that define them become `loops`.

mod arrays;
mod dialect;
mod event_loops;
mod events;
mod extinction;
mod lines;
mod loops;
mod noise;
mod octave;
mod parts;
mod printer;
mod python;
mod r;
mod tolerances;
mod xpp;
mod xpp_flags;

use crate::scenario::{Error, Study};
use crate::solve::Options;
pub use dialect::Language;
pub use parts::Curve;
use parts::Parts;

/// The work allowed for Creel's own run, which must not hold up the export.
const SURVEY_BUDGET: usize = 20_000_000;

/// For a run that only surveys the scenario, to set a script's tolerances or to choose which series share a chart.
pub fn survey_options() -> Options {
    Options { budget: SURVEY_BUDGET, ..Options::default() }
}

/// `charts` lists the curves of each chart.
pub fn write(study: &Study, language: Language, charts: Vec<Vec<Curve>>) -> Result<String, Error> {
    let model = study.model();
    if model.decided.iter().any(|&parameter| model.class_of(crate::language::Symbol::Parameter(parameter)).is_some()) {
        return Err(Error::new(
            "A script cannot carry a rule that sets one value of a list. Have the rule set a parameter of its own.",
        ));
    }
    let parts = Parts::new(study, language, charts)?;
    match language {
        Language::Xpp if parts.is_stepped() && parts.events.is_some() => {
            Err(Error::new("XPPAUT would put this model's events between its steps. Export to Python, R or Octave."))
        }
        Language::R | Language::Octave if parts.events.is_some() && parts.histories.is_some() => Err(Error::new(
            "In that program, a run that stops for an event forgets the past that a delay reads. Export this model to Python.",
        )),
        Language::Python | Language::R | Language::Octave if parts.slides => Err(Error::new(
            "This run rests on a switch that pushes it back from both sides, and that program's solver would never get past it. Export to XPPAUT, or make the switch gradual, as with min or tanh.",
        )),
        Language::Python => python::write(&parts),
        Language::R => Ok(r::write(&parts)),
        Language::Octave => octave::write(&parts),
        Language::Xpp => xpp::write(&parts),
    }
}
