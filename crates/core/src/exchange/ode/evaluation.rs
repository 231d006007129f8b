//! When XPPAUT works a quantity out. In Creel a formula always has its present value. XPPAUT works out a derived
//! parameter (`!b=…`) once, before the run, and its fixed quantities in the order of the file.

use super::names::{Argument, Names};
use super::statement::{Statement, StatementKind};
use crate::text::list;

/// What a derived parameter takes in place of the names that change during a run. A variable has its starting value.
/// The time and the fixed quantities are still zero, whatever `t0` is.
pub fn before_the_run(
    derived: &Statement,
    statements: &[Statement],
    names: &Names,
    notes: &mut Vec<String>,
) -> Vec<Argument> {
    let Statement { line, name, .. } = derived;
    let mut values = Vec::new();
    let mut described = Vec::new();
    for word in derived.words() {
        let spelling = names.spelling(&word).unwrap_or(&word);
        let value = match definition(statements, &word).map(|definition| (&definition.kind, definition)) {
            Some((StatementKind::Rate, _)) => format!("{spelling}(0)"),
            Some((StatementKind::Fixed, _)) => "0".to_owned(),
            None if word == "t" => "0".to_owned(),
            Some((StatementKind::Function(_), function)) if changes_in_a_run(function, statements) => {
                notes.push(format!(
                    "Line {line}: XPPAUT works {name} out once, before the run. Here it changes as {spelling} does."
                ));
                continue;
            }
            _ => continue,
        };
        described.push(format!("{spelling} = {value}"));
        values.push(Argument { lower_case: word, spelling: value });
    }

    if !described.is_empty() {
        let described = list(&described, "and");
        notes.push(format!("Line {line}: {name} is constant, as in XPPAUT, which works it out once with {described}."));
    }
    values
}

/// Adds a note for each fixed quantity that reads one from further down the file.
pub fn note_order(statements: &[Statement], notes: &mut Vec<String>) {
    for fixed in statements.iter().filter(|statement| statement.kind == StatementKind::Fixed) {
        let mut read = fixed.words().into_iter().filter_map(|word| definition(statements, &word));
        if let Some(later) = read.find(|other| other.kind == StatementKind::Fixed && other.line > fixed.line) {
            notes.push(format!(
                "Line {}: {} is defined further down, so XPPAUT uses its value from a moment before, and 0 at first. Creel uses its present value.",
                fixed.line, later.name
            ));
        }
    }
}

/// Whether a formula calls a function that reads more than its arguments and the parameters.
pub fn calls_a_changing_function(formula: &Statement, statements: &[Statement]) -> bool {
    let mut read = formula.words().into_iter().filter_map(|word| definition(statements, &word));
    read.any(|called| matches!(called.kind, StatementKind::Function(_)) && changes_in_a_run(called, statements))
}

/// The statement that a name in a formula refers to.
fn definition<'a>(statements: &'a [Statement], word: &str) -> Option<&'a Statement> {
    let is_readable = |kind: &StatementKind| kind.defines() && *kind != StatementKind::Aux;
    statements.iter().find(|statement| is_readable(&statement.kind) && statement.name.eq_ignore_ascii_case(word))
}

/// Whether a function, or any that it calls, reads the time, a variable or a fixed quantity.
fn changes_in_a_run(function: &Statement, statements: &[Statement]) -> bool {
    let mut reached = vec![function];
    let mut next = 0;
    while let Some(&Statement { kind: StatementKind::Function(arguments), .. }) = reached.get(next) {
        let is_free = |word: &String| !arguments.iter().any(|argument| argument.eq_ignore_ascii_case(word));
        for word in reached[next].words().into_iter().filter(is_free) {
            match definition(statements, &word) {
                None if word == "t" => return true,
                Some(Statement { kind: StatementKind::Rate | StatementKind::Fixed, .. }) => return true,
                Some(called @ Statement { kind: StatementKind::Function(_), .. })
                    if reached.iter().all(|known| known.line != called.line) =>
                {
                    reached.push(called)
                }
                _ => {}
            }
        }
        next += 1;
    }
    false
}
