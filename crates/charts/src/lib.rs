//! Charts. A [`Figure`] describes one in the data's own units, [`Layout`] fits it to a size, and [`render`] draws it
//! with any [`Pen`]. The other files build the figures of the views.

mod captions;
mod chart;
mod clip;
mod contour;
pub mod explore;
pub mod fit;
pub mod handout;
pub mod harvest;
mod layout;
mod levels;
pub mod maps;
pub mod numbers;
pub mod plane;
pub mod portrait;
mod range;
mod render;
pub mod series;
pub mod snippets;
pub mod space;
pub mod stability;
pub mod svg;
#[cfg(test)]
mod tests;
mod theme;

pub use chart::{Axis, Chart, Dash, Figure, Label, Mark, Point, Sample, Shape, Stroke, Style, height_at, points};
pub use layout::{Frame, Layout};
pub use range::{Range, round_step};
pub use render::{Align, Pen, Text, ground, render, render_ground, render_marks};
pub use theme::{Ink, Theme};
