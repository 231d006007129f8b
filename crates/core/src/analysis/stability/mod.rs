//! The local stability of an equilibrium: a [`Linearisation`] goes in, and its [`Spectrum`] with a verdict comes out.
//!
//! Without a delay the roots are a matrix's eigenvalues. With one there are infinitely many, of which `rightmost` finds
//! those that matter. [`hurwitz`] gives the same verdict on a flow as a student would work it by hand, and [`jury`]
//! on a map.

mod comparison;
pub mod hurwitz;
pub mod jury;
mod linearisation;
mod rightmost;
mod spectrum;

pub use linearisation::{Block, DelayedTerm, Linearisation};
pub use spectrum::{Doubt, Spectrum, Stability};
