//! The folds, Hopf points and extinctions of stable equilibria, followed in two parameters.
//!
//! Diagrams along a few lines across the plane give the starts. A curve solves the rates together with det Δ(iω) = 0,
//! where ω is zero except on a Hopf curve.

use super::diagram::Diagram;
use super::frame::{Frame, ParameterRange, spectrum};
use super::hopf::characteristic;
use super::ruler::rulers;
use super::{Bifurcation, Kind};
use crate::analysis::tracker::Tracker;
use crate::numerics::Lu;
use crate::numerics::arclength::{ImplicitCurve, is_on};
use crate::task;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

const LINES: [f64; 5] = [0.021, 0.243, 0.511, 0.757, 0.983];
const MOST_CURVES: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Boundary {
    pub kind: Kind,
    /// The two parameters. They are NaN where the equilibrium is unstable on both sides.
    pub points: Vec<[f64; 2]>,
}

pub async fn boundaries(tracker: &mut Tracker<'_>, spans: [ParameterRange; 2]) -> Vec<Boundary> {
    let mut starts: Vec<(Bifurcation, [f64; 2])> = Vec::new();
    for (along, share) in (0..2).flat_map(|along| LINES.map(|share| (along, share))) {
        let mut values = spans.map(|span| span.at(share));
        tracker.set(spans[1 - along].parameter, values[1 - along]);
        for change in Diagram::new(tracker, spans[along], 7).await.bifurcations {
            values[along] = change.value;
            starts.extend((change.stable_above.is_some() && change.kind != Kind::Kink).then_some((change, values)));
        }
    }
    let rulers = rulers(tracker, &starts.iter().map(|start| start.0.state.as_slice()).collect::<Vec<_>>());
    let (mut traced, mut boundaries) = (Vec::<(Frame, Vec<Vec<f64>>)>::new(), Vec::new());
    let pace = starts.iter().filter_map(|start| start.0.omega).fold(0.0, f64::max);
    for (change, values) in starts {
        let (frame, is_hopf) = (Frame::new(tracker, &change.state, &rulers, &spans), change.omega.is_some());
        let place =
            [frame.place(&change.state, &values), change.omega.iter().map(|omega| omega / pace).collect()].concat();
        let is_known = |(other, curve): &(Frame, Vec<Vec<f64>>)| {
            other.is_same_face(&frame) && curve[0].len() == place.len() && is_on(curve, &place)
        };
        if traced.len() == MOST_CURVES || traced.iter().any(is_known) {
            continue;
        }
        let mut residuals = |place: &[f64]| {
            let state = frame.enter(tracker, place);
            let (linear, root) = (
                tracker.dynamics.linearisation(&state),
                C::new(0.0, if is_hopf { pace * place[place.len() - 1] } else { 0.0 }),
            );
            // An invasion concerns only the invaders' own block.
            let members = if change.invaders.is_empty() { (0..state.len()).collect() } else { change.invaders.clone() };
            let determinant = Lu::new(members.len(), |i, j| characteristic(&linear, root, members[i], members[j]))
                .map_or(C::ZERO, |lu| lu.determinant());
            frame
                .residuals(tracker, &state)
                .into_iter()
                .chain([determinant.re])
                .chain(is_hopf.then_some(determinant.im))
                .collect()
        };
        let inside = |place: &[f64]| frame.holds(place) && (!is_hopf || place[place.len() - 1] > 1e-3);
        let (curve, mut points) =
            (ImplicitCurve { residuals: &mut residuals, inside: &inside }.trace(&place), Vec::new());
        for place in &curve {
            let state = frame.enter(tracker, place);
            let (roots, values) = (spectrum(tracker, &state).roots, frame.values(place));
            let blur = 1e-5 * tracker.dynamics.linearisation(&state).norm().max(1e-3 / tracker.dynamics.setup.span());
            points.push(if roots.iter().all(|root| root.re <= blur) { [values[0], values[1]] } else { [f64::NAN; 2] });
            task::pause().await;
        }
        if curve.len() > 1 {
            boundaries.push(Boundary { kind: change.kind, points });
            traced.push((frame, curve));
        }
    }
    boundaries
}
