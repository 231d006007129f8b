//! A closed curve in the state space with its period, and the coordinates in which it is held.
//!
//! A population is held by its logarithm, so that a trough of 10⁻⁴⁰ is followed as faithfully as a peak. One that a
//! harvest can drive through zero is held plainly, as any other variable is. Absent populations have no coordinate, and
//! nor have the variables that conserved totals determine.

use super::profile::Profile;
use crate::numerics::interpolate;
use serde::{Deserialize, Serialize};

/// One variable's coordinate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    /// Its place in the state.
    pub variable: usize,
    /// The value that has the coordinate 1. A logarithmic axis has none.
    pub unit: Option<f64>,
}

impl Axis {
    pub fn value(self, coordinate: f64) -> f64 {
        self.unit.map_or_else(|| coordinate.exp(), |unit| unit * coordinate)
    }

    pub fn coordinate(self, value: f64) -> f64 {
        self.unit.map_or_else(|| value.ln(), |unit| value / unit)
    }

    /// The derivative of the value by the coordinate, at this state.
    pub fn stretch(self, state: &[f64]) -> f64 {
        self.unit.unwrap_or(state[self.variable])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Coordinates {
    pub axes: Vec<Axis>,
    pub absent: Vec<usize>,
}

impl Coordinates {
    pub fn of(&self, state: &[f64]) -> Vec<f64> {
        self.axes.iter().map(|axis| axis.coordinate(state[axis.variable])).collect()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Orbit {
    pub coordinates: Coordinates,
    pub profile: Profile,
    pub period: f64,
}

impl Orbit {
    /// This share of the way to a neighbour that has the same coordinates.
    pub fn towards(&self, other: &Orbit, share: f64) -> Orbit {
        let mut between = self.clone();
        let theirs = other.profile.on_mesh(&self.profile.mesh);
        between.profile.values = interpolate(&self.profile.values, &theirs.values, share);
        between.period += share * (other.period - self.period);
        between
    }

    /// Twice round.
    pub fn doubled(&self) -> Orbit {
        let Profile { mesh, size, values } = &self.profile;
        let phases = mesh.iter().copied().chain(mesh[1..].iter().map(|phase| phase + 1.0));
        let profile =
            Profile { mesh: phases.map(|phase| phase / 2.0).collect(), size: *size, values: values.repeat(2) };
        Orbit { coordinates: self.coordinates.clone(), profile, period: 2.0 * self.period }
    }

    /// The largest swing of a coordinate.
    pub fn swing(&self) -> f64 {
        self.profile.swings().into_iter().fold(0.0, f64::max)
    }
}
