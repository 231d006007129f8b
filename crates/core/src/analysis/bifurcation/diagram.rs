//! Every branch of equilibria over the range of one parameter, with its bifurcations.
//!
//! A full search at many values gives the starts for pseudo-arclength continuation. So a branch that touches no other
//! is found too, unless it lies wholly between two of those values.

use super::axis::{Axis, axes_for};
use super::classify::classify;
use super::coordinates::{Coordinates, ParameterRange, TracedCurve};
use super::corners::corners;
use super::locate::{Sample, changes_between};
use super::points::Bifurcation;
pub use super::points::DiagramPoint;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::tracker::Tracker;
use crate::numerics::arclength::{ImplicitCurve, is_on};
use crate::numerics::distance;
use crate::task;
use serde::{Deserialize, Serialize};

/// The values of the parameter at which a diagram that is to be shown makes a full search.
pub const SEARCHES: usize = 64;
/// The first and last of them lie about this share of a step inside the range. That keeps them all off the round
/// numbers, at which models tend to be singular.
const FIRST_INSET: f64 = 0.0137;
const BOTH_INSETS: f64 = 0.0259;
/// More branches than this could not be told apart in a plot.
const MOST_BRANCHES: usize = 120;
/// Points are the same within this distance in scaled coordinates.
const SAME_POINT: f64 = 1e-4;
/// A bifurcation within this share of an end of the range is at that end. It has only one side, and is left out.
const AT_AN_END: f64 = 1e-8;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Diagram {
    pub branches: Vec<Vec<DiagramPoint>>,
    /// In order of the parameter.
    pub bifurcations: Vec<Bifurcation>,
    /// A line of equilibria was met, or there were more branches than the limit. Neither is drawn.
    pub partial: bool,
}

/// An equilibrium from which to follow a branch.
struct Start {
    value: f64,
    state: Vec<f64>,
}

impl Diagram {
    pub async fn new(tracker: &mut Tracker<'_>, range: ParameterRange, searches: usize) -> Diagram {
        let mut starts = Vec::new();
        let mut continua = 0;
        for k in 0..searches {
            let value = range.at((k as f64 + FIRST_INSET) / (searches as f64 - (1.0 - BOTH_INSETS)));
            tracker.set(range.parameter, value);
            starts.extend(tracker.search().into_iter().map(|state| Start { value, state }));
            continua += usize::from(tracker.continuum);
            task::pause().await;
        }

        let dynamics = &mut tracker.dynamics;
        let states: Vec<&[f64]> = starts.iter().map(|start| start.state.as_slice()).collect();
        let axes = axes_for(&dynamics.domains, &states);
        let curves = trace_branches(dynamics, &starts, &axes, range).await;

        // A line of equilibria at a single value is only where branches meet.
        let mut diagram = Diagram { partial: continua > 1 || curves.len() == MOST_BRANCHES, ..Diagram::default() };
        for (done, curve) in curves.iter().enumerate() {
            diagram.add_branch(dynamics, curve).await;
            task::progress(done as f64 / curves.len() as f64).await;
        }

        let metric = Metric { axes: &axes, range };
        diagram.list_each_bifurcation_once(&metric);
        diagram.join_ends_to_bifurcations(&metric);
        diagram
    }

    /// Roughly where each branch passes a value: the point just before it.
    pub fn at(&self, value: f64) -> impl Iterator<Item = &DiagramPoint> {
        let pairs = self.branches.iter().flat_map(|branch| branch.windows(2));
        pairs.filter(move |pair| (pair[0].value <= value) != (pair[1].value <= value)).map(|pair| &pair[0])
    }

    /// Adds a curve's points with their stability, and the bifurcations between them.
    async fn add_branch(&mut self, dynamics: &mut Dynamics<'_>, TracedCurve { coordinates, places }: &TracedCurve) {
        let mut points = Vec::new();
        let mut previous: Option<Sample> = None;

        for place in places {
            let here = Sample::at(dynamics, coordinates, place.clone());
            if let Some(previous) = &previous {
                for change in changes_between(dynamics, coordinates, previous, &here) {
                    let bifurcation = classify(dynamics, coordinates, &change);
                    let stability = change.stability_after();
                    points.push(DiagramPoint { value: bifurcation.value, state: bifurcation.state.clone(), stability });
                    self.bifurcations.push(bifurcation);
                }
            }

            let value = coordinates.values(place)[0];
            points.push(DiagramPoint { value, state: here.state.clone(), stability: here.spectrum.stability() });
            previous = Some(here);
            task::pause().await;
        }
        self.branches.push(points);
    }

