//! Harvest rules: reading a `rule` line, and making the model that follows one.
//!
//! ```text
//! rule = "rule" word { word } ":" parameter "=" comparison { "," parameter "=" comparison }
//! ```
//!
//! A model only lists its rules, and is the same with them as without. In the model under a rule, each parameter that the
//! rule sets is a variable that holds still, and the rule is the last event. That model is compiled afresh from the
//! syntax, so that a delayed formula, such as last year's catch, reads the effort of its own time.

use super::compile::lower;
use super::declarations::Meaning;
use super::error::{Error, ErrorKind, Hint, Position};
use super::event_lines::{EventLine, is_event};
use super::events::{Event, Trigger};
use super::model::{Model, Quantity};
use super::name::Name;
use super::parser::Parser;
use super::statements::{AssumeLine, Attributes, Definition, HarvestLine, Statements};
use super::syntax::{Expr, Function, Located, Part, Symbol};
use super::token::Token;
use crate::expression::{Input, Node};

/// Each is compiled with the model, and all are compared at once.
pub const MAX_RULES: usize = 12;

#[derive(Clone, Debug)]
pub struct Rule {
    /// Its words, with one space between them.
    pub name: String,
    pub description: String,
    /// What it sets, each with its new value. All of them read the state just before the decision.
    pub settings: Vec<(Symbol, Located)>,
    /// The parameters that it reads and the equations do not.
    pub sliders: Vec<usize>,
    /// The parameters that it sets whose own values still count: in a start, an event or its first decision.
    pub starts_from: Vec<usize>,
}

pub fn starts_like_a_rule(tokens: &[Token]) -> bool {
    tokens.first().is_some_and(|first| first.is_word("rule"))
}

/// A rule is laid out as an event is.
pub fn is_rule(tokens: &[Token]) -> bool {
    starts_like_a_rule(tokens) && is_event(tokens)
}

impl Parser<'_> {
    pub(super) fn rule(&mut self, earlier: &[Rule]) -> Result<Rule, Error> {
        let start = self.line.start();
        let colon = self.line.tokens.iter().position(|token| token.is(':')).unwrap_or(0);
        let name = self.line.text(1..colon).split_whitespace().collect::<Vec<_>>().join(" ");
        if name.is_empty() {
            return Err(ErrorKind::RuleForm.at(start));
        }
        if let Some(first) = earlier.iter().find(|rule| rule.name == name) {
            let line = first.settings[0].1.position.line;
            return Err(ErrorKind::DefinedTwice(format!("The rule “{name}”"), line).at(start));
        }
        if earlier.len() == MAX_RULES {
            return Err(ErrorKind::TooManyRules.at(start));
        }

        self.at = colon + 1;
        let mut settings: Vec<(Symbol, Located)> = Vec::new();
        loop {
            let target = self.target(ErrorKind::RuleForm)?;
            let symbol = match self.declarations.meaning(&target.key) {
                Some(Meaning::Symbol(symbol)) => symbol,
                Some(_) => return Err(self.error(ErrorKind::RuleSetsOther(target.spelling))),
                None => return Err(self.error(ErrorKind::UnknownName(target.spelling, Hint::Define))),
            };
            if settings.iter().any(|(set, _)| *set == symbol) {
                return Err(self.error(ErrorKind::RuleSetsTwice(target.spelling)));
            }
            self.at += "x=".len();
            settings.push((symbol, self.located()?));
            if !self.eat(',') {
                return Ok(Rule {
                    name,
                    description: self.line.comment.clone(),
                    settings,
                    sliders: Vec::new(),
                    starts_from: Vec::new(),
                });
            }
        }
    }
}

impl Model {
    /// Checks that the model can be run under each of its rules, and finds their own sliders.
    pub(super) fn check_rules(&mut self) -> Result<(), Error> {
        for index in 0..self.rules.len() {
            let ruled = self.under_rule(index)?;
            let ruled = ruled.with_noise();
            let mut others = ruled.rates();
            others.extend(ruled.variables.iter().map(|variable| variable.initial.node));
            others.extend(ruled.harvests.iter().flat_map(|h| [h.catch.node, h.price.node, h.cost.node]));
            let mut own = Vec::new();
            for event in &ruled.events {
                let nodes = if event.line.is_some() { &mut others } else { &mut own };
                nodes.extend(event.assignments.iter().map(|set| set.value.node));
            }

            let mut early = own.clone();
            early.extend(ruled.variables[..self.variables.len()].iter().map(|variable| variable.initial.node));
            let may_come_first = |event: &&Event| !matches!(event.trigger, Trigger::Every { from: None, .. });
            early.extend(
                ruled
                    .events
                    .iter()
                    .filter(may_come_first)
                    .flat_map(|event| &event.assignments)
                    .map(|set| set.value.node),
            );

            let [own, others, early] = [own, others, early].map(|nodes: Vec<Node>| ruled.inputs_with_delays(&nodes));
            let is_own = |&p: &usize| own.contains(&Input::Parameter(p)) && !others.contains(&Input::Parameter(p));
            self.rules[index].sliders = (0..self.parameters.len()).filter(is_own).collect();
            for (variable, &parameter) in (self.variables.len()..).zip(&ruled.decided) {
                let is_lagged = ruled.lags.iter().any(|lag| lag.variable == variable);
                if is_lagged || early.contains(&Input::State(variable)) || early.contains(&Input::Parameter(parameter))
                {
                    self.rules[index].starts_from.push(parameter);
                }
            }
        }
        Ok(())
    }

