//! The general machinery of figures.

pub mod annotations;
pub mod clip;
pub mod contour;
pub mod figure;
pub mod layout;
pub mod range;
pub mod render;
pub mod theme;
