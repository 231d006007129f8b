//! How equilibria and cycles change with parameters.
//!
//! `diagram` follows every branch of equilibria in one parameter, within a `frame` that has a `ruler` for each
//! variable, and `points` finds and names where their stability changes; `hopf` says how a cycle is born. `orbits` finds
//! the cycles themselves by running the model. `curves` follows the points in a second parameter.

pub mod curves;
pub mod diagram;
mod frame;
mod hopf;
pub mod orbits;
mod points;
mod ruler;
#[cfg(test)]
mod tests;

pub use frame::ParameterRange;
pub use hopf::Onset;
pub use points::{Bifurcation, Kind};
