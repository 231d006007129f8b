//! Follows one branch of cycles from its first orbit to its end, by pseudo-arclength continuation with the mesh adapted
//! after each step.

use super::changes::{Outside, Sample, between, bracket, changes};
use super::loops::{Evidence, homoclinic};
use super::points::{CycleBifurcation, CyclePoint, Reason};
use crate::analysis::bifurcation::{Bifurcation, Kind};
use crate::analysis::collocation::Problem;
use crate::analysis::stability::Stability;
use crate::numerics::arclength::{CurvePoint, advance, correct};
use crate::numerics::{distance, interpolate};
use crate::task;

/// Lengths are in the units of a [`Problem`]'s points.
const FIRST_STEP: f64 = 0.015;
const SHORTEST_STEP: f64 = 1e-7;
const LONGEST_STEP: f64 = 0.1;
/// Where the parameter moves by less than this share of its range for a unit of length, there is little to draw.
const UPRIGHT: f64 = 1e-3;
const LONGEST_UPRIGHT_STEP: f64 = 0.25;
/// The most that that speed should change in a step, so that a fold is drawn round.
const SHARPEST_BEND: f64 = 0.04;
const MOST_POINTS: usize = 700;
/// A branch has reached an end of the range once it is within this share of it and can get no nearer.
const AT_THE_EDGE: f64 = 2e-3;

/// Cycles are a family if this many in a row have a multiplier of 1, and the parameter has moved by less than this share
/// of its range.
const FAMILY: usize = 7;
const STILL: f64 = 1e-7;
/// A branch is closing in on a Hopf point or a flip once its two halves differ by less than this share of their most.
const VANISHING: f64 = 0.03;
/// A population has died out once its peak is below this share of its highest on the branch.
const DIED_OUT: f64 = 1e-6;
/// The lowest logarithm of a population that is followed. Its square is still a float.
const DEEPEST_TROUGH: f64 = -340.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// It leaves the range.
    Edge,
    /// It is back at its start.
    Closed,
    /// Its halves become the same: it shrinks into a Hopf point, or its period halves at a flip.
    Merges,
    /// At the last of its bifurcations.
    Bifurcation,
    Loose(Reason),
}

/// A branch, in one direction from where it was first met.
pub struct Leg {
    pub points: Vec<CyclePoint>,
    pub bifurcations: Vec<CycleBifurcation>,
    pub end: End,
}

struct Follower<'p, 'a> {
    problem: &'p mut Problem<'a>,
    /// The bifurcations of the equilibria.
    equilibria: &'p [Bifurcation],
    points: Vec<CyclePoint>,
    bifurcations: Vec<CycleBifurcation>,
    here: Sample,
    step: f64,
    /// As it was when it could last be told.
    outside: Option<Outside>,
    /// How much the orbit's two halves differ at each point that was stepped to.
    asymmetries: Vec<f64>,
}

/// `start` is a point of the problem as it stands.
pub async fn follow(problem: &mut Problem<'_>, start: CurvePoint, equilibria: &[Bifurcation]) -> Leg {
    let here = Sample::new(problem, start);
    let first = here.point(problem);
    let mut follower = Follower {
        problem,
        equilibria,
        asymmetries: vec![first.orbit.profile.change_under_shift(0.5)],
        step: FIRST_STEP.min(first.orbit.swing()),
        points: vec![first],
        bifurcations: Vec::new(),
        outside: here.decided(),
        here,
    };

    let mut end = loop {
        if let Err(end) = follower.take_step().await {
            break end;
        }
    };
    if matches!(end, End::Loose(reason) if reason != Reason::Family) && follower.ends_in_a_loop(Evidence::ENOUGH) {
        end = End::Bifurcation;
    }
    Leg { points: follower.points, bifurcations: follower.bifurcations, end }
}

