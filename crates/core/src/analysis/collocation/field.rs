//! The model's rates, and their derivatives, at any phase of an orbit and in its coordinates.
//!
//! A delay reads the orbit itself at an earlier phase. Its length may depend on the present state.

use super::orbit::{Axis, Coordinates, Orbit};
use super::profile::{Place, slope_weights, value_weights};
use crate::analysis::conserved::{Total, total_of};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::expression::{Binary, Evaluator, Input, Node, Op, Tape, Unary};
use crate::language::Model;
use crate::numerics::{Random, dot};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The work on an orbit grows as the cube of the number of variables.
const MOST_VARIABLES: usize = 24;
/// Derivatives by an absent population are taken this far above zero, where `max(x, 0)` has one.
const JUST_ABOVE_ZERO: f64 = 1e-200;
/// A delay may reach back over this many periods.
const MOST_PERIODS_BACK: f64 = 50.0;

/// Why a flow's cycles cannot be solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limitation {
    TooLarge,
    NestedDelay,
}

impl Limitation {
    pub fn words(self) -> &'static str {
        match self {
            Limitation::TooLarge => "Cycles are solved for only in models of at most 24 variables.",
            Limitation::NestedDelay => "Cycles are not solved for where the length of a delay depends on the past.",
        }
    }
}

/// What is compiled once for all of a model's orbits. Every tape takes the state, the model's lags, its parameters and
/// its starting values.
pub struct Tapes {
    rates: Arc<Tape>,
    /// The rates, and then their derivatives by each of the equations' columns.
    slopes: Arc<Tape>,
    /// The length of each lag, and then their derivatives by each variable.
    lengths: Arc<Tape>,
    /// Each variable and formula, and then each test at which a rate may jump.
    readings: Arc<Tape>,
    pub(super) series: usize,
    pub(super) tests: usize,
    /// For each lag, the place of its variable in the state. A running total has none.
    lagged: Vec<Option<usize>>,
}

impl Tapes {
    pub fn new(model: &Model, equations: &Equations) -> Result<Tapes, Limitation> {
        if equations.size() > MOST_VARIABLES {
            return Err(Limitation::TooLarge);
        }
        let model = &*model.after_last_event();
        let mut graph = equations.graph.clone();
        let lengths: Vec<Node> = model.lags.iter().map(|lag| lag.delay).collect();
        if equations.lags.iter().any(|input| graph.varies(lengths[input.lag]).lag) {
            return Err(Limitation::NestedDelay);
        }

        let rates = &equations.right_sides;
        let columns = equations.columns();
        let state = &columns[..equations.size()];
        let mut with_derivatives = |nodes: &[Node], by: &[Input]| -> Vec<Node> {
            nodes.iter().copied().chain(by.iter().flat_map(|&input| graph.derivatives(nodes, input))).collect()
        };
        let slopes = with_derivatives(rates, &columns);
        let length_slopes = with_derivatives(&lengths, state);

        let mut readings: Vec<Node> = (0..model.variables.len()).map(|i| graph.input(Input::State(i))).collect();
        readings.extend(model.formulas.iter().map(|formula| formula.value.node));
        let series = readings.len();
        let is_a_test = |&node: &Node| {
            use {Binary::*, Unary::*};
            matches!(graph.op(node), Op::Unary(Sign | Floor, _) | Op::Binary(Less | LessEq | Equal, ..))
        };
        readings.extend(graph.reachable(rates).into_iter().filter(is_a_test));

        let mut arguments = state.to_vec();
        arguments.extend((0..lengths.len()).map(Input::Lag));
        arguments.extend((0..model.parameters.len()).map(Input::Parameter));
        arguments.extend((0..model.variables.len()).map(Input::Initial));
        let tape = |outputs: &[Node]| Tape::new(&graph, &arguments, outputs);
        Ok(Tapes {
            rates: tape(rates),
            slopes: tape(&slopes),
            lengths: tape(&length_slopes),
            readings: tape(&readings),
            series,
            tests: readings.len() - series,
            lagged: model.lags.iter().map(|lag| equations.variables.iter().position(|&i| i == lag.variable)).collect(),
        })
    }
}

/// A tape with room for its outputs.
struct Function {
    evaluator: Evaluator<f64>,
    outputs: Vec<f64>,
}

