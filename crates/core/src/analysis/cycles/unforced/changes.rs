//! Finds where multipliers cross the unit circle within one step of a branch, and names each crossing (Kuznetsov 2004,
//! chapter 5).

use super::points::{CycleBifurcation, CyclePoint};
use crate::analysis::bifurcation::Kind;
use crate::analysis::collocation::{Multipliers, Problem};
use crate::analysis::law::Law;
use crate::analysis::stability::Stability;
use crate::numerics::arclength::{CurvePoint, correct};
use crate::numerics::interpolate;
use num_complex::Complex64 as C;

/// A step is halved this many times. A straight line through what is left then errs by about 10⁻⁸.
const HALVINGS: usize = 9;
const MOST_CHANGES: usize = 4;
/// A branch turns back where the parameter moves by less than this share of its range for a unit of length.
const TURNING: f64 = 1e-3;
/// As a share of the range. A larger one means that the multiplier does not change smoothly there.
const LARGEST_MISPLACEMENT: f64 = 1e-4;

/// An orbit of a branch, with its multipliers if they could be resolved.
#[derive(Clone)]
pub struct Sample {
    pub at: CurvePoint,
    pub multipliers: Option<Multipliers>,
}

/// Which multipliers are outside the unit circle, as far as that can change only by a bifurcation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Outside {
    within: usize,
    across: usize,
    /// Whether an odd number is real and positive, and likewise negative. Two may meet and leave the real axis.
    has_odd_positive: bool,
    has_odd_negative: bool,
}

impl Outside {
    fn is_empty(self) -> bool {
        self.within + self.across == 0
    }

    fn stability(self) -> Stability {
        if self.is_empty() { Stability::Stable } else { Stability::Unstable }
    }
}

impl Sample {
    pub fn new(problem: &mut Problem, at: CurvePoint) -> Sample {
        let orbit = problem.move_to(&at.point);
        Sample { multipliers: Multipliers::of(&mut problem.field, &orbit), at }
    }

    fn outside(&self) -> Option<Outside> {
        let Multipliers { within, across, .. } = self.multipliers.as_ref()?;
        let count = |roots: &[C], is_counted: fn(&C) -> bool| {
            roots.iter().filter(|&root| root.norm() > 1.0 && is_counted(root)).count()
        };
        Some(Outside {
            within: count(within, |_| true),
            across: count(across, |_| true),
            has_odd_positive: count(within, |root| root.im == 0.0 && root.re > 0.0) % 2 == 1,
            has_odd_negative: count(within, |root| root.im == 0.0 && root.re < 0.0) % 2 == 1,
        })
    }

    /// `None` if a multiplier is too near the unit circle to tell.
    pub fn decided(&self) -> Option<Outside> {
        self.outside().filter(|_| self.multipliers.as_ref().is_some_and(|found| !found.is_borderline()))
    }

    /// The logarithm of the modulus that is nearest to 1.
    fn least_growth(&self) -> f64 {
        let roots = self.multipliers.iter().flat_map(|found| found.within.iter().chain(&found.across));
        roots.map(|&root| Law::Map.growth(root)).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::NAN)
    }

    pub fn point(&self, problem: &mut Problem) -> CyclePoint {
        let orbit = problem.move_to(&self.at.point);
        let stability = Multipliers::spectrum(self.multipliers.as_ref(), &problem.field).stability();
        CyclePoint { value: problem.value(&self.at.point), stability, extremes: problem.field.extremes(&orbit), orbit }
    }
}

/// The point of the branch this share of the way between two others.
pub fn between(problem: &mut Problem, a: &CurvePoint, b: &CurvePoint, share: f64) -> Option<CurvePoint> {
    correct(problem, interpolate(&a.point, &b.point, share), &a.tangent)
}

/// Narrows a step to where something stops holding.
pub fn bracket<T>(
    problem: &mut Problem,
    [mut before, mut after]: [T; 2],
    place: impl Fn(&T) -> &CurvePoint,
    mut examine: impl FnMut(&mut Problem, CurvePoint) -> (T, bool),
) -> [T; 2] {
    for _ in 0..HALVINGS {
        let Some(middle) = between(problem, place(&before), place(&after), 0.5) else { break };
        match examine(problem, middle) {
            (middle, true) => before = middle,
            (middle, false) => after = middle,
        }
    }
    [before, after]
}

/// The bifurcations from one sample to the next, in order. `outside` is what was last decided before them.
pub fn changes(problem: &mut Problem, first: &Sample, last: &Sample, mut outside: Outside) -> Vec<CycleBifurcation> {
    let mut found = Vec::new();
    let mut from = first.clone();
    while last.decided().is_some_and(|at_last| at_last != outside) && found.len() < MOST_CHANGES {
        let [before, after] = bracket(
            problem,
            [from, last.clone()],
            |sample| &sample.at,
            |problem, at| {
                let sample = Sample::new(problem, at);
                let is_unchanged = sample.outside() == Some(outside);
                (sample, is_unchanged)
            },
        );
        let Some(beyond) = after.outside() else { break };

        found.push(describe(problem, [&before, &after], [outside, beyond], first));
        (from, outside) = (after, beyond);
    }
    found
}

/// How far past the true crossing a point lies, by its multipliers on a mesh twice as fine. They are less accurate than
/// the orbit, whose own turning places a fold.
fn misplacement(problem: &mut Problem, point: &CyclePoint, [before, after]: [&Sample; 2]) -> Option<f64> {
    let width = problem.value(&after.at.point) - problem.value(&before.at.point);
    let finer = problem.on_finer_mesh(&point.orbit, point.value, Sample::new)?;
    let offset = width * finer.least_growth() / (after.least_growth() - before.least_growth());
    (offset.abs() < LARGEST_MISPLACEMENT * problem.range?.width()).then_some(offset)
}

fn describe(
    problem: &mut Problem,
    [before, after]: [&Sample; 2],
    [old, new]: [Outside; 2],
    first: &Sample,
) -> CycleBifurcation {
    let share = before.least_growth() / (before.least_growth() - after.least_growth());
    let share = if (0.0..=1.0).contains(&share) { share } else { 0.5 };
    let at = between(problem, &before.at, &after.at, share).unwrap_or_else(|| after.at.clone());
    let mut point = Sample { at, multipliers: None }.point(problem);
    point.stability = new.stability();

    let [speed, speed_after] = [before, after].map(|sample| Problem::share(&sample.at.tangent));
    let turns_back = speed * speed_after < 0.0 || speed.abs() < TURNING;
    let kind = match () {
        () if old.across != new.across => Kind::CycleBranch,
        () if old.has_odd_positive != new.has_odd_positive && turns_back => Kind::CycleFold,
        () if old.has_odd_positive != new.has_odd_positive => Kind::CycleBranch,
        () if old.has_odd_negative != new.has_odd_negative => Kind::Flip,
        () => Kind::Torus,
    };

    if kind != Kind::CycleFold {
        point.value -= misplacement(problem, &point, [before, after]).unwrap_or(0.0);
    }

    let came_from_above = match kind {
        Kind::CycleFold => Problem::share(&first.at.tangent) < 0.0,
        _ => speed < 0.0,
    };
    let is_stable_above = came_from_above == (old.is_empty() || kind == Kind::CycleFold);
    CycleBifurcation {
        kind,
        state: problem.field.state_at(&point.orbit, 0.0).to_vec(),
        stable_above: (old.is_empty() || new.is_empty()).then_some(is_stable_above),
        populations: if old.across == new.across { Vec::new() } else { point.orbit.coordinates.absent.clone() },
        is_at_a_fold: false,
        point,
    }
}
