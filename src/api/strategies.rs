//! The `strategies` call.

use super::{Error, Scenario};
use creel_core::analysis::ensemble::PARTS;
use creel_core::analysis::strategies::{Outcome, Strategies, Terms};
use creel_core::report::strategies as words;
use creel_core::scenario::Study;
use creel_core::task;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How to judge a model's rules.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StrategyOptions {
    /// How many runs under each rule, up to 1,000,000. By default the scenario's `runs`, or 1,000.
    pub runs: Option<usize>,
    /// Which draws. By default the scenario's `seed`, or 1.
    pub seed: Option<u64>,
    /// The discount rate, per unit of time. By default the scenario's, or 0.
    pub discount: Option<f64>,
    /// A level for each variable or formula that counts towards the risk. By default the scenario's `below`.
    pub below: BTreeMap<String, f64>,
}

/// What one rule comes to. A period is one unit of time, or one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Strategy {
    /// The rule's name.
    pub name: String,
    /// The catch of all harvests in a period, averaged over the whole periods and the runs.
    pub mean_catch: f64,
    /// The mean over the runs of the sum of the changes from one period's catch to the next, as a share of the sum of the
    /// catches from the second on.
    pub catch_variation: f64,
    /// The mean rent, discounted to the start.
    pub present_value: f64,
    /// The mean of each variable at the end.
    pub final_stock: BTreeMap<String, f64>,
    /// The share of runs in which any name in `below` was ever at or under its level.
    pub risk: f64,
}

/// Runs every rule of a model over its time span on the same draws, in the order of their lines.
pub fn strategies(scenario: &Scenario, options: &StrategyOptions) -> Result<Vec<Strategy>, Error> {
    task::finish(async { join_task(scenario, options, parts_task(scenario, options, 0, 1).await?).await })
}

/// The parts that fall to one of several workers, counted from 0.
pub async fn parts_task(
    scenario: &Scenario,
    options: &StrategyOptions,
    worker: usize,
    workers: usize,
) -> Result<Vec<Strategies>, Error> {
    let study = plan(scenario, options)?;
    let terms = Terms {
        discount: study.scenario.discount.unwrap_or(0.0),
        levels: study.levels(),
        ..study.terms(study.runs(), false)
    };
    let parts: Vec<usize> = (0..PARTS).filter(|index| index * workers / PARTS == worker).collect();
    study.strategies(&terms, &study.cases(), &parts).await
}

/// The result, from every worker's parts in order.
pub async fn join_task(
    scenario: &Scenario,
    options: &StrategyOptions,
    parts: Vec<Strategies>,
) -> Result<Vec<Strategy>, Error> {
    let study = plan(scenario, options)?;
    let model = study.model();
    let joined = parts.into_iter().reduce(|mut all, part| {
        all.join(&part);
        all
    });
    let Some(found) = joined else { return Ok(Vec::new()) };
    if let Some(why) = words::first_stopped(&study, &found) {
        return Err(Error::new(why));
    }

    let strategy = |outcome: &Outcome| Strategy {
        name: words::name(model, outcome.case.rule).to_owned(),
        mean_catch: outcome.catch.mean(),
        catch_variation: outcome.variation.mean(),
        present_value: outcome.value.mean(),
        final_stock: model
            .variables
            .iter()
            .zip(&outcome.last)
            .map(|(v, last)| (v.name.spelling.clone(), last.mean()))
            .collect(),
        risk: outcome.risk(),
    };
    Ok(found.outcomes.iter().map(strategy).collect())
}

/// The study under no rule, with the options laid over it.
fn plan(scenario: &Scenario, options: &StrategyOptions) -> Result<Study, Error> {
    let scenario = scenario.study()?.without_rule().scenario.with(|scenario| {
        scenario.seed = options.seed.or(scenario.seed);
        scenario.runs = options.runs.or(scenario.runs);
        scenario.discount = options.discount.or(scenario.discount);
        if !options.below.is_empty() {
            scenario.below = options.below.clone();
        }
    });
    let study = scenario.study()?;
    if study.model().rules.is_empty() {
        return Err(Error::new(
            "This model has no rule to run. Add a line such as rule careful: E = if(x > 40, 20, 0).",
        ));
    }
    Ok(study)
}

/// The note for a result that the scenario's rule has no part in.
pub(super) fn rule_note(scenario: &Scenario) -> Option<String> {
    scenario.rule.as_ref().and_then(|_| words::without_rule(&scenario.study().ok()?))
}
