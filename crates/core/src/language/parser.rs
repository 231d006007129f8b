//! Parses an expression by recursive descent, from a line's tokens to an [`Expr`], with a method for each rule.
//!
//! Products need no `*`, as on paper. So a name before a bracket may be a call, a delay or a factor, and the parser
//! asks the declarations which. Where a reader could take the text two ways, as with `a/b c`, it is refused.
//!
//! ```text
//! comparison = sum { relation sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/") signed | power }      a bare power may not follow a divisor
//! signed     = { "+" | "-" } power
//! power      = atom [ superscript ] [ "^" signed ]        with an `e` that has no value as its atom, it is `exp`
//! atom       = number | name | "(" comparison ")" | function "(" comparison { "," comparison } ")"
//!            | variable "'" | variable "(0)" | (variable | formula) "(t" { "-" product } ")"
//!            | variable "(t + 1)"                         in a model that steps
//! ```

use super::builtins::Builtin;
use super::declarations::{Declarations, DeclaredLine, LineKind, Meaning};
use super::error::{Error, ErrorKind};
use super::limits::MAX_NESTING;
use super::name::Name;
use super::steps::is_next_time;
use super::syntax::{Expr, Part, Symbol};
use super::token::{Line, Token, TokenKind, closing_bracket};
use crate::expression::Unary;
use crate::text::excerpt;
use std::ops::{Range, RangeInclusive};

pub struct Parser<'a> {
    pub declarations: &'a Declarations<'a>,
    pub line: &'a Line,
    /// The arguments of the function that the line defines.
    arguments: &'a [Name],
    /// The index of the next token.
    pub at: usize,
    /// The index after the last token that is in sight.
    pub end: usize,
    depth: usize,
    /// The index of each name that has no value. Parsing goes on past them, so that one message can name them all.
    pub unknown: Vec<usize>,
}

impl<'a> Parser<'a> {
    /// A parser that stands at the start of a line's body.
    pub fn new(declarations: &'a Declarations<'a>, declared: &'a DeclaredLine<'a>) -> Self {
        let arguments = if let LineKind::Function(_, arguments) = &declared.kind { arguments.as_slice() } else { &[] };
        let end = declared.line.tokens.len();
        Parser { declarations, line: declared.line, arguments, at: declared.body, end, depth: 0, unknown: Vec::new() }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.line.tokens[self.at..self.end]
    }

    pub fn sees(&self, mark: char) -> bool {
        self.rest().first().is_some_and(|token| token.is(mark))
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let seen = self.sees(mark);
        self.at += usize::from(seen);
        seen
    }

    /// Passes over `(t)` or `(0)`.
    pub fn skip_bracketed_token(&mut self) {
        self.at += "(t)".len();
    }

    /// An error at the next token.
    pub fn error(&self, kind: ErrorKind) -> Error {
        kind.at(self.line.position(self.at))
    }

    fn text(&self, tokens: Range<usize>) -> String {
        excerpt(self.line.text(tokens))
    }

    /// The error for a next token that nothing can use.
    pub fn unexpected(&self) -> Error {
        if self.sees(')') {
            return self.error(ErrorKind::Unopened);
        }
        self.decimal_comma(self.at)
            .unwrap_or_else(|| self.error(ErrorKind::Unexpected(self.text(self.at..self.at + 1))))
    }

