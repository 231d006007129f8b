//! Pontryagin's conditions for a steady state, as residuals that are zero where they hold.
//!
//! With the goal G, the rates f and the Hamiltonian H = G + Σ λᵢfᵢ, the conditions are f = 0, ∂H/∂x = δλ, and for each
//! fleet ∂H/∂E = 0 or else E = 0. A derivative by a delayed value counts with the weight exp(−δτ).
//!
//! For a model that steps, f is the change over one step, and the weight is (1 + δ)^−τ. Then λ prices a unit that comes
//! after the step, and one that is there before it is worth 1 + δ times as much.
//!
//! A variable that is dependent on a conserved total has no λ. Its derivatives count against the total's other variables.

use super::{Conditions, Parts};
use crate::analysis::conserved::total_of;
use crate::analysis::economics::tapes::By;

/// A population is evaluated at no less than this share of its size, so that its rate per head has a value.
const TRACE: f64 = 1e-60;

impl Conditions<'_> {
    /// Each rate per head, each ∂H/∂E, and each x(∂H/∂x − δλ), all without units.
    pub(super) fn residuals(&mut self, unknowns: &[f64]) -> Vec<f64> {
        let Parts { state, efforts, assets } = self.layout.split(unknowns);
        let variables = || 0..state.len();
        let at_least_a_trace = |i: usize| {
            let trace = TRACE * self.scales[i];
            if self.is_nonnegative(i) && state[i].abs() < trace { trace } else { state[i] }
        };
        let asked: Vec<f64> = variables().map(at_least_a_trace).collect();
        let state = self.constraint.as_mut().map_or_else(|| asked.clone(), |constraint| constraint.edge(&asked));
        let amounts: Vec<f64> = variables().map(|i| self.amount(i, &state)).collect();

        self.surface.set(efforts);
        let tapes = self.surface.tapes;
        let setup = &self.surface.tracker.dynamics.setup;
        let delays = self.surface.tracker.dynamics.delays_at(&state);
        let totals = self.surface.tracker.dynamics.totals_at(self.layout.split(unknowns).state);
        let values = self.derivatives.call_with(&state, &setup.parameters);

        let rate_per_head = |i: usize| values.output(tapes.layout.rate(i)) / amounts[i];
        let hamiltonian_slope = |by: By| {
            let through_stock = |i: usize| assets[i] / amounts[i] * values.output(tapes.layout.rate_derivative(i, by));
            let through_stocks: f64 = variables().filter(|&i| assets[i] != 0.0).map(through_stock).sum();
            values.output(tapes.layout.goal_derivative(self.goal, by)) + through_stocks
        };
        let force = tapes.equations.law.force_of_interest(self.discount);
        let slope_with_past = |j: usize| {
            let lags = &self.surface.fishery.model.lags;
            let own_lags = (0..lags.len()).filter(|&k| lags[k].variable == tapes.equations.variables[j]);
            let discounted = |k: usize| (-force * delays[k]).exp() * hamiltonian_slope(By::Lag(k));
            hamiltonian_slope(By::Variable(j)) + own_lags.map(discounted).sum::<f64>()
        };
        let adjoint = |j: usize| {
            if total_of(&totals, j).is_some() {
                return assets[j] * self.rate_scale;
            }
            let displaced: f64 = totals.iter().map(|total| total.weights[j] * slope_with_past(total.dependent)).sum();
            let slope = slope_with_past(j) - displaced;
            // A population's asset value grows with the population, and not only with its price.
            let growth = if tapes.equations.nonnegative[j] && !self.is_fed[j] { rate_per_head(j) } else { 0.0 };
            amounts[j] * slope - assets[j] * (self.discount + growth)
        };
        let marginal_gain =
            |fleet: usize| hamiltonian_slope(By::Effort(fleet)) * self.scales[self.layout.effort(fleet)];
        let balance = |i: usize| match total_of(&totals, i) {
            Some(total) => total.excess(&state) / total.size(&state),
            None => rate_per_head(i) / self.rate_scale,
        };

        let mut residuals = Vec::with_capacity(unknowns.len());
        residuals.extend(variables().map(balance));
        residuals.extend((0..efforts.len()).map(|fleet| marginal_gain(fleet) / self.flow_scale));
        residuals.extend(variables().map(|j| adjoint(j) / self.flow_scale));
        if let Some(constraint) = &mut self.constraint {
            self.multiplier = constraint.constrain(&asked, &amounts, &mut residuals[self.layout.primal()..]);
        }
        residuals
    }
}
