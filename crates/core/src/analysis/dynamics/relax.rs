//! Takes a state of a large model to an equilibrium, by pseudo-transient continuation (Kelley and Keyes 1998).
//!
//! Each step solves (σ − J) Δ = f. That is a step of the implicit Euler method of length 1/σ, and becomes Newton's as σ
//! falls, so the state first moves roughly as a run would and then converges quickly.
//!
//! In a chain of classes each one is *fed* by its neighbour, so it is never absent, however few it holds. Far down the
//! chain that may be 1e-100 of the first. So nothing here is scaled by its own size, or rounded to zero while it is fed.

use super::Dynamics;
use crate::analysis::conserved::total_of;
use crate::numerics::{Linearised, Lu};

/// Enough to double a population from a millionth of its final size, converge, and reach the end of a chain.
const MOST_STEPS: usize = 150;
/// From a near guess Newton's method needs a few steps, and up to twenty more for the end of a chain.
const MOST_NEWTON_STEPS: usize = 40;
/// A step's length is the largest share by which it changes a variable. Over the longest, σ stays above any rate of growth.
const LONGEST: f64 = 1.0;
/// A fall counts for this share of its size, so that a population may go all the way to zero.
const WEIGHT_OF_A_FALL: f64 = 0.45;
/// A variable is measured against at least this share of the size that the largest one has reached.
const LEAST_UNIT: f64 = 0.05;
/// After a step that is shorter than the first number, σ is multiplied by the second.
const EASING: [(f64, f64); 2] = [(0.01, 0.01), (0.5, 0.3)];
/// A step that is too long is tried again with σ this many times larger.
const STIFFENING: f64 = 4.0;
/// The state has stopped moving once no variable changes by this share of its size, or of the next share of its scale.
const STILL: f64 = 1e-9;
const SMALL: f64 = 1e-3;
/// A population that is then below this share of its scale has died out, unless it is fed.
const TRACE: f64 = 1e-11;
/// A population that a step would take below zero is multiplied by the first of these. Once the rest are still, the
/// overshoot is rounding, and it is multiplied by the second.
const RETREAT: [f64; 2] = [0.1, 1e-15];

/// How to approach an equilibrium.
#[derive(Clone, Copy, PartialEq)]
pub enum Approach {
    /// Roughly as a run would, which finds one that attracts.
    Run,
    /// By Newton's method from the first, which finds a near one of any stability.
    Newton,
}

impl Dynamics<'_> {
    /// Moves a state, and says whether it ends on an equilibrium.
    pub fn relax(&mut self, state: &mut [f64], approach: Approach) -> bool {
        let n = state.len();
        let scales: Vec<f64> = self.domains.iter().map(|domain| domain.scale).collect();
        let mut lu = Lu::default();
        let mut inertia = (approach == Approach::Newton).then_some(0.0);

        for _ in 0..if approach == Approach::Run { MOST_STEPS } else { MOST_NEWTON_STEPS } {
            let Linearised { residuals, jacobian } = self.residuals_and_jacobian(state);
            let slope = |i: usize, j: usize| jacobian[i * n + j] * scales[j] / scales[i];
            let fastest = || (0..n).map(|i| (0..n).map(|j| slope(i, j).abs()).sum()).fold(0.0, f64::max);
            let sigma = inertia.get_or_insert_with(|| 2.0 * fastest());

            // A conserved total holds at every moment, so its row has no inertia.
            let totals = self.totals_at(state);
            let own = |i: usize, j: usize| if i == j && total_of(&totals, i).is_none() { *sigma } else { 0.0 };
            if !lu.refactor(n, |i, j| own(i, j) - slope(i, j)) {
                break;
            }
            let mut step: Vec<f64> = (0..n).map(|i| residuals[i] / scales[i]).collect();
            lu.solve(&mut step);
            if !step.iter().all(|part| part.is_finite()) {
                break;
            }

            let length = self.length_of(&step, state);
            if length > LONGEST && approach == Approach::Run {
                *sigma *= STIFFENING;
                continue;
            }
            *sigma *= EASING.iter().find(|(short, _)| length < *short).map_or(1.0, |(_, factor)| *factor);

            let is_still = (0..n).all(|i| step[i].abs() <= STILL * (state[i].abs() / scales[i] + SMALL));
            for i in 0..n {
                let moved = state[i] + step[i] * scales[i] * (LONGEST / length).min(1.0);
                let is_lost = self.domains[i].nonnegative && moved <= 0.0;
                state[i] = if is_lost { state[i] * RETREAT[usize::from(is_still)] } else { moved };
            }
            if is_still {
                self.drop_traces(state, &scales.iter().map(|scale| TRACE * scale).collect::<Vec<_>>());
                if self.is_equilibrium(state) {
                    return true;
                }
            }
        }
        self.is_equilibrium(state)
    }

    /// `step` is in units of each variable's scale.
    fn length_of(&self, step: &[f64], state: &[f64]) -> f64 {
        let size = |i: usize| state[i].abs() / self.domains[i].scale;
        let largest = (0..state.len()).map(size).fold(SMALL * SMALL, f64::max);
        let share = |i: usize| match self.domains[i].nonnegative {
            true => step[i].max(-WEIGHT_OF_A_FALL * step[i]) / (size(i) + LEAST_UNIT * largest),
            false => step[i].abs() / (size(i) + largest.max(1.0)),
        };
        (0..state.len()).map(share).fold(0.0, f64::max)
    }

    /// Makes zero of each variable that is below its level, unless the others feed it.
    pub fn drop_traces(&mut self, state: &mut [f64], levels: &[f64]) {
        let mut dropped = state.to_vec();
        for (value, level) in dropped.iter_mut().zip(levels) {
            *value = if value.abs() < *level { 0.0 } else { *value };
        }
        loop {
            let rates = self.residuals_or_limits(&dropped);
            let is_fed = |&i: &usize| dropped[i] != state[i] && self.domains[i].nonnegative && rates[i] > 0.0;
            let fed: Vec<usize> = (0..state.len()).filter(is_fed).collect();
            if fed.is_empty() {
                return state.copy_from_slice(&dropped);
            }
            for i in fed {
                dropped[i] = state[i];
            }
        }
    }

    /// The populations, in sets whose members feed each other, directly or not: the ages or the patches of one species.
    /// Species meet only where both are present, so the Jacobian at the empty state links each only to itself.
    pub fn species(&self) -> Vec<Vec<usize>> {
        let n = self.domains.len();
        let slopes = self.clone().linearisation(&vec![0.0; n]).undelayed();
        let mut unplaced: Vec<usize> = (0..n).filter(|&i| self.domains[i].nonnegative).collect();
        let mut species = Vec::new();
        while let Some(first) = unplaced.pop() {
            let mut members = vec![first];
            let mut done = 0;
            while let Some(&i) = members.get(done) {
                members.extend(unplaced.extract_if(.., |&mut j| slopes[i][j] != 0.0 || slopes[j][i] != 0.0));
                done += 1;
            }
            species.push(members);
        }
        species
    }

    /// Whether a population would grow from nothing, with the rest as they are.
    pub fn is_fed(&mut self, state: &[f64], variable: usize) -> bool {
        let mut without = state.to_vec();
        without[variable] = 0.0;
        self.domains[variable].nonnegative && self.residuals(&without).output(variable) > 0.0
    }
}
