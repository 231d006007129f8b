//! Cycles and chaos over the range of one parameter, found by running the model. Only what attracts is seen.
//!
//! The range is swept upwards and then downwards. Each run starts on its neighbour's orbit where there is one, so that
//! a cycle is followed for as long as it lasts.

use super::coordinates::{ParameterRange, spectrum_at};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::extremes::{extent, turning_points, width};
use crate::analysis::limit_set::{LimitSet, QUICK_SPANS, Simulator, lengthened};
use crate::analysis::tracker::Tracker;
use crate::language::{Model, Setup};
use crate::solve::{Options, Samples, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The values of the parameter that are tried.
pub const VALUES: usize = 121;
/// At one value in this many the equilibria get a full search.
const VALUES_PER_SEARCH: usize = 8;
/// The peaks kept of each variable: enough to fill in a chaotic band in the plot.
const MOST_PEAKS: usize = 60;

/// A run that may be chaotic lasts this many of the model's time spans, of which the first few are its transient.
const IRREGULAR_SPANS: f64 = 8.0;
const TRANSIENT_SPANS: f64 = 3.0;
/// It is drawn at this many times, to catch the top of each of its many peaks.
const IRREGULAR_SAMPLES: usize = 20_000;
/// Its peaks are only plotted, and there is one such run for each value.
const IRREGULAR_RTOL: f64 = 1e-7;
const IRREGULAR_BUDGET: usize = 40_000_000;
/// It is irregular if its peaks both rise and fall this many times, each by this share of its whole range.
const FEWEST_TURNS: usize = 3;
const LEAST_TURN: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Orbit {
    /// Its place among the values tried.
    pub step: usize,
    pub value: f64,
    /// There is none if the run does not repeat.
    pub period: Option<f64>,
    /// For each variable, its lowest and highest value, and the heights of its peaks. A model with families has them for
    /// its formulas too, as far as the totals.
    pub ranges: Vec<(f64, f64)>,
    pub peaks: Vec<Vec<f64>>,
    /// A state on it.
    state: Vec<f64>,
}

/// What a run has come to, other than rest.
struct Attractor {
    period: Option<f64>,
    /// One period, or the run after its transient.
    samples: Samples,
}

/// `system` gives the compiled model for a setup's delays.
pub async fn orbits(
    model: &Model,
    equations: Option<&Equations>,
    setup: &Setup,
    range: ParameterRange,
    system: &dyn Fn(&Setup) -> Arc<System>,
) -> Vec<Orbit> {
    let tracker = equations.map(|equations| Tracker::new(Dynamics::new(equations, setup)));
    let mut sweep = OrbitSweep { model, equations, setup, range, system, tracker };
    let mut found: Vec<Option<Orbit>> = Vec::new();

    for step in 0..VALUES {
        let below = found.last().and_then(Option::as_ref);
        let orbit = sweep.orbit_at(step, below, true).await;
        found.push(orbit);
        task::progress(step as f64 / VALUES as f64).await;
    }

    for step in (0..VALUES - 1).rev() {
        if found[step].is_none() && found[step + 1].is_some() {
            found[step] = sweep.orbit_at(step, found[step + 1].as_ref(), false).await;
            task::progress(1.0).await;
        }
    }
    found.into_iter().flatten().collect()
}

struct OrbitSweep<'a> {
    model: &'a Model,
    equations: Option<&'a Equations>,
    setup: &'a Setup,
    range: ParameterRange,
    system: &'a dyn Fn(&Setup) -> Arc<System>,
    tracker: Option<Tracker<'a>>,
}

