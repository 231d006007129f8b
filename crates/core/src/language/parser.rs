//! Reads expressions.
//!
//! ```text
//! comparison = sum { relation sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ("*" | "/") signed | power }      a bare power may not follow a divisor
//! signed     = { "+" | "-" } power
//! power      = atom [ superscript ] [ "^" signed ]
//! atom       = number | name | "(" comparison ")" | function "(" comparison { "," comparison } ")"
//!            | variable "'" | variable "(0)" | (variable | formula) "(t" { "-" product } ")"
//! ```

use super::builtins::Builtin;
use super::error::{Error, ErrorKind};
use super::lexer::{Kind, Line, Token};
use super::outline::{Meaning, Outline};
use super::syntax::{Expr, Part};
use super::{MAX_NESTING, Name, Symbol};
use crate::text::excerpt;

pub struct Parser<'a> {
    pub outline: &'a Outline<'a>,
    pub line: &'a Line,
    /// The arguments of the function that the line defines.
    arguments: &'a [Name],
    /// The index of the next token.
    pub at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(outline: &'a Outline<'a>, line: &'a Line, at: usize, arguments: &'a [Name]) -> Self {
        Parser { outline, line, arguments, at, depth: 0 }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.line.tokens[self.at..]
    }

    pub fn sees(&self, mark: char) -> bool {
        self.rest().first().is_some_and(|token| token.is(mark))
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let seen = self.sees(mark);
        self.at += usize::from(seen);
        seen
    }

    pub fn fault(&self, fault: ErrorKind) -> Error {
        fault.at(self.line.position(self.at))
    }

    fn text(&self, tokens: std::ops::Range<usize>) -> String {
        excerpt(&self.line.text(tokens))
    }

    /// The error for a next token that nothing can use.
    pub fn stray(&self) -> Error {
        if self.sees(')') {
            return self.fault(ErrorKind::Unopened);
        }
        self.decimal_comma(self.at)
            .unwrap_or_else(|| self.fault(ErrorKind::Unexpected(self.text(self.at..self.at + 1))))
    }

    /// The error for `0,5`, if the token at this index is such a comma.
    pub fn decimal_comma(&self, comma: usize) -> Option<Error> {
        let [whole, mark, rest] = self.line.tokens.get(comma.checked_sub(1)?..comma + 2)? else { return None };
        let is_number = |token: &Token| matches!(token.kind, Kind::Number(_));
        let joined = whole.end == mark.position.column && mark.end == rest.position.column;
        (mark.is(',') && joined && is_number(whole) && is_number(rest)).then(|| {
            ErrorKind::DecimalComma(self.text(comma - 1..comma), self.text(comma + 1..comma + 2)).at(whole.position)
        })
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if self.depth == MAX_NESTING {
            return Err(self.fault(ErrorKind::TooDeep));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn comparison(&mut self) -> Result<Expr, Error> {
        let (mut sides, mut relations) = (vec![self.sum()?], Vec::new());
        while let [Token { kind: Kind::Relation(relation), .. }, ..] = self.rest() {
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
            } else if let [Token { kind: Kind::Number(_) | Kind::Name(_) | Kind::Mark('('), .. }, ..] = self.rest() {
                factors.push(Part { inverse, expr: self.starless(start, slash)? });
            } else {
                return Ok(if factors.len() == 1 { factors.remove(0).expr } else { Expr::Product(factors) });
            }
        }
    }

    /// A factor with no `*` before it, in a product that began at `start` and whose last operator may be a `slash`.
    fn starless(&mut self, start: usize, slash: Option<usize>) -> Result<Expr, Error> {
        let at = self.at;
        if let [Token { kind: Kind::Number(_), .. }, Token { kind: Kind::Number(_), .. }] =
            &self.line.tokens[at - 1..=at]
        {
            return Err(self.fault(ErrorKind::TwoNumbers(self.text(at - 1..at), self.text(at..at + 1))));
        }
        let factor = self.power()?;
        let Some(slash) = slash else { return Ok(factor) };
        let (top, bottom, next) = (self.text(start..slash), self.text(slash + 1..at), self.text(at..self.at));
        Err(ErrorKind::Ambiguous(format!("({top}/{bottom})*{next}"), format!("{top}/({bottom}*{next})"))
            .at(self.line.position(at)))
    }

    fn signed(&mut self) -> Result<Expr, Error> {
        let inverse = self.signs();
        let expr = self.power()?;
        Ok(if inverse { Expr::Sum(vec![Part { inverse, expr }]) } else { expr })
    }

    fn power(&mut self) -> Result<Expr, Error> {
        let mut base = self.atom()?;
        if let [Token { kind: Kind::Superscript(exponent), .. }, ..] = self.rest() {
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
            Some(Kind::Number(value)) => {
                self.at += 1;
                Ok(Expr::Number(*value))
            }
            Some(Kind::Name(name)) => self.named(name),
            Some(Kind::Mark('(')) => self.bracketed(Self::comparison),
            Some(Kind::Mark('[' | '=')) => Err(self.stray()),
            _ => Err(self.fault(ErrorKind::MissingValue(self.text(self.at - 1..self.at)))),
        }
    }

    fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let open = self.line.position(self.at);
        self.at += 1;
        let inside = self.nested(read)?;
        match self.rest() {
            _ if self.eat(')') => Ok(inside),
            [] => Err(ErrorKind::Unclosed.at(open)),
            [next, ..] if next.is(':') => Err(ErrorKind::Unclosed.at(open)),
            _ => Err(self.stray()),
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
        match (name.key.as_str(), self.outline.meaning(&name.key), Builtin::named(&name.key)) {
            ("t", ..) => Ok(Expr::Time),
            ("pi", ..) => Ok(Expr::Pi),
            (_, Some(Meaning::Symbol(symbol)), _) => self.symbol(name, symbol),
            (_, Some(Meaning::Function { index, arity }), _) => Ok(Expr::Call(index, self.call(name, (arity, arity))?)),
            (_, None, Some(builtin)) => Ok(Expr::Builtin(builtin, self.call(name, builtin.arity())?)),
            _ => Err(ErrorKind::Unknown(name.spelling.clone(), self.outline.hint(name, self.rest())).at(position)),
        }
    }

    fn call(&mut self, name: &Name, (fewest, most): (usize, usize)) -> Result<Vec<Expr>, Error> {
        let (open, position) = (self.at, self.line.position(self.at - 1));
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
        if (fewest..=most).contains(&given) {
            return Ok(arguments);
        }
        let comma = (open..self.at).filter(|_| given > most).find_map(|at| self.decimal_comma(at));
        Err(comma
            .unwrap_or_else(|| ErrorKind::Arity { function: name.spelling.clone(), fewest, most, given }.at(position)))
    }

    /// What follows a symbol decides what it is: a rate, a starting value, a delay or a plain factor.
    fn symbol(&mut self, name: &Name, symbol: Symbol) -> Result<Expr, Error> {
        let (spelling, position) = (name.spelling.clone(), self.line.position(self.at - 1));
        let rate = match symbol {
            Symbol::Variable(index) if self.eat('\'') => Some(Expr::Rate(index)),
            _ => None,
        };
        let inside = self.next_bracket();
        let text = |parser: &Self| parser.text(parser.at + 1..parser.at + 1 + inside.len());
        let simple = match (symbol, inside, rate) {
            (Symbol::Parameter(_), [t], _) if t.is_word("t") => {
                return Err(ErrorKind::ParameterOfTime(spelling).at(position));
            }
            (Symbol::Parameter(_), ..) => return Ok(Expr::Symbol(symbol)),
            (_, [t], rate) if t.is_word("t") && !self.arguments.iter().any(|argument| argument.key == "t") => {
                rate.unwrap_or(Expr::Symbol(symbol))
            }
            (Symbol::Variable(index), [Token { kind: Kind::Number(0.0), .. }], None) => Expr::Initial(index),
            (_, [Token { kind: Kind::Number(_), .. }], _) => {
                return Err(ErrorKind::ValueAtTime(spelling, text(self)).at(position));
            }
            (_, _, rate) if !self.holds_time(inside) => return Ok(rate.unwrap_or(Expr::Symbol(symbol))),
            (_, _, Some(_)) => return Err(ErrorKind::NotADelay(spelling + "'", text(self)).at(position)),
            (_, _, None) => {
                let text = text(self);
                let when = self.bracketed(Self::comparison)?;
                return match looks_back(&when) {
                    true => Ok(Expr::Past(symbol, Box::new(when), position)),
                    false => Err(ErrorKind::NotADelay(spelling, text).at(position)),
                };
            }
        };
        self.at += 3;
        Ok(simple)
    }

    /// Whether these tokens hold a `t` of their own. One that opens an inner delay, as in `1 - x(t - tau)/K`, is
    /// that delay's.
    fn holds_time(&self, tokens: &[Token]) -> bool {
        let has_a_past = |token: &Token| {
            let meaning = token.name().and_then(|name| self.outline.meaning(&name.key));
            matches!(meaning, Some(Meaning::Symbol(Symbol::Variable(_) | Symbol::Formula(_))))
        };
        let opens_a_delay = |at: usize| at >= 2 && tokens[at - 1].is('(') && has_a_past(&tokens[at - 2]);
        (0..tokens.len()).any(|at| tokens[at].is_word("t") && !opens_a_delay(at))
    }

    /// The tokens inside the bracket that opens next; none if no bracket does, or if it is never closed.
    fn next_bracket(&self) -> &'a [Token] {
        let mut depth = 0;
        for (at, token) in self.rest().iter().enumerate() {
            depth += isize::from(token.is('(')) - isize::from(token.is(')'));
            if depth <= 0 {
                return self.rest().get(1..at).unwrap_or_default();
            }
        }
        &[]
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
