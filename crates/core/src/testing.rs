//! Helpers that the tests share: model text or a link goes in, and a study that is ready to run comes out. They panic
//! on bad input, so other crates get them only with the `testing` feature.

use crate::scenario::{Scenario, Study};
use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

/// A typed model with its own values. `;` stands for a new line.
pub fn typed(source: &str) -> Study {
    Scenario::typed(source.replace(';', "\n")).study().unwrap_or_else(|error| panic!("{source}: {error}"))
}

/// The study that a link's keys describe.
pub fn linked(keys: &str) -> Study {
    Scenario::from_link(keys).and_then(|scenario| scenario.study()).unwrap_or_else(|error| panic!("{keys}: {error}"))
}

/// `got` is within the share `rtol` of `want`. There is no absolute tolerance, so only zero is close to zero.
#[track_caller]
pub fn assert_close(got: f64, want: f64, rtol: f64) {
    assert!((got - want).abs() <= rtol * want.abs(), "got {got:e}, expected {want:e} within {rtol:e}");
}

impl Study {
    /// Solves to the end, with no pauses.
    pub fn run(&self, options: crate::solve::Options) -> crate::solve::Run {
        crate::task::finish(self.solve(options))
    }
}
