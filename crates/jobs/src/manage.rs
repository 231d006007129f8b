//! The jobs of the Manage view.

use super::Job;
use creel_core::analysis::strategies::{Case, Game, GameTerms, Strategies, Terms, Yields};
use creel_core::scenario::{Error, Study};
use serde::{Deserialize, Serialize};

/// One part of the runs of some cases.
#[derive(Serialize, Deserialize)]
pub struct StrategiesPart {
    pub terms: Terms,
    pub cases: Vec<Case>,
    pub index: usize,
}

impl Job for StrategiesPart {
    const NAME: &'static str = "StrategiesPart";
    type Answer = Strategies;
    async fn run(self, study: &Study) -> Result<Strategies, Error> {
        let part = study.strategies(&self.terms, &self.cases, &[self.index]).await?.pop();
        Ok(part.unwrap_or(Strategies { terms: self.terms, outcomes: Vec::new() }))
    }
}

/// The long run at each constant value of one effort, up to the most.
#[derive(Serialize, Deserialize)]
pub struct LastingYields {
    pub effort: usize,
    pub most: f64,
}

impl Job for LastingYields {
    const NAME: &'static str = "LastingYields";
    type Answer = Yields;
    async fn run(self, study: &Study) -> Result<Yields, Error> {
        study.yields(study.fleet_of(self.effort, self.most)).await
    }
}

#[derive(Serialize, Deserialize)]
pub struct GameSoFar(pub GameTerms);

impl Job for GameSoFar {
    const NAME: &'static str = "GameSoFar";
    type Answer = Game;
    async fn run(self, study: &Study) -> Result<Game, Error> {
        study.game(self.0).await
    }
}
