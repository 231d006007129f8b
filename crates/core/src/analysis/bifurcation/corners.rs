//! Bifurcations at a corner of the equations, such as `min` or `abs` makes.
//!
//! No branch is followed round a corner, so a change of stability there shows as a stable branch and an unstable one
//! that end together.

use super::points::{Bifurcation, DiagramPoint, Kind};
use crate::analysis::stability::Stability;

/// Two ends meet within this scaled distance.
const MEETING: f64 = 1e-5;
/// A branch's stability and direction are read this far in from its end, clear of the corner itself.
const INSET: f64 = 1e-3;

struct End<'a> {
    tip: &'a DiagramPoint,
    /// A point a little way in.
    inner: &'a DiagramPoint,
}

pub fn corners(
    branches: &[Vec<DiagramPoint>],
    distance: &dyn Fn(&DiagramPoint, &DiagramPoint) -> f64,
) -> Vec<Bifurcation> {
    let mut ends = Vec::new();
    for branch in branches {
        let [first, last] = [&branch[0], &branch[branch.len() - 1]];
        ends.extend(branch.iter().find(|point| distance(point, first) > INSET).map(|inner| End { tip: first, inner }));
        ends.extend(branch.iter().rfind(|point| distance(point, last) > INSET).map(|inner| End { tip: last, inner }));
    }
    let ends_that_are = |stability: Stability| ends.iter().filter(move |end| end.inner.stability == stability);

    let corner_at = |stable: &End| {
        let tip = stable.tip;
        let unstable = ends_that_are(Stability::Unstable).find(|end| distance(end.tip, tip) < MEETING)?;
        let stable_above = stable.inner.value > tip.value;
        let unstable_above = unstable.inner.value > tip.value;
        Some(Bifurcation {
            kind: if stable_above == unstable_above { Kind::Fold } else { Kind::Kink },
            value: tip.value,
            state: tip.state.clone(),
            stable_above: Some(stable_above),
            omega: None,
            onset: None,
            invaders: Vec::new(),
            held: false,
        })
    };
    ends_that_are(Stability::Stable).filter_map(corner_at).collect()
}
