//! The page's slow computations. A job and its answer travel to and from the worker as bytes.

use super::{Error, Scenario, too_many_crossings};
use crate::algebra::task;
use crate::analysis::equilibria::{Survey, THOROUGH, survey};
use crate::analysis::fate::Fate;
use crate::analysis::stability::lyapunov::Lyapunov;
use crate::analysis::stability::sweep::{Follower, Sweep};
use crate::report::run::{Trace, trace};
use crate::scenario::Study;
use crate::solve::Options;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub trait Job: Serialize + DeserializeOwned + 'static {
    const NAME: &'static str;
    type Answer: Serialize + DeserializeOwned + Send + Sync + 'static;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error>;
}

fn garbled(_: postcard::Error) -> Error {
    Error::new("The page and its worker did not understand each other. Reload the page.")
}

/// Equal requests have equal answers, so a request also serves as its answer's key.
pub fn request<J: Job>(study: &Study, job: &J) -> Vec<u8> {
    postcard::to_allocvec(&(J::NAME, study.scenario.numbers_only().to_link(), job)).unwrap_or_default()
}

pub fn read_answer<J: Job>(bytes: &[u8]) -> Result<J::Answer, Error> {
    postcard::from_bytes(bytes).map_err(garbled)
}

pub async fn answer(request: &[u8]) -> Result<Vec<u8>, Error> {
    async fn run<J: Job>(job: &[u8], study: &Study) -> Result<Vec<u8>, Error> {
        postcard::to_allocvec(&postcard::from_bytes::<J>(job).map_err(garbled)?.run(study).await?).map_err(garbled)
    }
    let ((name, link), job): ((&str, &str), _) = postcard::take_from_bytes(request).map_err(garbled)?;
    let study = &Scenario::from_link(link)?.study()?;
    match name {
        Traces::NAME => run::<Traces>(job, study).await,
        Prove::NAME => run::<Prove>(job, study).await,
        Follow::NAME => run::<Follow>(job, study).await,
        Weigh::NAME => run::<Weigh>(job, study).await,
        SweepDelay::NAME => run::<SweepDelay>(job, study).await,
        _ => Err(garbled(postcard::Error::DeserializeBadEnum)),
    }
}

/// Runs from each of these starts, with the whole budget.
#[derive(Serialize, Deserialize)]
pub struct Traces(pub Vec<Vec<f64>>);

impl Job for Traces {
    const NAME: &'static str = "traces";
    type Answer = Vec<Trace>;
    async fn run(self, study: &Study) -> Result<Vec<Trace>, Error> {
        let (mut traces, count) = (Vec::new(), self.0.len());
        for start in self.0 {
            traces.push(
                trace(&study.from(start), Options { budget: Options::default().budget / count, ..Options::default() })
                    .await,
            );
        }
        Ok(traces)
    }
}

/// The thorough search for equilibria.
#[derive(Serialize, Deserialize)]
pub struct Prove;

impl Job for Prove {
    const NAME: &'static str = "prove";
    type Answer = Survey;
    async fn run(self, study: &Study) -> Result<Survey, Error> {
        Ok(survey(&mut study.balance()?, THOROUGH).await)
    }
}

/// Where the run is heading.
#[derive(Serialize, Deserialize)]
pub struct Follow;

impl Job for Follow {
    const NAME: &'static str = "follow";
    type Answer = Fate;
    async fn run(self, study: &Study) -> Result<Fate, Error> {
        Ok(study.subject().fate(&study.setup).await)
    }
}

/// The Lyapunov function of this equilibrium.
#[derive(Serialize, Deserialize)]
pub struct Weigh(pub Vec<f64>);

impl Job for Weigh {
    const NAME: &'static str = "weigh";
    type Answer = Lyapunov;
    async fn run(self, study: &Study) -> Result<Lyapunov, Error> {
        let refusal =
            || Error::new("This Lyapunov function needs every variable to be a population, and at most 12 of them.");
        Lyapunov::of(&mut study.balance()?, &self.0).await.ok_or_else(refusal)
    }
}

/// An equilibrium's stability over a range of one delay, and its leading real part along that range.
#[derive(Serialize, Deserialize)]
pub struct SweepDelay {
    pub state: Vec<f64>,
    pub parameter: usize,
    pub to: f64,
}

#[derive(Serialize, Deserialize)]
pub struct DelayProfile {
    pub sweep: Sweep,
    pub leading: Vec<[f64; 2]>,
}

impl Job for SweepDelay {
    const NAME: &'static str = "sweep";
    type Answer = DelayProfile;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        const POINTS: u32 = 80;
        let mut follower = Follower::new(study.model(), study.balance()?, self.parameter, &self.state);
        let sweep = follower.sweep(self.to).await.ok_or_else(too_many_crossings)?;
        let mut leading = Vec::new();
        for share in (0..=POINTS).map(|k| f64::from(k) / f64::from(POINTS)) {
            let spectrum = follower.spectrum(share * self.to).filter(|spectrum| spectrum.doubt.is_none());
            leading.push([share * self.to, spectrum.map_or(f64::NAN, |spectrum| spectrum.leading())]);
            task::progress(share).await;
        }
        Ok(DelayProfile { sweep, leading })
    }
}
