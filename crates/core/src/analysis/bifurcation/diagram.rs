//! Every branch of equilibria over the range of one parameter, with its bifurcations.
//!
//! A full search at many values gives the starts for pseudo-arclength continuation. So a branch that touches no other
//! is found too, unless it lies wholly between two of those values.

use super::axis::{Axis, axes_for};
use super::branch_ends::{collapses, releases};
use super::classify::classify;
use super::coordinates::{Coordinates, ParameterRange, TracedCurve};
use super::corners::corners;
use super::locate::{Sample, changes_between};
use super::points::Bifurcation;
pub use super::points::DiagramPoint;
use super::range_ends::{margin, round_end};
use super::refine::refined;
use crate::analysis::dynamics::{Approach, Dynamics};
use crate::analysis::tracker::Tracker;
use crate::numerics::arclength::{ImplicitCurve, is_on};
use crate::numerics::distance;
use crate::task;
use serde::{Deserialize, Serialize};

/// The values of the parameter at which a diagram that is to be shown makes a full search.
pub const SEARCHES: usize = 64;
/// A large model gets no more than this many.
const SEARCHES_IF_LARGE: usize = 16;
/// The first and last of them lie about this share of a step inside the range. That keeps them all off the round
/// numbers, at which models tend to be singular.
const FIRST_INSET: f64 = 0.0137;
const BOTH_INSETS: f64 = 0.0259;
/// More branches than this could not be told apart in a plot.
const MOST_BRANCHES: usize = 120;
/// A large model's branches take far longer and may be past counting, so none is begun once their points have this
/// many values between them.
const MOST_LARGE_VALUES: usize = 100_000;
/// Its searches are too few to meet every piece of a branch with many corners, so the next piece is looked for this share
/// of the range past the end of the last.
const PAST_A_CORNER: f64 = 1e-4;
/// Points are the same within this distance in scaled coordinates.
const SAME_POINT: f64 = 1e-4;
/// Two reports that cannot be of one crossing of branches are the same only within this distance.
const SAME_REPORT: f64 = 1e-6;
/// Between bifurcations that are nearer than this share of the range, a whole branch may lie unseen by any search.
const CLOSE_PAIR: f64 = 1.0 / (SEARCHES - 1) as f64;
/// The most such gaps that get a search of their own.
const MOST_GAPS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Diagram {
    pub branches: Vec<Vec<DiagramPoint>>,
    /// In order of the parameter.
    pub bifurcations: Vec<Bifurcation>,
    /// A line of equilibria was met, or there were more branches than the limit. Neither is drawn.
    pub partial: bool,
    /// The model is large, and its branches come from a few starts and not from a search of all its states.
    pub is_unproved: bool,
    /// Where a bifurcation is at an end of the range, the branches a little way to both sides of it. They are not drawn.
    pub round_ends: Vec<Vec<DiagramPoint>>,
}

/// An equilibrium from which to follow a branch.
#[derive(Clone)]
pub(super) struct Start {
    value: f64,
    state: Vec<f64>,
}

/// Where branches are followed.
pub(super) struct Frame<'a> {
    pub axes: &'a [Axis],
    pub range: ParameterRange,
    /// The part of the range, as shares of it. They may lie a little outside it.
    pub shares: [f64; 2],
}

/// Every equilibrium at this share of the range.
pub(super) fn starts_at(tracker: &mut Tracker, range: ParameterRange, share: f64) -> Vec<Start> {
    let value = range.at(share);
    tracker.set(range.parameter, value);
    tracker.search().into_iter().map(|state| Start { value, state }).collect()
}

fn axes_of(tracker: &Tracker, starts: &[Start]) -> Vec<Axis> {
    let states: Vec<&[f64]> = starts.iter().map(|start| start.state.as_slice()).collect();
    axes_for(&tracker.dynamics.domains, &states)
}

impl Diagram {
    pub async fn new(tracker: &mut Tracker<'_>, range: ParameterRange, searches: usize) -> Diagram {
        let (mut diagram, axes) = Diagram::between_ends(tracker, range, searches).await;
        for end in [0.0, 1.0] {
            let small = round_end(tracker, range, &axes, end).await;
            diagram.bifurcations.extend(small.bifurcations);
            diagram.round_ends.extend(small.branches);
        }

        diagram.tidy_bifurcations(&tracker.dynamics, range);
        diagram.join_ends_to_bifurcations(&Metric { axes: &axes, range });
        diagram
    }

