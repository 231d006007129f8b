//! A threshold at which the catch jumps, as a constraint on the best steady state.
//!
//! An optimum that gets there stays on its own side for as long as it would gain by going on under that side's rules.
//! The guard g then enters the Hamiltonian with a multiplier η ≥ 0, and g = 0 is one more condition. One variable's
//! adjoint equation gives η, and its place goes to that condition. Every move keeps the conserved totals.

use super::YieldSurface;
use crate::analysis::conserved::Total;
use crate::analysis::dynamics::switches::guards;
use crate::expression::{Evaluator, Input, Op, Tape};

/// The optimum is put this share of a variable's size to its side: clear of rounding, and far below what is shown.
const MARGIN: f64 = 1e-12;
/// A state within this share of a variable's size is at the threshold. The search for a maximum gets no closer.
pub const REACHED: f64 = 1e-4;
/// The rates are tried this share of a variable's size to each side.
const ASIDE: f64 = 1e-6;
/// One round of Newton's method reaches a straight threshold, and these reach a curved one from nearby.
const ROUNDS: usize = 4;

/// The switches that an optimum can be held at, which are those that read no effort.
#[derive(Clone)]
pub struct Thresholds {
    /// For each, the switch's own value, its guard, and then the guard's slope by each variable.
    switches: Vec<Evaluator<f64>>,
    parameters: Vec<f64>,
}

/// Where those outputs are.
const VALUE: usize = 0;
const GUARD: usize = 1;
const SLOPES: usize = 2;

impl Thresholds {
    pub fn of(surface: &YieldSurface) -> Thresholds {
        let equations = &surface.tapes.equations;
        let setup = &surface.fishery.setup;
        let compile = |switch: Op| {
            let mut graph = equations.graph.clone();
            let guard = guards(&mut graph, &[switch])[0];
            let inputs = graph.inputs(&[guard]);
            if surface.fishery.fleets.iter().any(|&effort| inputs.contains(&Input::Parameter(effort))) {
                return None;
            }

            let mut outputs = vec![graph.insert(switch), guard];
            for &variable in &equations.arguments[..equations.size()] {
                outputs.extend(graph.derivatives(&[guard], variable));
            }
            Some(Evaluator::new(&Tape::new(&graph, &equations.arguments, &outputs), |input| setup.get(input)))
        };

        let slidings = equations.sliding_flows().iter().filter_map(|flow| flow.sliding.as_ref());
        let single = slidings.filter(|sliding| sliding.switches.len() == 1);
        let switches = single.filter_map(|sliding| compile(sliding.switches[0])).collect();
        Thresholds { switches, parameters: setup.parameters.clone() }
    }

    /// Whether some switch differs between two states.
    pub fn lie_between(&mut self, a: &[f64], b: &[f64]) -> bool {
        self.switches.iter_mut().any(|switch| {
            let [at_a, at_b] = [a, b].map(|state| switch.call_with(state, &self.parameters).output(VALUE));
            (at_a - at_b).abs() > 0.0
        })
    }

    /// The threshold that an equilibrium has reached, if any, on the side whose rates keep it at rest.
    pub fn reached(&self, surface: &mut YieldSurface, efforts: &[f64], state: &[f64]) -> Option<Constraint> {
        let sizes = surface.sizes(state);
        surface.set(efforts);
        let dynamics = &mut surface.tracker.dynamics;

        self.switches.iter().find_map(|switch| {
            let mut constraint = Constraint {
                switch: switch.clone(),
                parameters: self.parameters.clone(),
                totals: dynamics.totals_at(state),
                pivot: 0,
                side: 0.0,
                pinned: None,
            };
            let slopes = constraint.slopes(state);
            let effect = |i: usize| (slopes[i] * sizes[i]).abs();
            let pivot = (0..state.len()).max_by(|&i, &j| effect(i).total_cmp(&effect(j)))?;
            constraint.pivot = pivot;

            let edge = constraint.edge(state);
            let [below, above] = [-ASIDE, ASIDE].map(|share| {
                let mut beside = edge.clone();
                constraint.shift(&mut beside, share * sizes[pivot]);
                dynamics.residuals(&beside).outputs().zip(&sizes).map(|(rate, size)| rate.abs() / size).sum::<f64>()
            });
            // Where the rates are alike, as at a mere kink, the state keeps to the side that it is on.
            let is_below =
                if (below - above).abs() > below.min(above) { below < above } else { state[pivot] < edge[pivot] };
            constraint.side = if is_below { -sizes[pivot] } else { sizes[pivot] };

            ((edge[pivot] - state[pivot]).abs() <= REACHED * sizes[pivot]).then_some(constraint)
        })
    }
}

