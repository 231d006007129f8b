//! Results put into words. A result of `solve` or `analysis` goes in with its model, and a sentence comes out that says no
//! more than was computed. The page, the API and saved figures all take their words from here.
//!
//! | Module | Speaks of |
//! | --- | --- |
//! | [`noun`], `precision` | A model's quantities by name, and numbers to a fitting number of figures |
//! | [`run`], [`compared`], [`grouping`] | A run, the runs beside it, and which of its series share a chart |
//! | [`equilibria`], [`stability`], [`derivation`] | Equilibria, delays and Lyapunov functions, and the algebra behind them |
//! | [`cycles`], [`seasons`] | Cycles and how far their list can be trusted, and those that keep time with seasons or steps |
//! | [`chance`] | Ensembles and risks, and what leaves the noise out |
//! | [`conserved`] | The totals that a model conserves |
//! | [`explore`], [`economics`], [`fit`] | The results of the Explore, Harvest and Data views |
//! | [`strategies`], [`game`] | Harvest rules, and a fishery that the reader runs |
//! | [`cycle_branches`], [`exponent`] | Cycles along a parameter, and chaos |
//! | [`assumption`], [`claims`] | Whether a model's assumptions, and a paper's claims, hold |

pub mod assumption;
pub mod chance;
pub mod claims;
pub mod classes;
pub mod compared;
pub mod conserved;
pub mod cycle_branches;
pub mod cycles;
pub mod derivation;
pub mod economics;
pub mod equilibria;
pub mod events;
pub mod explore;
pub mod exponent;
pub mod fit;
pub mod game;
pub mod grouping;
pub mod law;
pub mod noun;
mod precision;
pub mod run;
pub mod seasons;
pub mod stability;
pub mod stocks;
pub mod strategies;
#[cfg(test)]
mod tests;
