//! Draws a marker's symbol, in a chart or in a legend. Every shape is a polygon, so that a pen needs no arcs.

use crate::plot::mark::Shape;
use crate::plot::pen::Pen;
use crate::plot::point::Point;
use crate::plot::stroke::Stroke;
use crate::plot::theme::Ink;
use std::f64::consts::TAU;

/// In pixels, at the usual size of type.
pub const MARKER_RADIUS: f64 = 5.0;
/// Each shape's corners lie at this multiple of the radius, so that all look about the same size.
const DISC_SIZE: f64 = 1.1;
const DIAMOND_SIZE: f64 = 1.4;
const CROSS_SIZE: f64 = 1.3;
/// Enough corners to look round.
const DISC_CORNERS: u32 = 24;
/// The pixels of paper round a marker, which set it off from the curves beneath.
const HALO: f64 = 1.5;
/// The hole in a hollow marker, as a fraction of its size.
const HOLE: f64 = 0.65;

pub fn draw_marker(pen: &mut dyn Pen, [x, y]: Point, radius: f64, shape: Shape, ink: Ink) {
    let (corners, size) = match shape {
        Shape::Dot | Shape::Ring => (DISC_CORNERS, DISC_SIZE),
        Shape::Square => (4, DISC_SIZE),
        Shape::Diamond => (4, DIAMOND_SIZE),
        Shape::Cross => (4, CROSS_SIZE),
    };
    // Only a diamond has corners on the axes. The others are turned by half a side.
    let turn = if shape == Shape::Diamond { 0.0 } else { 0.5 };
    let polygon = |radius: f64| -> Vec<Point> {
        let angles = (0..corners).map(|corner| (f64::from(corner) + turn) * TAU / f64::from(corners));
        angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()
    };
    let radius = radius * size;

    if shape == Shape::Cross {
        let ends = polygon(radius);
        pen.stroke(&[ends[0], ends[2]], Stroke::bold(ink));
        pen.stroke(&[ends[1], ends[3]], Stroke::bold(ink));
        return;
    }
    pen.fill(&polygon(radius + HALO), Ink::Paper);
    pen.fill(&polygon(radius), ink);
    if matches!(shape, Shape::Ring | Shape::Diamond) {
        pen.fill(&polygon(HOLE * radius), Ink::Paper);
    }
}
