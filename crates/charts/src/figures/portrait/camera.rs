//! Three variables in a box, in orthographic projection from any side. The box's walls and scales are made as ordinary
//! marks, so that nothing else in the crate needs a third dimension.
//!
//! Places in the box are fractions of its three axes, of which the last is vertical. Places on the page are in sides of
//! the box, from its centre.

use crate::plot::point::{GAP, displacement};
use crate::{Axis, Figure, Ink, Mark, Point, Range, Stroke, Style};

/// The azimuth and the elevation in degrees, at which all three axes are easy to read.
pub const DEFAULT_TURN: [f64; 2] = [-30.0, 22.0];
/// Half the width of the picture: a little over half the box's diagonal, so that it fits at any turn.
const HALF_WIDTH: f64 = 0.92;
/// A point on a wall is inside, whatever the rounding.
const ROUNDING: f64 = 1e-9;
const VERTICAL_AXIS: usize = 2;

const TICKS: usize = 6;
/// An edge that looks shorter than this has no room for numbers.
const SHORTEST_SCALE: f64 = 0.3;
/// Only ticks in this part of an edge are numbered, since at the corners two scales meet.
const NUMBERED: std::ops::Range<f64> = 0.07..0.93;
/// From an edge to its numbers and to its symbol, in ems. Numbers are wider than tall, so the vertical axis needs more.
const NUMBER_OFFSET: f64 = 0.4;
const SYMBOL_OFFSET: f64 = 2.0;
const VERTICAL_SYMBOL_OFFSET: f64 = 2.6;

pub struct Camera {
    ranges: [Range; 3],
    /// The page's directions, in the box.
    right: [f64; 3],
    up: [f64; 3],
    /// For each axis, the end that is further from the eye: 0 or 1.
    far: [f64; 3],
}

/// One of the four edges of the box that run along an axis.
#[derive(Clone, Copy)]
struct Edge {
    axis: usize,
    /// Its place on the next axis and on the one after.
    across: [f64; 2],
}

impl Camera {
    pub fn new(ranges: [Range; 3], [azimuth, elevation]: [f64; 2]) -> Camera {
        let (sin_azimuth, cos_azimuth) = azimuth.to_radians().sin_cos();
        let (sin_elevation, cos_elevation) = elevation.to_radians().sin_cos();
        let line_of_sight = [-sin_azimuth * cos_elevation, cos_azimuth * cos_elevation, -sin_elevation];
        Camera {
            ranges,
            right: [cos_azimuth, sin_azimuth, 0.0],
            up: [-sin_azimuth * sin_elevation, cos_azimuth * sin_elevation, cos_elevation],
            far: line_of_sight.map(|part| f64::from(part > 0.0)),
        }
    }

    /// The place on the page of three values. What lies outside the box is not drawn.
    pub fn project(&self, values: &[f64]) -> Point {
        let fractions = [0, 1, 2].map(|axis| self.ranges[axis].fraction(values[axis]));
        let is_inside = fractions.iter().all(|fraction| (-ROUNDING..=1.0 + ROUNDING).contains(fraction));
        if is_inside { self.on_page(fractions) } else { GAP }
    }

    /// The three far walls with their grids and scales, and then `marks`.
    pub fn figure(&self, symbols: &[String; 3], marks: Vec<Mark>) -> Figure {
        let mut all = Vec::new();
        for (axis, symbol) in symbols.iter().enumerate() {
            self.add_axis(&mut all, axis, symbol);
        }
        all.extend(marks);

        let side = || Axis::new(Range::exact(-HALF_WIDTH, HALF_WIDTH), "");
        Figure { style: Style::Picture, ..Figure::new(side(), side(), all) }
    }

    fn on_page(&self, fractions: [f64; 3]) -> Point {
        [self.right, self.up].map(|direction| (0..3).map(|axis| (fractions[axis] - 0.5) * direction[axis]).sum())
    }

    fn on_edge(&self, edge: Edge, along: f64) -> Point {
        let mut fractions = [along; 3];
        fractions[(edge.axis + 1) % 3] = edge.across[0];
        fractions[(edge.axis + 2) % 3] = edge.across[1];
        self.on_page(fractions)
    }

    /// The edges of the two far walls along an axis: one's outer edge, the one that they share, and the other's.
    fn far_edges(&self, axis: usize) -> [Edge; 3] {
        let [a, b] = [self.far[(axis + 1) % 3], self.far[(axis + 2) % 3]];
        [[1.0 - a, b], [a, b], [a, 1.0 - b]].map(|across| Edge { axis, across })
    }

    /// The outer edge that is lowest, or for the vertical axis furthest left.
    fn scale_edge(&self, axis: usize) -> Edge {
        let [first, _, second] = self.far_edges(axis);
        let coordinate = if axis == VERTICAL_AXIS { 0 } else { 1 };
        if self.on_edge(second, 0.5)[coordinate] < self.on_edge(first, 0.5)[coordinate] { second } else { first }
    }

    /// An axis's grid lines across the far walls, its numbers and its symbol.
    fn add_axis(&self, marks: &mut Vec<Mark>, axis: usize, symbol: &str) {
        let grid_line = |along: f64, ink: Ink| {
            Mark::line(self.far_edges(axis).map(|edge| self.on_edge(edge, along)).to_vec(), Stroke::hairline(ink))
        };

        let edge = self.scale_edge(axis);
        let [dx, dy] = displacement(self.on_edge(edge, 0.0), self.on_edge(edge, 1.0));
        let length = dx.hypot(dy).max(ROUNDING);
        let normal = [-dy / length, dx / length];
        let middle = self.on_edge(edge, 0.5);
        let outward = normal.map(|part| part * (normal[0] * middle[0] + normal[1] * middle[1]).signum());
        let note = |along: f64, distance: f64, words: String, ink: Ink| Mark::Note {
            at: self.on_edge(edge, along),
            offset: outward.map(|part| part * distance),
            words,
            ink,
        };

        for tick in self.ranges[axis].ticks(TICKS) {
            let along = self.ranges[axis].fraction(tick.value);
            marks.push(grid_line(along, Ink::Grid));
            if length > SHORTEST_SCALE && NUMBERED.contains(&along) {
                marks.push(note(along, NUMBER_OFFSET, tick.label, Ink::Muted));
            }
        }
        marks.push(grid_line(0.0, Ink::Faint));
        marks.push(grid_line(1.0, Ink::Faint));

        let distance = if axis == VERTICAL_AXIS { VERTICAL_SYMBOL_OFFSET } else { SYMBOL_OFFSET };
        marks.push(note(0.5, distance, symbol.to_owned(), Ink::Text));
    }
}
