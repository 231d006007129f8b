//! Fits a model to data by least squares, and says how well the result is known.
//!
//! [`fit`] takes a [`Problem`], which runs the model at the times of its [`Data`], and the values that are free. It
//! gives a [`Fit`], with an [`Estimate`] of each.
//!
//! | Module | Gives |
//! | --- | --- |
//! | `data` | The observations, and a run at their times |
//! | `objective` | The residuals and their Jacobian, in the coordinates that are searched |
//! | `descent` | A local minimum, by the method of Levenberg and Marquardt |
//! | `multistart` | The best of the minima from many starts |
//! | `uncertainty` | Intervals, and the pairs that cannot be told apart |
//! | `estimation` | All of that in turn |
//! | [`overlay`] | The model beside the data, for the plots |
//! | [`projection`] | The same run, on past the last row |

mod data;
mod descent;
mod estimation;
mod multistart;
mod objective;
pub mod overlay;
pub mod projection;
mod uncertainty;

pub use data::Data;
pub use estimation::{Fit, fit};
pub use objective::{FreeValue, Problem};
pub use uncertainty::Estimate;
