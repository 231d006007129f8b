//! General numerical methods. They take numbers and closures, and know nothing of models.
//!
//! | For | Use |
//! | --- | --- |
//! | A linear system, a determinant or a null vector | [`Lu`] |
//! | The eigenvalues of a matrix | [`eigenvalues`] |
//! | A root of several equations | [`newton`] |
//! | A curve of roots | [`arclength`] |
//! | Where a condition on one variable stops holding | [`bisect`] |
//! | A maximum | [`golden_section`] in one variable, [`nelder_mead`] in several |
//! | Sample points that are the same on every run | [`Random`] |
//! | The random numbers of a run with noise | [`Draws`] |
//! | `exp`, `ln` and the like, to the same last bit everywhere | [`elementary`] |
//! | Sorting, in code that the first picture needs | [`sort_by`] |

pub mod arclength;
mod draws;
mod eigen;
pub mod elementary;
mod lu;
mod newton;
mod random;
mod scalar;
mod simplex;
mod sort;
#[cfg(test)]
mod tests;
mod vector;

pub use draws::{Draws, RUNS_PER_BLOCK};
pub use eigen::{balance, eigenvalues};
pub use lu::Lu;
pub use newton::{Domain, Linearised, forward_differences, newton};
pub use random::Random;
pub use scalar::{bisect, golden_section};
pub use simplex::{Stop, Vertex, nelder_mead};
pub use sort::sort_by;
pub use vector::{distance, dot, interpolate, norm, unit_vector};
