//! A pen, with the sizes of type and line at which one figure is drawn.

use crate::plot::figure::Style;
use crate::plot::pen::{Align, Pen, Text};
use crate::plot::point::Point;
use crate::plot::theme::Ink;

/// The font's size, in pixels, for which the widths of lines and the sizes of markers are given.
const USUAL_FONT: f64 = 15.0;
/// A thumbnail has no type to go by, and is small.
const THUMBNAIL_SCALE: f64 = 0.8;

pub struct Painter<'a> {
    pub pen: &'a mut dyn Pen,
    /// The pixels in an em.
    pub font: f64,
    /// Lines and markers grow with the type, so that a projected figure keeps its proportions.
    pub scale: f64,
}

impl Painter<'_> {
    pub fn new(pen: &mut dyn Pen, font: f64, style: Style) -> Painter<'_> {
        let scale = if style == Style::Thumbnail { THUMBNAIL_SCALE } else { font / USUAL_FONT };
        Painter { pen, font, scale }
    }

    /// Coloured words are bold, which makes their hue easier to match with a curve's.
    pub fn write(&mut self, words: &str, at: Point, ink: Ink, align: Align) {
        self.pen.text(Text { words, at, size: self.font, ink, align, bold: matches!(ink, Ink::Series(_)) });
    }
}
