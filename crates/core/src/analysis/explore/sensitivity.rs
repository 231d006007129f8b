//! Elasticities: the percentage by which a quantity's long-run level changes when a parameter rises by 1%.

use super::Quantity;
use super::quantity::late_mean;
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::language::{Model, Setup};
use crate::solve::{Options, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};

/// What the level is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Basis {
    Equilibrium,
    CycleMean,
    /// The run reaches neither, so it is the mean over its last fifth.
    LateMean,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sensitivity {
    pub basis: Basis,
    pub level: f64,
    /// Each parameter with its elasticity, largest first. There are none if the level is zero.
    pub ranked: Vec<(usize, f64)>,
    /// The parameters for which a small change gives no level, or one that is not smooth.
    pub rough: Vec<usize>,
}

struct Gauge<'a> {
    model: &'a Model,
    equations: Option<&'a Equations>,
    series: usize,
}

impl Gauge<'_> {
    fn simulator(&self, setup: &Setup) -> Simulator<'_> {
        Simulator {
            model: self.model,
            equations: self.equations,
            system: System::new(self.model, |lag| setup.delays[lag] == 0.0),
        }
    }

    async fn level(&self, setup: &Setup, limit_set: &LimitSet) -> Option<f64> {
        let simulator = self.simulator(setup);
        match (limit_set, self.equations) {
            (LimitSet::Equilibrium(near), Some(equations)) => {
                let (mut state, mut there) = (near.clone(), setup.clone());
                Dynamics::new(equations, setup).solve(&mut state).then_some(())?;
                equations.variables.iter().zip(state).for_each(|(&i, x)| there.initial[i] = x);
                // A run that starts there gives the formulas too, once any history has passed.
                there.time[1] = there.time[0] + 1e-6 * setup.span();
                solve(&simulator.system, &there, Options::default()).await.sample(&[there.time[1]]).series[self.series]
                    .pop()
            }
            (LimitSet::Cycle(_), _) => {
                let LimitSet::Cycle(cycle) = simulator.limit_set(setup).await else { return None };
                Some(cycle.mean(self.series))
            }
            _ => Some(late_mean(&mut solve(&simulator.system, setup, Options::default()).await, setup, self.series)),
        }
    }
}

pub async fn sensitivity(model: &Model, setup: &Setup, quantity: Quantity) -> Sensitivity {
    let (model, setup, series) = quantity.within(model, setup);
    let equations = Equations::new(&model).ok();
    let gauge = Gauge { model: &model, equations: equations.as_ref(), series };
    let is_a_total = model.variables.get(series).is_some_and(|variable| variable.running_total);
    let has_a_history = model.variables.iter().any(|variable| variable.history.is_some());
    let limit_set = match gauge.simulator(&setup).limit_set(&setup).await {
        LimitSet::Equilibrium(_) if has_a_history && series >= model.variables.len() => LimitSet::Held(None),
        _ if is_a_total => LimitSet::Held(None),
        limit_set => limit_set,
    };
    let (basis, step) = match limit_set {
        LimitSet::Equilibrium(_) => (Basis::Equilibrium, 1e-5),
        LimitSet::Cycle(_) => (Basis::CycleMean, 1e-2),
        _ => (Basis::LateMean, 1e-3),
    };
    let level = gauge.level(&setup, &limit_set).await.unwrap_or(f64::NAN);
    let mut result = Sensitivity { basis, level, ranked: Vec::new(), rough: Vec::new() };
    for parameter in (0..setup.parameters.len()).filter(|&k| setup.parameters[k] != 0.0 && level.is_normal()) {
        let mut slopes = [f64::NAN; 2];
        for (slope, way) in slopes.iter_mut().zip([step, -step]) {
            let mut moved = setup.clone();
            moved.parameters[parameter] += way * setup.parameters[parameter].abs();
            moved.update_delays(&model);
            if moved.delays.iter().all(|&delay| delay >= 0.0) {
                *slope = gauge
                    .level(&moved, &limit_set)
                    .await
                    .map_or(f64::NAN, |other| (other - level) / (way * level.abs()));
            }
        }
        let mean = (slopes[0] + slopes[1]) / 2.0;
        match (slopes[0] - slopes[1]).abs() <= 0.3 * mean.abs() + 0.05 {
            true => result.ranked.push((parameter, if mean.abs() < step { 0.0 } else { mean })),
            false => result.rough.push(parameter),
        }
        task::progress(parameter as f64 / setup.parameters.len() as f64).await;
    }
    // Where most responses are rough, as in chaos, the rest only look smooth by chance.
    if result.rough.len() > result.ranked.len() {
        result.rough.extend(result.ranked.drain(..).map(|(parameter, _)| parameter));
    }
    result.ranked.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    result
}
