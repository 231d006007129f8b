//! A scenario's settings for noise: the seed, the number of runs, and the levels whose risk is wanted.

use super::error::Error;
use super::names::find_series;
use super::study::Study;
use crate::analysis::ensemble::{Request, Runs, TooMuchWork};
use crate::language::Model;
use crate::numerics::Draws;
use crate::solve::whole_steps;
use crate::text::trimmed;
use std::collections::BTreeMap;

/// A risk is then good to three points in a hundred, at worst.
const DEFAULT_RUNS: usize = 1000;
const MOST_RUNS: usize = 1_000_000;
/// The most times that an ensemble reports, times its series and levels. Each takes a kilobyte while it is computed.
const MOST_TALLIES: usize = 100_000;
/// The most values that are kept for quantiles, which is 160 MB.
pub const MOST_KEPT: usize = 20_000_000;
/// A flow's ensemble is reported at from half this many intervals to this many.
const INTERVALS: f64 = 128.0;
/// The largest whole number that JavaScript holds exactly.
const LARGEST_SEED: u64 = (1 << f64::MANTISSA_DIGITS) - 1;

/// `None` for the default.
pub fn checked_seed(seed: Option<u64>) -> Result<Option<u64>, Error> {
    if seed > Some(LARGEST_SEED) {
        return Err(Error::new(format!("The seed must be a whole number from 0 to {LARGEST_SEED}.")));
    }
    Ok(seed.filter(|&seed| seed != Draws::default().seed))
}

pub fn checked_runs(runs: Option<usize>) -> Result<Option<usize>, Error> {
    if runs.is_some_and(|runs| !(1..=MOST_RUNS).contains(&runs)) {
        return Err(Error::new("The number of runs must be from 1 to the limit of 1,000,000."));
    }
    Ok(runs.filter(|&runs| runs != DEFAULT_RUNS))
}

pub fn checked_levels(model: &Model, levels: &BTreeMap<String, f64>) -> Result<BTreeMap<String, f64>, Error> {
    let mut checked = BTreeMap::new();
    for (name, &level) in levels {
        let (_, spelling) = find_series(model, name)?;
        if !level.is_finite() {
            return Err(Error::new(format!("The level for {spelling} must be an ordinary number, such as 12.5.")));
        }
        checked.insert(spelling.to_owned(), level);
    }
    Ok(checked)
}

pub fn too_much_work(TooMuchWork { most_runs }: TooMuchWork) -> Error {
    let most = trimmed(most_runs as f64, 2);
    Error::new(format!(
        "So many runs would take too long: the limit for this model is about {most}. Ask for fewer, or for a shorter time."
    ))
}

impl Study {
    pub fn runs(&self) -> usize {
        self.scenario.runs.unwrap_or(DEFAULT_RUNS)
    }

    /// The times of an ensemble that is given none. A model that steps has every step, or every so many if there would
    /// be more than `most`. A flow has the multiples of a power of two, at which a Brownian path is quick to read.
    pub fn ensemble_times(&self, most: usize) -> Vec<f64> {
        let [start, end] = self.setup.time;
        if self.model().is_stepped {
            let steps = whole_steps(start, end) as usize;
            let some = (0..steps).step_by(steps.div_ceil(most).max(1));
            return some.chain([steps]).map(|step| start + step as f64).collect();
        }
        let gap = 2f64.powi((self.setup.span() / INTERVALS).log2().ceil() as i32);
        let multiples = (1..).map(|k| ((start / gap).floor() + f64::from(k)) * gap).take_while(|&t| t < end);
        [start].into_iter().chain(multiples).chain([end]).collect()
    }

    /// The runs of an ensemble, unless `count` of them would take too much memory or time.
    pub async fn ensemble(&self, request: &Request, count: usize, rtol: f64) -> Result<Runs, Error> {
        if request.times.len().saturating_mul(request.measures.len()) > MOST_TALLIES {
            return Err(Error::new(
                "An ensemble's times, multiplied by its variables, formulas and levels, are over the limit of 100,000. Ask for fewer times.",
            ));
        }
        let kept = request.times.len() * request.measures.iter().filter(|measure| measure.keeps_values).count();
        if kept.saturating_mul(count) > MOST_KEPT {
            return Err(Error::new(
                "Quantiles need every run's values, and these are over the limit of 20,000,000. Ask for fewer runs or times.",
            ));
        }

        Runs::new(self.compiled.noisy_system(&self.setup), &self.setup, count, rtol).await.map_err(too_much_work)
    }

    /// Each level in `below`, with the index of its series.
    pub fn levels(&self) -> Vec<(usize, f64)> {
        let level = |(name, &level): (&String, &f64)| Some((find_series(self.model(), name).ok()?.0, level));
        self.scenario.below.iter().filter_map(level).collect()
    }
}
