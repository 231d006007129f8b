//! Further runs, each from a start of its own. A scenario lists their starting values by variable.

use super::study::Role;
use super::{Error, Scenario, Study};
use crate::language::Model;
use std::collections::BTreeMap;

const MOST_STARTS: usize = 12;

pub(super) fn checked(model: &Model, starts: &BTreeMap<String, Vec<f64>>) -> Result<BTreeMap<String, Vec<f64>>, Error> {
    let count = starts.values().map(Vec::len).max().unwrap_or(0);
    let check = |(name, values): (&String, &Vec<f64>)| {
        let (index, spelling) = Role::Variable.find(model, name)?;
        let fault = match () {
            _ if count > MOST_STARTS => format!("There are more than the limit of {MOST_STARTS} further starts."),
            _ if values.len() != count => {
                format!("The further starts have {count} values of one variable, but {} of {spelling}.", values.len())
            }
            _ if !values.iter().all(|value| value.is_finite()) => {
                format!("Each further start of {spelling} must be an ordinary number.")
            }
            _ if model.variables[index].population && values.iter().any(|&value| value < 0.0) => {
                format!("{spelling} is a population, so no run can start with it negative.")
            }
            _ => return Ok((spelling.to_owned(), values.clone())),
        };
        Err(Error::new(fault))
    };
    starts.iter().filter(|_| count > 0).map(check).collect()
}

impl Study {
    /// A variable that the scenario does not list starts as in the main run.
    pub fn other_starts(&self) -> Vec<Vec<f64>> {
        let (starts, variables) = (&self.scenario.starts, &self.model().variables);
        let start = |k: usize| {
            variables
                .iter()
                .zip(&self.setup.initial)
                .map(|(variable, &usual)| starts.get(&variable.name.spelling).map_or(usual, |values| values[k]))
                .collect()
        };
        (0..starts.values().next().map_or(0, Vec::len)).map(start).collect()
    }

    /// The same study, to be run from another start.
    pub fn started_at(&self, start: Vec<f64>) -> Study {
        let mut study = self.clone();
        study.setup.initial = start;
        study
    }
}

impl Scenario {
    /// Past the limit, the oldest goes.
    #[doc(hidden)]
    pub fn add_start(&mut self, study: &Study, start: Vec<f64>) {
        let mut all = study.other_starts();
        all.push(start);
        all.drain(..all.len().saturating_sub(MOST_STARTS));
        let columns = study.model().variables.iter().enumerate().map(|(i, variable)| {
            (i, variable.name.spelling.clone(), all.iter().map(|start| start[i]).collect::<Vec<f64>>())
        });
        self.starts = columns
            .filter(|(i, _, values)| values.iter().any(|&value| value != study.setup.initial[*i]))
            .map(|(_, name, values)| (name, values))
            .collect();
    }
}
