//! The rectangle inside a chart's axes, which converts between the data's units and pixels.

use super::point::Point;
use super::range::Range;

/// A point this many pixels outside still counts as inside, so that rounding hides nothing that lies on an axis.
const TOLERANCE: f64 = 1.0;

/// Its edges are in CSS pixels from the figure's top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlotArea {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub x: Range,
    pub y: Range,
}

impl PlotArea {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn x_to_pixels(&self, x: f64) -> f64 {
        self.left + self.x.fraction(x) * self.width()
    }

    pub fn y_to_pixels(&self, y: f64) -> f64 {
        self.bottom - self.y.fraction(y) * self.height()
    }

    pub fn to_pixels(&self, [x, y]: Point) -> Point {
        [self.x_to_pixels(x), self.y_to_pixels(y)]
    }

    pub fn to_data(&self, [x, y]: Point) -> Point {
        [self.x.at((x - self.left) / self.width()), self.y.at((self.bottom - y) / self.height())]
    }

    /// Whether a place in pixels is inside.
    pub fn contains(&self, [x, y]: Point) -> bool {
        (self.left - TOLERANCE..=self.right + TOLERANCE).contains(&x)
            && (self.top - TOLERANCE..=self.bottom + TOLERANCE).contains(&y)
    }

    /// A point of the data in pixels, if it is inside.
    pub fn visible(&self, point: Point) -> Option<Point> {
        let place = self.to_pixels(point);
        self.contains(place).then_some(place)
    }
}
