//! Looks up the names that a scenario uses. A name may be typed in several spellings, such as `alpha_1` and `α₁`. What
//! comes out is the model's own spelling, or an error that suggests the names that it has.

use super::error::Error;
use crate::language::{Family, Model, Name, Symbol};
use crate::text::{choices, excerpt};

/// What follows a variable's name to mean its starting value.
pub const START_SUFFIX: &str = "(0)";

/// What a name stands for in a model.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Variable,
    Formula,
    Parameter,
}

impl Role {
    /// A symbol's role, and its index among those with that role.
    fn of(symbol: Symbol) -> (Role, usize) {
        match symbol {
            Symbol::Variable(index) => (Role::Variable, index),
            Symbol::Formula(index) => (Role::Formula, index),
            Symbol::Parameter(index) => (Role::Parameter, index),
        }
    }

    fn word(self) -> &'static str {
        match self {
            Role::Variable => "variable",
            Role::Formula => "formula",
            Role::Parameter => "parameter",
        }
    }

    /// Whether the model has this name in this role.
    pub(super) fn has(self, model: &Model, name: &str) -> bool {
        model.find(name).is_some_and(|symbol| Role::of(self.preferred(model, symbol)).0 == self)
    }

    /// `r = 1/3` is both a formula and a parameter.
    fn preferred(self, model: &Model, symbol: Symbol) -> Symbol {
        if self == Role::Parameter { model.on_slider(symbol) } else { symbol }
    }

    /// The index and the model's own spelling of a name that has to have this role.
    pub fn find<'m>(self, model: &'m Model, name: &str) -> Result<(usize, &'m str), Error> {
        let spelling = |symbol| model.name(symbol).spelling.as_str();
        // A slider gives the model's own spelling, which is found without building the name's key.
        let found = model.symbols().find(|&symbol| spelling(symbol) == name).or_else(|| model.find(name));

        let Some(symbol) = found else {
            let known: Vec<&str> = model.symbols().filter(|&symbol| Role::of(symbol).0 == self).map(spelling).collect();
            let advice = choices(name, &known);
            return Err(Error::new(format!("This model has no {} called “{}”. {advice}", self.word(), excerpt(name))));
        };
        let (role, index) = Role::of(self.preferred(model, symbol));
        if role != self {
            return Err(Error::new(format!(
                "{} is a {} of this model, not a {}.",
                excerpt(name),
                role.word(),
                self.word()
            )));
        }
        Ok((index, spelling(symbol)))
    }

    /// The model's own spelling of a name that has to have this role.
    pub(super) fn spelling(self, model: &Model, name: &str) -> Result<String, Error> {
        Ok(self.find(model, name)?.1.to_owned())
    }
}

/// The index among a run's series, and the spelling, of a variable or formula.
pub fn find_series<'m>(model: &'m Model, name: &str) -> Result<(usize, &'m str), Error> {
    match Role::Formula.find(model, name) {
        Ok((index, spelling)) => Ok((model.variables.len() + index, spelling)),
        Err(_) => Role::Variable.find(model, name),
    }
}

pub fn find_family<'m>(model: &'m Model, name: &str) -> Result<&'m Family, Error> {
    let key = Name::new(name).key;
    let found = model.families.iter().find(|family| family.name.key == key);
    found.ok_or_else(|| Error::new(format!("This model has nothing with classes called “{}”.", excerpt(name))))
}

/// The spelling of a parameter, or of a starting value such as `x(0)`.
pub fn setting_spelling(model: &Model, name: &str) -> Result<String, Error> {
    match name.strip_suffix(START_SUFFIX) {
        Some(variable) => Ok(Role::Variable.spelling(model, variable)? + START_SUFFIX),
        None => Role::Parameter.spelling(model, name),
    }
}

/// Gives the model's spelling of one kind of name.
pub type Speller<'a> = &'a dyn Fn(&str) -> Result<String, Error>;

/// A list of names in the model's spelling, each once.
pub fn respelt(names: &[String], spelling: Speller) -> Result<Vec<String>, Error> {
    let mut distinct = Vec::new();
    for name in names {
        let name = spelling(name)?;
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    Ok(distinct)
}
