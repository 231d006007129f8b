//! Further runs, each from a start of its own. A scenario lists their starting values by variable, and leaves out any
//! variable that starts as in the main run, which keeps its link short. In a slope field a run can start at
//! any time, and those times are listed under `t`.

use super::error::Error;
use super::fields::Scenario;
use super::names::Role;
use super::study::Study;
use crate::language::Model;
use std::collections::BTreeMap;

/// All are solved again at each move of a slider.
const MOST_STARTS: usize = 12;
/// No variable can have this name.
const TIME: &str = "t";

pub fn checked(model: &Model, starts: &BTreeMap<String, Vec<f64>>) -> Result<BTreeMap<String, Vec<f64>>, Error> {
    let mut checked = BTreeMap::new();
    let count = starts.values().map(Vec::len).max().unwrap_or(0);
    if count == 0 {
        return Ok(checked);
    }

    for (name, values) in starts {
        let variable = (name != TIME).then(|| Role::Variable.find(model, name)).transpose()?;
        let spelling = variable.map_or(TIME, |(_, spelling)| spelling);
        if count > MOST_STARTS {
            return Err(Error::new(format!("There are more than the limit of {MOST_STARTS} further starts.")));
        }
        if values.len() != count {
            return Err(Error::new(format!(
                "The further starts have {count} values of one variable, but {} of {spelling}.",
                values.len()
            )));
        }
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::new(format!("Each further start of {spelling} must be an ordinary number.")));
        }
        if variable.is_some_and(|(index, _)| model.variables[index].population)
            && values.iter().any(|&value| value < 0.0)
        {
            return Err(Error::new(format!("{spelling} is a population, so no run can start with it negative.")));
        }
        checked.insert(spelling.to_owned(), values.clone());
    }
    Ok(checked)
}

impl Study {
    /// The whole starting state of each further run.
    pub fn other_starts(&self) -> Vec<Vec<f64>> {
        let listed = &self.scenario.starts;
        let count = listed.values().next().map_or(0, Vec::len);

        let mut starts = vec![self.setup.initial.clone(); count];
        for (index, variable) in self.model().variables.iter().enumerate() {
            let Some(values) = listed.get(&variable.name.spelling) else { continue };
            for (start, &value) in starts.iter_mut().zip(values) {
                start[index] = value;
            }
        }
        starts
    }

    /// The time at which each further run starts in a slope field.
    pub fn other_start_times(&self) -> Vec<f64> {
        let listed = self.scenario.starts.get(TIME).cloned();
        listed.unwrap_or_else(|| vec![self.setup.time[0]; self.other_starts().len()])
    }

    /// The same study, to be run from another start.
    pub fn started_at(&self, start: Vec<f64>) -> Study {
        let mut study = self.clone();
        study.setup.initial = start;
        study
    }
}

impl Scenario {
    /// Like [`Scenario::add_start`], for a run that starts at this time.
    #[doc(hidden)]
    pub fn add_start_at(&mut self, study: &Study, time: f64, start: Vec<f64>) {
        let mut times = study.other_start_times();
        times.push(time);
        times.drain(..times.len().saturating_sub(MOST_STARTS));
        self.add_start(study, start);
        self.starts.insert(TIME.to_owned(), times);
    }

    /// Past the limit, the oldest goes.
    #[doc(hidden)]
    pub fn add_start(&mut self, study: &Study, start: Vec<f64>) {
        let mut starts = study.other_starts();
        starts.push(start);
        starts.drain(..starts.len().saturating_sub(MOST_STARTS));

        self.starts.clear();
        for (index, variable) in study.model().variables.iter().enumerate() {
            let values: Vec<f64> = starts.iter().map(|start| start[index]).collect();
            if values.iter().any(|&value| value != study.setup.initial[index]) {
                self.starts.insert(variable.name.spelling.clone(), values);
            }
        }
    }
}