impl Function {
    fn new(tape: &Arc<Tape>, dynamics: &Dynamics) -> Function {
        let evaluator = Evaluator::new(tape, |input| dynamics.setup.get(input));
        Function { outputs: evaluator.outputs().collect(), evaluator }
    }

    fn call(&mut self, arguments: &[f64]) -> &[f64] {
        self.evaluator.arguments().copy_from_slice(arguments);
        self.evaluator.run_into(&mut self.outputs);
        &self.outputs
    }
}

/// What one lag reads.
#[derive(Clone)]
struct Past {
    length: f64,
    place: Place,
    state: Vec<f64>,
}

/// How the rates depend on the orbit at one earlier phase: the product of a column and a row.
pub(super) struct DelayedSlope {
    pub place: Place,
    /// The derivative of each rate by the lagged variable.
    pub column: Vec<f64>,
    /// The derivative of that variable by each coordinate.
    pub row: Vec<f64>,
}

/// The rates of some coordinates, to first order.
#[derive(Default)]
pub(super) struct Slopes {
    pub rates: Vec<f64>,
    /// By the present coordinates, row by row.
    pub now: Vec<f64>,
    pub past: Vec<DelayedSlope>,
    /// By the logarithm of the period, which moves the phases that delays read.
    pub by_period: Vec<f64>,
}

pub struct Field<'a> {
    pub dynamics: Dynamics<'a>,
    pub coordinates: Coordinates,
    pub(super) tapes: &'a Tapes,
    totals: Vec<Total>,
    arguments: Vec<f64>,
    pasts: Vec<Past>,
    /// Room for the coordinates at one phase.
    point: Vec<f64>,
    rates: Function,
    slopes: Function,
    lengths: Function,
    readings: Function,
}

