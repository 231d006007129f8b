//! How equilibria and cycles change with parameters.
//!
//! [`diagram`] follows every branch of equilibria in one parameter by pseudo-arclength continuation, in the scaled
//! `coordinates` of its face. Along each, `locate` finds where the count of unstable roots changes and `classify` names
//! the bifurcation there; `hopf` says how a cycle is born, and `corners` adds those at kinks of the equations.
//! Two that lie close together are parted by `refine`, and one at an end of the range is found by `range_ends`.
//! `branch_ends` adds the points at which a branch meets a threshold, or collapses into a state that has no Jacobian.
//! [`curves`] follows bifurcations in a second parameter, and `meetings` locates its special points.
//! All of these but `hopf` serve flows and maps alike.
//!
//! [`orbits`] finds the cycles themselves, by running the model. A model that steps has an [`orbit_diagram`] instead.

mod axis;
mod branch_ends;
mod classify;
mod coordinates;
mod corners;
pub mod curves;
pub mod diagram;
mod hopf;
mod locate;
mod meetings;
pub mod orbit_diagram;
pub mod orbits;
mod points;
mod range_ends;
mod refine;
#[cfg(test)]
mod tests;

pub use coordinates::ParameterRange;
pub use meetings::{Meeting, MeetingKind};
pub use points::{Bifurcation, Kind, Onset};
