//! Creel's mathematics: models typed as text, solved, analysed and put into words. Nothing here draws or knows of a
//! browser.
//!
//! This crate serves Creel's other crates, and its items change from one release to the next. Programs should use
//! `creel::api`, which keeps its meaning.
//!
//! Each module uses only those before it in this list:
//!
//! | Module | Takes | Gives |
//! | --- | --- | --- |
//! | [`task`] | A long computation | Pauses, for progress and cancelling |
//! | [`text`] | Numbers and words | Rounded numbers and parts of sentences |
//! | [`numerics`] | Numbers and closures | Linear algebra, roots, continuation and searches |
//! | [`expression`] | Operations on a model's inputs | A graph, its derivatives, and tapes that evaluate it |
//! | [`language`] | Model text | A checked `Model` |
//! | [`solve`] | A model and its values | A run |
//! | [`analysis`] | A model and its values | Equilibria, stability, bifurcations, economics and fits |
//! | [`library`] | | The built-in models and their papers |
//! | [`scenario`] | A link, or plain settings | A `Study`: a model with checked values |
//! | [`exchange`] | Files | Tables and models, and scripts for other programs |
//! | [`report`] | Results | Sentences |

pub mod analysis;
pub mod exchange;
pub mod expression;
pub mod language;
pub mod library;
pub mod numerics;
pub mod report;
pub mod scenario;
pub mod solve;
pub mod task;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
pub mod text;

/// With the feature `staged`, most built-in models, the rarer parts of the language and the compressor of links are
/// missing until this is called. So only the caller's module holds them. Without the feature it changes nothing.
pub fn add_late_parts() {
    library::MODELS.iter().for_each(library::add);
    language::add_late_parts();
    scenario::add_compressor();
}
