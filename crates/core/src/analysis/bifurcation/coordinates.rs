//! Scaled coordinates for following equilibria on one face, where the same populations are present.
//!
//! A *place* is a point in these coordinates. It lists the face's free variables, each on its [`Axis`], and then the
//! parameters that vary. A caller may add further entries after those.

use super::axis::Axis;
use crate::analysis::conserved::total_of;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::{Doubt, Spectrum};
use serde::{Deserialize, Serialize};

/// The length of a parameter's whole range. It gives even a level branch some sixty steps of continuation.
const RANGE_LENGTH: f64 = 3.0;

/// A large model's branch is as long as it would be with this many variables.
const TYPICAL_SIZE: f64 = 3.0;

/// A class is below zero only past this share of its species, which is more than the corrector's error.
const CLASS_ERROR: f64 = 1e-8;

/// A parameter and its range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ParameterRange {
    /// An index past the model's last parameter is that of a conserved total.
    pub parameter: usize,
    pub from: f64,
    pub to: f64,
}

impl ParameterRange {
    /// The value this share of the way along.
    pub fn at(self, share: f64) -> f64 {
        self.from + share * self.width()
    }

    /// How far along a value is.
    pub fn share_of(self, value: f64) -> f64 {
        (value - self.from) / self.width()
    }

    pub fn width(self) -> f64 {
        self.to - self.from
    }
}

#[derive(Clone)]
pub struct Coordinates {
    /// The variables that are not absent.
    free: Vec<usize>,
    /// One for every variable.
    axes: Vec<Axis>,
    /// The variables' coordinates are divided by this, so that a branch takes no more steps for having more of them.
    crowding: f64,
    /// In a large model, each species that is present in several classes. Its rarest may be 1e-100 of the rest, so they are
    /// followed only as closely as the whole is, and the whole stands for each in its rate per head.
    species: Vec<Vec<usize>>,
    ranges: Vec<ParameterRange>,
}

/// The places along a curve of equilibria.
pub struct TracedCurve {
    pub coordinates: Coordinates,
    pub places: Vec<Vec<f64>>,
}

impl Coordinates {
    /// For the face that `state` lies on.
    pub fn new(dynamics: &Dynamics, state: &[f64], axes: &[Axis], ranges: &[ParameterRange]) -> Coordinates {
        let free = dynamics.free_variables(state);
        let crowding =
            if dynamics.equations.is_large() { (free.len() as f64 / TYPICAL_SIZE).sqrt().max(1.0) } else { 1.0 };
        let mut species = if dynamics.equations.is_large() { dynamics.species() } else { Vec::new() };
        species.iter_mut().for_each(|members| members.retain(|i| free.contains(i)));
        species.retain(|members| members.len() > 1);

        let mut axes = axes.to_vec();
        for members in &species {
            let largest = members.iter().map(|&i| axes[i].scale).fold(0.0, f64::max);
            members.iter().for_each(|&i| axes[i] = axes[i].among(largest));
        }
        Coordinates { free, axes, crowding, species, ranges: ranges.to_vec() }
    }

    pub fn is_same_face(&self, other: &Coordinates) -> bool {
        self.free == other.free
    }

    /// The place of a state, with these values of the parameters.
    pub fn place(&self, state: &[f64], values: &[f64]) -> Vec<f64> {
        let variables = self.free.iter().map(|&i| self.axes[i].coordinate(state[i]) / self.crowding);
        let along = |(range, value): (&ParameterRange, &f64)| RANGE_LENGTH * (value - range.from) / range.width();
        variables.chain(self.ranges.iter().zip(values).map(along)).collect()
    }

    /// The parameters' values at a place.
    pub fn values(&self, place: &[f64]) -> Vec<f64> {
        self.ranges.iter().zip(&place[self.free.len()..]).map(|(range, u)| range.at(u / RANGE_LENGTH)).collect()
    }

    /// Sets the parameters to those of a place, and gives its state.
    pub fn move_to(&self, dynamics: &mut Dynamics, place: &[f64]) -> Vec<f64> {
        let mut state = self.set_parameters(dynamics, place);
        // The error of a rare class may be larger than itself.
        self.species.iter().flatten().for_each(|&i| state[i] = state[i].abs().max(f64::MIN_POSITIVE));
        state
    }