impl Follower<'_, '_> {
    async fn take_step(&mut self) -> Result<(), End> {
        if self.points.len() >= MOST_POINTS || self.problem.is_spent() {
            return Err(End::Loose(Reason::Budget));
        }
        let (at, is_at_edge) = self.next_point().await?;
        let next = Sample::new(self.problem, at);
        let point = next.point(self.problem);
        if self.problem.field.crosses_a_jump(&point.orbit) {
            // Shorter steps come nearer to the threshold.
            self.step = distance(&next.at.point, &self.here.at.point) / 4.0;
            return if self.step < FIRST_STEP / 100.0 { Err(End::Loose(Reason::Jump)) } else { Ok(()) };
        }
        if point.lowest_population(self.problem.field.dynamics.equations).is_some_and(|(_, low)| low < 0.0) {
            return Err(self.touch_zero(next.at));
        }

        let closing = self.closing_point(&next, &point);
        let is_closed = closing.is_some();
        let (next, point) = closing.unwrap_or((next, point));
        self.add(&next, point);
        if is_at_edge || is_closed {
            return Err(if is_closed { End::Closed } else { End::Edge });
        }
        self.check_for_end(&next)?;

        self.limit_step(&next.at);
        let at = self.problem.adapt(&next.at).ok_or(End::Loose(Reason::NoConvergence))?;
        self.here = Sample { at, ..next };
        Ok(())
    }

    /// The next point, and whether it is at an end of the range.
    async fn next_point(&mut self) -> Result<(CurvePoint, bool), End> {
        let here = &self.here.at;
        let share = Problem::share(&here.point);
        let mut is_near_edge = false;
        while self.step > SHORTEST_STEP {
            task::pause().await;
            let mut beyond = here.ahead(self.step);
            let is_inside = |point: &[f64]| (0.0..=1.0).contains(&Problem::share(point));
            if is_inside(&beyond) {
                match advance(self.problem, here, &mut self.step) {
                    Some(next) if is_inside(&next.point) => return Ok((next, false)),
                    Some(next) => beyond = next.point,
                    None => continue,
                }
            }

            let edge = Problem::share(&beyond).clamp(0.0, 1.0);
            if (edge - share) * (Problem::share(&beyond) - edge) <= 0.0 {
                return Err(End::Edge);
            }
            let guess = interpolate(&here.point, &beyond, (edge - share) / (Problem::share(&beyond) - share));
            let length = distance(&guess, &here.point);
            let heading = self.problem.along_parameter();
            let last = correct(self.problem, guess.clone(), &heading)
                .filter(|last| distance(&last.point, &guess) < length / 2.0);
            if let Some(last) = last {
                return Ok((CurvePoint::new(last.point, &here.tangent), true));
            }
            is_near_edge = (edge - share).abs() < AT_THE_EDGE;
            if is_near_edge {
                break;
            }
            self.step = length / 2.0;
        }
        Err(if is_near_edge { End::Edge } else { End::Loose(Reason::NoConvergence) })
    }

    /// The branch's first point again, if this step passes it.
    fn closing_point(&mut self, next: &Sample, point: &CyclePoint) -> Option<(Sample, CyclePoint)> {
        let [first, _, _, .., last] = &self.points[..] else { return None };
        let series = &self.problem.field.dynamics.equations.variables;
        if !first.is_on(&[last.clone(), point.clone()], series) {
            return None;
        }
        let share = (first.value - last.value) / (point.value - last.value);
        let heading = self.problem.along_parameter();
        let at = correct(self.problem, interpolate(&self.here.at.point, &next.at.point, share), &heading)?;
        let sample = Sample::new(self.problem, CurvePoint::new(at.point, &next.at.tangent));
        let again = sample.point(self.problem);
        again.is_same(first, series).then_some((sample, again))
    }

    /// Adds a point, after the bifurcations on the way to it.
    fn add(&mut self, next: &Sample, point: CyclePoint) {
        if let Some(outside) = self.outside {
            for bifurcation in changes(self.problem, &self.here, next, outside) {
                self.points.push(bifurcation.point.clone());
                self.bifurcations.push(bifurcation);
            }
        } else if next.decided().is_some() && self.here.multipliers.is_some() {
            // Right by its birth a cycle has a multiplier that cannot be told from 1.
            self.points.iter_mut().for_each(|earlier| earlier.stability = point.stability);
        }
        self.outside = next.decided().or(self.outside.filter(|_| next.multipliers.is_some()));
        self.asymmetries.push(point.orbit.profile.change_under_shift(0.5));
        self.points.push(point);
    }

