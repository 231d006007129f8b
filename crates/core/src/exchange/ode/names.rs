//! Gives each name in an `.ode` file its spelling in Creel. The two languages differ in which names are the same:
//! XPPAUT ignores case, while Creel takes `x_1` for `x1`, and each reserves its own words.

use super::arrays::Arrays;
use super::error::on_line;
use super::flags::is_set_by_a_flag;
use super::helpers::Helper;
use super::statement::{Statement, StatementKind};
use crate::language::{Name, is_reserved};
use crate::scenario::Error;
use crate::text::excerpt;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Names {
    /// Creel's spelling of each name, by its lower case.
    spellings: HashMap<String, String>,
    /// Creel's keys of all the spellings that are given out.
    keys: HashSet<String>,
    /// The spelling of what each statement defines, which is empty if it defines nothing.
    pub defined: Vec<String>,
    /// The variables, in lower case.
    pub variables: Vec<String>,
    /// The spellings of the parameters that are above zero.
    pub positive: HashSet<String>,
    /// Each parameter with its value for a spelling, to stand where Creel needs a whole number.
    pub values: Vec<Argument>,
    pub arrays: Arrays,
}

/// An argument of a function.
pub struct Argument {
    pub lower_case: String,
    pub spelling: String,
}

impl Names {
    /// Adds a note for each name that has to change.
    pub fn assign(text: &str, statements: &[Statement], notes: &mut Vec<String>) -> Result<Names, Error> {
        let mut names = Names { defined: vec![String::new(); statements.len()], ..Names::default() };

        // Nothing can read an `aux`, so those go last, and give way if a name is taken.
        let definitions = statements.iter().enumerate().filter(|(_, statement)| statement.kind.defines());
        let (outputs, others): (Vec<_>, Vec<_>) =
            definitions.partition(|(_, statement)| statement.kind == StatementKind::Aux);
        for (index, Statement { line, kind, name, value, .. }) in others.into_iter().chain(outputs) {
            let lower_case = name.to_lowercase();
            if names.spellings.contains_key(&lower_case) && *kind != StatementKind::Aux {
                let message = format!("{name} is defined twice. XPPAUT does not tell capitals from small letters.");
                return Err(on_line(*line, message));
            }
            if *kind == StatementKind::Rate {
                names.variables.push(lower_case.clone());
            }

            let spelling = names.fresh(name);
            if spelling != *name {
                notes.push(format!("{} is now called {spelling}.", excerpt(name)));
            }
            let is_positive = value.parse().is_ok_and(|value: f64| value > 0.0);
            if *kind == StatementKind::Parameter && is_positive && !is_set_by_a_flag(statements, name) {
                names.positive.insert(spelling.clone());
            }
            if *kind == StatementKind::Parameter {
                names.values.push(Argument { lower_case: lower_case.clone(), spelling: value.clone() });
            }
            names.spellings.entry(lower_case).or_insert_with(|| spelling.clone());
            names.defined[index] = spelling;
        }

        let defined = names.defined.clone();
        names.arrays = Arrays::find(text, statements, &defined, &mut |name| names.fresh(name));
        Ok(names)
    }

    pub fn spelling(&self, lower_case: &str) -> Option<&String> {
        self.spellings.get(lower_case)
    }

    /// Whether this is Creel's spelling of a variable.
    pub fn is_variable(&self, spelling: &str) -> bool {
        self.variables.iter().any(|variable| self.spellings[variable] == spelling)
    }

    /// A spelling that Creel takes, and that it does not take for another.
    fn fresh(&mut self, written: &str) -> String {
        let mut name: String = written.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'n');
        }
        let is_helper = |name: &str| Helper::ALL.iter().any(|helper| helper.name() == name);
        while is_reserved(&name) || is_helper(&name) || self.keys.contains(&Name::new(&name).key) {
            name += "_";
        }
        self.keys.insert(Name::new(&name).key);
        name
    }

    /// Spellings for a function's arguments, each of which hides in Creel only the name that it hides in XPPAUT.
    pub fn arguments(&self, written: &[String]) -> Vec<Argument> {
        let mut arguments: Vec<Argument> = Vec::new();
        for written in written {
            let lower_case = written.to_lowercase();
            let hidden_key = self.spelling(&lower_case).map(|hidden| Name::new(hidden).key);
            let is_usable = |spelling: &str| {
                let key = Name::new(spelling).key;
                let hides_another = self.keys.contains(&key) && hidden_key.as_ref() != Some(&key);
                let is_repeated = arguments.iter().any(|earlier| Name::new(&earlier.spelling).key == key);
                spelling.starts_with(char::is_alphabetic) && !is_reserved(spelling) && !hides_another && !is_repeated
            };

            let mut spelling = written.trim_start_matches('_').to_owned();
            while spelling != "t" && !is_usable(&spelling) {
                spelling.insert(0, 'u');
            }
            arguments.push(Argument { lower_case, spelling });
        }
        arguments
    }
}