    /// Like [`Coordinates::move_to`], with the state just as the place has it.
    fn set_parameters(&self, dynamics: &mut Dynamics, place: &[f64]) -> Vec<f64> {
        for (range, value) in self.ranges.iter().zip(self.values(place)) {
            dynamics.set_parameter(range.parameter, value);
        }
        self.state(place)
    }

    fn state(&self, place: &[f64]) -> Vec<f64> {
        let mut state = vec![0.0; self.axes.len()];
        for (&i, &u) in self.free.iter().zip(place) {
            state[i] = self.axes[i].value(u * self.crowding);
        }
        state
    }

    /// Whether a curve is followed as far as this place.
    pub fn contains(&self, place: &[f64]) -> bool {
        self.contains_between(place, [0.0, 1.0])
    }

    /// Like [`Coordinates::contains`], for the part of each range between two shares of it.
    pub fn contains_between(&self, place: &[f64], [least, most]: [f64; 2]) -> bool {
        let (variables, parameters) = place.split_at(self.free.len());
        let is_present = |members: &Vec<usize>| {
            let state = self.state(place);
            let whole: f64 = members.iter().map(|&i| state[i]).sum();
            whole > 0.0 && members.iter().all(|&i| state[i] > -CLASS_ERROR * whole)
        };
        self.species.iter().all(is_present)
            && self.free.iter().zip(variables).all(|(&i, &u)| self.axes[i].contains(u * self.crowding))
            && parameters[..self.ranges.len()].iter().all(|u| (least..=most).contains(&(u / RANGE_LENGTH)))
    }

    /// Moves to a place, and gives the free variables' residuals. A population's is taken per head, so that a branch is
    /// not confused with the one that it crosses at zero. All are NaN if an absent population would not stay absent,
    /// or if the switches of a sliding flow would let go. A dependent variable's is that of its conserved total.
    pub fn residuals(&self, dynamics: &mut Dynamics, place: &[f64]) -> Vec<f64> {
        let state = self.set_parameters(dynamics, place);
        let equations = dynamics.equations;
        let is_free = |i: usize| self.free.binary_search(&i).is_ok();
        let totals = dynamics.totals_without(|i| !is_free(i));
        let residuals = dynamics.residuals_or_limits(&state);

        let stays_on_face = (0..state.len()).all(|i| state[i] != 0.0 || residuals[i] == 0.0 || is_free(i));
        if !stays_on_face || dynamics.is_released(&state) {
            return vec![f64::NAN; self.free.len()];
        }
        let mut heads: Vec<f64> =
            (0..state.len()).map(|i| if equations.nonnegative[i] { state[i] } else { 1.0 }).collect();
        for members in &self.species {
            let whole = members.iter().map(|&i| state[i]).sum();
            members.iter().for_each(|&i| heads[i] = whole);
        }
        let residual = |&i: &usize| match total_of(&totals, i) {
            Some(total) => total.excess(&state),
            None => residuals[i] / heads[i],
        };
        self.free.iter().map(residual).collect()
    }
}

/// The spectrum at a point of a branch. Populations cannot swing about zero, so where all are absent their delays are
/// left out.
pub fn spectrum_at(dynamics: &mut Dynamics, state: &[f64]) -> Spectrum {
    // A switch such as `x > 0` is off at zero, so that the Jacobian there is not that of any state nearby.
    let may_switch_at_zero = state.contains(&0.0) && !dynamics.equations.sliding_flows().is_empty();
    if dynamics.is_undefined_at(state) || (may_switch_at_zero && !dynamics.is_smooth_at(state)) {
        return dynamics.spectrum_from_rates(state);
    }

    let mut linear = dynamics.linearisation(state);
    if (0..state.len()).all(|i| dynamics.is_absent(state, i)) {
        for term in &mut linear.lagged {
            term.delay = 0.0;
        }
    }

    if linear.lagged.iter().all(|term| term.delay >= 0.0 && term.delay.is_finite()) {
        match dynamics.equations.computed {
            Some(_) => dynamics.verdict_on(&linear),
            None => Spectrum::with_absent(&linear, &|i| dynamics.is_absent(state, i)),
        }
    } else {
        Spectrum::unknown(linear.law, Doubt::Unresolved)
    }
}
