//! The second pass over the tokens: parses the rest of every line, and gives the whole model as syntax.
//!
//! A model is one statement to a line, in any order. `#` starts a comment, which describes what its line defines.
//! The grammar of a `comparison` is at the head of `parser`.
//!
//! ```text
//! statement = rate | step | initial | parameter | formula | function | history | population | harvest | assume | time
//!           | noise
//!           | event                                  see `event_lines`
//!           | rule                                   see `rules`
//!
//! rate       = comparison "=" comparison        linear in a `name "'"` on its left
//! step       = name "(t + 1)" "=" comparison    in a model with no rate
//! initial    = variable "(0)" "=" comparison [ range ]
//! parameter  = name "=" number [ range ]
//! formula    = name "=" comparison [ range ]    a range only if it is of numbers alone
//! function   = name "(" name { "," name } ")" "=" comparison
//! history    = "history" variable [ "(t)" ] "=" comparison
//! population = "population" variable { [ "," ] variable }
//! noise      = "noise" name { [ "," ] name }
//! harvest    = "harvest" comparison ":" clause { "," clause }
//! assume     = "assume" comparison
//! time       = "time" number "to" number
//!
//! clause     = "effort" name | "price" comparison | "cost" comparison
//! range      = "[" number "," number "]"
//! ```

use super::declarations::{Declarations, LineKind, Meaning};
use super::error::{Error, ErrorKind, Hint, Position};
use super::event_lines::EventLine;
use super::keywords::{HARVEST_CLAUSES, Keyword};
use super::late;
use super::model::Parameter;
use super::name::Name;
use super::noise::Source;
use super::parser::Parser;
use super::rules::Rule;
use super::syntax::{Expr, Function, Item, Located, Part, Symbol};
use super::token::{Line, Token, TokenKind};

/// With no price and no cost, a harvest's rent is its catch.
const DEFAULT_PRICE: f64 = 1.0;
const DEFAULT_COST: f64 = 0.0;
/// The most missing values that are named at once: several for each variable of a large model.
const MAX_MISSING: usize = 300;

/// A named right-hand side with its line's comment.
pub struct Definition {
    pub name: Name,
    pub comment: String,
    pub value: Located,
}

/// What lines other than its equation say about a variable.
#[derive(Clone, Default)]
pub struct Attributes {
    pub range: Option<[f64; 2]>,
    pub history: Option<Located>,
    pub is_population: bool,
    pub holds_still: bool,
}

pub struct HarvestLine {
    pub comment: String,
    pub catch: Located,
    pub effort: Symbol,
    pub price: Located,
    pub cost: Located,
}

pub struct AssumeLine {
    pub comment: String,
    pub test: Located,
}

pub struct TimeLine {
    pub span: [f64; 2],
    position: Position,
}

/// A model that is parsed but not yet compiled. `rates`, `initials` and `attributes` have an entry for each variable.
#[derive(Default)]
pub struct Statements {
    /// Each of `rates` is then a variable's next value.
    pub is_stepped: bool,
    pub rates: Vec<Definition>,
    pub initials: Vec<Definition>,
    pub attributes: Vec<Attributes>,
    pub parameters: Vec<Parameter>,
    pub formulas: Vec<Definition>,
    /// The formulas of numbers alone, by index, each with its slider's range.
    pub constants: Vec<(usize, Option<[f64; 2]>)>,
    pub functions: Vec<Function>,
    pub harvests: Vec<HarvestLine>,
    pub assumptions: Vec<AssumeLine>,
    pub events: Vec<EventLine>,
    pub sources: Vec<Source>,
    pub rules: Vec<Rule>,
    /// The parameters that the last variables stand for.
    pub decided: Vec<usize>,
    pub time: Option<TimeLine>,
}

