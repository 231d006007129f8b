//! A model against data. A [`Problem`] runs it at the data's times, `search` finds the least sum of squares,
//! `uncertainty` says how well that is known, and `overlay` gathers what the plots show.

pub mod overlay;
mod problem;
mod search;
mod uncertainty;

pub use problem::{Data, Problem};
pub use search::{Fit, FreeValue, fit};
pub use uncertainty::Estimate;
