//! Follows a curve given by n − 1 equations in n unknowns, by pseudo-arclength continuation (Keller 1977).
//!
//! It takes the equations and one point near the curve, and gives the curve as a list of points. Each step predicts
//! along the tangent, and Newton's method corrects at right angles to it, so a fold is no obstacle. The unknowns have
//! to be scaled so that a distance of 1 is a marked change: every length below is in those units.
//!
//! An [`ImplicitCurve`] needs only its residuals. Equations that are too many for a dense matrix implement [`Curve`]
//! with a solver of their own, and are followed a step at a time by [`advance`].

use super::{Domain, Linearised, Lu, distance, dot, forward_differences, interpolate, norm, unit_vector};

/// Chords this long still draw as a smooth curve.
const LONGEST_STEP: f64 = 0.05;
/// The first step is cautious, since nothing is known yet of the curvature.
const FIRST_STEP: f64 = LONGEST_STEP / 4.0;
/// The curve ends where not even this step can be taken.
const SHORTEST_STEP: f64 = 1e-9;
/// Curves that come nearer than this are taken to cross. It is a few times the step of the differences.
const NARROWEST_GAP: f64 = 3e-7;
/// The step grows by this factor when it is accepted, and shrinks by the next when it is not.
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 3.0;
/// The most points in each direction, which ends a curve that winds for ever.
const MOST_POINTS: usize = 1500;

/// Newton's method converges in three or four rounds from a good prediction, so more than this means a bad one.
const CORRECTOR_ROUNDS: usize = 10;
/// The corrector has converged once its step is this short.
const CORRECTOR_TOLERANCE: f64 = 1e-11;
/// A corrector's step this long is heading for some other curve.
const DIVERGED: f64 = 0.5;
/// The size given to a row of zeros, so that it can be divided by.
const LEAST_ROW_SIZE: f64 = 1e-300;

/// A correction of more than this share of the step may have jumped to another branch.
const LARGEST_CORRECTION: f64 = 0.1;
/// A correction this small is the corrector's own error, however short the step.
const CORRECTOR_NOISE: f64 = 10.0 * CORRECTOR_TOLERANCE;
/// The cosine of the sharpest turn in one step, about 6°.
const SHARPEST_TURN: f64 = 0.995;
/// A curve has closed only if it passes its start within about 25° of the way it set out; otherwise it crosses itself.
const SAME_WAY: f64 = 0.9;
/// The first few chords are all near the start, so they cannot close the curve.
const FEWEST_TO_CLOSE: usize = 4;
/// The given point has to be this near the curve.
const START_TOLERANCE: f64 = 1e-3;

/// The curve strays from a chord by up to an eightieth of its length at the sharpest turn. This leaves room to spare.
const CHORD_TOLERANCE: f64 = 0.03;
/// The allowance beside a chord of next to no length.
const POINT_TOLERANCE: f64 = 1e-6;

/// The points at which all the residuals are zero.
pub struct ImplicitCurve<'a> {
    pub residuals: &'a mut dyn FnMut(&[f64]) -> Vec<f64>,
    /// The curve is followed up to the edge of where this holds.
    pub inside: &'a dyn Fn(&[f64]) -> bool,
}

/// A point of a curve, and the way that the curve goes there.
#[derive(Clone)]
pub struct CurvePoint {
    pub point: Vec<f64>,
    /// Of length 1.
    pub tangent: Vec<f64>,
    /// The sign of the Jacobian's determinant with the tangent as its last row. It changes only where curves cross.
    orientation: f64,
}

/// One round of the corrector.
pub struct Correction {
    pub step: Vec<f64>,
    /// Of length 1, and on the side of the heading.
    pub tangent: Vec<f64>,
    /// As in a [`CurvePoint`]. Only an [`ImplicitCurve`] reads it.
    pub orientation: f64,
}

/// Equations with a way to solve their linearisation.
pub trait Curve {
    /// Newton's step at right angles to `heading`, and the tangent.
    fn correction(&mut self, point: &[f64], heading: &[f64]) -> Option<Correction>;

    /// Whether the corrector has converged with this step.
    fn is_negligible(&self, step: &[f64]) -> bool {
        norm(step) < CORRECTOR_TOLERANCE
    }