    /// Only the branches through these states, each of which comes with its value of the parameter.
    pub async fn through_states(
        tracker: &mut Tracker<'_>,
        range: ParameterRange,
        states: Vec<(f64, Vec<f64>)>,
    ) -> Diagram {
        let starts: Vec<Start> = states.into_iter().map(|(value, state)| Start { value, state }).collect();
        let axes = axes_of(tracker, &starts);
        let mut diagram = Diagram::through(tracker, &starts, &Frame { axes: &axes, range, shares: [0.0, 1.0] }).await;
        diagram.tidy_bifurcations(&tracker.dynamics, range);
        diagram
    }

    /// The diagram without any bifurcation at an end of the range, and the axes along which it was followed.
    pub(super) async fn between_ends(
        tracker: &mut Tracker<'_>,
        range: ParameterRange,
        searches: usize,
    ) -> (Diagram, Vec<Axis>) {
        let searches = if tracker.dynamics.equations.is_large() { searches.min(SEARCHES_IF_LARGE) } else { searches };
        let share = |k: usize| (k as f64 + FIRST_INSET) / (searches as f64 - (1.0 - BOTH_INSETS));
        let searched: Vec<f64> = (0..searches).map(share).collect();
        let mut starts = Vec::new();
        let mut continua = 0;
        for &share in &searched {
            starts.extend(starts_at(tracker, range, share));
            continua += usize::from(tracker.continuum);
            task::pause().await;
        }

        let axes = axes_of(tracker, &starts);
        let frame = Frame { axes: &axes, range, shares: [0.0, 1.0] };
        let mut diagram = Diagram::through(tracker, &starts, &frame).await;
        // A line of equilibria at a single value is only where branches meet.
        diagram.partial |= continua > 1;
        diagram.is_unproved = tracker.is_unproved;

        diagram.complete(tracker, &frame, &searched).await;
        diagram
            .bifurcations
            .retain(|point| (margin(range)..1.0 - margin(range)).contains(&range.share_of(point.value)));
        diagram.tidy_bifurcations(&tracker.dynamics, range);
        (diagram, axes)
    }

    /// Puts them in order. Where a total of populations is zero all branches end in the empty state, and that is none.
    fn tidy_bifurcations(&mut self, dynamics: &Dynamics, range: ParameterRange) {
        if dynamics.is_total_of_populations(range.parameter) {
            self.bifurcations.retain(|point| point.value > SAME_REPORT * range.width());
        }
        self.bifurcations.sort_by(|a, b| a.value.total_cmp(&b.value));
    }

    /// The branches through these starts, and any that lie between two close bifurcations. A bifurcation is listed
    /// once for each branch that it is on.
    pub(super) async fn through(tracker: &mut Tracker<'_>, starts: &[Start], frame: &Frame<'_>) -> Diagram {
        let mut diagram = Diagram::default();
        let mut curves = Vec::new();
        trace_branches(&mut tracker.dynamics, starts, frame, &mut curves).await;
        for (done, curve) in curves.iter().enumerate() {
            diagram.add_branch(&mut tracker.dynamics, curve).await;
            task::progress(done as f64 / curves.len() as f64).await;
        }

        let mut shares: Vec<f64> = diagram.bifurcations.iter().map(|point| frame.range.share_of(point.value)).collect();
        shares.sort_by(f64::total_cmp);
        let is_close = |pair: &&[f64]| (SAME_REPORT..CLOSE_PAIR).contains(&(pair[1] - pair[0]));
        for pair in shares.windows(2).filter(is_close).take(MOST_GAPS) {
            let starts = starts_at(tracker, frame.range, (pair[0] + pair[1]) / 2.0);
            trace_branches(&mut tracker.dynamics, &starts, frame, &mut curves).await;
        }
        for curve in &curves[diagram.branches.len()..] {
            diagram.add_branch(&mut tracker.dynamics, curve).await;
        }

        Diagram { partial: are_enough(&tracker.dynamics, &curves), ..diagram }
    }

