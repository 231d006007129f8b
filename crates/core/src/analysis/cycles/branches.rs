//! The cycles of a forced or a stepped model over the range of one parameter.
//!
//! Those of n laps are the fixed points of the nth iterate of its [`PeriodMap`], so the ordinary [`Diagram`] follows them
//! and finds their bifurcations. All that is added here is where the longer ones start: where a run falls onto one, and
//! beside each flip of a shorter one.

use super::cycle::{Cycle, Obstacle};
use super::laps::{near_returns, points_of};
use super::measure::Measure;
use super::period_map::PeriodMap;
use super::search::Search;
use crate::analysis::bifurcation::diagram::{Diagram, stretches};
use crate::analysis::bifurcation::{Bifurcation, Kind, ParameterRange};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::expression::Input;
use crate::language::{Model, Setup};
use crate::task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The values of the parameter at which cycles of one lap are searched for, and at which a run looks for longer ones.
const SEARCHES: usize = 20;
const RUNS: usize = 40;
/// Each lies this share of the way through its part of the range, which keeps it off the round numbers.
const OFF_ROUND: f64 = 0.513;
/// A doubled cycle is looked for this share of the range to each side of a flip.
const BESIDE_FLIP: f64 = 2e-3;
/// Newton's method starts there from the flip's state with these shares added, and then taken on by one cycle.
const NUDGES: [f64; 3] = [0.02, 0.07, 0.25];
/// Each point of a cycle has a branch of its own, and they report one bifurcation to within this share of the range.
const SAME_VALUE: f64 = 1e-6;

/// The branches of the cycles that last some number of laps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Family {
    pub laps: usize,
    /// Its states are those at the start of a lap, of all the model's variables but its running totals.
    pub diagram: Diagram,
    /// The period at each of the diagram's bifurcations.
    pub periods: Vec<f64>,
    /// Its branches as whole cycles, if they were asked for.
    pub stretches: Vec<Stretch>,
}

/// Cycles of one stability, each with its value of the parameter. Their orbits are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub stability: Stability,
    pub cycles: Vec<(f64, Cycle)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Families {
    /// The shortest first. A stepped model's own fixed points are not among them.
    pub families: Vec<Family>,
    /// The period of the seasons or the events with the setup's own values, if there are any.
    pub forcing: Option<f64>,
    /// The work allowed ran out, so branches may be cut short.
    pub is_unfinished: bool,
}

impl Families {
    /// A diagram with these branches and bifurcations added.
    pub fn added_to(&self, mut diagram: Diagram) -> Diagram {
        for family in &self.families {
            diagram.branches.extend_from_slice(&family.diagram.branches);
            diagram.bifurcations.extend_from_slice(&family.diagram.bifurcations);
        }
        diagram.bifurcations.sort_by(|a, b| a.value.total_cmp(&b.value));
        diagram
    }

    /// The stretches of the cycles that last one period of the forcing.
    pub fn of_one_period(&self) -> &[Stretch] {
        self.families.iter().find(|family| family.laps == 1).map_or(&[], |family| &family.stretches)
    }
}

/// A value of the parameter, and a state near to a cycle there.
type Guess = (f64, Vec<f64>);

/// Follows the cycles of one lap, and of each of the `longer` numbers of laps, which rise.
pub async fn follow_laps(
    model: &Model,
    setup: &Setup,
    range: ParameterRange,
    longer: &[usize],
    with_stretches: bool,
) -> Result<Families, Obstacle> {
    let map = PeriodMap::new(model, setup)?;
    if model.lags.iter().any(|lag| model.graph.inputs(&[lag.delay]).contains(&Input::Parameter(range.parameter))) {
        return Err(Obstacle::Delayed);
    }
    let single = map.equations(1)?;
    let mut tracker = Tracker::new(Dynamics::new(&single, &map.setup));
    tracker.set(range.parameter, range.at(OFF_ROUND));
    map.forcing_at(&tracker.dynamics.setup).ok_or(Obstacle::NoCommonPeriod)?;
    let mut diagrams = vec![(1, Diagram::new(&mut tracker, range, SEARCHES).await)];

    let mut returns = Vec::new();
    for run in (0..RUNS).filter(|_| !longer.is_empty()) {
        let value = range.at((run as f64 + OFF_ROUND) / RUNS as f64);
        tracker.set(range.parameter, value);
        let search = Search::new(&map, tracker.dynamics.clone());
        let near = near_returns(&map, &search, tracker.dynamics.start());
        returns.extend(near.into_iter().map(|(laps, state)| (laps, (value, state))));
        task::progress(run as f64 / RUNS as f64).await;
    }

    for &laps in longer {
        let halves =
            diagrams.iter().filter(|(half, _)| 2 * half == laps).flat_map(|(_, diagram)| &diagram.bifurcations);
        let flips = halves.filter(|point| point.kind == Kind::Flip);
        let mut guesses: Vec<Guess> =
            flips.flat_map(|flip| beside(&map, &tracker.dynamics, range, flip, laps)).collect();
        guesses.extend(returns.iter().filter(|(own, _)| *own == laps).map(|(_, guess)| guess.clone()));
        if !guesses.is_empty() {
            diagrams.push((laps, through(&map, range, laps, guesses).await?));
        }
    }

    let mut families = Vec::new();
    for (laps, diagram) in diagrams {
        if (laps > 1 || map.forcing.is_seasonal) && (laps == 1 || !diagram.branches.is_empty()) {
            families.push(family(&map, range, laps, diagram, with_stretches).await?);
        }
    }
    let forcing = map.forcing.is_seasonal.then_some(map.forcing.period);
    Ok(Families { families, forcing, is_unfinished: map.is_spent() })
}

