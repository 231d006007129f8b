//! Cuts model text into lines of tokens, reading what a PDF or a word processor gives as it was meant.

use super::error::{Error, ErrorKind, Position};
use super::name::{Name, plain_letter};
use super::syntax::Relation;
use std::collections::HashSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Name(Name),
    /// A run of superscript digits, as in `x²`.
    Superscript(f64),
    Relation(Relation),
    /// One of `+ - * / ^ ( ) [ ] , : = '`.
    Mark(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub position: Position,
    /// The column just after the token.
    pub end: usize,
}

impl Token {
    pub fn is(&self, mark: char) -> bool {
        self.kind == Kind::Mark(mark)
    }

    pub fn name(&self) -> Option<&Name> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.name().is_some_and(|name| name.key == word)
    }
}

/// A line that holds at least one token.
#[derive(Debug)]
pub struct Line {
    pub tokens: Vec<Token>,
    pub comment: String,
    letters: Vec<char>,
}

impl Line {
    pub fn start(&self) -> Position {
        self.tokens[0].position
    }

    /// Where the token with this index is, or the end of the line.
    pub fn position(&self, index: usize) -> Position {
        let end = || Position { column: self.tokens[self.tokens.len() - 1].end, ..self.start() };
        self.tokens.get(index).map_or_else(end, |token| token.position)
    }

    /// The text of these tokens as it was typed.
    pub fn text(&self, tokens: std::ops::Range<usize>) -> String {
        match self.tokens.get(tokens) {
            Some(run @ [first, ..]) => {
                self.letters[first.position.column - 1..run[run.len() - 1].end - 1].iter().collect()
            }
            _ => String::new(),
        }
    }
}

pub fn lines(text: &str) -> Result<Vec<Line>, Error> {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let mut lines = Vec::new();
    for (raw, number) in text.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']).zip(1..) {
        let (code, comment) = raw.split_once('#').unwrap_or((raw, ""));
        let letters: Vec<char> = code.chars().collect();
        let tokens = tokens(&letters, number)?;
        if !tokens.is_empty() {
            lines.push(Line { tokens, comment: comment.trim_matches(|c| c == '#' || is_blank(c)).to_owned(), letters });
        }
    }
    refuse_hidden_products(&lines)?;
    Ok(lines)
}

/// In a formula, `0.01E1` is far more often a product with the effort `E1` than a way to write 0.1.
fn refuse_hidden_products(lines: &[Line]) -> Result<(), Error> {
    let defined: HashSet<&str> =
        lines.iter().filter_map(|line| line.tokens[0].name()).map(|name| name.key.as_str()).collect();
    for line in lines
        .iter()
        .filter(|line| line.tokens.iter().skip_while(|token| !token.is('=')).any(|token| token.name().is_some()))
    {
        for (index, token) in line.tokens.iter().enumerate().filter(|(_, token)| matches!(token.kind, Kind::Number(_)))
        {
            let text = line.text(index..index + 1);
            let (number, name) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
            if number != "1" && defined.contains(name) {
                return Err(ErrorKind::NumberOrProduct(number.to_owned(), name.to_owned()).at(token.position));
            }
        }
    }
    Ok(())
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '\u{ad}')
}

fn plain_mark(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => '\'',
        'ˆ' => '^',
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => plain_letter(c),
    }
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|(raised, _)| *raised == c).map(|(_, plain)| plain)
}

fn tokens(typed: &[char], line: usize) -> Result<Vec<Token>, Error> {
    let letters: Vec<char> = typed.iter().copied().map(plain_mark).collect();
    let letter = |at: usize| letters.get(at).copied().unwrap_or(' ');
    let run = |from: usize, test: &dyn Fn(char) -> bool| (from..).find(|&at| !test(letter(at))).unwrap_or(from);
    // A subscript digit is part of a name, never of a number.
    let is_digit = |at: usize| letter(at).is_ascii_digit() && !('₀'..='₉').contains(&typed[at]);
    let in_number = |from: usize| (from..).find(|&at| !is_digit(at) && letter(at) != '.').unwrap_or(from);
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < letters.len() {
        let position = Position { line, column: at + 1 };
        let number = |text: String| match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(_) => Err(ErrorKind::HugeNumber(text).at(position)),
            Err(_) => Err(ErrorKind::BadNumber(text).at(position)),
        };
        let (kind, end) = match (letter(at), letter(at + 1)) {
            (c, _) if is_blank(c) => {
                at += 1;
                continue;
            }
            (c, _) if is_digit(at) || (c == '.' && is_digit(at + 1)) => {
                let mut end = in_number(at);
                let exponent = end + 1 + usize::from(matches!(letter(end + 1), '+' | '-'));
                if matches!(letter(end), 'e' | 'E') && is_digit(exponent) {
                    end = in_number(exponent);
                }
                (Kind::Number(number(letters[at..end].iter().collect())?), end)
            }
            (c, _) if superscript(c).is_some() => {
                let end = run(at, &|c| superscript(c).is_some());
                (Kind::Superscript(number(letters[at..end].iter().filter_map(|&c| superscript(c)).collect())?), end)
            }
            (c, _) if c.is_alphabetic() => {
                let end = run(at, &|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
                let key = Name::new(&letters[at..end].iter().collect::<String>()).key;
                (Kind::Name(Name { spelling: typed[at..end].iter().collect(), key }), end)
            }
            ('√', _) => (Kind::Name(Name::new("sqrt")), at + 1),
            ('*', '*') => (Kind::Mark('^'), at + 2),
            ('<', '=') => (Kind::Relation(Relation::LessEq), at + 2),
            ('>', '=') => (Kind::Relation(Relation::GreaterEq), at + 2),
            ('=', '=') => (Kind::Relation(Relation::Equal), at + 2),
            ('!', '=') | ('<', '>') => (Kind::Relation(Relation::NotEqual), at + 2),
            ('<', _) => (Kind::Relation(Relation::Less), at + 1),
            ('>', _) => (Kind::Relation(Relation::Greater), at + 1),
            ('≤' | '⩽', _) => (Kind::Relation(Relation::LessEq), at + 1),
            ('≥' | '⩾', _) => (Kind::Relation(Relation::GreaterEq), at + 1),
            ('≠', _) => (Kind::Relation(Relation::NotEqual), at + 1),
            (c, _) if "+-*/^()[],:='".contains(c) => (Kind::Mark(c), at + 1),
            _ => return Err(ErrorKind::StrangeCharacter(typed[at]).at(position)),
        };
        tokens.push(Token { kind, position, end: end + 1 });
        at = end;
    }
    Ok(tokens)
}
