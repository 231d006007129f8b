//! Three variables in a box, seen from any side.

use crate::{Axis, Dash, Figure, Ink, Mark, Point, Range, Stroke, Style};

/// Degrees round the upright axis, and above the floor.
pub const DEFAULT_TURN: [f64; 2] = [-30.0, 22.0];
/// Half the width of the picture, in sides of the box.
const HALF: f64 = 0.92;

pub struct Camera {
    ranges: [Range; 3],
    right: [f64; 3],
    up: [f64; 3],
    /// For each axis, the side of the box that is further from the eye.
    far: [f64; 3],
}

impl Camera {
    pub fn new(ranges: [Range; 3], turn: [f64; 2]) -> Camera {
        let ((sin, cos), (rise, level)) = (turn[0].to_radians().sin_cos(), turn[1].to_radians().sin_cos());
        let away = [-sin * level, cos * level, -rise];
        Camera {
            ranges,
            right: [cos, sin, 0.0],
            up: [-sin * rise, cos * rise, level],
            far: away.map(|part| f64::from(part > 0.0)),
        }
    }

    fn flatten(&self, shares: [f64; 3]) -> Point {
        [self.right, self.up].map(|direction| (0..3).map(|k| (shares[k] - 0.5) * direction[k]).sum())
    }

    /// What lies outside the box is not drawn.
    pub fn project(&self, place: &[f64]) -> Point {
        let shares = [0, 1, 2].map(|k| self.ranges[k].fraction(place[k]));
        if shares.iter().all(|share| (-1e-9..=1.0 + 1e-9).contains(share)) {
            self.flatten(shares)
        } else {
            [f64::NAN; 2]
        }
    }

    /// The three far walls with their grids and scales, and then `marks`.
    pub fn figure(&self, symbols: &[String; 3], marks: Vec<Mark>) -> Figure {
        let mut scene = Vec::new();
        for (axis, symbol) in symbols.iter().enumerate() {
            let (a, b) = ((axis + 1) % 3, (axis + 2) % 3);
            let at = |along: f64, on_a: f64, on_b: f64| {
                let mut shares = [along; 3];
                (shares[a], shares[b]) = (on_a, on_b);
                self.flatten(shares)
            };
            let (far_a, far_b) = (self.far[a], self.far[b]);
            let rib = |along: f64, ink: Ink| Mark::Curve {
                points: vec![at(along, 1.0 - far_a, far_b), at(along, far_a, far_b), at(along, far_a, 1.0 - far_b)],
                stroke: Stroke { ink, width: 1.0, dash: Dash::Solid },
                label: None,
            };
            // The scale runs along the outer edge that is lowest, or for the upright axis furthest left.
            let edges = [[1.0 - far_a, far_b], [far_a, 1.0 - far_b]];
            let side = usize::from(axis < 2);
            let [on_a, on_b] =
                edges[usize::from(at(0.5, edges[1][0], edges[1][1])[side] < at(0.5, edges[0][0], edges[0][1])[side])];
            let (from, to, middle) = (at(0.0, on_a, on_b), at(1.0, on_a, on_b), at(0.5, on_a, on_b));
            let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
            let normal = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
            let outward = normal.map(|part| part * (normal[0] * middle[0] + normal[1] * middle[1]).signum());
            let note = |along: f64, out: f64, words: String, ink: Ink| Mark::Note {
                at: at(along, on_a, on_b),
                offset: outward.map(|part| part * out),
                words,
                ink,
            };
            for (value, label) in self.ranges[axis].ticks(6) {
                let along = self.ranges[axis].fraction(value);
                scene.push(rib(along, Ink::Grid));
                scene.extend(
                    (length > 0.3 && (0.07..0.93).contains(&along)).then(|| note(along, 0.4, label, Ink::Muted)),
                );
            }
            scene.extend([
                rib(0.0, Ink::Faint),
                rib(1.0, Ink::Faint),
                note(0.5, if axis == 2 { 2.6 } else { 2.0 }, symbol.clone(), Ink::Text),
            ]);
        }
        scene.extend(marks);
        let side = || Axis::new(Range::exact(-HALF, HALF), "");
        Figure { style: Style::Picture, ..Figure::new(side(), side(), scene) }
    }
}
