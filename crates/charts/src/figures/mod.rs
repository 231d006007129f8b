//! The figure of each kind of result. Each takes what an analysis found and gives a [`Figure`](crate::Figure), choosing
//! the marks, the axes' ranges and the legend. None of them draws, or knows the size at which it will be shown.
//!
//! | View | Modules |
//! | --- | --- |
//! | Simulate | [`time_series`], [`ensemble`], [`portrait`] or [`slope_field`], and [`observations`] over both |
//! | Equilibria | [`stability`], [`cycles`] |
//! | Explore | [`bifurcation`] with [`cycle_branches`], [`exponent`], [`maps`], [`sensitivity`] |
//! | Harvest | [`harvest`] |
//! | Manage | [`manage`], [`game`] |
//! | Data | [`fit`] |

pub mod bifurcation;
pub mod classes;
mod colour_bands;
mod conventions;
pub mod cycle_branches;
pub mod cycles;
pub mod ensemble;
pub mod exponent;
pub mod fit;
pub mod game;
pub mod harvest;
pub mod manage;
pub mod maps;
pub mod observations;
pub mod orbit_diagram;
pub mod portrait;
pub mod sensitivity;
pub mod slope_field;
pub mod stability;
pub mod time_series;
