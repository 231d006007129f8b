//! The catch or the rent over a grid of two fleets' efforts, to be drawn as a map. Other fleets keep their efforts.

use super::lattice::serpentine;
use super::surface::{Look, best};
use super::{Goal, OperatingPoint, YieldSurface};
use crate::task;
use serde::{Deserialize, Serialize};

/// The points along each axis, both ends included.
pub const MAP_SIDE: usize = 49;
/// A full search is made once in this many points. It shares no factor with the side, so the searches are spread out.
const SEARCH_PERIOD: usize = 61;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EffortMap {
    /// The fleet along a row, and the one from row to row.
    pub fleets: [usize; 2],
    /// The largest effort of each.
    pub to: [f64; 2],
    pub goal: Goal,
    /// Row by row, the best stable equilibrium, if any is stable.
    pub points: Vec<Option<OperatingPoint>>,
}

impl EffortMap {
    pub async fn new(surface: &mut YieldSurface<'_>, fleets: [usize; 2], to: [f64; 2], goal: Goal) -> EffortMap {
        let mut efforts = surface.fishery.present_efforts();
        let mut points = vec![None; MAP_SIDE * MAP_SIDE];
        for (k, [row, column]) in serpentine(MAP_SIDE).enumerate() {
            efforts[fleets[0]] = to[0] * column as f64 / (MAP_SIDE - 1) as f64;
            efforts[fleets[1]] = to[1] * row as f64 / (MAP_SIDE - 1) as f64;

            let all = surface.points(&efforts, Look::every(SEARCH_PERIOD, k));
            points[row * MAP_SIDE + column] = best(all.into_iter().filter(|point| point.stable), goal);
            task::progress(k as f64 / points.len() as f64).await;
        }
        EffortMap { fleets, to, goal, points }
    }
}
