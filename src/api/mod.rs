//! Creel's calls as plain Rust: what the page, the worker and scripts use.
//!
//! Types are `non_exhaustive`, so that later releases can add fields. Start from `Default` or a constructor.

#![warn(missing_docs)]

mod bifurcations;
mod cycle_branches;
mod cycles;
mod demography;
mod economics;
mod ensemble;
mod exchange;
mod families;
mod lyapunov;
mod orbits;
mod simulate;
mod stability;
mod strategies;
#[cfg(test)]
mod tests;

pub use bifurcations::{
    Bifurcation, BifurcationOptions, Bifurcations, Branch, Map, MapCurve, MapOptions, MapPoint, bifurcations,
};
pub use creel_core::analysis::bifurcation::{Kind as BifurcationKind, MeetingKind as MapPointKind, Onset};
pub use creel_core::analysis::delay::Crossing;
pub use creel_core::analysis::stability::Stability;
pub use creel_core::exchange::{ode::Imported, script::Language, table::TableOptions};
pub use creel_core::scenario::{Error, Scenario, View};
pub use cycle_branches::CycleBranch;
pub use cycles::{Cycle, CycleOrbit, Cycles, cycles};
pub use demography::{Demography, Transition, demography};
pub use economics::{CycleYield, Economics, EconomicsOptions, EffortPath, PeriodicEconomics, Yield, economics};
pub use ensemble::{Ensemble, EnsembleOptions, ensemble};
pub use exchange::{Fit, FitOptions, FittedMsy, Projection, Table, export_code, fit, import_ode, read_table};
pub use lyapunov::{Lyapunov, lyapunov};
pub use orbits::{OrbitOptions, Orbits, orbits};
pub use simulate::{Event, EventKind, SimulateOptions, Simulation, simulate};
pub use stability::{
    CriticalDelays, DelayOptions, DelayPoint, Equilibria, EquilibriumPoint, critical_delays, equilibria,
};
pub use strategies::{Strategy, StrategyOptions, strategies};

/// The long calls as futures that pause, which Creel's engine runs a slice at a time. They may change in any release.
#[doc(hidden)]
pub mod tasks {
    pub use super::bifurcations::bifurcations_task as bifurcations;
    pub use super::cycles::cycles_task as cycles;
    pub use super::economics::economics_task as economics;
    pub use super::ensemble::{join_task as ensemble_join, parts_task as ensemble_parts};
    pub use super::exchange::{fit_task as fit, read_table_task as read_table};
    pub use super::lyapunov::lyapunov_task as lyapunov;
    pub use super::orbits::orbits_task as orbits;
    pub use super::simulate::simulate_task as simulate;
    pub use super::stability::{critical_delays_task as critical_delays, equilibria_task as equilibria};
    pub use super::strategies::{join_task as strategies_join, parts_task as strategies_parts};
}

use creel_core::library::MODELS;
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

/// The scenario in a link, which may be a whole address or only its keys. A mail filter's wrapping is taken off.
pub fn scenario(link: &str) -> Result<Scenario, Error> {
    Ok(Scenario::from_link(&creel_core::scenario::unwrapped(link))?.study()?.scenario)
}
