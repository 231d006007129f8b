//! Branches of cycles as results: their points, their bifurcations, and the ends at which they were given up.

use crate::analysis::bifurcation::diagram::pieces;
use crate::analysis::bifurcation::{Kind, Onset};
use crate::analysis::collocation::{Extremes, Orbit};
use crate::analysis::dynamics::Equations;
use crate::analysis::stability::Stability;
use serde::{Deserialize, Serialize};

/// Two solutions are one cycle if their periods, and their extremes as shares of the swing, differ by less than this.
const SAME_CYCLE: f64 = 1e-4;
/// They are neighbours on a branch within this.
const LIKE_CYCLE: f64 = 0.1;
/// A cycle lies on a chord of a branch if it is outside the chord's ends by less than this share.
const ON_THE_CHORD: f64 = 0.02;

/// The cycle at one value of the parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CyclePoint {
    pub value: f64,
    /// From here to the next point.
    pub stability: Stability,
    pub extremes: Extremes,
    pub orbit: Orbit,
}

impl CyclePoint {
    pub fn period(&self) -> f64 {
        self.orbit.period
    }

    /// Of the populations that are present, the one whose trough is the least share of its peak, with that trough.
    pub(super) fn lowest_population(&self, equations: &Equations) -> Option<(usize, f64)> {
        let [min, max] = [&self.extremes.min, &self.extremes.max].map(|values| equations.state_of(values));
        let present = (0..equations.size()).filter(|&i| equations.nonnegative[i] && max[i] != 0.0);
        present.min_by(|&a, &b| (min[a] / max[a].abs()).total_cmp(&(min[b] / max[b].abs()))).map(|i| (i, min[i]))
    }

    /// Whether the period, and the extremes of these series, lie between those of two others, or nearly.
    fn is_between(&self, a: &CyclePoint, b: &CyclePoint, series: &[usize], tolerance: f64) -> bool {
        let is_within = |size: f64, of: &dyn Fn(&CyclePoint) -> f64| {
            (of(a).min(of(b)) - tolerance * size..=of(a).max(of(b)) + tolerance * size).contains(&of(self))
        };
        let Extremes { min, max, .. } = &self.extremes;
        let agrees = |&k: &usize| {
            // A variable that stays at zero has only rounding for a swing.
            let size = (max[k] - min[k]).max(SAME_CYCLE * max[k].abs()) + f64::EPSILON * self.largest(series);
            is_within(size, &|point| point.extremes.min[k]) && is_within(size, &|point| point.extremes.max[k])
        };
        is_within(self.period(), &CyclePoint::period) && series.iter().all(agrees)
    }

    fn largest(&self, series: &[usize]) -> f64 {
        series.iter().map(|&k| self.extremes.max[k].abs().max(self.extremes.min[k].abs())).fold(0.0, f64::max)
    }

    /// `series` are the model's indices of the variables of the state.
    pub(super) fn is_same(&self, other: &CyclePoint, series: &[usize]) -> bool {
        self.is_between(other, other, series, SAME_CYCLE)
    }

    pub(super) fn is_like(&self, other: &CyclePoint, series: &[usize]) -> bool {
        self.is_between(other, other, series, LIKE_CYCLE)
    }

    pub(super) fn is_on(&self, branch: &[CyclePoint], series: &[usize]) -> bool {
        chords_across(branch, self.value).any(|[a, b]| self.is_between(a, b, series, ON_THE_CHORD))
    }
}

/// The neighbouring points of a branch that have a value between them.
fn chords_across(branch: &[CyclePoint], value: f64) -> impl Iterator<Item = [&CyclePoint; 2]> {
    let chords = branch.windows(2).map(|pair| [&pair[0], &pair[1]]);
    chords.filter(move |[a, b]| a.value != b.value && (a.value.min(b.value)..=a.value.max(b.value)).contains(&value))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CycleBifurcation {
    pub kind: Kind,
    /// The cycle there. At a homoclinic loop it is the last that was solved for, with the loop's value.
    pub point: CyclePoint,
    /// A state on the cycle, or the saddle that a loop passes through.
    pub state: Vec<f64>,
    /// The side on which the cycle is stable, if it is on either. At a fold, the side on which both cycles exist, and at
    /// an end the side on which this one does.
    pub stable_above: Option<bool>,
    /// The populations, by their places in the state, that invade here, die out or touch zero.
    pub populations: Vec<usize>,
    /// The loop passes through a fold of equilibria, and not through a saddle.
    pub is_at_a_fold: bool,
}

/// Why a branch was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    /// No step could be taken, or no mesh would do.
    NoConvergence,
    /// The cycle reaches a threshold at which a rate jumps.
    Jump,
    /// A trough nears the smallest float.
    Underflow,
    Budget,
    /// Its cycles are a family at one value of the parameter, and none attracts or repels.
    Family,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LooseEnd {
    pub value: f64,
    pub period: f64,
    pub reason: Reason,
}

impl LooseEnd {
    pub(super) fn at(point: &CyclePoint, reason: Reason) -> LooseEnd {
        LooseEnd { value: point.value, period: point.period(), reason }
    }
}

/// The cycles over the range of one parameter. They are never known to be all that there are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CycleDiagram {
    pub branches: Vec<Vec<CyclePoint>>,
    /// In order of the parameter.
    pub bifurcations: Vec<CycleBifurcation>,
    pub loose_ends: Vec<LooseEnd>,
    /// What a branch shows of each Hopf point that it leaves, by the point's place among the diagram's bifurcations.
    pub onsets: Vec<(usize, Onset)>,
}

impl CycleDiagram {
    /// The branches in pieces of one stability, each ending where the next begins.
    pub fn stretches(&self) -> impl Iterator<Item = &[CyclePoint]> {
        self.branches.iter().flat_map(|branch| pieces(branch, |a, b| a.stability == b.stability))
    }

    /// A guess at the cycle wherever a branch passes a value.
    pub fn orbits_at(&self, value: f64) -> Vec<Orbit> {
        let between = |[a, b]: [&CyclePoint; 2]| {
            let [first, last] = if a.orbit.swing() < b.orbit.swing() { [a, b] } else { [b, a] };
            let share = (value - first.value) / (last.value - first.value);
            // From a Hopf point the swings grow as a square root.
            let share = if first.orbit.swing() == 0.0 { share.sqrt() } else { share };
            if share < 0.5 {
                first.orbit.towards(&last.orbit, share)
            } else {
                last.orbit.towards(&first.orbit, 1.0 - share)
            }
        };
        self.branches.iter().flat_map(|branch| chords_across(branch, value)).map(between).collect()
    }

    /// Whether a stable cycle of about this period is known at a value.
    pub fn has_stable(&self, value: f64, period: f64) -> bool {
        let mut chords = self.branches.iter().flat_map(|branch| chords_across(branch, value));
        chords.any(|[a, b]| {
            let [shorter, longer] = [a.period().min(b.period()), a.period().max(b.period())];
            a.stability == Stability::Stable
                && ((1.0 - ON_THE_CHORD) * shorter..(1.0 + ON_THE_CHORD) * longer).contains(&period)
        })
    }
}
