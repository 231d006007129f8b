//! Follows a curve given by n − 1 equations in n unknowns, by pseudo-arclength continuation (Keller 1977). The
//! unknowns have to be scaled so that a distance of 1 is a marked change.

use super::{Domain, Lu, differences};

const LONGEST: f64 = 0.05;
const SHORTEST: f64 = 1e-9;
/// The most points in each direction.
const MOST_POINTS: usize = 1500;

pub struct Arc<'a> {
    pub residuals: &'a mut dyn FnMut(&[f64]) -> Vec<f64>,
    /// The curve is followed up to the edge of where this holds.
    pub inside: &'a dyn Fn(&[f64]) -> bool,
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn between(a: &[f64], b: &[f64], share: f64) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect()
}

/// Whether a place lies on a curve, to within what the chords cut off.
pub fn is_on(curve: &[Vec<f64>], place: &[f64]) -> bool {
    curve.windows(2).any(|pair| {
        let (length, from) = (distance(&pair[0], &pair[1]), distance(&pair[0], place));
        let share = (length * length + from * from - distance(&pair[1], place).powi(2)) / (2.0 * length * length);
        from <= length + 1e-6
            && distance(&between(&pair[0], &pair[1], share.clamp(0.0, 1.0)), place) <= 0.03 * length + 1e-6
    })
}

impl Arc<'_> {
    /// Newton's step towards the curve across `heading`, and the unit tangent on that heading's side.
    fn local(&mut self, place: &[f64], heading: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        let n = place.len();
        let (f, jacobian) = differences(place, &vec![Domain { nonnegative: false, scale: 1.0 }; n], self.residuals);
        let sizes: Vec<f64> =
            jacobian.chunks(n).map(|row| row.iter().fold(1e-300, |most: f64, entry| most.max(entry.abs()))).collect();
        let lu = Lu::new(n, |i, j| if i < n - 1 { jacobian[i * n + j] / sizes[i] } else { heading[j] })?;
        let mut step: Vec<f64> = f.iter().zip(&sizes).map(|(f, size)| -f / size).chain([0.0]).collect();
        let mut tangent: Vec<f64> = (0..n).map(|i| f64::from(i == n - 1)).collect();
        lu.solve(&mut step);
        lu.solve(&mut tangent);
        let length = dot(&tangent, &tangent).sqrt();
        (length + dot(&step, &step)).is_finite().then(|| (step, tangent.iter().map(|part| part / length).collect()))
    }

    /// The point of the curve across `heading` from a guess, with its tangent.
    pub fn correct(&mut self, mut place: Vec<f64>, heading: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
        for _ in 0..10 {
            let (step, tangent) = self.local(&place, heading)?;
            place.iter_mut().zip(&step).for_each(|(x, step)| *x += step);
            match dot(&step, &step).sqrt() {
                ..1e-11 => return Some((place, tangent)),
                0.5.. => return None,
                _ => {}
            }
        }
        None
    }

    /// The whole curve through a point, from one end to the other or once round.
    pub fn trace(&mut self, start: &[f64]) -> Vec<Vec<f64>> {
        let n = start.len();
        let axes = (0..n).rev().map(|k| (0..n).map(|j| f64::from(j == k)).collect::<Vec<_>>());
        let Some((start, tangent)) = axes
            .filter_map(|axis| self.correct(start.to_vec(), &axis))
            .find(|(place, _)| distance(place, start) < 1e-3)
        else {
            return Vec::new();
        };
        let forward = self.follow(&start, tangent.clone());
        if forward.len() > 2 && forward.last() == Some(&start) {
            return forward;
        }
        let backward = self.follow(&start, tangent.iter().map(|part| -part).collect());
        backward.into_iter().skip(1).rev().chain(forward).collect()
    }

    fn follow(&mut self, start: &[f64], first_tangent: Vec<f64>) -> Vec<Vec<f64>> {
        let (mut points, mut tangent, mut h, mut at_an_edge) =
            (vec![start.to_vec()], first_tangent.clone(), LONGEST / 4.0, false);
        while h > SHORTEST && points.len() < MOST_POINTS {
            let here = points[points.len() - 1].clone();
            let guess: Vec<f64> = here.iter().zip(&tangent).map(|(x, way)| x + h * way).collect();
            let next = self
                .correct(guess.clone(), &tangent)
                .filter(|(place, turned)| distance(place, &guess) < 0.1 * h + 1e-10 && dot(turned, &tangent) > 0.995);
            let leaves = !(self.inside)(next.as_ref().map_or(&guess, |(place, _)| place));
            let Some((place, turned)) = next.filter(|_| !leaves) else {
                (h, at_an_edge) = (h / 3.0, leaves);
                continue;
            };
            if points.len() > 3 && dot(&turned, &first_tangent) > 0.9 && is_on(&[here.clone(), place.clone()], start) {
                points.push(start.to_vec());
                break;
            }
            // The short steps that creep up to an edge make one point.
            if at_an_edge && points.len() > 1 && distance(&points[points.len() - 2], &here) < LONGEST / 4.0 {
                points.pop();
            }
            points.push(place);
            (tangent, h) = (turned, (h * if at_an_edge { 1.0 } else { 1.5 }).min(LONGEST));
        }
        points
    }
}
