//! The jobs of the Harvest and Paper views.

use super::Job;
use creel_core::analysis::economics::curve::Curve;
use creel_core::analysis::economics::earnings::{CatchCycle, Earnings};
use creel_core::analysis::economics::effort_map::EffortMap;
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::path::{BestPath, Limits, best_path};
use creel_core::analysis::economics::{Goal, Lack, YieldSurface};
use creel_core::report::claims::{Row, check};
use creel_core::report::economics::lack;
use creel_core::scenario::Error;
use creel_core::scenario::Study;
use creel_core::task;
use serde::{Deserialize, Serialize};

fn refusal(study: &Study) -> impl Fn(Lack) -> Error {
    |why| Error::new(lack(study.model(), why, "rent"))
}

/// MSY, MEY, open access and the optimal steady states.
#[derive(Serialize, Deserialize)]
pub struct ReferencePoints {
    pub discount: f64,
}

impl Job for ReferencePoints {
    const NAME: &'static str = "ReferencePoints";
    type Answer = Optima;
    async fn run(self, study: &Study) -> Result<Optima, Error> {
        Ok(Optima::of(&study.fishery().map_err(refusal(study))?.or_periodic(), self.discount, true).await)
    }
}

/// The curves along one fleet's effort.
#[derive(Serialize, Deserialize)]
pub struct EffortCurves {
    pub fleet: usize,
    pub to: f64,
}

impl Job for EffortCurves {
    const NAME: &'static str = "EffortCurves";
    type Answer = Curve;
    async fn run(self, study: &Study) -> Result<Curve, Error> {
        let fishery = study.fishery().map_err(refusal(study))?.or_periodic();
        let mut surface = YieldSurface::new(&fishery).map_err(refusal(study))?;
        let curve = Curve::new(&mut surface, self.fleet, self.to).await;
        surface.vouch_for(curve).map_err(refusal(study))
    }
}

#[derive(Serialize, Deserialize)]
pub struct EffortGrid {
    pub fleets: [usize; 2],
    pub to: [f64; 2],
    pub goal: Goal,
}

impl Job for EffortGrid {
    const NAME: &'static str = "map efforts";
    type Answer = EffortMap;
    async fn run(self, study: &Study) -> Result<EffortMap, Error> {
        let fishery = study.fishery().map_err(refusal(study))?.or_periodic();
        let mut surface = YieldSurface::new(&fishery).map_err(refusal(study))?;
        let map = EffortMap::new(&mut surface, self.fleets, self.to, self.goal).await;
        surface.vouch_for(map).map_err(refusal(study))
    }
}

/// The rent along the run, and the catch on its cycle if it has one.
#[derive(Serialize, Deserialize)]
pub struct RunEarnings {
    pub discount: f64,
}

impl Job for RunEarnings {
    const NAME: &'static str = "RunEarnings";
    type Answer = (Earnings, Option<CatchCycle>);
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        Ok((
            Earnings::of(study.model(), &study.setup, self.discount).await,
            CatchCycle::of(study.model(), &study.setup).await,
        ))
    }
}

/// The best effort over time.
#[derive(Serialize, Deserialize)]
pub struct OptimalPath {
    pub discount: f64,
    pub limits: Limits,
}

impl Job for OptimalPath {
    const NAME: &'static str = "OptimalPath";
    type Answer = BestPath;
    async fn run(self, study: &Study) -> Result<BestPath, Error> {
        best_path(&study.fishery().map_err(refusal(study))?, self.discount, &self.limits).await.map_err(refusal(study))
    }
}

/// Every claim of the model's paper, in order.
#[derive(Serialize, Deserialize)]
pub struct ClaimVerdicts;

impl Job for ClaimVerdicts {
    const NAME: &'static str = "ClaimVerdicts";
    type Answer = Vec<Row>;
    async fn run(self, study: &Study) -> Result<Vec<Row>, Error> {
        let sections = study.builtin.and_then(|builtin| builtin.paper()).map_or(&[][..], |paper| paper.sections);
        let (claims, mut rows): (Vec<_>, _) =
            (sections.iter().flat_map(|section| section.claims).collect(), Vec::new());
        for claim in &claims {
            rows.push(check(claim).await?);
            task::progress(rows.len() as f64 / claims.len() as f64).await;
        }
        Ok(rows)
    }
}
