//! The points of a bifurcation diagram: the bifurcations, and the ordinary points along a branch.

use crate::analysis::stability::Stability;
use serde::{Deserialize, Serialize};

/// The kind of a bifurcation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Two equilibria meet and vanish.
    Fold,
    /// Two branches cross, as where a population dies out.
    Transcritical,
    /// One equilibrium becomes three.
    Pitchfork,
    /// A cycle is born.
    Hopf,
    /// Stability changes at a kink of the equations, with no root on the axis, or a threshold starts to hold the state.
    Kink,
    /// A multiplier passes through −1. A map's fixed point gives a cycle of two steps, and a cycle one of twice its period.
    Flip,
    /// A complex pair of multipliers leaves the unit circle: the Neimark-Sacker bifurcation.
    Torus,
    /// An equilibrium shrinks into a state with fewer populations, at which the equations have only a limit. Or the
    /// trough of a cycle reaches zero.
    Collapse,
    /// Two cycles meet and vanish.
    #[serde(rename = "cycle-fold")]
    CycleFold,
    /// Two branches of cycles cross, as where a population can invade a cycle.
    #[serde(rename = "cycle-branch")]
    CycleBranch,
    /// A cycle ends in a loop through one or more equilibria, and its period grows without bound.
    Homoclinic,
}

/// How a cycle appears at a Hopf point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Onset {
    /// Supercritical: a small attracting cycle grows from nothing.
    Gentle,
    /// Subcritical: there is no small attracting cycle, so a run leaves for somewhere far off.
    Jump,
    /// The coefficient that decides is zero.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bifurcation {
    pub kind: Kind,
    /// The parameter's value.
    pub value: f64,
    pub state: Vec<f64>,
    /// The side on which this branch is stable, if it is on either. At a fold, the side on which both exist, and
    /// at a collapse the side on which the branch does.
    pub stable_above: Option<bool>,
    /// Where an oscillation begins, its frequency in radians per unit of time or per step.
    pub omega: Option<f64>,
    /// Only a Hopf point has one.
    pub onset: Option<Onset>,
    /// The absent populations that can invade on one side, or that are lost in a collapse.
    pub invaders: Vec<usize>,
    /// It lies on a branch that a switch holds.
    pub held: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DiagramPoint {
    /// The parameter's value.
    pub value: f64,
    pub state: Vec<f64>,
    /// From here to the next point.
    pub stability: Stability,
}
