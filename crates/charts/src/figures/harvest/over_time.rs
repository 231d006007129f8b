//! A fishery over time: what the present run earns, and the best path of effort.

use super::common::{CATCH, NEUTRAL, RENT, effort_noun, secondary};
use crate::figures::conventions::curve_label;
use crate::plot::point::{heights, points};
use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendEntry, Mark, Stroke};
use creel_core::analysis::economics::Fishery;
use creel_core::analysis::economics::earnings::Earnings;
use creel_core::analysis::economics::path::{BestPath, Limits, Trajectory};
use creel_core::analysis::extremes::extent;
use creel_core::report::grouping::by_size;
use creel_core::report::noun::Noun;
use creel_core::report::stocks::{Stock, stocks};

/// The run's catch, and under it its rent.
pub fn earnings(earnings: &Earnings, time: [f64; 2]) -> Figure {
    let chart = |values: &[f64], stroke: Stroke, name: &str| {
        chart_of(vec![Mark::labelled_line(points(&earnings.t, values), stroke, Label::new(name))])
    };
    Figure::stacked(Axis::time(time), vec![chart(&earnings.catch, CATCH, "catch"), chart(&earnings.rent, RENT, "rent")])
}

/// The efforts and under them the stocks, each beside what constant effort gives.
pub fn path(fishery: &Fishery, path: &BestPath, limits: &Limits) -> Figure {
    let variables = &fishery.model.variables;

    let mut efforts = Vec::new();
    for fleet in 0..fishery.fleets.len() {
        // The efforts' hues come after the variables'.
        let stroke = Stroke::bold(Ink::Series(variables.len() + fleet + 1));
        efforts.extend(best_and_constant(
            path,
            &|run| run.efforts[fleet].clone(),
            stroke,
            &effort_noun(fishery, fleet),
        ));
    }
    let mut charts = vec![chart_of(efforts)];

    let stocks = stocks(&fishery.model);
    let sizes = stocks.iter().map(|stock| extent(&sizes_along(fishery, &path.best, stock)).1.abs()).enumerate();
    for group in by_size(sizes.collect(), false) {
        charts.push(chart_of(
            group.into_iter().flat_map(|index| stock_curves(fishery, path, limits, &stocks[index])).collect(),
        ));
    }

    let mut legend =
        vec![LegendEntry::line(NEUTRAL, "best path"), LegendEntry::line(NEUTRAL.with(Dash::Dashed), "constant effort")];
    if !limits.floors.is_empty() {
        legend.push(LegendEntry::line(NEUTRAL.with(Dash::Dotted), "floor"));
    }
    Figure { legend, ..Figure::stacked(Axis::time(fishery.setup.time), charts) }
}

/// A chart that holds all of these curves.
fn chart_of(marks: Vec<Mark>) -> Chart {
    let curves =
        marks.iter().filter_map(|mark| if let Mark::Curve { points, .. } = mark { Some(points) } else { None });
    Chart { y: Axis::from_zero(curves.flat_map(|points| heights(points)), ""), marks }
}

fn sizes_along(fishery: &Fishery, run: &Trajectory, stock: &Stock) -> Vec<f64> {
    let all = fishery.model.variables.iter().zip(&run.values);
    let state: Vec<&Vec<f64>> = all.filter(|(variable, _)| !variable.running_total).map(|(_, values)| values).collect();
    (0..run.t.len()).map(|k| stock.places.iter().map(|&place| state[place][k]).sum()).collect()
}

fn stock_curves(fishery: &Fishery, path: &BestPath, limits: &Limits, stock: &Stock) -> Vec<Mark> {
    let variable = stock.series;
    let stroke = Stroke::series(variable);
    let mut marks = Vec::new();
    for &(_, floor) in limits.floors.iter().filter(|(floored, _)| *floored == variable) {
        marks.push(Mark::line(fishery.setup.time.map(|t| [t, floor]).to_vec(), stroke.with(Dash::Dotted)));
    }
    marks.extend(best_and_constant(path, &|run| sizes_along(fishery, run, stock), stroke, &stock.noun));
    marks
}

fn best_and_constant(
    path: &BestPath,
    pick: &dyn Fn(&Trajectory) -> Vec<f64>,
    stroke: Stroke,
    noun: &Noun,
) -> Vec<Mark> {
    let mut marks = Vec::new();
    if let Some(constant) = &path.constant {
        marks.push(Mark::line(points(&constant.t, &pick(constant)), secondary(stroke)));
    }
    marks.push(Mark::labelled_line(points(&path.best.t, &pick(&path.best)), stroke, curve_label(noun)));
    marks
}
