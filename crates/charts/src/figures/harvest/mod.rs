//! The figures of the Harvest view.
//!
//! | Figure | Shows |
//! | --- | --- |
//! | [`accounts`], [`stocks`] | The equilibrium against one fleet's effort |
//! | [`map`] | The catch or the rent over two fleets' efforts |
//! | [`trend`] | The optimal effort against the discount rate |
//! | [`earnings`], [`path`] | The present run, and the best one, over time |

mod common;
mod discount;
mod effort_curves;
mod effort_map;
mod mean_curves;
mod over_time;

pub use discount::trend;
pub use effort_curves::{accounts, stocks};
pub use effort_map::map;
pub use over_time::{earnings, path};
