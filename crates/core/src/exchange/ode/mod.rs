//! Imports XPPAUT's `.ode` files: a file's text in, and Creel's model text out, with notes on what changed.
//!
//! `lines` joins continued lines, `statement` reads what each says, `names` finds a spelling for each name, and
//! `formula` translates the right-hand sides, and `flags` the events.
//! `evaluation` and `helpers` make up for the ways in which XPPAUT computes
//! otherwise than Creel, and `misreadings` tells where XPPAUT reads a line otherwise than it looks.
//! `unrolling` writes arrays out before all that, and `arrays` makes classes of them at the end.
//!
//! The result is text and not a compiled model, so that it keeps the file's order and comments and can be edited. What
//! Creel cannot run as XPPAUT would is refused by its line, or has a note.

mod arrays;
mod error;
mod evaluation;
mod flags;
mod formula;
mod helpers;
mod lines;
mod misreadings;
mod names;
mod noise;
mod statement;
mod unrolling;

use super::encoding::plain_lines;
use crate::language::MAX_TEXT;
use crate::scenario::{Error, Scenario, Study};
use crate::solve::{EventKind, Options};
use crate::task;
use crate::text::{exact, excerpt};
use error::on_line;
use formula::Translator;
use helpers::Helper;
use lines::CommentBackslash;
use names::Names;
use statement::{Statement, StatementKind, is_map, statements};

/// XPPAUT's own `total`, where a file gives none.
const DEFAULT_TOTAL: f64 = 20.0;
/// The work allowed to the run that looks for a division by zero, which has to be over at once.
const TRIAL_BUDGET: usize = 2_000_000;
const DIVIDES_BY_ZERO: &str =
    "This model divides by zero. As in XPPAUT, a divisor of zero is replaced by 2.23e-15, which makes 0/0 zero.";
/// XPPAUT reads a map's history a step out of place, so no model text would give its run.
const DELAY_IN_A_MAP: &str =
    "A delay in a discrete map is not supported. Give each earlier step a variable of its own.";
const FLAG_IN_A_MAP: &str =
    "A flag (global) in a discrete map is not supported, since XPPAUT fires it between two steps.";
const OTHER_DRAWS: &str =
    "The draws are Creel's own, and noise in a rate is in Itô's sense, as it is in XPPAUT with Euler's method.";
const NO_DELAY_OPTION: &str =
    "The file has no option @ delay=, so XPPAUT would run it with every delay at zero. Creel keeps the delays.";

/// Model text, and what a reader should know about it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The model in Creel's language.
    pub source: String,
    /// What was renamed, left out, or reads otherwise than it looks.
    pub notes: Vec<String>,
}

/// A line of model text.
struct Line {
    /// The line of the `.ode` file that an error in it is blamed on.
    origin: usize,
    text: String,
}

pub fn import(text: &str) -> Result<Imported, Error> {
    if text.len() > MAX_TEXT {
        return Err(Error::new(format!("This file is longer than the limit of {} KB of text.", MAX_TEXT / 1024)));
    }
    let text = plain_lines(text);
    let attempt = |backslash| {
        let plain = translate_file(&text, backslash, false);
        if plain.as_ref().is_ok_and(|(_, study)| has_values(study)) {
            return plain;
        }
        // Guards make the equations harder to read, so they are added only where they make the difference.
        translate_file(&text, backslash, true).ok().filter(|(_, study)| has_values(study)).map_or(plain, Ok)
    };
    let (imported, _) = attempt(CommentBackslash::Joins).or_else(|_| attempt(CommentBackslash::IsText))?;
    Ok(imported)
}

/// Whether every variable and formula has a value throughout a trial run.
fn has_values(study: &Study) -> bool {
    let mut run = task::finish(study.solve(Options { budget: TRIAL_BUDGET, ..Options::default() }));
    let ends = run.sample(&[run.start, run.end]);
    let is_stopped =
        run.events.iter().any(|event| matches!(event.kind, EventKind::Undefined | EventKind::UndefinedJump));
    !is_stopped && ends.series.iter().flatten().all(|value| value.is_finite())
}

