//! Translates XPPAUT's `global` flags to events.
//!
//! A flag fires where its condition passes through zero, upwards or downwards by its sign. Its assignments are made one
//! after another, where an event's all read the state before. So a variable that has just been set is replaced, in the
//! later formulas, by what it was set to. Parameters and named formulas keep their old values until the flag is over.

use super::error::on_line;
use super::evaluation::calls_a_changing_function;
use super::formula::Translator;
use super::names::Argument;
use super::statement::{Statement, StatementKind};
use crate::language::MAX_TEXT;
use crate::scenario::Error;
use crate::text::excerpt;

const FORM: &str = "A flag needs the form global 1 {x-1} {x=0;y=y+1}, with the sign 1, -1 or 0.";
const EXACT_ZERO: &str = "A flag with the sign 0 fires only if a step of XPPAUT's ends exactly on a zero, which is not supported, but for global 0 t at the start. Give it the sign 1 or -1.";
/// These only tell XPPAUT when to write a row, and how to find the moment.
const FOR_THE_SOLVER: [&str; 2] = ["out_put", "no_interp"];

/// What a flag does. Its condition is its statement's value.
#[derive(Clone, Debug, PartialEq)]
pub struct Flag {
    sign: i8,
    /// Each name, in lower case, and its formula.
    assignments: Vec<(String, String)>,
}

impl Flag {
    /// Reads what follows `global`, and gives the flag with its condition.
    pub fn read(text: &str) -> Result<(Flag, &str), String> {
        let parts = || {
            let (sign, rest) = text.split_at(text.find([' ', '\t', '{'])?);
            let (condition, list) = rest.trim_end().strip_suffix('}')?.rsplit_once('{')?;
            let condition = condition.trim();
            let condition = condition.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')).unwrap_or(condition);

            let items = list.split(';').filter(|item| !item.trim().is_empty());
            let assignment =
                |item: &str| item.split_once('=').map(|(name, value)| (name.trim().to_lowercase(), value.to_owned()));
            let assignments = items.map(assignment).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty())?;
            Some((Flag { sign: sign.parse().ok().filter(|sign| (-1..=1).contains(sign))?, assignments }, condition))
        };
        parts().ok_or_else(|| FORM.to_owned())
    }
}

/// Whether some flag sets this name.
pub fn is_set_by_a_flag(statements: &[Statement], name: &str) -> bool {
    statements.iter().any(|statement| {
        matches!(&statement.kind, StatementKind::Flag(flag) if flag.assignments.iter().any(|(set, _)| set.eq_ignore_ascii_case(name)))
    })
}

/// The line of model text for a flag, which is empty if it sets nothing.
pub fn event(
    statement: &Statement,
    flag: &Flag,
    statements: &[Statement],
    translator: &mut Translator,
) -> Result<String, Error> {
    let line = statement.line;
    let mut set: Vec<(String, String)> = Vec::new();
    let mut new_values: Vec<Argument> = Vec::new();

    for (name, formula) in &flag.assignments {
        let spelling = match translator.names.spelling(name) {
            Some(spelling) => spelling.clone(),
            None if FOR_THE_SOLVER.contains(&name.as_str()) => {
                translator.notes.push(format!("Line {line}: {name} does not change a run, and is left out."));
                continue;
            }
            None if name == "arret" => {
                return Err(on_line(line, "A flag that stops the run (arret) is not supported."));
            }
            None => {
                return Err(on_line(
                    line,
                    format!("A flag can set only a variable or a parameter, and {} is neither.", excerpt(name)),
                ));
            }
        };

        let formula = Statement { value: formula.clone(), ..statement.clone() };
        if !new_values.is_empty() && calls_a_changing_function(&formula, statements) {
            let message = "A flag that sets a variable, and then calls a function which reads the state, is not supported. Pass the variables to it as arguments.";
            return Err(on_line(line, message));
        }
        let value = translator.translate(&formula, &new_values)?;
        if value.len() > MAX_TEXT {
            return Err(on_line(line, "With its assignments written out, this flag is too long."));
        }

        if translator.names.variables.contains(name) {
            new_values.retain(|earlier| earlier.lower_case != *name);
            new_values.push(Argument { lower_case: name.clone(), spelling: format!("({value})") });
        }
        set.retain(|(earlier, _)| *earlier != spelling);
        set.push((spelling, value));
    }
    if set.is_empty() {
        return Ok(String::new());
    }

    let assignments: Vec<String> = set.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    Ok(format!("{}: {}", trigger(statement, flag.sign, statements, translator)?, assignments.join(", ")))
}

/// With `>=` and `<=`, a run that starts on a zero does not fire there, as it does not in XPPAUT.
fn trigger(
    statement: &Statement,
    sign: i8,
    statements: &[Statement],
    translator: &mut Translator,
) -> Result<String, Error> {
    let condition = translator.translate(statement, &[])?;
    let start = statements.iter().rfind(|option| option.kind == StatementKind::Option && option.name == "t0");
    let starts_at_zero = start.is_none_or(|start| start.value.parse() == Ok(0.0));
    let compared = if condition.contains(['<', '>', '=']) { format!("({condition})") } else { condition };

    match sign {
        1 => Ok(format!("when {compared} >= 0")),
        -1 => Ok(format!("when {compared} <= 0")),
        _ if compared == "t" && starts_at_zero => Ok("at 0".into()),
        _ => Err(on_line(statement.line, EXACT_ZERO)),
    }
}
