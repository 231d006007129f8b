//! The description of a figure: one chart, or several stacked over one horizontal axis. It has no size and no theme.

use super::axis::Axis;
use super::mark::{Fill, Label, Mark, Shape};
use super::point::Point;
use super::range::Range;
use super::stroke::Stroke;
use super::theme::Ink;
use creel_core::exchange::csv::Column;

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: Axis,
    /// From the top down.
    pub charts: Vec<Chart>,
    pub style: Style,
    /// What the marks mean, where they are not labelled.
    pub legend: Vec<LegendEntry>,
    /// The numbers behind it, where they are not simply those of its marks.
    pub table: Vec<Column>,
    /// Its curves have values only a whole number of units from this place on the horizontal axis.
    pub first_step: Option<f64>,
    /// Its one chart is drawn square, so that over equal ranges a circle is round.
    pub is_square: bool,
}

/// A vertical axis and what is plotted against it.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub y: Axis,
    /// Later marks are drawn over earlier ones.
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Axes,
    /// No axes and no words.
    Thumbnail,
    /// A square with no axes, for a picture whose marks include its own scales.
    Picture,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LegendEntry {
    pub symbol: LegendSymbol,
    pub meaning: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LegendSymbol {
    Line(Stroke),
    Marker(Shape),
    Patch(Ink),
}

impl LegendEntry {
    pub fn line(stroke: Stroke, meaning: &str) -> LegendEntry {
        LegendEntry { symbol: LegendSymbol::Line(stroke), meaning: meaning.to_owned() }
    }

    pub fn marker(shape: Shape, meaning: &str) -> LegendEntry {
        LegendEntry { symbol: LegendSymbol::Marker(shape), meaning: meaning.to_owned() }
    }

    pub fn patch(fill: &Fill) -> LegendEntry {
        LegendEntry { symbol: LegendSymbol::Patch(fill.ink), meaning: fill.meaning.clone() }
    }
}

/// An empty figure, for while there is nothing to show.
impl Default for Figure {
    fn default() -> Figure {
        let axis = || Axis::new(Range::exact(0.0, 1.0), "");
        Figure { style: Style::Thumbnail, ..Figure::new(axis(), axis(), Vec::new()) }
    }
}

impl Figure {
    pub fn new(x: Axis, y: Axis, marks: Vec<Mark>) -> Figure {
        Figure::stacked(x, vec![Chart { y, marks }])
    }

    pub fn stacked(x: Axis, charts: Vec<Chart>) -> Figure {
        Figure {
            x,
            charts,
            style: Style::Axes,
            legend: Vec::new(),
            table: Vec::new(),
            first_step: None,
            is_square: false,
        }
    }

    /// Widens the axes to those of an earlier figure, so that while a slider moves it is the curves that do.
    pub fn hold_axes(&mut self, earlier: &Figure) {
        if self.charts.len() != earlier.charts.len() || self.style != earlier.style {
            return;
        }
        self.x.range = self.x.range.joined(earlier.x.range);
        for (chart, old) in self.charts.iter_mut().zip(&earlier.charts) {
            chart.y.range = chart.y.range.joined(old.y.range);
        }
    }
}

impl Chart {
    /// What the cell at these fractions of the axes stands for.
    pub fn cell_at(&self, fractions: Point) -> Option<&str> {
        self.marks.iter().find_map(|mark| {
            let Mark::Cells { side, cells, palette } = mark else { return None };
            let [column, row] = fractions.map(|fraction| ((fraction * *side as f64) as usize).min(side - 1));
            let fill = palette.get(usize::from(cells[row * side + column]))?;
            Some(fill.meaning.as_str())
        })
    }

    /// Moves the filled shapes before the other marks, which they would otherwise hide.
    pub fn put_shading_underneath(&mut self) {
        let (shapes, others): (Vec<Mark>, Vec<Mark>) =
            self.marks.drain(..).partition(|mark| matches!(mark, Mark::Polygon { .. }));
        self.marks.extend(shapes.into_iter().chain(others));
    }

    pub fn labelled_curves(&self) -> impl Iterator<Item = (&[Point], Stroke, &Label)> {
        self.marks.iter().filter_map(|mark| match mark {
            Mark::Curve { points, stroke, label: Some(label) } => Some((points.as_slice(), *stroke, label)),
            _ => None,
        })
    }

    /// Whether some mark is drawn with this symbol, so that a legend should explain it.
    pub fn shows(&self, symbol: LegendSymbol) -> bool {
        self.marks.iter().any(|mark| match mark {
            Mark::Curve { stroke, points, .. } | Mark::Path { stroke, points } => {
                symbol == LegendSymbol::Line(*stroke) && !points.is_empty()
            }
            Mark::Marker { shape, at, .. } => symbol == LegendSymbol::Marker(*shape) && at[0].is_finite(),
            _ => false,
        })
    }
}
