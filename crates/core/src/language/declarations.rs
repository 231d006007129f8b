//! The first pass over the tokens: reads each line's left-hand side, to learn what kind of line it is and to build the
//! symbol table. The grammar of a line is at the head of `statements`.

use super::error::{Error, ErrorKind};
use super::event_lines::{is_event, starts_like_an_event, targets};
use super::keywords::{EVENT_WORDS, KEYWORDS, Keyword, is_reserved_key};
use super::limits::{MAX_SOURCES, MAX_VARIABLES};
use super::name::Name;
use super::noise::{is_noise_line, source_names};
use super::rules::{is_rule, starts_like_a_rule};
use super::steps::{is_step, meant_to_step};
use super::syntax::Symbol;
use super::token::{Line, Token, equals, pattern};
use crate::text::nearest;
use std::collections::HashMap;

/// The tokens in a left-hand side such as `time(0)`. A line that starts with a keyword and has its `=` this early is
/// taken as an attempt to define the keyword, so that the message can say that the word is reserved.
const SHORT_LEFT_SIDE: usize = 4;

/// What a line is, from its first tokens.
#[derive(Clone, Debug, PartialEq)]
pub enum LineKind {
    Rate(Name),
    /// `x(t + 1) = …`
    Step(Name),
    /// An equation with more than the rate on its left, as in `(1/N) N' = r`.
    Implicit(Name),
    Initial(Name),
    Parameter(Name),
    Formula(Name),
    /// With the names of its arguments.
    Function(Name, Vec<Name>),
    Keyword(Keyword),
    Noise,
    Event,
    Rule,
}

pub struct DeclaredLine<'a> {
    pub line: &'a Line,
    pub kind: LineKind,
    /// The index of the first token after the `=` or the keyword. An implicit equation is all body.
    pub body: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Symbol(Symbol),
    Function { index: usize, arity: usize },
    Source(usize),
}

struct Entry {
    meaning: Meaning,
    spelling: String,
    line_number: usize,
}

/// How many of each kind of name are declared.
#[derive(Default)]
pub struct Counts {
    pub variables: usize,
    parameters: usize,
    formulas: usize,
    functions: usize,
    sources: usize,
}

#[derive(Default)]
pub struct Declarations<'a> {
    pub lines: Vec<DeclaredLine<'a>>,
    pub counts: Counts,
    /// The variables step, and do not flow.
    pub is_stepped: bool,
    /// The variables that only events set, where each is first set. They come after all the others.
    pub still: Vec<&'a Token>,
    /// The symbol table, by each name's key.
    table: HashMap<String, Entry>,
}

impl<'a> Declarations<'a> {
    pub fn read(lines: &'a [Line]) -> Result<Self, Error> {
        let mut declarations = Declarations::default();
        for line in lines {
            let declared = classify(line)?;
            declarations.declare(&declared.kind, line)?;
            declarations.lines.push(declared);
        }

        for line in lines.iter().filter(|line| is_event(&line.tokens) && !is_rule(&line.tokens)) {
            for target in targets(&line.tokens) {
                let Some(name) = target.name().filter(|name| declarations.meaning(&name.key).is_none()) else {
                    continue;
                };
                let equation = if declarations.is_stepped { LineKind::Step } else { LineKind::Rate };
                declarations.declare(&equation(name.clone()), line)?;
                declarations.still.push(target);
            }
        }
        Ok(declarations)
    }

    fn declare(&mut self, kind: &LineKind, line: &Line) -> Result<(), Error> {
        if let LineKind::Rate(_) | LineKind::Implicit(_) | LineKind::Step(_) = kind {
            let is_step = matches!(kind, LineKind::Step(_));
            if self.counts.variables > 0 && is_step != self.is_stepped {
                return Err(ErrorKind::StepsAndRates.at(line.start()));
            }
            self.is_stepped = is_step;
        }

        let next = |count: &mut usize| std::mem::replace(count, *count + 1);
        let counts = &mut self.counts;
        let (name, meaning) = match kind {
            LineKind::Rate(_) | LineKind::Implicit(_) | LineKind::Step(_) if counts.variables == MAX_VARIABLES => {
                return Err(ErrorKind::TooManyVariables.at(line.start()));
            }
            LineKind::Rate(name) | LineKind::Implicit(name) | LineKind::Step(name) => {
                (name, Meaning::Symbol(Symbol::Variable(next(&mut counts.variables))))
            }
            LineKind::Parameter(name) => (name, Meaning::Symbol(Symbol::Parameter(next(&mut counts.parameters)))),
            LineKind::Formula(name) => (name, Meaning::Symbol(Symbol::Formula(next(&mut counts.formulas)))),
            LineKind::Function(name, arguments) => {
                (name, Meaning::Function { index: next(&mut counts.functions), arity: arguments.len() })
            }
            LineKind::Noise => {
                for name in source_names(&line.tokens) {
                    if self.counts.sources == MAX_SOURCES {
                        return Err(ErrorKind::TooManySources.at(line.start()));
                    }
                    let meaning = Meaning::Source(next(&mut self.counts.sources));
                    self.enter(name, meaning, line)?;
                }
                return Ok(());
            }
            LineKind::Initial(_) | LineKind::Keyword(_) | LineKind::Event | LineKind::Rule => return Ok(()),
        };
        self.enter(name, meaning, line)
    }

