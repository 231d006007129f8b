//! The `demography` call.

use super::stability::by_name;
use super::{Error, Scenario};
use creel_core::analysis::demography;
use creel_core::report::classes;
use serde::Serialize;
use std::collections::BTreeMap;

/// What a Leslie matrix, or any linear model that steps, comes to in the long run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Demography {
    /// The factor λ by which every class grows in a step.
    pub growth_rate: f64,
    /// Each class's share. They add up to 1.
    pub stable_distribution: BTreeMap<String, f64>,
    /// What one of each class adds to the future population, relative to the first class that adds anything.
    pub reproductive_values: BTreeMap<String, f64>,
    /// One for each entry of the matrix that is not zero. Their elasticities add up to 1.
    pub transitions: Vec<Transition>,
    /// The elasticity of the growth rate to each parameter.
    pub elasticities: BTreeMap<String, f64>,
    /// The shares go round a cycle, and never settle at the stable distribution.
    pub periodic: bool,
    /// The findings in words.
    pub words: String,
}

/// One entry of the matrix.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// The class at the start of a step.
    pub from: String,
    /// The class at its end.
    pub to: String,
    /// How many of `to` come from one of `from`.
    pub value: f64,
    /// The share by which the growth rate changes, for each share by which the entry does.
    pub elasticity: f64,
}

/// Finds the growth rate, the stable distribution, the reproductive values and the elasticities.
pub fn demography(scenario: &Scenario) -> Result<Demography, Error> {
    let study = scenario.study()?;
    let model = study.model();
    let found = study.demography()?;

    let name = |place: usize| model.variables[found.variables[place]].name.spelling.clone();
    let transition = |one: &demography::Transition| Transition {
        from: name(one.from),
        to: name(one.to),
        value: one.value,
        elasticity: one.elasticity,
    };
    let elasticity = |index: usize| found.parameters.iter().find(|(other, _)| *other == index).map_or(0.0, |one| one.1);
    let parameters = model.parameters.iter().enumerate();

    Ok(Demography {
        growth_rate: found.growth_rate,
        stable_distribution: by_name(&study, &found.distribution),
        reproductive_values: by_name(&study, &found.reproductive_values),
        transitions: found.transitions.iter().map(transition).collect(),
        elasticities: parameters
            .map(|(index, parameter)| (parameter.name.spelling.clone(), elasticity(index)))
            .collect(),
        periodic: found.is_periodic,
        words: classes::demography(model, &found),
    })
}
