//! Branches that end where the equations have no Jacobian, so that no root marks the place: on a threshold that starts
//! to hold the state, or in a state at which a formula has only a limit.

use super::coordinates::ParameterRange;
use super::diagram::{Diagram, Frame};
use super::points::{Bifurcation, DiagramPoint, Kind};
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::numerics::bisect;

/// Continuation gets within this share of the range of a branch's end, and this share of a population's scale.
const AT_THE_END: f64 = 1e-4;
/// A branch's direction and stability are read this share of the range from its end.
const INSET: f64 = 1e-3;
/// These take a release from that share of the range to the rounding of the parameter.
const BISECTIONS: usize = 40;

struct End {
    branch: usize,
    /// The place of the tip in that branch.
    index: usize,
    tip: DiagramPoint,
    /// The branch lies at higher values of the parameter.
    is_above: bool,
    is_stable: bool,
}

impl End {
    fn point(&self, kind: Kind) -> Bifurcation {
        Bifurcation {
            kind,
            value: self.tip.value,
            state: self.tip.state.clone(),
            stable_above: Some(self.is_above),
            omega: None,
            onset: None,
            invaders: Vec::new(),
            held: false,
        }
    }

    /// A value of the parameter a little past the tip.
    fn onward(&self, range: ParameterRange) -> f64 {
        self.tip.value + range.width() * if self.is_above { -AT_THE_END } else { AT_THE_END }
    }

    /// Newton's method from the tip, at another value of the parameter. Gives where it ends, and whether that is an
    /// equilibrium.
    fn solve_at(&self, tracker: &mut Tracker, range: ParameterRange, value: f64) -> (Vec<f64>, bool) {
        tracker.set(range.parameter, value);
        let mut state = self.tip.state.clone();
        let is_solved = tracker.solve_on_face(&mut state);
        (state, is_solved)
    }
}

fn ends(branches: &[Vec<DiagramPoint>], range: ParameterRange) -> Vec<End> {
    let mut ends = Vec::new();
    for (branch, points) in branches.iter().enumerate() {
        for index in [0, points.len() - 1] {
            let tip = &points[index];
            let mut inset = points.iter().filter(|point| (point.value - tip.value).abs() > INSET * range.width());
            let inner = if index == 0 { inset.next() } else { inset.next_back() };
            ends.extend(inner.map(|inner| End {
                branch,
                index,
                tip: tip.clone(),
                is_above: inner.value > tip.value,
                is_stable: inner.stability == Stability::Stable,
            }));
        }
    }
    ends
}

/// The points at which a branch shrinks into a state where the equations have only a limit.
pub fn collapses(tracker: &mut Tracker, diagram: &mut Diagram, frame: &Frame) -> Vec<Bifurcation> {
    let range = frame.range;
    let is_trace = |state: &[f64], i: usize| state[i] < AT_THE_END * frame.axes[i].scale;

    let mut points = Vec::new();
    for end in ends(&diagram.branches, range) {
        let mut point = end.point(Kind::Collapse);
        for (i, x) in point.state.iter_mut().enumerate() {
            if tracker.dynamics.domains[i].nonnegative && *x > 0.0 && is_trace(&end.tip.state, i) {
                *x = 0.0;
                point.invaders.push(i);
            }
        }

        tracker.set(range.parameter, point.value);
        let dynamics = &mut tracker.dynamics;
        let is_limit = !point.invaders.is_empty()
            && dynamics.is_undefined_at(&point.state)
            && dynamics.is_equilibrium(&point.state);
        // Fox's stock only gets too small to follow. It is still there a little further on.
        if !is_limit || end.solve_at(tracker, range, end.onward(range)).1 {
            continue;
        }

        // A root tends to zero with the populations, so that at the very end its sign is only rounding.
        let is_at_the_end = |value: f64, state: &[f64]| {
            (value - point.value).abs() < AT_THE_END * range.width()
                && point.invaders.iter().all(|&i| state[i] > 0.0 && is_trace(state, i))
        };
        diagram.bifurcations.retain(|known| !is_at_the_end(known.value, &known.state));
        let branch = &mut diagram.branches[end.branch];
        let mut clear = branch.iter().filter(|known| !is_at_the_end(known.value, &known.state));
        let nearest = if end.index == 0 { clear.next() } else { clear.next_back() };
        if let Some(stability) = nearest.map(|nearest| nearest.stability) {
            for known in branch.iter_mut().filter(|known| is_at_the_end(known.value, &known.state)) {
                known.stability = stability;
            }
        }
        points.push(point);
    }
    points
}

/// The points at which the branches of a sliding flow's diagram are let go by their switches. The branches are taken
/// right up to them.
pub fn releases(tracker: &mut Tracker, held: &mut Diagram, range: ParameterRange) -> Vec<Bifurcation> {
    let mut points = Vec::new();
    for mut end in ends(&held.branches, range) {
        // A share may also approach its limit for ever, so the switch has to let go a little further on.
        let (beyond, _) = end.solve_at(tracker, range, end.onward(range));
        let is_released = tracker.dynamics.is_released(&beyond);
        tracker.set(range.parameter, end.tip.value);
        if !is_released || !tracker.dynamics.is_barely_held(&end.tip.state, AT_THE_END) {
            continue;
        }

        let is_held = |value: f64| end.solve_at(tracker, range, value).1;
        let value = bisect(end.tip.value, end.onward(range), BISECTIONS, is_held);
        if let (state, true) = end.solve_at(tracker, range, value) {
            end.tip = DiagramPoint { value, state, stability: end.tip.stability };
            held.branches[end.branch][end.index] = end.tip.clone();
        }
        let stable_above = end.is_stable.then_some(end.is_above);
        points.push(Bifurcation { stable_above, held: true, ..end.point(Kind::Kink) });
    }
    points
}
