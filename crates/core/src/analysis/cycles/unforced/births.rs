//! The first orbit of a branch: a small one round the equilibrium at a Hopf point, or one of twice the period at a flip.
//!
//! Each is solved for with its distance from the bifurcation fixed and the parameter free, so it is found on whichever
//! side it lies.

use super::points::CyclePoint;
use crate::analysis::bifurcation::Bifurcation;
use crate::analysis::collocation::{Orbit, Problem, Profile};
use crate::analysis::stability::Stability;
use crate::numerics::arclength::{Curve, CurvePoint, correct};
use crate::numerics::{Lu, distance};
use num_complex::Complex64 as C;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The distances from the bifurcation that are tried, in the units of a [`Problem`]'s points.
const DISTANCES: [f64; 4] = [8e-3, 1e-3, 1e-4, 1e-5];
/// A first orbit that is further from its guess than this many times that distance is not on this branch.
const STRAY: f64 = 6.0;
/// A swing this small leaves the equations linear, and is still well above the error of a flip's place.
const SMALL_SWING: f64 = 1e-5;
/// Enough for a sine.
const INTERVALS: usize = 16;
/// The root is moved by this share of its size, so that the characteristic matrix can be factorised there.
const SHIFT: f64 = 1e-10;
/// A variable swings in the critical mode if it has this share of the largest part.
const TAKES_PART: f64 = 1e-6;

/// A bifurcation as a point of the new branch, and the first orbit past it.
pub struct Birth {
    pub point: CyclePoint,
    pub first: Option<CurvePoint>,
}

/// A Hopf point, as a cycle with no swing.
pub fn without_swing(problem: &mut Problem, hopf: &Bifurcation, coordinates_of: Option<&Orbit>) -> Option<CyclePoint> {
    problem.field.set_parameter(problem.range?.parameter, hopf.value);
    let coordinates = match coordinates_of {
        Some(orbit) => orbit.coordinates.clone(),
        None => problem.field.coordinates_for(&hopf.state, true),
    };
    let profile = Profile::through(Profile::even_mesh(INTERVALS), |_| coordinates.of(&hopf.state));
    let orbit = Orbit { coordinates, profile, period: TAU / hopf.omega? };
    if orbit.profile.size == 0 || !orbit.profile.values.iter().all(|value| value.is_finite()) {
        return None;
    }
    problem.field.set_coordinates(&orbit.coordinates);
    Some(CyclePoint {
        value: hopf.value,
        stability: Stability::Marginal,
        extremes: problem.field.extremes(&orbit),
        orbit,
    })
}

pub fn at_hopf(problem: &mut Problem, hopf: &Bifurcation) -> Option<Birth> {
    let point = without_swing(problem, hopf, None)?;
    let linear = problem.field.dynamics.linearisation(&hopf.state);
    let root = C::new(SHIFT, 1.0) * hopf.omega?;
    let mode = Lu::new(linear.size(), |i, j| linear.characteristic(root, i, j))?.null_vector();

    let Orbit { coordinates, profile, .. } = &point.orbit;
    // A delay can give an absent population complex roots, but it cannot swing about zero.
    let size = |i: usize| mode[i].norm() / problem.field.dynamics.domains[i].scale;
    let largest = (0..mode.len()).map(size).fold(0.0, f64::max);
    if coordinates.absent.iter().any(|&i| size(i) > TAKES_PART * largest) {
        return None;
    }
    let swing = Profile::through(profile.mesh.clone(), |phase| {
        let axes = coordinates.axes.iter();
        axes.map(|axis| (mode[axis.variable] * C::cis(TAU * phase)).re / axis.stretch(&hopf.state)).collect()
    });
    let first = leave(problem, &point, &swing);
    Some(Birth { point, first })
}

/// The disturbance that a flip leaves as it is changes sign after one lap. Any guess that does so and is not at right
/// angles to it will do, since the first of Newton's steps replaces the guess by it.
pub fn at_flip(problem: &mut Problem, flip: &CyclePoint) -> Birth {
    let point = CyclePoint { orbit: flip.orbit.doubled(), ..flip.clone() };
    let profile = &point.orbit.profile;
    let (start, halfway) = (profile.at(0.0), profile.at(0.25));

    let first = [0.0, FRAC_PI_2, 1.0, 2.0].into_iter().find_map(|angle| {
        let swing = Profile::through(profile.mesh.clone(), |phase| {
            let offsets = profile.at(phase).into_iter().zip(start.iter().zip(&halfway));
            offsets.map(|(u, (a, b))| (u - (a + b) / 2.0) * (TAU * phase + angle).cos()).collect()
        });
        let swing = sharpened(problem, &point, &swing)?;
        leave(problem, &point, &swing)
    });
    Birth { point, first }
}

/// Where one of Newton's steps leads from a very small swing.
fn sharpened(problem: &mut Problem, from: &CyclePoint, swing: &Profile) -> Option<Profile> {
    let start = CurvePoint::new(problem.adopt(&from.orbit, from.value), &problem.direction(swing));
    let guess = start.ahead(SMALL_SWING);
    let step = problem.correction(&guess, &start.tangent)?.step;
    let moved =
        problem.move_to(&guess.iter().zip(step).map(|(part, change)| part + change).collect::<Vec<f64>>()).profile;

    // The half of the change that has opposite signs on the two laps.
    let (first, second) = moved.values.split_at(moved.values.len() / 2);
    let values = moved.values.iter().zip(second.iter().chain(first)).map(|(here, a_lap_on)| here - a_lap_on).collect();
    Some(Profile { values, ..moved })
}

fn leave(problem: &mut Problem, from: &CyclePoint, swing: &Profile) -> Option<CurvePoint> {
    let point = problem.adopt(&from.orbit, from.value);
    let start = CurvePoint::new(point, &problem.direction(swing));
    DISTANCES.into_iter().find_map(|length| {
        let guess = start.ahead(length);
        correct(problem, guess.clone(), &start.tangent).filter(|first| distance(&first.point, &guess) < STRAY * length)
    })
}