impl Statements {
    pub fn parse(declarations: &Declarations) -> Result<Statements, Error> {
        let count = declarations.counts.variables;
        let mut statements = Statements { attributes: vec![Attributes::default(); count], ..Statements::default() };
        statements.is_stepped = declarations.is_stepped;
        let mut initials: Vec<Option<Definition>> = (0..count).map(|_| None).collect();

        let mut unknown: Vec<Unknown> = Vec::new();

        for declared in &declarations.lines {
            let mut parser = Parser::new(declarations, declared);
            let mut outcome = statements.statement(&declared.kind, &mut parser, &mut initials);
            if outcome.is_ok() && !parser.rest().is_empty() {
                outcome = Err(parser.unexpected());
            }

            for &at in &parser.unknown {
                let Some(name) = declared.line.tokens[at].name() else { continue };
                if unknown.len() == MAX_MISSING || unknown.iter().any(|known| known.name.key == name.key) {
                    continue;
                }
                let new = Unknown { name, line: declared.line, at };
                // `and`, or a function that is not defined, is the cause of whatever else went wrong.
                if outcome.is_err() && matches!(new.hint(declarations), Hint::Logic | Hint::Function) {
                    return Err(missing(declarations, &[new], &[]));
                }
                unknown.push(new);
            }
            outcome?;
        }

        for target in &declarations.still {
            let start = &mut initials[statements.rates.len()];
            statements.add_still(target, start.as_mut().map(|start| std::mem::take(&mut start.comment)));
        }

        let unstarted: Vec<&Definition> =
            statements.rates.iter().zip(&initials).filter(|(_, start)| start.is_none()).map(|(rate, _)| rate).collect();
        if !(unknown.is_empty() && unstarted.is_empty()) {
            return Err(missing(declarations, &unknown, &unstarted));
        }
        if statements.rates.is_empty() {
            return Err(ErrorKind::NoEquation.at(Position::START));
        }
        statements.initials = initials.into_iter().flatten().collect();
        Ok(statements)
    }

    /// Gives a variable that only events set the equation which keeps it as it is.
    fn add_still(&mut self, target: &Token, comment: Option<String>) {
        let Some(name) = target.name().cloned() else { return };
        let index = self.rates.len();
        let itself = Part { inverse: false, expr: Expr::Symbol(Symbol::Variable(index)) };
        let expr = if self.is_stepped { Expr::Sum(vec![itself]) } else { Expr::Number(0.0) };

        self.attributes[index].holds_still = true;
        let value = Located { expr, position: target.position };
        self.rates.push(Definition { name, comment: comment.unwrap_or_default(), value });
    }

    pub fn set_time(&mut self, span: [f64; 2]) {
        self.time = Some(TimeLine { span, position: Position::START });
    }

    pub fn definition(&self, item: Item) -> &Located {
        match item {
            Item::Rate(i) => &self.rates[i].value,
            Item::Initial(i) => &self.initials[i].value,
            Item::Formula(i) => &self.formulas[i].value,
            Item::Function(i) => &self.functions[i].body,
        }
    }

    fn statement(
        &mut self,
        kind: &LineKind,
        parser: &mut Parser,
        initials: &mut [Option<Definition>],
    ) -> Result<(), Error> {
        let start = parser.line.start();
        match kind {
            LineKind::Rate(name) | LineKind::Step(name) => self.rates.push(parser.definition(name)?),
            LineKind::Implicit(name) => {
                let left = parser.comparison()?;
                if !parser.eat('=') {
                    return Err(parser.unexpected());
                }
                let mut rate = parser.definition(name)?;
                let not_linear = || ErrorKind::NotLinear(name.spelling.clone()).at(start);
                let isolate = late::parts().ok_or_else(|| ErrorKind::NotLoaded.at(start))?.isolate;
                rate.value.expr = isolate(self.rates.len(), &left, &rate.value.expr).ok_or_else(not_linear)?;
                self.rates.push(rate);
            }
            LineKind::Initial(name) => {
                let index = parser.variable_index(name, start)?;
                if let Some(first) = initials[index].replace(parser.definition(name)?) {
                    return Err(defined_twice(format!("{}(0)", name.spelling), first.value.position, start));
                }
                self.attributes[index].range = parser.range()?;
            }
            LineKind::Parameter(name) => {
                let value = parser.number(ErrorKind::RangeOnFormula)?;
                let range = parser.range()?;
                let description = parser.line.comment.clone();
                self.parameters.push(Parameter { name: name.clone(), description, value, range });
            }
            LineKind::Formula(name) => {
                let formula = parser.definition(name)?;
                if formula.value.expr.is_of_numbers() {
                    self.constants.push((self.formulas.len(), parser.range()?));
                } else if parser.sees('[') {
                    return Err(parser.error(ErrorKind::RangeOnFormula));
                }
                self.formulas.push(formula);
            }
            LineKind::Function(name, arguments) => {
                let body = parser.located()?;
                self.functions.push(Function { name: name.clone(), arguments: arguments.clone(), body });
            }
            LineKind::Event => self.events.push(parser.event()?),
            LineKind::Rule => self.rules.push(parser.rule(&self.rules)?),
            LineKind::Noise => self.sources(parser)?,
            LineKind::Keyword(Keyword::History) => self.history(parser)?,
            LineKind::Keyword(Keyword::Population) => self.populations(parser)?,
            LineKind::Keyword(Keyword::Harvest) => self.harvests.push(parser.harvest()?),
            LineKind::Keyword(Keyword::Assume) => self.assumptions.push(parser.assumption()?),
            LineKind::Keyword(Keyword::Time) => {
                if let Some(first) = self.time.replace(TimeLine { span: parser.time_span()?, position: start }) {
                    return Err(defined_twice("The time span".into(), first.position, start));
                }
            }
        }
        Ok(())
    }