/// Guesses at the cycle of this many laps that is born at a flip. Going round the shorter cycle leaves mostly the part of a
/// nudge that lies along the multiplier −1.
fn beside(map: &PeriodMap, single: &Dynamics, range: ParameterRange, flip: &Bifurcation, laps: usize) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for value in [-1.0, 1.0].map(|side| flip.value + side * BESIDE_FLIP * range.width()) {
        let mut search = Search::new(map, single.clone());
        search.tracker.set(range.parameter, value);
        for nudge in NUDGES.into_iter().filter(|_| (range.from..range.to).contains(&value)) {
            let nudged = flip.state.iter().zip(&single.domains).map(|(&x, domain)| {
                x + nudge / laps as f64 * if domain.nonnegative { x } else { x.abs().max(domain.scale) }
            });
            guesses.extend(search.run_from(nudged.collect(), laps, 0.0).pop().map(|state| (value, state)));
        }
    }
    guesses
}

/// The branches through every point of each cycle of this many laps that a guess leads to.
async fn through(
    map: &Arc<PeriodMap>,
    range: ParameterRange,
    laps: usize,
    guesses: Vec<Guess>,
) -> Result<Diagram, Obstacle> {
    let equations = map.equations(laps)?;
    let mut tracker = Tracker::new(Dynamics::new(&equations, &map.setup));
    let search_at = |dynamics: &Dynamics<'_>, value: f64| {
        let mut search = Search::new(map, Dynamics::new(&equations, &dynamics.setup));
        search.tracker.set(range.parameter, value);
        search
    };

    let mut starts = Vec::new();
    for (value, guess) in guesses {
        let mut search = search_at(&tracker.dynamics, value);
        let points = search.solve_from(guess).map(|state| points_of(map, &search, &state));
        starts.extend(points.filter(|points| points.len() == laps).into_iter().flatten().map(|point| (value, point)));
        task::pause().await;
    }
    let mut diagram = Diagram::through_states(&mut tracker, range, starts).await;

    // Where a branch meets a shorter cycle, the bifurcation is that cycle's.
    diagram
        .bifurcations
        .retain(|point| points_of(map, &search_at(&tracker.dynamics, point.value), &point.state).len() == laps);
    diagram.bifurcations.dedup_by(|a, b| a.kind == b.kind && (a.value - b.value).abs() <= SAME_VALUE * range.width());
    Ok(diagram)
}

/// Puts a diagram of one of the map's iterates in the model's own terms.
async fn family(
    map: &Arc<PeriodMap>,
    range: ParameterRange,
    laps: usize,
    mut diagram: Diagram,
    with_stretches: bool,
) -> Result<Family, Obstacle> {
    let equations = map.equations(laps)?;
    let mut search = Search::new(map, Dynamics::new(&equations, &map.setup));

    // Right beside a crossing of branches a multiplier is too near to 1 to tell, which says nothing of the way onward.
    for branch in &mut diagram.branches {
        for k in 1..branch.len() {
            let is_alone = k == 1 || branch[k - 2].stability != Stability::Marginal;
            if is_alone && branch[k - 1].stability == Stability::Marginal {
                branch[k - 1].stability = branch[k].stability;
            }
        }
    }

    let mut measured = Vec::new();
    let measure = Measure::new(map);
    for stretch in diagram.branches.iter().flat_map(|branch| stretches(branch)).filter(|_| with_stretches) {
        // A cycle is taken only from the branch of its least point.
        let mut cycles = Vec::new();
        for point in stretch {
            search.tracker.set(range.parameter, point.value);
            let is_least = laps == 1 || search.is_same(&points_of(map, &search, &point.state)[0], &point.state);
            let cycle = is_least.then(|| measure.cycle(&mut search.tracker.dynamics, &point.state)).flatten();
            cycles.push(cycle.map(|cycle| (point.value, Cycle { orbit: Default::default(), ..cycle })));
            task::pause().await;
        }
        let unbroken = cycles.split(Option::is_none).filter(|cycles| cycles.len() > 1);
        let stability = stretch[0].stability;
        measured
            .extend(unbroken.map(|cycles| Stretch { stability, cycles: cycles.iter().flatten().cloned().collect() }));
    }

    let mut periods = Vec::new();
    for point in &mut diagram.bifurcations {
        search.tracker.set(range.parameter, point.value);
        let setup = &search.tracker.dynamics.setup;
        periods.push(laps as f64 * map.forcing_at(setup).map_or(f64::NAN, |forcing| forcing.period));
        point.state = map.in_own_terms(setup, &point.state);
        point.invaders = point.invaders.iter().filter_map(|&place| map.own_place(place)).collect();
    }
    for point in diagram.branches.iter_mut().chain(&mut diagram.round_ends).flatten() {
        search.tracker.set(range.parameter, point.value);
        point.state = map.in_own_terms(&search.tracker.dynamics.setup, &point.state);
    }
    Ok(Family { laps, diagram, periods, stretches: measured })
}
