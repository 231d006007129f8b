//! What is asked of an ensemble, and the answer for some or all of its runs.

use super::tally::Tally;
use crate::solve::Event;
use serde::{Deserialize, Serialize};

/// One thing to tally at every time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Measure {
    /// The index of a variable or formula among a run's series.
    pub series: usize,
    /// With a level, it is the series' lowest value so far that is tallied.
    pub level: Option<f64>,
    /// Quantiles need every value, where a mean or a risk needs none.
    pub keeps_values: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    /// In rising order.
    pub times: Vec<f64>,
    pub measures: Vec<Measure>,
}

/// The runs that ended early.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stopped {
    pub count: usize,
    /// What ended the shortest of them.
    pub first: Event,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub request: Request,
    pub runs: usize,
    pub stopped: Option<Stopped>,
    /// Time by time, and within a time measure by measure.
    tallies: Vec<Tally>,
}

impl Summary {
    /// That of no runs.
    pub fn new(request: &Request) -> Summary {
        let tallies = vec![Tally::default(); request.times.len() * request.measures.len()];
        Summary { request: request.clone(), runs: 0, stopped: None, tallies }
    }

    /// Adds further runs for the same request.
    pub fn join(&mut self, later: &Summary) {
        self.runs += later.runs;
        if let Some(stopped) = later.stopped {
            self.note_stop(stopped);
        }
        for (tally, other) in self.tallies.iter_mut().zip(&later.tallies) {
            tally.join(other);
        }
    }

    /// The times that every run reached. After them, the runs that are left would be a biased sample.
    pub fn times(&self) -> &[f64] {
        let times = &self.request.times;
        &times[..times.partition_point(|&t| self.stopped.is_none_or(|stopped| t <= stopped.first.t))]
    }

    /// A measure's tally at each of [`Summary::times`].
    pub fn tallies(&self, measure: usize) -> impl Iterator<Item = &Tally> {
        self.tallies.iter().skip(measure).step_by(self.request.measures.len()).take(self.times().len())
    }

    /// Adds a measure's values in some runs at one time.
    pub(crate) fn add(&mut self, measure: usize, time: usize, values: &[f64]) {
        let Measure { level, keeps_values, .. } = self.request.measures[measure];
        self.tallies[time * self.request.measures.len() + measure].add(values, level, keeps_values);
    }

    pub(super) fn note_stop(&mut self, new: Stopped) {
        let old = self.stopped.unwrap_or(Stopped { count: 0, ..new });
        let first = if new.first.t < old.first.t { new.first } else { old.first };
        self.stopped = Some(Stopped { count: old.count + new.count, first });
    }

    pub(crate) fn sort(&mut self) {
        self.tallies.iter_mut().for_each(Tally::sort);
    }
}
