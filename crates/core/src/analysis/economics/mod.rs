//! What a fishery earns.
//!
//! A [`Fishery`] is a model whose efforts are all parameters, and a [`YieldSurface`] gives its equilibria and their accounts
//! at any efforts. `search` finds the largest catch or rent, `pontryagin` the best steady state under a discount, and
//! `open_access` where fleets break even; `optima` gathers them. `curve` lays the accounts out over effort. `earnings`
//! and `path` leave equilibrium: the rent along a run, and the best effort over time.

pub mod curve;
pub mod earnings;
mod fishery;
mod open_access;
pub mod optima;
pub mod path;
mod policy;
mod pontryagin;
mod search;
mod surface;
#[cfg(test)]
mod tests;

pub use fishery::{Account, Fishery, Goal, Lack, efforts};
pub use pontryagin::Optimum;
pub use surface::{OperatingPoint, YieldSurface};
