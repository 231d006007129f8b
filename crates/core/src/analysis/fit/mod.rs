//! A model against data. A [`Trial`] runs it at the data's times, `search` finds the least sum of squares,
//! `uncertainty` says how well that is known, and `overlay` gathers what the plots show.

pub mod overlay;
mod search;
mod trial;
mod uncertainty;

pub use search::{Fit, Free, fit};
pub use trial::{Data, Trial};
pub use uncertainty::Estimate;
