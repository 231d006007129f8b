//! Cuts model text into lines of tokens. A line ends where the text's does, and at a semicolon or a full stop.
//!
//! Equations are often pasted from a PDF or a word processor, so typographic signs (`−`, `×`, `′`, `²`, `𝑥`) are read
//! as the plain ones that were meant, and `tex` reads LaTeX's commands. Positions count the characters as typed.

use super::error::{Error, ErrorKind, Position};
use super::late;
use super::name::{Name, plain_letter};
use super::r_script;
use super::syntax::Relation;
use super::tex::{self, DIRECTIVE};
use super::token::{Line, Token, TokenKind};
use crate::text::parsed;
use std::rc::Rc;

/// How far the full-width forms, which East Asian keyboards type, lie above ASCII.
const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
/// The combining marks of `ẋ` and `ẍ`.
const DOT_ABOVE: char = '\u{307}';
const TWO_DOTS_ABOVE: char = '\u{308}';
const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub fn lines(text: &str) -> Result<Vec<Line>, Error> {
    let mut scanner = Scanner {
        source: text.into(),
        characters: characters(text),
        at: 0,
        tokens: Vec::new(),
        lines: Vec::new(),
        depth: 0,
        is_tex: false,
        is_r: text.split(LINE_ENDS).any(r_script::is_assignment),
        is_export: text.split(LINE_ENDS).any(|line| line.starts_with(DIRECTIVE)),
    };
    scanner.start_line();
    while !scanner.is_done() {
        scanner.step()?;
    }
    scanner.end_line();
    Ok(scanner.lines)
}

struct Character {
    plain: char,
    byte: usize,
    position: Position,
}

/// The text's characters, and then a line feed. Every way to end a line becomes one line feed.
fn characters(text: &str) -> Vec<Character> {
    let mut characters = Vec::new();
    let mut position = Position::START;
    for (byte, typed) in text.char_indices().chain([(text.len(), '\n')]) {
        let is_byte_order_mark = typed == '\u{feff}' && characters.is_empty();
        if is_byte_order_mark || (typed == '\n' && byte < text.len() && text[..byte].ends_with('\r')) {
            continue;
        }
        let ends_line = LINE_ENDS.contains(&typed);
        characters.push(Character { plain: if ends_line { '\n' } else { plain_character(typed) }, byte, position });
        position.column += 1;
        if ends_line {
            position = Position { line: position.line + 1, column: 1 };
        }
    }
    characters
}

/// A space, or one of the invisible characters that come with pasted text.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '\u{ad}')
}

fn plain_character(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
        '÷' | '∕' | '⁄' => '/',
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => '\'',
        'ˆ' => '^',
        '∂' => 'd',
        '≡' | '≔' | '←' => '=',
        '˙' => DOT_ABOVE,
        '！'..='～' => char::from_u32(c as u32 - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => plain_letter(c),
    }
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars()).find(|(raised, _)| *raised == c).map(|(_, plain)| plain)
}

pub(super) struct Scanner {
    source: Rc<str>,
    characters: Vec<Character>,
    /// The index of the next character.
    pub at: usize,
    /// Those of the line at hand.
    pub tokens: Vec<Token>,
    lines: Vec<Line>,
    /// How many arguments of LaTeX commands are open. No line ends within one.
    pub depth: usize,
    /// Whether the line at hand is LaTeX.
    pub is_tex: bool,
    is_r: bool,
    /// Whether the text is what `latex` writes.
    is_export: bool,
}

impl Scanner {
    pub fn is_done(&self) -> bool {
        self.at + 1 >= self.characters.len()
    }

    fn character(&self, at: usize) -> &Character {
        &self.characters[at.min(self.characters.len() - 1)]
    }

    /// The plain form of a character. Past the end of the text there are line feeds.
    pub fn get(&self, at: usize) -> char {
        self.character(at).plain
    }

    pub fn typed(&self, from: usize, to: usize) -> &str {
        &self.source[self.character(from).byte..self.character(to).byte]
    }

    pub fn sees(&self, word: &str) -> bool {
        self.source[self.character(self.at).byte..].starts_with(word)
    }

    /// Passes over this ASCII word, if it is next.
    pub fn eat(&mut self, word: &str) -> bool {
        let seen = self.sees(word);
        if seen {
            self.at += word.len();
        }
        seen
    }

    /// Passes over a run of characters within the line, and gives them as typed.
    pub fn run(&mut self, continues: fn(char) -> bool) -> &str {
        let from = self.at;
        while self.get(self.at) != '\n' && continues(self.get(self.at)) {
            self.at += 1;
        }
        self.typed(from, self.at)
    }

    pub fn error(&self, kind: ErrorKind, at: usize) -> Error {
        kind.at(self.character(at).position)
    }

    /// Adds a token for the characters from this one up to the next.
    pub fn push(&mut self, kind: TokenKind, from: usize) {
        let first = self.character(from);
        let token = Token { kind, position: first.position, bytes: first.byte..self.character(self.at).byte };
        self.tokens.push(token);
    }

