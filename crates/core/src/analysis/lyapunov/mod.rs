//! Whether an equilibrium of a flow attracts from everywhere, by Volterra's Lyapunov function
//! V = Σ wᵢ (xᵢ − xᵢ* − xᵢ* ln(xᵢ/xᵢ*)).
//!
//! `weights` chooses the wᵢ. For a Lotka-Volterra system, `proof` tries to show that V falls everywhere. For any other,
//! or if that fails, sampling can only find a state where V rises.

mod proof;
mod weights;

use super::dynamics::Dynamics;
use super::law::Law;
use crate::numerics::Random;
use crate::task;
use crate::text::to_figures;
use proof::{LotkaVolterra, Proved};
use serde::{Deserialize, Serialize};
use weights::Weights;

/// The states at which V's rate is tried.
pub const SAMPLES: usize = 20_000;
const SAMPLES_PER_PAUSE: usize = 500;
/// The search for weights solves hundreds of eigenvalue problems for each variable.
const MOST_VARIABLES: usize = 12;

/// The first samples lie within this many powers of ten of the equilibrium, which is a factor of two.
const NEAREST_DECADES: f64 = 0.3;
/// The last lie up to this many more away.
const FURTHER_DECADES: f64 = 4.0;
/// An absent population is sampled round this share of its usual size.
const INVADERS: f64 = 0.1;
/// V rises if its rate is above this share of the terms that add up to it, which is well clear of rounding.
const RISING: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Finding {
    /// V falls everywhere else: every run with all populations present approaches the equilibrium.
    Proved,
    /// V is constant along every run.
    Conserved,
    /// V never rises, but is level in places.
    NeverRises,
    RisesAt {
        state: Vec<f64>,
        rate: f64,
    },
    /// No sample showed it rising, which proves nothing.
    NoneFound,
    /// With a delay, a function of the present state decides nothing.
    Delayed,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lyapunov {
    pub equilibrium: Vec<f64>,
    pub weights: Vec<f64>,
    pub finding: Finding,
}

impl Lyapunov {
    /// `None` unless the model is a flow, every variable is a population, and there are not too many.
    pub async fn of(dynamics: &mut Dynamics<'_>, equilibrium: &[f64]) -> Option<Lyapunov> {
        let are_populations = dynamics.domains.iter().all(|domain| domain.nonnegative);
        if dynamics.law() != Law::Flow || !are_populations || equilibrium.len() > MOST_VARIABLES {
            return None;
        }

        let is_delayed = dynamics.equations.is_delayed(&dynamics.setup);
        let system = if is_delayed { None } else { LotkaVolterra::of(dynamics) };
        let interactions = match &system {
            Some(system) => system.interactions(),
            None => local_interactions(dynamics, equilibrium),
        };
        let weights = Weights::choose(&interactions).await;

        let finding = match system.and_then(|system| system.prove(equilibrium, &weights)) {
            Some(Proved::Attracts) => Finding::Proved,
            Some(Proved::Conserved) => Finding::Conserved,
            Some(Proved::NeverRises) => Finding::NeverRises,
            None if is_delayed => Finding::Delayed,
            None => look_for_a_rise(dynamics, equilibrium, &weights.values).await,
        };
        Some(Lyapunov { equilibrium: equilibrium.to_vec(), weights: weights.values, finding })
    }

    /// V at a state.
    pub fn value(&self, state: &[f64]) -> f64 {
        let term = |i: usize| match (state[i], self.equilibrium[i]) {
            (x, 0.0) => x,
            (x, level) => level * ((x - level) / level - (x / level).ln()).max(0.0),
        };
        self.weights.iter().enumerate().map(|(i, weight)| weight * term(i)).sum()
    }
}

/// The Jacobian per head, which for a Lotka-Volterra system would be the interaction matrix.
fn local_interactions(dynamics: &mut Dynamics, equilibrium: &[f64]) -> Vec<Vec<f64>> {
    let mut rows = dynamics.linearisation(equilibrium).undelayed();
    for (i, row) in rows.iter_mut().enumerate() {
        let heads = if equilibrium[i] > 0.0 { equilibrium[i] } else { dynamics.domains[i].scale };
        for entry in row {
            *entry /= heads;
        }
    }
    rows
}

/// Looks near the equilibrium first, so that the state shown is one that a run could visit.
async fn look_for_a_rise(dynamics: &mut Dynamics<'_>, equilibrium: &[f64], weights: &[f64]) -> Finding {
    let centre = |i: usize| if equilibrium[i] > 0.0 { equilibrium[i] } else { INVADERS * dynamics.domains[i].scale };
    let centres: Vec<f64> = (0..equilibrium.len()).map(centre).collect();
    let mut random = Random::default();

    for sample in 0..SAMPLES {
        let decades = NEAREST_DECADES + FURTHER_DECADES * (sample as f64 / SAMPLES as f64).powi(2);
        // Three figures, so that a student can check the very state that is shown.
        let state: Vec<f64> = centres.iter().map(|x| to_figures(x * random.factor(decades), 3)).collect();

        let mut rate = 0.0;
        let mut size = 0.0;
        for (i, own_rate) in dynamics.residuals(&state).outputs().enumerate() {
            let term = weights[i] * (1.0 - equilibrium[i] / state[i]) * own_rate;
            rate += term;
            size += term.abs();
        }
        if rate > RISING * size && size.is_finite() {
            return Finding::RisesAt { state, rate };
        }

        if sample % SAMPLES_PER_PAUSE == 0 {
            task::pause().await;
        }
    }
    Finding::NoneFound
}
