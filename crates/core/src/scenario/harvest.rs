//! A scenario's settings for the Harvest view: how they are checked, and what stands in for those that are not given.

use super::error::Error;
use super::fields::Scenario;
use super::names::{Role, Speller};
use super::setting::Setting;
use super::study::Study;
use crate::analysis::economics::path::Limits;
use crate::analysis::economics::{Fishery, Goal, Lack, efforts};
use crate::language::{Model, Symbol};
use crate::text::{choices, exact, excerpt};
use std::collections::BTreeMap;

/// The page's discount rate, unless the scenario gives one.
const DEFAULT_DISCOUNT: f64 = 0.05;
/// High enough for any unit of time.
const MOST_DISCOUNT: f64 = 1e6;

/// The model's own spelling of an effort.
pub fn effort_spelling(model: &Model, name: &str) -> Result<String, Error> {
    let efforts = efforts(model);
    let spelling = |&effort: &Symbol| model.name(effort).spelling.as_str();
    if let Some(effort) =
        model.find(name).map(|symbol| model.settable(symbol)).filter(|symbol| efforts.contains(symbol))
    {
        return Ok(spelling(&effort).to_owned());
    }
    let advice = choices(name, &efforts.iter().map(spelling).collect::<Vec<_>>());
    Err(Error::new(format!("No harvest of this model has the effort “{}”. {advice}", excerpt(name))))
}

/// Checks these settings in `given`, and writes them to `checked` in the model's spelling.
pub fn copy_checked(model: &Model, given: &Scenario, checked: &mut Scenario) -> Result<(), Error> {
    let effort = &|name: &str| effort_spelling(model, name);
    checked.min = checked_limits("min", &given.min, effort)?;
    checked.max = checked_limits("max", &given.max, effort)?;
    checked.floor = checked_limits("floor", &given.floor, &|name| Role::Variable.spelling(model, name))?;
    checked.floor.retain(|_, floor| *floor > 0.0);

    for (name, &most) in &checked.max {
        if let Some(&least) = checked.min.get(name).filter(|&&least| least > most) {
            let [least, most] = [exact(least), exact(most)];
            return Err(Error::new(format!("The least effort for {name}, {least}, is above the most, {most}.")));
        }
    }

    if given.discount.is_some_and(|rate| !(0.0..=MOST_DISCOUNT).contains(&rate)) {
        return Err(Error::new("The discount rate must be from 0 to 1,000,000. Write 0.05 for 5%."));
    }
    checked.discount = given.discount;

    if let Some(map) = given.map.as_deref().filter(|&map| map != "catch" && map != "rent") {
        return Err(Error::new(format!("The map over efforts cannot show “{}”. Use catch or rent.", excerpt(map))));
    }
    checked.map = given.map.clone();

    checked.fleet = given.fleet.as_deref().map(effort).transpose()?;
    Ok(())
}

fn checked_limits(key: &str, given: &BTreeMap<String, f64>, spelling: Speller) -> Result<BTreeMap<String, f64>, Error> {
    let mut limits = BTreeMap::new();
    for (name, &value) in given {
        let name = spelling(name)?;
        if !(value >= 0.0 && value.is_finite()) {
            return Err(Error::new(format!("The {key} for {name} must be a number, zero or more.")));
        }
        limits.insert(name, value);
    }
    Ok(limits)
}

impl Study {
    pub fn fishery(&self) -> Result<Fishery, Lack> {
        Fishery::new(self.model(), &self.setup)
    }

    pub fn discount(&self) -> f64 {
        self.scenario.discount.unwrap_or(DEFAULT_DISCOUNT)
    }

    /// What the map over two efforts shows.
    pub fn goal(&self) -> Goal {
        if self.scenario.map.as_deref() == Some("catch") { Goal::Catch } else { Goal::Rent }
    }

    /// What sets each fleet's effort. For one that is a variable, that is its starting value.
    pub fn effort_settings(&self) -> Vec<Setting> {
        let setting = |effort| match effort {
            Symbol::Parameter(index) => Some(Setting::Parameter(index)),
            Symbol::Variable(index) => Some(Setting::Initial(index)),
            Symbol::Formula(_) => None,
        };
        efforts(self.model()).into_iter().filter_map(setting).collect()
    }

    /// The fleet against whose effort the curves are drawn.
    pub fn fleet(&self) -> usize {
        let asked = self.scenario.fleet.as_ref().and_then(|name| Some(self.model().settable(self.model().find(name)?)));
        efforts(self.model()).into_iter().position(|effort| Some(effort) == asked).unwrap_or(0)
    }

    /// The limits on the best path. Unless the scenario says otherwise, an effort goes from zero to the end of its slider.
    pub fn limits(&self) -> Limits {
        let bounds = |setting: Setting| {
            let name = setting.spelling(self.model());
            let least = self.scenario.min.get(name).copied().unwrap_or(0.0);
            let [_, slider_end] = setting.range(self);
            let default_most = slider_end.max(setting.value(&self.setup)).max(least);
            [least, self.scenario.max.get(name).copied().unwrap_or(default_most)]
        };
        let variables = self.model().variables.iter().enumerate();
        let floors =
            variables.filter_map(|(index, variable)| Some((index, *self.scenario.floor.get(&variable.name.spelling)?)));
        Limits { bounds: self.effort_settings().into_iter().map(bounds).collect(), floors: floors.collect() }
    }
}
