//! Elasticities: the percentage by which a quantity's long-run level changes when a parameter rises by 1%.
//!
//! Each is a central difference. Where its two one-sided halves disagree, the parameter is listed as rough instead.

use super::quantity::{Measured, Quantity, late_mean};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::limit_set::{LimitSet, Simulator, lengthened};
use crate::language::{Model, Setup};
use crate::solve::{Options, System, solve};
use crate::task;
use serde::{Deserialize, Serialize};

/// The two one-sided elasticities agree if they differ by at most this share of their mean, and this much besides.
const RELATIVE_AGREEMENT: f64 = 0.3;
const ABSOLUTE_AGREEMENT: f64 = 0.05;
/// The formulas at an equilibrium are read from a run that starts there and lasts this share of the time span.
const MOMENT: f64 = 1e-6;

/// What the level is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Basis {
    Equilibrium,
    CycleMean,
    /// The run reaches neither, so it is the mean over its last fifth.
    LateMean,
}

impl Basis {
    /// The share by which a parameter is moved. The less exactly the level is known, the larger it has to be.
    fn step(self) -> f64 {
        match self {
            Basis::Equilibrium => 1e-5,
            Basis::LateMean => 1e-3,
            Basis::CycleMean => 1e-2,
        }
    }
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

pub async fn sensitivity(model: &Model, setup: &Setup, quantity: Quantity) -> Sensitivity {
    let Measured { model, setup, series } = quantity.within(model, setup);
    let equations = Equations::new(&model).ok();
    let long_run = LongRunLevel::new(&model, equations.as_ref(), &setup, series).await;
    let level = long_run.at(&setup).await.unwrap_or(f64::NAN);

    let mut ranked = Vec::new();
    let mut rough = Vec::new();
    let count = setup.parameters.len();
    for parameter in (0..count).filter(|&k| setup.parameters[k] != 0.0 && level.is_normal()) {
        match long_run.elasticity(&setup, level, parameter).await {
            Some(elasticity) => ranked.push((parameter, elasticity)),
            None => rough.push(parameter),
        }
        task::progress(parameter as f64 / count as f64).await;
    }

    // Where most responses are rough, as in chaos, the rest only look smooth by chance.
    if rough.len() > ranked.len() {
        rough.extend(ranked.drain(..).map(|(parameter, _)| parameter));
    }
    ranked.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
    Sensitivity { basis: long_run.basis, level, ranked, rough }
}

/// The long-run level of one series, as a function of the setup near a given one.
struct LongRunLevel<'a> {
    model: &'a Model,
    equations: Option<&'a Equations>,
    series: usize,
    basis: Basis,
    /// The given setup's equilibrium, if that is the basis.
    equilibrium: Vec<f64>,
}

impl<'a> LongRunLevel<'a> {
    async fn new(model: &'a Model, equations: Option<&'a Equations>, setup: &Setup, series: usize) -> Self {
        let mut level = LongRunLevel { model, equations, series, basis: Basis::LateMean, equilibrium: Vec::new() };
        let variable = model.variables.get(series);
        if variable.is_some_and(|variable| variable.running_total) {
            return level;
        }

        // A run that starts at the equilibrium would give a formula the history's values for the past.
        let may_read_a_history =
            variable.is_none() && model.variables.iter().any(|variable| variable.history.is_some());
        let limit_set = level.simulator(setup).limit_set(setup).await;
        match limit_set {
            LimitSet::Equilibrium(state) if !may_read_a_history && equations.is_some() => {
                level.basis = Basis::Equilibrium;
                level.equilibrium = state;
            }
            LimitSet::Cycle(_) => level.basis = Basis::CycleMean,
            _ => {}
        }
        level
    }

    fn simulator(&self, setup: &Setup) -> Simulator<'a> {
        let system = System::new(self.model, |lag| setup.is_zero_lag(lag));
        Simulator { model: self.model, equations: self.equations, system }
    }

    /// `None` if the equilibrium or the cycle is not there.
    async fn at(&self, setup: &Setup) -> Option<f64> {
        let simulator = self.simulator(setup);
        match self.basis {
            Basis::Equilibrium => {
                let there = self.starting_at_equilibrium(setup)?;
                let system = System::new(&self.model.after_last_event(), |lag| setup.is_zero_lag(lag));
                let mut run = solve(&system, &there, Options::default()).await;
                run.sample(&[there.time[1]]).series[self.series].pop()
            }
            Basis::CycleMean => match simulator.limit_set(setup).await {
                LimitSet::Cycle(cycle) => Some(cycle.mean(self.series)),
                _ => None,
            },
            Basis::LateMean => {
                let mut run = solve(&simulator.system, setup, Options::default()).await;
                Some(late_mean(&mut run, setup, self.series))
            }
        }
    }

    fn starting_at_equilibrium(&self, setup: &Setup) -> Option<Setup> {
        let equations = self.equations?;
        let mut state = self.equilibrium.clone();
        let mut dynamics = Dynamics::new(equations, setup);
        if dynamics.solve_held(&mut state).is_none() && !dynamics.solve(&mut state) {
            return None;
        }

        let mut there = lengthened(setup, MOMENT);
        for (&i, x) in equations.variables.iter().zip(state) {
            there.initial[i] = x;
        }
        Some(there)
    }

    /// `None` if the response is rough. `level` is the level at `setup`.
    async fn elasticity(&self, setup: &Setup, level: f64, parameter: usize) -> Option<f64> {
        let step = self.basis.step();
        let up = self.one_sided_elasticity(setup, level, parameter, step).await?;
        let down = self.one_sided_elasticity(setup, level, parameter, -step).await?;

        let mean = (up + down) / 2.0;
        let is_smooth = (up - down).abs() <= RELATIVE_AGREEMENT * mean.abs() + ABSOLUTE_AGREEMENT;
        // An elasticity below the step is within the level's own error.
        is_smooth.then_some(if mean.abs() < step { 0.0 } else { mean })
    }

    async fn one_sided_elasticity(&self, setup: &Setup, level: f64, parameter: usize, step: f64) -> Option<f64> {
        let mut moved = setup.clone();
        moved.parameters[parameter] += step * setup.parameters[parameter].abs();
        if let Some(equations) = self.equations {
            // A start that is written in terms of the parameter moves too, where it sets a conserved total.
            let mut dynamics = Dynamics::new(equations, setup);
            dynamics.set_parameter(parameter, moved.parameters[parameter]);
            moved.initial = dynamics.setup.initial;
        }
        moved.update_delays(self.model);
        if !moved.has_valid_delays() {
            return None;
        }
        Some((self.at(&moved).await? - level) / (step * level.abs()))
    }
}
