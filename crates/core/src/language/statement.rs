//! The second pass: reads the rest of every line, into a draft of the model that is still only syntax.

use super::error::{Error, Fault, Place};
use super::lexer::{Kind, Token};
use super::outline::{Head, Meaning, Outline};
use super::parser::Parser;
use super::syntax::{Expr, Function, Written};
use super::{Name, Parameter, Symbol};
use std::collections::{BTreeMap, BTreeSet};

/// A named right-hand side with its line's comment.
pub struct Definition {
    pub name: Name,
    pub comment: String,
    pub value: Written,
}

pub struct HarvestLine {
    pub comment: String,
    pub catch: Written,
    pub effort: Symbol,
    pub price: Written,
    pub cost: Written,
}

/// The maps are by the index of a variable.
#[derive(Default)]
pub struct Draft {
    pub rates: Vec<Definition>,
    pub initials: BTreeMap<usize, Definition>,
    pub ranges: BTreeMap<usize, [f64; 2]>,
    pub histories: BTreeMap<usize, Written>,
    pub populations: BTreeSet<usize>,
    pub parameters: Vec<Parameter>,
    pub formulas: Vec<Definition>,
    pub functions: Vec<Function>,
    pub harvests: Vec<HarvestLine>,
    pub assumptions: Vec<(Written, String)>,
    pub time: Option<([f64; 2], Place)>,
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
            return Err(Fault::NoEquation.at(Place::TOP));
        }
        match draft.rates.iter().enumerate().find(|(index, _)| !draft.initials.contains_key(index)) {
            Some((_, rate)) => Err(Fault::NoStart(rate.name.spelling.clone()).at(rate.value.place)),
            None => Ok(draft),
        }
    }

    fn read_line(&mut self, head: &Head, parser: &mut Parser) -> Result<(), Error> {
        let (place, comment) = (parser.line.start(), parser.line.comment.clone());
        let once = |what: String, first: Option<Place>| {
            first.map_or(Ok(()), |first| Err(Fault::Twice(what, first.line).at(place)))
        };
        match head {
            Head::Rate(name) => self.rates.push(Definition { name: name.clone(), comment, value: parser.written()? }),
            Head::Formula(name) => {
                self.formulas.push(Definition { name: name.clone(), comment, value: parser.written()? });
                if parser.sees('[') {
                    return Err(parser.fault(Fault::RangeOnFormula));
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
                let value = parser.number(Fault::RangeOnFormula)?;
                self.parameters.push(Parameter {
                    name: name.clone(),
                    description: comment,
                    value,
                    range: parser.range()?,
                });
            }
            Head::Initial(name) => {
                let index = parser.variable(name, place)?;
                let first =
                    self.initials.insert(index, Definition { name: name.clone(), comment, value: parser.written()? });
                once(format!("{}(0)", name.spelling), first.map(|first| first.value.place))?;
                self.ranges.extend(parser.range()?.map(|range| (index, range)));
            }
            Head::History => {
                let (name, index) = parser.next_variable(Fault::HistoryForm)?;
                if matches!(parser.rest(), [open, t, close, ..] if open.is('(') && t.is_word("t") && close.is(')')) {
                    parser.at += 3;
                }
                parser.expect('=', Fault::HistoryForm)?;
                let first = self.histories.insert(index, parser.written()?);
                once(format!("The history of {name}"), first.map(|first| first.place))?;
            }
            Head::Population => loop {
                self.populations.insert(parser.next_variable(Fault::PopulationForm)?.1);
                parser.eat(',');
                if parser.rest().is_empty() {
                    break;
                }
            },
            Head::Harvest => self.harvests.push(parser.harvest()?),
            Head::Assume => match parser.written()? {
                test @ Written { expr: Expr::Comparison(..), .. } => self.assumptions.push((test, comment)),
                _ if parser.sees('=') => return Err(parser.stray()),
                _ => return Err(Fault::AssumeForm.at(place)),
            },
            Head::Time => {
                let first = self.time.replace((parser.time_span()?, place));
                once("The time span".into(), first.map(|(_, place)| place))?;
            }
        }
        Ok(())
    }
}

