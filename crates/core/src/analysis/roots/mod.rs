//! All roots of a system of equations, with a proof that there are no others where one can be had.
//!
//! `expand` writes the equations as polynomials in the unknowns and in whatever else they contain. `branch` splits them
//! at each unknown that is a factor, which separates the faces on which a species is absent. `contract` shrinks or
//! discards a box in interval arithmetic, and `search` halves the boxes that are left. `blur` knows the
//! roots that only rounding makes.

mod blur;
mod branch;
mod contract;
mod expand;
mod search;

use crate::expression::{Graph, Input, Node};
use crate::numerics::Domain;
pub use expand::Expansion;
pub use search::find;
use serde::{Deserialize, Serialize};

pub struct Problem<'a> {
    pub graph: &'a Graph,
    pub equations: &'a [Node],
    pub unknowns: &'a [Input],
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
    Budget,
    Continuum,
    /// Near this point the equations are singular or not smooth.
    Near(Vec<f64>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roots {
    /// The isolated roots.
    pub points: Vec<Root>,
    /// One point on each family of roots that was met.
    pub continua: Vec<Vec<f64>>,
    /// Points that would be roots, but at which the equations as written are undefined.
    pub undefined: Vec<Vec<f64>>,
    pub gap: Option<Gap>,
}