    /// The model that follows one of its rules.
    pub fn under_rule(&self, rule: usize) -> Result<Model, Error> {
        let settings = &self.rules[rule].settings;
        let mut decided = Vec::new();
        for (symbol, value) in settings {
            let Symbol::Parameter(parameter) = self.settable(*symbol) else {
                return Err(ErrorKind::RuleSetsOther(self.name(*symbol).spelling.clone()).at(value.position));
            };
            decided.push(parameter);
        }

        let mut statements = self.statements(decided);
        let values = settings.iter().map(|(_, value)| self.reading(&statements.decided, &value.expr, value.position));
        statements.events.push(EventLine::decision((self.variables.len()..).zip(values).collect()));
        Ok(self.finished(lower(statements)?))
    }

    /// The model in which these parameters are its last variables, for events to set.
    pub fn deciding(&self, parameters: Vec<usize>) -> Result<Model, Error> {
        Ok(self.finished(lower(self.statements(parameters))?))
    }

    /// A model that was compiled afresh from this one, with the same families and its noise set aside.
    fn finished(&self, mut other: Model) -> Model {
        other.families.clone_from(&self.families);
        other.silenced()
    }

    /// The number of variables that the text has, which come before those that are decided.
    pub fn own_variables(&self) -> usize {
        self.variables.len() - self.decided.len()
    }

    /// The parameter that a name stands for on a slider or in a link, if there is one. Any other symbol is itself.
    pub fn on_slider(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Variable(i) if i >= self.own_variables() => {
                Symbol::Parameter(self.decided[i - self.own_variables()])
            }
            _ => self.settable(symbol),
        }
    }

    /// The variable that is read in place of a parameter which this model decides. Any other symbol is itself.
    pub(super) fn as_decided(&self, symbol: Symbol) -> Symbol {
        let place = self.decided.iter().position(|&parameter| Symbol::Parameter(parameter) == symbol);
        place.map_or(symbol, |place| Symbol::Variable(self.own_variables() + place))
    }

    /// An expression with the variable of each `decided` parameter in that parameter's place.
    fn reading(&self, decided: &[usize], expr: &Expr, position: Position) -> Located {
        let mut expr = expr.clone();
        expr.replace_symbols(&|symbol| self.in_place_of(decided, symbol));
        Located { expr, position }
    }

    fn in_place_of(&self, decided: &[usize], symbol: Symbol) -> Symbol {
        let place = decided.iter().position(|&parameter| Symbol::Parameter(parameter) == symbol);
        place.map_or(symbol, |place| Symbol::Variable(self.variables.len() + place))
    }

    /// The model as syntax again, with a further variable for each of these parameters.
    fn statements(&self, decided: Vec<usize>) -> Statements {
        let read = |quantity: &Quantity| self.reading(&decided, &quantity.expr, quantity.position);
        let define = |name: &Name, comment: &str, value: Located| Definition {
            name: name.clone(),
            comment: comment.to_owned(),
            value,
        };
        let mut all = Statements {
            is_stepped: self.is_stepped,
            parameters: self.parameters.clone(),
            sources: self.sources.clone(),
            rules: self.rules.clone(),
            ..Statements::default()
        };

        for v in &self.variables {
            all.rates.push(define(&v.name, &v.description, read(&v.rate)));
            all.initials.push(define(&v.name, &v.initial_note, read(&v.initial)));
            let history = v.history.as_ref().map(read);
            all.attributes.push(Attributes {
                range: v.range,
                history,
                is_population: v.population,
                holds_still: v.holds_still,
            });
        }
        for &index in &decided {
            let parameter = &self.parameters[index];
            let at = |expr: Expr| Located { expr, position: Position::START };
            let itself = Part { inverse: false, expr: Expr::Symbol(Symbol::Variable(all.rates.len())) };
            let rate = if self.is_stepped { Expr::Sum(vec![itself]) } else { Expr::Number(0.0) };
            all.rates.push(define(&parameter.name, &parameter.description, at(rate)));
            all.initials.push(define(&parameter.name, "", at(Expr::Symbol(Symbol::Parameter(index)))));
            all.attributes.push(Attributes { holds_still: true, ..Attributes::default() });
        }
        for formula in &self.formulas {
            all.formulas.push(define(&formula.name, &formula.description, read(&formula.value)));
        }
        for function in &self.functions {
            let body = self.reading(&decided, &function.body.expr, function.body.position);
            all.functions.push(Function { body, ..function.clone() });
        }
        for h in &self.harvests {
            let effort = self.in_place_of(&decided, h.effort);
            let comment = h.description.clone();
            all.harvests.push(HarvestLine {
                comment,
                catch: read(&h.catch),
                effort,
                price: read(&h.price),
                cost: read(&h.cost),
            });
        }
        for assumption in &self.assumptions {
            let Quantity { expr, position, .. } = assumption.test.clone();
            all.assumptions
                .push(AssumeLine { comment: assumption.description.clone(), test: Located { expr, position } });
        }
        for event in &self.events {
            all.events.push(EventLine::of(event, &read));
        }
        all.set_time(self.time);
        all.decided = decided;
        all
    }
}
