//! Creel's calls as plain Rust: what the page, the worker and scripts use.
//!
//! Types are `non_exhaustive`, so that later releases can add fields. Start from `Default` or a constructor.

#![warn(missing_docs)]

mod bifurcations;
mod economics;
mod exchange;
pub(crate) mod jobs;
mod simulate;
mod stability;
#[cfg(test)]
mod tests;

pub use crate::analysis::bifurcation::{Kind as BifurcationKind, Onset};
pub use crate::analysis::stability::{Stability, crossings::Crossing};
pub use crate::exchange::{ode::Imported, script::Language, table::TableOptions};
pub use crate::scenario::{Error, Scenario, View};
pub use bifurcations::{
    Bifurcation, BifurcationOptions, Bifurcations, Branch, Map, MapCurve, MapOptions, bifurcations,
};
pub use economics::{Economics, EconomicsOptions, EffortPath, Yield, economics};
pub use exchange::{Fit, FitOptions, FittedMsy, Table, export_code, fit, import_ode, read_table};
pub use simulate::{Event, EventKind, SimulateOptions, Simulation, simulate};
pub use stability::{
    CriticalDelays, DelayOptions, DelayPoint, Equilibria, EquilibriumPoint, critical_delays, equilibria,
};
pub(crate) use {
    bifurcations::bifurcations_task,
    economics::economics_task,
    exchange::{fit_task, read_table_task},
    simulate::simulate_task,
    stability::{critical_delays_task, equilibria_task, too_many_crossings},
};

use crate::library::MODELS;
use serde::Serialize;

/// A built-in model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ModelEntry {
    /// Its name in links and scenarios.
    pub id: String,
    /// Its title in the gallery.
    pub title: String,
    /// The ids of its presets. The first has the model's own values.
    pub presets: Vec<String>,
}

/// The built-in models, in the gallery's order.
pub fn models() -> Vec<ModelEntry> {
    let entries = MODELS.iter().map(|model| ModelEntry {
        id: model.id.to_owned(),
        title: model.title.to_owned(),
        presets: model.presets.iter().map(|preset| preset.id.to_owned()).collect(),
    });
    entries.collect()
}

/// A scenario's link from the `#` on, to follow the address of any Creel site.
pub fn link(scenario: &Scenario) -> Result<String, Error> {
    Ok(scenario.study()?.scenario.to_link())
}

/// The scenario in a link, which may be a whole address or only its keys.
pub fn scenario(link: &str) -> Result<Scenario, Error> {
    Ok(Scenario::from_link(link)?.study()?.scenario)
}
