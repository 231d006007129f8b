//! Compiled models, remembered so that moving a slider does not compile again.

use super::Error;
use crate::analysis::dynamics::{Equations, Obstacle};
use crate::language::{Model, Setup, compile};
use crate::solve::System;
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

const REMEMBERED: usize = 12;

thread_local! {
    /// The latest is last.
    static RECENT: RefCell<Vec<Arc<Compiled>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub struct Compiled {
    pub source: String,
    pub model: Model,
    system: Arc<System>,
    equations: OnceLock<Result<Equations, Obstacle>>,
}

impl PartialEq for Compiled {
    fn eq(&self, other: &Compiled) -> bool {
        self.source == other.source
    }
}

impl Compiled {
    pub fn system(&self, setup: &Setup) -> Arc<System> {
        if setup.delays.contains(&0.0) {
            System::new(&self.model, |lag| setup.delays[lag] == 0.0)
        } else {
            self.system.clone()
        }
    }

    pub fn equations(&self) -> Result<&Equations, Error> {
        self.equations
            .get_or_init(|| Equations::new(&self.model))
            .as_ref()
            .map_err(|obstacle| Error::new(obstacle.words()))
    }

    pub fn of(source: &str) -> Result<Arc<Compiled>, Error> {
        RECENT.with_borrow_mut(|recent| {
            let compiled = match recent.iter().rposition(|known| known.source == source) {
                Some(index) => recent.remove(index),
                None => {
                    let model = compile(source)?;
                    Arc::new(Compiled {
                        source: source.to_owned(),
                        system: System::new(&model, |_| false),
                        model,
                        equations: OnceLock::new(),
                    })
                }
            };
            recent.drain(..recent.len().saturating_sub(REMEMBERED - 1));
            recent.push(compiled.clone());
            Ok(compiled)
        })
    }
}
