//! Recognises the end of a branch at a homoclinic loop, where the period grows without bound while the parameter comes
//! to a stop.
//!
//! Near a saddle the parameter closes in on its limit exponentially in the period, so the last orbit gives the value.
//! Where the loop passes through a fold of equilibria it closes in only as the inverse square, and the fold gives it.
//! A loop that joins several saddles, as the extinction of a predator and its prey may, counts as one too.

use super::points::{CycleBifurcation, CyclePoint};
use crate::analysis::bifurcation::{Bifurcation, Kind};
use crate::analysis::collocation::{Problem, Profile};
use crate::analysis::extremes::extent;
use crate::analysis::stability::{Spectrum, Stability};

/// The parameter is watched while the period grows by this factor.
const GROWTH: f64 = 1.25;
/// The inverse square of the period has to lead to a fold's value to within this share of the way that is left.
const AIM: f64 = 0.1;
/// A fold is tried once the parameter has moved by less than this share of its range.
const SLOWING: f64 = 2e-3;
/// An orbit lingers at an equilibrium while it is within this share of its swings, and has to for this share of its
/// period.
const LINGERING: f64 = 0.1;
const LEAST_LINGERING: f64 = 0.25;
/// Saddles are looked for from this many of the orbit's slowest places.
const MOST_SADDLES: usize = 4;

/// How far the approach to a loop has to have gone.
#[derive(Clone, Copy)]
pub struct Evidence {
    /// The most that the parameter has moved, as a share of its range.
    movement: f64,
    /// The most by which the orbit misses the saddle, as a share of its swings.
    miss: f64,
}

impl Evidence {
    /// For ending a branch that could go on.
    pub const AMPLE: Evidence = Evidence { movement: 2e-6, miss: 3e-3 };
    /// For naming the end of one that cannot.
    pub const ENOUGH: Evidence = Evidence { movement: 2e-4, miss: 3e-2 };
}

/// The states at an orbit's nodes.
struct Path {
    /// Ending with 1.
    phases: Vec<f64>,
    states: Vec<Vec<f64>>,
    /// As shares of the swings.
    speeds: Vec<f64>,
    swings: Vec<f64>,
}

impl Path {
    fn of(problem: &mut Problem, point: &CyclePoint) -> Path {
        /// A variable that hardly swings is measured against this share of its size.
        const LEAST_SWING: f64 = 1e-6;

        let field = &mut problem.field;
        let (min, max) = (&point.extremes.min, &point.extremes.max);
        let variables = field.dynamics.equations.variables.iter().zip(&field.dynamics.domains);
        let swings: Vec<f64> =
            variables.map(|(&i, domain)| (max[i] - min[i]).max(LEAST_SWING * domain.scale)).collect();

        let mut path = Path {
            phases: Profile::node_phases(&point.orbit.profile.mesh),
            states: Vec::new(),
            speeds: Vec::new(),
            swings,
        };
        for &phase in &path.phases {
            path.states.push(field.state_at(&point.orbit, phase).to_vec());
            let rates = field.state_rates().iter().zip(&path.swings);
            path.speeds.push(rates.map(|(rate, swing)| rate.abs() / swing).fold(0.0, f64::max));
        }
        path.phases.push(1.0);
        path
    }

    fn distance(&self, node: usize, state: &[f64]) -> f64 {
        let gaps = self.states[node].iter().zip(state).zip(&self.swings);
        gaps.map(|((a, b), swing)| (a - b).abs() / swing).fold(0.0, f64::max)
    }

    fn miss(&self, state: &[f64]) -> f64 {
        (0..self.states.len()).map(|node| self.distance(node, state)).fold(f64::INFINITY, f64::min)
    }

    /// Whether much of the period is spent near these states.
    fn lingers_at(&self, states: &[Vec<f64>]) -> bool {
        let is_near = |&node: &usize| states.iter().any(|state| self.distance(node, state) < LINGERING);
        let near = (0..self.states.len()).filter(is_near);
        near.map(|node| self.phases[node + 1] - self.phases[node]).sum::<f64>() > LEAST_LINGERING
    }

    /// The saddles that it passes within this distance of, the slowest first.
    fn saddles(&self, problem: &mut Problem, miss: f64) -> Vec<Vec<f64>> {
        let dynamics = &mut problem.field.dynamics;
        let mut nodes: Vec<usize> = (0..self.states.len()).collect();
        nodes.sort_by(|&a, &b| self.speeds[a].total_cmp(&self.speeds[b]));

        let mut saddles = Vec::new();
        for _ in 0..MOST_SADDLES {
            let Some(&slowest) = nodes.first() else { break };
            nodes.retain(|&node| self.distance(node, &self.states[slowest]) > 2.0 * LINGERING);

            let mut state = self.states[slowest].clone();
            if dynamics.solve(&mut state) && self.distance(slowest, &state) < miss {
                let spectrum = Spectrum::of(&dynamics.linearisation(&state));
                let attracts =
                    dynamics.equations.is_delayed(&dynamics.setup) || spectrum.roots.iter().any(|root| root.re < 0.0);
                if (spectrum.unstable_roots() > 0 && attracts) || dynamics.is_undefined_at(&state) {
                    saddles.push(state);
                }
            }
        }
        saddles
    }
}

/// The loop that a branch is ending in, if it is. `equilibria` are the bifurcations of those.
pub fn homoclinic(
    problem: &mut Problem,
    points: &[CyclePoint],
    equilibria: &[Bifurcation],
    evidence: Evidence,
) -> Option<CycleBifurcation> {
    let range = problem.range?;
    let last = points.last()?;
    let stretch = &points[points.iter().rposition(|point| GROWTH * point.period() <= last.period())?..];
    let (low, high) = extent(&stretch.iter().map(|point| point.value).collect::<Vec<f64>>());
    let movement = (high - low) / range.width();
    if movement > SLOWING {
        return None;
    }

    problem.field.set_parameter(range.parameter, last.value);
    let path = Path::of(problem, last);
    let first = &stretch[0];
    let still_to_go = (last.value - first.value) / ((last.period() / first.period()).powi(2) - 1.0);
    let is_ahead = |fold: &&Bifurcation| {
        matches!(fold.kind, Kind::Fold)
            && (last.value + still_to_go - fold.value).abs() < AIM * still_to_go.abs()
            && path.miss(&fold.state) < Evidence::ENOUGH.miss
    };
    let fold = equilibria.iter().find(is_ahead);
    let states = match fold {
        Some(fold) => vec![fold.state.clone()],
        None if movement < evidence.movement => path.saddles(problem, evidence.miss),
        None => return None,
    };
    if !path.lingers_at(&states) {
        return None;
    }

    // The last steps move the parameter by less than its error, so the side is read from further back.
    let earlier =
        points.iter().rev().find(|point| (point.value - last.value).abs() > evidence.movement * range.width());
    let exists_above = earlier.unwrap_or(&points[0]).value > last.value;
    let equations = problem.field.dynamics.equations;
    let is_lost = |&i: &usize| {
        let is_zero = |state: &Vec<f64>| state[i] <= f64::EPSILON * path.swings[i];
        equations.nonnegative[i] && last.extremes.max[equations.variables[i]] > 0.0 && states.iter().any(is_zero)
    };
    Some(CycleBifurcation {
        kind: Kind::Homoclinic,
        point: CyclePoint { value: fold.map_or(last.value, |fold| fold.value), ..last.clone() },
        state: states[0].clone(),
        stable_above: (last.stability == Stability::Stable).then_some(exists_above),
        populations: (0..equations.size()).filter(is_lost).collect(),
        is_at_a_fold: fold.is_some(),
    })
}
