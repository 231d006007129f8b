//! A threshold beyond which nothing can be caught, as a constraint on the best steady state.
//!
//! Fishing cannot take the stock past it, so an optimum that gets there stays for as long as it would gain by going on.
//! The guard g then enters the Hamiltonian with a multiplier η ≥ 0, and g = 0 is one more condition. One variable's
//! adjoint equation gives η, and its place goes to that condition.

use super::YieldSurface;
use crate::analysis::dynamics::sliding::guards;
use crate::expression::{Evaluator, Input, Tape};

/// The optimum is put this share of a variable's size to the open side: clear of rounding, and far below what is shown.
const MARGIN: f64 = 1e-12;
/// A state within this share of a variable's size is at the threshold. The search for a maximum gets no closer.
const REACHED: f64 = 1e-4;
/// The catch is tried this share of a variable's size to each side.
const ASIDE: f64 = 1e-6;
/// One round of Newton's method reaches a straight threshold, and these reach a curved one from nearby.
const ROUNDS: usize = 4;

#[derive(Clone)]
pub struct Closure {
    /// The guard, and then its slope by each variable.
    guard: Evaluator<f64>,
    parameters: Vec<f64>,
    /// The variable that moves the guard most.
    pivot: usize,
    /// That variable's size, with the sign of a move to the open side.
    opening: f64,
}

impl Closure {
    /// The closure that this state has reached, if any. Conserved totals would constrain it further, and get none.
    pub fn at(surface: &mut YieldSurface, efforts: &[f64], state: &[f64]) -> Option<Closure> {
        let equations = &surface.tapes.equations;
        let sizes = surface.sizes(state);
        if !surface.tracker.dynamics.totals().is_empty() {
            return None;
        }

        let slidings = equations.sliding_flows().iter().filter_map(|flow| flow.sliding.as_ref());
        slidings.filter(|sliding| sliding.switches.len() == 1).find_map(|sliding| {
            let mut graph = equations.graph.clone();
            let mut outputs = guards(&mut graph, &sliding.switches);
            let inputs = graph.inputs(&outputs);
            if surface.fishery.fleets.iter().any(|&effort| inputs.contains(&Input::Parameter(effort))) {
                return None;
            }
            for &variable in &equations.arguments[..state.len()] {
                outputs.extend(graph.derivatives(&[outputs[0]], variable));
            }

            let setup = &surface.fishery.setup;
            let mut guard =
                Evaluator::new(&Tape::new(&graph, &equations.arguments, &outputs), |input| setup.get(input));
            let values = guard.call_with(state, &setup.parameters);
            let effect = |i: usize| (values.output(1 + i) * sizes[i]).abs();
            let pivot = (0..state.len()).max_by(|&i, &j| effect(i).total_cmp(&effect(j)))?;

            let closure = Closure { guard, parameters: setup.parameters.clone(), pivot, opening: sizes[pivot] };
            closure.facing_the_catch(surface, efforts, state)
        })
    }

    /// Turned to its open side, if the state is at it and there is a catch on just one side.
    fn facing_the_catch(mut self, surface: &mut YieldSurface, efforts: &[f64], state: &[f64]) -> Option<Closure> {
        let edge = self.edge(state);
        let is_reached = ((edge[self.pivot] - state[self.pivot]) / self.opening).abs() <= REACHED;
        let [is_open_below, is_open_above] = [-ASIDE, ASIDE].map(|share| {
            let mut beside = edge.clone();
            beside[self.pivot] += share * self.opening;
            surface.accounts(efforts, &beside).iter().any(|account| account.catch != 0.0)
        });

        if is_open_below {
            self.opening = -self.opening;
        }
        (is_reached && is_open_below != is_open_above).then_some(self)
    }

    /// The state, with one variable moved to just inside the open side.
    pub fn edge(&mut self, state: &[f64]) -> Vec<f64> {
        let mut edge = state.to_vec();
        for _ in 0..ROUNDS {
            let values = self.guard.call_with(&edge, &self.parameters);
            edge[self.pivot] -= values.output(0) / values.output(1 + self.pivot);
        }
        edge[self.pivot] += MARGIN * self.opening;
        edge
    }

    /// Adds the multiplier's term to the adjoint equations, each of which is multiplied by one of the `amounts`. Gives a
    /// number with the multiplier's sign, in the units of those equations.
    pub fn constrain(&mut self, state: &[f64], amounts: &[f64], adjoints: &mut [f64]) -> f64 {
        let edge = self.edge(state);
        let values = self.guard.call_with(&edge, &self.parameters);
        let effect = |i: usize| values.output(1 + i) * amounts[i];

        let pull = adjoints[self.pivot];
        for (i, adjoint) in adjoints.iter_mut().enumerate() {
            *adjoint -= pull * effect(i) / effect(self.pivot);
        }
        adjoints[self.pivot] = (state[self.pivot] - edge[self.pivot]) / self.opening;
        -pull * self.opening.signum()
    }
}
