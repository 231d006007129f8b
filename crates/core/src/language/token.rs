//! Tokens, and the lines that they make. Later passes join lines and replace tokens, so each token remembers the text
//! that it stands for, and a message or a fix can still point at what was typed.

use super::error::Position;
use super::event_lines::is_event;
use super::keywords::Keyword;
use super::name::Name;
use super::syntax::Relation;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    Number(f64),
    Name(Name),
    /// A run of superscript digits, as in `x²`.
    Superscript(f64),
    Relation(Relation),
    /// One of `+ - * / ^ ( ) [ ] { } , : = '`.
    Punctuation(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub position: Position,
    /// Where it lies in the whole text.
    pub bytes: Range<usize>,
}

impl Token {
    pub fn is(&self, mark: char) -> bool {
        self.kind == TokenKind::Punctuation(mark)
    }

    pub fn is_any(&self, marks: &str) -> bool {
        matches!(self.kind, TokenKind::Punctuation(mark) if marks.contains(mark))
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

    pub fn is_keyword(&self) -> bool {
        self.name().is_some_and(|name| Keyword::named(&name.key).is_some())
    }

    /// Whether no space lies between this and the next.
    pub fn touches(&self, next: &Token) -> bool {
        self.bytes.end == next.bytes.start
    }

    /// 1 for an opening bracket of any shape, and −1 for a closing one.
    pub fn nesting(&self) -> isize {
        isize::from(self.is_any("([{")) - isize::from(self.is_any(")]}"))
    }

    /// Another token that stands for the same text.
    pub fn with(&self, kind: TokenKind) -> Token {
        Token { kind, position: self.position, bytes: self.bytes.clone() }
    }

    pub fn with_mark(&self, mark: char) -> Token {
        self.with(TokenKind::Punctuation(mark))
    }
}

/// One character for each token, so that forms can be told apart at a glance: `n` for a name, `0` for zero, `1` for
/// any other number, and punctuation as itself.
pub fn pattern(tokens: &[Token]) -> String {
    let character = |token: &Token| match token.kind {
        TokenKind::Name(_) => 'n',
        TokenKind::Number(0.0) => '0',
        TokenKind::Number(_) => '1',
        TokenKind::Punctuation(mark) => mark,
        _ => '?',
    };
    tokens.iter().map(character).collect()
}

/// The index of the first `=`.
pub fn equals(tokens: &[Token]) -> Option<usize> {
    tokens.iter().position(|token| token.is('='))
}

pub fn holds_a_name(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.name().is_some())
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
    /// The whole text.
    pub source: Rc<str>,
}

impl Line {
    /// Another line of the same text, with no comment.
    pub fn with(&self, tokens: Vec<Token>) -> Line {
        Line { tokens, comment: String::new(), source: self.source.clone() }
    }

    pub fn start(&self) -> Position {
        self.tokens[0].position
    }

    /// The tokens before the `=` of a definition. A line that starts with a keyword has none, nor has an event.
    pub fn left(&self) -> &[Token] {
        let end = equals(&self.tokens).filter(|_| !self.tokens[0].is_keyword() && !is_event(&self.tokens));
        &self.tokens[..end.unwrap_or(0)]
    }

    /// Where the token with this index is, or the end of the line.
    pub fn position(&self, index: usize) -> Position {
        if let Some(token) = self.tokens.get(index) {
            return token.position;
        }
        let last = self.tokens.len() - 1;
        let Position { line, column } = self.tokens[last].position;
        Position { line, column: column + self.text(last..last + 1).chars().count() }
    }

    /// Where these tokens lie in the whole text.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        match self.tokens.get(tokens) {
            Some(run @ [first, ..]) => first.bytes.start..run[run.len() - 1].bytes.end,
            _ => 0..0,
        }
    }

    /// The text of these tokens as it was typed.
    pub fn text(&self, tokens: Range<usize>) -> &str {
        self.source.get(self.bytes(tokens)).unwrap_or_default()
    }
}
