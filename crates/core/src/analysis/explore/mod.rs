//! What runs come to, over many settings: a `grid` of cells for a map or for basins, and the `sensitivity` of one
//! quantity to each parameter.

pub mod grid;
mod quantity;
pub mod sensitivity;
#[cfg(test)]
mod tests;

pub use quantity::Quantity;
