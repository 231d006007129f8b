//! The flow of two variables without delay: its direction field, nullclines and separatrices. All of it is worked
//! out in shares of the two axes, so that it looks the same on any scale.

use crate::plot::contour::{chains, crossed_edges};
use crate::{Dash, Ink, Mark, Point, Range, Stroke};
use creel_core::analysis::dynamics::Dynamics;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::numerics::bisect;
use std::collections::HashMap;

const ARROWS: u32 = 13;
const CELLS: usize = 60;
/// The grid stays this far inside the frame, so that an axis on which a rate is zero does not hide its sign.
const INSET: f64 = 1e-9;

pub const SEPARATRIX: Stroke = Stroke { ink: Ink::Series(2), width: 1.5, dash: Dash::Solid };

/// The stroke of a variable's nullcline.
pub fn nullcline_stroke(variable: usize, axis: usize) -> Stroke {
    Stroke { ink: Ink::Series(variable), width: 2.0, dash: [Dash::Dashed, Dash::Dotted][axis] }
}

fn corner(k: usize) -> Point {
    let share = |step: usize| INSET + step as f64 * ((1.0 - 2.0 * INSET) / CELLS as f64);
    [share(k % (CELLS + 1)), share(k / (CELLS + 1))]
}

pub struct Plane<'a> {
    pub dynamics: Dynamics<'a>,
    /// The first variable is on the vertical axis.
    pub swapped: bool,
    pub ranges: [Range; 2],
}

