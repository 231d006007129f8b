//! Steady states that meet Pontryagin's conditions (Clark 1990, chapter 4). They start from a maximum with no discount,
//! and are followed as the discount rate δ rises. Each gives an [`Optimum`], with its shadow prices and taxes.
//!
//! The unknown for a population is not its shadow price λ but its asset value λx, which stays finite as it dies out.
//! `residuals` states the conditions, `active_set` solves them at one discount rate, and `crossing` decides whether it
//! pays to pass a threshold.

mod active_set;
mod crossing;
mod fed;
mod residuals;

use super::taxes::taxes;
use super::threshold::{Constraint, Thresholds};
use super::{Goal, OperatingPoint, YieldSurface};
use crate::expression::Evaluator;
use active_set::Moving;
use serde::{Deserialize, Serialize};

/// An effort below this share of its fleet's scale is its own scale, or differences would step right over it.
const SMALL_EFFORT: f64 = 1e-4;

/// An absent population is held at zero from the first only if its rate per head is clearly below zero, by this much.
const CLEARLY_DECLINING: f64 = -1e-6;
/// A population or an effort below this share of its scale is reported as zero, and likewise an asset value.
const ZERO_AMOUNT: f64 = 1e-9;
const ZERO_ASSET: f64 = 1e-11;

/// Solutions within this relative distance are on the same branch.
const SAME_BRANCH: f64 = 0.1;
/// A solution within this relative distance of a maximum is that maximum, whatever its value.
const SAME_POINT: f64 = 1e-3;
/// A value that is lower by no more than this share is as good: the difference is rounding.
const NO_LOSS: f64 = 1e-12;

/// The step in the discount rate grows by this factor when it is accepted, and shrinks by the next when it is not.
const GROWTH: f64 = 2.0;
const SHRINKAGE: f64 = 3.0;
/// The branch ends where the step is below this share of the model's own rates, or after this many tries.
const SHORTEST_STEP: f64 = 1e-9;
const MOST_STEPS: usize = 400;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Optimum {
    pub discount: f64,
    pub point: OperatingPoint,
    /// What one more unit of each variable is worth. An absent population has no price, nor has a part of a conserved
    /// total.
    pub shadow_prices: Vec<Option<f64>>,
    /// For each fleet, the tax on a unit of catch at which it would just break even here. One that needs no
    /// tax to stay in port has none.
    pub taxes: Vec<Option<f64>>,
}

/// The unknowns in one list: the state, the efforts, and the asset values. The state and the efforts are the *primal*
/// ones. The conditions are in the same order: the rates, each ∂H/∂E, and the adjoint equations.
#[derive(Clone, Copy)]
struct Layout {
    variables: usize,
    fleets: usize,
}

/// The parts of a list that has that layout.
struct Parts<'a> {
    state: &'a [f64],
    efforts: &'a [f64],
    assets: &'a [f64],
}

impl Layout {
    fn primal(self) -> usize {
        self.variables + self.fleets
    }

    fn effort(self, fleet: usize) -> usize {
        self.variables + fleet
    }

    /// The primal unknown with which this one is held at zero: an asset value goes with its variable.
    fn primal_of(self, unknown: usize) -> usize {
        unknown.checked_sub(self.primal()).unwrap_or(unknown)
    }

    fn split(self, unknowns: &[f64]) -> Parts<'_> {
        let (primal, assets) = unknowns.split_at(self.primal());
        let (state, efforts) = primal.split_at(self.variables);
        Parts { state, efforts, assets }
    }
}

/// The conditions for one goal, with their solution at some discount rate.
#[derive(Clone)]
pub struct Conditions<'a> {
    surface: YieldSurface<'a>,
    derivatives: Evaluator<f64>,
    goal: Goal,
    pub discount: f64,
    layout: Layout,
    unknowns: Vec<f64>,
    /// A size at which each unknown matters.
    scales: Vec<f64>,
    /// For each primal unknown, whether it is held at zero.
    held: Vec<bool>,
    /// For each variable, whether `fed` takes it as a plain one.
    is_fed: Vec<bool>,
    thresholds: Thresholds,
    /// What holds the state at one of those, and a number with the sign of its multiplier at the last residuals.
    constraint: Option<Constraint>,
    multiplier: f64,
    /// The size of a rate per head, and of the flow of money or catch. They take the units out of the conditions.
    rate_scale: f64,
    flow_scale: f64,
}

