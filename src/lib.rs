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

pub mod api;
