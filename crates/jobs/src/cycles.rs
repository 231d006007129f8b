//! The jobs that solve for cycles.

use super::Job;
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
