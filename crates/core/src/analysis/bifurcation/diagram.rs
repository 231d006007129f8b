//! Every branch of equilibria over the range of one parameter.
//!
//! A full search at many values gives the starts, so a branch that touches no other is found too, unless it lies
//! wholly between two of those values.

use super::frame::{Frame, ParameterRange, spectrum};
use super::points::{Bifurcation, Kind, Locator};
use super::ruler::{Ruler, rulers};
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::numerics::arclength::{ImplicitCurve, is_on};
use crate::numerics::distance;
use crate::task;
use serde::{Deserialize, Serialize};

pub const SEARCHES: usize = 64;
const MOST_BRANCHES: usize = 120;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DiagramPoint {
    pub value: f64,
    pub state: Vec<f64>,
    /// From here to the next stop.
    pub stability: Stability,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Diagram {
    pub branches: Vec<Vec<DiagramPoint>>,
    /// In order of the parameter.
    pub bifurcations: Vec<Bifurcation>,
    /// A line of equilibria was met, or there were more branches than the limit. Neither is drawn.
    pub partial: bool,
}

impl Diagram {
    pub async fn new(tracker: &mut Tracker<'_>, span: ParameterRange, searches: usize) -> Diagram {
        let (mut diagram, mut seeds, mut continua) = (Diagram::default(), Vec::new(), 0);
        for k in 0..searches {
            // Off the round numbers, at which models tend to be singular.
            let value = span.at((k as f64 + 0.0137) / (searches as f64 - 0.9741));
            tracker.set(span.parameter, value);
            seeds.extend(tracker.search().into_iter().map(|state| (value, state)));
            continua += usize::from(tracker.continuum);
            task::pause().await;
        }
        let rulers = rulers(tracker, &seeds.iter().map(|seed| seed.1.as_slice()).collect::<Vec<_>>());
        let mut traced: Vec<(Frame, Vec<Vec<f64>>)> = Vec::new();
        for (value, state) in &seeds {
            let frame = Frame::new(tracker, state, &rulers, &[span]);
            let place = frame.place(state, &[*value]);
            if traced.len() == MOST_BRANCHES
                || traced.iter().any(|(other, curve)| other.is_same_face(&frame) && is_on(curve, &place))
            {
                continue;
            }
            let mut residuals = |place: &[f64]| {
                let state = frame.enter(tracker, place);
                frame.residuals(tracker, &state)
            };
            let curve = ImplicitCurve { residuals: &mut residuals, inside: &|place| frame.holds(place) }.trace(&place);
            traced.extend((curve.len() > 1).then_some((frame, curve)));
            task::pause().await;
        }
        diagram.partial = continua > 1 || traced.len() == MOST_BRANCHES;
        for (done, (frame, curve)) in traced.iter().enumerate() {
            diagram.walk(tracker, frame, curve).await;
            task::progress(done as f64 / traced.len() as f64).await;
        }
        diagram.tidy(span, &rulers);
        diagram
    }

    async fn walk(&mut self, tracker: &mut Tracker<'_>, frame: &Frame, curve: &[Vec<f64>]) {
        let (mut stops, mut last) = (Vec::new(), None);
        for place in curve {
            let state = frame.enter(tracker, place);
            let here = (place.clone(), spectrum(tracker, &state));
            if let Some(before) = last.replace(here.clone()) {
                for (change, stability) in (Locator { tracker, frame }).changes(before, here.clone()) {
                    stops.push(DiagramPoint { value: change.value, state: change.state.clone(), stability });
                    self.bifurcations.push(change);
                }
            }
            stops.push(DiagramPoint { value: frame.values(place)[0], state, stability: here.1.stability() });
            task::pause().await;
        }
        self.branches.push(stops);
    }

    /// Where two branches cross, both report it. A branch that ends there is taken right up to it.
    fn tidy(&mut self, span: ParameterRange, rulers: &[Ruler]) {
        let place = |value: f64, state: &[f64]| -> Vec<f64> {
            state
                .iter()
                .zip(rulers)
                .map(|(x, ruler)| (x / ruler.scale).asinh())
                .chain([value / (span.to - span.from)])
                .collect()
        };
        self.bifurcations
            .sort_by_key(|change| (change.stable_above.is_none(), change.state.iter().filter(|&&x| x != 0.0).count()));
        self.bifurcations.extend(corners(&self.branches, &|stop| place(stop.value, &stop.state)));
        let mut kept: Vec<Bifurcation> = Vec::new();
        for change in std::mem::take(&mut self.bifurcations) {
            let is_known = |known: &Bifurcation| {
                known.omega.is_some() == change.omega.is_some()
                    && distance(&place(known.value, &known.state), &place(change.value, &change.state)) < 1e-4
            };
            let is_inside = (1e-8..1.0 - 1e-8).contains(&((change.value - span.from) / (span.to - span.from)));
            kept.extend((is_inside && !kept.iter().any(is_known)).then_some(change));
        }
        kept.sort_by(|a, b| a.value.total_cmp(&b.value));
        for branch in &mut self.branches {
            for end in [0, branch.len() - 1] {
                let is_there = |change: &&Bifurcation| {
                    distance(&place(change.value, &change.state), &place(branch[end].value, &branch[end].state)) < 1e-4
                };
                if let Some(change) = kept.iter().find(is_there) {
                    (branch[end].value, branch[end].state) = (change.value, change.state.clone());
                }
            }
        }
        self.bifurcations = kept;
    }

    /// The states at which branches pass a value, roughly, each with its stability.
    pub fn at(&self, value: f64) -> impl Iterator<Item = &DiagramPoint> {
        let pairs = self.branches.iter().flat_map(|branch| branch.windows(2));
        pairs.filter(move |pair| (pair[0].value <= value) != (pair[1].value <= value)).map(|pair| &pair[0])
    }
}

/// No branch is followed round a corner of the equations, so a change there shows as a stable branch and an unstable
/// one that end together.
fn corners(branches: &[Vec<DiagramPoint>], place: &dyn Fn(&DiagramPoint) -> Vec<f64>) -> Vec<Bifurcation> {
    let gap = |a: &DiagramPoint, b: &DiagramPoint| distance(&place(a), &place(b));
    // Each end, with a stop a little way in.
    let ends = branches.iter().flat_map(|branch| {
        let (first, last) = (&branch[0], &branch[branch.len() - 1]);
        [
            branch.iter().find(|stop| gap(stop, first) > 1e-3).map(|inner| (first, inner)),
            branch.iter().rfind(|stop| gap(stop, last) > 1e-3).map(|inner| (last, inner)),
        ]
    });
    let ends: Vec<(&DiagramPoint, &DiagramPoint)> = ends.flatten().collect();
    let that_are = |stability: Stability| ends.iter().filter(move |(_, inner)| inner.stability == stability);
    let corner = |&(end, inner): &(&DiagramPoint, &DiagramPoint)| {
        let (_, other) = that_are(Stability::Unstable).find(|(other, _)| gap(other, end) < 1e-5)?;
        let above = inner.value > end.value;
        Some(Bifurcation {
            kind: if above == (other.value > end.value) { Kind::Fold } else { Kind::Kink },
            value: end.value,
            state: end.state.clone(),
            stable_above: Some(above),
            omega: None,
            onset: None,
            invaders: Vec::new(),
        })
    };
    that_are(Stability::Stable).filter_map(corner).collect()
}

/// A branch in pieces of one stability, each ending where the next begins.
pub fn stretches(branch: &[DiagramPoint]) -> impl Iterator<Item = &[DiagramPoint]> {
    let mut from = 0;
    let pieces = branch.chunk_by(|a, b| a.stability == b.stability).map(move |piece| {
        from += piece.len();
        &branch[from - piece.len()..branch.len().min(from + 1)]
    });
    pieces.filter(|piece| piece.len() > 1)
}
