//! The jobs that follow the cycles of an unforced flow, and that measure Lyapunov exponents.

use super::Job;
use creel_core::analysis::bifurcation::{Bifurcation, ParameterRange};
use creel_core::analysis::collocation::{Limitation, Orbit};
use creel_core::analysis::cycles::CycleSet;
use creel_core::analysis::cycles::unforced::{CycleDiagram, Reach, cycles_near, find_unforced, follow_cycles};
use creel_core::analysis::economics::cyclic::MeanCurves;
use creel_core::analysis::exponent::{Exponent, Refusal, THOROUGH, exponents_along, largest_exponent};
use creel_core::report::economics::lack;
use creel_core::scenario::{Error, Study};
use serde::{Deserialize, Serialize};

fn refusal(limitation: Limitation) -> Error {
    Error::new(limitation.words())
}

/// The branches of cycles over a range, given the bifurcations of the equilibria there.
#[derive(Serialize, Deserialize)]
pub struct CycleBranches(pub ParameterRange, pub Vec<Bifurcation>);

impl Job for CycleBranches {
    const NAME: &'static str = "CycleBranches";
    type Answer = CycleDiagram;
    async fn run(self, study: &Study) -> Result<CycleDiagram, Error> {
        follow_cycles(study.model(), &study.dynamics()?, self.0, &self.1).await.map_err(refusal)
    }
}

/// The cycles that these guesses lead to.
#[derive(Serialize, Deserialize)]
pub struct CyclesNear(pub Vec<Orbit>);

impl Job for CyclesNear {
    const NAME: &'static str = "CyclesNear";
    type Answer = CycleSet;
    async fn run(self, study: &Study) -> Result<CycleSet, Error> {
        cycles_near(study.model(), &study.dynamics()?, &self.0).await.map_err(refusal)
    }
}

/// The cycles that runs lead to, which is quicker than the whole search.
#[derive(Serialize, Deserialize)]
pub struct CyclesFromRuns;

impl Job for CyclesFromRuns {
    const NAME: &'static str = "CyclesFromRuns";
    type Answer = CycleSet;
    async fn run(self, study: &Study) -> Result<CycleSet, Error> {
        find_unforced(study.model(), &study.dynamics()?, Reach::Runs).await.map_err(refusal)
    }
}

/// What the stable cycles yield along one fleet's effort.
#[derive(Serialize, Deserialize)]
pub struct CycleYields {
    pub fleet: usize,
    pub to: f64,
}

impl Job for CycleYields {
    const NAME: &'static str = "CycleYields";
    type Answer = MeanCurves;
    async fn run(self, study: &Study) -> Result<MeanCurves, Error> {
        let refusal = |why| Error::new(lack(study.model(), why, "catch"));
        MeanCurves::unforced(&study.fishery().map_err(refusal)?, self.fleet, self.to).await.map_err(refusal)
    }
}

/// The largest Lyapunov exponent of the run.
#[derive(Serialize, Deserialize)]
pub struct LargestExponent;

impl Job for LargestExponent {
    const NAME: &'static str = "LargestExponent";
    type Answer = Result<Exponent, Refusal>;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        Ok(largest_exponent(study.model(), &study.setup, THOROUGH).await)
    }
}

/// The same at even steps of a parameter.
#[derive(Serialize, Deserialize)]
pub struct Exponents(pub ParameterRange);

impl Job for Exponents {
    const NAME: &'static str = "Exponents";
    type Answer = Vec<(f64, Result<Exponent, Refusal>)>;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        let setup_at = |value| study.setup_with(study.settings_for(&[(self.0.parameter, value)]));
        Ok(exponents_along(study.model(), self.0, setup_at).await)
    }
}
