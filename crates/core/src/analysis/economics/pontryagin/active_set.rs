//! Solves Pontryagin's conditions at one discount rate. Newton's method solves the equations, and an active set decides
//! which populations and efforts are held at zero, and whether the state is held at a threshold.

use super::Conditions;
use crate::numerics::{Domain, forward_differences, newton};

/// From a near guess Newton's method needs five rounds or so, and more where the Jacobian is nearly singular.
const NEWTON_ROUNDS: usize = 16;
/// The conditions have no units, and hold when they are this near zero.
const TOLERANCE: f64 = 1e-9;
/// A population or an effort is negative, and not a rounded zero, below this share of its scale.
const NEGATIVE: f64 = -1e-10;

/// Which unknowns Newton's method may move.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moving {
    Assets,
    All,
}

impl Conditions<'_> {
    /// Newton's method on the conditions of the unknowns that are not held.
    pub(super) fn run_newton(&mut self, moving: Moving) {
        let mut unknowns = self.unknowns.clone();
        let (held, active): (Vec<usize>, Vec<usize>) = (0..unknowns.len()).partition(|&k| self.is_held(k));
        for k in held {
            unknowns[k] = 0.0;
        }

        let may_move = |&k: &usize| moving == Moving::All || k >= self.layout.primal();
        let free: Vec<usize> = active.iter().copied().filter(may_move).collect();
        let domains: Vec<Domain> = free.iter().map(|&k| Domain { nonnegative: false, scale: self.scales[k] }).collect();
        let put_back = |values: &[f64], unknowns: &mut [f64]| {
            for (&k, &value) in free.iter().zip(values) {
                unknowns[k] = value;
            }
        };

        let mut values: Vec<f64> = free.iter().map(|&k| unknowns[k]).collect();
        let mut active_residuals = |values: &[f64]| {
            put_back(values, &mut unknowns);
            let residuals = self.residuals(&unknowns);
            active.iter().map(|&k| residuals[k]).collect()
        };
        let mut linearise = |values: &[f64]| forward_differences(values, &domains, &mut active_residuals);
        newton(&mut values, &domains, NEWTON_ROUNDS, &mut linearise);

        put_back(&values, &mut unknowns);
        self.unknowns = unknowns;
    }

    /// Solves, and lets go of a threshold if the state would gain by moving away from it.
    pub(super) fn solve(&mut self) -> bool {
        if !self.solve_as_constrained() {
            return false;
        }
        if self.is_pulled_away() {
            // Newton's method has to start on the state's own side.
            let state = self.state();
            self.unknowns[..state.len()].copy_from_slice(&state);
            self.constraint = None;
            return self.solve_as_constrained();
        }
        true
    }

    pub(super) fn is_pulled_away(&self) -> bool {
        self.constraint.is_some() && self.multiplier < -TOLERANCE
    }

    /// Solves, holding what would go negative and freeing what would gain by it, until nothing changes.
    pub(super) fn solve_as_constrained(&mut self) -> bool {
        // There are rounds enough for each to be held and freed once.
        for _ in 0..2 * self.layout.primal() {
            self.run_newton(Moving::All);
            self.settle_fed();
            let residuals = self.residuals(&self.unknowns.clone());
            if !(0..residuals.len()).all(|k| self.is_held(k) || residuals[k].abs() <= TOLERANCE) {
                return false;
            }

            let should_switch = |&k: &usize| {
                if self.held[k] {
                    residuals[k] > TOLERANCE
                } else {
                    self.is_nonnegative(k) && self.unknowns[k] < NEGATIVE * self.scales[k]
                }
            };
            match (0..self.layout.primal()).find(should_switch) {
                Some(k) => self.held[k] = !self.held[k],
                None => return true,
            }
        }
        false
    }
}
