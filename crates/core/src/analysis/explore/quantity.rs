//! A number that a run has at each moment, and its level in the long run.

use crate::analysis::economics::earnings::with_accounts;
use crate::analysis::extremes::width;
use crate::language::{Model, Setup};
use crate::solve::{Run, step_times, whole_steps};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// The last share of a run, over which a mean is taken.
const LATE: f64 = 0.2;
/// The samples in that mean, and in a second try if those differ. Both are primes, so as not to keep time with a
/// season.
const FEW_SAMPLES: u32 = 23;
const MANY_SAMPLES: u32 = 397;
/// Samples differ if they spread over this share of their mean.
const SPREAD: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quantity {
    /// A variable or formula, by its place among the model's series.
    Series(usize),
    Catch,
    Rent,
}

/// A model whose runs have a quantity as one of their series.
pub struct Measured<'a> {
    pub model: Cow<'a, Model>,
    pub setup: Setup,
    pub series: usize,
}

impl Quantity {
    /// The model itself, or a copy that also keeps the accounts.
    pub fn within<'a>(self, model: &'a Model, setup: &Setup) -> Measured<'a> {
        if let Quantity::Series(series) = self {
            return Measured { model: Cow::Borrowed(model), setup: setup.clone(), series };
        }

        // The accounts end with the catch and then the rent.
        let (model, setup) = with_accounts(model, setup, 0.0);
        let rent = model.series().count() - 1;
        let series = if self == Quantity::Catch { rent - 1 } else { rent };
        Measured { model: Cow::Owned(model), setup, series }
    }
}

/// How many states [`late_mean`] reads, if the model steps.
pub fn late_steps(setup: &Setup) -> usize {
    (LATE * (whole_steps(setup.time[0], setup.time[1]) + 1.0)).ceil() as usize
}

/// The mean over the last fifth of a run, by the midpoint rule or over its steps. It is NaN if the run stopped early.
pub fn late_mean(run: &mut Run, setup: &Setup, series: usize) -> f64 {
    let end = setup.time[1];
    if run.end != end {
        return f64::NAN;
    }

    if run.is_stepped() {
        let late = late_steps(setup);
        let steps: Vec<f64> = step_times(run.start, end).skip(run.steps() - late).collect();
        let values = run.sample(&steps).series.swap_remove(series);
        return values.iter().sum::<f64>() / late as f64;
    }

    let mut sample = |count: u32| {
        let time = |k: u32| end - LATE * setup.span() * (1.0 - (f64::from(k) + 0.5) / f64::from(count));
        let times: Vec<f64> = (0..count).map(time).collect();
        run.sample(&times).series.swap_remove(series)
    };
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;

    let few = sample(FEW_SAMPLES);
    if width(&few) > SPREAD * mean(&few).abs() { mean(&sample(MANY_SAMPLES)) } else { mean(&few) }
}