    /// Where two branches cross, both report it. The report that is kept is from a stable branch if there is one, and
    /// then from that with fewest populations. A corner counts only where nothing else was found.
    fn list_each_bifurcation_once(&mut self, metric: &Metric) {
        let mut reports = std::mem::take(&mut self.bifurcations);
        reports
            .sort_by_key(|report| (report.stable_above.is_none(), report.state.iter().filter(|&&x| x != 0.0).count()));
        reports.extend(corners(&self.branches, &|a, b| metric.distance(a.value, &a.state, b.value, &b.state)));

        for report in reports {
            let share = (report.value - metric.range.from) / metric.range.width();
            let is_inside = (AT_AN_END..1.0 - AT_AN_END).contains(&share);
            let is_known = self.bifurcations.iter().any(|known| {
                known.omega.is_some() == report.omega.is_some() && metric.is_at(known, report.value, &report.state)
            });
            if is_inside && !is_known {
                self.bifurcations.push(report);
            }
        }
        self.bifurcations.sort_by(|a, b| a.value.total_cmp(&b.value));
    }

    /// Continuation stops just short of where a population reaches zero. This takes the branch right up to it.
    fn join_ends_to_bifurcations(&mut self, metric: &Metric) {
        for branch in &mut self.branches {
            for index in [0, branch.len() - 1] {
                let end = &mut branch[index];
                if let Some(there) = self.bifurcations.iter().find(|known| metric.is_at(known, end.value, &end.state)) {
                    end.value = there.value;
                    end.state.clone_from(&there.state);
                }
            }
        }
    }
}

/// The branch through each start that lies on none so far.
async fn trace_branches(
    dynamics: &mut Dynamics<'_>,
    starts: &[Start],
    axes: &[Axis],
    range: ParameterRange,
) -> Vec<TracedCurve> {
    let mut curves: Vec<TracedCurve> = Vec::new();
    for start in starts {
        let coordinates = Coordinates::new(dynamics, &start.state, axes, &[range]);
        let place = coordinates.place(&start.state, &[start.value]);
        let has_it = |curve: &TracedCurve| curve.coordinates.is_same_face(&coordinates) && is_on(&curve.places, &place);
        if curves.len() == MOST_BRANCHES || curves.iter().any(has_it) {
            continue;
        }

        let mut branch = ImplicitCurve {
            residuals: &mut |place| coordinates.residuals(dynamics, place),
            inside: &|place| coordinates.contains(place),
        };
        let places = branch.trace(&place);
        if places.len() > 1 {
            curves.push(TracedCurve { coordinates, places });
        }
        task::pause().await;
    }
    curves
}

/// Scaled distances between points of a diagram, which may lie on different faces.
struct Metric<'a> {
    axes: &'a [Axis],
    range: ParameterRange,
}

impl Metric<'_> {
    fn distance(&self, value: f64, state: &[f64], other_value: f64, other_state: &[f64]) -> f64 {
        distance(&self.scaled(value, state), &self.scaled(other_value, other_state))
    }

    fn is_at(&self, bifurcation: &Bifurcation, value: f64, state: &[f64]) -> bool {
        self.distance(bifurcation.value, &bifurcation.state, value, state) < SAME_POINT
    }

    fn scaled(&self, value: f64, state: &[f64]) -> Vec<f64> {
        let variables = state.iter().zip(self.axes).map(|(x, axis)| (x / axis.scale).asinh());
        variables.chain([value / self.range.width()]).collect()
    }
}

/// A branch in pieces of one stability, each ending where the next begins.
pub fn stretches(branch: &[DiagramPoint]) -> impl Iterator<Item = &[DiagramPoint]> {
    let mut next = 0;
    let pieces = branch.chunk_by(|a, b| a.stability == b.stability).map(move |piece| {
        let first = next;
        next += piece.len();
        &branch[first..branch.len().min(next + 1)]
    });
    pieces.filter(|piece| piece.len() > 1)
}
