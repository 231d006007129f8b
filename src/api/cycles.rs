//! The `cycles` call.

use super::{Error, Scenario, Stability};
use creel_core::analysis::cycles::{self as analysis, find_cycles};
use creel_core::language::Model;
use creel_core::report::cycles as words;
use creel_core::task;
use serde::Serialize;
use std::collections::BTreeMap;

/// The cycles that were found. There may be others.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cycles {
    /// The shortest first.
    pub cycles: Vec<Cycle>,
    /// The period of the model's seasons or events, if it has any.
    pub forcing: Option<f64>,
    /// What was and was not searched, in words.
    pub notes: Vec<String>,
}

/// One cycle. Its values are those of each variable and formula that repeats with it, which a running total does not.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cycle {
    /// Its length, or who lives on it.
    pub name: String,
    /// In units of time, or in steps.
    pub period: f64,
    /// What small disturbances do.
    pub stability: Stability,
    /// Real and imaginary parts, falling by modulus. The 1 that every cycle of an unforced flow has is left out.
    pub multipliers: Vec<[f64; 2]>,
    /// The lowest values.
    pub min: BTreeMap<String, f64>,
    /// The highest values.
    pub max: BTreeMap<String, f64>,
    /// The means over one period.
    pub mean: BTreeMap<String, f64>,
    /// One period, for drawing.
    pub orbit: CycleOrbit,
}

/// The values round a cycle.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CycleOrbit {
    /// The times, over one period.
    pub t: Vec<f64>,
    /// Each variable and formula at those times.
    pub values: BTreeMap<String, Vec<f64>>,
}

/// Finds cycles, stable or not, with their multipliers.
pub fn cycles(scenario: &Scenario) -> Result<Cycles, Error> {
    task::finish(cycles_task(scenario))
}

/// [`cycles`], pausing now and then.
pub async fn cycles_task(scenario: &Scenario) -> Result<Cycles, Error> {
    let study = scenario.study()?.without_rule();
    let model = study.model();
    let found = find_cycles(model, &study.setup).await.map_err(|obstacle| Error::new(obstacle.words()))?;

    let cycles = found.cycles.iter().zip(words::names(model, &found)).map(|(cycle, name)| Cycle {
        name,
        period: cycle.period,
        stability: cycle.stability(),
        multipliers: cycle.spectrum.roots.iter().map(|root| [root.re, root.im]).collect(),
        min: repeating(model, cycle, &cycle.min),
        max: repeating(model, cycle, &cycle.max),
        mean: repeating(model, cycle, &cycle.mean),
        orbit: CycleOrbit { t: cycle.orbit.t.clone(), values: repeating(model, cycle, &cycle.orbit.series) },
    });
    let mut notes = words::notes(model, &found);
    notes.extend(creel_core::report::chance::without_noise(model));
    notes.extend(super::strategies::rule_note(scenario));
    Ok(Cycles { cycles: cycles.collect(), forcing: found.forcing, notes })
}

/// Something for each series, under the names of those that repeat with the cycle.
fn repeating<T: Clone>(model: &Model, cycle: &analysis::Cycle, values: &[T]) -> BTreeMap<String, T> {
    let all = model.series().zip(values).zip(&cycle.mean);
    let kept = all.filter(|(_, mean)| mean.is_finite());
    kept.map(|((symbol, value), _)| (model.name(symbol).spelling.clone(), value.clone())).collect()
}