    /// Whether a step of this length is sound, if it needed a correction of that length and turned by an angle with
    /// this cosine.
    fn allows(&self, step: f64, correction: f64, turn: f64) -> bool {
        correction < LARGEST_CORRECTION * step + CORRECTOR_NOISE && turn > SHARPEST_TURN
    }
}

/// The point of the curve that is reached from a guess by moving at right angles to `heading`.
pub fn correct(curve: &mut dyn Curve, mut point: Vec<f64>, heading: &[f64]) -> Option<CurvePoint> {
    for _ in 0..CORRECTOR_ROUNDS {
        let Correction { step, tangent, orientation } = curve.correction(&point, heading)?;
        for (x, change) in point.iter_mut().zip(&step) {
            *x += change;
        }

        if curve.is_negligible(&step) {
            return Some(CurvePoint { point, tangent, orientation });
        }
        if norm(&step) >= DIVERGED {
            return None;
        }
    }
    None
}

/// The next point, unless the curve strays or turns too much for a step of this length.
fn step_from(curve: &mut dyn Curve, here: &CurvePoint, step: f64) -> Option<CurvePoint> {
    let predicted = here.ahead(step);
    let next = correct(curve, predicted.clone(), &here.tangent)?;
    curve.allows(step, distance(&next.point, &predicted), dot(&next.tangent, &here.tangent)).then_some(next)
}

/// Tries one step, and leaves in `step` the length to try next.
pub fn advance(curve: &mut dyn Curve, here: &CurvePoint, step: &mut f64) -> Option<CurvePoint> {
    let next = step_from(curve, here, *step);
    *step *= if next.is_some() { GROWTH } else { SHRINKAGE.recip() };
    next
}

/// Whether a point lies on a traced curve, to within what the chords cut off.
pub fn is_on(curve: &[Vec<f64>], point: &[f64]) -> bool {
    curve.windows(2).any(|chord| is_on_chord(&chord[0], &chord[1], point))
}

fn is_on_chord(start: &[f64], end: &[f64], point: &[f64]) -> bool {
    let length = distance(start, end);
    let from_start = distance(start, point);
    if from_start > length + POINT_TOLERANCE {
        return false;
    }

    // The law of cosines gives how far along the chord the nearest point is.
    let share = (length * length + from_start * from_start - distance(end, point).powi(2)) / (2.0 * length * length);
    let nearest = interpolate(start, end, share.clamp(0.0, 1.0));
    distance(&nearest, point) <= CHORD_TOLERANCE * length + POINT_TOLERANCE
}

impl Curve for ImplicitCurve<'_> {
    /// Newton's step and the tangent both come from the Jacobian with `heading` as its last row.
    fn correction(&mut self, point: &[f64], heading: &[f64]) -> Option<Correction> {
        let n = point.len();
        let domains = vec![Domain { nonnegative: false, scale: 1.0 }; n];
        let Linearised { residuals, jacobian } = forward_differences(point, &domains, self.residuals);
        let row_size = |row: &[f64]| row.iter().map(|entry| entry.abs()).fold(LEAST_ROW_SIZE, f64::max);
        let row_sizes: Vec<f64> = jacobian.chunks(n).map(row_size).collect();
        let lu = Lu::new(n, |i, j| if i < n - 1 { jacobian[i * n + j] / row_sizes[i] } else { heading[j] })?;

        let mut step: Vec<f64> = residuals.iter().zip(&row_sizes).map(|(residual, size)| -residual / size).collect();
        step.push(0.0);
        lu.solve(&mut step);

        let mut direction = unit_vector(n, n - 1);
        lu.solve(&mut direction);
        let length = norm(&direction);
        let tangent = direction.iter().map(|part| part / length).collect();

        let orientation = lu.determinant().signum();
        (length.is_finite() && norm(&step).is_finite()).then_some(Correction { step, tangent, orientation })
    }
}

