//! What a fishery earns, and the efforts at which it earns most (Clark 1990, Mathematical Bioeconomics).
//!
//! A [`Fishery`] is a model whose efforts are all parameters, each that of one fleet. Its [`YieldSurface`] gives the
//! equilibria at any efforts, each as an [`OperatingPoint`] with every fleet's [`Account`]. A result that does not
//! exist has a [`Lack`] in its place, which says why. `held` gives the accounts of a stock that a switch holds,
//! and `margins` tells the efforts that would take more than there is.
//!
//! | Module | Gives | With the help of |
//! | --- | --- | --- |
//! | [`optima`] | MSY, MEY, open access and the optimal steady state | `lattice`, `maximum`, `open_access`, `pontryagin`, `taxes`, `threshold` |
//! | [`curve`] | The equilibria and their accounts along one fleet's effort | |
//! | [`cyclic`] | The means and ranges of the stable cycles along that effort | |
//! | [`effort_map`] | The best equilibrium over a grid of two fleets' efforts | |
//! | `periodic` | The same as means over a period, for a fishery with seasons or regular events | |
//! | [`earnings`] | The catch and the rent along a run | [`takings`] |
//! | [`path`] | The best effort over time | `control`, `integrator`, `policy` |

mod account;
mod break_even;
mod control;
pub mod curve;
pub mod cyclic;
pub mod earnings;
pub mod effort_map;
mod fishery;
mod held;
mod integrator;
mod lack;
mod lattice;
mod margins;
mod maximum;
mod open_access;
pub mod optima;
pub mod path;
mod periodic;
mod policy;
mod pontryagin;
mod surface;
pub mod takings;
mod tapes;
mod taxes;
#[cfg(test)]
mod tests;
mod threshold;

pub use account::{Account, Goal};
pub use fishery::{Fishery, efforts};
pub use lack::Lack;
pub use pontryagin::Optimum;
pub use surface::{OperatingPoint, YieldSurface};