    pub fn push_marks(&mut self, marks: &str, from: usize) {
        for mark in marks.chars() {
            self.push(TokenKind::Punctuation(mark), from);
        }
    }

    /// Whether a formula has begun on this line, or the last one broke off at an `=`. A tall brace begins none.
    pub fn is_within_a_formula(&self) -> bool {
        let last = self.lines.last().and_then(|line| line.tokens.last());
        self.tokens.iter().any(|token| !token.is('{')) || last.is_some_and(|token| token.is_any("=+-*("))
    }

    pub fn end_line(&mut self) {
        if self.depth == 0 && !self.tokens.is_empty() {
            let tokens = std::mem::take(&mut self.tokens);
            self.lines.push(Line { tokens, comment: String::new(), source: self.source.clone() });
        }
    }

    /// Ends the line, and gives it a comment. One that has a line of the text to itself describes nothing.
    pub fn describe(&mut self, comment: &str) {
        self.end_line();
        let here = self.character(self.at).position.line;
        if let Some(line) = self.lines.last_mut()
            && line.tokens[line.tokens.len() - 1].position.line == here
        {
            line.comment = comment.trim_matches(|c| c == '#' || is_blank(c)).to_owned();
        }
    }

    /// Looks over the line of the text that starts here, and passes over it if it is no part of the model.
    fn start_line(&mut self) {
        let start = self.at;
        let line = self.run(|_| true).to_owned();
        let code = line.split('#').next().unwrap_or_default();
        self.is_tex = self.depth > 0 || tex::is_tex(code);
        if !(self.is_r && r_script::is_scaffolding(code) || self.is_export && tex::is_for_readers(code)) {
            self.at = start;
        }
    }

    /// Reads the next token, space or comment.
    pub fn step(&mut self) -> Result<(), Error> {
        let from = self.at;
        let first = self.get(from);
        let next = self.get(from + 1);
        let starts_line = self.tokens.is_empty() && self.depth == 0;

        if first == '\n' {
            self.at += 1;
            self.end_line();
            self.start_line();
        } else if starts_line && self.eat(DIRECTIVE) {
            self.is_tex = true;
        } else if first == '#' || first == '%' && (self.is_tex || starts_line) {
            self.at += 1;
            let comment = self.run(|_| true).to_owned();
            self.describe(&comment);
        } else if is_blank(first) {
            self.at += 1;
        } else if first == '…' || first == '.' && next == '.' {
            self.leader()?;
        } else if first == ';' || first == '.' && (is_blank(next) || "$\\(".contains(next)) {
            self.at += 1;
            self.end_line();
        } else if self.is_digit(from) || first == '.' && self.is_digit(from + 1) {
            self.number()?;
        } else if superscript(first).is_some() {
            let digits = self.run(|c| superscript(c).is_some()).chars().filter_map(superscript).collect();
            let exponent = number(digits).map_err(|kind| self.error(kind, from))?;
            self.push(TokenKind::Superscript(exponent), from);
        } else if first.is_alphabetic() {
            self.name();
        } else if !(self.is_tex && self.late_tex()?) {
            let strange = ErrorKind::StrangeCharacter(self.typed(from, from + 1).chars().next().unwrap_or(first));
            let (kind, length) = operator(first, next).ok_or_else(|| self.error(strange, from))?;
            self.at += length;
            self.push(kind, from);
        }
        Ok(())
    }

    fn late_tex(&mut self) -> Result<bool, Error> {
        let parts = late::parts().ok_or_else(|| self.error(ErrorKind::NotLoaded, self.at))?;
        (parts.tex)(self)
    }

    /// Passes over the dots that lead to an equation's number. Any others stand for terms that are left out.
    fn leader(&mut self) -> Result<(), Error> {
        let from = self.at;
        self.run(|c| c == '…' || c == '.' || is_blank(c));
        if !self.sees("(") || self.tokens.last().is_some_and(|last| last.is_any("+-*/^=")) {
            return Err(self.error(ErrorKind::StrangeCharacter(self.get(from)), from));
        }
        self.end_line();
        Ok(())
    }

    /// Whether a space comes next, and then `r =` or `x(0) =`.
    fn sees_definition(&mut self) -> bool {
        let from = self.at;
        let has_name = !self.run(is_blank).is_empty() && !self.run(|c| c.is_alphanumeric() || c == '_').is_empty();
        self.eat("(0)");
        self.run(is_blank);
        let is_definition = has_name && self.sees("=") && !self.sees("==");
        self.at = from;
        is_definition
    }

    /// A subscript digit is part of a name, never of a number.
    fn is_digit(&self, at: usize) -> bool {
        self.get(at).is_ascii_digit() && !self.typed(at, at + 1).starts_with(|c| ('₀'..='₉').contains(&c))
    }

