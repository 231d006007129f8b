//! Turns a table's columns, and their mapping, into the data that a model is compared with.

use super::check::check_steps;
use super::columns::ColumnMapping;
use super::error::Error;
use super::names::{Role, find_series};
use super::setting::{Setting, sets_a_delay};
use super::study::Study;
use crate::analysis::fit::Data;
use crate::language::{Model, Setup};
use crate::solve::whole_steps;
use crate::text::{exact, excerpt};

/// The times must span at least this fraction of the first, as any run's must.
const SHORTEST_SPAN: f64 = 1e-9;

impl Study {
    /// The scenario's table, or else its model's sample.
    pub fn table_text(&self) -> Option<&str> {
        let sample = self.builtin.map(|builtin| builtin.data);
        self.scenario.data.as_deref().or(sample.filter(|sample| !sample.is_empty() && self.scenario.file.is_none()))
    }

    /// The mapped columns in order of time, without the rows that have none. `column` gives a column by its heading,
    /// with NaN for an empty cell.
    pub fn data<'t>(
        &self,
        mapping: &ColumnMapping,
        column: impl Fn(&str) -> Result<&'t [f64], Error>,
    ) -> Result<Data, Error> {
        let model = self.model();
        let when = mapping.when.as_deref().filter(|heading| !heading.is_empty());
        let t = column(when.ok_or_else(|| Error::new("Say which column is the time."))?)?;

        let mut observed = Vec::new();
        for (name, heading) in &mapping.observe {
            let (series, _) = find_series(model, name)?;
            observed.push((series, column(heading)?.to_vec()));
        }
        let mut inputs = Vec::new();
        for (name, heading) in &mapping.inputs {
            let (parameter, _) = Role::Parameter.find(model, name)?;
            inputs.push((parameter, column(heading)?.to_vec()));
        }

        let is_observed = |row: usize| observed.iter().any(|(_, values)| !values[row].is_nan());
        let untimed = (0..t.len()).filter(|&row| t[row].is_nan() && is_observed(row)).count();
        let mut rows: Vec<usize> = (0..t.len()).filter(|&row| !t[row].is_nan()).collect();
        rows.sort_by(|&a, &b| t[a].total_cmp(&t[b]));
        let unsorted = Data { t: t.to_vec(), observed, inputs, lognormal: mapping.lognormal, untimed };
        let mut data = unsorted.rows(rows.into_iter());

        fill_inputs(model, mapping, &mut data)?;
        check_observations(mapping, &data)?;
        if model.is_stepped {
            check_whole_steps(model, &data)?;
        }
        Ok(data)
    }

    /// The setup for a run over these data. A start that is a formula reads the first row's inputs.
    pub fn setup_for(&self, data: &Data, changes: impl Iterator<Item = (Setting, f64)>) -> Option<Setup> {
        let mut over_data = self.clone();
        over_data.setup.time = data.span();
        let first_inputs = data.inputs.iter().map(|(parameter, values)| (Setting::Parameter(*parameter), values[0]));
        over_data.setup_with(changes.chain(first_inputs))
    }
}

/// An input's empty cell takes the value above it.
fn fill_inputs(model: &Model, mapping: &ColumnMapping, data: &mut Data) -> Result<(), Error> {
    let is_delay = sets_a_delay(model);
    for ((parameter, values), heading) in data.inputs.iter_mut().zip(mapping.inputs.values()) {
        if is_delay(*parameter) {
            return Err(Error::new("No column can drive a parameter that sets a delay."));
        }
        if values.first().is_some_and(|first| first.is_nan()) {
            return Err(Error::new(format!(
                "The column “{}” drives a parameter, so it needs a value in its first row.",
                excerpt(heading)
            )));
        }
        for row in 1..values.len() {
            if values[row].is_nan() {
                values[row] = values[row - 1];
            }
        }
    }
    Ok(())
}

/// A step reads each input once, so a change between two steps would be lost.
fn check_whole_steps(model: &Model, data: &Data) -> Result<(), Error> {
    check_steps(model, data.span())?;
    let start = data.t[0];
    let is_between_steps = |t: f64| whole_steps(start, t) != -whole_steps(t, start);
    let changes = |row: usize| data.inputs.iter().any(|(_, values)| values[row] != values[row - 1]);

    match (1..data.t.len()).find(|&row| changes(row) && is_between_steps(data.t[row])) {
        Some(row) => Err(Error::new(format!(
            "A column that drives a parameter changes at time {}, between two steps. This model steps by 1 from the first row, so give one row for each step.",
            exact(data.t[row])
        ))),
        None => Ok(()),
    }
}

fn check_observations(mapping: &ColumnMapping, data: &Data) -> Result<(), Error> {
    if data.count() == 0 {
        return Err(Error::new("Match a column that has numbers to a variable or formula."));
    }
    if data.lognormal {
        for ((_, values), heading) in data.observed.iter().zip(mapping.observe.values()) {
            if let Some(row) = values.iter().position(|&value| value <= 0.0) {
                return Err(Error::new(format!(
                    "Log-normal error needs values above zero, but “{}” is {} at time {}.",
                    excerpt(heading),
                    exact(values[row]),
                    exact(data.t[row])
                )));
            }
        }
    }
    match data.t.as_slice() {
        [first, .., last] if last - first > SHORTEST_SPAN * first.abs() && (last - first).is_finite() => Ok(()),
        _ => Err(Error::new("The table needs rows at two different times at least.")),
    }
}
