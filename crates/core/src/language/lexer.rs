//! Cuts model text into lines of tokens.
//!
//! Equations are often pasted from a PDF or a word processor, so typographic signs (`−`, `×`, `′`, `²`, `𝑥`) are read
//! as the plain ones that were meant. Positions still count the characters as they were typed.

use super::error::{Error, ErrorKind, Position};
use super::name::{Name, plain_letter};
use super::syntax::Relation;
use std::ops::Range;

/// How far the full-width forms, which East Asian keyboards type, lie above ASCII.
const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Number(f64),
    Name(Name),
    /// A run of superscript digits, as in `x²`.
    Superscript(f64),
    Relation(Relation),
    /// One of `+ - * / ^ ( ) [ ] , : = '`.
    Punctuation(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub position: Position,
    /// The column just after the token.
    pub end: usize,
}

impl Token {
    pub fn is(&self, mark: char) -> bool {
        self.kind == TokenKind::Punctuation(mark)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, TokenKind::Number(_))
    }

    pub fn name(&self) -> Option<&Name> {
        if let TokenKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.name().is_some_and(|name| name.key == word)
    }
}

/// The index of the `)` that closes the `(` which these tokens start with.
pub fn closing_bracket(tokens: &[Token]) -> Option<usize> {
    if !tokens.first()?.is('(') {
        return None;
    }
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += isize::from(token.is('(')) - isize::from(token.is(')'));
        if depth == 0 {
            return Some(index);
        }
    }
    None
}

/// A line that holds at least one token.
#[derive(Debug)]
pub struct Line {
    pub tokens: Vec<Token>,
    pub comment: String,
    characters: Vec<char>,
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
    pub fn text(&self, tokens: Range<usize>) -> String {
        match self.tokens.get(tokens) {
            Some(run @ [first, ..]) => {
                self.characters[first.position.column - 1..run[run.len() - 1].end - 1].iter().collect()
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
        let characters: Vec<char> = code.chars().collect();
        let tokens = tokens(&characters, number)?;
        if !tokens.is_empty() {
            let comment = comment.trim_matches(|c| c == '#' || is_blank(c)).to_owned();
            lines.push(Line { tokens, comment, characters });
        }
    }
    refuse_hidden_products(&lines)?;
    Ok(lines)
}

/// In a formula, `0.01E1` is far more often a product with the effort `E1` than a way to write 0.1.
fn refuse_hidden_products(lines: &[Line]) -> Result<(), Error> {
    let first_words = lines.iter().filter_map(|line| line.tokens[0].name()).map(|name| name.key.as_str());
    let like_exponents: Vec<&str> = first_words.filter(|key| key.starts_with(['e', 'E'])).collect();

    for line in lines {
        let mut right_side = line.tokens.iter().skip_while(|token| !token.is('='));
        let is_formula = right_side.any(|token| token.name().is_some());
        if !is_formula {
            continue;
        }
        for (index, token) in line.tokens.iter().enumerate().filter(|(_, token)| token.is_number()) {
            let text = line.text(index..index + 1);
            let Some(e) = text.find(['e', 'E']) else { continue };
            let (number, name) = text.split_at(e);
            // Nobody writes a factor of 1, so `1e3` is always a number.
            if number != "1" && like_exponents.contains(&name) {
                return Err(ErrorKind::NumberOrProduct(number.to_owned(), name.to_owned()).at(token.position));
            }
        }
    }
    Ok(())
}

/// A space, or one of the invisible characters that come with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '\u{ad}')
}

fn plain_character(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => '\'',
        'ˆ' => '^',
        '！'..='～' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => plain_letter(c),
    }
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|(raised, _)| *raised == c).map(|(_, plain)| plain)
}

fn tokens(typed: &[char], line: usize) -> Result<Vec<Token>, Error> {
    let scanner = Scanner { typed, plain: typed.iter().copied().map(plain_character).collect() };
    let mut tokens = Vec::new();

    let mut at = 0;
    while at < typed.len() {
        if is_blank(scanner.plain[at]) {
            at += 1;
            continue;
        }
        let position = Position { line, column: at + 1 };
        let (kind, end) = scanner.token(at).map_err(|kind| kind.at(position))?;
        tokens.push(Token { kind, position, end: end + 1 });
        at = end;
    }
    Ok(tokens)
}