impl Plane<'_> {
    fn ordered(&self, [a, b]: Point) -> Point {
        if self.swapped { [b, a] } else { [a, b] }
    }

    fn value(&self, share: Point) -> Point {
        [self.ranges[0].at(share[0]), self.ranges[1].at(share[1])]
    }

    fn rates(&mut self, value: Point) -> Point {
        let state = self.ordered(value);
        let rates = self.dynamics.residuals(&state);
        let rates = [rates.output(0), rates.output(1)];
        self.ordered(rates)
    }

    /// A unit vector along the flow.
    fn heading(&mut self, share: Point) -> Option<Point> {
        let value = self.value(share);
        let rates = self.rates(value);
        let speed = [0, 1].map(|k| rates[k] * self.ranges[k].slope(value[k]));
        let length = speed[0].hypot(speed[1]);
        length.is_normal().then(|| speed.map(|part| part / length))
    }

    pub fn arrows(&mut self) -> Mark {
        let places = (0..ARROWS * ARROWS)
            .map(|k| [k % ARROWS, k / ARROWS].map(|step| (f64::from(step) + 0.5) / f64::from(ARROWS)));
        Mark::Arrows {
            arrows: places.filter_map(|share| Some([self.value(share), self.heading(share)?])).collect(),
            ink: Ink::Faint,
        }
    }

    /// For each axis, every curve on which the rate along it is zero, by marching squares.
    pub fn nullclines(&mut self) -> [Vec<Point>; 2] {
        let rates: Vec<Point> = (0..(CELLS + 1).pow(2)).map(|k| self.rates(self.value(corner(k)))).collect();
        [0, 1].map(|axis| self.nullcline(axis, &rates.iter().map(|rates| rates[axis]).collect::<Vec<_>>()))
    }

    fn nullcline(&mut self, axis: usize, rates: &[f64]) -> Vec<Point> {
        let mut crossings: HashMap<[usize; 2], Option<Point>> = HashMap::new();
        let links = crossed_edges(CELLS + 1, |[a, b]| {
            let changes = (rates[a] > 0.0) != (rates[b] > 0.0) && (rates[a] - rates[b]).is_finite();
            changes
                && crossings
                    .entry([a, b])
                    .or_insert_with(|| self.zero_between(axis, [corner(a), corner(b)], [rates[a], rates[b]]))
                    .is_some()
        });
        let mut points: Vec<Point> = chains(&links)
            .into_iter()
            .flat_map(|chain| chain.into_iter().filter_map(|edge| crossings[&edge]).chain([[f64::NAN; 2]]))
            .collect();
        // A whole axis on which the rate is zero lies on the frame, where no cell straddles it.
        for across in 0..2 {
            let along = |share: f64| {
                if across == 0 { [0.0, self.ranges[1].at(share)] } else { [self.ranges[0].at(share), 0.0] }
            };
            let (ends, samples) = ([along(0.0), along(1.0), [f64::NAN; 2]], [0.13, 0.37, 0.61, 0.89].map(along));
            if self.ranges[across].fraction(0.0) == 0.0 && samples.into_iter().all(|at| self.rates(at)[axis] == 0.0) {
                points.extend(ends);
            }
        }
        points
    }

    /// `None` where the sign changes through a pole or a jump instead.
    fn zero_between(&mut self, axis: usize, [a, b]: [Point; 2], ends: [f64; 2]) -> Option<Point> {
        let at = |along: f64| [0, 1].map(|k| a[k] + along * (b[k] - a[k]));
        let along = bisect(0.0, 1.0, 10, |along| (self.rates(self.value(at(along)))[axis] > 0.0) == (ends[0] > 0.0));
        let value = self.value(at(along));
        (self.rates(value)[axis].abs() <= 0.05 * ends[0].abs().max(ends[1].abs())).then_some(value)
    }

    /// The paths into and out of a saddle.
    pub fn separatrices(&mut self, saddle: &Equilibrium) -> Vec<Mark> {
        let (roots, jacobian) = (&saddle.spectrum.roots, saddle.linear.undelayed());
        let centre = self.ordered([saddle.state[0], saddle.state[1]]);
        let origin = [0, 1].map(|k| self.ranges[k].fraction(centre[k]));
        if !(roots.len() == 2
            && roots[0].re > 0.0
            && roots[1].re < 0.0
            && origin.iter().all(|share| share.abs() < 20.0))
        {
            return Vec::new();
        }
        let mut marks = Vec::new();
        for root in roots.iter().map(|root| root.re) {
            let in_shares = |vector: Point| [0, 1].map(|k| self.ordered(vector)[k] * self.ranges[k].slope(centre[k]));
            // Either row of J − λ gives the eigenvector, unless that row is zero.
            let is_lost =
                |row: usize| jacobian[row][1 - row] == 0.0 && (root - jacobian[row][row]).abs() <= 1e-9 * root.abs();
            let vector = in_shares(if is_lost(0) {
                [root - jacobian[1][1], jacobian[1][0]]
            } else {
                [jacobian[0][1], root - jacobian[0][0]]
            });
            for side in [1.0, -1.0] {
                let start = [0, 1].map(|k| origin[k] + side * 1e-4 * vector[k] / vector[0].hypot(vector[1]));
                let mut points = self.streamline(start, root.signum());
                if root < 0.0 {
                    points.reverse();
                }
                marks.push(Mark::Path { points, stroke: SEPARATRIX });
            }
        }
        marks
    }

    /// Follows the flow by the midpoint rule, with shorter steps where it turns, until it stops or leaves.
    fn streamline(&mut self, mut share: Point, way: f64) -> Vec<Point> {
        let (mut points, mut step) = (Vec::new(), 1e-4);
        for _ in 0..2500 {
            let value = self.value(share);
            let is_outside = self
                .ordered(value)
                .iter()
                .zip(&self.dynamics.domains)
                .any(|(&x, domain)| domain.nonnegative && x < 0.0);
            let Some(here) = self
                .heading(share)
                .filter(|_| !is_outside && step > 1e-7 && share.iter().all(|share| share.abs() < 21.0))
            else {
                break;
            };
            let Some(ahead) = self.heading([0, 1].map(|k| share[k] + way * step * here[k] / 2.0)) else { break };
            if here[0] * ahead[0] + here[1] * ahead[1] < 0.9995 {
                step /= 2.0;
                continue;
            }
            points.push(value);
            share = [0, 1].map(|k| share[k] + way * step * ahead[k]);
            step = (1.3 * step).min(0.005 * share[0].abs().max(share[1].abs()).max(1.0).powi(2));
        }
        points
    }
}
