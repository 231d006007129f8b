//! Reads the lines that state events, from their tokens to the model's [`Event`]s.
//!
//! ```text
//! event      = trigger ":" assignment { "," assignment }
//! trigger    = "every" comparison [ "from" comparison ] | "at" comparison | "when" comparison
//! assignment = variable "=" comparison
//! ```
//!
//! These words are not reserved. One starts an event only if its line has a colon, which no definition has.

use super::declarations::Meaning;
use super::error::{Error, ErrorKind};
use super::events::{Assignment, Event, Trigger};
use super::keywords::EVENT_WORDS;
use super::lower::Lowering;
use super::model::{Model, Quantity};
use super::name::Name;
use super::parser::Parser;
use super::syntax::{Expr, Located, Symbol};
use super::token::Token;
use crate::expression::Input;

enum TriggerLine {
    Every(Located, Option<Located>),
    At(Located),
    When(Located),
    /// That of a rule: at the start, and after each unit of time.
    Decision,
}

/// An event that is parsed but not yet compiled.
pub struct EventLine {
    /// A rule's decision has none.
    line: Option<usize>,
    comment: String,
    trigger: TriggerLine,
    /// Each variable with its new value.
    assignments: Vec<(usize, Located)>,
}

pub fn starts_like_an_event(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| EVENT_WORDS.iter().any(|word| first.is_word(word)))
}

pub fn is_event(tokens: &[Token]) -> bool {
    starts_like_an_event(tokens) && tokens.iter().any(|token| token.is(':'))
}

/// The names that an event's line sets.
pub fn targets(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    tokens.windows(3).filter(|three| three[0].is_any(":,") && three[2].is('=')).map(|three| &three[1])
}

impl Parser<'_> {
    pub(super) fn event(&mut self) -> Result<EventLine, Error> {
        let tokens = &self.line.tokens;
        let trigger = if tokens[0].is_word("every") {
            self.period_and_first_time()?
        } else if tokens[0].is_word("at") {
            TriggerLine::At(self.located()?)
        } else {
            let test = self.located()?;
            match test.expr {
                Expr::Comparison(..) => TriggerLine::When(test),
                _ if self.sees('=') => return Err(self.unexpected()),
                _ => return Err(ErrorKind::WhenForm.at(test.position)),
            }
        };
        self.expect(':', ErrorKind::EventForm)?;
        let line = Some(self.line.start().line);
        Ok(EventLine { line, comment: self.line.comment.clone(), trigger, assignments: self.assignments()? })
    }

    fn period_and_first_time(&mut self) -> Result<TriggerLine, Error> {
        // Left in sight, `from` would be read as a factor of the period. Where a value is due, it is a name.
        let tokens = &self.line.tokens;
        let is_from = |&at: &usize| tokens[at].is_word("from") && !tokens[at - 1].is_any("+-*/^(,");
        let before_colon = (self.at + 1..tokens.len()).take_while(|&at| !tokens[at].is(':'));
        let from = before_colon.into_iter().find(is_from);

        self.end = from.unwrap_or(tokens.len());
        let period = self.located();
        self.end = tokens.len();
        let period = period?;
        if from != Some(self.at) {
            return Ok(TriggerLine::Every(period, None));
        }
        self.at += 1;
        Ok(TriggerLine::Every(period, Some(self.located()?)))
    }

    /// The name before the `=` that is due here. `form` is the error that shows how the line should be written.
    pub(super) fn target(&self, form: ErrorKind) -> Result<Name, Error> {
        let name = self.rest().first().and_then(Token::name).filter(|_| self.rest().get(1).is_some_and(|t| t.is('=')));
        name.cloned().ok_or_else(|| self.decimal_comma(self.at - 1).unwrap_or_else(|| self.error(form)))
    }

    fn assignments(&mut self) -> Result<Vec<(usize, Located)>, Error> {
        let mut assignments: Vec<(usize, Located)> = Vec::new();
        loop {
            let name = self.target(ErrorKind::EventForm)?;
            let spelling = name.spelling.clone();
            let variable = match self.declarations.meaning(&name.key) {
                Some(Meaning::Symbol(Symbol::Variable(index))) => index,
                Some(Meaning::Symbol(Symbol::Parameter(_))) => {
                    return Err(self.error(ErrorKind::SetsParameter(spelling)));
                }
                _ => return Err(self.error(ErrorKind::SetsFormula(spelling))),
            };
            if assignments.iter().any(|(earlier, _)| *earlier == variable) {
                return Err(self.error(ErrorKind::SetTwice(spelling)));
            }

            let position = self.line.position(self.at);
            self.at += "x=".len();
            assignments.push((variable, Located { expr: self.comparison()?, position }));
            if !self.eat(',') {
                return Ok(assignments);
            }
        }
    }
}

impl EventLine {
    pub fn decision(assignments: Vec<(usize, Located)>) -> EventLine {
        EventLine { line: None, comment: String::new(), trigger: TriggerLine::Decision, assignments }
    }

    /// An event as syntax again, which `read` gives for each of its formulas.
    pub fn of(event: &Event, read: &dyn Fn(&Quantity) -> Located) -> EventLine {
        let trigger = match &event.trigger {
            Trigger::Every { period, from } => TriggerLine::Every(read(period), from.as_ref().map(read)),
            Trigger::At(time) => TriggerLine::At(read(time)),
            Trigger::When { test, .. } => TriggerLine::When(read(test)),
        };
        let assignments = event.assignments.iter().map(|set| (set.variable, read(&set.value))).collect();
        EventLine { line: event.line, comment: event.description.clone(), trigger, assignments }
    }

    pub fn lower(&self, lowering: &mut Lowering) -> Result<Event, Error> {
        let mut time = |written: &Located| {
            let time = lowering.quantity(written)?;
            if lowering.graph.varies(time.node).at_all() {
                return Err(ErrorKind::VaryingEventTime.at(time.position));
            }
            Ok(time)
        };
        let trigger = match &self.trigger {
            TriggerLine::Every(period, from) => {
                Trigger::Every { period: time(period)?, from: from.as_ref().map(time).transpose()? }
            }
            TriggerLine::At(moment) => Trigger::At(time(moment)?),
            TriggerLine::When(test) => Trigger::When { sides: lowering.sides(test)?, test: lowering.quantity(test)? },
            TriggerLine::Decision => {
                let period = Quantity { expr: Expr::Number(1.0), ..Model::unwritten(lowering.graph.constant(1.0)) };
                Trigger::Every { period, from: Some(Model::unwritten(lowering.graph.input(Input::Start))) }
            }
        };

        let mut assignments = Vec::new();
        for (variable, value) in &self.assignments {
            assignments.push(Assignment { variable: *variable, value: lowering.quantity(value)? });
        }
        Ok(Event { trigger, assignments, description: self.comment.clone(), line: self.line })
    }
}
