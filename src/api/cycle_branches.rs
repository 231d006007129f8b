//! The branches of cycles that the `bifurcations` call adds with `cycles`, and those of a flow that nothing forces.

use super::stability::by_name;
use super::{Bifurcation, Bifurcations, Onset, Stability};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::bifurcation::diagram::Diagram;
use creel_core::analysis::collocation::Extremes;
use creel_core::analysis::cycles::unforced::{CyclePoint, follow_cycles};
use creel_core::analysis::dynamics::Dynamics;
use creel_core::language::Model;
use creel_core::report::cycle_branches as words;
use creel_core::scenario::Study;
use serde::Serialize;
use std::collections::BTreeMap;

/// A stretch of cycles. Its values are those of each variable and formula that repeats with them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CycleBranch {
    /// The parameter along it.
    pub value: Vec<f64>,
    /// The period along it.
    pub period: Vec<f64>,
    /// That of all but its ends.
    pub stability: Stability,
    /// The lowest values.
    pub min: BTreeMap<String, Vec<f64>>,
    /// The highest values.
    pub max: BTreeMap<String, Vec<f64>>,
    /// The means over one period.
    pub mean: BTreeMap<String, Vec<f64>>,
}

impl CycleBranch {
    fn new(model: &Model, stretch: &[CyclePoint]) -> CycleBranch {
        let named = |pick: fn(&Extremes) -> &[f64]| {
            let series = model.series().enumerate().map(|(k, symbol)| {
                (model.name(symbol).spelling.clone(), stretch.iter().map(|point| pick(&point.extremes)[k]).collect())
            });
            series.filter(|(_, values): &(String, Vec<f64>)| values.iter().all(|value| value.is_finite())).collect()
        };
        CycleBranch {
            value: stretch.iter().map(|point| point.value).collect(),
            period: stretch.iter().map(CyclePoint::period).collect(),
            stability: stretch[0].stability,
            min: named(|all| &all.min),
            max: named(|all| &all.max),
            mean: named(|all| &all.mean),
        }
    }
}

/// Adds the branches of cycles and their bifurcations to a result that has those of `equilibria`, in the same order.
pub(super) async fn add_cycles(
    result: &mut Bifurcations,
    study: &Study,
    dynamics: &Dynamics<'_>,
    range: ParameterRange,
    equilibria: &Diagram,
) {
    let model = study.model();
    let found = match follow_cycles(model, dynamics, range, &equilibria.bifurcations).await {
        Ok(found) => found,
        Err(limitation) => return result.notes.push(limitation.words().to_owned()),
    };

    // Where the first Lyapunov coefficient does not decide, the branch may.
    for &(hopf, onset) in &found.onsets {
        let point = &mut result.points[hopf];
        point.onset = point.onset.filter(|&known| known != Onset::Undecided).or(Some(onset));
    }
    result.cycles.extend(found.stretches().map(|stretch| CycleBranch::new(model, stretch)));
    result.notes.extend(words::loose_ends(model, range.parameter, &found.loose_ends));
    result.points.extend(found.bifurcations.iter().map(|change| Bifurcation {
        kind: change.kind,
        value: change.point.value,
        state: by_name(study, &change.state),
        omega: None,
        onset: None,
        period: Some(change.point.period()),
        words: words::change(model, range.parameter, &found, change),
    }));
    result.points.sort_by(|a, b| a.value.total_cmp(&b.value));
}
