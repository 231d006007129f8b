//! The `orbits` call, which gives the points of an orbit diagram.

use super::bifurcations::checked_range;
use super::{Error, Scenario};
use creel_core::analysis::bifurcation::orbit_diagram::{Size, period};
use creel_core::solve::MOST_STEPS;
use creel_core::task;
use serde::Deserialize;
use std::collections::BTreeMap;

const DEFAULT_SIZE: Size = Size { values: 1000, passed: 1000, kept: 100 };
const MOST_VALUES: usize = 10_000;
/// The most numbers in one answer.
const MOST_NUMBERS: usize = 20_000_000;

/// Which parameter to vary, and how long each run is.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct OrbitOptions {
    /// Its name, or `total`, `total2` and so on for a conserved total.
    pub parameter: String,
    /// By default, the start of its slider.
    pub from: Option<f64>,
    /// By default, the end of its slider.
    pub to: Option<f64>,
    /// The number of even values, ends included, from 2 to 10,000. By default 1,000.
    pub size: Option<usize>,
    /// The steps of each run that are passed over. By default 1,000.
    pub transient: Option<usize>,
    /// The steps that are then reported. By default 100.
    pub steps: Option<usize>,
}

impl OrbitOptions {
    /// Varies this parameter over this range.
    pub fn new(parameter: impl Into<String>, from: f64, to: f64) -> OrbitOptions {
        OrbitOptions { parameter: parameter.into(), from: Some(from), to: Some(to), ..OrbitOptions::default() }
    }
}

/// The states that long runs visit, over a range of one parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Orbits {
    /// The parameter in each run.
    pub value: Vec<f64>,
    /// Each variable, run by run and within a run step by step. It is NaN throughout a run that stops early.
    pub state: BTreeMap<String, Vec<f64>>,
}

/// Runs a model that steps from its start, at many values of one parameter.
pub fn orbits(scenario: &Scenario, options: &OrbitOptions) -> Result<Orbits, Error> {
    task::finish(orbits_task(scenario, options))
}

/// [`orbits`], pausing now and then.
pub async fn orbits_task(scenario: &Scenario, options: &OrbitOptions) -> Result<Orbits, Error> {
    let study = scenario.study()?.without_rule();
    let variables = &study.model().variables;
    if period(study.model(), &study.setup).is_none() {
        return Err(Error::new(
            "An orbit diagram needs a model that steps, or whose seasons or events have one period.",
        ));
    }
    let range = checked_range(&study, &options.parameter, options.from, options.to)?;
    let size = checked_size(options, variables.len())?;

    let value: Vec<f64> = (0..size.values).map(|k| range.at(k as f64 / (size.values - 1) as f64)).collect();
    let mut series: Vec<Vec<f64>> = variables.iter().map(|_| Vec::with_capacity(size.values * size.kept)).collect();
    for run in study.visited(range.parameter, &value, size).await {
        match run.and_then(|(_, visited)| visited) {
            Some(curves) => series.iter_mut().zip(curves).for_each(|(all, curve)| all.extend(curve)),
            None => series.iter_mut().for_each(|all| all.resize(all.len() + size.kept, f64::NAN)),
        }
    }
    Ok(Orbits { value, state: variables.iter().map(|variable| variable.name.spelling.clone()).zip(series).collect() })
}

fn checked_size(options: &OrbitOptions, variables: usize) -> Result<Size, Error> {
    let values = options.size.unwrap_or(DEFAULT_SIZE.values);
    let passed = options.transient.unwrap_or(DEFAULT_SIZE.passed);
    let kept = options.steps.unwrap_or(DEFAULT_SIZE.kept);

    let fault = if !(2..=MOST_VALUES).contains(&values) {
        format!("An orbit diagram's size must be from 2 to the limit of {MOST_VALUES}.")
    } else if kept == 0 || passed.saturating_add(kept) > MOST_STEPS {
        format!("Give at least one step to report. With the transient, a run can take at most {MOST_STEPS} steps.")
    } else if (values * kept).saturating_mul(variables) > MOST_NUMBERS {
        format!("This size and these steps would give more than the limit of {MOST_NUMBERS} values.")
    } else {
        return Ok(Size { values, passed, kept });
    };
    Err(Error::new(fault))
}
