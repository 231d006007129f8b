//! The `lyapunov` call.

use super::{Error, Scenario};
use creel_core::analysis::exponent::{THOROUGH, largest_exponent};
use creel_core::report::chance::without_noise;
use creel_core::report::exponent::verdict;
use creel_core::task;
use serde::Serialize;

/// The largest Lyapunov exponent of a run.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lyapunov {
    /// The mean rate at which a small disturbance grows after the transient, per unit of time or per step.
    pub exponent: f64,
    /// How far off that may be: twice its standard error, and a little for the run's finite length.
    pub error: f64,
    /// The exponent is above twice its error, and the run keeps swinging within bounds.
    pub chaotic: bool,
    /// How long a run it was taken from, which is usually many times the scenario's time span.
    pub duration: f64,
    /// The same as a sentence, and what to beware of.
    pub notes: Vec<String>,
}

/// Measures how fast small disturbances of the scenario's run grow.
pub fn lyapunov(scenario: &Scenario) -> Result<Lyapunov, Error> {
    task::finish(lyapunov_task(scenario))
}

/// [`lyapunov`], pausing now and then.
pub async fn lyapunov_task(scenario: &Scenario) -> Result<Lyapunov, Error> {
    let study = scenario.study()?.without_rule();
    let found = largest_exponent(study.model(), &study.setup, THOROUGH).await.map_err(|why| Error::new(why.words()))?;
    let notes = [verdict(study.model(), &found)]
        .into_iter()
        .chain(without_noise(study.model()))
        .chain(super::strategies::rule_note(scenario))
        .collect();
    Ok(Lyapunov {
        exponent: found.value,
        error: found.error,
        chaotic: found.is_chaotic(),
        duration: found.duration,
        notes,
    })
}
