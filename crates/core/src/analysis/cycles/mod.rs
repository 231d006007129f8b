//! Cycles as objects: orbits that are solved for, stable or not, with their multipliers, extremes and means.
//!
//! A forced or a stepped model has a period of its own, which [`forcing`] finds with the help of `period`. Its cycles are
//! the fixed points of its [`period_map`] and of that map's iterates. So they go through the same Newton's method,
//! continuation and verdicts as the fixed points of a model that steps.
//!
//! | Module | Gives |
//! | --- | --- |
//! | `period`, [`forcing`] | The period, and which variables make up the state |
//! | `tangent`, [`period_map`] | The map over one period, and its derivatives |
//! | `search`, `measure`, `laps` | Its fixed points, and the cycles through them |
//! | [`branches`] | Those cycles over the range of a parameter |
//! | [`rhythm`] | What a run comes to, read once in each period |

pub mod branches;
mod cycle;
pub mod forcing;
mod laps;
mod measure;
pub mod period;
pub mod period_map;
pub mod rhythm;
mod search;
mod tangent;
#[cfg(test)]
mod tests;

pub use cycle::{Cycle, CycleSet, Gap, Obstacle};

use crate::language::{Model, Setup};
use period_map::PeriodMap;

pub async fn find_cycles(model: &Model, setup: &Setup) -> Result<CycleSet, Obstacle> {
    match PeriodMap::new(model, setup) {
        Ok(map) => laps::cycles_of(&map).await,
        Err(obstacle) => Err(obstacle),
    }
}
