//! XPPAUT's `.ode` files as Creel text. `statement` sorts the lines, and `formula` translates their right-hand sides.

mod formula;
mod statement;

use super::encoding::plain_lines;
use crate::language::{MAX_TEXT, Name, is_reserved};
use crate::scenario::{Error, Scenario};
use crate::text::{exact, excerpt};
use formula::Translator;
use statement::{Kind, Statement, statements};
use std::collections::{HashMap, HashSet};

/// XPPAUT's own `total`, where a file gives none.
const USUAL_TOTAL: f64 = 20.0;
const ATAN2: &str = "atan2(y, x) = if(x == 0, sign(y)*pi/2, atan(y/x) + if(x > 0, 0, if(y >= 0, pi, -pi)))";

/// Model text, and what a reader should know about it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The model in Creel's language.
    pub source: String,
    /// What was renamed, left out, or reads otherwise than it looks.
    pub notes: Vec<String>,
}

fn refusal(line: usize, message: impl AsRef<str>) -> Error {
    Error {
        line: Some(line),
        column: Some(1),
        ..Error::new(format!("On line {line} of the .ode file: {}", message.as_ref()))
    }
}

/// Creel's spelling of each name, by its lower case.
#[derive(Default)]
struct Names {
    spellings: HashMap<String, String>,
    keys: HashSet<String>,
}

impl Names {
    /// A spelling that Creel takes, and that it does not take for another.
    fn fresh(&mut self, written: &str) -> String {
        let mut name: String = written.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        name.insert_str(0, if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "n" });
        while is_reserved(&name) || name == "atan2" || !self.keys.insert(Name::new(&name).key) {
            name += "_";
        }
        name
    }
}

pub fn import(text: &str) -> Result<Imported, Error> {
    if text.len() > MAX_TEXT {
        return Err(Error::new(format!("This file is longer than the limit of {} KB of text.", MAX_TEXT / 1024)));
    }
    let (mut notes, mut names) = (Vec::new(), Names::default());
    let all = statements(&plain_lines(text), &mut notes)?;
    let mut spelt = vec![String::new(); all.len()];
    // Nothing can read an `aux`, so it is the one to give way if a name is taken.
    let (outputs, definitions): (Vec<_>, Vec<_>) =
        all.iter().enumerate().filter(|(_, one)| one.kind.defines()).partition(|(_, one)| one.kind == Kind::Aux);
    for (index, one) in definitions.into_iter().chain(outputs) {
        let is_taken = names.spellings.contains_key(&one.name.to_lowercase());
        if is_taken && one.kind != Kind::Aux {
            return Err(refusal(
                one.line,
                format!("{} is defined twice. XPPAUT does not tell capitals from small letters.", one.name),
            ));
        }
        spelt[index] = names.fresh(&one.name);
        names.spellings.entry(one.name.to_lowercase()).or_insert_with(|| spelt[index].clone());
        notes.extend(
            (spelt[index] != one.name).then(|| format!("{} is now called {}.", excerpt(&one.name), spelt[index])),
        );
    }
    let variables: Vec<String> =
        all.iter().filter(|one| one.kind == Kind::Rate).map(|one| one.name.to_lowercase()).collect();
    let mut translator = Translator {
        names: &names,
        variables: &variables,
        notes,
        delayed: Vec::new(),
        needs_atan2: false,
        line: 0,
        arguments: Vec::new(),
    };
    let mut lines: Vec<(usize, String)> = Vec::new();
    for (one, name) in all.iter().zip(&spelt) {
        let code = match &one.kind {
            Kind::Comment => String::new(),
            Kind::Rate => format!("d{name}/dt = {}", translator.translate(one, &[])?),
            Kind::Parameter | Kind::Fixed | Kind::Aux => format!("{name} = {}", translator.translate(one, &[])?),
            Kind::Function(arguments) => {
                let body = translator.translate(one, arguments)?;
                format!(
                    "{name}({}) = {body}",
                    translator.arguments.iter().map(|(_, spelling)| spelling.as_str()).collect::<Vec<_>>().join(", ")
                )
            }
            Kind::Init | Kind::Start if !variables.contains(&one.name.to_lowercase()) => {
                return Err(refusal(one.line, format!("{} has a start, but no equation.", excerpt(&one.name))));
            }
            Kind::Init | Kind::Start | Kind::Option if one.comment.is_empty() => continue,
            Kind::Init | Kind::Start | Kind::Option => String::new(),
        };
        let comment = if one.comment.is_empty() {
            String::new()
        } else {
            format!("{}# {}", if code.is_empty() { "" } else { "  " }, one.comment)
        };
        lines.push((one.line, code + &comment));
    }
    let option = |key: &str| {
        all.iter()
            .rfind(|one| one.kind == Kind::Option && one.name == key)
            .and_then(|one| one.value.parse::<f64>().ok())
    };
    let start = option("t0").unwrap_or(0.0);
    for variable in &variables {
        lines.extend(starts(&all, variable, start, &mut translator)?);
    }
    lines.extend(translator.needs_atan2.then(|| (1, ATAN2.to_owned())));
    let total = all.iter().rfind(|one| one.kind == Kind::Option && one.name == "total").map_or(1, |one| one.line);
    lines.push((total, format!("time {} to {}", exact(start), exact(start + option("total").unwrap_or(USUAL_TOTAL)))));
    let source: String = lines.iter().map(|(_, line)| format!("{line}\n")).collect();
    let origin = |error: &Error| error.line.and_then(|line| lines.get(line - 1)).map_or(total, |line| line.0);
    Scenario::typed(&source).study().map_err(|error| refusal(origin(&error), &error.message))?;
    Ok(Imported { source, notes: translator.notes })
}

/// The last line that gives a variable a start holds. Only `x(0) =` gives it a history: otherwise its past is zero.
fn starts(
    all: &[Statement],
    variable: &str,
    t0: f64,
    translator: &mut Translator,
) -> Result<Vec<(usize, String)>, Error> {
    let last =
        |kinds: &[Kind]| all.iter().rfind(|one| kinds.contains(&one.kind) && one.name.to_lowercase() == variable);
    let (name, given) = (translator.names.spellings[variable].clone(), last(&[Kind::Init, Kind::Start]));
    let mut lines = Vec::new();
    let start = match given {
        Some(one) if one.value.parse::<f64>().is_err() => {
            translator.notes.push(format!("Line {}: {name} starts at the value of its formula, as XPPAUT's manual says. The program itself starts it at the formula's leading number.", one.line));
            translator.at_time(one, t0)?
        }
        Some(one) => translator.translate(one, &[])?,
        None => "0".to_owned(),
    };
    if translator.delayed.contains(&name) {
        let history = last(&[Kind::Start]).map(|one| translator.translate(one, &[])).transpose()?;
        translator.notes.extend(
            (history.is_none() && start != "0")
                .then(|| format!("Before the start, {name} is 0, as in XPPAUT when there is no line {name}(0) = ….")),
        );
        lines.extend(
            Some(history.unwrap_or("0".to_owned()))
                .filter(|history| *history != start)
                .map(|history| format!("history {name} = {history}")),
        );
    }
    lines.insert(0, format!("{name}(0) = {start}"));
    Ok(lines.into_iter().map(|line| (given.map_or(1, |one| one.line), line)).collect())
}
