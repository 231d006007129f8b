//! The vector field of two variables without delay: its arrows, nullclines and separatrices. All of it is worked out in
//! fractions of the two axes, so that it looks the same on any scale, and comes out in the data's units.

use crate::plot::contour::{Edge, contours};
use crate::plot::mark::Arrow;
use crate::plot::point::{GAP, between};
use crate::{Dash, Ink, Mark, Point, Range, Stroke};
use creel_core::analysis::dynamics::Dynamics;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::numerics::bisect;
use std::collections::HashMap;

pub const SEPARATRIX: Stroke = Stroke { ink: Ink::ORANGE, width: 1.5, dash: Dash::Solid };

/// The arrows along each side.
const ARROWS: u32 = 13;

/// The cells along each side of the grid on which nullclines are sought, each a few pixels wide.
const CELLS: usize = 60;
const NODES: usize = CELLS + 1;
/// The grid stays this far inside the chart, so that an axis on which a rate is zero does not hide its sign.
const INSET: f64 = 1e-9;
/// These place a zero within a thousandth of a cell.
const BISECTIONS: usize = 10;
/// A change of sign is a zero if the rate there is below this fraction of its size at the nodes.
const SMALL_RATE: f64 = 0.05;
/// A whole axis is a nullcline if the rate is zero at these fractions of it, which are unlikely to be equilibria.
const AXIS_PROBES: [f64; 4] = [0.13, 0.37, 0.61, 0.89];

/// A saddle this many charts away may still send a separatrix into view, and that is followed a little further.
const SADDLE_REACH: f64 = 20.0;
const STREAMLINE_REACH: f64 = 21.0;
/// A separatrix starts this far from its saddle, with a step of the same length.
const FIRST_STEP: f64 = 1e-4;
/// Steps shrink below this only where the flow has come to rest.
const SHORTEST_STEP: f64 = 1e-7;
/// About two pixels. Outside the chart the limit grows with the square of the distance.
const LONGEST_STEP: f64 = 0.005;
const STEP_GROWTH: f64 = 1.3;
/// A step is halved if the direction's cosine over its first half is below this, which is a turn of about 2 degrees.
const STRAIGHT_ENOUGH: f64 = 0.9995;
/// A streamline that winds onto a cycle would never end.
const MOST_STEPS: usize = 2500;

pub struct VectorField<'a> {
    pub dynamics: Dynamics<'a>,
    /// The model's first variable is on the vertical axis.
    pub swapped: bool,
    pub ranges: [Range; 2],
}

fn node_place(node: usize) -> Point {
    let fraction = |step: usize| INSET + step as f64 * ((1.0 - 2.0 * INSET) / CELLS as f64);
    [fraction(node % NODES), fraction(node / NODES)]
}

