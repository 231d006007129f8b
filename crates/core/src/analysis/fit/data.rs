//! Observations of a model's series, and a run of the model at their times with parameters that follow columns.

use crate::language::Setup;
use crate::solve::{Options, Run, Samples, System, resume};
use crate::task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The run from one row to the next may be too short for the solver to pause, so there is a pause after this many.
const PIECES_PER_PAUSE: usize = 64;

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

impl Data {
    pub fn span(&self) -> [f64; 2] {
        [self.t[0], self.t[self.t.len() - 1]]
    }

    /// The observations of every series, without the gaps.
    pub(super) fn observations(&self) -> impl Iterator<Item = f64> {
        self.observed.iter().flat_map(|(_, values)| values).copied().filter(|value| !value.is_nan())
    }

    /// The number of observations.
    pub fn count(&self) -> usize {
        self.observations().count()
    }

    /// A copy with only these rows.
    pub fn rows(&self, rows: impl Iterator<Item = usize> + Clone) -> Data {
        let pick = |values: &[f64]| rows.clone().map(|row| values[row]).collect();
        let columns = |all: &[(usize, Vec<f64>)]| all.iter().map(|(index, values)| (*index, pick(values))).collect();
        Data { t: pick(&self.t), observed: columns(&self.observed), inputs: columns(&self.inputs), ..*self }
    }

    /// The data less the model. It is NaN where the model has no value that can be compared.
    pub fn residual(&self, observed: f64, modelled: Option<&f64>) -> f64 {
        let Some(modelled) = modelled else { return f64::NAN };
        let residual = if self.lognormal { (observed / modelled).ln() } else { observed - modelled };
        if residual.is_finite() { residual } else { f64::NAN }
    }

    /// The run's values at those of these times that it reaches. They are in order, and within the data's.
    pub async fn run(&self, system: &Arc<System>, setup: &Setup, options: Options, times: &[f64]) -> Samples {
        self.run_in_pieces(system, setup, options, times, false).await
    }

    /// Like [`Data::run`], for drawing: it also has the values on both sides of every jump.
    pub async fn curves(&self, system: &Arc<System>, setup: &Setup, times: &[f64]) -> Samples {
        self.run_in_pieces(system, setup, Options::default(), times, true).await
    }

    async fn run_in_pieces(
        &self,
        system: &Arc<System>,
        setup: &Setup,
        options: Options,
        times: &[f64],
        has_jumps: bool,
    ) -> Samples {
        let mut remaining = times;
        let mut setup = setup.clone();
        let mut samples = Samples::default();
        let mut earlier: Option<Run> = None;

        // The run goes in pieces, over each of which the inputs are constant.
        let mut row = 0;
        for piece in 1_usize.. {
            let next_row = self.next_change(row);
            let end = self.t[next_row.unwrap_or(self.t.len() - 1)];
            for (parameter, values) in &self.inputs {
                setup.parameters[*parameter] = values[row];
            }
            setup.time = [self.t[0], end];
            let mut run = resume(system, &setup, options, earlier).await;

            // A time at which the inputs change belongs to the piece that starts there.
            let due = if next_row.is_some() { remaining.partition_point(|&t| t < end) } else { remaining.len() };
            let mut piece_times = remaining[..due].to_vec();
            if has_jumps {
                piece_times = run.with_jumps(&piece_times);
                piece_times.retain(|&t| t >= self.t[row] && (t < end || next_row.is_none()));
            }
            samples.append(run.sample(&piece_times));
            remaining = &remaining[due..];

            match next_row {
                Some(next_row) if run.end >= end => row = next_row,
                _ => break,
            }
            earlier = Some(run);
            if piece.is_multiple_of(PIECES_PER_PAUSE) {
                task::pause().await;
            }
        }
        samples
    }

    /// The first later row at which some input is different.
    fn next_change(&self, row: usize) -> Option<usize> {
        (row + 1..self.t.len()).find(|&later| self.inputs.iter().any(|(_, values)| values[later] != values[row]))
    }
}
