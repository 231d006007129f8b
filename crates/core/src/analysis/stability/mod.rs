//! The stability of an equilibrium.

pub mod crossings;
pub mod hurwitz;
mod linear;
pub mod lyapunov;
mod rightmost;
mod spectrum;
pub mod sweep;

pub use linear::{DelayedTerm, Linearisation};
pub use spectrum::{Doubt, Spectrum, Stability};