impl OrbitSweep<'_> {
    fn setup_at(&mut self, value: f64) -> Option<Setup> {
        let mut setup = self.setup.clone();
        match &mut self.tracker {
            // The start moves too, where it sets a conserved total.
            Some(tracker) => {
                tracker.set(self.range.parameter, value);
                setup.clone_from(&tracker.dynamics.setup);
            }
            None => *setup.parameters.get_mut(self.range.parameter)? = value,
        }
        setup.update_delays(self.model);
        setup.has_valid_delays().then_some(setup)
    }

    /// Runs from the neighbour's orbit and, if that finds nothing and `tries_start` is set, from the setup's start.
    async fn orbit_at(&mut self, step: usize, neighbour: Option<&Orbit>, tries_start: bool) -> Option<Orbit> {
        let value = self.range.at(step as f64 / (VALUES - 1) as f64);
        let mut setup = self.setup_at(value)?;

        let mut has_a_stable_equilibrium = false;
        if let Some(tracker) = &mut self.tracker {
            let equilibria = tracker.uninvadable(step.is_multiple_of(VALUES_PER_SEARCH));
            has_a_stable_equilibrium = equilibria.iter().any(|equilibrium| equilibrium.stable);

            // Round a centre every start has an orbit of its own, and none attracts.
            let mut others = equilibria.iter().filter(|equilibrium| !equilibrium.stable);
            let mut is_a_centre = |state: &[f64]| spectrum_at(&mut tracker.dynamics, state).leading() == 0.0;
            if neighbour.is_none() && others.any(|equilibrium| is_a_centre(&equilibrium.state)) {
                return None;
            }
        }

        let simulator = Simulator { model: self.model, equations: self.equations, system: (self.system)(&setup) };
        let own_start = tries_start.then(|| setup.initial.clone());
        for start in neighbour.map(|orbit| orbit.state.as_slice()).into_iter().chain(own_start.as_deref()) {
            setup.initial = start.to_vec();
            if let Some(tracker) = &self.tracker {
                tracker.dynamics.move_onto_totals(&mut setup.initial);
            }
            let attractor = match simulator.limit_set_within(&setup, QUICK_SPANS).await {
                LimitSet::Cycle(cycle) => Some(Attractor { period: Some(cycle.period), samples: cycle.orbit }),
                LimitSet::Unknown(_) if !has_a_stable_equilibrium => irregular_attractor(&simulator, &setup).await,
                _ => None,
            };
            if let Some(attractor) = attractor {
                return Some(self.summary(step, value, &attractor));
            }
        }
        None
    }

    fn summary(&self, step: usize, value: f64, Attractor { period, samples }: &Attractor) -> Orbit {
        let variables = &samples.series[..self.model.variables.len()];
        let last_total = self.model.families.iter().filter_map(|family| family.total).max();
        let curves = &samples.series[..variables.len() + last_total.map_or(0, |formula| formula + 1)];
        // A period is taken twice, so that a peak at its very start counts.
        let repeats = if period.is_some() { 2 } else { 1 };
        let last_peaks =
            |values: &Vec<f64>| peaks(&values.repeat(repeats)).into_iter().rev().take(MOST_PEAKS).collect();

        Orbit {
            step,
            value,
            period: *period,
            ranges: curves.iter().map(|values| extent(values)).collect(),
            peaks: curves.iter().map(last_peaks).collect(),
            state: variables.iter().map(|values| values[values.len() - 1]).collect(),
        }
    }
}

async fn irregular_attractor(simulator: &Simulator<'_>, setup: &Setup) -> Option<Attractor> {
    let longer = lengthened(setup, IRREGULAR_SPANS);
    let options = Options { rtol: IRREGULAR_RTOL, budget: IRREGULAR_BUDGET, ..Options::default() };
    let mut run = solve(&simulator.system, &longer, options).await;
    if run.end != longer.time[1] {
        return None;
    }

    let mut times = run.drawing_times(IRREGULAR_SAMPLES);
    times.retain(|&t| t > setup.time[0] + TRANSIENT_SPANS * setup.span());
    let samples = run.sample(&times);

    let curves = &samples.series[..simulator.model.variables.len()];
    curves.iter().any(|values| is_irregular(values)).then_some(Attractor { period: None, samples })
}

/// Peaks that only creep one way belong to a run that is still on its way.
fn is_irregular(values: &[f64]) -> bool {
    let heights = peaks(values);
    let least = LEAST_TURN * width(values);
    let rises = heights.windows(2).filter(|pair| pair[1] - pair[0] > least).count();
    let falls = heights.windows(2).filter(|pair| pair[0] - pair[1] > least).count();
    rises.min(falls) >= FEWEST_TURNS
}

/// The heights of a curve's peaks.
fn peaks(values: &[f64]) -> Vec<f64> {
    turning_points(values).into_iter().filter(|&k| values[k] >= values[k + 1]).map(|k| values[k]).collect()
}
