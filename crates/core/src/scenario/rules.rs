//! A scenario's choice of a harvest rule, and its settings for a fishery that the reader runs.

use super::error::Error;
use super::fields::Scenario;
use super::retype::drop_unknown_names;
use super::study::Study;
use crate::language::{Model, Rule};
use crate::text::{choices, excerpt};

/// The most years in a game. Each has a number in the link.
pub const MOST_YEARS: usize = 100;
/// A survey with a larger error says nothing.
const LARGEST_SURVEY_ERROR: f64 = 2.0;

/// The index of the rule with this name. An address may have `+` for a space.
pub fn find_rule(model: &Model, name: &str) -> Result<usize, Error> {
    let names: Vec<&str> = model.rules.iter().map(|rule| rule.name.as_str()).collect();
    let find = |name: &str| names.iter().position(|known| *known == name);
    find(name).or_else(|| find(&name.replace('+', " "))).ok_or_else(|| {
        Error::new(format!("This model has no rule called “{}”. {}", excerpt(name), choices(name, &names)))
    })
}

pub fn check_game(scenario: &Scenario) -> Result<(), Error> {
    let fault = if scenario.game.is_some_and(|years| !(1..=MOST_YEARS).contains(&years)) {
        "A game must last from 1 to 100 years."
    } else if scenario.decisions.len() > scenario.game.unwrap_or(0) {
        "There are more decisions than the game has years."
    } else if !scenario.decisions.iter().all(|effort| (0.0..f64::INFINITY).contains(effort)) {
        "Each decision must be an effort of zero or more."
    } else if scenario.survey.is_some_and(|error| !(0.0..=LARGEST_SURVEY_ERROR).contains(&error)) {
        "The survey's error must be from 0 to 2. Write 0.2 for about 20%."
    } else {
        return Ok(());
    };
    Err(Error::new(fault))
}

impl Study {
    /// The rule that is chosen.
    pub fn rule(&self) -> Option<&Rule> {
        self.compiled.rule.map(|index| &self.model().rules[index])
    }

    /// The study with every parameter at its slider's value, which is what all but runs are of.
    pub fn without_rule(self) -> Study {
        let Some(Ok(plain)) = self.compiled.rule.map(|_| super::Compiled::of(&self.compiled.source)) else {
            return self;
        };
        let mut scenario = Scenario { rule: None, ..self.scenario.clone() };
        drop_unknown_names(&plain.model, &mut scenario);
        scenario.study().unwrap_or(self)
    }

    /// The scenario with another rule, or with none.
    pub fn choosing(&self, rule: Option<usize>) -> Scenario {
        let rule = rule.map(|index| self.model().rules[index].name.clone());
        Scenario { rule, ..self.clone().without_rule().scenario }
    }
}
