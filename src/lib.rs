//! Creel explores harvested ecosystems: models typed as text, solved and analysed.
//!
//! Everything public is in [`api`].
//!
//! ```
//! use creel::api::{Scenario, SimulateOptions, simulate};
//!
//! let decay = Scenario::typed("dx/dt = -x\nx(0) = 1");
//! let run = simulate(&decay, &SimulateOptions::at(vec![1.0]))?;
//! assert!((run.values["x"][0] - (-1.0f64).exp()).abs() < 1e-7);
//! # Ok::<(), creel::api::Error>(())
//! ```

// Much of the core serves only the page, so unused code is caught by the build for the browser.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

mod algebra;
mod analysis;
pub mod api;
mod exchange;
mod language;
mod library;
mod plot;
mod report;
mod scenario;
mod solve;
#[cfg(test)]
mod testing;
#[cfg(target_arch = "wasm32")]
mod ui;
#[cfg(target_arch = "wasm32")]
mod web;
