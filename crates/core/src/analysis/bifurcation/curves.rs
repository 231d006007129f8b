//! The bifurcations of stable equilibria, followed in two parameters.
//!
//! Diagrams along a few lines across the plane give the starts. From each, pseudo-arclength continuation solves the
//! residuals together with det Δ = 0 at a root on the boundary of stability. Where that root is one of a complex pair,
//! its frequency is a further unknown, and comes last in a place.

use super::axis::axes_for;
use super::coordinates::{Coordinates, ParameterRange, TracedCurve, spectrum_at};
use super::diagram::Diagram;
use super::hopf::lyapunov_coefficient;
use super::meetings::{Meeting, MeetingKind, zero_between};
use super::points::{Bifurcation, Kind};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::law::Law;
use crate::analysis::tracker::Tracker;
use crate::numerics::arclength::{CurvePoint, ImplicitCurve, is_on};
use crate::numerics::{Lu, dot};
use crate::task;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

/// Where the lines cross each range, as shares of it. They are off the round numbers, at which models tend to be
/// singular.
const LINES: [f64; 5] = [0.021, 0.243, 0.511, 0.757, 0.983];
/// The full searches along each line. A curve has many chances to be met, so few will do.
const SEARCHES: usize = 7;
/// More curves than this could not be told apart in a plot.
const MOST_CURVES: usize = 40;
/// Each step along a curve takes a determinant for each variable, so a larger model's map has its cells alone.
pub const MOST_VARIABLES: usize = 24;
/// A curve of complex pairs ends where they come this near to being real, as a share of the unit of frequency.
const NEARLY_REAL: f64 = 1e-3;
/// A root that grows at less than this share of the system's norm is the one on the boundary.
const ON_THE_BOUNDARY: f64 = 1e-5;
/// The norm itself is zero at a fold of one variable, so it counts as at least this over the run's length.
const LEAST_NORM: f64 = 1e-3;
/// The derivative of det Δ at zero is read from its imaginary part at this root, which is free of cancellation.
const TINY_ROOT: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Boundary {
    pub kind: Kind,
    /// The two parameters. They are NaN where the equilibrium is unstable on both sides.
    pub points: Vec<[f64; 2]>,
    pub meetings: Vec<Meeting>,
}

/// A bifurcation from which to follow a curve.
struct Start {
    bifurcation: Bifurcation,
    values: [f64; 2],
}

pub async fn boundaries(tracker: &mut Tracker<'_>, ranges: [ParameterRange; 2]) -> Vec<Boundary> {
    if tracker.dynamics.equations.size() > MOST_VARIABLES {
        return Vec::new();
    }
    let starts = find_starts(tracker, ranges).await;
    let dynamics = &mut tracker.dynamics;
    let states: Vec<&[f64]> = starts.iter().map(|start| start.bifurcation.state.as_slice()).collect();
    let axes = axes_for(&dynamics.domains, &states);
    let frequency_unit = starts.iter().filter_map(|start| start.bifurcation.omega).fold(0.0, f64::max);

    let mut curves: Vec<TracedCurve> = Vec::new();
    let mut boundaries = Vec::new();
    for Start { bifurcation, values } in &starts {
        let coordinates = Coordinates::new(dynamics, &bifurcation.state, &axes, &ranges);
        let system = DefiningSystem { coordinates: &coordinates, bifurcation, frequency_unit };
        let place = system.start(values);
        let has_it = |curve: &TracedCurve| {
            curve.coordinates.is_same_face(&coordinates)
                && curve.places[0].len() == place.len()
                && is_on(&curve.places, &place)
        };
        if curves.len() == MOST_CURVES || curves.iter().any(has_it) {
            continue;
        }

        let places = system.trace(dynamics, &place);
        let mut points = Vec::new();
        for place in &places {
            points.push(point_if_stable(dynamics, &coordinates, place));
            task::pause().await;
        }
        if places.len() > 1 {
            let meetings = system.meetings(dynamics, &places, &points).await;
            boundaries.push(Boundary { kind: bifurcation.kind, points, meetings });
            curves.push(TracedCurve { coordinates, places });
        }
    }
    boundaries
}

async fn find_starts(tracker: &mut Tracker<'_>, ranges: [ParameterRange; 2]) -> Vec<Start> {
    let mut starts = Vec::new();
    for (along, across) in [(0, 1), (1, 0)] {
        for share in LINES {
            let mut values = ranges.map(|range| range.at(share));
            tracker.set(ranges[across].parameter, values[across]);

            let (diagram, _) = Diagram::between_ends(tracker, ranges[along], SEARCHES).await;
            for bifurcation in diagram.bifurcations {
                let has_a_root = !bifurcation.held && !matches!(bifurcation.kind, Kind::Kink | Kind::Collapse);
                if bifurcation.stable_above.is_some() && has_a_root {
                    values[along] = bifurcation.value;
                    starts.push(Start { bifurcation, values });
                }
            }
        }
    }
    starts
}

/// The parameters at a place, or NaN if a root grows there.
fn point_if_stable(dynamics: &mut Dynamics, coordinates: &Coordinates, place: &[f64]) -> [f64; 2] {
    let state = coordinates.move_to(dynamics, place);
    let spectrum = spectrum_at(dynamics, &state);
    let norm = dynamics.linearisation(&state).norm().max(LEAST_NORM / dynamics.setup.span());

    if spectrum.roots.iter().all(|&root| spectrum.law.growth(root) <= ON_THE_BOUNDARY * norm) {
        let values = coordinates.values(place);
        [values[0], values[1]]
    } else {
        [f64::NAN; 2]
    }
}

