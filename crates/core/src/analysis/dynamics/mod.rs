//! A model as the analyses of equilibria see it, whether it is a flow or a map.
//!
//! [`Equations`] are compiled once from a model. With a value for each parameter they make a [`Dynamics`], which takes
//! a state and gives the residuals, whose zeros are the equilibria, and the linearisation, whose roots decide
//! stability.
//!
//! A population is *absent* from a state where it is exactly zero. The states from which the same populations are
//! absent make up a *face* of the state space.
//!
//! Three parts deal with equations that are not smooth: `limits` with a formula that has no value at zero, `nearby` with
//! stability where there is no Jacobian, and [`sliding`] with a state that one of the [`switches`] holds.
//! A map need not have a formula at all: see [`computed`].
//! `relax` finds the equilibria of a model with many classes.

pub mod computed;
mod equations;
mod limits;
mod nearby;
mod relax;
pub mod sliding;
pub mod switches;
mod totals;

pub use equations::{DelayedInput, Equations, Obstacle, at_equilibrium};
pub use relax::Approach;

use super::conserved::total_of;
use super::law::Law;
use super::stability::{DelayedTerm, Linearisation};
use crate::expression::{Evaluator, Input, Interval, Tape};
use crate::language::Setup;
use crate::numerics::{Domain, Linearised, newton};
use std::sync::Arc;
use totals::Conservation;

/// Derivatives at an absent population are taken this far above zero, where `x^0.5` and `max(x, 0)` have one.
const JUST_ABOVE_ZERO: f64 = 1e-200;
/// A derivative below this is zero, and shows only because it was taken just above zero.
const NEGLIGIBLE_DERIVATIVE: f64 = 1e-60;
/// A derivative above this is infinite, and is finite only because it was taken just above zero.
const INFINITE_DERIVATIVE: f64 = 1e40;
/// A variable's scale is kept between these, so that a product of scales neither underflows nor overflows.
const LEAST_SCALE: f64 = 1e-100;
const GREATEST_SCALE: f64 = 1e100;
/// At a double root each of Newton's steps only halves the error, and this many still reach twelve figures.
const NEWTON_STEPS: usize = 40;
/// A residual is zero within this multiple of its rounding error. The margin is for the error of the state itself.
const RESIDUAL_MARGIN: f64 = 100.0;
/// Likewise for a derivative.
const DERIVATIVE_MARGIN: f64 = 8.0;

/// A model's law of motion with a value for each parameter. The parameters can be changed in place.
#[derive(Clone)]
pub struct Dynamics<'a> {
    pub equations: &'a Equations,
    pub setup: Setup,
    /// For each variable, whether it is a population, and its usual size as judged from the starting values.
    pub domains: Vec<Domain>,
    residuals: Evaluator<f64>,
    derivatives: Evaluator<f64>,
    conservation: Option<Conservation>,
}

impl<'a> Dynamics<'a> {
    pub fn new(equations: &'a Equations, setup: &Setup) -> Self {
        let dynamics = Dynamics::ignoring_totals(equations, setup);
        Dynamics { conservation: Conservation::find(equations, setup, &dynamics.domains), ..dynamics }
    }

    /// Without the search for conserved totals, which the first picture does not load. Where one is conserved,
    /// [`Dynamics::solve`] then goes to the nearest point of the line of equilibria.
    pub fn ignoring_totals(equations: &'a Equations, setup: &Setup) -> Self {
        let sizes: Vec<f64> = equations.state_of(&setup.initial).into_iter().map(f64::abs).collect();
        let largest = sizes.iter().copied().filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0);
        let domain = |(&size, &nonnegative): (&f64, &bool)| {
            let scale = if size == 0.0 { largest } else { size };
            Domain { nonnegative, scale: scale.clamp(LEAST_SCALE, GREATEST_SCALE) }
        };