impl<'a> Field<'a> {
    /// It has no coordinates until it is given some.
    pub fn new(dynamics: Dynamics<'a>, tapes: &'a Tapes) -> Field<'a> {
        let past = Past { length: 0.0, place: Place::default(), state: vec![0.0; dynamics.equations.size()] };
        let mut field = Field {
            coordinates: Coordinates::default(),
            totals: Vec::new(),
            arguments: Vec::new(),
            pasts: vec![past; tapes.lagged.len()],
            point: Vec::new(),
            rates: Function::new(&tapes.rates, &dynamics),
            slopes: Function::new(&tapes.slopes, &dynamics),
            lengths: Function::new(&tapes.lengths, &dynamics),
            readings: Function::new(&tapes.readings, &dynamics),
            dynamics,
            tapes,
        };
        field.refresh();
        field
    }

    /// The number of variables in the state.
    fn size(&self) -> usize {
        self.dynamics.equations.size()
    }

    fn refresh(&mut self) {
        let setup = &self.dynamics.setup;
        self.arguments.resize(self.size() + self.pasts.len(), 0.0);
        self.arguments.extend(setup.parameters.iter().chain(&setup.initial));

        let Coordinates { axes, absent } = &self.coordinates;
        self.totals = self.dynamics.totals_without(|i| absent.contains(&i) || axes.iter().any(|a| a.variable == i));
        self.point.resize(axes.len(), 0.0);
    }

    pub fn set_parameter(&mut self, parameter: usize, value: f64) {
        self.dynamics.set_parameter(parameter, value);
        self.refresh();
    }

    pub fn set_coordinates(&mut self, coordinates: &Coordinates) {
        self.coordinates.clone_from(coordinates);
        self.refresh();
    }

    /// Coordinates for orbits on which no variable is much above these sizes. One of zero is absent, if it is a
    /// population. `is_equilibrium` says that the sizes are those of a state, and so tell little of the swings.
    pub fn coordinates_for(&mut self, sizes: &[f64], is_equilibrium: bool) -> Coordinates {
        let n = self.size();
        let absent: Vec<usize> = (0..n).filter(|&i| self.dynamics.is_absent(sizes, i)).collect();
        let totals = self.dynamics.totals_at(sizes);

        let mut axes = Vec::new();
        for variable in (0..n).filter(|i| !absent.contains(i) && total_of(&totals, *i).is_none()) {
            let domain = self.dynamics.domains[variable];
            let can_pass_zero = !domain.nonnegative || self.can_fall_at_zero(variable, sizes);

            let size = sizes[variable].abs();
            let may_be_a_rounded_zero = size < f64::EPSILON.sqrt() * domain.scale || is_equilibrium;
            let unit = if may_be_a_rounded_zero && !domain.nonnegative { size.max(domain.scale) } else { size };
            axes.push(Axis { variable, unit: can_pass_zero.then_some(unit) });
        }
        Coordinates { axes, absent }
    }

    /// Whether a population's rate is negative at zero, at any of some states and parameters that are scattered about
    /// these sizes and the present values.
    fn can_fall_at_zero(&mut self, population: usize, sizes: &[f64]) -> bool {
        /// A parameter below this, as at a Hopf point that lies at zero, says nothing of its usual size.
        const ROUNDED_ZERO: f64 = 1e-10;
        const STATES: usize = 32;
        const DECADES: f64 = 1.5;

        let mut random = Random::default();
        let mut arguments = self.arguments.clone();
        (0..STATES).any(|_| {
            let parameters = &self.dynamics.setup.parameters;
            for (argument, &value) in arguments[sizes.len() + self.pasts.len()..].iter_mut().zip(parameters) {
                *argument = random.factor(DECADES) * if value.abs() < ROUNDED_ZERO { 1.0 } else { value };
            }
            let read = (0..sizes.len()).map(Some).chain(self.tapes.lagged.iter().copied());
            for (argument, variable) in arguments.iter_mut().zip(read) {
                let Some(i) = variable else { continue };
                let domain = self.dynamics.domains[i];
                let signed = sizes[i].abs().max(domain.scale).copysign(random.uniform() - 0.5);
                *argument = random.factor(DECADES) * if domain.nonnegative { sizes[i] } else { signed };
            }
            arguments[population] = 0.0;
            self.rates.call(&arguments)[population] < 0.0
        })
    }

    /// Whether the rates read the past, with the present parameters.
    pub fn is_delayed(&self) -> bool {
        self.dynamics.equations.is_delayed(&self.dynamics.setup)
    }

    /// Plain axes for the absent populations, along which they might invade.
    pub(super) fn absent_axes(&self) -> Vec<Axis> {
        let free = self.coordinates.absent.iter().filter(|&&i| total_of(&self.totals, i).is_none());
        free.map(|&variable| Axis { variable, unit: Some(1.0) }).collect()
    }

    /// Moves to a place of an orbit, and gives the state there.
    pub(super) fn move_to(&mut self, orbit: &Orbit, Place { interval, share }: Place) -> &[f64] {
        let n = self.size();
        let profile = &orbit.profile;
        profile.combine(interval, &value_weights(share), &mut self.point);
        decode(&self.coordinates, &self.totals, &self.point, &mut self.arguments[..n]);
        if self.pasts.is_empty() {
            return &self.arguments[..n];
        }

        let phase = profile.mesh[interval as usize] + share * profile.length(interval);
        self.arguments[n..][..self.pasts.len()].fill(f64::NAN);
        let lengths = self.lengths.call(&self.arguments);
        for (lag, past) in self.pasts.iter_mut().enumerate() {
            // A step of continuation may overshoot a range that ends at no delay.
            past.length = self.dynamics.setup.delays[lag].map_or(lengths[lag], |constant| constant.max(0.0));
            let is_readable = (0.0..MOST_PERIODS_BACK).contains(&(past.length / orbit.period));
            if let Some(variable) = self.tapes.lagged[lag].filter(|_| is_readable) {
                past.place = profile.place(phase - past.length / orbit.period);
                profile.combine(past.place.interval, &value_weights(past.place.share), &mut self.point);
                decode(&self.coordinates, &self.totals, &self.point, &mut past.state);
                self.arguments[n + lag] = past.state[variable];
            }
        }
        &self.arguments[..n]
    }

    /// The state that has these coordinates.
    pub fn state_of(&self, point: &[f64]) -> Vec<f64> {
        let mut state = vec![0.0; self.size()];
        decode(&self.coordinates, &self.totals, point, &mut state);
        state
    }

    /// The state at a phase from 0 to 1, to which it also moves.
    pub fn state_at(&mut self, orbit: &Orbit, phase: f64) -> &[f64] {
        self.move_to(orbit, orbit.profile.place(phase.rem_euclid(1.0).rem_euclid(1.0)))
    }

    /// The rate of each variable of the state, where it last moved to.
    pub fn state_rates(&mut self) -> &[f64] {
        self.rates.call(&self.arguments)
    }

    /// The rate of each coordinate there.
    pub(super) fn rates(&mut self) -> impl Iterator<Item = f64> {
        let (rates, state) = (self.rates.call(&self.arguments), &self.arguments);
        self.coordinates.axes.iter().map(move |axis| rates[axis.variable] / axis.stretch(state))
    }

    /// Each variable and formula there, and then each test at which a rate may jump.
    pub(super) fn readings(&mut self) -> &[f64] {
        self.readings.call(&self.arguments)
    }

    /// Linearises there along these axes, which are the orbit's own or else the [`Field::absent_axes`].
    pub(super) fn linearise(&mut self, orbit: &Orbit, axes: &[Axis], slopes: &mut Slopes) {
        let (n, m) = (self.size(), axes.len());
        let is_across = self.coordinates.absent.contains(&axes[0].variable);
        if is_across {
            axes.iter().for_each(|axis| self.arguments[axis.variable] = JUST_ABOVE_ZERO);
        }
        let (rates, derivatives) = self.slopes.call(&self.arguments).split_at(n);
        let state = &self.arguments[..n];
        let totals = &self.totals;

        slopes.rates.clear();
        slopes.rates.extend(axes.iter().map(|axis| rates[axis.variable] / axis.stretch(state)));
        slopes.now.clear();
        for (row, own) in axes.iter().enumerate() {
            let by_variable = |j: usize| derivatives[j * n + own.variable] / own.stretch(state);
            slopes.now.extend(axes.iter().map(|&axis| along(axis, totals, state, by_variable)));
            if own.unit.is_none() {
                slopes.now[row * m + row] -= slopes.rates[row];
            }
        }

        slopes.past.clear();
        slopes.by_period.clear();
        slopes.by_period.resize(m, 0.0);
        for (input, derivatives) in self.dynamics.equations.lags.iter().zip(derivatives.chunks(n).skip(n)) {
            let past = &self.pasts[input.lag];
            let is_read = |j: usize| f64::from(j == input.variable);
            let row: Vec<f64> = axes.iter().map(|&axis| along(axis, totals, &past.state, is_read)).collect();
            if row.iter().all(|&entry| entry == 0.0) {
                continue;
            }
            let column: Vec<f64> = axes.iter().map(|axis| derivatives[axis.variable] / axis.stretch(state)).collect();

            // How fast the lagged variable was changing then, by the phase.
            let mut drift = 0.0;
            if !is_across {
                orbit.profile.combine(past.place.interval, &slope_weights(past.place.share), &mut self.point);
                drift = dot(&row, &self.point) / orbit.profile.length(past.place.interval);
            }

            let lags = self.pasts.len();
            let length_by = |j: usize| self.lengths.outputs[(j + 1) * lags + input.lag];
            let is_present = self.dynamics.setup.is_zero_lag(input.lag);
            for (j, &axis) in axes.iter().enumerate() {
                let by_length = -drift * along(axis, totals, state, length_by) / orbit.period;
                let through_lag = if is_present { row[j] } else { by_length };
                (0..m).for_each(|i| slopes.now[i * m + j] += column[i] * through_lag);
                slopes.by_period[j] += column[j] * drift * past.length / orbit.period;
            }
            if !is_present {
                slopes.past.push(DelayedSlope { place: past.place, column, row });
            }
        }
    }
}

/// Writes the state that has these coordinates.
fn decode(coordinates: &Coordinates, totals: &[Total], point: &[f64], state: &mut [f64]) {
    state.fill(0.0);
    for (axis, &coordinate) in coordinates.axes.iter().zip(point) {
        state[axis.variable] = axis.value(coordinate);
    }
    for total in totals {
        state[total.dependent] = -total.excess(state);
    }
}

/// The derivative along an axis of something whose derivative by each variable is given. Dependent variables move too.
fn along(axis: Axis, totals: &[Total], state: &[f64], by_variable: impl Fn(usize) -> f64) -> f64 {
    let through_totals: f64 =
        totals.iter().map(|total| total.weights[axis.variable] * by_variable(total.dependent)).sum();
    (by_variable(axis.variable) - through_totals) * axis.stretch(state)
}
