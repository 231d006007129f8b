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
        efforts.extend(best_and_constant(path, &|run| &run.efforts[fleet], stroke, &effort_noun(fishery, fleet)));
    }
    let mut charts = vec![chart_of(efforts)];

    let stocks = (0..variables.len()).filter(|&index| !variables[index].running_total);
    let sizes = stocks.map(|index| (index, extent(&path.best.values[index]).1.abs()));
    for group in by_size(sizes.collect(), false) {
        charts.push(chart_of(group.into_iter().flat_map(|index| stock_curves(fishery, path, limits, index)).collect()));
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

fn stock_curves(fishery: &Fishery, path: &BestPath, limits: &Limits, variable: usize) -> Vec<Mark> {
    let stroke = Stroke::series(variable);
    let mut marks = Vec::new();
    for &(_, floor) in limits.floors.iter().filter(|(floored, _)| *floored == variable) {
        marks.push(Mark::line(fishery.setup.time.map(|t| [t, floor]).to_vec(), stroke.with(Dash::Dotted)));
    }
    let noun = Noun::variable(&fishery.model, variable);
    marks.extend(best_and_constant(path, &|run| &run.values[variable], stroke, &noun));
    marks
}

fn best_and_constant(path: &BestPath, pick: &dyn Fn(&Trajectory) -> &[f64], stroke: Stroke, noun: &Noun) -> Vec<Mark> {
    let mut marks = Vec::new();
    if let Some(constant) = &path.constant {
        marks.push(Mark::line(points(&constant.t, pick(constant)), secondary(stroke)));
    }
    marks.push(Mark::labelled_line(points(&path.best.t, pick(&path.best)), stroke, curve_label(noun)));
    marks
}
