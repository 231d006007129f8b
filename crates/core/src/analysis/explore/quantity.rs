//! A number that a run has at each moment, and its level in the long run.

use crate::analysis::economics::earnings::with_accounts;
use crate::analysis::extremes::extent;
use crate::language::{Model, Setup};
use crate::solve::Run;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// The last share of a run, over which a mean is taken.
const LATE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Quantity {
    /// A variable or formula, by its place among the model's series.
    Series(usize),
    Catch,
    Rent,
}

impl Quantity {
    /// A model and setup that have it as a series, and that series.
    pub fn within<'a>(self, model: &'a Model, setup: &Setup) -> (Cow<'a, Model>, Setup, usize) {
        if let Quantity::Series(series) = self {
            return (Cow::Borrowed(model), setup.clone(), series);
        }
        let (model, setup) = with_accounts(model, setup, 0.0);
        let series = model.series().count() - if self == Quantity::Catch { 2 } else { 1 };
        (Cow::Owned(model), setup, series)
    }
}

/// The mean over the last fifth of a run. It is NaN if the run stopped early.
pub fn late_mean(run: &mut Run, setup: &Setup, series: usize) -> f64 {
    let mut sample = |count: u32| {
        let times: Vec<f64> = (0..count)
            .map(|k| setup.time[1] - LATE * setup.span() * (1.0 - (f64::from(k) + 0.5) / f64::from(count)))
            .collect();
        let values = run.sample(&times).series.swap_remove(series);
        (
            if run.end == setup.time[1] { values.iter().sum::<f64>() / f64::from(count) } else { f64::NAN },
            extent(&values),
        )
    };
    let (mean, (low, high)) = sample(23);
    if high - low > 1e-3 * mean.abs() { sample(397).0 } else { mean }
}