impl ImplicitCurve<'_> {
    /// The whole curve through a point, from one end to the other or once round. It is empty if none passes there.
    pub fn trace(&mut self, near: &[f64]) -> Vec<Vec<f64>> {
        // The curve's direction is not known yet, but it cannot be at right angles to every axis.
        let axes = (0..near.len()).rev().map(|axis| unit_vector(near.len(), axis));
        let mut starts = axes.filter_map(|axis| self.correct(near.to_vec(), &axis));
        let Some(start) = starts.find(|start| distance(&start.point, near) < START_TOLERANCE) else {
            return Vec::new();
        };

        let forward = self.follow(&start);
        let is_closed = forward.len() > 2 && forward.last() == Some(&start.point);
        if is_closed {
            return forward;
        }

        let tangent = start.tangent.iter().map(|part| -part).collect();
        let backward = self.follow(&CurvePoint { tangent, orientation: -start.orientation, ..start });
        backward.into_iter().skip(1).rev().chain(forward).collect()
    }

    /// As [`correct`].
    pub fn correct(&mut self, point: Vec<f64>, heading: &[f64]) -> Option<CurvePoint> {
        correct(self, point, heading)
    }

    /// The curve in one direction, up to an edge, a dead end or its own start.
    fn follow(&mut self, start: &CurvePoint) -> Vec<Vec<f64>> {
        let mut points = vec![start.point.clone()];
        let mut here = start.clone();
        let mut step = FIRST_STEP;
        let mut is_at_edge = false;

        while step > SHORTEST_STEP && points.len() < MOST_POINTS {
            let predicted = here.ahead(step);
            let corrected = step_from(self, &here, step);
            let is_inside = (self.inside)(corrected.as_ref().map_or(&predicted, |next| &next.point));
            let Some(next) = corrected.filter(|_| is_inside) else {
                step /= SHRINKAGE;
                is_at_edge = !is_inside;
                continue;
            };

            if next.orientation != here.orientation
                && let Some(turn) = self.tight_turn(&here, step)
            {
                points.extend(turn.iter().map(|on_the_way| on_the_way.point.clone()));
                here = turn.into_iter().last().unwrap_or(here);
                continue;
            }

            let closes = points.len() >= FEWEST_TO_CLOSE
                && dot(&next.tangent, &start.tangent) > SAME_WAY
                && is_on_chord(&here.point, &next.point, &start.point);
            if closes {
                points.push(start.point.clone());
                break;
            }

            // The short steps that creep up to an edge make one point, as long as they go straight.
            let can_join = |before: &[f64]| {
                let advance = dot(&next.point, &next.tangent) - dot(before, &next.tangent);
                distance(before, &here.point) < FIRST_STEP && advance > SHARPEST_TURN * distance(before, &next.point)
            };
            if is_at_edge && points.len() > 1 && can_join(&points[points.len() - 2]) {
                points.pop();
            }
            points.push(next.point.clone());
            here = next;
            if !is_at_edge {
                step = (step * GROWTH).min(LONGEST_STEP);
            }
        }
        points
    }

    /// A step that changes the orientation has passed a crossing, or else leapt the gap between two curves that nearly
    /// touch. Shorter steps tell which. They give the way round the turn, or `None` if they close in on a crossing.
    fn tight_turn(&mut self, from: &CurvePoint, leap: f64) -> Option<Vec<CurvePoint>> {
        let mut turn: Vec<CurvePoint> = Vec::new();
        let mut step = leap / SHRINKAGE;
        let mut covered = 0.0;

        while step > NARROWEST_GAP && turn.len() < MOST_POINTS {
            match step_from(self, turn.last().unwrap_or(from), step) {
                Some(next) if next.orientation != from.orientation => step /= SHRINKAGE,
                Some(next) if covered > leap || !(self.inside)(&next.point) => {
                    return (!turn.is_empty()).then_some(turn);
                }
                Some(next) => {
                    turn.push(next);
                    covered += step;
                    step *= GROWTH;
                }
                None => step /= SHRINKAGE,
            }
        }
        None
    }
}

impl CurvePoint {
    /// `direction` may have any length.
    pub fn new(point: Vec<f64>, direction: &[f64]) -> CurvePoint {
        let length = norm(direction);
        CurvePoint { point, tangent: direction.iter().map(|part| part / length).collect(), orientation: 1.0 }
    }

    /// The point this far along the tangent.
    pub fn ahead(&self, step: f64) -> Vec<f64> {
        self.point.iter().zip(&self.tangent).map(|(x, way)| x + step * way).collect()
    }
}
