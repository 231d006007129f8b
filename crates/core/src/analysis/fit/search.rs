//! Least squares by the method of Levenberg and Marquardt, from several starts. It is written here, and not taken from
//! a crate, because it has to pause between runs so that a fit can be cancelled.

use super::Problem;
use super::uncertainty::{Estimate, Spread};
use crate::numerics::{Lu, Random};
use crate::task;
use serde::{Deserialize, Serialize};

/// Random guesses for each free value, of which the best few are starts.
const GUESSES: usize = 120;
const STARTS: usize = 14;
/// The starts use at most about this many rows.
const MOST_ROWS: usize = 600;

/// A value to fit. A positive one is searched by its logarithm.
#[derive(Clone, Copy, Debug)]
pub struct FreeValue {
    pub guess: f64,
    pub positive: bool,
    pub scale: f64,
}

impl FreeValue {
    pub fn value(self, u: f64) -> f64 {
        if self.positive { self.guess * u.exp() } else { self.guess + self.scale * u }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub estimates: Vec<Estimate>,
    pub sum_of_squares: f64,
    /// The pairs that the data cannot tell apart.
    pub confounded: Vec<[usize; 2]>,
    /// The positive values that the fit has pressed down to zero.
    pub floored: Vec<usize>,
    /// As in the data.
    pub untimed: usize,
    /// A quantity that follows from the estimates.
    pub derived: Option<Estimate>,
}

pub(super) struct Descent<'a> {
    pub problem: Problem<'a>,
    pub free: &'a [FreeValue],
}

fn squares(residuals: &[f64]) -> f64 {
    residuals.iter().map(|residual| residual * residual).sum()
}

impl Descent<'_> {
    pub fn values(&self, place: &[f64]) -> Vec<f64> {
        self.free.iter().zip(place).map(|(free, &u)| free.value(u)).collect()
    }

    /// An observation that the run does not reach counts as missed by far, so reaching more of them is better.
    async fn residuals(&self, place: &[f64]) -> Vec<f64> {
        let data = self.problem.data;
        let far = if data.lognormal {
            30.0
        } else {
            1e3 * data
                .observed
                .iter()
                .flat_map(|(_, values)| values)
                .fold(1e-100, |most: f64, value| most.max(value.abs()))
        };
        self.problem
            .residuals(&self.values(place))
            .await
            .into_iter()
            .map(|residual| if residual.abs() < 1e150 { residual } else { far })
            .collect()
    }

    /// The Jacobian, column by column, by central differences.
    pub async fn slopes(&self, place: &[f64]) -> Vec<Vec<f64>> {
        const STEP: f64 = 1e-4;
        let mut columns = Vec::new();
        for k in 0..place.len() {
            let moved =
                |by: f64| place.iter().enumerate().map(|(j, u)| u + if j == k { by } else { 0.0 }).collect::<Vec<_>>();
            let (up, down) = (
                self.problem.residuals(&self.values(&moved(STEP))).await,
                self.problem.residuals(&self.values(&moved(-STEP))).await,
            );
            columns.push(
                up.iter()
                    .zip(down)
                    .map(|(up, down)| Some((up - down) / (2.0 * STEP)).filter(|slope| slope.is_finite()).unwrap_or(0.0))
                    .collect(),
            );
        }
        columns
    }

    async fn descend(&self, mut place: Vec<f64>, rounds: usize, gain: f64) -> (Vec<f64>, f64) {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let (mut residuals, mut damping, n) = (self.residuals(&place).await, 1e-2, place.len());
        for _ in 0..rounds {
            let (columns, before) = (self.slopes(&place).await, squares(&residuals));
            let normal: Vec<f64> = (0..n * n).map(|k| dot(&columns[k / n], &columns[k % n])).collect();
            let largest = normal.iter().copied().fold(0.0, f64::max);
            for _ in 0..14 {
                let mut step: Vec<f64> = columns.iter().map(|column| -dot(column, &residuals)).collect();
                let Some(lu) = Lu::new(n, |i, j| {
                    normal[i * n + j] + if i == j { damping * (normal[i * n + i] + 1e-6 * largest) } else { 0.0 }
                }) else {
                    break;
                };
                lu.solve(&mut step);
                let reach = step
                    .iter()
                    .zip(self.free)
                    .map(|(step, free)| if free.positive { step.abs() / 2.0 } else { 0.0 })
                    .fold(1.0, f64::max);
                let moved: Vec<f64> = place.iter().zip(step).map(|(u, step)| u + step / reach).collect();
                let tried = self.residuals(&moved).await;
                if squares(&tried) < before {
                    (place, residuals, damping) = (moved, tried, (damping / 6.0).max(1e-12));
                    break;
                }
                damping *= 5.0;
            }
            if before - squares(&residuals) <= gain * before {
                break;
            }
        }
        (place, squares(&residuals))
    }
}

