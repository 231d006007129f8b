//! What the plots of a fit show: the model beside the data with its residuals, thinned to what can be drawn, and the
//! stock's status against MSY over time.

use super::Data;
use crate::analysis::economics::earnings::{AccountSeries, with_accounts};
use crate::analysis::economics::optima::Optima;
use crate::analysis::economics::{Fishery, OperatingPoint};
use crate::analysis::law::Law;
use crate::language::{Model, Setup};
use crate::solve::{Options, Samples, System};
use serde::{Deserialize, Serialize};

/// The model's curve has this many even steps: a little more than a plot is wide in pixels.
const CURVE_STEPS: usize = 800;
/// Many points are thinned in this many buckets of neighbours, each about a pixel wide.
const BUCKETS: usize = 700;
/// A bucket keeps this many of its first points, to show where most of them lie, and then its lowest and its highest.
const FIRST_KEPT: usize = 3;
const ALL_KEPT: usize = FIRST_KEPT + 2;

/// A time and a value.
type Point = [f64; 2];

/// One observed series.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    /// Its place among the model's series.
    pub series: usize,
    /// The model.
    pub curve: Vec<Point>,
    /// The data.
    pub points: Vec<Point>,
    pub residuals: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overlay {
    pub time: [f64; 2],
    pub lognormal: bool,
    pub layers: Vec<Layer>,
    pub sum_of_squares: f64,
    /// The number of observations that were compared.
    pub count: usize,
    /// The number at which the model has no value to compare.
    pub missed: usize,
}

impl Overlay {
    pub async fn new(model: &Model, setup: &Setup, data: &Data) -> Overlay {
        let [start, end] = data.span();
        let system = System::new(model, |lag| setup.is_zero_lag(lag));
        let curves = data.curves(&system, setup, &curve_times(model, [start, end])).await;
        let at_rows = data.run(&system, setup, Options::default(), &data.t).await;

        let mut layers = Vec::new();
        let mut sum_of_squares = 0.0;
        let mut count = 0;
        for &(series, ref observed) in &data.observed {
            let residual = |(row, &value): (usize, &f64)| data.residual(value, at_rows.series[series].get(row));
            let residuals: Vec<f64> = observed.iter().enumerate().map(residual).collect();
            let compared = || residuals.iter().filter(|residual| !residual.is_nan());
            sum_of_squares += compared().map(|residual| residual * residual).sum::<f64>();
            count += compared().count();

            layers.push(Layer {
                series,
                curve: curves.t.iter().zip(&curves.series[series]).map(|(&t, &value)| [t, value]).collect(),
                points: thinned(&data.t, observed),
                residuals: thinned(&data.t, &residuals),
            });
        }

        let missed = data.count() - count;
        Overlay { time: [start, end], lognormal: data.lognormal, layers, sum_of_squares, count, missed }
    }
}

/// The times at which the model is drawn over a span.
pub(super) fn curve_times(model: &Model, span: [f64; 2]) -> Vec<f64> {
    Law::of(model).even_times(span, CURVE_STEPS)
}

/// The points that have a value. Of very many, only the lowest, the highest and the first few in each bucket.
pub fn thinned(t: &[f64], values: &[f64]) -> Vec<Point> {
    let known = t.iter().zip(values).filter(|(_, value)| !value.is_nan());
    let points: Vec<Point> = known.map(|(&t, &value)| [t, value]).collect();
    if points.len() <= ALL_KEPT * BUCKETS {
        return points;
    }

    let by_value = |[_, a]: &&Point, [_, b]: &&Point| a.total_cmp(b);
    let mut kept = Vec::new();
    for bucket in points.chunks(points.len().div_ceil(BUCKETS)) {
        kept.extend(bucket.iter().take(FIRST_KEPT));
        kept.extend(bucket.iter().min_by(by_value));
        kept.extend(bucket.iter().max_by(by_value));
    }
    kept
}

/// Whether the model has just one variable that is not a running total, and harvests it.
pub fn has_one_stock(model: &Model) -> bool {
    model.variables.iter().filter(|variable| !variable.running_total).count() == 1 && !model.harvests.is_empty()
}

/// For a model with one stock and one fleet.
pub async fn msy(model: &Model, setup: &Setup) -> Option<OperatingPoint> {
    let fishery = Fishery::new(model, setup).ok()?;
    if fishery.fleets.len() != 1 || !has_one_stock(model) {
        return None;
    }
    Optima::msy(&fishery).await.filter(|point| point.total().catch > 0.0)
}

/// The points of a Kobe plot. At each row: the time, the stock over that at MSY, and the harvest rate (the catch for
/// each unit of stock) over that at MSY. There are none unless the model has an [`msy`].
pub async fn status(model: &Model, setup: &Setup, data: &Data) -> Vec<[f64; 3]> {
    let Some(msy) = msy(model, setup).await else { return Vec::new() };
    let msy_stock = msy.state[0];
    let msy_harvest_rate = msy.total().catch / msy_stock;

    let (model, setup) = with_accounts(model, setup, 0.0);
    let system = System::new(&model, |lag| setup.is_zero_lag(lag));
    let times: Vec<f64> = data.t.iter().copied().step_by(data.t.len().div_ceil(BUCKETS)).collect();
    let Samples { t, series, .. } = data.run(&system, &setup, Options::default(), &times).await;
    let stock = &series[model.variables.iter().position(|variable| !variable.running_total).unwrap_or(0)];
    let catch = &series[AccountSeries::of(&model).catch];

    let status = |k: usize| [t[k], stock[k] / msy_stock, catch[k] / stock[k] / msy_harvest_rate];
    (0..t.len()).map(status).filter(|[_, _, harvest_rate]| harvest_rate.is_finite()).collect()
}