    /// The error for `0,5`, if the token at this index is such a comma.
    pub fn decimal_comma(&self, comma: usize) -> Option<Error> {
        let [whole, mark, rest] = self.line.tokens.get(comma.checked_sub(1)?..comma + 2)? else { return None };
        let has_no_spaces = whole.touches(mark) && mark.touches(rest);
        if !(whole.is_number() && mark.is(',') && rest.is_number() && has_no_spaces) {
            return None;
        }
        Some(ErrorKind::DecimalComma(self.text(comma - 1..comma), self.text(comma + 1..comma + 2)).at(whole.position))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == MAX_NESTING {
            return Err(self.error(ErrorKind::TooDeep));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn comparison(&mut self) -> Result<Expr, Error> {
        let mut sides = vec![self.sum()?];
        let mut relations = Vec::new();
        while let [Token { kind: TokenKind::Relation(relation), .. }, ..] = self.rest() {
            self.at += 1;
            relations.push(*relation);
            sides.push(self.sum()?);
        }
        Ok(if relations.is_empty() { sides.remove(0) } else { Expr::Comparison(sides, relations) })
    }

    fn sum(&mut self) -> Result<Expr, Error> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.sees('+') || self.sees('-') {
            let inverse = self.signs();
            terms.push(Part { inverse, expr: self.product()? });
        }
        Ok(if terms.len() == 1 && !terms[0].inverse { terms.remove(0).expr } else { Expr::Sum(terms) })
    }

    /// Reads any run of signs, and says whether they make a minus.
    pub fn signs(&mut self) -> bool {
        let mut negative = false;
        while self.sees('+') || self.sees('-') {
            negative ^= self.sees('-');
            self.at += 1;
        }
        negative
    }

    fn product(&mut self) -> Result<Expr, Error> {
        let start = self.at;
        let mut factors = vec![Part { inverse: false, expr: self.power()? }];
        let mut slash = None;
        loop {
            let inverse = self.sees('/');
            if self.eat('*') || self.eat('/') {
                slash = inverse.then_some(self.at - 1);
                factors.push(Part { inverse, expr: self.signed()? });
            } else if let [
                Token { kind: TokenKind::Number(_) | TokenKind::Name(_) | TokenKind::Punctuation('('), .. },
                ..,
            ] = self.rest()
            {
                factors.push(Part { inverse, expr: self.implicit_factor(start, slash)? });
            } else {
                return Ok(if factors.len() == 1 { factors.remove(0).expr } else { Expr::Product(factors) });
            }
        }
    }

    /// A factor with no `*` before it, in a product that began at `start` and whose last operator may be a `slash`.
    fn implicit_factor(&mut self, start: usize, slash: Option<usize>) -> Result<Expr, Error> {
        let at = self.at;
        if self.line.tokens[at - 1].is_number() && self.line.tokens[at].is_number() {
            return Err(self.error(ErrorKind::TwoNumbers(self.text(at - 1..at), self.text(at..at + 1))));
        }
        let factor = self.power()?;
        let Some(slash) = slash else { return Ok(factor) };

        let top = self.text(start..slash);
        let bottom = self.text(slash + 1..at);
        let next = self.text(at..self.at);
        let readings = [format!("({top}/{bottom})*{next}"), format!("{top}/({bottom}*{next})")];
        let kind = ErrorKind::AmbiguousDivision(readings, self.line.bytes(start..self.at));
        Err(kind.at(self.line.position(at)))
    }

    fn signed(&mut self) -> Result<Expr, Error> {
        let inverse = self.signs();
        let expr = self.power()?;
        Ok(if inverse { Expr::Sum(vec![Part { inverse, expr }]) } else { expr })
    }

    fn power(&mut self) -> Result<Expr, Error> {
        if let [e, next, ..] = self.rest()
            && e.is_word("e")
            && (next.is('^') || matches!(next.kind, TokenKind::Superscript(_)))
            && self.declarations.meaning("e").is_none()
            && self.arguments.iter().all(|argument| argument.key != "e")
        {
            self.at += "e^".len();
            let exponent = if let TokenKind::Superscript(value) = next.kind {
                Expr::Number(value)
            } else {
                self.nested(Self::signed)?
            };
            return Ok(Expr::Builtin(Builtin::Unary(Unary::Exp), vec![exponent]));
        }

        let mut base = self.atom()?;
        if let [Token { kind: TokenKind::Superscript(exponent), .. }, ..] = self.rest() {
            self.at += 1;
            base = Expr::Power(Box::new(base), Box::new(Expr::Number(*exponent)));
        }
        if self.eat('^') {
            base = Expr::Power(Box::new(base), Box::new(self.nested(Self::signed)?));
        }
        Ok(base)
    }

    fn atom(&mut self) -> Result<Expr, Error> {
        match self.rest().first().map(|token| &token.kind) {
            Some(TokenKind::Number(value)) => {
                self.at += 1;
                Ok(Expr::Number(*value))
            }
            Some(TokenKind::Name(name)) => self.named(name),
            Some(TokenKind::Punctuation('(')) => self.bracketed(Self::comparison),
            Some(TokenKind::Punctuation('[' | '{' | '=')) => Err(self.unexpected()),
            _ if self.at == 0 => Err(self.unexpected()),
            _ => Err(self.error(ErrorKind::MissingValue(self.text(self.at - 1..self.at)))),
        }
    }

    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let open = self.line.position(self.at);
        self.at += 1;
        let inside = self.nested(read)?;
        if self.eat(')') {
            return Ok(inside);
        }

        match self.rest() {
            [] => Err(ErrorKind::Unclosed.at(open)),
            [next, ..] if next.is(':') => Err(ErrorKind::Unclosed.at(open)),
            _ => Err(self.unexpected()),
        }
    }

