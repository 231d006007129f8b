//! The time series of a run, with the runs that it is compared with.
//!
//! Where a chart has several series, hues tell the series apart and dashes the runs. Where it has one, hues tell the runs
//! apart, and its axis names the series.

use super::conventions::{chart_title, compared_stroke, curve_label, run_marks};
use crate::plot::point::points;
use crate::{Axis, Chart, Figure, Ink, Label, LegendEntry, Mark, Range, Shape, Stroke};
use creel_core::analysis::law::Law;
use creel_core::language::Symbol;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping::{groups, in_scale};
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;
use creel_core::scenario::{Comparison, Study};
use creel_core::solve::{EventKind, Options};

/// An error of this size is far below a pixel.
const PREVIEW_TOLERANCE: f64 = 1e-6;
/// A path with white noise is so rough that a bold line would be a smear.
const ROUGH_WIDTH: f64 = 1.3;

/// A chart for each group of series.
pub fn figure(solved: &SolvedRun, groups: &[Vec<usize>], log: bool, compared: &ComparedRuns) -> Figure {
    let symbols: Vec<Symbol> = solved.study.model().series().collect();
    let runs = Runs { solved, compared, symbols, log, is_stacked: groups.len() > 1 };
    let charts = groups.iter().map(|group| runs.chart(group)).collect();

    let mut figure = Figure::stacked(Axis::time(solved.study.setup.time), charts);
    figure.first_step = solved.study.model().is_stepped.then_some(solved.study.setup.time[0]);
    if groups.iter().any(|group| group.len() > 1) {
        for (index, other) in compared.runs.iter().enumerate() {
            figure.legend.push(LegendEntry::line(Stroke { ink: Ink::Muted, ..compared_stroke(index) }, &other.label));
        }
    }
    figure
}

/// A scenario's time series, with its pinned runs, solved at once and coarsely.
pub fn preview(study: Study) -> Figure {
    let solve = |study: Study| SolvedRun::new(study.into(), Options { rtol: PREVIEW_TOLERANCE, ..Options::default() });
    let Comparison { others, labels } = study.comparison();
    let solved = solve(study);
    let compared = ComparedRuns::new(others.into_iter().map(solve).collect(), labels);

    let scenario = &solved.study.scenario;
    figure(&solved, &groups(&solved, scenario), scenario.log, &compared)
}

/// The same axes, with the curves drawn only up to a time.
pub fn up_to(figure: &Figure, until: f64) -> Figure {
    let mut figure = figure.clone();
    for chart in &mut figure.charts {
        chart.marks.retain(|mark| !matches!(mark, Mark::Marker { at, .. } if at[0] > until));
        for mark in &mut chart.marks {
            if let Mark::Curve { points, .. } | Mark::Scatter { points, .. } = mark {
                points.retain(|point| point[0] <= until);
            }
        }
        chart.marks.push(Mark::vertical_line(until));
    }
    figure
}

/// What the charts of one figure share.
struct Runs<'a> {
    solved: &'a SolvedRun,
    compared: &'a ComparedRuns,
    /// That of each series.
    symbols: Vec<Symbol>,
    log: bool,
    is_stacked: bool,
}

impl Runs<'_> {
    fn chart(&self, group: &[usize]) -> Chart {
        let model = self.solved.study.model();
        let hues_are_runs = group.len() == 1 && !self.compared.runs.is_empty();
        let mut marks = Vec::new();
        let mut heights = vec![0.0];
        let mut title = String::new();

        for &series in group {
            let symbol = self.symbols[series];
            for (index, other) in self.compared.runs.iter().enumerate() {
                let Some(same) = other.run.series_like(model, symbol) else { continue };
                heights.extend(in_scale(&other.run, same));
                let stroke = compared_stroke(index);
                marks.extend(if hues_are_runs {
                    curve(&other.run, same, stroke, Some(run_label(&other.label)))
                } else {
                    curve(&other.run, same, Stroke { ink: Ink::Series(series), ..stroke }, None)
                });
            }

            let noun = Noun::of(model, symbol);
            heights.extend(in_scale(self.solved, series));
            if hues_are_runs {
                title = chart_title(&noun, self.is_stacked);
                marks.extend(curve(
                    self.solved,
                    series,
                    Stroke::bold(Ink::Text),
                    Some(run_label(&self.compared.label)),
                ));
            } else {
                marks.extend(curve(self.solved, series, Stroke::series(series), Some(curve_label(&noun))));
            }
        }

        for event in self.solved.events.iter().filter(|event| group.contains(&event.variable)) {
            let height = if event.kind == EventKind::Extinct { 0.0 } else { self.solved.end.last[event.variable] };
            let ink = if hues_are_runs { Ink::Text } else { Ink::Series(event.variable) };
            marks.push(Mark::Marker { at: [event.t, height], shape: Shape::Cross, ink, label: String::new() });
        }
        Chart { y: Axis::new(Range::around(heights.into_iter(), self.log), title), marks }
    }
}

fn curve(run: &SolvedRun, series: usize, stroke: Stroke, label: Option<Label>) -> Vec<Mark> {
    let stroke = if run.is_noisy { Stroke { width: ROUGH_WIDTH, ..stroke } } else { stroke };
    run_marks(Law::of(run.study.model()), points(&run.samples.t, &run.samples.series[series]), stroke, label)
}

/// Where room is scarce, a run is named by the first of its differences.
fn run_label(words: &str) -> Label {
    Label { long: words.to_owned(), short: words.split(", ").next().unwrap_or(words).to_owned() }
}