    fn number(&mut self) -> Result<(), Error> {
        let from = self.at;
        let digits_end = |from: usize| (from..).find(|&at| !self.is_digit(at) && self.get(at) != '.').unwrap_or(from);
        let mut end = digits_end(from);
        let exponent = end + 1 + usize::from(matches!(self.get(end + 1), '+' | '-'));
        if matches!(self.get(end), 'e' | 'E') && self.is_digit(exponent) {
            end = digits_end(exponent);
        }

        let mut digits: String = (from..end).map(|at| self.get(at)).collect();
        // The last point of `0.5.` is a full stop.
        if digits.strip_suffix('.').is_some_and(|rest| rest.contains(['.', 'e', 'E'])) {
            digits.pop();
            end -= 1;
        }
        let mut value = number(digits.clone()).map_err(|kind| self.error(kind, from))?;

        self.at = end;
        if self.percent_sign() {
            // Moving the point gives the very number that the decimal would be, which dividing may not.
            value = number(digits + "e-2").unwrap_or(value / 100.0);
        } else {
            self.at = end;
        }
        self.push(TokenKind::Number(value), from);
        Ok(())
    }

    /// After a number and a space, `%` may start a comment or ask for a remainder, so nothing may follow it.
    fn percent_sign(&mut self) -> bool {
        let is_spaced = !self.run(is_blank).is_empty();
        if self.eat("\\%") || self.eat("\\,\\%") {
            return true;
        }
        if !self.eat("%") || self.sees("%") {
            return false;
        }
        let next = (self.at..).map(|at| self.get(at)).find(|&c| c == '\n' || !is_blank(c));
        !is_spaced || !self.is_tex && next.is_some_and(|c| "\n#,;.)[".contains(c))
    }

    fn name(&mut self) {
        let from = self.at;
        let mut spelling = String::new();
        let mut primes = "";
        loop {
            let next = self.get(self.at + 1);
            match self.get(self.at) {
                '_' if next == '{' || self.is_tex => break,
                c if c.is_alphabetic() || c.is_ascii_digit() || c == '_' => {
                    spelling += self.typed(self.at, self.at + 1);
                }
                '.' if self.is_r && next.is_alphabetic() => spelling.push('_'),
                DOT_ABOVE => primes = "'",
                TWO_DOTS_ABOVE => primes = "''",
                _ => break,
            }
            self.at += 1;
        }
        if tex::is_conjunction(&spelling) && self.sees_definition() {
            return self.end_line();
        }
        self.push_name(spelling, from);
        self.push_marks(primes, from);
    }

    /// Whether `_{t+` or `_{t-` comes next.
    fn sees_shifted_time(&mut self) -> bool {
        let from = self.at;
        let mut is_shifted = false;
        if self.eat("_{") {
            self.run(is_blank);
            if self.get(self.at) == 't' {
                self.at += 1;
                self.run(is_blank);
                is_shifted = matches!(self.get(self.at), '+' | '-');
            }
        }
        self.at = from;
        is_shifted
    }

    /// Adds a name, with any subscript in LaTeX that comes next.
    pub fn push_name(&mut self, mut spelling: String, from: usize) {
        spelling += &self.subscript();
        if self.is_tex && (self.eat("^*") || self.eat("^{*}")) {
            spelling += "_star";
        }
        // Without its underscore, `x_{t+1}` is `x{t+1}`, whose braces are brackets like any others.
        if self.sees_shifted_time() {
            self.at += 1;
        }
        let key = Name::new(&spelling.chars().map(plain_character).collect::<String>()).key;
        self.push(TokenKind::Name(Name { spelling, key }), from);
    }
}

fn number(text: String) -> Result<f64, ErrorKind> {
    match parsed(&text) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(ErrorKind::HugeNumber(text)),
        None => Err(ErrorKind::BadNumber(text)),
    }
}

/// The operator or punctuation that starts with these two characters, and how many of them it takes.
pub(super) fn operator(first: char, second: char) -> Option<(TokenKind, usize)> {
    Some(match (first, second) {
        ('√', _) => (TokenKind::Name(Name::new("sqrt")), 1),
        ('*', '*') => (TokenKind::Punctuation('^'), 2),
        (':', '=') => (TokenKind::Punctuation('='), 2),
        ('<', '=') => (TokenKind::Relation(Relation::LessEq), 2),
        ('>', '=') => (TokenKind::Relation(Relation::GreaterEq), 2),
        ('=', '=') => (TokenKind::Relation(Relation::Equal), 2),
        ('!', '=') | ('<', '>') => (TokenKind::Relation(Relation::NotEqual), 2),
        ('<', _) => (TokenKind::Relation(Relation::Less), 1),
        ('>', _) => (TokenKind::Relation(Relation::Greater), 1),
        ('≤' | '⩽', _) => (TokenKind::Relation(Relation::LessEq), 1),
        ('≥' | '⩾', _) => (TokenKind::Relation(Relation::GreaterEq), 1),
        ('≠', _) => (TokenKind::Relation(Relation::NotEqual), 1),
        _ if "+-*/^()[]{},:='".contains(first) => (TokenKind::Punctuation(first), 1),
        _ => return None,
    })
}