/// The equations that hold along the curve through one bifurcation.
struct DefiningSystem<'a> {
    coordinates: &'a Coordinates,
    bifurcation: &'a Bifurcation,
    /// The frequency that has the coordinate 1.
    frequency_unit: f64,
}

impl DefiningSystem<'_> {
    fn has_complex_pair(&self) -> bool {
        matches!(self.bifurcation.kind, Kind::Hopf | Kind::Torus)
    }

    /// The bifurcation's own place.
    fn start(&self, values: &[f64]) -> Vec<f64> {
        let mut place = self.coordinates.place(&self.bifurcation.state, values);
        if self.has_complex_pair() {
            place.extend(self.bifurcation.omega.map(|omega| omega / self.frequency_unit));
        }
        place
    }

    fn trace(&self, dynamics: &mut Dynamics, start: &[f64]) -> Vec<Vec<f64>> {
        let highest = dynamics.law().highest_frequency() / self.frequency_unit;
        let is_complex = |u: f64| NEARLY_REAL < u && u < highest - NEARLY_REAL;
        let inside = |place: &[f64]| {
            self.coordinates.contains(place) && (!self.has_complex_pair() || is_complex(place[place.len() - 1]))
        };
        ImplicitCurve { residuals: &mut |place| self.residuals(dynamics, place), inside: &inside }.trace(start)
    }

    /// The points of codimension two along the curve. `points` are as in its [`Boundary`].
    async fn meetings(&self, dynamics: &mut Dynamics<'_>, places: &[Vec<f64>], points: &[[f64; 2]]) -> Vec<Meeting> {
        let kinds: &[MeetingKind] = match (self.bifurcation.kind, dynamics.law()) {
            (Kind::Fold, Law::Flow) => &[MeetingKind::Cusp, MeetingKind::BogdanovTakens],
            (Kind::Fold, Law::Map) => &[MeetingKind::Cusp],
            (Kind::Hopf, _) => &[MeetingKind::Bautin],
            _ => &[],
        };

        let mut meetings = Vec::new();
        for (k, pair) in places.windows(2).enumerate() {
            let chord: Vec<f64> = pair[1].iter().zip(&pair[0]).map(|(b, a)| b - a).collect();
            let chord = CurvePoint::new(pair[0].clone(), &chord);
            let Some(first) = self.correct(dynamics, pair[0].clone(), &chord.tangent) else { continue };
            for &kind in kinds {
                let mut measure = |place: Vec<f64>, is_an_end: bool| {
                    let there = self.correct(dynamics, place, &chord.tangent)?;
                    let value = self.test(dynamics, kind, &there, &first, is_an_end)?;
                    Some((there, value))
                };
                let ends = [0, 1].map(|end| measure(pair[end].clone(), true).map_or(f64::NAN, |(_, value)| value));
                if let Some(place) = zero_between([&pair[0], &pair[1]], ends, |place| measure(place, false)) {
                    let values = self.coordinates.values(&place);
                    let borders_on_stable = points[k][0].is_finite() || points[k + 1][0].is_finite();
                    meetings.push(Meeting { kind, at: [values[0], values[1]], borders_on_stable });
                }
            }
            task::pause().await;
        }
        meetings
    }

    fn correct(&self, dynamics: &mut Dynamics, place: Vec<f64>, heading: &[f64]) -> Option<CurvePoint> {
        ImplicitCurve { residuals: &mut |place| self.residuals(dynamics, place), inside: &|_| true }
            .correct(place, heading)
    }

    /// What changes sign at a point of this kind. `earlier` is the start of the chord. At the chord's ends a
    /// coefficient that is only rounding counts as zero.
    fn test(
        &self,
        dynamics: &mut Dynamics,
        kind: MeetingKind,
        here: &CurvePoint,
        earlier: &CurvePoint,
        is_an_end: bool,
    ) -> Option<f64> {
        let state = self.coordinates.move_to(dynamics, &here.point);
        let last = here.point.len() - 1;
        match kind {
            MeetingKind::Cusp => {
                let [now, before] = [here, earlier].map(|point| &point.tangent[last - 1..]);
                // A smooth bend also makes the product zero, but not the length.
                Some(dot(now, now).sqrt().copysign(dot(now, before)))
            }
            MeetingKind::BogdanovTakens => {
                let linear = dynamics.linearisation(&state);
                let factors = Lu::new(state.len(), |i, j| linear.characteristic(C::new(0.0, TINY_ROOT), i, j))?;
                Some(factors.determinant().im / TINY_ROOT)
            }
            MeetingKind::Bautin => {
                let coefficient = lyapunov_coefficient(dynamics, &state, self.frequency_unit * here.point[last])?;
                Some(if is_an_end { coefficient.value() } else { coefficient.unrounded() })
            }
        }
    }

    fn residuals(&self, dynamics: &mut Dynamics, place: &[f64]) -> Vec<f64> {
        let frequency = if self.has_complex_pair() {
            self.frequency_unit * place[place.len() - 1]
        } else {
            self.bifurcation.omega.unwrap_or(0.0)
        };
        let root = dynamics.law().boundary_root(frequency);

        let state = self.coordinates.move_to(dynamics, place);
        let linear = dynamics.linearisation(&state);
        // An invasion concerns only the invaders' own block.
        let invaders = &self.bifurcation.invaders;
        let members = if invaders.is_empty() { (0..state.len()).collect() } else { invaders.clone() };
        let factors = Lu::new(members.len(), |i, j| linear.characteristic(root, members[i], members[j]));
        let determinant = factors.map_or(C::ZERO, |lu| lu.determinant());

        let mut residuals = self.coordinates.residuals(dynamics, place);
        residuals.push(determinant.re);
        if self.has_complex_pair() {
            residuals.push(determinant.im);
        }
        residuals
    }
}