    fn enter(&mut self, name: &Name, meaning: Meaning, line: &Line) -> Result<(), Error> {
        if is_reserved_key(&name.key) {
            return Err(ErrorKind::Reserved(name.spelling.clone()).at(line.start()));
        }

        let entry = Entry { meaning, spelling: name.spelling.clone(), line_number: line.start().line };
        match self.table.insert(name.key.clone(), entry) {
            Some(first) => Err(ErrorKind::DefinedTwice(name.spelling.clone(), first.line_number).at(line.start())),
            None => Ok(()),
        }
    }

    pub fn meaning(&self, key: &str) -> Option<Meaning> {
        self.table.get(key).map(|entry| entry.meaning)
    }

    /// How a name is spelt where it is defined.
    pub fn spelling(&self, key: &str) -> Option<&str> {
        self.table.get(key).map(|entry| entry.spelling.as_str())
    }

    /// The keys of all the names, in no order.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.table.keys().map(String::as_str)
    }
}

fn classify(line: &Line) -> Result<DeclaredLine<'_>, Error> {
    let first_word = line.tokens[0].name().map(|name| name.key.as_str());
    let keyword = first_word.and_then(Keyword::named);

    if is_event(&line.tokens) {
        let kind = if is_rule(&line.tokens) { LineKind::Rule } else { LineKind::Event };
        return Ok(DeclaredLine { line, kind, body: 1 });
    }
    if is_noise_line(&line.tokens) {
        return Ok(DeclaredLine { line, kind: LineKind::Noise, body: 1 });
    }
    if let Some(equals) = equals(&line.tokens)
        && let Some(kind) = left_side(line, equals)?
        && (keyword.is_none() || equals <= SHORT_LEFT_SIDE)
    {
        return Ok(DeclaredLine { line, kind, body: equals + 1 });
    }
    if let Some(keyword) = keyword {
        return Ok(DeclaredLine { line, kind: LineKind::Keyword(keyword), body: 1 });
    }
    if let Some(name) = pattern(line.left()).find("n'").and_then(|at| line.tokens[at].name()) {
        return Ok(DeclaredLine { line, kind: LineKind::Implicit(name.clone()), body: 0 });
    }

    if let Some(name) = meant_to_step(line) {
        return Err(ErrorKind::StepForm(name).at(line.start()));
    }
    let has_colon = line.tokens.iter().any(|token| token.is(':'));
    if starts_like_a_rule(&line.tokens) {
        return Err(ErrorKind::RuleForm.at(line.start()));
    }
    if starts_like_an_event(&line.tokens) || has_colon && first_word == Some("if") {
        return Err(ErrorKind::EventForm.at(line.start()));
    }
    let words = KEYWORDS
        .iter()
        .map(|(keyword, _)| *keyword)
        .chain(["noise"])
        .chain(EVENT_WORDS.into_iter().filter(|_| has_colon));
    let likely = first_word.and_then(|word| nearest(word, words));
    Err(ErrorKind::UnreadableLine(likely.map(str::to_owned)).at(line.start()))
}

/// Reads what stands before the `=` at this index, if it is a form of definition.
fn left_side(line: &Line, equals: usize) -> Result<Option<LineKind>, Error> {
    let left = &line.tokens[..equals];
    let pattern = pattern(left);
    let names: Vec<&Name> = left.iter().filter_map(Token::name).collect();
    let keys: Vec<&str> = names.iter().map(|name| name.key.as_str()).collect();
    let name = |index: usize| names[index].clone();

    let kind = match (pattern.as_str(), keys.as_slice()) {
        ("n", _) if is_plain_number(&line.tokens[equals + 1..]) => LineKind::Parameter(name(0)),
        ("n", _) => LineKind::Formula(name(0)),
        ("n'", _) | ("n'(n)", [_, "t"]) => LineKind::Rate(name(0)),
        _ if is_step(line) => LineKind::Step(name(0)),
        ("n(0)", _) => LineKind::Initial(name(0)),
        ("n(1)", _) => return Err(ErrorKind::NotAtZero(name(0).spelling).at(line.position(2))),
        ("n'(0)", _) => return Err(ErrorKind::StartOfRate(name(0).spelling).at(line.start())),
        _ if pattern.contains("''") => return Err(ErrorKind::HighDerivative.at(line.start())),
        (_, [_, _, further @ ..]) if pattern == format!("n(n{})", ",n".repeat(further.len())) => {
            LineKind::Function(name(0), argument_names(&left[1..])?)
        }
        _ => return Ok(None),
    };
    Ok(Some(kind))
}

/// The names in `(u, v)`. An argument may be called `t`, and then hides the time.
fn argument_names(tokens: &[Token]) -> Result<Vec<Name>, Error> {
    let mut arguments: Vec<Name> = Vec::new();
    for token in tokens {
        let Some(name) = token.name() else { continue };
        if name.key != "t" && is_reserved_key(&name.key) {
            return Err(ErrorKind::Reserved(name.spelling.clone()).at(token.position));
        }
        if arguments.iter().any(|earlier| earlier.key == name.key) {
            return Err(ErrorKind::DefinedTwice(name.spelling.clone(), token.position.line).at(token.position));
        }
        arguments.push(name.clone());
    }
    Ok(arguments)
}

/// Whether a right-hand side is one number, perhaps with a sign and a range.
fn is_plain_number(tokens: &[Token]) -> bool {
    let is_signed = tokens.first().is_some_and(|token| token.is('-') || token.is('+'));
    match &tokens[usize::from(is_signed)..] {
        [number, rest @ ..] => number.is_number() && rest.first().is_none_or(|token| token.is('[')),
        [] => false,
    }
}