/// What holds a state just to one side of a threshold, or at some distance from it on that side.
#[derive(Clone)]
pub struct Constraint {
    switch: Evaluator<f64>,
    parameters: Vec<f64>,
    totals: Vec<Total>,
    /// The variable that moves the guard most.
    pub pivot: usize,
    /// That variable's size, with the sign of a move from the threshold to the state's side.
    side: f64,
    /// The value at which that variable is held in place of the threshold.
    pinned: Option<f64>,
}

impl Constraint {
    /// On the other side of the threshold.
    pub fn opposite(&self) -> Constraint {
        Constraint { side: -self.side, ..self.clone() }
    }

    /// Further from the threshold than a state is, by this share of the pivot's size.
    pub fn beyond(&self, state: &[f64], share: f64) -> Constraint {
        Constraint { pinned: Some(state[self.pivot] + share * self.side), ..self.clone() }
    }

    /// The constraint's slope by each variable, while the dependent variables make up the totals.
    fn slopes(&mut self, state: &[f64]) -> Vec<f64> {
        if self.pinned.is_some() {
            return (0..state.len()).map(|i| f64::from(i == self.pivot)).collect();
        }
        let values = self.switch.call_with(state, &self.parameters);
        let own = |i: usize| values.output(SLOPES + i);
        let displaced = |i: usize| self.totals.iter().map(|total| total.weights[i] * own(total.dependent)).sum::<f64>();
        (0..state.len()).map(|i| own(i) - displaced(i)).collect()
    }

    fn shift(&self, state: &mut [f64], change: f64) {
        state[self.pivot] += change;
        for total in &self.totals {
            state[total.dependent] -= total.weights[self.pivot] * change;
        }
    }

    /// The state, with the pivot moved to where it is held.
    pub fn edge(&mut self, state: &[f64]) -> Vec<f64> {
        let mut edge = state.to_vec();
        if let Some(value) = self.pinned {
            self.shift(&mut edge, value - state[self.pivot]);
            return edge;
        }

        for _ in 0..ROUNDS {
            let guard = self.switch.call_with(&edge, &self.parameters).output(GUARD);
            let slope = self.slopes(&edge)[self.pivot];
            self.shift(&mut edge, -guard / slope);
        }
        self.shift(&mut edge, MARGIN * self.side);
        edge
    }

    /// Adds the multiplier's term to the adjoint equations, each of which is multiplied by one of the `amounts`. Gives a
    /// number with the multiplier's sign, in the units of those equations.
    pub fn constrain(&mut self, state: &[f64], amounts: &[f64], adjoints: &mut [f64]) -> f64 {
        let edge = self.edge(state);
        let slopes = self.slopes(&edge);
        let effect = |i: usize| slopes[i] * amounts[i];

        let pull = adjoints[self.pivot];
        for (i, adjoint) in adjoints.iter_mut().enumerate() {
            *adjoint -= pull * effect(i) / effect(self.pivot);
        }
        adjoints[self.pivot] = (state[self.pivot] - edge[self.pivot]) / self.side;
        -pull * self.side.signum()
    }
}
