//! Reads the lines of an `.ode` file into statements, with their right-hand sides still as text. As in XPPAUT, a
//! keyword is known by its first letter or two, and by the space after it.

use super::error::on_line;
use super::flags::Flag;
use super::lines::{CommentBackslash, joined};
use super::misreadings;
use super::unrolling::unrolled;
use crate::scenario::Error;
use crate::text::excerpt;
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Comment,
    Rate,
    Parameter,
    /// XPPAUT's word for a named formula.
    Fixed,
    /// `!b=2*a`, a formula that is worked out once.
    Derived,
    /// A formula that is only shown.
    Aux,
    Function(Vec<String>),
    /// One name of `wiener w,v`.
    Wiener,
    /// `init x=1`
    Init,
    /// `x(0)=1`
    Start,
    /// `@ total=50`
    Option,
    /// `global 1 x-1 {x=0}`
    Flag(Flag),
}

impl StatementKind {
    pub fn defines(&self) -> bool {
        matches!(
            self,
            StatementKind::Rate
                | StatementKind::Parameter
                | StatementKind::Fixed
                | StatementKind::Derived
                | StatementKind::Aux
                | StatementKind::Wiener
                | StatementKind::Function(_)
        )
    }
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub line: usize,
    pub kind: StatementKind,
    pub name: String,
    pub value: String,
    pub comment: String,
    /// It is a rate that was written `x(t+1)=`.
    pub is_step: bool,
}

impl Statement {
    fn new(line: usize, kind: StatementKind, name: &str, value: &str) -> Statement {
        Statement { line, kind, name: name.to_owned(), value: value.to_owned(), comment: String::new(), is_step: false }
    }

    /// The names in its right-hand side, in lower case and each once.
    pub fn words(&self) -> BTreeSet<String> {
        let words = self.value.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        words.filter(|word| is_name(word)).map(str::to_lowercase).collect()
    }
}