        Dynamics {
            equations,
            setup: setup.clone(),
            domains: sizes.iter().zip(&equations.nonnegative).map(domain).collect(),
            conservation: None,
            residuals: Evaluator::new(&equations.residuals_tape, |input| setup.get(input)),
            derivatives: Evaluator::new(&equations.derivatives_tape, |input| setup.get(input)),
        }
    }

    pub fn law(&self) -> Law {
        self.equations.law
    }

    /// The state from which a run starts.
    pub fn start(&self) -> Vec<f64> {
        self.equations.state_of(&self.setup.initial)
    }

    /// Changes a parameter, and the delays that read it. Their lengths are not checked.
    /// An index past the model's last parameter is that of a conserved total.
    pub fn set_parameter(&mut self, parameter: usize, value: f64) {
        if let Some(total) = parameter.checked_sub(self.setup.parameters.len()) {
            return self.set_total(total, value);
        }

        let old = std::mem::replace(&mut self.setup.parameters[parameter], value);
        if old != value {
            self.update_totals();
        }
        if old != value && self.equations.delay_inputs.contains(&Input::Parameter(parameter)) {
            // A constant delay is the same at any state.
            let lengths = self.delays_at(&self.start());
            for (delay, length) in self.setup.delays.iter_mut().zip(lengths) {
                *delay = delay.and(Some(length));
            }
        }
    }

    /// The length of each of the model's lags at an equilibrium. One that varies, and that only rounding keeps from
    /// zero, is zero.
    pub fn delays_at(&self, state: &[f64]) -> Vec<f64> {
        let mut lengths = Evaluator::new(&self.equations.delays_tape, |input| self.setup.get(input));
        let mut errors = vec![0.0; self.setup.delays.len()];
        lengths.call_with(state, &self.setup.parameters).rounding_errors(&mut Vec::new(), &mut errors);

        let length = |lag: usize| {
            let is_rounding = lengths.output(lag).abs() <= RESIDUAL_MARGIN * errors[lag];
            if is_rounding && self.setup.delays[lag].is_none() { 0.0 } else { lengths.output(lag) }
        };
        (0..errors.len()).map(length).collect()
    }

    pub fn is_absent(&self, state: &[f64], variable: usize) -> bool {
        self.domains[variable].nonnegative && state[variable] == 0.0
    }

    /// The variables that can move within the state's face.
    pub fn free_variables(&self, state: &[f64]) -> Vec<usize> {
        (0..state.len()).filter(|&i| !self.domains[i].nonnegative || state[i] > 0.0).collect()
    }

    pub fn is_same_face(&self, a: &[f64], b: &[f64]) -> bool {
        (0..a.len()).all(|i| self.is_absent(a, i) == self.is_absent(b, i))
    }

    /// Which way each variable moves from this state: its rate in a flow, or its change over one step of a map.
    pub fn residuals(&mut self, state: &[f64]) -> &Evaluator<f64> {
        let computed = self.equations.computed.as_ref().map(|computed| computed.residuals(&self.setup, state));
        self.residuals.call_with(computed.as_deref().unwrap_or(state), &self.setup.parameters)
    }

    /// A bound on the rounding error of each residual.
    pub fn residual_errors(&mut self, state: &[f64]) -> Vec<f64> {
        let mut errors = vec![0.0; state.len()];
        self.residuals(state).rounding_errors(&mut Vec::new(), &mut errors);
        if self.equations.computed.is_some() { self.computed_errors(state) } else { errors }
    }

    /// The residuals with their own Jacobian, as Newton's method needs them. Delays play no part.
    /// A dependent variable's row is that of its conserved total.
    pub fn residuals_and_jacobian(&mut self, state: &[f64]) -> Linearised {
        let equations = self.equations;
        let n = state.len();
        let inside = self.with_absent_at(state, JUST_ABOVE_ZERO);
        let computed = self.computed_derivatives(state);
        let derivatives = self.derivatives.call_with(&inside, &self.setup.parameters);
        let derivative = |index: usize| computed.as_ref().map_or_else(|| derivatives.output(index), |all| all[index]);

        // A past value adds to the column of its variable.
        let variables = (0..n).chain(equations.lags.iter().map(|input| input.variable));
        let mut jacobian = vec![0.0; n * n];
        for (column, j) in variables.enumerate() {
            for i in 0..n {
                jacobian[i * n + j] += derivative(equations.derivative_index(i, column));
            }
        }
        for i in 0..n {
            jacobian[i * n + i] -= equations.law.stationary_root();
        }

        let mut residuals = self.residuals_or_limits(state);
        for total in self.totals_at(state) {
            residuals[total.dependent] = total.excess(state);
            jacobian[total.dependent * n..][..n].copy_from_slice(&total.weights);
        }
        Linearised { residuals, jacobian }
    }

    /// Moves a state by Newton's method, and says whether it ends on an equilibrium.
    pub fn solve(&mut self, state: &mut [f64]) -> bool {
        newton(state, &self.domains.clone(), NEWTON_STEPS, &mut |state| self.residuals_and_jacobian(state));
        self.is_equilibrium(state)
    }

    /// Whether every residual is zero, and every conserved total has its value, to within rounding. A residual
    /// that has no value has to tend to zero.
    pub fn is_equilibrium(&mut self, state: &[f64]) -> bool {
        if self.is_released(state) {
            return false;
        }
        let is_limit = self.is_undefined_at(state);
        if is_limit && !self.tends_to_rest(state) {
            return false;
        }

        let errors = self.residual_errors(state);
        let totals = self.totals_at(state);
        self.residuals.outputs().zip(errors).enumerate().all(|(i, (residual, error))| match total_of(&totals, i) {
            Some(total) => total.excess(state).abs() <= RESIDUAL_MARGIN * f64::EPSILON * total.size(state),
            None => is_limit || residual.abs() <= RESIDUAL_MARGIN * error,
        })
    }

    /// The derivatives of the right-hand sides at an equilibrium. One that only rounding keeps from zero is zero, and
    /// likewise for the stationary root on the diagonal.
    ///
    /// A delay that the state sets is frozen at its length there. A change in it shifts the reading of a constant past,
    /// which has no effect to first order (Cooke and Huang, 1996).
    pub fn linearisation(&mut self, state: &[f64]) -> Linearisation {
        let totals = self.totals_at(state);
        let equations = self.equations;
        let n = state.len();
        let inside = self.with_absent_at(state, JUST_ABOVE_ZERO);
        let frozen = if self.setup.delays.contains(&None) { self.delays_at(state) } else { Vec::new() };
        let computed = self.computed_derivatives(state);
        let derivatives = self.derivatives.call_with(&inside, &self.setup.parameters);
        let mut errors = vec![0.0; n * (n + equations.lags.len())];
        derivatives.rounding_errors(&mut Vec::new(), &mut errors);

        let entry = |row: usize, column: usize| {
            let index = equations.derivative_index(row, column);
            let value = computed.as_ref().map_or_else(|| derivatives.output(index), |all| all[index]);
            let tolerance = (DERIVATIVE_MARGIN * errors[index]).max(NEGLIGIBLE_DERIVATIVE);
            let exact = if row == column { equations.law.stationary_root() } else { 0.0 };
            [exact, 0.0].into_iter().find(|near| (value - near).abs() <= tolerance).unwrap_or(value)
        };
        let delayed_term = |(&DelayedInput { lag, variable }, column): (&DelayedInput, usize)| {
            let slopes: Vec<f64> = (0..n).map(|i| entry(i, column)).collect();
            // A term with no effect needs no length, and at an empty state it may have none.
            let has_effect = slopes.iter().any(|&slope| slope != 0.0);
            let delay = self.setup.delays[lag].unwrap_or_else(|| if has_effect { frozen[lag] } else { 0.0 });
            DelayedTerm { lag, variable, delay, slopes }
        };

        Linearisation {
            law: equations.law,
            totals,
            now: (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect(),
            lagged: equations.lags.iter().zip(n..).map(delayed_term).collect(),
        }
    }

    /// Whether the right-hand sides have one finite derivative here, without which a linearisation means nothing.
    /// That cannot be shown of a computed map.
    pub fn is_smooth_at(&self, state: &[f64]) -> bool {
        let is_smooth_and_below = |tape: &Arc<Tape>, region: Vec<Interval>, limit: f64| {
            let mut evaluator = Evaluator::new(tape, |input| self.setup.get(input));
            evaluator.call(&region).outputs().all(|value: Interval| value.smooth && value.magnitude() < limit)
        };
        let are_smooth = |[residuals, derivatives]: [&Arc<Tape>; 2]| {
            is_smooth_and_below(residuals, self.neighbourhood(state, 0.0), f64::MAX)
                && is_smooth_and_below(derivatives, self.neighbourhood(state, JUST_ABOVE_ZERO), INFINITE_DERIVATIVE)
        };

        let equations = self.equations;
        // Among many classes, one often lies just on a step of a formula of the parameters, which is no kink in the state.
        equations.computed.is_none()
            && (are_smooth([&equations.residuals_tape, &equations.derivatives_tape])
                || equations.is_large() && are_smooth(equations.tapes_with(&self.setup).each_ref()))
            && self.derivatives_converge(state)
    }

    /// The tapes' arguments over a small box round a state. An absent population's side starts at `lowest`.
    fn neighbourhood(&self, state: &[f64], lowest: f64) -> Vec<Interval> {
        /// As a share of each value: wider than the error of a computed equilibrium.
        const RADIUS: f64 = 1e-10;

        let sides = state.iter().zip(&self.domains).map(|(&value, domain)| match value {
            0.0 if domain.nonnegative => Interval::new(lowest, JUST_ABOVE_ZERO),
            0.0 => Interval::new(-JUST_ABOVE_ZERO, JUST_ABOVE_ZERO),
            _ => Interval::new(value - RADIUS * value.abs(), value + RADIUS * value.abs()),
        });
        sides.chain(self.setup.parameters.iter().copied().map(Interval::point)).collect()
    }

    /// Whether the derivatives have a limit as the absent populations go to zero. That of x^0.99 is still modest just
    /// above zero, but has not stopped growing.
    fn derivatives_converge(&self, state: &[f64]) -> bool {
        /// The second point is this many times further from zero, over which x^−0.01 changes threefold.
        const FURTHER: f64 = 1e50;
        /// A change below this share of the largest derivative is rounding.
        const AGREEMENT: f64 = 1e-9;

        let [near, far] = [JUST_ABOVE_ZERO, FURTHER * JUST_ABOVE_ZERO].map(|level| {
            let inside = self.with_absent_at(state, level);
            self.derivatives.clone().call_with(&inside, &self.setup.parameters).outputs().collect::<Vec<f64>>()
        });
        let tolerance = near.iter().map(|value| AGREEMENT * value.abs()).fold(NEGLIGIBLE_DERIVATIVE, f64::max);
        !near.iter().zip(far).any(|(near, far)| (near - far).abs() > tolerance)
    }

    fn with_absent_at(&self, state: &[f64], level: f64) -> Vec<f64> {
        (0..state.len()).map(|i| if self.is_absent(state, i) { level } else { state[i] }).collect()
    }
}
