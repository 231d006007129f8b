//! The cycles of a forced or a stepped model, which last a whole number of its periods, or laps.
//!
//! The short ones are searched for everywhere. A longer one is solved for where a run nearly comes back to itself.

use super::cycle::{Cycle, CycleSet, Gap, Obstacle};
use super::measure::Measure;
use super::period_map::PeriodMap;
use super::search::Search;
use crate::analysis::conserved::move_onto;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::dynamics::computed::ComputedMap;
use crate::numerics::Random;
use crate::task;
use std::sync::Arc;

/// The laps up to which cycles are searched for everywhere: under forcing, and in plain steps, which cost far less.
const SEARCHED_PERIODS: usize = 2;
const SEARCHED_STEPS: usize = 4;
/// The most laps of a cycle, which allows for five doublings.
pub const MOST_LAPS: usize = 32;
/// A longer list would not be read.
const MOST_CYCLES: usize = 24;

/// The runs from other starts than the model's.
const DRAWN_RUNS: usize = 4;
/// A run lasts this many periods or steps, or until it moves by less than the last share in one.
const RUN_PERIODS: usize = 200;
const RUN_STEPS: usize = 1500;
const SETTLED: f64 = 1e-5;
/// A run has nearly come back if it is within this share of its nearest earlier return.
const NEARER: f64 = 0.25;
/// Nothing is nearer than a return within this share.
const CLOSED: f64 = 1e-9;

/// The states of a cycle at the start of each of its laps.
pub type Points = Vec<Vec<f64>>;

pub async fn cycles_of(map: &Arc<PeriodMap>) -> Result<CycleSet, Obstacle> {
    let is_seasonal = map.forcing.is_seasonal;
    let searched = if is_seasonal { SEARCHED_PERIODS } else { SEARCHED_STEPS };
    let fewest = if is_seasonal { 1 } else { 2 };
    let mut gaps = vec![Gap::LongerThan(searched)];
    let mut note = |gap: Gap, holds: bool| gaps.extend((holds && !gaps.contains(&gap)).then_some(gap));

    let mut found: Vec<Points> = Vec::new();
    let single = map.equations(1)?;
    let mut guesses = Vec::new();
    let mut random = Random::default();
    let runs = Search::new(map, Dynamics::new(&single, &map.setup));
    for run in 0..=DRAWN_RUNS {
        let start = runs.tracker.dynamics.start();
        let mut start = if run == 0 { start } else { runs.drawn_near(&start, &mut random) };
        move_onto(runs.tracker.dynamics.totals(), &mut start, &single.nonnegative);
        guesses.extend(near_returns(map, &runs, start));
        task::pause().await;
    }

    for laps in fewest..=MOST_LAPS {
        if laps > searched && guesses.iter().all(|guess| guess.0 != laps) {
            continue;
        }
        let equations = map.equations(laps)?;
        let mut search = Search::new(map, Dynamics::new(&equations, &map.setup));
        for (_, state) in guesses.iter().filter(|guess| guess.0.is_multiple_of(laps)) {
            search.solve_from(state.clone());
        }
        if laps <= searched {
            search.everywhere().await;
        }

        let (isolated, families) = search.isolated_and_families();
        let is_new_kind = |state: &Vec<f64>| points_of(map, &search, state).len() == laps;
        note(Gap::Family, families.iter().any(is_new_kind));
        note(Gap::Budget, search.is_spent());
        note(
            Gap::TooUnstable,
            laps == 1
                && search.has_empty_bracket
                && map.has_tangent()
                && !map.model.is_stepped
                && !map.model.is_pulsed(),
        );
        for state in isolated {
            let points = points_of(map, &search, &state);
            let is_known = found.iter().flatten().any(|known| search.is_same(known, &state));
            if points.len() >= fewest && !is_known {
                found.push(points);
            }
        }
        task::progress(laps.min(searched) as f64 / (searched + 1) as f64).await;
    }

    let mut cycles = measured(map, found).await?;
    note(Gap::TooMany, cycles.len() > MOST_CYCLES);
    // The stable ones are the last to be left out.
    while let Some(last) = cycles.iter().rposition(|cycle| cycle.spectrum.unstable_roots() > 0) {
        if cycles.len() <= MOST_CYCLES {
            break;
        }
        cycles.remove(last);
    }
    cycles.truncate(MOST_CYCLES);
    Ok(CycleSet { cycles, forcing: is_seasonal.then_some(map.forcing.period), gaps })
}

/// The numbers of laps after which the end of a run nearly comes back to itself, each with that end.
pub fn near_returns(map: &PeriodMap, search: &Search, start: Vec<f64>) -> Vec<(usize, Vec<f64>)> {
    let visited = search.run_from(start, if map.model.is_stepped { RUN_STEPS } else { RUN_PERIODS }, SETTLED);
    let last = &visited[visited.len() - 1];

    let mut returns = Vec::new();
    let mut nearest = f64::INFINITY;
    for (laps, earlier) in visited.iter().rev().enumerate().take(MOST_LAPS + 1).skip(1) {
        let gap = search.gap(last, earlier);
        if gap < NEARER * nearest && nearest > CLOSED {
            returns.push((laps, last.clone()));
        }
        nearest = nearest.min(gap);
    }
    returns
}

/// The cycle through a fixed point of a search's iterate, which may close after fewer laps. It starts at its least state.
pub fn points_of(map: &PeriodMap, search: &Search, state: &[f64]) -> Points {
    /// Where the period doubles, a point of the shorter cycle is a multiple root of the iterate, and known only so well.
    const SAME: f64 = 1e-4;

    let mut points = vec![state.to_vec()];
    while points.len() < search.laps {
        let next = map.next(&search.tracker.dynamics.setup, &points[points.len() - 1], 1);
        if search.laps.is_multiple_of(points.len()) && search.gap(&next, state) <= SAME {
            break;
        }
        points.push(next);
    }
    let least =
        (0..points.len()).min_by(|&a, &b| points[a].partial_cmp(&points[b]).unwrap_or(std::cmp::Ordering::Equal));
    points.rotate_left(least.unwrap_or(0));
    points
}

/// The cycles through these points: the shortest first, then those with fewest populations, then the lowest.
async fn measured(map: &Arc<PeriodMap>, found: Vec<Points>) -> Result<Vec<Cycle>, Obstacle> {
    let measure = Measure::new(map);
    let mut solved: Vec<(usize, Vec<f64>, Cycle)> = Vec::new();
    for points in found {
        let equations = map.equations(points.len())?;
        let mut search = Search::new(map, Dynamics::new(&equations, &map.setup));
        // A point that was reached by running an unstable cycle on has lost figures.
        let Some(state) = search.solve_from(points[0].clone()) else { continue };
        if solved.iter().any(|(_, known, _)| search.is_same(known, &state)) {
            continue;
        }
        if let Some(cycle) = measure.cycle(&mut search.tracker.dynamics, &state) {
            solved.push((search.tracker.dynamics.free_variables(&state).len(), state, cycle));
        }
        task::pause().await;
    }

    solved
        .sort_by(|a, b| (a.2.laps, a.0, &a.1).partial_cmp(&(b.2.laps, b.0, &b.1)).unwrap_or(std::cmp::Ordering::Equal));
    Ok(solved.into_iter().map(|(.., cycle)| cycle).collect())
}