    fn history(&mut self, parser: &mut Parser) -> Result<(), Error> {
        let (name, index) = parser.variable(ErrorKind::HistoryForm)?;
        if matches!(parser.rest(), [open, t, close, ..] if open.is('(') && t.is_word("t") && close.is(')')) {
            parser.skip_bracketed_token();
        }
        parser.expect('=', ErrorKind::HistoryForm)?;

        match self.attributes[index].history.replace(parser.located()?) {
            Some(first) => Err(defined_twice(format!("The history of {name}"), first.position, parser.line.start())),
            None => Ok(()),
        }
    }

    fn sources(&mut self, parser: &mut Parser) -> Result<(), Error> {
        loop {
            let name = parser.rest().first().and_then(Token::name).ok_or_else(|| parser.error(ErrorKind::NoiseForm))?;
            self.sources.push(Source { name: name.clone(), description: parser.line.comment.clone() });
            parser.at += 1;
            parser.eat(',');
            if parser.rest().is_empty() {
                return Ok(());
            }
        }
    }

    fn populations(&mut self, parser: &mut Parser) -> Result<(), Error> {
        loop {
            let (_, index) = parser.variable(ErrorKind::PopulationForm)?;
            self.attributes[index].is_population = true;
            parser.eat(',');
            if parser.rest().is_empty() {
                return Ok(());
            }
        }
    }
}

/// The first use of a name that has no value.
struct Unknown<'a> {
    name: &'a Name,
    line: &'a Line,
    at: usize,
}

impl Unknown<'_> {
    fn hint(&self, declarations: &Declarations) -> Hint {
        let after = &self.line.tokens[self.at + 1..];
        late::parts().map_or(Hint::Define, |parts| (parts.hint)(declarations, self.name, after))
    }
}

/// The one error for all that is missing, at the first of it. There is at least one such thing.
fn missing(declarations: &Declarations, unknown: &[Unknown], unstarted: &[&Definition]) -> Error {
    let mut values: Vec<String> = unknown.iter().map(|unknown| unknown.name.spelling.clone()).collect();
    let mut starts: Vec<String> = unstarted.iter().map(|rate| rate.name.spelling.clone()).collect();
    let position = unknown.first().map_or_else(|| unstarted[0].value.position, |first| first.line.position(first.at));
    let hint = unknown.first().map_or(Hint::Define, |first| first.hint(declarations));

    let kind = match (values.len(), starts.len()) {
        (0, 1) => ErrorKind::NoStart(starts.remove(0)),
        (1, 0) => ErrorKind::UnknownName(values.remove(0), hint),
        _ if hint == Hint::Logic => ErrorKind::UnknownName(values.remove(0), hint),
        _ => ErrorKind::Missing { values, starts, hint },
    };
    kind.at(position)
}

fn defined_twice(what: String, first: Position, second: Position) -> Error {
    ErrorKind::DefinedTwice(what, first.line).at(second)
}

