//! The time series of a run.

use super::{Axis, Chart, Dash, Figure, Ink, Label, Mark, Range, Sample, Shape, Stroke, Theme, points};
use crate::language::{Model, Symbol};
use crate::report::compared::Compared;
use crate::report::noun::Noun;
use crate::report::run::Solved;
use crate::scenario::{Comparison, Scenario, Study};
use crate::solve::{EventKind, Options};

/// Curves share a chart if the largest is at most this many times the smallest.
const SHARED_RATIO: f64 = 15.0;
const MOST_CHARTS: usize = 4;

/// Whether a scenario shows this variable or formula.
pub fn is_shown(model: &Model, scenario: &Scenario, symbol: Symbol) -> bool {
    let name = &model.name(symbol).spelling;
    if matches!(symbol, Symbol::Variable(_)) { !scenario.hide.contains(name) } else { scenario.show.contains(name) }
}

/// The values of a series that its axis should hold. The last instants before a blow-up would flatten all the rest.
pub fn in_scale(solved: &Solved, series: usize) -> impl Iterator<Item = f64> {
    let (t, start) = (&solved.samples.t, solved.study.setup.time[0]);
    let blow_up = solved.stop().filter(|stop| stop.kind == EventKind::BlowUp);
    let count = blow_up.map_or(t.len(), |stop| t.partition_point(|&t| t <= start + 0.98 * (stop.t - start)));
    solved.samples.series[series][..count].iter().copied()
}

/// The shown series, sorted into charts so that each is readable beside the others. Where runs are compared, each
/// has its own if there is room.
pub fn groups(solved: &Solved, scenario: &Scenario) -> Vec<Vec<usize>> {
    let model = solved.study.model();
    let shown = model.series().enumerate().filter(|&(_, symbol)| is_shown(model, scenario, symbol));
    let sizes: Vec<(usize, f64)> = shown
        .map(|(series, _)| (series, in_scale(solved, series).fold(0.0, |size, value| value.abs().max(size))))
        .collect();
    match (!scenario.pins.is_empty() || scenario.vary.is_some(), sizes.len()) {
        (true, 1..=MOST_CHARTS) => sizes.into_iter().map(|(series, _)| vec![series]).collect(),
        _ => by_size(sizes, scenario.log),
    }
}

/// Sorts items, each with its size, into at most a few groups of like size.
pub fn by_size(mut sizes: Vec<(usize, f64)>, log: bool) -> Vec<Vec<usize>> {
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut ratio = if log { f64::INFINITY } else { SHARED_RATIO };
    loop {
        let (mut groups, mut largest): (Vec<Vec<usize>>, f64) = (Vec::new(), 0.0);
        for &(series, size) in &sizes {
            match groups.last_mut() {
                Some(group) if size == 0.0 || size * ratio >= largest => group.push(series),
                _ => {
                    groups.push(vec![series]);
                    largest = size;
                }
            }
        }
        if groups.len() <= MOST_CHARTS {
            groups.iter_mut().for_each(|group| group.sort_unstable());
            groups.sort();
            return if groups.is_empty() { vec![Vec::new()] } else { groups };
        }
        ratio *= ratio;
    }
}

/// The stroke of a run that is compared with the present one. With a chart to itself, hues tell the runs apart.
pub fn compared(run: usize, series: Option<usize>) -> Stroke {
    let dash = [Dash::Dashed, Dash::Dotted, Dash::Solid][run % 3];
    Stroke { ink: Ink::Series(series.unwrap_or(run % (Theme::HUES - 1))), width: 1.6, dash }
}

pub fn figure(solved: &Solved, groups: &[Vec<usize>], log: bool, compared_with: &Compared) -> Figure {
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
                let (stroke, label) = (compared(run, (!by_run).then_some(series)), Label::of(label).filter(|_| by_run));
                marks.push(Mark::Curve {
                    points: points(&other.samples.t, &other.samples.series[same]),
                    stroke,
                    label,
                });
            }
            let (stroke, label) = match by_run {
                true => (Stroke::bold(Ink::Text), Label::of(&compared_with.label)),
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
            marks.push(Mark::Spot {
                at: [event.t, height],
                shape: Shape::Cross,
                ink: if by_run { Ink::Text } else { Ink::Series(event.variable) },
                label: String::new(),
            });
        }
        Chart { y: Axis::new(Range::around(values.into_iter(), log), title), marks }
    };
    let keyed = compared_with.runs.iter().enumerate().filter(|_| groups.iter().any(|group| group.len() > 1));
    let key = keyed
        .map(|(run, (_, label))| (Sample::Line(Stroke { ink: Ink::Muted, ..compared(run, None) }), label.clone()))
        .collect();
    Figure { key, ..Figure::stacked(Axis::time(solved.study.setup.time), groups.iter().map(chart).collect()) }
}

/// A scenario's time series, with its pinned runs, solved at once and coarsely.
pub fn sketch(study: Study) -> Figure {
    let solve = |study: Study| Solved::new(study.into(), Options { rtol: 1e-6, ..Options::default() });
    let Comparison { others, labels } = study.comparison();
    let (solved, compared) = (solve(study), Compared::new(others.into_iter().map(solve).collect(), labels));
    figure(&solved, &groups(&solved, &solved.study.scenario), solved.study.scenario.log, &compared)
}

/// The same axes, with the curves drawn only up to a time.
pub fn played(figure: &Figure, until: f64) -> Figure {
    let mut figure = figure.clone();
    for chart in &mut figure.charts {
        chart.marks.retain(|mark| !matches!(mark, Mark::Spot { at, .. } if at[0] > until));
        for mark in &mut chart.marks {
            if let Mark::Curve { points, .. } = mark {
                points.retain(|point| point[0] <= until);
            }
        }
        chart.marks.push(Mark::Upright { at: until, label: String::new() });
    }
    figure
}
