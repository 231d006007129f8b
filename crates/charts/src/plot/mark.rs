//! The things that a chart shows: curves, markers, shading and words, all in the data's own units.

use super::density::Density;
use super::point::Point;
use super::stroke::Stroke;
use super::theme::Ink;

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// Broken wherever a point is not finite. One with a label is part of the read-out, even if it has no
    /// width and so is not drawn.
    Curve { points: Vec<Point>, stroke: Stroke, label: Option<Label> },
    /// A curve with arrowheads that show its direction.
    Path { points: Vec<Point>, stroke: Stroke },
    /// A symbol at one point.
    Marker { at: Point, shape: Shape, ink: Ink, label: String },
    /// Short arrows, all of one length.
    Arrows { arrows: Vec<Arrow>, ink: Ink },
    /// A shaded stretch of the horizontal axis.
    Band { from: f64, to: f64, label: String },
    /// A line at one place on the horizontal axis. It is dashed if it has a label, even a blank one.
    VerticalLine { at: f64, label: String },
    /// The whole chart as a square grid of cells, row by row from the bottom. Each is an index into `palette`.
    Cells { side: usize, cells: Vec<u8>, palette: Vec<Fill> },
    /// A filled shape, which lies under the curves.
    Polygon { outline: Vec<Point>, ink: Ink },
    /// A small dot at each point.
    Dots { points: Vec<Point>, ink: Ink },
    /// Very many points, which lie under the curves.
    Density(Density),
    /// Measured values, each a disc that is smaller where there are many.
    Scatter { points: Vec<Point>, ink: Ink, name: String },
    /// The name of the region around a point. It is left out if there is no room for it.
    RegionName { at: Point, words: String },
    /// Words set off from a point by `offset`, in ems to the right and upwards.
    Note { at: Point, offset: Point, words: String, ink: Ink },
}

impl Mark {
    /// A curve with no label.
    pub fn line(points: Vec<Point>, stroke: Stroke) -> Mark {
        Mark::Curve { points, stroke, label: None }
    }

    pub fn labelled_line(points: Vec<Point>, stroke: Stroke, label: Label) -> Mark {
        Mark::Curve { points, stroke, label: Some(label) }
    }

    /// A marker in the colour of text.
    pub fn marker(at: Point, shape: Shape, label: &str) -> Mark {
        Mark::Marker { at, shape, ink: Ink::Text, label: label.to_owned() }
    }

    /// A solid vertical line with no label.
    pub fn vertical_line(at: f64) -> Mark {
        Mark::VerticalLine { at, label: String::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Dot,
    Ring,
    Diamond,
    Square,
    Cross,
}

/// The name of a curve, written at its right-hand end. Only `short` is used where room is scarce.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub long: String,
    pub short: String,
}

impl Label {
    /// One with no shorter form.
    pub fn new(words: &str) -> Label {
        Label { long: words.to_owned(), short: words.to_owned() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrow {
    pub at: Point,
    /// In fractions of the axes.
    pub direction: Point,
}

/// The colour of some cells of a grid, and what it stands for.
#[derive(Clone, Debug, PartialEq)]
pub struct Fill {
    pub ink: Ink,
    pub meaning: String,
}
