//! Maps that have no formula, such as the one that takes a seasonal model on by a year.
//!
//! Their values and derivatives come from the solver. A [`Dynamics`] gives them out as it does those of formulas, so that
//! Newton's method, continuation and the verdicts on stability serve both.

use super::{Dynamics, Equations, Obstacle};
use crate::analysis::law::Law;
use crate::analysis::roots::Roots;
use crate::analysis::stability::{Linearisation, Spectrum};
use crate::expression::{Graph, Input, Node};
use crate::language::{Model, Setup};
use std::fmt::Debug;
use std::sync::Arc;

/// A computed value is taken to be right to this share of its size.
const VALUE_ERROR: f64 = 1e-11;

/// Each result is NaN where the map has no value.
pub trait ComputedMap: Debug + Send + Sync {
    /// The state after the map has been applied this many times.
    fn next(&self, setup: &Setup, state: &[f64], laps: usize) -> Vec<f64>;
    /// The derivatives of that, column by column. `scales` has a size at which each variable matters.
    fn derivatives(&self, setup: &Setup, state: &[f64], scales: &[f64], laps: usize) -> Vec<f64>;
    /// How far from the unit circle a multiplier has to be for its side to be known.
    fn multiplier_error(&self) -> f64;
    /// A search for fixed points, which stands in for that by intervals and proves nothing.
    fn search(&self, dynamics: &Dynamics) -> Roots;
}

#[derive(Clone, Debug)]
pub struct Computed {
    pub map: Arc<dyn ComputedMap>,
    pub laps: usize,
    /// Expressions for the change of each variable that conserve just the totals that the map does.
    pub changes: Vec<Node>,
    /// What those read besides the state and the parameters. A total has to hold whatever values these have.
    pub drivers: Vec<Input>,
}

impl Equations {
    /// The equations of a computed map of these variables. `graph` extends the model's, and holds the map's changes.
    pub fn of_computed(
        model: &Model,
        graph: &mut Graph,
        variables: &[usize],
        computed: Computed,
    ) -> Result<Equations, Obstacle> {
        // The tape of the residuals only passes on its arguments, so that computed residuals can be read from it.
        let arguments = variables.iter().map(|&i| graph.input(Input::State(i))).collect();
        let mut equations = Equations::of_flow(model, graph, variables, arguments)?;
        equations.law = Law::Map;
        equations.computed = Some(computed);
        Ok(equations)
    }
}

impl Computed {
    pub(super) fn residuals(&self, setup: &Setup, state: &[f64]) -> Vec<f64> {
        let mut residuals = self.map.next(setup, state, self.laps);
        for (residual, x) in residuals.iter_mut().zip(state) {
            *residual -= x;
        }
        residuals
    }
}

impl Dynamics<'_> {
    /// The derivatives of a computed map, laid out as those of formulas are.
    pub(super) fn computed_derivatives(&self, state: &[f64]) -> Option<Vec<f64>> {
        let computed = self.equations.computed.as_ref()?;
        let scales: Vec<f64> = self.domains.iter().map(|domain| domain.scale).collect();
        Some(computed.map.derivatives(&self.setup, state, &scales, computed.laps))
    }

    /// The error of each of a computed map's residuals. The solver follows a population however rare it is.
    pub(super) fn computed_errors(&self, state: &[f64]) -> Vec<f64> {
        let least = |i: usize| if self.domains[i].nonnegative { 0.0 } else { self.domains[i].scale };
        (0..state.len()).map(|i| VALUE_ERROR * state[i].abs().max(least(i))).collect()
    }

    /// [`Spectrum::for_verdict`], which for a computed map allows for the error of its derivatives.
    pub fn verdict_on(&self, linear: &Linearisation) -> Spectrum {
        let mut spectrum = Spectrum::for_verdict(linear);
        if let Some(computed) = &self.equations.computed {
            let is_too_near = |size: f64| (size - 1.0).abs() <= computed.map.multiplier_error();
            for root in spectrum.roots.iter_mut().filter(|root| is_too_near(root.norm())) {
                *root = Law::Map.onto_boundary(*root);
            }
            if spectrum.unstable_roots() == 0 {
                spectrum.growing.clear();
            }
        }
        spectrum
    }
}
