//! Makes the runs of an ensemble, and folds them into a summary. No more than a batch of them exists at once.

use super::summary::{Request, Stopped, Summary};
use crate::expression::{LANES, Row};
use crate::language::Setup;
use crate::numerics::RUNS_PER_BLOCK;
use crate::solve::{EventKind, Lockstep, Options, Run, System, solve, whole_steps};
use crate::task;
use std::ops::Range;
use std::sync::Arc;

/// Enough to keep eight workers busy, and for a picture to fill in as they come.
pub const PARTS: usize = 16;
/// The operations that a whole ensemble may take, which is a minute or two on one core.
const MOST_WORK: f64 = 4e10;
/// One run may take this many times its share of them.
const SLOWEST_RUN: f64 = 20.0;
/// The runs and the steps in lockstep between two pauses, each a millisecond or so.
const RUNS_BETWEEN_PAUSES: u32 = 16;
const STEPS_BETWEEN_PAUSES: usize = 500;

/// The numbers of the runs in one part of an ensemble. A small ensemble's last parts are empty.
pub fn part(runs: usize, index: usize) -> Range<u32> {
    let size = runs.div_ceil(PARTS).next_multiple_of(RUNS_PER_BLOCK);
    let [from, to] = [index, index + 1].map(|parts| (parts * size).min(runs) as u32);
    from..to
}

/// An ensemble would take too long. About this many runs would not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TooMuchWork {
    pub most_runs: usize,
}

/// The runs of one ensemble, which differ only in their draws.
pub struct Runs {
    system: Arc<System>,
    setup: Setup,
    options: Options,
}

impl Runs {
    /// Makes the first run, to learn whether `count` of them can be afforded.
    pub async fn new(system: Arc<System>, setup: &Setup, count: usize, rtol: f64) -> Result<Runs, TooMuchWork> {
        let mut runs = Runs { system, setup: setup.clone(), options: Options { rtol, ..Options::default() } };
        if runs.system.draws() {
            let most_runs = (MOST_WORK / runs.run(0).await.work() as f64) as usize;
            if count > most_runs {
                return Err(TooMuchWork { most_runs });
            }
            runs.options.budget = runs.options.budget.min((SLOWEST_RUN * MOST_WORK / count as f64) as usize);
        }
        Ok(runs)
    }

    /// The run with this number. The first is the one that a scenario shows alone.
    pub async fn run(&mut self, number: u32) -> Run {
        self.setup.draws.run = number;
        solve(&self.system, &self.setup, self.options).await
    }

    /// The summary of one [`part`].
    pub async fn summarise(&mut self, request: &Request, numbers: Range<u32>) -> Summary {
        let mut summary = Summary::new(request);
        if !self.system.draws() {
            self.add_run(&mut summary, 0, numbers.len()).await;
        } else if !self.add_in_lockstep(&mut summary, numbers.clone()).await {
            summary = Summary::new(request);
            for number in numbers.clone() {
                self.add_run(&mut summary, number, 1).await;
                if number.is_multiple_of(RUNS_BETWEEN_PAUSES) {
                    task::pause().await;
                }
            }
        }
        summary.runs = numbers.len();
        summary.sort();
        summary
    }

    /// Adds one run, as if there were so many `copies` of it.
    async fn add_run(&mut self, summary: &mut Summary, number: u32, copies: usize) {
        let mut run = self.run(number).await;
        if let Some(&first) = run.events.last().filter(|event| event.kind != EventKind::Extinct) {
            summary.note_stop(Stopped { count: copies, first });
        }

        let samples = run.sample(&summary.request.times);
        for index in 0..summary.request.measures.len() {
            let measure = summary.request.measures[index];
            let lowest = measure.level.map(|_| run.lowest(measure.series, &samples.t));
            for (time, &value) in lowest.as_ref().unwrap_or(&samples.series[measure.series]).iter().enumerate() {
                match copies {
                    1 => summary.add(index, time, &[value]),
                    _ => summary.add(index, time, &vec![value; copies]),
                }
            }
        }
    }

    /// Adds the runs of a model that steps, a batch at a time. It is false if they have to be made one by one instead.
    async fn add_in_lockstep(&self, summary: &mut Summary, numbers: Range<u32>) -> bool {
        let Some(mut batch) = Lockstep::new(&self.system, &self.setup) else { return false };
        let Request { times, measures } = summary.request.clone();
        let mut lowest: Vec<Row> = vec![[f64::NAN; LANES]; measures.len()];
        let mut steps = 0usize;

        for first in numbers.clone().step_by(LANES) {
            let count = LANES.min((numbers.end - first) as usize);
            batch.start(first);
            lowest.fill([f64::NAN; LANES]);

            let mut time = 0;
            while time < times.len() {
                for (measure, lowest) in measures.iter().zip(&mut lowest).filter(|(measure, _)| measure.level.is_some())
                {
                    lowest.iter_mut().zip(batch.series(measure.series)).for_each(|(low, &value)| *low = low.min(value));
                }
                while times.get(time).is_some_and(|&t| whole_steps(self.setup.time[0], t) as usize == batch.step()) {
                    for (index, measure) in measures.iter().enumerate() {
                        let row = if measure.level.is_some() { &lowest[index] } else { batch.series(measure.series) };
                        summary.add(index, time, &row[..count]);
                    }
                    time += 1;
                }
                if time < times.len() && !batch.advance() {
                    return false;
                }

                steps += 1;
                if steps.is_multiple_of(STEPS_BETWEEN_PAUSES) {
                    task::pause().await;
                }
            }
        }
        true
    }
}
