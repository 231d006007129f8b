//! A scenario's settings for the Harvest view.

use super::study::Role;
use super::{Error, Scenario, Setting, Study};
use crate::analysis::economics::path::Limits;
use crate::analysis::economics::{Fishery, Goal, Lack, efforts};
use crate::language::{Model, Symbol};
use crate::text::{choices, exact, excerpt};
use std::collections::BTreeMap;

/// The page's discount rate, unless the scenario gives one.
const USUAL_DISCOUNT: f64 = 0.05;
const MOST_DISCOUNT: f64 = 1e6;

/// The model's own spelling of an effort.
pub(super) fn effort(model: &Model, name: &str) -> Result<String, Error> {
    let efforts = efforts(model);
    let spellings: Vec<&str> = efforts.iter().map(|&effort| model.name(effort).spelling.as_str()).collect();
    let found = efforts.iter().position(|&effort| Some(effort) == model.find(name));
    let unknown =
        || format!("No harvest of this model has the effort “{}”. {}", excerpt(name), choices(name, &spellings));
    found.map(|fleet| spellings[fleet].to_owned()).ok_or_else(|| Error::new(unknown()))
}

/// The scenario, with these settings checked and respelt.
pub(super) fn checked(model: &Model, scenario: &Scenario) -> Result<Scenario, Error> {
    let amounts = |key: &str, given: &BTreeMap<String, f64>| {
        let one = |(name, &value): (&String, &f64)| {
            let spelling =
                if key == "floor" { Role::Variable.find(model, name)?.1.to_owned() } else { effort(model, name)? };
            match value >= 0.0 && value.is_finite() {
                true => Ok((spelling, value)),
                false => Err(Error::new(format!("The {key} for {spelling} must be a number, zero or more."))),
            }
        };
        given.iter().map(one).collect::<Result<BTreeMap<String, f64>, Error>>()
    };
    let (min, max, mut floor) =
        (amounts("min", &scenario.min)?, amounts("max", &scenario.max)?, amounts("floor", &scenario.floor)?);
    floor.retain(|_, value| *value > 0.0);
    if let Some((name, &most)) = max.iter().find(|(name, most)| min.get(*name).is_some_and(|least| least > most)) {
        return Err(Error::new(format!(
            "The least effort for {name}, {}, is above the most, {}.",
            exact(min[name]),
            exact(most)
        )));
    }
    if scenario.discount.is_some_and(|rate| !(0.0..=MOST_DISCOUNT).contains(&rate)) {
        return Err(Error::new("The discount rate must be from 0 to 1,000,000. Write 0.05 for 5%."));
    }
    if let Some(map) = scenario.map.as_ref().filter(|map| !["catch", "rent"].contains(&map.as_str())) {
        return Err(Error::new(format!("The map over efforts cannot show “{}”. Use catch or rent.", excerpt(map))));
    }
    let fleet = scenario.fleet.as_ref().map(|name| effort(model, name)).transpose()?;
    Ok(Scenario { min, max, floor, fleet, ..scenario.clone() })
}

impl Study {
    pub fn fishery(&self) -> Result<Fishery, Lack> {
        Fishery::new(self.model(), &self.setup)
    }

    pub fn discount(&self) -> f64 {
        self.scenario.discount.unwrap_or(USUAL_DISCOUNT)
    }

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

    pub fn fleet(&self) -> usize {
        let asked = self.scenario.fleet.as_ref().and_then(|name| self.model().find(name));
        efforts(self.model()).into_iter().position(|effort| Some(effort) == asked).unwrap_or(0)
    }

    /// Unless the scenario says otherwise, an effort goes from zero to the end of its slider.
    pub fn limits(&self) -> Limits {
        let (model, scenario) = (self.model(), &self.scenario);
        let bounds = |setting: Setting| {
            let name = &model.name(setting.symbol()).spelling;
            let least = scenario.min.get(name).copied().unwrap_or(0.0);
            [
                least,
                scenario
                    .max
                    .get(name)
                    .copied()
                    .unwrap_or(setting.range(self)[1].max(setting.value(&self.setup)).max(least)),
            ]
        };
        let floors = (0..model.variables.len())
            .filter_map(|i| Some((i, *scenario.floor.get(&model.variables[i].name.spelling)?)));
        Limits { bounds: self.effort_settings().into_iter().map(bounds).collect(), floors: floors.collect() }
    }
}
