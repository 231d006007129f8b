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
//! | [`unforced`] | The cycles of any other flow, whose period is itself unknown, and their branches |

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
pub mod unforced;

pub use cycle::{Cycle, CycleSet, Gap, Obstacle};

use crate::analysis::dynamics::{self, Dynamics, Equations};
use crate::language::{Model, Setup};
use period_map::PeriodMap;
use unforced::{Reach, find_unforced};

pub async fn find_cycles(model: &Model, setup: &Setup) -> Result<CycleSet, Obstacle> {
    match PeriodMap::new(model, setup) {
        Ok(map) => laps::cycles_of(&map).await,
        Err(Obstacle::Unforced) => {
            let equations = Equations::new(model).map_err(|obstacle| match obstacle {
                dynamics::Obstacle::TooLarge => Obstacle::TooLarge,
                _ => Obstacle::Unforced,
            })?;
            find_unforced(model, &Dynamics::new(&equations, setup), Reach::Branches).await.map_err(Obstacle::Limited)
        }
        Err(obstacle) => Err(obstacle),
    }
}
