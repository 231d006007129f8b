//! The model beside the data, thinned to what a plot can show.

use super::Data;
use crate::analysis::economics::earnings::with_accounts;
use crate::analysis::economics::optima::Optima;
use crate::analysis::economics::{Fishery, OperatingPoint};
use crate::language::{Model, Setup};
use crate::solve::{Options, System};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const CURVE_POINTS: u32 = 800;
const BUCKETS: usize = 700;

type Point = [f64; 2];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layer {
    pub series: usize,
    pub curve: Vec<Point>,
    pub points: Vec<Point>,
    pub residuals: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overlay {
    pub time: [f64; 2],
    pub lognormal: bool,
    pub layers: Vec<Layer>,
    pub sum_of_squares: f64,
    /// The observations that were compared, and those at which the model has no value to compare.
    pub count: usize,
    pub missed: usize,
}

/// Of many points, the lowest, the highest and the first few in each stretch.
pub fn thinned(t: &[f64], values: &[f64]) -> Vec<Point> {
    let points: Vec<Point> =
        t.iter().zip(values).filter(|(_, value)| !value.is_nan()).map(|(&t, &value)| [t, value]).collect();
    let keep = |bucket: &[Point]| {
        let ends =
            [bucket.iter().min_by(|a, b| a[1].total_cmp(&b[1])), bucket.iter().max_by(|a, b| a[1].total_cmp(&b[1]))];
        bucket.iter().take(3).chain(ends.into_iter().flatten()).copied().collect::<Vec<_>>()
    };
    if points.len() <= 5 * BUCKETS {
        points
    } else {
        points.chunks(points.len().div_ceil(BUCKETS)).flat_map(keep).collect()
    }
}

pub fn has_one_stock(model: &Model) -> bool {
    model.variables.iter().filter(|variable| !variable.running_total).count() == 1 && !model.harvests.is_empty()
}

/// For a model with one stock and one fleet.
pub async fn msy(model: &Model, setup: &Setup) -> Option<OperatingPoint> {
    let fishery =
        Fishery::new(model, setup).ok().filter(|fishery| fishery.fleets.len() == 1 && has_one_stock(model))?;
    Optima::msy(&fishery).await.filter(|position| position.total().catch > 0.0)
}

impl Overlay {
    pub async fn new(model: &Model, setup: &Setup, data: &Data) -> Overlay {
        let time = data.span();
        let evenly: Vec<f64> = (0..=CURVE_POINTS)
            .map(|k| (time[0] + (time[1] - time[0]) * f64::from(k) / f64::from(CURVE_POINTS)).min(time[1]))
            .collect();
        let own = system(model, setup);
        let (curves, at_rows) = (
            data.run(&own, setup, Options::default(), &evenly).await,
            data.run(&own, setup, Options::default(), &data.t).await,
        );
        let mut overlay =
            Overlay { time, lognormal: data.lognormal, layers: Vec::new(), sum_of_squares: 0.0, count: 0, missed: 0 };
        for (series, observed) in &data.observed {
            let residuals: Vec<f64> = observed
                .iter()
                .enumerate()
                .map(|(row, &value)| data.residual(value, at_rows.series[*series].get(row)))
                .collect();
            overlay.sum_of_squares +=
                residuals.iter().filter(|residual| !residual.is_nan()).map(|residual| residual * residual).sum::<f64>();
            overlay.count += residuals.iter().filter(|residual| !residual.is_nan()).count();
            let curve = curves.t.iter().zip(&curves.series[*series]).map(|(&t, &value)| [t, value]).collect();
            overlay.layers.push(Layer {
                series: *series,
                curve,
                points: thinned(&data.t, observed),
                residuals: thinned(&data.t, &residuals),
            });
        }
        overlay.missed = data.count() - overlay.count;
        overlay
    }
}

fn system(model: &Model, setup: &Setup) -> Arc<System> {
    System::new(model, |lag| setup.delays[lag] == 0.0)
}

/// At each row: the time, the stock over that at MSY, and the share of it caught over that at MSY.
pub async fn status(model: &Model, setup: &Setup, data: &Data) -> Vec<[f64; 3]> {
    let Some(msy) = msy(model, setup).await else { return Vec::new() };
    let (counted, setup) = with_accounts(model, setup, 0.0);
    let rows: Vec<f64> = data.t.iter().copied().step_by(data.t.len().div_ceil(BUCKETS)).collect();
    let samples = data.run(&system(&counted, &setup), &setup, Options::default(), &rows).await;
    let stock = &samples.series[model.variables.iter().position(|variable| !variable.running_total).unwrap_or(0)];
    let catch = &samples.series[samples.series.len() - 2];
    let status =
        |k: usize| [samples.t[k], stock[k] / msy.state[0], catch[k] / stock[k] / (msy.total().catch / msy.state[0])];
    (0..samples.t.len()).map(status).filter(|status| status[2].is_finite()).collect()
}
