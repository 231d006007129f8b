//! The time series of a run.

use crate::{Axis, Chart, Dash, Figure, Ink, Label, LegendSymbol, Mark, Range, Shape, Stroke, Theme, points};
use creel_core::language::Symbol;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping::{groups, in_scale};
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;
use creel_core::scenario::{Comparison, Study};
use creel_core::solve::{EventKind, Options};

/// The stroke of a run that is compared with the present one. With a chart to itself, hues tell the runs apart.
pub fn compared(run: usize, series: Option<usize>) -> Stroke {
    let dash = [Dash::Dashed, Dash::Dotted, Dash::Solid][run % 3];
    Stroke { ink: Ink::Series(series.unwrap_or(run % (Theme::HUES - 1))), width: 1.6, dash }
}

/// Where room is scarce, a run is named by the first of its differences.
fn run_label(words: &str) -> Label {
    Label { long: words.to_owned(), short: words.split(", ").next().unwrap_or(words).to_owned() }
}

pub fn figure(solved: &SolvedRun, groups: &[Vec<usize>], log: bool, compared_with: &ComparedRuns) -> Figure {
    let (model, samples) = (solved.study.model(), &solved.samples);
    let symbols: Vec<Symbol> = model.series().collect();
    let chart = |group: &Vec<usize>| {
        let mut values: Vec<f64> = group.iter().flat_map(|&series| in_scale(solved, series)).chain([0.0]).collect();
        let (mut marks, mut title, by_run) =
            (Vec::new(), String::new(), group.len() == 1 && !compared_with.runs.is_empty());
        for &series in group {
            let noun = Noun::of(model, symbols[series]);
            for (run, (other, label)) in compared_with.runs.iter().enumerate() {
                let Some(same) = other.series_like(model, symbols[series]) else { continue };
                values.extend(in_scale(other, same));
                let (stroke, label) = (compared(run, (!by_run).then_some(series)), by_run.then(|| run_label(label)));
                marks.push(Mark::Curve {
                    points: points(&other.samples.t, &other.samples.series[same]),
                    stroke,
                    label,
                });
            }
            let (stroke, label) = match by_run {
                true => (Stroke::bold(Ink::Text), Some(run_label(&compared_with.label))),
                false => {
                    (Stroke::series(series), Some(Label { long: noun.bare().to_owned(), short: noun.symbol.clone() }))
                }
            };
            title = if !by_run {
                title
            } else if groups.len() > 1 && noun.bare().len() > 12 {
                noun.symbol
            } else {
                noun.bare().to_owned()
            };
            marks.push(Mark::Curve { points: points(&samples.t, &samples.series[series]), stroke, label });
        }
        for event in solved.events.iter().filter(|event| group.contains(&event.variable)) {
            let height = if event.kind == EventKind::Extinct { 0.0 } else { solved.outcome.last[event.variable] };
            marks.push(Mark::Marker {
                at: [event.t, height],
                shape: Shape::Cross,
                ink: if by_run { Ink::Text } else { Ink::Series(event.variable) },
                label: String::new(),
            });
        }
        Chart { y: Axis::new(Range::around(values.into_iter(), log), title), marks }
    };
    let keyed = compared_with.runs.iter().enumerate().filter(|_| groups.iter().any(|group| group.len() > 1));
    let legend = keyed
        .map(|(run, (_, label))| (LegendSymbol::Line(Stroke { ink: Ink::Muted, ..compared(run, None) }), label.clone()))
        .collect();
    Figure { legend, ..Figure::stacked(Axis::time(solved.study.setup.time), groups.iter().map(chart).collect()) }
}

/// A scenario's time series, with its pinned runs, solved at once and coarsely.
pub fn preview(study: Study) -> Figure {
    let solve = |study: Study| SolvedRun::new(study.into(), Options { rtol: 1e-6, ..Options::default() });
    let Comparison { others, labels } = study.comparison();
    let (solved, compared) = (solve(study), ComparedRuns::new(others.into_iter().map(solve).collect(), labels));
    figure(&solved, &groups(&solved, &solved.study.scenario), solved.study.scenario.log, &compared)
}

/// The same axes, with the curves drawn only up to a time.
pub fn up_to(figure: &Figure, until: f64) -> Figure {
    let mut figure = figure.clone();
    for chart in &mut figure.charts {
        chart.marks.retain(|mark| !matches!(mark, Mark::Marker { at, .. } if at[0] > until));
        for mark in &mut chart.marks {
            if let Mark::Curve { points, .. } = mark {
                points.retain(|point| point[0] <= until);
            }
        }
        chart.marks.push(Mark::VerticalLine { at: until, label: String::new() });
    }
    figure
}
