//! The description of a figure, in the data's own units.

use crate::{Ink, Range, Theme};
use creel_core::exchange::csv::Column;

pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub ink: Ink,
    pub width: f64,
    pub dash: Dash,
}

impl Stroke {
    pub fn bold(ink: Ink) -> Stroke {
        Stroke { ink, width: 2.25, dash: Dash::Solid }
    }

    /// The stroke of a model's series. Once the hues run out, dashes tell them apart.
    pub fn series(index: usize) -> Stroke {
        Stroke::bold(Ink::Series(index)).with([Dash::Solid, Dash::Dashed, Dash::Dotted][index / Theme::HUES % 3])
    }

    pub fn with(self, dash: Dash) -> Stroke {
        Stroke { dash, ..self }
    }

    pub fn thin(self) -> Stroke {
        Stroke { width: 1.25, ..self }
    }

    /// The lengths of dash and gap.
    pub fn pattern(self) -> Vec<f64> {
        match self.dash {
            Dash::Solid => Vec::new(),
            Dash::Dashed => vec![3.0 + 2.0 * self.width, 2.0 + 2.0 * self.width],
            Dash::Dotted => vec![0.1, 2.0 + 1.5 * self.width],
        }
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

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// Broken wherever a point is not finite. One with a label is part of the read-out, even if it has no
    /// width and so is not drawn.
    Curve {
        points: Vec<Point>,
        stroke: Stroke,
        label: Option<Label>,
    },
    /// A curve with arrowheads that show its direction.
    Path {
        points: Vec<Point>,
        stroke: Stroke,
    },
    Marker {
        at: Point,
        shape: Shape,
        ink: Ink,
        label: String,
    },
    /// Short arrows, each a place and a direction in shares of the axes.
    Arrows {
        arrows: Vec<[Point; 2]>,
        ink: Ink,
    },
    /// A shaded stretch of the horizontal axis.
    Band {
        from: f64,
        to: f64,
        label: String,
    },
    /// A line at one place on the horizontal axis.
    VerticalLine {
        at: f64,
        label: String,
    },
    /// The whole chart as a grid of cells, row by row from the bottom. Each is a place in `palette`.
    Cells {
        side: usize,
        cells: Vec<u8>,
        palette: Vec<(Ink, String)>,
    },
    /// A filled shape, which lies under the curves.
    Area {
        outline: Vec<Point>,
        ink: Ink,
    },
    /// A small dot at each point.
    Dots {
        points: Vec<Point>,
        ink: Ink,
    },
    /// Measured values, each a spot that is smaller the more there are.
    Scatter {
        points: Vec<Point>,
        ink: Ink,
        name: String,
    },
    /// The name of the region around a place. It is left out if there is no room for it.
    Region {
        at: Point,
        words: String,
    },
    /// Words set off from a place, by a distance in heights of the type.
    Note {
        at: Point,
        offset: Point,
        words: String,
        ink: Ink,
    },
}

impl Label {
    pub fn of(words: &str) -> Option<Label> {
        Some(Label { long: words.to_owned(), short: words.to_owned() })
    }
}

impl Mark {
    pub fn line(points: Vec<Point>, stroke: Stroke) -> Mark {
        Mark::Curve { points, stroke, label: None }
    }

