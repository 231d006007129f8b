//! The jobs of the Explore view.

use super::Job;
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::bifurcation::curves::{Boundary, boundaries};
use creel_core::analysis::bifurcation::diagram::{Diagram, SEARCHES};
use creel_core::analysis::bifurcation::orbit_diagram::Column;
use creel_core::analysis::bifurcation::orbits::{Orbit, orbits};
use creel_core::analysis::explore::Quantity;
use creel_core::analysis::explore::grid::{Cell, Shown};
use creel_core::analysis::explore::sensitivity::{Sensitivity, sensitivity};
use creel_core::analysis::tracker::Tracker;
use creel_core::scenario::Error;
use creel_core::scenario::{GridAxis, Study};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Branches(pub ParameterRange);

impl Job for Branches {
    const NAME: &'static str = "Branches";
    type Answer = Diagram;
    async fn run(self, study: &Study) -> Result<Diagram, Error> {
        Ok(Diagram::new(&mut Tracker::new(study.dynamics()?), self.0, SEARCHES).await)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Orbits(pub ParameterRange);

impl Job for Orbits {
    const NAME: &'static str = "Orbits";
    type Answer = Vec<Orbit>;
    async fn run(self, study: &Study) -> Result<Vec<Orbit>, Error> {
        Ok(orbits(study.model(), study.compiled.equations().ok(), &study.setup, self.0, &|setup| {
            study.compiled.system(setup)
        })
        .await)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Boundaries(pub [ParameterRange; 2]);

impl Job for Boundaries {
    const NAME: &'static str = "Boundaries";
    type Answer = Vec<Boundary>;
    async fn run(self, study: &Study) -> Result<Vec<Boundary>, Error> {
        Ok(boundaries(&mut Tracker::new(study.dynamics()?), self.0).await)
    }
}

/// Some of an orbit diagram's columns.
#[derive(Serialize, Deserialize)]
pub struct OrbitColumns {
    pub parameter: usize,
    pub values: Vec<f64>,
}

impl Job for OrbitColumns {
    const NAME: &'static str = "OrbitColumns";
    type Answer = Vec<Column>;
    async fn run(self, study: &Study) -> Result<Vec<Column>, Error> {
        Ok(study.orbit_columns(self.parameter, &self.values).await)
    }
}

/// Some of a map's cells.
#[derive(Serialize, Deserialize)]
pub struct Cells {
    pub sides: [GridAxis; 2],
    pub shown: Shown,
    pub numbers: Vec<usize>,
}

impl Job for Cells {
    const NAME: &'static str = "Cells";
    type Answer = Vec<Cell>;
    async fn run(self, study: &Study) -> Result<Vec<Cell>, Error> {
        Ok(study.cells(&self.sides, self.shown, &self.numbers).await)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sensitivities(pub Quantity);

impl Job for Sensitivities {
    const NAME: &'static str = "Sensitivities";
    type Answer = Sensitivity;
    async fn run(self, study: &Study) -> Result<Sensitivity, Error> {
        Ok(sensitivity(study.model(), &study.setup, self.0).await)
    }
}
