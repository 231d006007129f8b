//! Runs for callers that do not need the whole of one. A model that steps then forgets its early states at every pause,
//! so its memory stays flat however long it runs. A flow keeps all, as it does in [`solve`].

use super::iteration::{iterate, whole_steps};
use super::options::Options;
use super::run::{Run, Samples};
use super::run_loop::solve;
use super::system::System;
use crate::language::Setup;
use std::sync::Arc;

/// A run of which only the last `kept` steps are sure to be there. Its drawing times are those that are.
pub async fn solve_keeping(system: &Arc<System>, setup: &Setup, options: Options, kept: usize) -> Run {
    if !system.is_stepped {
        return solve(system, setup, options).await;
    }
    iterate(system, setup, options, None, &mut |run| run.forget_all_but(kept)).await
}

/// A run, with its values at those of these rising times that it reaches. Only its end can still be sampled.
pub async fn solve_at(system: &Arc<System>, setup: &Setup, options: Options, times: &[f64]) -> (Run, Samples) {
    let mut samples = Samples::default();
    let mut read = |run: &mut Run| {
        let remaining = &times[samples.t.len()..];
        let due = remaining.partition_point(|&t| whole_steps(run.start, t) < run.steps() as f64);
        samples.append(run.sample(&remaining[..due]));
        run.forget_all_but(1);
    };
    let mut run = if system.is_stepped {
        iterate(system, setup, options, None, &mut read).await
    } else {
        solve(system, setup, options).await
    };

    let rest = run.sample(&times[samples.t.len()..]);
    if samples.t.is_empty() {
        return (run, rest);
    }
    samples.append(rest);
    (run, samples)
}

impl Run {
    fn forget_all_but(&mut self, kept: usize) {
        let lag = self.rhs.delays.iter().fold(0.0, |longest, &delay| delay.max(longest));
        self.rhs.past.iterates.forget(self.rhs.system.size(), kept, lag as usize);
    }
}

impl Samples {
    /// Adds later samples of the variables and formulas.
    pub fn append(&mut self, later: Samples) {
        self.t.extend(later.t);
        self.series.resize(later.series.len(), Vec::new());
        for (values, more) in self.series.iter_mut().zip(later.series) {
            values.extend(more);
        }
    }
}
