//! The page's slow computations. A job and its answer travel to and from the worker as bytes.

mod chance;
mod cycle_branches;
mod cycles;
mod data;
mod dynamics;
mod explore;
mod harvest;
mod manage;
pub mod model_files;

pub use chance::*;
use creel_core::scenario::Study;
use creel_core::scenario::{Error, Scenario};
pub use cycle_branches::*;
pub use cycles::*;
pub use data::*;
pub use dynamics::*;
pub use explore::*;
pub use harvest::*;
pub use manage::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A computation that the page can ask for. Its fields are what the reader chose for it.
pub trait Job: Listed + Serialize + DeserializeOwned + 'static {
    /// Tells the engine which job a request holds, so no two may have the same.
    const NAME: &'static str;
    type Answer: Serialize + DeserializeOwned + Send + Sync + 'static;
    /// `study` has only the model, its values and its time span. The rest of its scenario is at the defaults.
    fn run(self, study: &Study) -> impl Future<Output = Result<Self::Answer, Error>>;
}

/// Marks the jobs that [`answer`] knows, so that leaving one out is an error at compile time.
#[diagnostic::on_unimplemented(message = "add `{Self}` to the list `jobs!` in crates/jobs/src/lib.rs")]
pub trait Listed {}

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

/// The engine's side of [`request`] and [`read_answer`].
pub async fn answer(request: &[u8]) -> Result<Vec<u8>, Error> {
    let ((name, link), job): ((&str, &str), _) = postcard::take_from_bytes(request).map_err(garbled)?;
    let study = Scenario::from_link(link)?.study()?;
    run_named(name, job, &study).await
}

async fn run<J: Job>(job: &[u8], study: &Study) -> Result<Vec<u8>, Error> {
    let job: J = postcard::from_bytes(job).map_err(garbled)?;
    let answer = job.run(study).await?;
    postcard::to_allocvec(&answer).map_err(garbled)
}

macro_rules! jobs {
    ($($job:ty),*) => {
        $(impl Listed for $job {})*

        async fn run_named(name: &str, job: &[u8], study: &Study) -> Result<Vec<u8>, Error> {
            match name {
                $(<$job>::NAME => run::<$job>(job, study).await,)*
                _ => Err(garbled(postcard::Error::DeserializeBadEnum)),
            }
        }
    };
}

jobs!(
    RunsFromStarts,
    RunsOfLinks,
    EnsemblePart,
    QuickEquilibria,
    Equilibria,
    Cycles,
    RunRhythm,
    GraphOfMap,
    CycleFamilies,
    LongRun,
    LyapunovFunction,
    DelaySweep,
    StableGrowth,
    ReferencePoints,
    EffortCurves,
    EffortGrid,
    RunEarnings,
    OptimalPath,
    StrategiesPart,
    LastingYields,
    GameSoFar,
    ClaimVerdicts,
    Branches,
    Orbits,
    OrbitColumns,
    CycleBranches,
    CyclesNear,
    CyclesFromRuns,
    CycleYields,
    LargestExponent,
    Exponents,
    Boundaries,
    Cells,
    Sensitivities,
    TableContents,
    ModelOverData,
    StockStatus,
    Estimates,
    Projected,
    Script
);
