//! What the `bifurcations` call adds with `cycles`, for a model that steps or has seasons or regular events.

use super::stability::by_name;
use super::{Bifurcation, BifurcationKind, Bifurcations, CycleBranch, Error};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::cycles::Cycle;
use creel_core::analysis::cycles::branches::{Stretch, follow_laps};
use creel_core::language::Model;
use creel_core::report::seasons as words;
use creel_core::scenario::Study;

/// The laps of the longer cycles that are followed: three doublings, and the widest windows in chaos.
const LONGER: [usize; 7] = [2, 3, 4, 5, 6, 7, 8];

/// Adds the branches of cycles and their bifurcations.
pub(super) async fn add_families(result: &mut Bifurcations, study: &Study, range: ParameterRange) -> Result<(), Error> {
    let model = study.model();
    let found = follow_laps(model, &study.setup, range, &LONGER, true).await;
    let found = found.map_err(|obstacle| Error::new(obstacle.words()))?;

    for family in &found.families {
        result.cycles.extend(family.stretches.iter().map(|stretch| branch(model, stretch)));
        result.points.extend(family.diagram.bifurcations.iter().zip(&family.periods).map(|(change, &period)| {
            Bifurcation {
                kind: if change.kind == BifurcationKind::Fold { BifurcationKind::CycleFold } else { change.kind },
                value: change.value,
                state: by_name(study, &change.state),
                omega: change.omega.map(|angle| angle / period),
                onset: None,
                period: Some(period),
                words: words::change(model, &found, family, range, change),
            }
        }));
    }
    result.points.sort_by(|a, b| a.value.total_cmp(&b.value));
    result.notes.extend(words::left_out(&found));
    Ok(())
}

fn branch(model: &Model, Stretch { stability, cycles }: &Stretch) -> CycleBranch {
    let named = |pick: fn(&Cycle) -> &[f64]| {
        let series = model.series().enumerate().map(|(k, symbol)| {
            (model.name(symbol).spelling.clone(), cycles.iter().map(|(_, cycle)| pick(cycle)[k]).collect())
        });
        series.filter(|(_, values): &(String, Vec<f64>)| values.iter().all(|value| value.is_finite())).collect()
    };
    CycleBranch {
        value: cycles.iter().map(|(value, _)| *value).collect(),
        period: cycles.iter().map(|(_, cycle)| cycle.period).collect(),
        stability: *stability,
        min: named(|cycle| &cycle.min),
        max: named(|cycle| &cycle.max),
        mean: named(|cycle| &cycle.mean),
    }
}
