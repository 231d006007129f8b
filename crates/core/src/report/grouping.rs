//! Which series of a run are shown, and which share a chart. Series of very different sizes get charts of their own, so
//! that a stock in tens is not flattened by a rent in millions.

use super::run::SolvedRun;
use crate::language::{Model, Symbol};
use crate::numerics::sort_by;
use crate::scenario::Scenario;
use crate::solve::EventKind;

/// Curves share a chart if the largest is at most this many times the smallest.
const SHARED_RATIO: f64 = 15.0;
/// More would each be too low to read.
const MOST_CHARTS: usize = 4;
/// The axis of a run that blows up holds its values over this fraction of its time.
const BEFORE_BLOW_UP: f64 = 0.98;

/// Whether a scenario shows this variable or formula.
pub fn is_shown(model: &Model, scenario: &Scenario, symbol: Symbol) -> bool {
    let name = &model.name(symbol).spelling;
    if model.is_shown_at_first(symbol) { !scenario.hide.contains(name) } else { scenario.show.contains(name) }
}

/// The values of a series that its axis should hold. The last instants before a blow-up would flatten all the rest.
pub fn in_scale(solved: &SolvedRun, series: usize) -> impl Iterator<Item = f64> {
    let t = &solved.samples.t;
    let start = solved.study.setup.time[0];
    let blow_up = solved.stop().filter(|stop| stop.kind == EventKind::BlowUp);
    let count = blow_up.map_or(t.len(), |stop| t.partition_point(|&t| t <= start + BEFORE_BLOW_UP * (stop.t - start)));
    solved.samples.series[series][..count].iter().copied()
}

/// The shown series, sorted into charts so that each is readable beside the others. Where runs are compared, each
/// has its own if there is room.
pub fn groups(solved: &SolvedRun, scenario: &Scenario) -> Vec<Vec<usize>> {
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
    sort_by(&mut sizes, |a, b| b.1.total_cmp(&a.1));
    let mut ratio = if log { f64::INFINITY } else { SHARED_RATIO };
    loop {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut largest = 0.0;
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
            for group in &mut groups {
                sort_by(group, usize::cmp);
            }
            sort_by(&mut groups, Vec::cmp);
            return if groups.is_empty() { vec![Vec::new()] } else { groups };
        }
        ratio *= ratio;
    }
}
