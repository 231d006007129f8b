//! The numbers behind a figure, for its table and its CSV file. They are read from its marks, so that every figure has
//! a table without code of its own, and the table cannot disagree with the picture.

use crate::plot::figure::{Chart, Figure, LegendSymbol};
use crate::plot::mark::Mark;
use crate::plot::point::{Point, heights};
use creel_core::exchange::csv::{Cells, Column};

/// The cells along each side of a map that are listed, which keeps its table to a few hundred rows.
const MAP_STEPS: usize = 24;
/// The points listed from each column of a density, which keeps its file to what a spreadsheet can plot.
const MOST_IN_A_COLUMN: usize = 100;

/// The columns of each chart's curves and maps, and then a list of all markers.
pub fn columns(figure: &Figure) -> Vec<Column> {
    if !figure.table.is_empty() {
        return figure.table.clone();
    }

    let mut table =
        Table { figure, columns: Vec::new(), last_x: Vec::new(), marker_names: Vec::new(), markers: Vec::new() };
    for chart in &figure.charts {
        // In a phase portrait the paths matter most, though they are not drawn first.
        let is_path = |mark: &&Mark| matches!(mark, Mark::Path { .. });
        let paths = chart.marks.iter().filter(is_path);
        let others = chart.marks.iter().filter(|mark| !is_path(mark));
        for mark in paths.chain(others) {
            table.add(chart, mark);
        }
    }
    table.finish()
}

struct Table<'a> {
    figure: &'a Figure,
    columns: Vec<Column>,
    /// The horizontal values of the last curve, as bits so that gaps compare equal.
    last_x: Vec<u64>,
    marker_names: Vec<String>,
    markers: Vec<Point>,
}

impl<'a> Table<'a> {
    fn add(&mut self, chart: &Chart, mark: &Mark) {
        match mark {
            Mark::Curve { points, label: Some(label), .. } => self.add_curve(chart, points, &label.long),
            Mark::Curve { points, stroke, .. } | Mark::Path { points, stroke } => {
                match self.meaning(LegendSymbol::Line(*stroke)) {
                    Some(name) => self.add_curve(chart, points, name),
                    None if chart.labelled_curves().next().is_none() => self.add_curve(chart, points, ""),
                    // Beside labelled curves, one with no name is only a guide to the eye.
                    None => {}
                }
            }
            Mark::Dots { points, .. } => self.add_curve(chart, points, "peaks"),
            Mark::Density(density) => {
                let mut points = Vec::new();
                for column in density.columns() {
                    let latest = &column.heights[column.heights.len().saturating_sub(MOST_IN_A_COLUMN)..];
                    points.extend(latest.iter().map(|&height| [column.at, height]));
                }
                self.add_curve(chart, &points, "states visited");
            }
            // Dots with no name repeat the points of a curve.
            Mark::Scatter { name, .. } if name.is_empty() => {}
            Mark::Scatter { points, name, .. } => self.add_curve(chart, points, name),
            Mark::Marker { at, shape, label, .. } => {
                let name = match label.as_str() {
                    "" => self.meaning(LegendSymbol::Marker(*shape)).unwrap_or("point"),
                    label => label,
                };
                self.marker_names.push(name.to_owned());
                self.markers.push(*at);
            }
            Mark::Cells { .. } => self.add_map(chart),
            _ => {}
        }
    }

    /// What the legend says of a symbol.
    fn meaning(&self, symbol: LegendSymbol) -> Option<&'a str> {
        self.figure.legend.iter().find(|entry| entry.symbol == symbol).map(|entry| entry.meaning.as_str())
    }

    /// A curve has a column for its horizontal values only if they differ from those of the curve before.
    fn add_curve(&mut self, chart: &Chart, points: &[Point], name: &str) {
        if points.is_empty() {
            return;
        }
        let x: Vec<u64> = points.iter().map(|[x, _]| x.to_bits()).collect();
        if x != self.last_x {
            self.columns.push(Column::numbers(&self.figure.x.title, points.iter().map(|&[x, _]| x)));
            self.last_x = x;
        }

        let title = &chart.y.title;
        let separator = if title.is_empty() || name.is_empty() { "" } else { ": " };
        self.columns.push(Column::numbers(format!("{title}{separator}{name}"), heights(points)));
    }

    fn add_map(&mut self, chart: &Chart) {
        let middle = |step: usize| (step as f64 + 0.5) / MAP_STEPS as f64;
        let fractions: Vec<Point> =
            (0..MAP_STEPS * MAP_STEPS).map(|cell| [middle(cell / MAP_STEPS), middle(cell % MAP_STEPS)]).collect();

        for (index, axis) in [&self.figure.x, &chart.y].into_iter().enumerate() {
            self.columns.push(Column::numbers(&axis.title, fractions.iter().map(|at| axis.range.at(at[index]))));
        }
        let meanings = fractions.iter().map(|&at| chart.cell_at(at).unwrap_or_default().to_owned());
        self.columns.push(Column { heading: "there".into(), cells: Cells::Words(meanings.collect()) });
    }

    fn finish(self) -> Vec<Column> {
        let Table { figure, mut columns, marker_names, markers, .. } = self;
        if markers.is_empty() {
            return columns;
        }
        let y_title = match figure.charts.as_slice() {
            [only] if !only.y.title.is_empty() => &only.y.title,
            _ => "value",
        };
        columns.push(Column { heading: "marked".into(), cells: Cells::Words(marker_names) });
        columns.push(Column::numbers(&figure.x.title, markers.iter().map(|&[x, _]| x)));
        columns.push(Column::numbers(y_title, heights(&markers)));
        columns
    }
}
