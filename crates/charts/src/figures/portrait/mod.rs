//! Phase portraits: a line for one variable, a plane for two, and a box that can be turned for three.
//!
//! [`axes`] chooses the variables and [`kind`] the form of the picture. A [`Portrait`] gathers the runs and equilibria,
//! and gives first the axes' ranges and then the figure. Those are two steps because the page holds the ranges still
//! during a drag, and the vector field is computed over the ranges that are shown.

mod camera;
mod figure;
mod kind;
mod one_variable;
mod scene;
mod vector_field;

pub use camera::DEFAULT_TURN;
pub(super) use figure::stability_legend;
pub use kind::{Kind, axes, kind};
pub(super) use one_variable::Cobweb;
pub use scene::Portrait;