    /// Adds the branches that switches hold, from searches at these shares of the range, and the points at which branches
    /// end. Each bifurcation is then listed once.
    pub(super) async fn complete(&mut self, tracker: &mut Tracker<'_>, frame: &Frame<'_>, searched: &[f64]) {
        let range = frame.range;
        let mut ends = collapses(tracker, self, frame);
        for flow in 0..tracker.sliding().len() {
            let mut starts = Vec::new();
            for &share in searched {
                tracker.set(range.parameter, range.at(share));
                let held = starts_at(&mut tracker.sliding()[flow], range, share);
                // A stock that `x > 0` holds at zero is at rest there anyway, and already has its branch.
                // So has a state that an earlier switch at the same place holds.
                starts.extend(held.into_iter().filter(|start| {
                    !tracker.dynamics.is_equilibrium(&start.state)
                        && tracker.holder(&start.state).is_none_or(|first| first >= flow)
                }));
                task::pause().await;
            }

            let sliding = &mut tracker.sliding()[flow];
            let axes = axes_of(sliding, &starts);
            let mut held =
                Diagram::through(sliding, &starts, &Frame { axes: &axes, range, shares: frame.shares }).await;
            ends.extend(releases(sliding, &mut held, range));
            self.branches.extend(held.branches);
            self.bifurcations.extend(held.bifurcations);
            self.partial |= held.partial;
        }
        self.list_each_bifurcation_once(&Metric { axes: frame.axes, range }, ends);
    }

    /// Roughly where each branch passes a value: the point just before it. Next to a bifurcation at an end of the
    /// range, a branch may be given twice.
    pub fn at(&self, value: f64) -> impl Iterator<Item = &DiagramPoint> {
        let pairs = self.branches.iter().chain(&self.round_ends).flat_map(|branch| branch.windows(2));
        pairs.filter(move |pair| (pair[0].value <= value) != (pair[1].value <= value)).map(|pair| &pair[0])
    }

    /// Adds a curve's points with their stability, and the bifurcations between them.
    async fn add_branch(&mut self, dynamics: &mut Dynamics<'_>, TracedCurve { coordinates, places }: &TracedCurve) {
        let mut samples = Vec::new();
        for place in places {
            samples.push(Sample::at(dynamics, coordinates, place.clone()));
            task::pause().await;
        }

        let mut points = Vec::new();
        let mut previous: Option<Sample> = None;
        for here in refined(dynamics, coordinates, samples).await {
            if let Some(previous) = &previous {
                for change in changes_between(dynamics, coordinates, previous, &here) {
                    let bifurcation = classify(dynamics, coordinates, &change);
                    let stability = change.stability_after();
                    points.push(DiagramPoint { value: bifurcation.value, state: bifurcation.state.clone(), stability });
                    self.bifurcations.push(bifurcation);
                }
            }

            let value = coordinates.values(&here.place)[0];
            points.push(DiagramPoint { value, state: here.state.clone(), stability: here.spectrum.stability() });
            previous = Some(here);
            task::pause().await;
        }
        self.branches.push(points);
    }

    /// Where two branches cross, both report it. The report that is kept is from a stable branch if there is one, and
    /// then from that with fewest populations. A corner counts only where nothing else was found, and one of the
    /// `ends` only where there is no corner either.
    fn list_each_bifurcation_once(&mut self, metric: &Metric, ends: Vec<Bifurcation>) {
        let mut reports = std::mem::take(&mut self.bifurcations);
        reports
            .sort_by_key(|report| (report.stable_above.is_none(), report.state.iter().filter(|&&x| x != 0.0).count()));
        reports.extend(corners(&self.branches, &|a, b| metric.distance(a.value, &a.state, b.value, &b.state)));
        reports.extend(ends);

        for report in reports {
            if !self.bifurcations.iter().any(|known| self.are_same(known, &report, metric)) {
                self.bifurcations.push(report);
            }
        }
    }

