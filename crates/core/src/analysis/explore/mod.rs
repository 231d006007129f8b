//! What runs come to, over many settings: a [`grid`] of cells for a map of two parameters or for basins of attraction,
//! and the [`sensitivity`] of one [`Quantity`] to each parameter.

pub mod grid;
mod quantity;
pub mod sensitivity;
#[cfg(test)]
mod tests;

pub use quantity::{Measured, Quantity};
