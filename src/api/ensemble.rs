//! The `ensemble` call.

use super::simulate::{checked_rtol, last_time};
use super::{Error, Scenario};
use creel_core::analysis::ensemble::{Measure, PARTS, Request, Summary, Tally, part};
use creel_core::report;
use creel_core::scenario::{Study, check_firings, check_steps};
use creel_core::task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const MOST_QUANTILES: usize = 101;

/// What to report of many runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EnsembleOptions {
    /// How many runs, up to 1,000,000. By default the scenario's `runs`, or 1,000.
    pub runs: Option<usize>,
    /// The moments to report, in rising order. The runs end at the last. By default, from 65 to 130 across the time span,
    /// or every step of a model that steps.
    pub times: Option<Vec<f64>>,
    /// Which draws. By default the scenario's `seed`, or 1.
    pub seed: Option<u64>,
    /// Shares from 0 to 1, such as 0.5 for the median. By default none, and then memory does not grow with the runs.
    pub quantiles: Vec<f64>,
    /// A level for each variable or formula whose risk is wanted. By default the scenario's `below`.
    pub below: BTreeMap<String, f64>,
    /// As for [`super::simulate`]. With white noise, each factor of 16 under 1e-8 halves the steps.
    pub rtol: Option<f64>,
}

impl EnsembleOptions {
    /// Reports the means and deviations of so many runs at these moments.
    pub fn new(runs: usize, times: Vec<f64>) -> EnsembleOptions {
        EnsembleOptions { runs: Some(runs), times: Some(times), ..EnsembleOptions::default() }
    }
}

/// What many runs have in common. A formula's figures are NaN where it is undefined in any run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ensemble {
    /// The moments that every run reached.
    pub t: Vec<f64>,
    /// The mean of each variable and formula at those moments.
    pub mean: BTreeMap<String, Vec<f64>>,
    /// The sample standard deviation.
    pub sd: BTreeMap<String, Vec<f64>>,
    /// A series for each quantile that was asked for.
    pub quantiles: BTreeMap<String, Vec<Vec<f64>>>,
    /// The share of runs that have been at or under the level by each moment.
    pub below: BTreeMap<String, Vec<f64>>,
    /// Why the series end early, if they do.
    pub notes: Vec<String>,
}

/// Runs a scenario many times, with other draws each time. The first run is the one that [`super::simulate`] gives.
pub fn ensemble(scenario: &Scenario, options: &EnsembleOptions) -> Result<Ensemble, Error> {
    task::finish(async { join_task(scenario, options, parts_task(scenario, options, 0, 1).await?).await })
}

/// The summaries of the parts that fall to one of several workers, counted from 0.
pub async fn parts_task(
    scenario: &Scenario,
    options: &EnsembleOptions,
    worker: usize,
    workers: usize,
) -> Result<Vec<Summary>, Error> {
    let (study, request) = plan(scenario, options)?;
    let mut runs = study.ensemble(&request, study.runs(), checked_rtol(options.rtol)?).await?;
    let mut summaries = Vec::new();
    for index in (0..PARTS).filter(|index| index * workers / PARTS == worker) {
        let numbers = part(study.runs(), index);
        if !numbers.is_empty() {
            summaries.push(runs.summarise(&request, numbers).await);
        }
    }
    Ok(summaries)
}

/// The result, from every worker's parts in order.
pub async fn join_task(scenario: &Scenario, options: &EnsembleOptions, parts: Vec<Summary>) -> Result<Ensemble, Error> {
    let (study, request) = plan(scenario, options)?;
    let mut summary = Summary::new(&request);
    for part in parts {
        summary.join(&part);
        task::pause().await;
    }

    let model = study.model();
    let names: Vec<&String> = model.series().map(|symbol| &model.name(symbol).spelling).collect();
    let mut result = Ensemble {
        t: summary.times().to_vec(),
        mean: BTreeMap::new(),
        sd: BTreeMap::new(),
        quantiles: BTreeMap::new(),
        below: BTreeMap::new(),
        notes: report::chance::stopped(&study, &summary).into_iter().collect(),
    };
    for (index, measure) in request.measures.iter().enumerate() {
        let name = || names[measure.series].clone();
        let series = |figure: &dyn Fn(&Tally) -> f64| {
            summary.tallies(index).map(figure).map(|value| if value.is_finite() { value } else { f64::NAN }).collect()
        };
        if measure.level.is_some() {
            result.below.insert(name(), series(&Tally::share));
            continue;
        }
        result.mean.insert(name(), series(&|tally| tally.moments.mean()));
        result.sd.insert(name(), series(&|tally| tally.moments.sd()));
        let quantiles = options.quantiles.iter().map(|&share| series(&|tally| tally.quantile(share)));
        result.quantiles.insert(name(), quantiles.collect());
    }
    Ok(result)
}

/// The study with the options laid over it, and what is to be tallied.
fn plan(scenario: &Scenario, options: &EnsembleOptions) -> Result<(Study, Request), Error> {
    let scenario = scenario.clone().with(|scenario| {
        scenario.seed = options.seed.or(scenario.seed);
        scenario.runs = options.runs.or(scenario.runs);
        if !options.below.is_empty() {
            scenario.below = options.below.clone();
        }
    });
    let mut study = scenario.study()?;
    if options.quantiles.len() > MOST_QUANTILES {
        return Err(Error::new(format!("There are more than the limit of {MOST_QUANTILES} quantiles.")));
    }
    if !options.quantiles.iter().all(|share| (0.0..=1.0).contains(share)) {
        return Err(Error::new("Each quantile must be from 0 to 1. Write 0.05 for 5%."));
    }

    let count = study.model().series().count();
    let times = options.times.clone().unwrap_or_else(|| study.ensemble_times(usize::MAX));
    study.setup.time[1] = last_time(&times, study.setup.time[0], count)?;
    check_steps(study.model(), study.setup.time)?;
    check_firings(study.model(), &study.setup)?;

    let values = (0..count).map(|series| Measure { series, level: None, keeps_values: !options.quantiles.is_empty() });
    let risk = |(series, level)| Measure { series, level: Some(level), keeps_values: false };
    let measures = values.chain(study.levels().into_iter().map(risk)).collect();
    Ok((study, Request { times, measures }))
}