impl<'a> Conditions<'a> {
    /// The solution with no discount next to a maximum, if there is one.
    pub fn near(surface: &YieldSurface<'a>, goal: Goal, maximum: &OperatingPoint) -> Option<Self> {
        let mut conditions = Conditions::unsolved(surface.clone(), goal, maximum);
        conditions.look_for_threshold();
        let guess = conditions.unknowns.clone();

        // A population on the very edge is not held: that it only just fails to grow is a condition on the efforts.
        let residuals = conditions.residuals(&guess);
        let is_held = |k: usize| {
            let is_effort = k >= conditions.layout.variables;
            conditions.is_nonnegative(k) && guess[k] == 0.0 && (is_effort || residuals[k] < CLEARLY_DECLINING)
        };
        conditions.held = (0..conditions.layout.primal()).map(is_held).collect();

        conditions.run_newton(Moving::Assets);
        if !conditions.solve() {
            return None;
        }

        // The search cannot place an effort that adds next to nothing to the total, so the solution may be further off.
        let solution = conditions.optimum().point;
        let value = maximum.total().of(goal);
        let is_as_good =
            solution.stable == maximum.stable && solution.total().of(goal) >= value - NO_LOSS * value.abs();
        let allowed = if is_as_good { SAME_BRANCH } else { SAME_POINT };
        (conditions.distance(&guess) < allowed).then_some(conditions)
    }

    /// At a point, with no asset values and nothing held.
    fn unsolved(mut surface: YieldSurface<'a>, goal: Goal, point: &OperatingPoint) -> Self {
        let layout = Layout { variables: point.state.len(), fleets: point.efforts.len() };
        let sizes = surface.sizes(&point.state);
        let rate_scale = rate_scale(&mut surface, point, &sizes);
        let total = point.total();
        let flow_scale = or_one(match goal {
            Goal::Catch => total.catch.abs(),
            Goal::Rent => total.revenue.abs() + total.cost.abs(),
        });

        let mut scales = sizes;
        let is_fed = fed::find(&mut surface, point, &mut scales);
        for (&effort, &scale) in point.efforts.iter().zip(&surface.scales) {
            scales.push(if 0.0 < effort && effort < SMALL_EFFORT * scale { effort } else { scale });
        }
        scales.extend(vec![flow_scale / rate_scale; layout.variables]);

        Conditions {
            derivatives: Evaluator::new(&surface.tapes.derivatives, |input| surface.fishery.setup.get(input)),
            thresholds: Thresholds::of(&surface),
            surface,
            goal,
            discount: 0.0,
            layout,
            unknowns: [point.state.clone(), point.efforts.clone(), vec![0.0; layout.variables]].concat(),
            scales,
            held: vec![false; layout.primal()],
            is_fed,
            constraint: None,
            multiplier: 0.0,
            rate_scale,
            flow_scale,
        }
    }

    /// Follows the solution to a higher discount rate, in steps short enough to stay on its branch. If it says that it
    /// did not get there, `discount` is as far as it got.
    pub fn raise_to(&mut self, discount: f64) -> bool {
        let shortest = SHORTEST_STEP * self.rate_scale;
        let mut step = discount - self.discount;
        for _ in 0..MOST_STEPS {
            if step < shortest && self.constraint.is_none() && self.look_for_threshold() {
                step = discount - self.discount;
            }
            if self.discount >= discount || step < shortest {
                break;
            }
            let last_discount = self.discount;
            let last_state = self.state();
            let last_unknowns = self.unknowns.clone();
            let last_held = self.held.clone();
            let last_constraint = self.constraint.clone();

            self.discount = (self.discount + step).min(discount);
            let is_on_branch = self.solve() && self.distance(&last_unknowns) < SAME_BRANCH;
            if is_on_branch && !self.has_crossed_from(&last_state) && !self.is_overdrawn() {
                step *= GROWTH;
            } else {
                step = (self.discount - last_discount) / SHRINKAGE;
                self.discount = last_discount;
                self.unknowns = last_unknowns;
                self.held = last_held;
                self.constraint = last_constraint;
            }
        }
        self.discount >= discount - shortest && self.cross_while_it_pays()
    }