    fn named(&mut self, name: &Name) -> Result<Expr, Error> {
        let position = self.line.position(self.at);
        self.at += 1;
        if let Some(index) = self.arguments.iter().position(|argument| argument.key == name.key) {
            let inside = self.next_bracket();
            if name.key != "t" && self.holds_time(inside) {
                return Err(ErrorKind::DelayedArgument(name.spelling.clone()).at(position));
            }
            return Ok(Expr::Argument(index, self.arguments[index].clone()));
        }

        match (name.key.as_str(), self.declarations.meaning(&name.key), Builtin::named(&name.key)) {
            ("t", ..) => Ok(Expr::Time),
            ("pi", ..) => Ok(Expr::Pi),
            (_, Some(Meaning::Symbol(symbol)), _) => self.symbol(name, symbol),
            (_, Some(Meaning::Source(index)), _) => self.source(name, index),
            (_, Some(Meaning::Function { index, arity }), _) => Ok(Expr::Call(index, self.call(name, arity..=arity)?)),
            (_, None, Some(builtin)) => {
                let mut items = self.call(name, builtin.arity())?;
                if builtin == Builtin::Member {
                    items.push(self.atom()?);
                }
                Ok(Expr::Builtin(builtin, items))
            }
            _ => {
                self.unknown.push(self.at - 1);
                // A stand-in: a model with an unknown name is never lowered.
                Ok(Expr::Symbol(Symbol::Parameter(0)))
            }
        }
    }

    fn call(&mut self, name: &Name, arity: RangeInclusive<usize>) -> Result<Vec<Expr>, Error> {
        let open = self.at;
        let position = self.line.position(open - 1);
        if !self.sees('(') {
            return Err(ErrorKind::NeedsBrackets(name.spelling.clone()).at(position));
        }
        let arguments = self.bracketed(|parser| {
            let mut arguments = vec![parser.comparison()?];
            while parser.eat(',') {
                arguments.push(parser.comparison()?);
            }
            Ok(arguments)
        })?;
        let given = arguments.len();
        if arity.contains(&given) {
            return Ok(arguments);
        }

        let (fewest, most) = arity.into_inner();
        if given > most
            && let Some(error) = (open..self.at).find_map(|at| self.decimal_comma(at))
        {
            return Err(error);
        }
        Err(ErrorKind::Arity { function: name.spelling.clone(), fewest, most, given }.at(position))
    }

    /// A source may be written `w(t)`, but has no other time.
    fn source(&mut self, name: &Name, index: usize) -> Result<Expr, Error> {
        match self.next_bracket() {
            [t] if t.is_word("t") => self.skip_bracketed_token(),
            [t, sign, ..] if t.is_word("t") && sign.is_any("+-") => {
                return Err(ErrorKind::DelayedNoise(name.spelling.clone()).at(self.line.position(self.at - 1)));
            }
            _ => {}
        }
        Ok(Expr::Noise(index))
    }