/// Where a method takes a `form`, that is the error which shows how the line should be written.
impl Parser<'_> {
    pub(super) fn located(&mut self) -> Result<Located, Error> {
        Ok(Located { expr: self.comparison()?, position: self.line.start() })
    }

    fn definition(&mut self, name: &Name) -> Result<Definition, Error> {
        Ok(Definition { name: name.clone(), comment: self.line.comment.clone(), value: self.located()? })
    }

    /// The error for a line that has the wrong form here, unless a decimal comma explains it.
    fn malformed(&self, form: ErrorKind) -> Error {
        self.decimal_comma(self.at).unwrap_or_else(|| self.error(form))
    }

    pub(super) fn expect(&mut self, mark: char, form: ErrorKind) -> Result<(), Error> {
        if self.eat(mark) { Ok(()) } else { Err(self.malformed(form)) }
    }

    fn sees_word(&self, word: &str) -> bool {
        self.rest().first().is_some_and(|token| token.is_word(word))
    }

    fn number(&mut self, form: ErrorKind) -> Result<f64, Error> {
        let sign = if self.signs() { -1.0 } else { 1.0 };
        let [Token { kind: TokenKind::Number(value), .. }, ..] = self.rest() else { return Err(self.error(form)) };
        self.at += 1;
        Ok(sign * value)
    }

    fn range(&mut self) -> Result<Option<[f64; 2]>, Error> {
        let open = self.line.position(self.at);
        if !self.eat('[') {
            return Ok(None);
        }

        let low = self.number(ErrorKind::RangeForm)?;
        self.expect(',', ErrorKind::RangeForm)?;
        let high = self.number(ErrorKind::RangeForm)?;
        self.expect(']', ErrorKind::RangeForm)?;
        if is_span(low, high) { Ok(Some([low, high])) } else { Err(ErrorKind::RangeForm.at(open)) }
    }

    fn time_span(&mut self) -> Result<[f64; 2], Error> {
        let start = self.number(ErrorKind::TimeForm)?;
        if !self.sees_word("to") {
            return Err(self.malformed(ErrorKind::TimeForm));
        }
        self.at += 1;

        let end = self.number(ErrorKind::TimeForm)?;
        if !self.rest().is_empty() {
            return Err(self.malformed(ErrorKind::TimeForm));
        }
        if is_span(start, end) { Ok([start, end]) } else { Err(ErrorKind::TimeForm.at(self.line.start())) }
    }

    fn variable_index(&self, name: &Name, position: Position) -> Result<usize, Error> {
        match self.declarations.meaning(&name.key) {
            Some(Meaning::Symbol(Symbol::Variable(index))) => Ok(index),
            _ if self.declarations.is_stepped => Err(ErrorKind::NotStepped(name.spelling.clone()).at(position)),
            _ => Err(ErrorKind::NotAVariable(name.spelling.clone()).at(position)),
        }
    }

    /// Reads a variable's name, and gives its spelling and its index.
    fn variable(&mut self, form: ErrorKind) -> Result<(String, usize), Error> {
        let name = self.rest().first().and_then(Token::name).ok_or_else(|| self.error(form))?;
        let index = self.variable_index(name, self.line.position(self.at))?;
        self.at += 1;
        Ok((name.spelling.clone(), index))
    }

    fn assumption(&mut self) -> Result<AssumeLine, Error> {
        let test = self.located()?;
        match test.expr {
            Expr::Comparison(..) => Ok(AssumeLine { comment: self.line.comment.clone(), test }),
            _ if self.sees('=') => Err(self.unexpected()),
            _ => Err(ErrorKind::AssumeForm.at(self.line.start())),
        }
    }

    fn harvest(&mut self) -> Result<HarvestLine, Error> {
        let position = self.line.start();
        if !self.rest().iter().any(|token| token.is(':')) {
            return Err(ErrorKind::HarvestForm.at(position));
        }
        let catch = self.located()?;
        self.expect(':', ErrorKind::HarvestForm)?;

        let [effort, price, cost] = self.harvest_clauses()?;
        let Some(Expr::Symbol(effort)) = effort else { return Err(ErrorKind::HarvestForm.at(position)) };
        let price = Located { expr: price.unwrap_or(Expr::Number(DEFAULT_PRICE)), position };
        let cost = Located { expr: cost.unwrap_or(Expr::Number(DEFAULT_COST)), position };
        Ok(HarvestLine { comment: self.line.comment.clone(), catch, effort, price, cost })
    }

    /// The value of each of the [`HARVEST_CLAUSES`], which may come in any order.
    fn harvest_clauses(&mut self) -> Result<[Option<Expr>; HARVEST_CLAUSES.len()], Error> {
        let mut values = HARVEST_CLAUSES.map(|_| None);
        loop {
            let clause = HARVEST_CLAUSES.iter().position(|word| self.sees_word(word));
            let Some(clause) = clause.filter(|&clause| values[clause].is_none()) else {
                return Err(self.decimal_comma(self.at - 1).unwrap_or_else(|| self.error(ErrorKind::HarvestForm)));
            };
            self.at += 1;
            values[clause] = Some(self.comparison()?);
            if !self.eat(',') {
                return Ok(values);
            }
        }
    }
}

/// Whether two numbers are in order, a finite way apart.
fn is_span(low: f64, high: f64) -> bool {
    low < high && (high - low).is_finite()
}
