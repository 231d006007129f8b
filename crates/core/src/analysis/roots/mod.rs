//! All roots of a system of equations, with a proof that there are no others where one can be had.
//!
//! A [`Problem`] goes in and its [`Roots`] come out, by branch and prune in interval arithmetic:
//!
//! 1. `expansion` writes each equation as a `polynomial` in the unknowns and in whatever else it contains.
//! 2. `subsystem` splits the system at each unknown that is a factor, which separates the faces where a species is
//!    absent.
//! 3. `search` halves each subsystem's region again and again, and `contract` shrinks or discards each part, with
//!    `krawczyk`.
//! 4. `collector` keeps what is found, and tries Newton's method where the proof gives out.
//! 5. `spurious` removes the roots that only rounding makes.
//!
//! A *region* is a box: an interval, or *side*, for each unknown.

mod collector;
mod contract;
mod expansion;
mod krawczyk;
mod polynomial;
mod problem;
mod search;
mod spurious;
mod subsystem;

pub use expansion::Expansion;
pub use polynomial::Factor;
pub use problem::{Gap, Problem, Root, Roots};
pub use search::find;
