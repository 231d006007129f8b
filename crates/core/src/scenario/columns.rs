//! What one column of a table stands for, and a first guess at that from its heading.

use super::{ColumnMapping, Study};
use crate::language::{Model, Symbol};

const TIMES: [&str; 14] =
    ["t", "time", "year", "years", "yr", "date", "day", "days", "week", "month", "jahr", "année", "año", "ano"];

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
        [ColumnRole::Unused, ColumnRole::Time]
            .into_iter()
            .chain(model.series().chain(parameters).map(ColumnRole::For))
            .collect()
    }
}

impl ColumnMapping {
    pub fn role_of(&self, model: &Model, column: &str) -> ColumnRole {
        let matched = self.observe.iter().chain(&self.inputs).find(|(_, heading)| *heading == column);
        match matched.and_then(|(name, _)| model.find(name)) {
            _ if self.when.as_deref() == Some(column) => ColumnRole::Time,
            symbol => symbol.map_or(ColumnRole::Unused, ColumnRole::For),
        }
    }

    /// Whatever column had this use before loses it.
    pub fn assign(&mut self, model: &Model, column: &str, purpose: ColumnRole) {
        self.observe.retain(|_, heading| heading != column);
        self.inputs.retain(|_, heading| heading != column);
        // An empty name says that no column is the time, where none at all would bring back a sample's matching.
        self.when = self.when.take().filter(|when| when != column).or(Some(String::new()));
        match purpose {
            ColumnRole::Unused => {}
            ColumnRole::Time => self.when = Some(column.to_owned()),
            ColumnRole::For(symbol) => {
                let (name, drives) = (&model.name(symbol).spelling, matches!(symbol, Symbol::Parameter(_)));
                self.free.retain(|free| free != name);
                (if drives { &mut self.inputs } else { &mut self.observe }).insert(name.clone(), column.to_owned());
            }
        }
    }
}

fn first_word(text: &str) -> String {
    text.split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default()
        .to_lowercase()
        .trim_end_matches('s')
        .to_owned()
}

impl Study {
    /// A column keeps the use that one of its name had, or gets the one that it is named after. If as many columns are
    /// left as there are quantities that want one, they pair off in order.
    pub fn guess_column_mapping(&self, columns: &[String]) -> ColumnMapping {
        let (model, before) = (self.model(), self.column_mapping());
        let mut matching =
            ColumnMapping { free: before.free.clone(), lognormal: before.lognormal, ..ColumnMapping::default() };
        let is_time = |column: &&String| {
            before.when.as_ref() == Some(column) || TIMES.iter().any(|time| first_word(time) == first_word(column))
        };
        let Some(when) = columns.iter().find(is_time).or(columns.first()) else { return matching };
        matching.assign(model, when, ColumnRole::Time);
        let mut left = Vec::new();
        for column in columns.iter().filter(|column| *column != when) {
            let alike: Vec<Symbol> = model
                .series()
                .filter(|&symbol| {
                    first_word(model.description(symbol)) == first_word(column) && !first_word(column).is_empty()
                })
                .collect();
            match (before.role_of(model, column), model.find(column), alike.as_slice()) {
                (ColumnRole::For(symbol), ..) | (_, Some(symbol), _) | (_, _, &[symbol]) => {
                    matching.assign(model, column, ColumnRole::For(symbol))
                }
                _ => left.push(column),
            }
        }
        let wanted: Vec<Symbol> = match before.observe.is_empty() {
            true => (0..model.variables.len()).map(Symbol::Variable).collect(),
            false => before.inputs.keys().chain(before.observe.keys()).filter_map(|name| model.find(name)).collect(),
        };
        let is_open = |symbol: &Symbol| {
            !matching.observe.keys().chain(matching.inputs.keys()).any(|name| *name == model.name(*symbol).spelling)
        };
        let open: Vec<Symbol> = wanted.into_iter().filter(is_open).collect();
        if open.len() == left.len() {
            left.into_iter()
                .zip(open)
                .for_each(|(column, symbol)| matching.assign(model, column, ColumnRole::For(symbol)));
        }
        matching
    }
}
