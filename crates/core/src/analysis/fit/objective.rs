//! What a fit minimises: the residuals of a run against the data, as a function of the free values.
//!
//! The search moves a *point*, which has one coordinate for each free value. At the origin every value is its guess,
//! and a change of 1 is a marked change whatever the value's units.

use super::Data;
use crate::language::Setup;
use crate::numerics::dot;
use crate::solve::{Options, System};
use crate::task;
use std::sync::Arc;

/// The step of a difference in a coordinate. It is long enough to stand clear of the solver's error.
pub const DIFFERENCE_STEP: f64 = 1e-4;

/// An observation that the run does not reach counts as missed by this logarithm, or under normal error by this multiple
/// of the largest observation. Either is worse than any plausible run, so reaching more of them is better.
const MISSED_LOGARITHM: f64 = 30.0;
const MISSED_MULTIPLE: f64 = 1e3;
/// The size given to observations that are all zero, so that missing them still costs something.
const LEAST_OBSERVATION: f64 = 1e-100;
/// A residual larger than this would overflow a sum of squares, and counts as missed too.
const LARGEST_RESIDUAL: f64 = 1e150;

/// The setup with the free values changed to these, and the model compiled for it, if they make one.
pub type Prepare<'a> = &'a dyn Fn(&[f64]) -> Option<(Arc<System>, Setup)>;

/// The data, and how to run the model beside them.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub data: &'a Data,
    pub prepare: Prepare<'a>,
    pub options: Options,
}

impl Problem<'_> {
    /// One for each observation, column by column. It is NaN where the run has no value that can be compared.
    pub async fn residuals(&self, values: &[f64]) -> Vec<f64> {
        let Some((system, setup)) = (self.prepare)(values) else { return vec![f64::NAN; self.data.count()] };
        let samples = self.data.run(&system, &setup, self.options, &self.data.t).await;
        task::pause().await;

        let mut residuals = Vec::new();
        for (series, observed) in &self.data.observed {
            let known = observed.iter().enumerate().filter(|(_, value)| !value.is_nan());
            residuals.extend(known.map(|(row, &value)| self.data.residual(value, samples.series[*series].get(row))));
        }
        residuals
    }
}

/// A value to fit.
#[derive(Clone, Copy, Debug)]
pub struct FreeValue {
    pub guess: f64,
    /// A positive one is searched by its logarithm.
    pub positive: bool,
    /// A marked change in one that is not.
    pub scale: f64,
}

impl FreeValue {
    pub fn at(self, coordinate: f64) -> f64 {
        if self.positive { self.guess * coordinate.exp() } else { self.guess + self.scale * coordinate }
    }
}

pub fn sum_of_squares(residuals: &[f64]) -> f64 {
    dot(residuals, residuals)
}

/// A point with one coordinate changed by a step.
pub fn shifted(point: &[f64], coordinate: usize, step: f64) -> Vec<f64> {
    let mut point = point.to_vec();
    point[coordinate] += step;
    point
}

/// A problem in the coordinates of the search.
#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub problem: Problem<'a>,
    pub free: &'a [FreeValue],
}

impl<'a> Objective<'a> {
    /// The same, against other data.
    pub fn on(self, data: &'a Data) -> Objective<'a> {
        Objective { problem: Problem { data, ..self.problem }, ..self }
    }

    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        self.free.iter().zip(point).map(|(free, &coordinate)| free.at(coordinate)).collect()
    }

    /// With NaN for each observation that is missed.
    pub async fn raw_residuals(&self, point: &[f64]) -> Vec<f64> {
        self.problem.residuals(&self.values(point)).await
    }

    /// With a large number for each observation that is missed, so that any two points can be compared.
    pub async fn residuals(&self, point: &[f64]) -> Vec<f64> {
        let data = self.problem.data;
        let missed = if data.lognormal {
            MISSED_LOGARITHM
        } else {
            MISSED_MULTIPLE * data.observations().map(f64::abs).fold(LEAST_OBSERVATION, f64::max)
        };

        let residuals = self.raw_residuals(point).await;
        residuals
            .into_iter()
            .map(|residual| if residual.abs() < LARGEST_RESIDUAL { residual } else { missed })
            .collect()
    }

    /// Column by column, by central differences. An observation that is missed has no slope.
    pub async fn jacobian(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let slope = |(up, down): (&f64, &f64)| {
            let slope = (up - down) / (2.0 * DIFFERENCE_STEP);
            if slope.is_finite() { slope } else { 0.0 }
        };

        let mut columns = Vec::new();
        for k in 0..point.len() {
            let up = self.raw_residuals(&shifted(point, k, DIFFERENCE_STEP)).await;
            let down = self.raw_residuals(&shifted(point, k, -DIFFERENCE_STEP)).await;
            columns.push(up.iter().zip(&down).map(slope).collect());
        }
        columns
    }
}
