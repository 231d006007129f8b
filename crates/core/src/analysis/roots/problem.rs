//! What a search for roots is given, and what it gives back.

use crate::expression::{Graph, Input, Node};
use crate::numerics::Domain;
use serde::{Deserialize, Serialize};

/// Expressions that are all to be zero.
pub struct Problem<'a> {
    pub graph: &'a Graph,
    pub equations: &'a [Node],
    pub unknowns: &'a [Input],
    /// One for each unknown.
    pub domains: &'a [Domain],
    /// The value of every other input.
    pub setting: &'a dyn Fn(Input) -> f64,
    /// The largest size searched.
    pub bound: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    pub values: Vec<f64>,
    /// It is proved to be alone in its neighbourhood.
    pub simple: bool,
}

/// Why a list may not be complete.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Gap {
    /// The work allowed ran out.
    Budget,
    /// There is a line or surface of roots.
    Continuum,
    /// Near this point the equations are singular or not smooth.
    Near(Vec<f64>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roots {
    /// The isolated roots.
    pub points: Vec<Root>,
    /// One point on each line or surface of roots that was met.
    pub continua: Vec<Vec<f64>>,
    /// Points that would be roots, but at which the equations as written are undefined.
    pub undefined: Vec<Vec<f64>>,
    /// With none, it is proved that there are no others within the problem's bound.
    pub gap: Option<Gap>,
}
