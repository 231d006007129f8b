//! The jobs that solve for cycles.

use super::Job;
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::cycles::branches::{Families, follow_laps};
use creel_core::analysis::cycles::forcing::Forcing;
use creel_core::analysis::cycles::rhythm::{MapGraph, Rhythm};
use creel_core::analysis::cycles::{CycleSet, Obstacle, find_cycles};
use creel_core::scenario::{Error, Study};
use serde::{Deserialize, Serialize};

fn refusal(obstacle: Obstacle) -> Error {
    Error::new(obstacle.words())
}

/// The search for cycles.
#[derive(Serialize, Deserialize)]
pub struct Cycles;

impl Job for Cycles {
    const NAME: &'static str = "Cycles";
    type Answer = CycleSet;
    async fn run(self, study: &Study) -> Result<CycleSet, Error> {
        find_cycles(study.model(), &study.setup).await.map_err(refusal)
    }
}

/// What the run comes to under seasons or events. There is no answer unless they have one period.
#[derive(Serialize, Deserialize)]
pub struct RunRhythm;

impl Job for RunRhythm {
    const NAME: &'static str = "RunRhythm";
    type Answer = Option<Rhythm>;
    async fn run(self, study: &Study) -> Result<Option<Rhythm>, Error> {
        let Some(forcing) = Forcing::seasonal(study.model(), &study.setup) else { return Ok(None) };
        Ok(Some(Rhythm::of(&study.simulator(), &study.setup, &forcing).await))
    }
}

/// The graph of one variable's map over a period.
#[derive(Serialize, Deserialize)]
pub struct GraphOfMap;

impl Job for GraphOfMap {
    const NAME: &'static str = "GraphOfMap";
    type Answer = MapGraph;
    async fn run(self, study: &Study) -> Result<MapGraph, Error> {
        let refusal = || Error::new("This model has no map of one variable over a period.");
        MapGraph::of(&study.simulator(), &study.setup).await.ok_or_else(refusal)
    }
}

/// The branches of the cycles of a model that steps or has seasons.
#[derive(Serialize, Deserialize)]
pub struct CycleFamilies(pub ParameterRange);

impl Job for CycleFamilies {
    const NAME: &'static str = "CycleFamilies";
    type Answer = Families;
    async fn run(self, study: &Study) -> Result<Families, Error> {
        /// Longer cycles have so many branches that they would hide the orbit diagram.
        const DRAWN_LAPS: [usize; 2] = [2, 4];
        let is_seasonal = Forcing::seasonal(study.model(), &study.setup).is_some();
        follow_laps(study.model(), &study.setup, self.0, &DRAWN_LAPS, is_seasonal).await.map_err(refusal)
    }
}
