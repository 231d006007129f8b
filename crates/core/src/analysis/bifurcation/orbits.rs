//! Cycles and chaos over the range of one parameter, found by running the model. Only what attracts is seen.

use super::ParameterRange;
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::extremes::{extent, turning_points};
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::analysis::tracker::Tracker;
use crate::language::{Model, Setup};
use crate::solve::{Options, Samples, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const VALUES: usize = 121;
const MOST_PEAKS: usize = 60;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Orbit {
    /// Its place among the values tried.
    pub step: usize,
    pub value: f64,
    /// There is none if the run does not repeat.
    pub period: Option<f64>,
    /// For each variable, its lowest and highest value, and the heights of its peaks.
    pub ranges: Vec<(f64, f64)>,
    pub peaks: Vec<Vec<f64>>,
    /// A state on it.
    state: Vec<f64>,
}

fn peaks(values: &[f64]) -> Vec<f64> {
    turning_points(values).into_iter().filter(|&k| values[k] >= values[k + 1]).map(|k| values[k]).collect()
}

/// `system` gives the compiled model for a setup's delays.
pub async fn orbits(
    model: &Model,
    equations: Option<&Equations>,
    setup: &Setup,
    span: ParameterRange,
    system: &dyn Fn(&Setup) -> Arc<System>,
) -> Vec<Orbit> {
    let mut tracker = equations.map(|equations| Tracker::new(model, Dynamics::new(equations, setup)));
    let mut found: Vec<Option<Orbit>> = vec![None; VALUES];
    // Each way in turn, a run starts on its neighbour's orbit, so that a cycle is followed as far as it lasts.
    for (done, (step, neighbour)) in
        (0..VALUES).map(|k| (k, k.wrapping_sub(1))).chain((0..VALUES - 1).rev().map(|k| (k, k + 1))).enumerate()
    {
        let start = found.get(neighbour).and_then(Option::as_ref).map(|orbit| orbit.state.clone());
        let (mut setup, value) = (setup.clone(), span.at(step as f64 / (VALUES - 1) as f64));
        setup.parameters[span.parameter] = value;
        setup.update_delays(model);
        if found[step].is_some()
            || (done >= VALUES && start.is_none())
            || !setup.delays.iter().all(|delay| (0.0..f64::MAX).contains(delay))
        {
            continue;
        }
        let mut has_a_stable_rest = false;
        if let Some(tracker) = &mut tracker {
            tracker.set(span.parameter, value);
            let rests = tracker.uninvadable(step % 8 == 0);
            has_a_stable_rest = rests.iter().any(|rest| rest.stable);
            // Round a centre every start has an orbit of its own, and none attracts.
            if start.is_none()
                && rests
                    .iter()
                    .any(|rest| !rest.stable && super::frame::spectrum(tracker, &rest.state).leading() == 0.0)
            {
                continue;
            }
        }
        let simulator = Simulator { model, equations, system: system(&setup) };
        for start in start.into_iter().chain((done < VALUES).then(|| setup.initial.clone())) {
            found[step] = orbit(&simulator, &Setup { initial: start, ..setup.clone() }, has_a_stable_rest)
                .await
                .map(|orbit| Orbit { step, value, ..orbit });
            if found[step].is_some() {
                break;
            }
        }
        task::progress((done as f64 / VALUES as f64).min(1.0)).await;
    }
    found.into_iter().flatten().collect()
}

async fn orbit(simulator: &Simulator<'_>, setup: &Setup, has_a_stable_rest: bool) -> Option<Orbit> {
    let count = simulator.model.variables.len();
    let described = |period, Samples { series, .. }: Samples, repeats: usize| Orbit {
        step: 0,
        value: 0.0,
        period,
        ranges: series[..count].iter().map(|values| extent(values)).collect(),
        peaks: series[..count]
            .iter()
            .map(|values| peaks(&values.repeat(repeats)).into_iter().rev().take(MOST_PEAKS).collect())
            .collect(),
        state: series[..count].iter().map(|values| values[values.len() - 1]).collect(),
    };
    match simulator.limit_set_within(setup, 16.0).await {
        LimitSet::Cycle(cycle) => Some(described(Some(cycle.period), cycle.orbit, 2)),
        LimitSet::Unknown(_) if !has_a_stable_rest => {
            let longer = Setup { time: [setup.time[0], setup.time[0] + 8.0 * setup.span()], ..setup.clone() };
            let mut run =
                solve(&simulator.system, &longer, Options { rtol: 1e-7, budget: 40_000_000, ..Options::default() })
                    .await;
            let mut times = run.drawing_times(20_000);
            times.retain(|&t| t > setup.time[0] + 3.0 * setup.span());
            let samples = (run.end == longer.time[1]).then(|| run.sample(&times))?;
            // Peaks that only creep one way belong to a run that is still on its way.
            let is_irregular = |values: &Vec<f64>| {
                let (heights, (low, high)) = (peaks(values), extent(values));
                let turns = |way: f64| {
                    heights.windows(2).filter(|pair| way * (pair[1] - pair[0]) > 0.01 * (high - low)).count()
                };
                turns(1.0).min(turns(-1.0)) >= 3
            };
            samples.series[..count].iter().any(is_irregular).then(|| described(None, samples, 1))
        }
        _ => None,
    }
}
