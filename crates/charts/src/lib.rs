//! Charts. A [`Figure`] describes one in the data's own units, [`Layout`] fits it to a size, and [`render`] draws it
//! with any [`Pen`].

pub mod export;
pub mod figures;
mod plot;
pub mod share;
#[cfg(test)]
mod tests;

pub use plot::figure::{
    Axis, Chart, Dash, Figure, Label, LegendEntry, LegendSymbol, Mark, Point, Shape, Stroke, Style, height_at, points,
};
pub use plot::layout::{Layout, PlotArea};
pub use plot::range::{Range, round_step};
pub use plot::render::{Align, Pen, Text, background, render, render_background, render_marks};
pub use plot::theme::{Ink, Theme};