/// `derive` gives a positive quantity at any values. `None` if no values were found at which the run reaches all the data.
pub async fn fit(problem: Problem<'_>, free: &[FreeValue], derive: impl AsyncFn(&[f64]) -> Option<f64>) -> Option<Fit> {
    let (all, n, mut random) = (problem.data, free.len(), Random::default());
    // Rows cannot be skipped where they drive the model.
    let some =
        all.rows((0..all.t.len()).step_by(if all.inputs.is_empty() { all.t.len().div_ceil(MOST_ROWS) } else { 1 }));
    let [third, half] = [3, 2].map(|parts| some.rows(0..some.t.len().div_ceil(parts)));
    let rough = crate::solve::Options { rtol: 1e-7, budget: problem.options.budget / 20, ..problem.options };
    let on = |data| Descent { problem: Problem { data, options: rough, ..problem }, free };
    // The sliders may be in other units altogether, so half of the guesses are sizes and rates of the data's own.
    let sizes =
        || all.observed.iter().flat_map(|(_, values)| values).map(|value| value.abs()).filter(|&size| size > 0.0);
    let (least, most, rate) =
        (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max), 5.0 / (all.span()[1] - all.span()[0]));
    let (units, mut guesses) = ([least, most, rate, rate / most, 0.0], Vec::new());
    for k in 0..GUESSES * n {
        let mut guess = |free: &FreeValue| {
            let (spread, pick) = (2.0 * random.uniform() - 1.0, (random.uniform() * units.len() as f64) as usize);
            match units.get(pick).filter(|unit| unit.is_normal() && free.positive && k % 16 >= 8) {
                Some(unit) => (unit / free.guess).ln() + 1.5 * spread,
                None => [1.0, 2.5, 5.0, 9.0][k % 4] * spread,
            }
        };
        let place: Vec<f64> = free.iter().map(&mut guess).collect();
        guesses.push((squares(&on(if k % 8 < 4 { &some } else { &third }).residuals(&place).await), k % 8 < 4, place));
    }
    guesses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let best_of = |whole: bool| {
        guesses
            .iter()
            .filter(move |guess| guess.1 == whole)
            .take(STARTS / 2 - 1)
            .map(move |guess| (guess.2.clone(), whole))
    };
    let mut best: Option<(Vec<f64>, f64)> = None;
    for (done, (mut place, whole)) in
        [(vec![0.0; n], true), (vec![0.0; n], false)].into_iter().chain(best_of(true)).chain(best_of(false)).enumerate()
    {
        // On swinging data a wrong period hides the right one, unless the early rows are fitted first.
        for part in [&third, &half].into_iter().filter(|part| !whole && part.count() > n + 1) {
            place = on(part).descend(place, 20, 1e-3).await.0;
        }
        let found = on(&some).descend(place, 60, 1e-6).await;
        // Of two that are as good, the one from the given guess stays.
        best =
            best.filter(|best| best.1 <= found.1 * (1.0 + 1e-5) + 1e-13 * guesses[guesses.len() / 8].0).or(Some(found));
        task::progress(done as f64 / (STARTS + 1) as f64).await;
    }
    let last = Descent { problem, free };
    let (place, sum_of_squares) = last.descend(best?.0, 200, 1e-12).await;
    last.problem.residuals(&last.values(&place)).await.iter().all(|residual| residual.is_finite()).then_some(())?;
    let spread = Spread::new(&last.slopes(&place).await, sum_of_squares, all.count());
    let estimates: Vec<Estimate> = (0..n)
        .map(|k| {
            spread.estimate(&(0..n).map(|j| f64::from(j == k)).collect::<Vec<_>>(), free[k].positive, |by| {
                free[k].value(place[k] + by)
            })
        })
        .collect();
    let (mut gradient, level) = (Vec::new(), derive(&last.values(&place)).await);
    for k in (0..n).filter(|_| level.is_some()) {
        let moved: Vec<f64> = (0..n).map(|j| place[j] + 1e-4 * f64::from(j == k)).collect();
        gradient.push(
            derive(&last.values(&moved))
                .await
                .zip(level)
                .map_or(f64::NAN, |(other, level)| (other / level).ln() / 1e-4),
        );
    }
    let derived = level.map(|level| spread.estimate(&gradient, true, |by| level * by.exp()));
    let mut floored = Vec::new();
    for k in (0..n).filter(|&k| free[k].positive && estimates[k].interval.is_none()) {
        let mut values = last.values(&place);
        values[k] = -1e-4 * free[k].guess;
        floored
            .extend((place[k] < -9.0 && squares(&last.problem.residuals(&values).await) < sum_of_squares).then_some(k));
    }
    Some(Fit { estimates, sum_of_squares, floored, confounded: spread.confounded(), untimed: all.untimed, derived })
}
