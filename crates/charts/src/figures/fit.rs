//! The figures of the Data view: a model beside data, its residuals, a stock's status, and a projection.

use super::conventions::{chart_title, curve_label, run_marks};
use crate::plot::point::{heights, points};
use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendEntry, Mark, Point, Shape, Stroke};
use creel_core::analysis::fit::overlay::{Layer, Overlay};
use creel_core::analysis::fit::projection::Projection;
use creel_core::analysis::law::Law;
use creel_core::exchange::csv::Column;
use creel_core::language::Model;
use creel_core::report::noun::Noun;
use creel_core::text::moment;

/// Further observed columns are fitted, but not drawn.
const MOST_CHARTS: usize = 6;
/// An axis follows the model to at most this many times the data's size, so that one far off does not flatten them.
const MODEL_REACH: f64 = 5.0;
/// The most stocks that a projection draws.
const MOST_STOCKS: usize = 3;
/// The axes of the status plot hold at least the first of these multiples of MSY's value, and at most the second.
const LEAST_STATUS_RANGE: f64 = 2.0;
const MOST_STATUS_RANGE: f64 = 8.0;

fn stacked(overlay: &Overlay, chart: impl Fn(&Layer) -> Chart) -> Figure {
    Figure::stacked(Axis::time(overlay.time), overlay.layers.iter().take(MOST_CHARTS).map(chart).collect())
}

fn title(model: &Model, overlay: &Overlay, layer: &Layer) -> String {
    chart_title(&Noun::series(model, layer.series), overlay.layers.len() > 1)
}

/// A chart for each observed series, with the data and the model's curve.
pub fn beside(model: &Model, overlay: &Overlay) -> Figure {
    let figure = stacked(overlay, |layer| {
        let reach = MODEL_REACH * heights(&layer.points).fold(0.0, |most, value| value.abs().max(most));
        let values = heights(&layer.points).chain(heights(&layer.curve).map(|value| value.clamp(-reach, reach)));
        let marks = vec![
            Mark::Scatter { points: layer.points.clone(), ink: Ink::Text, name: "data".into() },
            Mark::labelled_line(layer.curve.clone(), Stroke::series(layer.series), Label::new("model")),
        ];
        Chart { y: Axis::from_zero(values, title(model, overlay, layer)), marks }
    });
    Figure { legend: vec![LegendEntry::marker(Shape::Dot, "data")], ..figure }
}

/// The figure from [`beside`], with the curves of a fit that has not yet been accepted.
pub fn with_fit(figure: &Figure, fit: &Overlay) -> Figure {
    let mut figure = figure.clone();
    for (chart, layer) in figure.charts.iter_mut().zip(&fit.layers) {
        let stroke = Stroke::bold(Ink::Series(layer.series + 1)).with(Dash::Dashed);
        chart.marks.push(Mark::labelled_line(layer.curve.clone(), stroke, Label::new("fit")));
    }
    figure
}

pub fn residuals(model: &Model, overlay: &Overlay) -> Figure {
    stacked(overlay, |layer| {
        let title = match overlay.layers.len() {
            1 if overlay.lognormal => "ln(data / model)".to_owned(),
            1 => "data − model".to_owned(),
            _ => title(model, overlay, layer),
        };
        let symmetric = heights(&layer.residuals).flat_map(|value| [value, -value]);
        let marks = vec![
            Mark::line(overlay.time.map(|t| [t, 0.0]).to_vec(), Stroke::thin(Ink::Muted)),
            Mark::Scatter { points: layer.residuals.clone(), ink: Ink::Series(layer.series), name: "residual".into() },
        ];
        Chart { y: Axis::from_zero(symmetric, title), marks }
    })
}

/// A chart for each of the first stocks, over the data's time and then the future, which is shaded.
pub fn projection(model: &Model, Projection { future: [from, end], samples, .. }: &Projection) -> Figure {
    let Some(&start) = samples.t.first() else { return Figure::default() };
    let chart = |variable: usize| {
        let points = points(&samples.t, &samples.series[variable]);
        let y = Axis::from_zero(heights(&points), "");
        let label = curve_label(&Noun::variable(model, variable));
        let mut marks = vec![Mark::Band { from: *from, to: *end, label: "projected".into() }];
        marks.extend(run_marks(Law::of(model), points, Stroke::series(variable), Some(label)));
        Chart { y, marks }
    };
    let mut stocks: Vec<usize> = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total).collect();
    if stocks.is_empty() {
        stocks.push(0);
    }
    let charts = stocks.into_iter().take(MOST_STOCKS).map(chart).collect();

    // The table also has the formulas, such as the catch.
    let column =
        |(series, values): (usize, &Vec<f64>)| Column::numbers(Noun::series(model, series).bare(), values.clone());
    let mut table = vec![Column::numbers(Axis::TIME_TITLE, samples.t.clone())];
    table.extend(samples.series.iter().enumerate().map(column));
    let first_step = model.is_stepped.then_some(start);
    Figure { table, first_step, ..Figure::stacked(Axis::time([start, *end]), charts) }
}

/// The Kobe plot: fishing pressure against the stock, each as a multiple of its value at MSY. Each row of `history` is a
/// time, a stock and a fishing rate.
pub fn status(history: &[[f64; 3]]) -> Figure {
    let times: Vec<f64> = history.iter().map(|&[t, ..]| t).collect();
    let points: Vec<Point> = history.iter().map(|&[_, stock, fishing]| [stock, fishing]).collect();
    let Some(last) = history.len().checked_sub(1) else { return Figure::default() };

    let axis = |index: usize, title: &str| {
        let values = points.iter().map(|point| point[index].min(MOST_STATUS_RANGE));
        Axis::from_zero(values.chain([LEAST_STATUS_RANGE]), title)
    };
    let x = axis(0, "stock / stock at MSY");
    let y = axis(1, "fishing rate / rate at MSY");

    let [right, top] = [x.range.at(1.0), y.range.at(1.0)];
    let dated = |row: usize, shape| Mark::marker(points[row], shape, &moment(times[row], times[last] - times[0]));
    let marks = vec![
        Mark::Band { from: 0.0, to: 1.0, label: "overfished".into() },
        Mark::line(vec![[0.0, 1.0], [right, 1.0]], Stroke::thin(Ink::Muted).with(Dash::Dashed)),
        Mark::RegionName { at: [(1.0 + right) / 2.0, (1.0 + top) / 2.0], words: "overfishing".into() },
        Mark::Path { points: points.clone(), stroke: Stroke::bold(Ink::BLUE) },
        dated(0, Shape::Ring),
        dated(last, Shape::Dot),
    ];

    let table = vec![
        Column::numbers(Axis::TIME_TITLE, times),
        Column::numbers(&x.title, points.iter().map(|&[stock, _]| stock)),
        Column::numbers(&y.title, heights(&points)),
    ];
    Figure { table, ..Figure::new(x, y, marks) }
}
