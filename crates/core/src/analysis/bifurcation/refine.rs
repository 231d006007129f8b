//! Adds points to a branch wherever two bifurcations could hide between neighbouring points.
//!
//! Two changes that undo each other leave the count of unstable roots as it was. So the roots' growth rates, in order of
//! size, are watched instead. An interval is halved while one of them bends enough to reach zero and come back.

use super::coordinates::Coordinates;
use super::locate::{Sample, halfway_on_branch};
use crate::analysis::dynamics::Dynamics;
use crate::numerics::distance;
use crate::task;

/// No interval shorter than this, in scaled coordinates, is halved. It is about a millionth of the parameter's range,
/// over which a parabola dips by little more than rounding.
const SHORTEST: f64 = 4e-6;
/// The most points added to a branch. A close pair takes about fifty.
const MOST_ADDED: usize = 600;
/// A growth rate may stray by this multiple of its second difference. A corner, where two roots change places, needs 2.
const SAFETY: f64 = 4.0;
/// The roots that are watched on each side of the boundary of stability: two complex pairs.
const WATCHED: usize = 4;

/// The samples of a branch, with more between them where they are needed.
pub async fn refined(dynamics: &mut Dynamics<'_>, coordinates: &Coordinates, mut samples: Vec<Sample>) -> Vec<Sample> {
    let most = samples.len() + MOST_ADDED;
    // The first places of the intervals whose middles were of no use.
    let mut given_up: Vec<Vec<f64>> = Vec::new();

    loop {
        let is_due = |k: &usize| may_hide_a_pair(&samples, *k) && !given_up.contains(&samples[*k].place);
        let due: Vec<usize> = (0..samples.len() - 1).filter(is_due).collect();
        if due.is_empty() || samples.len() >= most {
            return samples;
        }

        for k in due.into_iter().rev() {
            match middle(dynamics, coordinates, &samples[k], &samples[k + 1]) {
                Some(middle) => samples.insert(k + 1, middle),
                None => given_up.push(samples[k].place.clone()),
            }
            task::pause().await;
        }
    }
}

/// `None` if it cannot be found, or has a root on the boundary that its neighbours lack. Such a root may only touch it.
fn middle(dynamics: &mut Dynamics, coordinates: &Coordinates, a: &Sample, b: &Sample) -> Option<Sample> {
    let place = halfway_on_branch(dynamics, coordinates, &a.place, &b.place)?;
    let middle = Sample::at(dynamics, coordinates, place);

    let neutral = |sample: &Sample| (0..sample.spectrum.roots.len()).filter(|&k| growth(sample, k) == 0.0).count();
    (middle.spectrum.doubt.is_none() && neutral(&middle) <= neutral(a).min(neutral(b))).then_some(middle)
}

/// The growth rate of the root with this rank, or NaN if that is not known.
fn growth(sample: &Sample, rank: usize) -> f64 {
    let spectrum = &sample.spectrum;
    spectrum.roots.get(rank).filter(|_| spectrum.doubt.is_none()).map_or(f64::NAN, |&root| spectrum.law.growth(root))
}

/// Whether some growth rate may turn round between sample `k` and the next, and near enough to zero to cross it.
fn may_hide_a_pair(samples: &[Sample], k: usize) -> bool {
    let [a, b] = [&samples[k], &samples[k + 1]];
    let length = distance(&a.place, &b.place);
    let around = &samples[k.saturating_sub(1)..samples.len().min(k + 3)];

    let may_cross_twice = |rank: usize| {
        let bend = around.windows(3).map(|three| second_difference(three, rank).abs()).fold(0.0, f64::max);
        let stray = SAFETY * bend * length * length;
        let [first, last] = [a, b].map(|sample| growth(sample, rank));
        (first - last).abs() < stray && first.abs().min(last.abs()) < stray
    };
    let unstable = a.spectrum.unstable_roots();
    length > SHORTEST && (unstable.saturating_sub(WATCHED)..unstable + WATCHED).any(may_cross_twice)
}

/// Newton's second divided difference of one growth rate, by the distance along the branch.
fn second_difference(three: &[Sample], rank: usize) -> f64 {
    let lengths = [0, 1].map(|k| distance(&three[k].place, &three[k + 1].place));
    let slopes = [0, 1].map(|k| (growth(&three[k + 1], rank) - growth(&three[k], rank)) / lengths[k]);
    (slopes[1] - slopes[0]) / (lengths[0] + lengths[1])
}
