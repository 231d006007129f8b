//! What each column of a table stands for in a model, and a first guess at that from the headings.

use super::fields::Scenario;
use super::link::read_link;
use super::study::Study;
use crate::language::{Model, Symbol};
use std::collections::BTreeMap;

/// A column whose heading starts with one of these is taken for the time.
const TIME_HEADINGS: [&str; 14] =
    ["t", "time", "year", "years", "yr", "date", "day", "days", "week", "month", "jahr", "année", "año", "ano"];
/// The heading that a column of R's row names is given. They mostly just count the rows.
pub const ROW_NAMES: &str = "row";

/// The fields of a scenario that bear on its data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ColumnMapping {
    pub when: Option<String>,
    pub observe: BTreeMap<String, String>,
    pub inputs: BTreeMap<String, String>,
    pub free: Vec<String>,
    pub lognormal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnRole {
    Unused,
    Time,
    /// It observes a variable or formula, or drives a parameter.
    For(Symbol),
}

impl ColumnRole {
    pub fn all(model: &Model) -> Vec<ColumnRole> {
        let parameters = (0..model.parameters.len()).map(Symbol::Parameter);
        let mut all = vec![ColumnRole::Unused, ColumnRole::Time];
        all.extend(model.series().chain(parameters).map(ColumnRole::For));
        all
    }
}

impl ColumnMapping {
    fn read(scenario: &Scenario) -> ColumnMapping {
        ColumnMapping {
            when: scenario.when.clone(),
            observe: scenario.observe.clone(),
            inputs: scenario.inputs.clone(),
            free: scenario.free.clone(),
            lognormal: scenario.lognormal,
        }
    }

    pub fn write(self, scenario: &mut Scenario) {
        scenario.when = self.when;
        scenario.observe = self.observe;
        scenario.inputs = self.inputs;
        scenario.free = self.free;
        scenario.lognormal = self.lognormal;
    }

    pub fn role_of(&self, model: &Model, column: &str) -> ColumnRole {
        if self.when.as_deref() == Some(column) {
            return ColumnRole::Time;
        }
        let symbol = |columns: &BTreeMap<String, String>| {
            columns.iter().find(|(_, heading)| *heading == column).and_then(|(name, _)| model.find(name))
        };
        let input = || symbol(&self.inputs).map(|symbol| model.settable(symbol));
        symbol(&self.observe).or_else(input).map_or(ColumnRole::Unused, ColumnRole::For)
    }

    /// Whatever column had this role before loses it.
    pub fn assign(&mut self, model: &Model, column: &str, role: ColumnRole) {
        self.observe.retain(|_, heading| heading != column);
        self.inputs.retain(|_, heading| heading != column);
        // An empty name says that no column is the time, where none at all would bring back a sample's mapping.
        if self.when.as_deref().is_none_or(|when| when == column) {
            self.when = Some(String::new());
        }

        match role {
            ColumnRole::Unused => {}
            ColumnRole::Time => self.when = Some(column.to_owned()),
            ColumnRole::For(symbol) => {
                let name = &model.name(symbol).spelling;
                self.free.retain(|free| free != name);
                let columns = if matches!(symbol, Symbol::Parameter(_)) { &mut self.inputs } else { &mut self.observe };
                columns.insert(name.clone(), column.to_owned());
            }
        }
    }

    fn has_column_for(&self, name: &str) -> bool {
        self.observe.contains_key(name) || self.inputs.contains_key(name)
    }
}

impl Study {
    /// The scenario's own, or while it has no table and no column of times, that of its model's sample.
    pub fn column_mapping(&self) -> ColumnMapping {
        let own = &self.scenario;
        let uses_sample = own.when.is_none() && own.data.is_none() && own.file.is_none();
        let sample = self.builtin.filter(|_| uses_sample).and_then(|builtin| read_link(builtin.matching).ok()?);
        ColumnMapping::read(sample.as_ref().unwrap_or(own))
    }

    /// A column keeps the role that one of its name had, or gets the one that it is named after. If as many columns are
    /// left as there are quantities that want one, they pair off in order.
    pub fn guess_column_mapping(&self, columns: &[String]) -> ColumnMapping {
        let model = self.model();
        let before = self.column_mapping();
        let mut mapping =
            ColumnMapping { free: before.free.clone(), lognormal: before.lognormal, ..ColumnMapping::default() };

        let is_time = |column: &&String| {
            before.when.as_ref() == Some(column) || TIME_HEADINGS.iter().any(|time| stem(time) == stem(column))
        };
        let named_by = |column: &str| model.find(column).or_else(|| described_as(model, column));
        let first = match columns {
            [row, next, _, ..] if row == ROW_NAMES && named_by(next).is_none() => Some(next),
            _ => columns.first(),
        };
        let Some(when) = columns.iter().find(is_time).or(first) else { return mapping };
        mapping.assign(model, when, ColumnRole::Time);

        let mut unassigned = Vec::new();
        for column in columns.iter().filter(|column| *column != when) {
            let symbol = match before.role_of(model, column) {
                ColumnRole::For(symbol) => Some(symbol),
                _ => named_by(column),
            };
            match symbol {
                Some(symbol) => mapping.assign(model, column, ColumnRole::For(symbol)),
                None if column == ROW_NAMES => {}
                None => unassigned.push(column),
            }
        }

        let mut wanting: Vec<Symbol> = if before.observe.is_empty() {
            (0..model.variables.len()).map(Symbol::Variable).collect()
        } else {
            before.inputs.keys().chain(before.observe.keys()).filter_map(|name| model.find(name)).collect()
        };
        wanting.retain(|&symbol| !mapping.has_column_for(&model.name(symbol).spelling));
        if wanting.len() == unassigned.len() {
            for (column, symbol) in unassigned.into_iter().zip(wanting) {
                mapping.assign(model, column, ColumnRole::For(symbol));
            }
        }
        mapping
    }
}

/// The one series whose comment starts like a heading, if there is just one.
fn described_as(model: &Model, heading: &str) -> Option<Symbol> {
    let wanted = stem(heading);
    let mut alike = model.series().filter(|&symbol| !wanted.is_empty() && stem(model.description(symbol)) == wanted);
    let first = alike.next()?;
    alike.next().is_none().then_some(first)
}

/// The first word, in small letters and without a plural's s.
fn stem(text: &str) -> String {
    let first_word = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    first_word.to_lowercase().trim_end_matches('s').to_owned()
}