impl Parser<'_> {
    fn written(&mut self) -> Result<Written, Error> {
        Ok(Written { expr: self.comparison()?, place: self.line.start() })
    }

    /// The error for a line that has the wrong form here, unless a decimal comma explains it.
    fn malformed(&self, form: Fault) -> Error {
        self.decimal_comma(self.at).unwrap_or_else(|| self.fault(form))
    }

    fn expect(&mut self, mark: char, form: Fault) -> Result<(), Error> {
        if self.eat(mark) { Ok(()) } else { Err(self.malformed(form)) }
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let seen = self.rest().first().is_some_and(|token| token.is_word(word));
        self.at += usize::from(seen);
        seen
    }

    fn number(&mut self, form: Fault) -> Result<f64, Error> {
        let sign = if self.signs() { -1.0 } else { 1.0 };
        let [Token { kind: Kind::Number(value), .. }, ..] = self.rest() else { return Err(self.fault(form)) };
        self.at += 1;
        Ok(sign * value)
    }

    fn range(&mut self) -> Result<Option<[f64; 2]>, Error> {
        let place = self.line.place(self.at);
        if !self.eat('[') {
            return Ok(None);
        }
        let low = self.number(Fault::RangeForm)?;
        self.expect(',', Fault::RangeForm)?;
        let high = self.number(Fault::RangeForm)?;
        self.expect(']', Fault::RangeForm)?;
        if is_span(low, high) { Ok(Some([low, high])) } else { Err(Fault::RangeForm.at(place)) }
    }

    fn time_span(&mut self) -> Result<[f64; 2], Error> {
        let start = self.number(Fault::TimeForm)?;
        if !self.eat_word("to") {
            return Err(self.malformed(Fault::TimeForm));
        }
        let end = self.number(Fault::TimeForm)?;
        if !self.rest().is_empty() {
            return Err(self.malformed(Fault::TimeForm));
        }
        if is_span(start, end) { Ok([start, end]) } else { Err(Fault::TimeForm.at(self.line.start())) }
    }

    fn variable(&self, name: &Name, place: Place) -> Result<usize, Error> {
        match self.outline.meaning(&name.key) {
            Some(Meaning::Symbol(Symbol::Variable(index))) => Ok(index),
            _ => Err(Fault::NotAVariable(name.spelling.clone()).at(place)),
        }
    }

    fn next_variable(&mut self, form: Fault) -> Result<(String, usize), Error> {
        let name = self.rest().first().and_then(Token::name).ok_or_else(|| self.fault(form))?;
        let index = self.variable(name, self.line.place(self.at))?;
        self.at += 1;
        Ok((name.spelling.clone(), index))
    }

    fn harvest(&mut self) -> Result<HarvestLine, Error> {
        if !self.rest().iter().any(|token| token.is(':')) {
            return Err(Fault::HarvestForm.at(self.line.start()));
        }
        let catch = self.written()?;
        self.expect(':', Fault::HarvestForm)?;
        let mut clauses = [("effort", None), ("price", None), ("cost", None)];
        loop {
            match clauses.iter_mut().find(|(word, value)| value.is_none() && self.eat_word(word)) {
                Some((_, value)) => *value = Some(self.written()?),
                None => return Err(self.decimal_comma(self.at - 1).unwrap_or_else(|| self.fault(Fault::HarvestForm))),
            }
            if !self.eat(',') {
                break;
            }
        }
        let [effort, price, cost] = clauses.map(|(_, value)| value);
        let Some(Written { expr: Expr::Symbol(effort), place }) = effort else {
            return Err(Fault::HarvestForm.at(self.line.start()));
        };
        let or = |value: Option<Written>, usual: f64| value.unwrap_or(Written { expr: Expr::Number(usual), place });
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
