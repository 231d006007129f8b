//! Draws the marks that lie over the background: curves, markers, dots and arrows. Lengths are in pixels.

use super::marker::{MARKER_RADIUS, draw_marker};
use super::painter::Painter;
use crate::plot::area::PlotArea;
use crate::plot::clip::visible_pieces;
use crate::plot::mark::{Arrow, Mark};
use crate::plot::pen::{Align, Pen, text_width};
use crate::plot::point::{Point, displacement, rectangle};
use crate::plot::simplify::simplified;
use crate::plot::stroke::{Dash, Stroke};
use crate::plot::theme::Ink;
use std::f64::consts::TAU;

pub fn draw(painter: &mut Painter, mark: &Mark, area: &PlotArea) {
    match mark {
        Mark::Curve { points, stroke, .. } => draw_curve(painter, area, points, *stroke, false),
        Mark::Path { points, stroke } => draw_curve(painter, area, points, *stroke, true),
        Mark::Marker { at, shape, ink, .. } => {
            if let Some(place) = area.visible(*at) {
                draw_marker(painter.pen, place, MARKER_RADIUS * painter.scale, *shape, *ink);
            }
        }
        Mark::Polygon { outline, ink } => draw_polygon(painter.pen, area, outline, *ink),
        Mark::Dots { points, ink } => draw_dots(painter.pen, area, points, *ink),
        Mark::Scatter { points, ink, .. } => draw_scatter(painter, area, points, *ink),
        Mark::Arrows { arrows, ink } => {
            for arrow in arrows {
                draw_arrow(painter, area, arrow, *ink);
            }
        }
        Mark::VerticalLine { at, label } => {
            let x = area.x_to_pixels(*at);
            let dash = if label.is_empty() { Dash::Solid } else { Dash::Dashed };
            if area.contains([x, area.top]) {
                painter.pen.stroke(&[[x, area.top], [x, area.bottom]], Stroke::hairline(Ink::Muted).with(dash));
            }
        }
        Mark::Note { at, offset, words, ink } => draw_note(painter, area.to_pixels(*at), *offset, words, *ink),
        // These are drawn as shading and as annotations.
        Mark::Band { .. } | Mark::Cells { .. } | Mark::Density(_) | Mark::RegionName { .. } => {}
    }
}

fn draw_curve(painter: &mut Painter, area: &PlotArea, points: &[Point], stroke: Stroke, is_directed: bool) {
    /// A path that keeps leaving the chart would otherwise be covered in arrowheads.
    const PIECES_WITH_ARROWHEADS: usize = 3;

    let stroke = Stroke { width: stroke.width * painter.scale, ..stroke };
    if stroke.width <= 0.0 {
        return;
    }
    for (index, piece) in simplified(area, &visible_pieces(area, points), painter.pen.least_bend()).iter().enumerate() {
        painter.pen.stroke(piece, stroke);
        if is_directed && index < PIECES_WITH_ARROWHEADS {
            draw_arrowheads(painter.pen, piece, stroke);
        }
    }
}

fn draw_arrowheads(pen: &mut dyn Pen, piece: &[Point], stroke: Stroke) {
    /// How far along the path they are: on its first part, before it can have wound round on itself.
    const DISTANCES: [f64; 3] = [45.0, 190.0, 400.0];
    /// The tip, one barb, the notch and the other barb, along and across the path, in units of the head's size.
    const OUTLINE: [Point; 4] = [[1.2, 0.0], [-0.8, 0.85], [-0.3, 0.0], [-0.8, -0.85]];
    /// The head grows with the line, so that it always stands out from it.
    const LEAST_SIZE: f64 = 2.5;
    const SIZE_PER_WIDTH: f64 = 1.5;

    let size = LEAST_SIZE + SIZE_PER_WIDTH * stroke.width;
    let mut due = DISTANCES.into_iter().peekable();
    let mut travelled = 0.0;
    for segment in piece.windows(2) {
        let [x, y] = segment[1];
        let [dx, dy] = displacement(segment[0], segment[1]);
        let length = dx.hypot(dy);
        travelled += length;
        let Some(distance) = due.next_if(|&distance| distance < travelled) else { continue };

        let overshoot = (travelled - distance).min(length);
        let corner = |[along, across]: Point| {
            let along = (along * size - overshoot) / length;
            let across = across * size / length;
            [x + along * dx - across * dy, y + along * dy + across * dx]
        };
        pen.fill(&OUTLINE.map(corner), stroke.ink);
    }
}