    pub fn spot(at: Point, shape: Shape, label: &str) -> Mark {
        Mark::Marker { at, shape, ink: Ink::Text, label: label.to_owned() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub range: Range,
    pub title: String,
    /// Its numbers may be years, which take no comma.
    pub is_time: bool,
    /// Words to stand at 0, 1, 2 and so on, in place of numbers.
    pub names: Vec<String>,
}

impl Axis {
    pub fn new(range: Range, title: impl Into<String>) -> Axis {
        Axis { range, title: title.into(), is_time: false, names: Vec::new() }
    }

    /// One that holds these values and zero.
    pub fn from_zero(values: impl Iterator<Item = f64>, title: impl Into<String>) -> Axis {
        Axis::new(Range::around(values.chain([0.0]), false), title)
    }

    pub fn time([start, end]: [f64; 2]) -> Axis {
        Axis { range: Range::exact(start, end), title: "time, t".into(), is_time: true, names: Vec::new() }
    }

    pub fn ticks(&self, count: usize) -> Vec<(f64, String)> {
        if !self.names.is_empty() {
            return (0..).map(f64::from).zip(self.names.clone()).collect();
        }
        self.range.ticks(count).into_iter().map(|(value, label)| (value, self.punctuated(label))).collect()
    }

    pub fn reading(&self, value: f64) -> String {
        self.names.get(value.round() as usize).cloned().unwrap_or_else(|| self.punctuated(self.range.reading(value)))
    }

    fn punctuated(&self, number: String) -> String {
        if self.is_time && self.range.at(1.0) < 1e4 { number.replace(',', "") } else { number }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub y: Axis,
    pub marks: Vec<Mark>,
}

/// One chart, or several stacked over the same horizontal axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: Axis,
    pub charts: Vec<Chart>,
    pub style: Style,
    /// What the marks mean, where they are not labelled.
    pub legend: Vec<(LegendSymbol, String)>,
    /// The numbers behind it, where they are not simply those of its marks.
    pub numbers: Vec<Column>,
}

/// A symbol, and the words beside it.
pub type LegendEntry = (LegendSymbol, String);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LegendSymbol {
    Line(Stroke),
    Marker(Shape),
    Patch(Ink),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Axes,
    /// No axes and no words.
    Thumbnail,
    /// A square with no axes of its own.
    Picture,
}

/// An empty figure, for while there is nothing to show.
impl Default for Figure {
    fn default() -> Figure {
        let side = || Axis::new(Range::exact(0.0, 1.0), "");
        Figure { style: Style::Thumbnail, ..Figure::new(side(), side(), Vec::new()) }
    }
}

impl Figure {
    pub fn new(x: Axis, y: Axis, marks: Vec<Mark>) -> Figure {
        Figure::stacked(x, vec![Chart { y, marks }])
    }

    pub fn stacked(x: Axis, charts: Vec<Chart>) -> Figure {
        Figure { x, charts, style: Style::Axes, legend: Vec::new(), numbers: Vec::new() }
    }

    /// Widens the axes to those of an earlier figure, so that while a slider moves it is the curves that do.
    pub fn hold_axes(&mut self, earlier: &Figure) {
        if (self.charts.len(), self.style) == (earlier.charts.len(), earlier.style) {
            self.x.range = self.x.range.joined(earlier.x.range);
            self.charts
                .iter_mut()
                .zip(&earlier.charts)
                .for_each(|(chart, old)| chart.y.range = chart.y.range.joined(old.y.range));
        }
    }
}

impl Chart {
    /// What the cell at this share of the axes stands for.
    pub fn cell_at(&self, share: Point) -> Option<&str> {
        self.marks.iter().find_map(|mark| {
            let Mark::Cells { side, cells, palette } = mark else { return None };
            let [column, row] = share.map(|share| ((share * *side as f64) as usize).min(side - 1));
            Some(palette.get(usize::from(cells[row * side + column]))?.1.as_str())
        })
    }

    pub fn labelled_curves(&self) -> impl Iterator<Item = (&[Point], Stroke, &Label)> {
        self.marks.iter().filter_map(|mark| match mark {
            Mark::Curve { points, stroke, label: Some(label) } => Some((points.as_slice(), *stroke, label)),
            _ => None,
        })
    }
}

/// The height of a curve whose points go from left to right, if it has one there.
pub fn height_at(points: &[Point], x: f64) -> Option<f64> {
    let after = points.partition_point(|point| point[0] < x);
    let ([x0, y0], [x1, y1]) = (points.get(after.saturating_sub(1))?, points.get(after)?);
    Some(if x == *x1 { *y1 } else { y0 + (y1 - y0) * (x - x0) / (x1 - x0) }).filter(|y| y.is_finite())
}

pub fn points(x: &[f64], y: &[f64]) -> Vec<Point> {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}