/// The characters of one line, as typed and in their plain forms.
struct Scanner<'a> {
    typed: &'a [char],
    plain: Vec<char>,
}

impl Scanner<'_> {
    /// Past the end of the line there are spaces.
    fn get(&self, at: usize) -> char {
        self.plain.get(at).copied().unwrap_or(' ')
    }

    /// A subscript digit is part of a name, never of a number.
    fn is_digit(&self, at: usize) -> bool {
        self.get(at).is_ascii_digit() && !('₀'..='₉').contains(&self.typed[at])
    }

    fn run_end(&self, from: usize, continues: fn(char) -> bool) -> usize {
        from + self.plain[from..].iter().take_while(|&&c| continues(c)).count()
    }

    fn number_end(&self, from: usize) -> usize {
        let digits_end = |from: usize| (from..).find(|&at| !self.is_digit(at) && self.get(at) != '.').unwrap_or(from);
        let end = digits_end(from);
        let has_sign = matches!(self.get(end + 1), '+' | '-');
        let exponent = end + 1 + usize::from(has_sign);
        if matches!(self.get(end), 'e' | 'E') && self.is_digit(exponent) { digits_end(exponent) } else { end }
    }

    /// The token that starts at this index, and the index after it.
    fn token(&self, at: usize) -> Result<(TokenKind, usize), ErrorKind> {
        let first = self.get(at);
        if self.is_digit(at) || (first == '.' && self.is_digit(at + 1)) {
            let end = self.number_end(at);
            return Ok((TokenKind::Number(number(self.plain[at..end].iter().collect())?), end));
        }
        if superscript(first).is_some() {
            let end = self.run_end(at, |c| superscript(c).is_some());
            let digits = self.plain[at..end].iter().filter_map(|&c| superscript(c)).collect();
            return Ok((TokenKind::Superscript(number(digits)?), end));
        }
        if first.is_alphabetic() {
            let end = self.run_end(at, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
            let key = Name::new(&self.plain[at..end].iter().collect::<String>()).key;
            return Ok((TokenKind::Name(Name { spelling: self.typed[at..end].iter().collect(), key }), end));
        }

        let (kind, length) = operator(first, self.get(at + 1)).ok_or(ErrorKind::StrangeCharacter(self.typed[at]))?;
        Ok((kind, at + length))
    }
}

fn number(text: String) -> Result<f64, ErrorKind> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(ErrorKind::HugeNumber(text)),
        Err(_) => Err(ErrorKind::BadNumber(text)),
    }
}

/// The operator or punctuation that starts with these two characters, and how many of them it takes.
fn operator(first: char, second: char) -> Option<(TokenKind, usize)> {
    Some(match (first, second) {
        ('√', _) => (TokenKind::Name(Name::new("sqrt")), 1),
        ('*', '*') => (TokenKind::Punctuation('^'), 2),
        ('<', '=') => (TokenKind::Relation(Relation::LessEq), 2),
        ('>', '=') => (TokenKind::Relation(Relation::GreaterEq), 2),
        ('=', '=') => (TokenKind::Relation(Relation::Equal), 2),
        ('!', '=') | ('<', '>') => (TokenKind::Relation(Relation::NotEqual), 2),
        ('<', _) => (TokenKind::Relation(Relation::Less), 1),
        ('>', _) => (TokenKind::Relation(Relation::Greater), 1),
        ('≤' | '⩽', _) => (TokenKind::Relation(Relation::LessEq), 1),
        ('≥' | '⩾', _) => (TokenKind::Relation(Relation::GreaterEq), 1),
        ('≠', _) => (TokenKind::Relation(Relation::NotEqual), 1),
        _ if "+-*/^()[],:='".contains(first) => (TokenKind::Punctuation(first), 1),
        _ => return None,
    })
}
