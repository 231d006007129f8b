//! The figures of particular results.

pub mod bifurcation;
mod colour_bands;
pub mod fit;
pub mod harvest;
pub mod maps;
pub mod portrait;
pub mod stability;
pub mod time_series;