    fn check_for_end(&mut self, next: &Sample) -> Result<(), End> {
        let (first, last) = (&self.points[0], &self.points[self.points.len() - 1]);
        let width = self.problem.range.map_or(0.0, |range| range.width());
        if self.outside.is_none() && self.points.len() >= FAMILY && (last.value - first.value).abs() < STILL * width {
            return Err(End::Loose(Reason::Family));
        }
        if self.asymmetries[self.asymmetries.len() - 1]
            < VANISHING * self.asymmetries.iter().copied().fold(0.0, f64::max)
        {
            return Err(End::Merges);
        }

        let profile = &last.orbit.profile;
        let mut values = profile.values.iter().zip(last.orbit.coordinates.axes.iter().cycle());
        if values.any(|(&value, axis)| axis.unit.is_none() && value < DEEPEST_TROUGH) {
            return Err(End::Loose(Reason::Underflow));
        }

        let equations = self.problem.field.dynamics.equations;
        let has_died_out = |&i: &usize| {
            let peak = |point: &CyclePoint| point.extremes.max[equations.variables[i]];
            equations.nonnegative[i] && peak(last) < DIED_OUT * self.points.iter().map(peak).fold(0.0, f64::max)
        };
        let lost: Vec<usize> = (0..equations.size()).filter(has_died_out).collect();
        if !lost.is_empty() && Problem::share(&next.at.tangent).abs() < UPRIGHT {
            let last = last.clone();
            return Err(self.end_at(Kind::CycleBranch, last, lost));
        }
        if self.ends_in_a_loop(Evidence::AMPLE) { Err(End::Bifurcation) } else { Ok(()) }
    }

    fn ends_in_a_loop(&mut self, evidence: Evidence) -> bool {
        let found = homoclinic(self.problem, &self.points, self.equilibria, evidence);
        let is_found = found.is_some();
        self.bifurcations.extend(found);
        is_found
    }

    /// Ends the branch where a trough reaches zero, on the way to a point at which it is below.
    fn touch_zero(&mut self, beyond: CurvePoint) -> End {
        let equations = self.problem.field.dynamics.equations;
        let point_at =
            |problem: &mut Problem, at: &CurvePoint| Sample { at: at.clone(), multipliers: None }.point(problem);
        let trough = |problem: &mut Problem, at: &CurvePoint| {
            point_at(problem, at).lowest_population(equations).unwrap_or_default()
        };

        let [before, after] = bracket(
            self.problem,
            [self.here.at.clone(), beyond],
            |at| at,
            |problem, at| {
                let is_above_zero = trough(problem, &at).1 >= 0.0;
                (at, is_above_zero)
            },
        );
        let (population, below) = trough(self.problem, &after);
        let above = point_at(self.problem, &before).extremes.min[equations.variables[population]];
        let at = between(self.problem, &before, &after, above / (above - below)).unwrap_or(before);

        let last = Sample::new(self.problem, at);
        let mut point = last.point(self.problem);
        point.extremes.min[equations.variables[population]] = 0.0;
        self.add(&last, point.clone());
        self.end_at(Kind::Collapse, point, vec![population])
    }

    fn end_at(&mut self, kind: Kind, point: CyclePoint, populations: Vec<usize>) -> End {
        let width = self.problem.range.map_or(0.0, |range| range.width());
        let earlier = self.points.iter().rev().find(|earlier| (earlier.value - point.value).abs() > UPRIGHT * width);
        let earlier = earlier.unwrap_or(&self.points[0]);
        let decided = self.points.iter().rev().find(|point| point.stability != Stability::Marginal);
        let is_stable = decided.is_some_and(|point| point.stability == Stability::Stable);
        self.bifurcations.push(CycleBifurcation {
            kind,
            state: self.problem.field.state_at(&point.orbit, 0.0).to_vec(),
            stable_above: is_stable.then_some(earlier.value > point.value),
            populations,
            is_at_a_fold: false,
            point,
        });
        End::Bifurcation
    }

    fn limit_step(&mut self, next: &CurvePoint) {
        let taken = distance(&next.point, &self.here.at.point);
        let [before, speed] = [&self.here.at, next].map(|at| Problem::share(&at.tangent));
        let longest = if speed.abs().max(before.abs()) < UPRIGHT { LONGEST_UPRIGHT_STEP } else { LONGEST_STEP };
        self.step = self.step.min(longest).min(taken * (SHARPEST_BEND / (speed - before).abs()).max(0.5));

        // A step through a Hopf point would come back along the same branch, half a period out of phase.
        if let [.., earlier, latest] = self.asymmetries[..]
            && latest < earlier
        {
            self.step = self.step.min(taken * latest / (earlier - latest) / 2.0);
        }
    }
}
