//! The jobs of ensembles.

use super::Job;
use creel_core::analysis::ensemble::{Request, Summary, part};
use creel_core::scenario::{Error, Study};
use creel_core::solve::Options;
use serde::{Deserialize, Serialize};

/// One part of an ensemble.
#[derive(Serialize, Deserialize)]
pub struct EnsemblePart {
    pub request: Request,
    /// Those of the whole ensemble.
    pub runs: usize,
    pub index: usize,
}

impl Job for EnsemblePart {
    const NAME: &'static str = "EnsemblePart";
    type Answer = Summary;
    async fn run(self, study: &Study) -> Result<Summary, Error> {
        let mut runs = study.ensemble(&self.request, self.runs, Options::default().rtol).await?;
        Ok(runs.summarise(&self.request, part(self.runs, self.index)).await)
    }
}