/// The options that bear on the model text. `delay` is the longest delay that XPPAUT allows.
pub const KEPT_OPTIONS: [&str; 4] = ["total", "t0", "delay", "dt"];
pub const METHOD: &str = "meth";
const INTEGRALS: &str = "Volterra integral equations are not supported.";
const ALGEBRAIC: &str = "Algebraic conditions (0= and solve) are not supported.";
/// Keywords by their first letters, with why each is refused.
const REFUSED: [(&str, &str); 7] = [
    ("ma", "Random switching (markov) is not supported."),
    ("ta", "Tables (table) are not supported."),
    ("v", INTEGRALS),
    ("so", ALGEBRAIC),
    ("sp", "Networks (special) are not supported. Write each with sum and shift."),
    ("ex", "Compiled code (export) is not supported."),
    ("op", "A file of options cannot be read from here. Put its options on @ lines."),
];

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// `a=1, b = 2 c`, in which a name alone is zero.
pub fn pairs(text: &str) -> Vec<(String, String)> {
    let tight = text.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight.split([',', ';', ' ', '\t']).filter(|item| !item.is_empty());
    items
        .map(|item| item.split_once('=').unwrap_or((item, "0")))
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

pub fn statements(text: &str, backslash: CommentBackslash, notes: &mut Vec<String>) -> Result<Vec<Statement>, Error> {
    let mut all = Vec::new();
    for (line, whole) in unrolled(joined(text, backslash, notes), is_done)? {
        let (code, comment) = match whole.strip_prefix('"') {
            Some(comment) => ("", comment),
            None => whole.split_once('#').unwrap_or((&whole, "")),
        };
        if code.trim().is_empty() && comment.starts_with("include ") {
            return Err(on_line(line, "Another file (#include) cannot be read from here. Paste it in."));
        }

        let mut on_this_line = read(code.trim().trim_end_matches([';', ' ', '\t']), line, notes)
            .map_err(|message| on_line(line, message))?;
        notes
            .extend(on_this_line.first().into_iter().flat_map(|first| misreadings::notes(code.trim(), comment, first)));
        let comment = if on_this_line.is_empty() { format!("{code}{comment}") } else { comment.to_owned() };
        attach_comment(&mut on_this_line, comment.trim_matches(['#', ' ', '\t']), line);
        all.append(&mut on_this_line);
    }
    Ok(all)
}

/// Whether XPPAUT iterates the equations. One `x(t+1)=` makes it do so for all of them, whatever the method.
pub fn is_map(statements: &[Statement]) -> bool {
    let method =
        statements.iter().rfind(|statement| statement.kind == StatementKind::Option && statement.name == METHOD);
    statements.iter().any(|statement| statement.is_step)
        || method.is_some_and(|method| method.value.starts_with('d') || method.value == "0")
}

/// Whether a line ends the file: `done`, or its first letters, with perhaps a remark.
fn is_done(code: &str) -> bool {
    let mut words = code.split_whitespace();
    let is_keyword = words.next().is_some_and(|word| "done".starts_with(&word.to_lowercase()));
    is_keyword && !code.contains('=')
}

/// A comment after several values is about them all, so it gets a line of its own.
fn attach_comment(statements: &mut Vec<Statement>, comment: &str, line: usize) {
    if statements.is_empty() || (statements.len() > 1 && !comment.is_empty()) {
        statements.insert(0, Statement::new(line, StatementKind::Comment, "", ""));
    }
    statements[0].comment = comment.to_owned();
}

/// The statements on a line. There are none on one that is kept only as a comment.
fn read(code: &str, line: usize, notes: &mut Vec<String>) -> Result<Vec<Statement>, String> {
    if code.is_empty() {
        return Ok(Vec::new());
    }
    if let Some(text) = code.strip_prefix('@') {
        return options(text, line, notes);
    }

    let (word, rest) = code.split_once([' ', '\t']).map_or((code, ""), |(word, rest)| (word, rest.trim_start()));
    let is_keyword = is_name(word) && !rest.is_empty() && !rest.starts_with(['=', '(', '\'', '/']);
    let keyword = word.to_lowercase();
    // These are `set`, `bdry` and `only`.
    if is_keyword && ["se", "b", "on"].iter().any(|start| keyword.starts_with(start)) {
        notes.push(format!("Line {line} ({}) does not change a run, and is kept as a comment.", excerpt(&keyword)));
        return Ok(Vec::new());
    }

    if code.contains("int{") || code.contains("int[") {
        return Err(INTEGRALS.into());
    }
    if is_keyword { keyword_line(&keyword, rest, line) } else { Ok(vec![definition(code, line)?]) }
}

fn keyword_line(keyword: &str, rest: &str, line: usize) -> Result<Vec<Statement>, String> {
    // These are `par` and `number`.
    if (keyword.starts_with('p') && !keyword.starts_with("ph")) || keyword.starts_with('n') {
        return named_numbers(StatementKind::Parameter, rest, line);
    }
    if keyword.starts_with('w') {
        return named_numbers(StatementKind::Wiener, rest, line);
    }
    if keyword.starts_with('i') {
        return named_numbers(StatementKind::Init, rest, line);
    }
    if keyword.starts_with('g') {
        let (flag, condition) = Flag::read(rest)?;
        return Ok(vec![Statement::new(line, StatementKind::Flag(flag), "", condition)]);
    }
    if "auxiliary".starts_with(keyword) {
        let (name, value) = rest.split_once('=').ok_or("An aux line needs a name, = and a formula.")?;
        return Ok(vec![Statement::new(line, StatementKind::Aux, name.trim(), value.trim())]);
    }

    match REFUSED.iter().find(|(start, _)| keyword.starts_with(start)) {
        Some((_, reason)) => Err((*reason).to_owned()),
        None => Err(format!("The keyword {} is not supported.", excerpt(keyword))),
    }
}

fn named_numbers(kind: StatementKind, text: &str, line: usize) -> Result<Vec<Statement>, String> {
    let mut statements = Vec::new();
    for (name, value) in pairs(text) {
        if !(is_name(&name) && value.parse::<f64>().is_ok_and(f64::is_finite)) {
            return Err(format!(
                "“{}={}” is not a name with a plain number, and XPPAUT would read only a part of it.",
                excerpt(&name),
                excerpt(&value)
            ));
        }
        statements.push(Statement::new(line, kind.clone(), &name, &value));
    }
    Ok(statements)
}

/// A line with no keyword: `x' = …`, `x(0) = …`, `f(u) = …` or `a = …`.
fn definition(code: &str, line: usize) -> Result<Statement, String> {
    let unreadable = || format!("“{}” is not an equation, a value or a keyword of XPPAUT.", excerpt(code));
    let (left, value) = code.split_once('=').ok_or_else(unreadable)?;
    let left: String = left.split_whitespace().collect();
    if left == "0" {
        return Err(ALGEBRAIC.into());
    }

    let (kind, name) = match left.strip_suffix(')').and_then(|open| open.split_once('(')) {
        Some((name, "t+1" | "T+1")) if is_name(name) => {
            return Ok(Statement { is_step: true, ..Statement::new(line, StatementKind::Rate, name, value.trim()) });
        }
        Some((name, "0")) => (StatementKind::Start, name),
        Some((name, arguments)) if arguments.split(',').all(is_name) => {
            (StatementKind::Function(arguments.split(',').map(str::to_owned).collect()), name)
        }
        Some(_) => return Err(unreadable()),
        None => match differentiated(&left) {
            Some(name) => (StatementKind::Rate, name),
            None if left.starts_with('!') => (StatementKind::Derived, &left[1..]),
            None => (StatementKind::Fixed, left.as_str()),
        },
    };
    if is_name(name) { Ok(Statement::new(line, kind, name, value.trim())) } else { Err(unreadable()) }
}

/// The `x` of `x'` or `dx/dt`.
fn differentiated(left: &str) -> Option<&str> {
    match left.rsplit_once('/') {
        Some((top, bottom)) if bottom.eq_ignore_ascii_case("dt") => top.strip_prefix(['d', 'D']),
        _ => left.strip_suffix('\''),
    }
}

/// An `@` line. Most options are about XPPAUT's solver or its windows, and are passed over.
fn options(text: &str, line: usize, notes: &mut Vec<String>) -> Result<Vec<Statement>, String> {
    let mut kept = Vec::new();
    for (name, value) in pairs(&text.to_lowercase()) {
        let number = value.parse::<f64>().ok().filter(|number| number.is_finite());
        match name.as_str() {
            name if name.starts_with("meth") => kept.push(Statement::new(line, StatementKind::Option, METHOD, &value)),
            "dt" if number.is_some_and(|step| step < 0.0) => {
                return Err("A run backwards in time (a negative dt) is not supported.".into());
            }
            "fold" => {
                return Err(
                    "Variables on a circle (fold) are not supported. Take that option out to see them unwrapped."
                        .into(),
                );
            }
            "total" | "t0" if number.is_none() => return Err(format!("The option {name} needs a number.")),
            name if KEPT_OPTIONS.contains(&name) => {
                kept.push(Statement::new(line, StatementKind::Option, name, &value))
            }
            name if name.starts_with("trans") || name == "poimap" => {
                notes.push(format!("Line {line}: {name} is left out, so the whole run is shown."))
            }
            _ => {}
        }
    }
    // A line with no option that matters still should not turn into a comment.
    Ok(if kept.is_empty() { vec![Statement::new(line, StatementKind::Option, "", "")] } else { kept })
}
