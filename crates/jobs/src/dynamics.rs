//! The jobs of the Simulate and Equilibria views.

use super::Job;
use creel_core::analysis::delay::{DelayBranch, Sweep};
use creel_core::analysis::demography::Demography;
use creel_core::analysis::equilibria::{EquilibriumSet, QUICK, find_equilibria};
use creel_core::analysis::limit_set::LimitSet;
use creel_core::analysis::lyapunov::Lyapunov;
use creel_core::report::run::{SampledRun, sample_run};
use creel_core::report::stability::too_many_crossings;
use creel_core::scenario::{Error, Scenario, Study};
use creel_core::solve::Options;
use creel_core::task;
use serde::{Deserialize, Serialize};

/// So many runs together may take as long as one usually may.
fn shared_budget(runs: usize) -> Options {
    Options { budget: Options::default().budget / runs.max(1), ..Options::default() }
}

/// Runs from each of these starts, with the whole budget.
#[derive(Serialize, Deserialize)]
pub struct RunsFromStarts(pub Vec<Vec<f64>>);

impl Job for RunsFromStarts {
    const NAME: &'static str = "RunsFromStarts";
    type Answer = Vec<SampledRun>;
    async fn run(self, study: &Study) -> Result<Vec<SampledRun>, Error> {
        let options = shared_budget(self.0.len());
        let mut runs = Vec::new();
        for start in self.0 {
            runs.push(sample_run(&study.started_at(start), options).await);
        }
        Ok(runs)
    }
}

/// The runs of these links, with the whole budget.
#[derive(Serialize, Deserialize)]
pub struct RunsOfLinks(pub Vec<String>);

impl Job for RunsOfLinks {
    const NAME: &'static str = "RunsOfLinks";
    type Answer = Vec<SampledRun>;
    async fn run(self, _: &Study) -> Result<Vec<SampledRun>, Error> {
        let options = shared_budget(self.0.len());
        let mut runs = Vec::new();
        for link in &self.0 {
            runs.push(sample_run(&Scenario::from_link(link)?.study()?, options).await);
        }
        Ok(runs)
    }
}

/// A search for equilibria that fits in a frame. There is no answer for a model that is too large, or can have none.
#[derive(Serialize, Deserialize)]
pub struct QuickEquilibria;

impl Job for QuickEquilibria {
    const NAME: &'static str = "QuickEquilibria";
    type Answer = Option<EquilibriumSet>;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        const MOST_VARIABLES: usize = 8;
        match study.dynamics() {
            Ok(mut dynamics) if dynamics.equations.size() <= MOST_VARIABLES => {
                Ok(Some(find_equilibria(&mut dynamics, QUICK).await))
            }
            _ => Ok(None),
        }
    }
}

/// The thorough search for equilibria.
#[derive(Serialize, Deserialize)]
pub struct Equilibria;

impl Job for Equilibria {
    const NAME: &'static str = "Equilibria";
    type Answer = EquilibriumSet;
    async fn run(self, study: &Study) -> Result<EquilibriumSet, Error> {
        study.equilibria().await
    }
}

/// Where the run is heading.
#[derive(Serialize, Deserialize)]
pub struct LongRun;

impl Job for LongRun {
    const NAME: &'static str = "LongRun";
    type Answer = LimitSet;
    async fn run(self, study: &Study) -> Result<LimitSet, Error> {
        Ok(study.simulator().limit_set_with_attraction(&study.setup).await)
    }
}

/// The Lyapunov function of this equilibrium.
#[derive(Serialize, Deserialize)]
pub struct LyapunovFunction(pub Vec<f64>);

impl Job for LyapunovFunction {
    const NAME: &'static str = "LyapunovFunction";
    type Answer = Lyapunov;
    async fn run(self, study: &Study) -> Result<Lyapunov, Error> {
        let refusal =
            || Error::new("This Lyapunov function needs every variable to be a population, and at most 12 of them.");
        Lyapunov::of(&mut study.dynamics()?, &self.0).await.ok_or_else(refusal)
    }
}

/// An equilibrium's stability over a range of one delay, and its leading real part along that range.
#[derive(Serialize, Deserialize)]
pub struct DelaySweep {
    pub state: Vec<f64>,
    pub parameter: usize,
    pub to: f64,
}

#[derive(Serialize, Deserialize)]
pub struct DelayProfile {
    pub sweep: Sweep,
    pub leading: Vec<[f64; 2]>,
}

impl Job for DelaySweep {
    const NAME: &'static str = "DelaySweep";
    type Answer = DelayProfile;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        const POINTS: u32 = 80;
        let mut branch = DelayBranch::new(study.dynamics()?, self.parameter, &self.state);
        let sweep = branch.sweep(self.to).await.ok_or_else(too_many_crossings)?;
        let mut leading = Vec::new();
        for share in (0..=POINTS).map(|k| f64::from(k) / f64::from(POINTS)) {
            let spectrum = branch.spectrum(share * self.to).filter(|spectrum| spectrum.doubt.is_none());
            leading.push([share * self.to, spectrum.map_or(f64::NAN, |spectrum| spectrum.leading())]);
            task::progress(share).await;
        }
        Ok(DelayProfile { sweep, leading })
    }
}

/// The growth rate and the stable distribution of a Leslie matrix.
#[derive(Serialize, Deserialize)]
pub struct StableGrowth;

impl Job for StableGrowth {
    const NAME: &'static str = "StableGrowth";
    type Answer = Demography;
    async fn run(self, study: &Study) -> Result<Demography, Error> {
        study.demography()
    }
}
