//! What a run comes to under seasons or regular events, and for one variable the graph of its map over a period.
//!
//! The run is read once in each period, which makes it the run of a model that steps. That needs no [`PeriodMap`], and so
//! serves a model with a delay too.

use super::cycle::Cycle;
use super::forcing::Forcing;
use super::laps::cycles_of;
use super::period_map::PeriodMap;
use crate::analysis::bifurcation::orbit_diagram::{Column, Pattern};
use crate::analysis::dynamics::computed::ComputedMap;
use crate::analysis::extremes::extent;
use crate::analysis::limit_set::Simulator;
use crate::analysis::stability::Stability;
use crate::language::Setup;
use crate::solve::{Options, solve};
use crate::task;
use serde::{Deserialize, Serialize};

/// A run is followed for each of these numbers of periods in turn until its pattern is clear, and judged by its last few.
const LAPS: [usize; 3] = [120, 500, 2000];
const JUDGED_LAPS: usize = 100;
/// The solver's work for each of those runs.
const BUDGET: usize = 150_000_000;
/// The ranges are read at this many times in each period, besides the run's own steps.
const POINTS_PER_LAP: usize = 100;
/// A population that stays below this share of its highest value has died out.
const DIED_OUT: f64 = 1e-9;

/// The graph has this many steps, and reaches this multiple of the furthest state that it has to show.
const GRAPH_STEPS: usize = 160;
const MARGIN: f64 = 1.2;
/// An unstable cycle is shown if it is within this multiple of all else.
const REACH: f64 = 3.0;
/// A cobweb of more steps than this is a blot.
const MOST_STEPS: usize = 400;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rhythm {
    /// That of the forcing.
    pub period: f64,
    /// Of the states one period apart. So a run is at rest if it has the period of the forcing.
    pub pattern: Pattern,
    /// The time to which the run was followed.
    pub until: f64,
    /// Each variable of the state, with its lowest and highest value at the end. One that has died out has zeros.
    pub ranges: Vec<(usize, [f64; 2])>,
}

impl Rhythm {
    pub async fn of(simulator: &Simulator<'_>, setup: &Setup, forcing: &Forcing) -> Rhythm {
        let period = forcing.period;
        let mut rhythm = Rhythm { period, pattern: Pattern::None, until: setup.time[0], ranges: Vec::new() };
        for laps in LAPS {
            let end = forcing.start + laps as f64 * period;
            let longer = Setup { time: [setup.time[0], end], ..setup.clone() };
            let mut run = solve(&simulator.system, &longer, Options { budget: BUDGET, ..Options::default() }).await;
            rhythm.until = rhythm.until.max(run.end);
            if run.end < end {
                break;
            }

            let moments: Vec<f64> = forcing.moments(end).collect();
            let visited = run.sample(&moments[moments.len() - JUDGED_LAPS..]).series;
            rhythm.pattern = Column::of(simulator.model, setup, Some(visited)).pattern;
            let shown = match rhythm.pattern {
                Pattern::Rest => 1,
                Pattern::Cycle(laps) => laps,
                _ => JUDGED_LAPS,
            };

            let drawn = run.drawn(POINTS_PER_LAP * laps);
            let first = drawn.t.partition_point(|&t| t < end - shown as f64 * period);
            let range = |&i: &usize| {
                let (low, high) = extent(&drawn.series[i][first..]);
                let has_died = simulator.model.variables[i].population && high <= DIED_OUT * extent(&drawn.series[i]).1;
                (i, if has_died { [0.0; 2] } else { [low, high] })
            };
            let earlier = std::mem::replace(&mut rhythm.ranges, forcing.state.iter().map(range).collect());

            // Swings may be irregular only on their way to a cycle, and a run that seems at rest may still be creeping.
            let is_clear = match rhythm.pattern {
                Pattern::Cycle(_) => true,
                Pattern::Irregular => laps > LAPS[0],
                Pattern::Rest => !earlier.is_empty(),
                Pattern::None | Pattern::Unclear => false,
            };
            if is_clear {
                break;
            }
        }
        rhythm
    }
}

/// The map over one period of a model whose state is one variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapGraph {
    pub variable: usize,
    /// Each value, with the value one period later.
    pub graph: Vec<[f64; 2]>,
    /// The times and the values of the setup's run, one period apart.
    pub visited: Vec<[f64; 2]>,
    pub cycles: Vec<Cycle>,
}

impl MapGraph {
    /// `None` unless the model has such a map.
    pub async fn of(simulator: &Simulator<'_>, setup: &Setup) -> Option<MapGraph> {
        let map = PeriodMap::new(simulator.model, setup).ok()?;
        let &[variable] = &map.forcing.state[..] else { return None };
        let cycles = cycles_of(&map).await.ok()?.cycles;

        let end = setup.time[1].max(map.forcing.start + map.forcing.period);
        let moments: Vec<f64> = map.forcing.moments(end).take(MOST_STEPS).collect();
        let shorter = Setup { time: [setup.time[0], *moments.last()?], ..setup.clone() };
        let samples = solve(&simulator.system, &shorter, Options::default()).await.sample(&moments);
        let visited: Vec<[f64; 2]> = samples.t.iter().zip(&samples.series[variable]).map(|(&t, &x)| [t, x]).collect();

        let start_of = |cycle: &Cycle| cycle.orbit.series[variable][0];
        let mut shown: Vec<f64> = visited.iter().map(|&[_, x]| x).chain([0.0]).collect();
        shown.extend(cycles.iter().filter(|cycle| cycle.stability() == Stability::Stable).map(start_of));
        let (low, high) = extent(&shown);
        shown.extend(cycles.iter().map(start_of).filter(|x| x.abs() <= REACH * high.max(-low)));
        let (low, high) = extent(&shown);
        let [low, high] = if low < high { [MARGIN * low, MARGIN * high] } else { [0.0, 1.0] };

        let mut graph = Vec::new();
        for step in 0..=GRAPH_STEPS {
            let x = low + (high - low) * step as f64 / GRAPH_STEPS as f64;
            graph.push([x, map.next(&map.setup, &[x], 1)[0]]);
            task::pause().await;
        }
        Some(MapGraph { variable, graph, visited, cycles })
    }
}
