//! The page's slow computations. A job and its answer travel to and from the worker as bytes.

mod data;
mod dynamics;
mod explore;
mod harvest;

use creel_core::scenario::Study;
use creel_core::scenario::{Error, Scenario};
pub use data::*;
pub use dynamics::*;
pub use explore::*;
pub use harvest::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Job: Serialize + DeserializeOwned + 'static {
    const NAME: &'static str;
    type Answer: Serialize + DeserializeOwned + Send + Sync + 'static;
    fn run(self, study: &Study) -> impl Future<Output = Result<Self::Answer, Error>>;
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
    macro_rules! dispatch {
        ($($job:ty),*) => {
            match name {
                $(<$job>::NAME => run::<$job>(job, study).await,)*
                _ => Err(garbled(postcard::Error::DeserializeBadEnum)),
            }
        };
    }
    dispatch!(
        RunsFromStarts,
        RunsOfLinks,
        QuickEquilibria,
        Equilibria,
        LongRun,
        LyapunovFunction,
        DelaySweep,
        ReferencePoints,
        EffortCurves,
        EffortGrid,
        RunEarnings,
        OptimalPath,
        ClaimVerdicts,
        Branches,
        Orbits,
        Boundaries,
        Cells,
        Sensitivities,
        TableContents,
        ModelOverData,
        StockStatus,
        Estimates,
        Script
    )
}
