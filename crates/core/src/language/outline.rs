//! The first pass: what each line is, and what each name means.

use super::builtins::{Builtin, RESERVED};
use super::error::{Error, ErrorKind, Hint};
use super::lexer::{Kind, Line, Token};
use super::{MAX_VARIABLES, Name, Symbol};
use crate::text::nearest;
use std::collections::HashMap;

const KEYWORDS: [(&str, Head); 5] = [
    ("population", Head::Population),
    ("harvest", Head::Harvest),
    ("assume", Head::Assume),
    ("time", Head::Time),
    ("history", Head::History),
];

/// What a line is, from its first tokens.
#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    Rate(Name),
    Initial(Name),
    Parameter(Name),
    Formula(Name),
    Function(Name, Vec<Name>),
    Population,
    Harvest,
    Assume,
    Time,
    History,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Symbol(Symbol),
    Function { index: usize, arity: usize },
}

/// A comma outside all brackets, after which a name is defined.
fn second_definition(tokens: &[Token]) -> Option<&Token> {
    let (mut depth, last) = (0, tokens.iter().rposition(|token| token.is('='))?);
    let splits = |pair: &&[Token]| {
        depth += i32::from(pair[0].is('(') || pair[0].is('[')) - i32::from(pair[0].is(')') || pair[0].is(']'));
        depth == 0 && pair[0].is(',') && pair[1].name().is_some()
    };
    tokens[..last].windows(2).find(splits).map(|pair| &pair[0])
}

pub struct Outline<'a> {
    /// Each line with its head, and the index of the first token after that.
    pub lines: Vec<(&'a Line, Head, usize)>,
    /// By key: the meaning, the spelling and the line of the definition.
    names: HashMap<String, (Meaning, String, usize)>,
}

impl<'a> Outline<'a> {
    pub fn new(lines: &'a [Line]) -> Result<Self, Error> {
        let mut outline = Outline { lines: Vec::new(), names: HashMap::new() };
        let mut counts = [0; 4];
        let mut next = |kind: usize| {
            counts[kind] += 1;
            counts[kind] - 1
        };
        for line in lines {
            let (head, body) = head(line)?;
            if let (Head::Rate(_) | Head::Initial(_) | Head::Parameter(_) | Head::Formula(_), Some(comma)) =
                (&head, second_definition(&line.tokens))
            {
                return Err(ErrorKind::TwoDefinitions.at(comma.position));
            }
            match &head {
                Head::Rate(name) => match next(0) {
                    MAX_VARIABLES => return Err(ErrorKind::TooManyVariables.at(line.start())),
                    index => outline.define(name, Meaning::Symbol(Symbol::Variable(index)), line)?,
                },
                Head::Parameter(name) => outline.define(name, Meaning::Symbol(Symbol::Parameter(next(1))), line)?,
                Head::Formula(name) => outline.define(name, Meaning::Symbol(Symbol::Formula(next(2))), line)?,
                Head::Function(name, arguments) => {
                    outline.define(name, Meaning::Function { index: next(3), arity: arguments.len() }, line)?;
                }
                _ => {}
            }
            outline.lines.push((line, head, body));
        }
        Ok(outline)
    }

    fn define(&mut self, name: &Name, meaning: Meaning, line: &Line) -> Result<(), Error> {
        if is_reserved(&name.key) {
            return Err(ErrorKind::Reserved(name.spelling.clone()).at(line.start()));
        }
        match self.names.insert(name.key.clone(), (meaning, name.spelling.clone(), line.start().line)) {
            Some((_, _, first)) => Err(ErrorKind::Twice(name.spelling.clone(), first).at(line.start())),
            None => Ok(()),
        }
    }

    pub fn meaning(&self, key: &str) -> Option<Meaning> {
        self.names.get(key).map(|(meaning, ..)| *meaning)
    }

    /// The likeliest reason why a name has no value, given the tokens after it.
    pub fn hint(&self, name: &Name, after: &[Token]) -> Hint {
        let key = name.key.as_str();
        let called = after.first().is_some_and(|token| token.is('('));
        let functions = RESERVED.iter().map(|(name, _)| *name).filter(|_| called);
        let similar = nearest(key, self.names.keys().map(String::as_str).chain(functions).chain(["t", "pi"]));
        let spelt = |key: &str| self.names.get(key).map_or_else(|| key.to_owned(), |(_, spelling, _)| spelling.clone());
        match (key, after) {
            ("e", [power, ..]) if power.is('^') => Hint::Exponential,
            ("and" | "or" | "not", _) => Hint::Logic,
            (_, [slash, dt, ..]) if key.starts_with('d') && slash.is('/') && dt.is_word("dt") => {
                Hint::Rate(key[1..].to_owned())
            }
            _ => match (self.split(key), similar) {
                (Some(keys), _) => Hint::Product(keys.into_iter().map(spelt).collect()),
                (None, Some(other)) => Hint::Similar(spelt(other)),
                (None, None) if called => Hint::Function,
                (None, None) => Hint::Define,
            },
        }
    }

