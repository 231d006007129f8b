//! The five operations that a surface needs in order to show any figure, and an estimate of the room that words take.

use super::area::PlotArea;
use super::point::Point;
use super::stroke::Stroke;
use super::theme::Ink;

/// A surface to draw on, in CSS pixels.
pub trait Pen {
    /// A horizontal or vertical hairline, on whole pixels.
    fn rule(&mut self, from: Point, to: Point, ink: Ink);
    fn stroke(&mut self, points: &[Point], stroke: Stroke);
    fn fill(&mut self, outline: &[Point], ink: Ink);
    fn text(&mut self, text: Text);
    /// Lays one ink over the whole of an area.
    fn shade(&mut self, raster: &Raster, area: &PlotArea, ink: Ink);

    /// The pixels of a raster to a CSS pixel.
    fn resolution(&self) -> f64;

    /// A curve's bends of fewer pixels than this are not worth drawing.
    fn least_bend(&self) -> f64 {
        LEAST_VISIBLE_BEND
    }
}

/// In pixels, in a picture that holds still.
pub const LEAST_VISIBLE_BEND: f64 = 0.08;

/// An opacity for each pixel, row by row from the top.
#[derive(Debug)]
pub struct Raster {
    pub width: usize,
    pub opacities: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub words: &'a str,
    /// The height is that of the middle of the letters.
    pub at: Point,
    pub size: f64,
    pub ink: Ink,
    pub align: Align,
    pub bold: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, reading upwards.
    Vertical,
}

/// How much wider than [`text_width`] a text may be in bold, or in a substitute font.
pub const WIDER_FONT: f64 = 1.06;

/// About how wide a text is, in ems. No pen is asked, so that a layout is the same on every surface.
pub fn text_width(text: &str) -> f64 {
    const NARROW: f64 = 0.3;
    const USUAL: f64 = 0.52;
    const WIDE: f64 = 0.72;

    let width = |letter: char| match letter {
        ' ' | '\u{a0}' | ',' | '.' | ':' | ';' | '(' | ')' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' => NARROW,
        'm' | 'w' | '×' => WIDE,
        _ if letter.is_uppercase() => WIDE,
        _ => USUAL,
    };
    text.chars().map(width).sum()
}
