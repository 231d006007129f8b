//! The second pass: reads the rest of every line, into a draft of the model that is still only syntax.

use super::error::{Error, ErrorKind, Position};
use super::lexer::{Kind, Token};
use super::outline::{Head, Meaning, Outline};
use super::parser::Parser;
use super::syntax::{Expr, Function, Located};
use super::{Name, Parameter, Symbol};
use std::collections::{BTreeMap, BTreeSet};

/// A named right-hand side with its line's comment.
pub struct Definition {
    pub name: Name,
    pub comment: String,
    pub value: Located,
}

pub struct HarvestLine {
    pub comment: String,
    pub catch: Located,
    pub effort: Symbol,
    pub price: Located,
    pub cost: Located,
}

/// The maps are by the index of a variable.
#[derive(Default)]
pub struct Draft {
    pub rates: Vec<Definition>,
    pub initials: BTreeMap<usize, Definition>,
    pub ranges: BTreeMap<usize, [f64; 2]>,
    pub histories: BTreeMap<usize, Located>,
    pub populations: BTreeSet<usize>,
    pub parameters: Vec<Parameter>,
    pub formulas: Vec<Definition>,
    pub functions: Vec<Function>,
    pub harvests: Vec<HarvestLine>,
    pub assumptions: Vec<(Located, String)>,
    pub time: Option<([f64; 2], Position)>,
}

impl Draft {
    pub fn read(outline: &Outline) -> Result<Draft, Error> {
        let mut draft = Draft::default();
        for (line, head, body) in &outline.lines {
            let arguments = if let Head::Function(_, arguments) = head { arguments.as_slice() } else { &[] };
            let mut parser = Parser::new(outline, line, *body, arguments);
            draft.read_line(head, &mut parser)?;
            if !parser.rest().is_empty() {
                return Err(parser.stray());
            }
        }
        if draft.rates.is_empty() {
            return Err(ErrorKind::NoEquation.at(Position::START));
        }
        match draft.rates.iter().enumerate().find(|(index, _)| !draft.initials.contains_key(index)) {
            Some((_, rate)) => Err(ErrorKind::NoStart(rate.name.spelling.clone()).at(rate.value.position)),
            None => Ok(draft),
        }
    }

    fn read_line(&mut self, head: &Head, parser: &mut Parser) -> Result<(), Error> {
        let (position, comment) = (parser.line.start(), parser.line.comment.clone());
        let once = |what: String, first: Option<Position>| {
            first.map_or(Ok(()), |first| Err(ErrorKind::Twice(what, first.line).at(position)))
        };
        match head {
            Head::Rate(name) => self.rates.push(Definition { name: name.clone(), comment, value: parser.written()? }),
            Head::Formula(name) => {
                self.formulas.push(Definition { name: name.clone(), comment, value: parser.written()? });
                if parser.sees('[') {
                    return Err(parser.fault(ErrorKind::RangeOnFormula));
                }
            }
            Head::Function(name, arguments) => {
                self.functions.push(Function {
                    name: name.clone(),
                    arguments: arguments.clone(),
                    body: parser.written()?,
                });
            }
            Head::Parameter(name) => {
                let value = parser.number(ErrorKind::RangeOnFormula)?;
                self.parameters.push(Parameter {
                    name: name.clone(),
                    description: comment,
                    value,
                    range: parser.range()?,
                });
            }
            Head::Initial(name) => {
                let index = parser.variable(name, position)?;
                let first =
                    self.initials.insert(index, Definition { name: name.clone(), comment, value: parser.written()? });
                once(format!("{}(0)", name.spelling), first.map(|first| first.value.position))?;
                self.ranges.extend(parser.range()?.map(|range| (index, range)));
            }
            Head::History => {
                let (name, index) = parser.next_variable(ErrorKind::HistoryForm)?;
                if matches!(parser.rest(), [open, t, close, ..] if open.is('(') && t.is_word("t") && close.is(')')) {
                    parser.at += 3;
                }
                parser.expect('=', ErrorKind::HistoryForm)?;
                let first = self.histories.insert(index, parser.written()?);
                once(format!("The history of {name}"), first.map(|first| first.position))?;
            }
            Head::Population => loop {
                self.populations.insert(parser.next_variable(ErrorKind::PopulationForm)?.1);
                parser.eat(',');
                if parser.rest().is_empty() {
                    break;
                }
            },
            Head::Harvest => self.harvests.push(parser.harvest()?),
            Head::Assume => match parser.written()? {
                test @ Located { expr: Expr::Comparison(..), .. } => self.assumptions.push((test, comment)),
                _ if parser.sees('=') => return Err(parser.stray()),
                _ => return Err(ErrorKind::AssumeForm.at(position)),
            },
            Head::Time => {
                let first = self.time.replace((parser.time_span()?, position));
                once("The time span".into(), first.map(|(_, position)| position))?;
            }
        }
        Ok(())
    }
}

