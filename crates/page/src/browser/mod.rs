//! Everything that speaks to the browser, other than the components.

pub mod address;
pub mod canvas;
pub mod desk;
pub mod engine;
