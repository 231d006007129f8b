//! General numerical methods. They take numbers and closures, and know nothing of models.

pub mod arclength;
mod eigen;
mod lu;
mod newton;
mod scalar;
mod simplex;

pub use eigen::{balance, eigenvalues};
pub use lu::Lu;
pub use newton::{Domain, Linearised, differences, newton};
pub use scalar::{Dice, bisect, peak};
pub use simplex::climb;
