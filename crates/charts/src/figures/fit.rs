//! A model beside data: the fit, its residuals, and a stock's status.

use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendSymbol, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::fit::Data;
use creel_core::analysis::fit::overlay::{Layer, Overlay, thinned};
use creel_core::language::Model;
use creel_core::report::noun::Noun;
use creel_core::text::moment;

/// Further observed columns are fitted, but not drawn.
const MOST_CHARTS: usize = 6;

fn heights(points: &[Point]) -> impl Iterator<Item = f64> {
    points.iter().map(|point| point[1])
}

fn name(model: &Model, series: usize) -> Noun {
    Noun::of(model, model.series().nth(series).unwrap_or(creel_core::language::Symbol::Variable(0)))
}

fn stack(model: &Model, overlay: &Overlay, chart: impl Fn(&Layer, Noun) -> Chart) -> Figure {
    let charts = overlay.layers.iter().take(MOST_CHARTS).map(|layer| chart(layer, name(model, layer.series)));
    Figure::stacked(Axis::time(overlay.time), charts.collect())
}

/// Stacked charts have room only for a short title.
fn title(overlay: &Overlay, noun: Noun) -> String {
    if overlay.layers.len() > 1 && noun.bare().len() > 12 { noun.symbol } else { noun.bare().to_owned() }
}

pub fn beside(model: &Model, overlay: &Overlay) -> Figure {
    let figure = stack(model, overlay, |layer, noun| {
        // A model that runs far off must not flatten the data.
        let reach = 5.0 * heights(&layer.points).fold(0.0, |most, value| value.abs().max(most));
        let values = heights(&layer.points).chain(heights(&layer.curve).map(|value| value.clamp(-reach, reach)));
        let marks = vec![
            Mark::Scatter { points: layer.points.clone(), ink: Ink::Text, name: "data".into() },
            Mark::Curve {
                points: layer.curve.clone(),
                stroke: Stroke::series(layer.series),
                label: Label::of("model"),
            },
        ];
        Chart { y: Axis::from_zero(values, title(overlay, noun)), marks }
    });
    Figure { legend: vec![(LegendSymbol::Marker(Shape::Dot), "data".into())], ..figure }
}

pub fn with_fit(figure: &Figure, fit: &Overlay) -> Figure {
    let mut figure = figure.clone();
    for (chart, layer) in figure.charts.iter_mut().zip(&fit.layers) {
        let stroke = Stroke::bold(Ink::Series(layer.series + 1)).with(Dash::Dashed);
        chart.marks.push(Mark::Curve { points: layer.curve.clone(), stroke, label: Label::of("fit") });
    }
    figure
}

pub fn residuals(model: &Model, overlay: &Overlay) -> Figure {
    stack(model, overlay, |layer, noun| {
        let words = match (overlay.layers.len(), overlay.lognormal) {
            (1, true) => "ln(data / model)".to_owned(),
            (1, false) => "data − model".to_owned(),
            _ => title(overlay, noun),
        };
        let zero = Mark::line(overlay.time.map(|t| [t, 0.0]).to_vec(), Stroke::bold(Ink::Muted).thin());
        let scatter =
            Mark::Scatter { points: layer.residuals.clone(), ink: Ink::Series(layer.series), name: "residual".into() };
        Chart {
            y: Axis::from_zero(heights(&layer.residuals).flat_map(|value| [value, -value]), words),
            marks: vec![zero, scatter],
        }
    })
}

/// The Kobe plot: fishing pressure against the stock, each as a multiple of its value at MSY.
pub fn status(path: &[[f64; 3]]) -> Figure {
    let (Some(first), Some(last)) = (path.first(), path.last()) else { return Figure::default() };
    let axis = |k: usize, title: &str| Axis::from_zero(path.iter().map(|at| at[k].min(8.0)).chain([2.0]), title);
    let (x, y) = (axis(1, "stock / stock at MSY"), axis(2, "fishing rate / rate at MSY"));
    let (right, top, guide) = (x.range.at(1.0), y.range.at(1.0), Stroke::bold(Ink::Muted).thin().with(Dash::Dashed));
    let end = |at: &[f64; 3], shape| Mark::spot([at[1], at[2]], shape, &moment(at[0], last[0] - first[0]));
    let marks = vec![
        Mark::Band { from: 0.0, to: 1.0, label: "overfished".into() },
        Mark::line(vec![[0.0, 1.0], [right, 1.0]], guide),
        Mark::Region { at: [(1.0 + right) / 2.0, (1.0 + top) / 2.0], words: "overfishing".into() },
        Mark::Path { points: path.iter().map(|at| [at[1], at[2]]).collect(), stroke: Stroke::series(0) },
        end(first, Shape::Ring),
        end(last, Shape::Dot),
    ];
    let headings = ["time, t", &x.title, &y.title].into_iter().zip(0..);
    let numbers = headings
        .map(|(heading, k)| creel_core::exchange::csv::Column::numbers(heading, path.iter().map(|at| at[k])))
        .collect();
    Figure { numbers, ..Figure::new(x, y, marks) }
}

/// Observations thinned for drawing: each column's points, and every so many whole rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Observed {
    columns: Vec<(usize, Vec<Point>)>,
    rows: Data,
}

impl Observed {
    pub fn new(data: &Data) -> Observed {
        let columns = data.observed.iter().map(|(series, values)| (*series, thinned(&data.t, values))).collect();
        Observed { columns, rows: data.rows((0..data.t.len()).step_by(data.t.len().div_ceil(2000))) }
    }

    /// Adds them to the time series, whose charts show these groups of series.
    pub fn over_time(&self, figure: &mut Figure, model: &Model, groups: &[Vec<usize>], log: bool) {
        for (chart, group) in figure.charts.iter_mut().zip(groups) {
            for (series, points) in self.columns.iter().filter(|(series, _)| group.contains(series)) {
                let ends = [0.0, 1.0].map(|share| chart.y.range.at(share));
                if heights(points).any(|value| value > ends[1] || (value < ends[0] && (value > 0.0 || !log))) {
                    chart.y.range = chart.y.range.joined(Range::around(heights(points), log));
                }
                let name = format!("{} (data)", name(model, *series).bare());
                chart.marks.push(Mark::Scatter { points: points.clone(), ink: Ink::Series(*series), name });
            }
        }
    }

    /// The rows as points of the phase plane, if both of its variables are observed.
    pub fn in_plane(&self, axes: &[usize]) -> Option<Mark> {
        let column =
            |axis: &usize| self.rows.observed.iter().find(|(series, _)| series == axis).map(|(_, values)| values);
        let [x, y] = axes else { return None };
        let points =
            crate::points(column(x)?, column(y)?).into_iter().filter(|point| !(point[0] + point[1]).is_nan()).collect();
        Some(Mark::Scatter { points, ink: Ink::Muted, name: "data".into() })
    }
}
