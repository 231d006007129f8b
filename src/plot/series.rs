//! The time series of a run.

use super::{Axis, Chart, Figure, Ink, Label, Mark, Range, Shape, Stroke, Style};
use crate::language::{Model, Symbol};
use crate::report::noun::Noun;
use crate::report::run::Solved;
use crate::scenario::Scenario;
use crate::solve::EventKind;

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

/// The shown series, sorted into charts so that each is readable beside the others.
pub fn groups(solved: &Solved, scenario: &Scenario) -> Vec<Vec<usize>> {
    let model = solved.study.model();
    let shown = model.series().enumerate().filter(|&(_, symbol)| is_shown(model, scenario, symbol));
    let mut sizes: Vec<(usize, f64)> = shown
        .map(|(series, _)| (series, in_scale(solved, series).fold(0.0, |size, value| value.abs().max(size))))
        .collect();
    sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut ratio = if scenario.log { f64::INFINITY } else { SHARED_RATIO };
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

pub fn figure(solved: &Solved, groups: &[Vec<usize>], log: bool) -> Figure {
    let (model, samples) = (solved.study.model(), &solved.samples);
    let symbols: Vec<Symbol> = model.series().collect();
    let chart = |group: &Vec<usize>| {
        let values = group.iter().flat_map(|&series| in_scale(solved, series)).chain([0.0]);
        let mut marks: Vec<Mark> = Vec::new();
        for &series in group {
            let noun = Noun::of(model, symbols[series]);
            marks.push(Mark::Curve {
                points: samples.t.iter().zip(&samples.series[series]).map(|(&t, &value)| [t, value]).collect(),
                stroke: Stroke::series(series),
                label: Some(Label { long: noun.bare().to_owned(), short: noun.symbol }),
            });
        }
        for event in solved.events.iter().filter(|event| group.contains(&event.variable)) {
            let height = if event.kind == EventKind::Extinct { 0.0 } else { solved.outcome.last[event.variable] };
            marks.push(Mark::Spot {
                at: [event.t, height],
                shape: Shape::Cross,
                ink: Ink::Series(event.variable),
                label: String::new(),
            });
        }
        Chart { y: Axis::new(Range::around(values, log), ""), marks }
    };
    Figure { x: Axis::time(solved.study.setup.time), charts: groups.iter().map(chart).collect(), style: Style::Axes }
}
