//! Creel's figures, described apart from what they are drawn on. Nothing here knows of a browser.
//!
//! A result becomes a picture in three steps:
//!
//! 1. A function in [`figures`] turns it into a [`Figure`]: axes, and [`Mark`]s in the data's own units.
//! 2. [`Layout::new`] fits the figure to a size in pixels, and chooses its ticks and labels.
//! 3. [`render`] draws it with a [`Pen`]. The page's pen paints a canvas, and the one in [`export`] writes SVG.
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `plot` | The general machinery, which knows of no model. Its items are exported here |
//! | [`figures`] | The figure of each kind of result |
//! | [`export`] | A figure as a file: a captioned picture, or a table of its numbers |
//! | [`share`] | A link as a snippet for course notes, or as a QR code |
//!
//! A plotting library would draw as it goes. A figure here is plain data, so the page can compare it with the last one,
//! read values under the pointer and list its numbers.

pub mod export;
pub mod figures;
mod plot;
pub mod share;
#[cfg(test)]
mod tests;

pub use plot::area::PlotArea;
pub use plot::axis::Axis;
pub use plot::figure::{Chart, Figure, LegendEntry, LegendSymbol, Style};
pub use plot::layout::Layout;
pub use plot::mark::{Label, Mark, Shape};
pub use plot::pen::{Align, LEAST_VISIBLE_BEND, Pen, Raster, Text};
pub use plot::point::{Point, height_at};
pub use plot::range::{Range, Tick, round_step};
pub use plot::render::{background, render, render_background, render_marks, render_words};
pub use plot::stroke::{Dash, Stroke};
pub use plot::theme::{Ink, Theme};
