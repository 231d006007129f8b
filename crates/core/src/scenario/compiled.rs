//! A model's text with all that is made from it once: the checked model, the system that the solver runs, and the
//! equations for the analyses. The latest few are remembered, so that moving a slider does not compile again.

use super::error::Error;
use crate::analysis::dynamics::{Equations, Obstacle};
use crate::language::{Model, Setup, compile};
use crate::solve::System;
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

/// Enough for a scenario whose pinned runs all have models of their own, and a few edits of its text.
const REMEMBERED: usize = 12;

thread_local! {
    /// The latest is last.
    static RECENT: RefCell<Vec<Arc<Compiled>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub struct Compiled {
    pub source: String,
    pub model: Model,
    /// The rule that this model follows, among those of its text.
    pub rule: Option<usize>,
    /// For each rule, the model under it, which is made when it is first wanted.
    ruled: Vec<OnceLock<Arc<Compiled>>>,
    system: Arc<System>,
    /// That of a model with noise is made when it is first wanted.
    noisy_system: OnceLock<Arc<System>>,
    equations: OnceLock<Result<Equations, Obstacle>>,
}

impl PartialEq for Compiled {
    fn eq(&self, other: &Compiled) -> bool {
        std::ptr::eq(self, other) || self.source == other.source && self.rule == other.rule
    }
}

impl Compiled {
    /// A delay of zero is no delay, so a setup with one needs a system of its own.
    pub fn system(&self, setup: &Setup) -> Arc<System> {
        if setup.delays.contains(&Some(0.0)) {
            System::new(&self.model, |lag| setup.is_zero_lag(lag))
        } else {
            self.system.clone()
        }
    }

    /// The system that draws the model's noise. [`Compiled::system`] has every source at 0.
    pub fn noisy_system(&self, setup: &Setup) -> Arc<System> {
        let build = || System::new(self.model.with_noise(), |lag| setup.is_zero_lag(lag));
        if !self.model.draws_with(setup) {
            self.system(setup)
        } else if setup.delays.contains(&Some(0.0)) {
            build()
        } else {
            self.noisy_system.get_or_init(build).clone()
        }
    }

    /// They are derived when they are first wanted. The error says why this model has no equilibria.
    pub fn equations(&self) -> Result<&Equations, Error> {
        self.equations
            .get_or_init(|| Equations::new(&self.model))
            .as_ref()
            .map_err(|obstacle| Error::new(obstacle.words()))
    }

    fn new(source: &str, model: Model, rule: Option<usize>) -> Arc<Compiled> {
        Arc::new(Compiled {
            source: source.to_owned(),
            rule,
            ruled: model.rules.iter().map(|_| OnceLock::new()).collect(),
            system: System::new(&model, |_| false),
            noisy_system: OnceLock::new(),
            model,
            equations: OnceLock::new(),
        })
    }

    /// The same text under one of its rules. This model must be under none.
    pub fn under_rule(&self, rule: usize) -> Result<Arc<Compiled>, Error> {
        if let Some(known) = self.ruled[rule].get() {
            return Ok(known.clone());
        }
        let ruled = Compiled::new(&self.source, self.model.under_rule(rule)?, Some(rule));
        Ok(self.ruled[rule].get_or_init(|| ruled).clone())
    }

    pub fn of(source: &str) -> Result<Arc<Compiled>, Error> {
        RECENT.with_borrow_mut(|recent| {
            let compiled = match recent.iter().rposition(|known| known.source == source) {
                Some(index) => recent.remove(index),
                None => Compiled::new(source, compile(source)?, None),
            };

            recent.drain(..recent.len().saturating_sub(REMEMBERED - 1));
            recent.push(compiled.clone());
            Ok(compiled)
        })
    }
}
