//! What can be said of a model beyond its curves. Everything here works on any model.
//!
//! `steady` compiles a model's equations at rest. `equilibria` finds their `roots` and the `stability` of each.
//! `outcome` and `fate` judge a run: what it has done, and where it is heading. `tracker` follows the
//! equilibria as parameters change, for `economics`, `bifurcation` and `explore`. `fit` holds a model against data.

pub mod bifurcation;
pub mod dynamics;
pub mod economics;
pub mod equilibria;
pub mod explore;
pub mod extremes;
pub mod fit;
pub mod limit_set;
pub mod roots;
pub mod stability;
#[cfg(test)]
mod tests;
pub mod tracker;
pub mod trend;