impl Parser<'_> {
    fn written(&mut self) -> Result<Located, Error> {
        Ok(Located { expr: self.comparison()?, position: self.line.start() })
    }

    /// The error for a line that has the wrong form here, unless a decimal comma explains it.
    fn malformed(&self, form: ErrorKind) -> Error {
        self.decimal_comma(self.at).unwrap_or_else(|| self.fault(form))
    }

    fn expect(&mut self, mark: char, form: ErrorKind) -> Result<(), Error> {
        if self.eat(mark) { Ok(()) } else { Err(self.malformed(form)) }
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let seen = self.rest().first().is_some_and(|token| token.is_word(word));
        self.at += usize::from(seen);
        seen
    }

    fn number(&mut self, form: ErrorKind) -> Result<f64, Error> {
        let sign = if self.signs() { -1.0 } else { 1.0 };
        let [Token { kind: Kind::Number(value), .. }, ..] = self.rest() else { return Err(self.fault(form)) };
        self.at += 1;
        Ok(sign * value)
    }

    fn range(&mut self) -> Result<Option<[f64; 2]>, Error> {
        let position = self.line.position(self.at);
        if !self.eat('[') {
            return Ok(None);
        }
        let low = self.number(ErrorKind::RangeForm)?;
        self.expect(',', ErrorKind::RangeForm)?;
        let high = self.number(ErrorKind::RangeForm)?;
        self.expect(']', ErrorKind::RangeForm)?;
        if is_span(low, high) { Ok(Some([low, high])) } else { Err(ErrorKind::RangeForm.at(position)) }
    }

    fn time_span(&mut self) -> Result<[f64; 2], Error> {
        let start = self.number(ErrorKind::TimeForm)?;
        if !self.eat_word("to") {
            return Err(self.malformed(ErrorKind::TimeForm));
        }
        let end = self.number(ErrorKind::TimeForm)?;
        if !self.rest().is_empty() {
            return Err(self.malformed(ErrorKind::TimeForm));
        }
        if is_span(start, end) { Ok([start, end]) } else { Err(ErrorKind::TimeForm.at(self.line.start())) }
    }

    fn variable(&self, name: &Name, position: Position) -> Result<usize, Error> {
        match self.outline.meaning(&name.key) {
            Some(Meaning::Symbol(Symbol::Variable(index))) => Ok(index),
            _ => Err(ErrorKind::NotAVariable(name.spelling.clone()).at(position)),
        }
    }

    fn next_variable(&mut self, form: ErrorKind) -> Result<(String, usize), Error> {
        let name = self.rest().first().and_then(Token::name).ok_or_else(|| self.fault(form))?;
        let index = self.variable(name, self.line.position(self.at))?;
        self.at += 1;
        Ok((name.spelling.clone(), index))
    }

    fn harvest(&mut self) -> Result<HarvestLine, Error> {
        if !self.rest().iter().any(|token| token.is(':')) {
            return Err(ErrorKind::HarvestForm.at(self.line.start()));
        }
        let catch = self.written()?;
        self.expect(':', ErrorKind::HarvestForm)?;
        let mut clauses = [("effort", None), ("price", None), ("cost", None)];
        loop {
            match clauses.iter_mut().find(|(word, value)| value.is_none() && self.eat_word(word)) {
                Some((_, value)) => *value = Some(self.written()?),
                None => {
                    return Err(self.decimal_comma(self.at - 1).unwrap_or_else(|| self.fault(ErrorKind::HarvestForm)));
                }
            }
            if !self.eat(',') {
                break;
            }
        }
        let [effort, price, cost] = clauses.map(|(_, value)| value);
        let Some(Located { expr: Expr::Symbol(effort), position }) = effort else {
            return Err(ErrorKind::HarvestForm.at(self.line.start()));
        };
        let or = |value: Option<Located>, usual: f64| value.unwrap_or(Located { expr: Expr::Number(usual), position });
        Ok(HarvestLine {
            comment: self.line.comment.clone(),
            catch,
            effort,
            price: or(price, 1.0),
            cost: or(cost, 0.0),
        })
    }
}

/// Whether two numbers are in order, a finite way apart.
pub fn is_span(low: f64, high: f64) -> bool {
    low < high && (high - low).is_finite()
}
