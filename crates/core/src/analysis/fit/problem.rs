//! A run at the times of the data, with parameters that follow columns.

use crate::language::Setup;
use crate::solve::{Options, Run, Samples, System, resume};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Rows in order of time. NaN is a gap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Data {
    pub t: Vec<f64>,
    /// Each with its place among the model's series.
    pub observed: Vec<(usize, Vec<f64>)>,
    /// Each with its parameter. These have no gaps, and a value holds until the next row.
    pub inputs: Vec<(usize, Vec<f64>)>,
    /// Errors are ratios and not differences.
    pub lognormal: bool,
    /// How many rows had an observation but no time, and are left out.
    pub untimed: usize,
}

/// The setup with some settings changed, and the model compiled for it, if they make one.
pub type Prepare<'a> = &'a dyn Fn(&[f64]) -> Option<(Arc<System>, Setup)>;

pub struct Problem<'a> {
    pub data: &'a Data,
    pub prepare: Prepare<'a>,
    pub options: Options,
}

impl Data {
    pub fn span(&self) -> [f64; 2] {
        [self.t[0], self.t[self.t.len() - 1]]
    }

    pub fn count(&self) -> usize {
        self.observed.iter().flat_map(|(_, values)| values).filter(|value| !value.is_nan()).count()
    }

    pub fn rows(&self, rows: impl Iterator<Item = usize> + Clone) -> Data {
        let pick = |values: &[f64]| rows.clone().map(|row| values[row]).collect();
        let columns = |all: &[(usize, Vec<f64>)]| all.iter().map(|(index, values)| (*index, pick(values))).collect();
        Data { t: pick(&self.t), observed: columns(&self.observed), inputs: columns(&self.inputs), ..*self }
    }

    /// The data less the model. It is NaN where the model has no value that can be compared.
    pub fn residual(&self, observed: f64, modelled: Option<&f64>) -> f64 {
        let residual = modelled
            .map_or(f64::NAN, |modelled| if self.lognormal { (observed / modelled).ln() } else { observed - modelled });
        if residual.is_finite() { residual } else { f64::NAN }
    }

    /// The run's values at those of these times that it reaches. They are in order, and within the data's.
    pub async fn run(&self, system: &Arc<System>, setup: &Setup, options: Options, times: &[f64]) -> Samples {
        let (mut setup, mut run, mut all, mut row) = (setup.clone(), None::<Run>, Samples::default(), 0);
        while row < self.t.len() {
            self.inputs.iter().for_each(|(parameter, values)| setup.parameters[*parameter] = values[row]);
            let next = (row..self.t.len())
                .find(|&later| self.inputs.iter().any(|(_, values)| values[later] != values[row]))
                .unwrap_or(self.t.len());
            setup.time = [self.t[0], self.t[next.min(self.t.len() - 1)]];
            let earlier = run.take();
            let run = run.insert(resume(system, &setup, options, earlier).await);
            let due = &times[all.t.len()..];
            let samples = run.sample(&due[..due.partition_point(|&t| t < setup.time[1] || next == self.t.len())]);
            all.series.resize(samples.series.len(), Vec::new());
            all.series.iter_mut().zip(samples.series).for_each(|(values, more)| values.extend(more));
            all.t.extend(samples.t);
            row = if run.end < setup.time[1] { self.t.len() } else { next };
            if row % 64 == 63 {
                crate::task::pause().await;
            }
        }
        all
    }
}

impl Problem<'_> {
    /// One for each observation, column by column.
    pub async fn residuals(&self, values: &[f64]) -> Vec<f64> {
        let Some((system, setup)) = (self.prepare)(values) else { return vec![f64::NAN; self.data.count()] };
        let samples = self.data.run(&system, &setup, self.options, &self.data.t).await;
        crate::task::pause().await;
        let mut residuals = Vec::new();
        for (series, observed) in &self.data.observed {
            let known = observed.iter().enumerate().filter(|(_, value)| !value.is_nan());
            residuals.extend(known.map(|(row, &value)| self.data.residual(value, samples.series[*series].get(row))));
        }
        residuals
    }
}
