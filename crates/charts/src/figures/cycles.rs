//! The figures of a model's cycles: one period of a cycle, and the cobweb of the map over a period.

use super::conventions::{curve_label, stability_shape};
use super::portrait::{Cobweb, stability_legend};
use crate::plot::point::{heights, points};
use crate::{Axis, Chart, Figure, Mark, Range, Stroke};
use creel_core::analysis::cycles::Cycle;
use creel_core::analysis::cycles::rhythm::MapGraph;
use creel_core::language::Model;
use creel_core::report::cycles::shown_variables;
use creel_core::report::grouping::by_size;
use creel_core::report::noun::Noun;

/// More curves than this could not be told apart.
const MOST_CURVES: usize = 8;

/// The variables over one period, with those of like size on one chart.
pub fn one_period(model: &Model, cycle: &Cycle) -> Figure {
    let t = &cycle.orbit.t;
    let curve = |variable: usize| points(t, &cycle.orbit.series[variable]);
    let chart = |group: Vec<usize>| {
        let mut marks = Vec::new();
        for &variable in &group {
            let stroke = Stroke::series(variable);
            let label = curve_label(&Noun::variable(model, variable));
            if model.is_stepped {
                marks.push(Mark::labelled_line(curve(variable), Stroke::hairline(stroke.ink), label));
                marks.push(Mark::Scatter { points: curve(variable), ink: stroke.ink, name: String::new() });
            } else {
                marks.push(Mark::labelled_line(curve(variable), stroke, label));
            }
        }
        Chart { y: Axis::from_zero(group.into_iter().flat_map(|i| [cycle.min[i], cycle.max[i]]), ""), marks }
    };

    let size = |variable: usize| (variable, cycle.max[variable].abs().max(cycle.min[variable].abs()));
    let sizes = shown_variables(model).into_iter().take(MOST_CURVES).map(size).collect();
    let charts = by_size(sizes, false).into_iter().map(chart).collect();
    let first_step = model.is_stepped.then_some(t[0]);
    Figure { first_step, ..Figure::stacked(Axis::time([t[0], t[t.len() - 1]]), charts) }
}

/// The run as a staircase between the map's graph and the diagonal, as far as the time `until` if it is being played.
/// `lap` is what one period is called.
pub fn cobweb(model: &Model, map: &MapGraph, lap: &str, until: Option<f64>) -> Figure {
    let reached = map.visited.partition_point(|&[t, _]| until.is_none_or(|until| t <= until));
    let values: Vec<f64> = heights(&map.visited).take(reached.max(1)).collect();
    let fixed = map.cycles.iter().filter(|cycle| cycle.laps == 1);
    let cobweb = Cobweb {
        variable: map.variable,
        graph: map.graph.clone(),
        values: &values,
        fixed_points: fixed
            .map(|cycle| (cycle.orbit.series[map.variable][0], stability_shape(cycle.stability())))
            .collect(),
        is_played: until.is_some(),
    };

    let noun = Noun::variable(model, map.variable);
    let range = Range::exact(map.graph[0][0], map.graph[map.graph.len() - 1][0]);
    let mut figure = cobweb.figure(Axis::new(range, noun.title()), format!("{} one {lap} later", noun.symbol));
    figure.legend = stability_legend();
    figure.legend.retain(|entry| figure.charts[0].shows(entry.symbol));
    figure
}