    /// The fewest known names that spell `key` when joined.
    fn split<'k>(&self, key: &'k str) -> Option<Vec<&'k str>> {
        if key.len() > 64 {
            return None;
        }
        let known =
            |part: &str| self.names.contains_key(part) || matches!(part, "t" | "pi") || Builtin::named(part).is_some();
        let mut best: Vec<Option<Vec<&str>>> = vec![Some(Vec::new())];
        for end in 1..=key.len() {
            let extend = |start: usize| {
                let part = key.get(start..end).filter(|part| known(part))?;
                Some([best[start].as_deref()?, &[part]].concat())
            };
            best.push((0..end).filter_map(extend).min_by_key(Vec::len));
        }
        best.pop().flatten()
    }
}

fn is_reserved(key: &str) -> bool {
    matches!(key, "t" | "pi")
        || KEYWORDS.iter().any(|(word, _)| *word == key)
        || RESERVED.iter().any(|(word, _)| *word == key)
}

fn head(line: &Line) -> Result<(Head, usize), Error> {
    let tokens = line.tokens.as_slice();
    let keyword = KEYWORDS.iter().find(|(word, _)| tokens[0].is_word(word));
    let equals = tokens.iter().position(|token| token.is('='));
    let defined = equals.map(|at| definition(line, at)).transpose()?.flatten();
    match (defined, equals, keyword) {
        (Some(head), Some(at), _) if keyword.is_none() || at <= 4 => Ok((head, at + 1)),
        (_, _, Some((_, head))) => Ok((head.clone(), 1)),
        _ => {
            let likely = tokens[0].name().and_then(|name| nearest(&name.key, KEYWORDS.iter().map(|(word, _)| *word)));
            Err(ErrorKind::UnreadableLine(likely.map(str::to_owned)).at(line.start()))
        }
    }
}

/// Reads what stands before the `=` at this index.
fn definition(line: &Line, equals: usize) -> Result<Option<Head>, Error> {
    let left = &line.tokens[..equals];
    // One letter for each token, so that the forms can be told apart at a glance.
    let letter = |token: &Token| match &token.kind {
        Kind::Name(_) => 'n',
        Kind::Number(0.0) => '0',
        Kind::Number(_) => '1',
        Kind::Mark(mark) => *mark,
        _ => '?',
    };
    let shape: String = left.iter().map(letter).collect();
    let names: Vec<&Name> = left.iter().filter_map(Token::name).collect();
    let keys: Vec<&str> = names.iter().map(|name| name.key.as_str()).collect();
    let name = |index: usize| names[index].clone();
    Ok(Some(match (shape.as_str(), keys.as_slice()) {
        ("n", _) if is_number(&line.tokens[equals + 1..]) => Head::Parameter(name(0)),
        ("n", _) => Head::Formula(name(0)),
        ("n'", _) | ("n'(n)", [_, "t"]) => Head::Rate(name(0)),
        ("nn/n" | "n(n)/n", ["d", _, "dt"]) => Head::Rate(name(1)),
        ("n/n", [dx, "dt"]) | ("n(n)/n", [dx, "t", "dt"])
            if dx.starts_with('d') && dx[1..].starts_with(char::is_alphabetic) =>
        {
            Head::Rate(Name::new(&names[0].spelling.chars().skip(1).collect::<String>()))
        }
        ("n(0)", _) => Head::Initial(name(0)),
        ("n(1)", _) => return Err(ErrorKind::NotAtZero(name(0).spelling).at(line.position(2))),
        ("n''", _) => return Err(ErrorKind::SecondDerivative(name(0).spelling).at(line.start())),
        _ if names.len() > 1 && shape == format!("n(n{})", ",n".repeat(names.len() - 2)) => {
            let mut seen = std::collections::HashSet::new();
            for (argument, token) in names[1..].iter().zip(left[2..].iter().step_by(2)) {
                if argument.key != "t" && is_reserved(&argument.key) {
                    return Err(ErrorKind::Reserved(argument.spelling.clone()).at(token.position));
                }
                if !seen.insert(&argument.key) {
                    return Err(ErrorKind::Twice(argument.spelling.clone(), token.position.line).at(token.position));
                }
            }
            Head::Function(name(0), (1..names.len()).map(name).collect())
        }
        _ => return Ok(None),
    }))
}

/// Whether a right-hand side is one number, perhaps with a sign and a range.
fn is_number(tokens: &[Token]) -> bool {
    let signed = tokens.first().is_some_and(|token| token.is('-') || token.is('+'));
    match &tokens[usize::from(signed)..] {
        [Token { kind: Kind::Number(_), .. }, rest @ ..] => rest.first().is_none_or(|token| token.is('[')),
        _ => false,
    }
}
