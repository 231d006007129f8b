//! A scenario's projection past the last row of its data: how its settings are checked, and the run that they ask for.

use super::check::check_steps;
use super::error::Error;
use super::names::Role;
use super::setting::sets_a_delay;
use super::study::Study;
use crate::analysis::economics::efforts;
use crate::analysis::fit::Data;
use crate::analysis::fit::projection::{Plan, Projection, future_start};
use crate::language::{Model, Symbol};
use crate::text::to_figures;
use std::collections::BTreeMap;

/// A projection that is offered lasts this share of the data's span, to one figure.
const OFFERED_SHARE: f64 = 1.0 / 3.0;

pub fn checked_duration(model: &Model, duration: f64) -> Result<f64, Error> {
    let is_allowed = if model.is_stepped { duration >= 1.0 } else { duration > 0.0 };
    if is_allowed && duration.is_finite() {
        return Ok(duration);
    }
    Err(Error::new("A projection must last for some time, and for at least one step of a model that steps."))
}

/// The values for the future, by the model's spelling of each parameter.
pub fn checked_future(model: &Model, given: &BTreeMap<String, f64>) -> Result<BTreeMap<String, f64>, Error> {
    let mut checked = BTreeMap::new();
    for (name, &value) in given {
        let (parameter, name) = Role::Parameter.find(model, name)?;
        if !value.is_finite() || sets_a_delay(model)(parameter) {
            return Err(Error::new(format!("In a projection, {name} must be an ordinary number, and set no delay.")));
        }
        checked.insert(name.to_owned(), value);
    }
    Ok(checked)
}

impl Study {
    /// The length of a first projection from these data.
    pub fn offered_duration(&self, data: &Data) -> f64 {
        let [start, end] = data.span();
        let duration = to_figures(OFFERED_SHARE * (end - start), 1);
        if self.model().is_stepped { duration.ceil() } else { duration }
    }

    /// The scenario's projection, if it has one. Its values are those that it gives, and the last of every other effort
    /// and every other parameter that follows a column.
    pub fn plan(&self, data: &Data) -> Option<Plan> {
        let duration = self.scenario.project?;
        let model = self.model();
        let efforts = efforts(model);
        let value = |(index, &present): (usize, &f64)| {
            let given = self.scenario.future.get(&model.parameters[index].name.spelling);
            let last_row =
                data.inputs.iter().find(|(driven, _)| *driven == index).and_then(|(_, column)| column.last());
            let is_effort = efforts.contains(&Symbol::Parameter(index)) && !sets_a_delay(model)(index);
            given.or(last_row).copied().or(is_effort.then_some(present)).map(|value| (index, value))
        };
        Some(Plan { duration, values: self.setup.parameters.iter().enumerate().filter_map(value).collect() })
    }

    /// Runs over the data and on by the plan.
    pub async fn project(&self, data: &Data, plan: &Plan) -> Result<Projection, Error> {
        let model = self.model();
        let from = future_start(model, data);
        check_steps(model, [data.t[0], from + plan.duration])?;
        if from + plan.duration == from {
            return Err(Error::new("The projection is too short to tell its moments apart."));
        }
        let setup = self.setup_for(data, std::iter::empty());
        let setup = setup.ok_or_else(|| Error::new("With the table's first row, a starting value is undefined."))?;
        Ok(Projection::new(model, &setup, data, plan).await)
    }
}
