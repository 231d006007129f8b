//! Bifurcations at an end of the parameter's range.
//!
//! Such a point has only one side within the range, so no change of stability shows there. It is found from a small
//! diagram of its own, which reaches a little way to both sides of the end.

use super::axis::Axis;
use super::coordinates::ParameterRange;
use super::diagram::{Diagram, Frame, starts_at};
use super::points::Kind;
use crate::analysis::tracker::Tracker;

/// A bifurcation is placed to within this share of the range, or of the parameter's size if that is larger.
const ACCURACY: f64 = 1e-8;
/// The small diagram reaches these shares of the range below and above the end. They differ, so that halving its steps
/// does not land on the end itself, where a root on the boundary cannot be counted.
const BELOW: f64 = 2e-3;
const ABOVE: f64 = 1.63e-3;

/// A bifurcation within this share of the range from an end is at that end.
pub fn margin(range: ParameterRange) -> f64 {
    let size = range.from.abs().max(range.to.abs()).max(range.width());
    (ACCURACY * size / range.width()).min(ABOVE / 4.0)
}

/// The small diagram round the end at this share, 0 or 1, with only the bifurcations at the end itself.
pub async fn round_end(tracker: &mut Tracker<'_>, range: ParameterRange, axes: &[Axis], end: f64) -> Diagram {
    let mut starts = Vec::new();
    let searched = [end - BELOW / 2.0, end + ABOVE / 2.0];
    for share in searched {
        starts.extend(starts_at(tracker, range, share));
    }
    let usual_totals = tracker.dynamics.totals().len();

    let frame = Frame { axes, range, shares: [end - BELOW, end + ABOVE] };
    let mut diagram = Diagram::through(tracker, &starts, &frame).await;
    diagram.complete(tracker, &frame, &searched).await;
    diagram.bifurcations.retain(|point| (range.share_of(point.value) - end).abs() <= margin(range));
    if diagram.bifurcations.is_empty() {
        return Diagram::default();
    }

    // A range often starts where a rate is zero. Every state is then at rest in some direction, and a root passes
    // through zero although no branches meet.
    let value = if end == 0.0 { range.from } else { range.to };
    tracker.set(range.parameter, value);
    tracker.search();
    let is_degenerate = tracker.continuum || tracker.dynamics.totals().len() > usual_totals;
    diagram.bifurcations.retain(|point| {
        let is_defined = tracker.dynamics.residuals(&point.state).outputs().all(f64::is_finite);
        (is_defined || point.kind == Kind::Collapse) && (point.omega.is_some() || !is_degenerate)
    });
    if diagram.bifurcations.is_empty() {
        return Diagram::default();
    }

    for point in &mut diagram.bifurcations {
        point.value = value;
    }
    diagram
}
