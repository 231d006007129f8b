//! Finds where the count of unstable roots changes between two neighbouring points of a branch, by bisection along the
//! branch (Kuznetsov 2004, chapter 10).

use super::coordinates::{Coordinates, spectrum_at};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::{Spectrum, Stability};
use crate::numerics::arclength::ImplicitCurve;
use crate::numerics::{distance, interpolate};

/// More changes than this within one step of continuation are rounding at work on a root that stays near the boundary.
const MOST_CHANGES: usize = 8;
/// A change is bracketed to this distance in scaled coordinates.
const ACCURACY: f64 = 1e-12;
/// The last bracket wider than this is kept too. Its ends are far enough apart to show which way the parameter goes.
const WIDE: f64 = 1e-3;
/// A corrected midpoint further from the chord than this share of its length has jumped to another branch.
const JUMP: f64 = 0.1;

/// A point of a branch, with its spectrum.
#[derive(Clone)]
pub struct Sample {
    pub place: Vec<f64>,
    pub state: Vec<f64>,
    pub spectrum: Spectrum,
}

impl Sample {
    pub fn at(dynamics: &mut Dynamics, coordinates: &Coordinates, place: Vec<f64>) -> Sample {
        let state = coordinates.move_to(dynamics, &place);
        Sample { spectrum: spectrum_at(dynamics, &state), place, state }
    }

    fn unstable_roots(&self) -> usize {
        self.spectrum.unstable_roots()
    }
}

/// One side of a change.
pub struct Side {
    /// A point next to the change.
    pub near: Sample,
    /// A place a little further off.
    pub far: Vec<f64>,
}

/// A change in the count of unstable roots.
pub struct Change {
    /// The side with fewer unstable roots, and the side with more.
    pub fewer: Side,
    pub more: Side,
    /// The branch is stable on the side with fewer.
    pub has_a_stable_side: bool,
    /// The side with more comes second along the branch.
    is_a_gain: bool,
}

impl Change {
    /// The branch's stability from here on.
    pub fn stability_after(&self) -> Stability {
        if self.is_a_gain || self.fewer.near.unstable_roots() > 0 {
            Stability::Unstable
        } else if self.has_a_stable_side {
            Stability::Stable
        } else {
            Stability::Marginal
        }
    }
}

/// The changes from `first` to `last`, in order. There are none if either count is in doubt.
pub fn changes_between(
    dynamics: &mut Dynamics,
    coordinates: &Coordinates,
    first: &Sample,
    last: &Sample,
) -> Vec<Change> {
    let are_ends_decided = [first, last].iter().all(|end| end.spectrum.stability() != Stability::Marginal);
    let differs_from_last = |sample: &Sample| {
        sample.spectrum.doubt.or(last.spectrum.doubt).is_none() && sample.unstable_roots() != last.unstable_roots()
    };

    let mut changes = Vec::new();
    let mut from = first.clone();
    while differs_from_last(&from) && changes.len() < MOST_CHANGES {
        let [before, after] = bracket(dynamics, coordinates, from, last.clone());
        from = after.near.clone();

        let is_a_gain = after.near.unstable_roots() > before.near.unstable_roots();
        let [fewer, more] = if is_a_gain { [before, after] } else { [after, before] };
        let has_a_stable_side = are_ends_decided && fewer.near.unstable_roots() == 0;
        changes.push(Change { fewer, more, has_a_stable_side, is_a_gain });
    }
    changes
}

/// The two sides of a point at which the count stops being that at `from`.
fn bracket(dynamics: &mut Dynamics, coordinates: &Coordinates, from: Sample, to: Sample) -> [Side; 2] {
    let [mut before, mut after] = [from, to].map(|near| Side { far: near.place.clone(), near });

    while distance(&before.near.place, &after.near.place) > ACCURACY {
        let place = halfway(dynamics, coordinates, &before.near.place, &after.near.place);
        let middle = Sample::at(dynamics, coordinates, place);
        if middle.unstable_roots() == before.near.unstable_roots() {
            before.near = middle;
        } else {
            after.near = middle;
        }

        if distance(&before.near.place, &after.near.place) > WIDE {
            before.far.clone_from(&before.near.place);
            after.far.clone_from(&after.near.place);
        }
    }
    [before, after]
}

/// The place on the branch halfway between two others. Right by a crossing of branches the corrector may fail or jump,
/// and there the chord is as good.
fn halfway(dynamics: &mut Dynamics, coordinates: &Coordinates, a: &[f64], b: &[f64]) -> Vec<f64> {
    halfway_on_branch(dynamics, coordinates, a, b).unwrap_or_else(|| interpolate(a, b, 0.5))
}

/// `None` if the corrector fails, or jumps to another branch.
pub fn halfway_on_branch(dynamics: &mut Dynamics, coordinates: &Coordinates, a: &[f64], b: &[f64]) -> Option<Vec<f64>> {
    let middle = interpolate(a, b, 0.5);
    let length = distance(a, b);
    let heading: Vec<f64> = a.iter().zip(b).map(|(a, b)| (b - a) / length).collect();

    let mut branch =
        ImplicitCurve { residuals: &mut |place| coordinates.residuals(dynamics, place), inside: &|_| true };
    let corrected = branch.correct(middle.clone(), &heading)?.point;
    (distance(&corrected, &middle) < JUMP * length).then_some(corrected)
}