    /// What follows a symbol decides what it is: a rate, a starting value, a delay or a plain factor.
    fn symbol(&mut self, name: &Name, symbol: Symbol) -> Result<Expr, Error> {
        let spelling = name.spelling.clone();
        let position = self.line.position(self.at - 1);
        let is_stepped = self.declarations.is_stepped;
        if is_stepped && self.sees('\'') {
            return Err(ErrorKind::RateOfStep(spelling).at(position));
        }
        let has_time_subscript = self.text(self.at - 1..self.at + 1).ends_with("_{");
        let present = match symbol {
            Symbol::Variable(index) if self.eat('\'') => Expr::Rate(index),
            _ => Expr::Symbol(symbol),
        };
        let is_rate = matches!(present, Expr::Rate(_));

        let inside = self.next_bracket();
        let inside_range = self.at + 1..self.at + 1 + inside.len();
        let time_is_hidden = || self.arguments.iter().any(|argument| argument.key == "t");
        match (symbol, inside) {
            (Symbol::Parameter(_), [t]) if t.is_word("t") => Err(ErrorKind::ParameterOfTime(spelling).at(position)),
            (Symbol::Parameter(_), _) if has_time_subscript => Err(ErrorKind::ParameterOfTime(spelling).at(position)),
            (Symbol::Parameter(_), _) => Ok(present),
            (Symbol::Variable(index), _) if is_stepped && is_next_time(inside) && !time_is_hidden() => {
                self.at = inside_range.end + 1;
                Ok(Expr::Rate(index))
            }
            (Symbol::Formula(_), _) if is_stepped && is_next_time(inside) => {
                Err(ErrorKind::NextOfFormula(spelling).at(position))
            }
            (_, [t]) if t.is_word("t") && !time_is_hidden() => {
                self.skip_bracketed_token();
                Ok(present)
            }
            (Symbol::Variable(index), [Token { kind: TokenKind::Number(0.0), .. }]) if !is_rate => {
                self.skip_bracketed_token();
                Ok(Expr::Initial(index))
            }
            (_, [token]) if token.is_number() => {
                Err(ErrorKind::ValueAtTime(spelling, self.text(inside_range)).at(position))
            }
            // Any bracket is the next factor of a product.
            _ if !self.holds_time(inside) => Ok(present),
            _ if is_rate => Err(ErrorKind::NotADelay(spelling + "'", self.text(inside_range)).at(position)),
            _ => {
                let when = self.bracketed(Self::comparison)?;
                if !looks_back(&when) {
                    return Err(ErrorKind::NotADelay(spelling, self.text(inside_range)).at(position));
                }
                Ok(Expr::Past(symbol, Box::new(when), position))
            }
        }
    }

    /// Whether these tokens hold a `t` of their own. Any within an inner delay, as in `1 - x(t - tau(t))/K`, is
    /// that delay's.
    fn holds_time(&self, tokens: &[Token]) -> bool {
        let has_a_past = |token: &Token| {
            let meaning = token.name().and_then(|name| self.declarations.meaning(&name.key));
            matches!(meaning, Some(Meaning::Symbol(Symbol::Variable(_) | Symbol::Formula(_)) | Meaning::Source(_)))
        };

        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            if token.is_word("t") {
                return true;
            }
            at += 1;
            if has_a_past(token) && tokens.get(at + 1).is_some_and(|first| first.is_word("t")) {
                at += closing_bracket(&tokens[at..]).unwrap_or(0);
            }
        }
        false
    }

    /// The tokens inside the bracket that opens next; none if no bracket does, or if it is never closed.
    fn next_bracket(&self) -> &'a [Token] {
        closing_bracket(self.rest()).map_or(&[], |close| &self.rest()[1..close])
    }
}

/// Whether this is `t`, or a sum that adds `t` once and subtracts something.
fn looks_back(when: &Expr) -> bool {
    match when {
        Expr::Sum(terms) => {
            terms.iter().filter(|term| !term.inverse && term.expr.is_time()).count() == 1
                && terms.iter().any(|term| term.inverse)
        }
        _ => when.is_time(),
    }
}