    /// Two changes along one branch are two bifurcations, however close, and so are those of different invaders.
    fn are_same(&self, a: &Bifurcation, b: &Bifurcation, metric: &Metric) -> bool {
        let is_on = |branch: &[DiagramPoint], report: &Bifurcation| {
            branch.iter().any(|point| point.value == report.value && point.state == report.state)
        };
        let are_distinct = || {
            let have_invaders = !a.invaders.is_empty() && !b.invaders.is_empty();
            (have_invaders && a.invaders != b.invaders)
                || self.branches.iter().any(|branch| is_on(branch, a) && is_on(branch, b))
        };

        let apart = metric.distance(a.value, &a.state, b.value, &b.state);
        a.omega.is_some() == b.omega.is_some() && (apart < SAME_REPORT || (apart < SAME_POINT && !are_distinct()))
    }

    /// Continuation stops just short of where a population reaches zero. This takes the branch right up to it.
    fn join_ends_to_bifurcations(&mut self, metric: &Metric) {
        for branch in &mut self.branches {
            for index in [0, branch.len() - 1] {
                let end = &mut branch[index];
                let apart = |known: &Bifurcation| metric.distance(known.value, &known.state, end.value, &end.state);
                let nearest = self.bifurcations.iter().min_by(|a, b| apart(a).total_cmp(&apart(b)));
                if let Some(there) = nearest.filter(|there| metric.is_at(there, end.value, &end.state)) {
                    end.value = there.value;
                    end.state.clone_from(&there.state);
                }
            }
        }
    }
}

fn are_enough(dynamics: &Dynamics, curves: &[TracedCurve]) -> bool {
    let points = || curves.iter().map(|curve| curve.places.len()).sum::<usize>();
    curves.len() == MOST_BRANCHES
        || dynamics.equations.is_large() && points() * dynamics.equations.size() > MOST_LARGE_VALUES
}

/// The equilibrium a little past the last of these two places, if there is one within the frame.
fn start_past(dynamics: &mut Dynamics, coordinates: &Coordinates, ends: [&[f64]; 2], frame: &Frame) -> Option<Start> {
    let Frame { range, shares: [least, most], .. } = *frame;
    let [before, end] = ends.map(|place| range.share_of(coordinates.values(place)[0]));
    let share = Some(end + PAST_A_CORNER * (end - before).signum()).filter(|share| (least..most).contains(share))?;

    let mut state = coordinates.move_to(dynamics, ends[1]);
    let value = range.at(share);
    dynamics.set_parameter(range.parameter, value);
    dynamics.relax(&mut state, Approach::Newton).then_some(Start { value, state })
}

/// Adds the branch through each start that lies on none so far.
async fn trace_branches(
    dynamics: &mut Dynamics<'_>,
    starts: &[Start],
    frame: &Frame<'_>,
    curves: &mut Vec<TracedCurve>,
) {
    let &Frame { axes, range, shares } = frame;
    let mut waiting: Vec<Start> = starts.iter().rev().cloned().collect();
    while let Some(start) = waiting.pop() {
        let coordinates = Coordinates::new(dynamics, &start.state, axes, &[range]);
        let place = coordinates.place(&start.state, &[start.value]);
        let has_it = |curve: &TracedCurve| curve.coordinates.is_same_face(&coordinates) && is_on(&curve.places, &place);
        if are_enough(dynamics, curves) || curves.iter().any(has_it) {
            continue;
        }

        let mut branch = ImplicitCurve {
            residuals: &mut |place| coordinates.residuals(dynamics, place),
            inside: &|place| coordinates.contains_between(place, shares),
        };
        let places = branch.trace(&place);
        if let Some(before_last) = places.len().checked_sub(2) {
            if dynamics.equations.is_large() {
                for ends in [[1, 0], [before_last, before_last + 1]] {
                    waiting.extend(start_past(dynamics, &coordinates, ends.map(|k| &places[k][..]), frame));
                }
            }
            curves.push(TracedCurve { coordinates, places });
        }
        task::pause().await;
    }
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
    pieces(branch, |a, b| a.stability == b.stability)
}

/// The runs of points that are alike, each with the first of the next.
pub fn pieces<T>(branch: &[T], are_alike: impl FnMut(&T, &T) -> bool) -> impl Iterator<Item = &[T]> {
    let mut next = 0;
    let pieces = branch.chunk_by(are_alike).map(move |piece| {
        let first = next;
        next += piece.len();
        &branch[first..branch.len().min(next + 1)]
    });
    pieces.filter(|piece| piece.len() > 1)
}
