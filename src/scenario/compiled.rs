//! Compiled models, remembered so that moving a slider does not compile again.

use super::Error;
use crate::language::{Model, compile};
use crate::solve::System;
use std::cell::RefCell;
use std::sync::Arc;

const REMEMBERED: usize = 8;

thread_local! {
    /// The latest is last.
    static RECENT: RefCell<Vec<Arc<Compiled>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub struct Compiled {
    pub source: String,
    pub model: Model,
    pub system: Arc<System>,
}

impl PartialEq for Compiled {
    fn eq(&self, other: &Compiled) -> bool {
        self.source == other.source
    }
}

impl Compiled {
    pub fn of(source: &str) -> Result<Arc<Compiled>, Error> {
        RECENT.with_borrow_mut(|recent| {
            let compiled = match recent.iter().rposition(|known| known.source == source) {
                Some(index) => recent.remove(index),
                None => {
                    let model = compile(source)?;
                    Arc::new(Compiled { source: source.to_owned(), system: System::new(&model), model })
                }
            };
            recent.drain(..recent.len().saturating_sub(REMEMBERED - 1));
            recent.push(compiled.clone());
            Ok(compiled)
        })
    }
}