    /// The state, which at a threshold is clearly on its own side.
    fn state(&mut self) -> Vec<f64> {
        let state = self.layout.split(&self.unknowns).state;
        self.constraint.as_mut().map_or_else(|| state.to_vec(), |constraint| constraint.edge(state))
    }

    fn is_overdrawn(&mut self) -> bool {
        let Parts { state, efforts, .. } = self.layout.split(&self.unknowns);
        self.surface.is_overdrawn(efforts, state)
    }

    fn has_crossed_from(&mut self, earlier: &[f64]) -> bool {
        let state = self.state();
        self.thresholds.lie_between(earlier, &state)
    }

    /// Holds the state at a threshold if it has reached one, and says whether it has.
    fn look_for_threshold(&mut self) -> bool {
        let Parts { state, efforts, .. } = self.layout.split(&self.unknowns);
        self.constraint = self.thresholds.reached(&mut self.surface, efforts, state);
        self.constraint.is_some()
    }

    pub fn optimum(&mut self) -> Optimum {
        let mut unknowns = self.unknowns.clone();
        for (k, unknown) in unknowns.iter_mut().enumerate() {
            let is_zero = if k < self.layout.primal() {
                self.is_nonnegative(k) && *unknown < ZERO_AMOUNT * self.scales[k]
            } else {
                unknown.abs() <= ZERO_ASSET * self.scales[k]
            };
            if is_zero {
                *unknown = 0.0;
            }
        }

        let Parts { state, efforts, assets } = self.layout.split(&unknowns);
        let head_start = self.surface.tapes.equations.law.head_start(self.discount);
        let price = |i: usize| head_start * assets[i] / self.amount(i, state);
        let totals = self.surface.tracker.dynamics.totals();
        let is_conserved = |i: usize| totals.iter().any(|total| total.weights[i] != 0.0);
        let shadow_price = |i: usize| Some(price(i)).filter(|price| price.is_finite() && !is_conserved(i));
        let shadow_prices = (0..state.len()).map(shadow_price).collect();
        let state = self.constraint.as_mut().map_or_else(|| state.to_vec(), |constraint| constraint.edge(state));
        let point = self.surface.point_at(efforts, state);
        Optimum { discount: self.discount, taxes: taxes(&mut self.surface, &point), point, shadow_prices }
    }

    /// Whether a primal unknown is a population or an effort.
    fn is_nonnegative(&self, primal: usize) -> bool {
        primal >= self.layout.variables || self.surface.tapes.equations.nonnegative[primal] && !self.is_fed[primal]
    }

    fn is_held(&self, unknown: usize) -> bool {
        self.held[self.layout.primal_of(unknown)]
    }

    /// What a variable's rate and asset value are divided by: a population itself, and any other variable's scale.
    fn amount(&self, variable: usize, state: &[f64]) -> f64 {
        if self.is_nonnegative(variable) { state[variable] } else { self.scales[variable] }
    }

    /// The largest relative difference in any primal unknown.
    fn distance(&self, other: &[f64]) -> f64 {
        let gap = |k: usize| (self.unknowns[k] - other[k]).abs() / other[k].abs().max(self.scales[k]);
        (0..self.layout.primal()).map(gap).fold(0.0, f64::max)
    }
}

/// A size that can be divided by.
fn or_one(size: f64) -> f64 {
    if size.is_normal() { size } else { 1.0 }
}

/// The largest entry of the Jacobian, with each variable in units of its size.
fn rate_scale(surface: &mut YieldSurface, point: &OperatingPoint, sizes: &[f64]) -> f64 {
    surface.set(&point.efforts);
    let mut jacobian = surface.tracker.dynamics.linearisation(&point.state).undelayed();
    for (i, row) in jacobian.iter_mut().enumerate() {
        row[i] -= surface.tracker.dynamics.law().stationary_root();
    }
    let mut fastest: f64 = 0.0;
    for (row, row_size) in jacobian.iter().zip(sizes) {
        for (entry, column_size) in row.iter().zip(sizes) {
            fastest = fastest.max((entry * column_size / row_size).abs());
        }
    }
    // At a fold the Jacobian can vanish, and the run's own span gives a rate.
    or_one(fastest).max(1.0 / surface.fishery.setup.span())
}