fn draw_arrow(painter: &mut Painter, area: &PlotArea, arrow: &Arrow, ink: Ink) {
    const HALF_LENGTH: f64 = 5.5;
    /// One line from the tail to the tip and out to each barb, along and across the arrow, in half lengths.
    const LINE: [Point; 5] = [[-1.0, 0.0], [1.0, 0.0], [0.35, 0.45], [1.0, 0.0], [0.35, -0.45]];

    let Some([x, y]) = area.visible(arrow.at) else { return };
    let dx = arrow.direction[0] * area.width();
    let dy = -arrow.direction[1] * area.height();
    let unit = HALF_LENGTH * painter.scale / dx.hypot(dy);

    let place = |[along, across]: Point| [x + unit * (along * dx - across * dy), y + unit * (along * dy + across * dx)];
    painter.pen.stroke(&LINE.map(place), Stroke { ink, width: painter.scale, dash: Dash::Solid });
}

/// Corners outside the area are pressed onto its border.
fn draw_polygon(pen: &mut dyn Pen, area: &PlotArea, outline: &[Point], ink: Ink) {
    let inside = |&point: &Point| {
        let [x, y] = area.to_pixels(point);
        [x.clamp(area.left, area.right), y.clamp(area.top, area.bottom)]
    };
    pen.fill(&outline.iter().map(inside).collect::<Vec<_>>(), ink);
}

fn draw_dots(pen: &mut dyn Pen, area: &PlotArea, points: &[Point], ink: Ink) {
    /// At this size a square looks round.
    const RADIUS: f64 = 0.7;
    for [x, y] in points.iter().filter_map(|&point| area.visible(point)) {
        pen.fill(&rectangle([x - RADIUS, y - RADIUS], [x + RADIUS, y + RADIUS]), ink);
    }
}

fn draw_scatter(painter: &mut Painter, area: &PlotArea, points: &[Point], ink: Ink) {
    /// More discs than this would hide each other, and are drawn as specks.
    const MOST_DISCS: usize = 300;
    const DISC_RADIUS: f64 = 3.6;
    const DISC_CORNERS: u32 = 16;
    const SPECK_RADIUS: f64 = 1.3;
    const SPECK_CORNERS: u32 = 4;

    let (radius, corners) =
        if points.len() > MOST_DISCS { (SPECK_RADIUS, SPECK_CORNERS) } else { (DISC_RADIUS, DISC_CORNERS) };
    let radius = radius * painter.scale;
    let unit_circle: Vec<Point> =
        (0..corners).map(|corner| (f64::from(corner) * TAU / f64::from(corners)).sin_cos().into()).collect();

    for [x, y] in points.iter().filter_map(|&point| area.visible(point)) {
        let outline: Vec<Point> = unit_circle.iter().map(|[dx, dy]| [x + radius * dx, y + radius * dy]).collect();
        painter.pen.fill(&outline, ink);
    }
}

/// The offset is to the words' near edge, so their centre goes further by half their size.
fn draw_note(painter: &mut Painter, [x, y]: Point, offset: Point, words: &str, ink: Ink) {
    /// That of a line of figures, in ems.
    const HALF_HEIGHT: f64 = 0.4;
    /// Keeps an offset of nothing from dividing by zero.
    const SHORTEST_OFFSET: f64 = 1e-9;

    let distance = offset[0].hypot(offset[1]).max(SHORTEST_OFFSET);
    let half_size = [text_width(words) / 2.0, HALF_HEIGHT];
    let [right, up] = [0, 1].map(|axis| painter.font * offset[axis] * (1.0 + half_size[axis] / distance));
    painter.write(words, [x + right, y - up], ink, Align::Centre);
}