fn translate_file(text: &str, backslash: CommentBackslash, guards_division: bool) -> Result<(Imported, Study), Error> {
    let mut notes = Vec::new();
    let statements = statements(text, backslash, &mut notes)?;
    if is_map(&statements)
        && let Some(delayed) = statements.iter().find(|statement| statement.words().contains("delay"))
    {
        return Err(on_line(delayed.line, DELAY_IN_A_MAP));
    }
    if is_map(&statements)
        && let Some(flag) = statements.iter().find(|statement| matches!(statement.kind, StatementKind::Flag(_)))
    {
        return Err(on_line(flag.line, FLAG_IN_A_MAP));
    }
    let names = Names::assign(text, &statements, &mut notes)?;
    evaluation::note_order(&statements, &mut notes);
    let mut translator = Translator::new(&names, &statements, notes, guards_division);

    let mut lines = Vec::new();
    for (statement, name) in statements.iter().zip(&names.defined) {
        lines.extend(translated(statement, name, &statements, &mut translator)?);
    }

    let option = |key: &str| {
        statements.iter().rfind(|statement| statement.kind == StatementKind::Option && statement.name == key)
    };
    let value = |key: &str| option(key).and_then(|statement| statement.value.parse::<f64>().ok());
    let start = value("t0").unwrap_or(0.0);
    let end = start + value("total").unwrap_or(DEFAULT_TOTAL);
    let time_origin = option("total").map_or(1, |statement| statement.line);

    for variable in &names.variables {
        lines.extend(start_and_history(&statements, variable, start, &mut translator)?);
    }
    lines.extend(translator.normals.sources.iter().map(|source| Line { origin: 1, text: format!("noise {source}") }));
    lines.extend(translator.helpers.iter().map(|helper| Line { origin: 1, text: helper.definition() }));
    lines.push(Line { origin: time_origin, text: format!("time {} to {}", exact(start), exact(end)) });

    let lines = names.arrays.rolled(lines);
    let source: String = lines.iter().map(|line| format!("{}\n", line.text)).collect();
    let study = Scenario::typed(&source).study().map_err(|error| {
        let line = error.line.and_then(|number| lines.get(number - 1));
        on_line(line.map_or(time_origin, |line| line.origin), &error.message)
    })?;

    let mut notes = translator.notes;
    notes.extend(translator.normals.note());
    if !study.model().sources.is_empty() {
        notes.push(OTHER_DRAWS.into());
    }
    if translator.helpers.contains(&Helper::Nonzero) {
        notes.push(DIVIDES_BY_ZERO.into());
    }
    if !translator.delayed.is_empty() && value("delay").is_none_or(|longest| longest <= 0.0) {
        notes.push(NO_DELAY_OPTION.into());
    }
    Ok((Imported { source, notes }, study))
}

/// The line for a statement that defines `name`. Starts and options are written at the end, so only their comments
/// stay here.
fn translated(
    statement: &Statement,
    name: &str,
    statements: &[Statement],
    translator: &mut Translator,
) -> Result<Option<Line>, Error> {
    use StatementKind::{Aux, Comment, Derived, Fixed, Function, Init, Parameter, Rate, Start};
    let code = match &statement.kind {
        Rate if is_map(statements) => format!("{name}(t+1) = {}", translator.translate(statement, &[])?),
        Rate => format!("d{name}/dt = {}", translator.translate(statement, &[])?),
        StatementKind::Flag(flag) => {
            translator.is_in_a_flag = true;
            let event = flags::event(statement, flag, statements, translator)?;
            translator.is_in_a_flag = false;
            event
        }
        Parameter if flags::is_set_by_a_flag(statements, &statement.name) => {
            translator.notes.push(format!("{name} is now a variable, since a flag sets it."));
            format!("{name}(0) = {}", translator.translate(statement, &[])?)
        }
        StatementKind::Wiener => format!("noise {name}"),
        Parameter | Fixed | Aux => format!("{name} = {}", translator.translate(statement, &[])?),
        Derived => {
            let values = evaluation::before_the_run(statement, statements, translator.names, &mut translator.notes);
            format!("{name} = {}", translator.translate(statement, &values)?)
        }
        Function(written) => {
            let arguments = translator.names.arguments(written);
            let spellings: Vec<&str> = arguments.iter().map(|argument| argument.spelling.as_str()).collect();
            format!("{name}({}) = {}", spellings.join(", "), translator.translate(statement, &arguments)?)
        }
        Init | Start if !translator.names.variables.contains(&statement.name.to_lowercase()) => {
            return Err(on_line(statement.line, format!("{} has a start, but no equation.", excerpt(&statement.name))));
        }
        Init | Start | StatementKind::Option if statement.comment.is_empty() => return Ok(None),
        Init | Start | StatementKind::Option | Comment => String::new(),
    };

    let text = match (code.as_str(), statement.comment.as_str()) {
        (_, "") => code,
        ("", comment) => format!("# {comment}"),
        (code, comment) => format!("{code}  # {comment}"),
    };
    Ok(Some(Line { origin: statement.line, text }))
}

/// The last line that gives a variable a start holds. Only `x(0) =` gives it a history: otherwise its past is zero.
fn start_and_history(
    statements: &[Statement],
    variable: &str,
    t0: f64,
    translator: &mut Translator,
) -> Result<Vec<Line>, Error> {
    let last_of = |kinds: &[StatementKind]| {
        statements
            .iter()
            .rfind(|statement| kinds.contains(&statement.kind) && statement.name.to_lowercase() == variable)
    };
    let name = translator.names.spelling(variable).cloned().unwrap_or_default();
    let given = last_of(&[StatementKind::Init, StatementKind::Start]);
    let origin = given.map_or(1, |statement| statement.line);

    let start = match given {
        Some(statement) if statement.value.parse::<f64>().is_err() => {
            translator.notes.push(format!(
                "Line {origin}: {name} starts at the value of its formula, as XPPAUT's manual says. The program itself starts it at the formula's leading number."
            ));
            translator.at_time(statement, t0)?
        }
        Some(statement) => translator.translate(statement, &[])?,
        None => "0".to_owned(),
    };
    let mut lines = vec![Line { origin, text: format!("{name}(0) = {start}") }];
    if !translator.delayed.contains(&name) {
        return Ok(lines);
    }

    let written = last_of(&[StatementKind::Start]).map(|statement| translator.translate(statement, &[])).transpose()?;
    if written.is_none() && start != "0" {
        translator
            .notes
            .push(format!("Before the start, {name} is 0, as in XPPAUT when there is no line {name}(0) = …."));
    }
    let history = written.unwrap_or("0".to_owned());
    if history != start {
        lines.push(Line { origin, text: format!("history {name} = {history}") });
    }
    Ok(lines)
}