impl VectorField<'_> {
    /// Goes between the order of the axes and that of the model's variables.
    fn reordered(&self, [a, b]: Point) -> Point {
        if self.swapped { [b, a] } else { [a, b] }
    }

    fn to_data(&self, [x, y]: Point) -> Point {
        [self.ranges[0].at(x), self.ranges[1].at(y)]
    }

    /// A vector at a point of the data, in fractions of the axes.
    fn vector_in_fractions(&self, vector: Point, at: Point) -> Point {
        [0, 1].map(|axis| vector[axis] * self.ranges[axis].slope(at[axis]))
    }

    /// The rate along each axis at a point of the data.
    fn rates(&mut self, at: Point) -> Point {
        let state = self.reordered(at);
        let rates = self.dynamics.residuals(&state);
        let rates = [rates.output(0), rates.output(1)];
        self.reordered(rates)
    }

    /// A unit vector along the flow, unless it is at rest or undefined there.
    fn direction(&mut self, place: Point) -> Option<Point> {
        let at = self.to_data(place);
        let rates = self.rates(at);
        let [dx, dy] = self.vector_in_fractions(rates, at);
        let speed = dx.hypot(dy);
        speed.is_normal().then_some([dx / speed, dy / speed])
    }

    pub fn arrows(&mut self) -> Mark {
        let mut arrows = Vec::new();
        for cell in 0..ARROWS * ARROWS {
            let place = [cell % ARROWS, cell / ARROWS].map(|step| (f64::from(step) + 0.5) / f64::from(ARROWS));
            if let Some(direction) = self.direction(place) {
                arrows.push(Arrow { at: self.to_data(place), direction });
            }
        }
        Mark::Arrows { arrows, ink: Ink::Faint }
    }

    /// For each axis, every curve on which the rate along it is zero.
    pub fn nullclines(&mut self) -> [Vec<Point>; 2] {
        let rates: Vec<Point> = (0..NODES * NODES).map(|node| self.rates(self.to_data(node_place(node)))).collect();
        [0, 1].map(|axis| {
            let mut points = self.interior_nullclines(axis, &rates);
            points.extend(self.nullclines_on_axes(axis));
            points
        })
    }

    /// `rates` are those at the grid's nodes.
    fn interior_nullclines(&mut self, axis: usize, rates: &[Point]) -> Vec<Point> {
        // Two cells share each edge, and its zero is found once.
        let mut zeros: HashMap<Edge, Option<Point>> = HashMap::new();
        let lines = contours(NODES, |edge| {
            let [a, b] = edge.map(|node| rates[node][axis]);
            let changes_sign = (a > 0.0) != (b > 0.0) && (a - b).is_finite();
            changes_sign && zeros.entry(edge).or_insert_with(|| self.zero_on_edge(axis, edge, [a, b])).is_some()
        });

        let mut points = Vec::new();
        for line in lines {
            points.extend(line.iter().filter_map(|edge| zeros[edge]));
            points.push(GAP);
        }
        points
    }

    /// `None` where the sign changes through a pole or a jump instead.
    fn zero_on_edge(&mut self, axis: usize, edge: Edge, [first_rate, second_rate]: [f64; 2]) -> Option<Point> {
        let [from, to] = edge.map(node_place);
        let along = bisect(0.0, 1.0, BISECTIONS, |along| {
            let rate = self.rates(self.to_data(between(from, to, along)))[axis];
            (rate > 0.0) == (first_rate > 0.0)
        });

        let zero = self.to_data(between(from, to, along));
        let is_zero = self.rates(zero)[axis].abs() <= SMALL_RATE * first_rate.abs().max(second_rate.abs());
        is_zero.then_some(zero)
    }

    /// A nullcline on which one variable is zero lies on the chart's edge, where no cell straddles it.
    fn nullclines_on_axes(&mut self, axis: usize) -> Vec<Point> {
        let ranges = self.ranges;
        let mut points = Vec::new();
        for absent in 0..2 {
            let along = |fraction: f64| {
                if absent == 0 { [0.0, ranges[1].at(fraction)] } else { [ranges[0].at(fraction), 0.0] }
            };
            let is_on_edge = ranges[absent].fraction(0.0) == 0.0;
            if is_on_edge && AXIS_PROBES.into_iter().all(|fraction| self.rates(along(fraction))[axis] == 0.0) {
                points.extend([along(0.0), along(1.0), GAP]);
            }
        }
        points
    }

    /// The paths into and out of an equilibrium, if it is a saddle.
    pub fn separatrices(&mut self, equilibrium: &Equilibrium) -> Vec<Mark> {
        let roots = &equilibrium.spectrum.roots;
        let saddle = self.reordered([equilibrium.state[0], equilibrium.state[1]]);
        let origin = [0, 1].map(|axis| self.ranges[axis].fraction(saddle[axis]));
        let is_saddle = roots.len() == 2 && roots[0].re > 0.0 && roots[1].re < 0.0;
        if !(is_saddle && origin.iter().all(|fraction| fraction.abs() < SADDLE_REACH)) {
            return Vec::new();
        }

        let jacobian = equilibrium.linear.undelayed();
        let jacobian = [[jacobian[0][0], jacobian[0][1]], [jacobian[1][0], jacobian[1][1]]];
        let mut marks = Vec::new();
        for eigenvalue in roots.iter().map(|root| root.re) {
            let vector = self.vector_in_fractions(self.reordered(eigenvector(jacobian, eigenvalue)), saddle);
            let length = vector[0].hypot(vector[1]);
            for side in [1.0, -1.0] {
                let start = [0, 1].map(|axis| origin[axis] + side * FIRST_STEP * vector[axis] / length);
                // The stable manifold is followed backwards in time, and then turned to point at the saddle.
                let mut points = self.streamline(start, eigenvalue.signum());
                if eigenvalue < 0.0 {
                    points.reverse();
                }
                marks.push(Mark::Path { points, stroke: SEPARATRIX });
            }
        }
        marks
    }

    /// Follows the flow by the midpoint rule, with shorter steps where it turns, until it stops or leaves. `sense` is 1
    /// for forwards and -1 for backwards. It steps by length and not by time, which a solver would spend at the saddle.
    fn streamline(&mut self, mut place: Point, sense: f64) -> Vec<Point> {
        let mut points = Vec::new();
        let mut step = FIRST_STEP;
        for _ in 0..MOST_STEPS {
            let at = self.to_data(place);
            let is_within_reach = place.iter().all(|fraction| fraction.abs() < STREAMLINE_REACH);
            if step <= SHORTEST_STEP || !is_within_reach || self.has_negative_population(at) {
                break;
            }

            let Some(here) = self.direction(place) else { break };
            let midpoint = [0, 1].map(|axis| place[axis] + sense * step * here[axis] / 2.0);
            let Some(ahead) = self.direction(midpoint) else { break };
            if here[0] * ahead[0] + here[1] * ahead[1] < STRAIGHT_ENOUGH {
                step /= 2.0;
                continue;
            }

            points.push(at);
            place = [0, 1].map(|axis| place[axis] + sense * step * ahead[axis]);
            let distance = place[0].abs().max(place[1].abs()).max(1.0);
            step = (STEP_GROWTH * step).min(LONGEST_STEP * distance.powi(2));
        }
        points
    }

    fn has_negative_population(&self, at: Point) -> bool {
        self.reordered(at).iter().zip(&self.dynamics.domains).any(|(&value, domain)| domain.nonnegative && value < 0.0)
    }
}

/// Either row of J − λ gives the eigenvector, unless that row is zero.
fn eigenvector([[a, b], [c, d]]: [[f64; 2]; 2], eigenvalue: f64) -> Point {
    /// A diagonal entry within this fraction of the eigenvalue is equal to it but for rounding.
    const ROUNDING: f64 = 1e-9;
    let first_row_is_zero = b == 0.0 && (eigenvalue - a).abs() <= ROUNDING * eigenvalue.abs();
    if first_row_is_zero { [eigenvalue - d, c] } else { [b, eigenvalue - a] }
}
