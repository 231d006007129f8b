//! Leaves out the points of a clipped curve that would not change its picture, since a browser's time goes with their
//! number. Pieces come in and go out in pixels.

use super::area::PlotArea;
use super::point::{Point, between, displacement};

/// Points are simplified this many at a time, which keeps the work linear on a curve that winds.
const BATCH: usize = 64;
/// A curve that still has more points than this mostly covers itself.
const CROWDED: usize = 6000;
/// Such a curve is drawn in pieces of at most this many points, since a long path that crosses itself is slow to stroke.
const LONGEST_PIECE: usize = 256;

/// A bend of less than `least_bend` pixels is made straight.
pub fn simplified(area: &PlotArea, pieces: &[Vec<Point>], least_bend: f64) -> Vec<Vec<Point>> {
    let pieces: Vec<Vec<Point>> = pieces.iter().map(|piece| douglas_peucker(piece, least_bend)).collect();
    let count: usize = pieces.iter().map(Vec::len).sum();
    if count > CROWDED { without_overdrawing(area, &pieces) } else { pieces }
}

/// Leaves out the points that a straight line would pass (Douglas and Peucker 1973).
fn douglas_peucker(points: &[Point], least_bend: f64) -> Vec<Point> {
    let mut kept = vec![points[0]];
    let mut from = 0;
    // The ends of the chords that are still to be tried, with the nearest last.
    let mut ends = Vec::new();

    while from + 1 < points.len() {
        let to = ends.pop().unwrap_or((from + BATCH).min(points.len() - 1));
        if let Some(bend) = farthest_from_chord(&points[from..=to], least_bend) {
            ends.extend([to, from + bend]);
        } else {
            kept.push(points[to]);
            from = to;
        }
    }
    kept
}

/// The index of the point farthest from the segment between the first and the last, unless all are close to it.
fn farthest_from_chord(points: &[Point], least_bend: f64) -> Option<usize> {
    /// Keeps a chord of no length from dividing by zero.
    const TINY: f64 = 1e-12;
    let last = points.len() - 1;
    let [dx, dy] = displacement(points[0], points[last]);
    let per_length_squared = 1.0 / (dx * dx + dy * dy + TINY);

    let mut farthest = None;
    let mut most_squared = least_bend * least_bend;
    for (index, &point) in points[..last].iter().enumerate().skip(1) {
        let [x, y] = displacement(points[0], point);
        let along = ((x * dx + y * dy) * per_length_squared).clamp(0.0, 1.0);
        let distance_squared = (x - along * dx).powi(2) + (y - along * dy).powi(2);
        if distance_squared > most_squared {
            most_squared = distance_squared;
            farthest = Some(index);
        }
    }
    farthest
}

/// Leaves out the segments that lie on pixels already drawn. A browser takes many seconds over thousands of laps.
fn without_overdrawing(area: &PlotArea, pieces: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let mut coverage = Coverage::new(area);
    let mut kept: Vec<Vec<Point>> = Vec::new();
    for segment in pieces.iter().flat_map(|piece| piece.windows(2)) {
        let [from, to] = [segment[0], segment[1]];
        if coverage.covers(from, to) {
            continue;
        }
        coverage.draw(from, to);
        match kept.last_mut() {
            Some(piece) if piece.last() == Some(&from) && piece.len() < LONGEST_PIECE => piece.push(to),
            _ => kept.push(segment.to_vec()),
        }
    }
    kept
}

/// Which pixels of a plot area have been drawn on.
struct Coverage<'a> {
    area: &'a PlotArea,
    columns: usize,
    /// Row by row from the top.
    drawn: Vec<bool>,
}

impl Coverage<'_> {
    /// The pixels kept on each side of the area, for curves that overhang it.
    const BORDER: usize = 2;
    /// The fractions of a segment at which it is looked up.
    const PROBES: [f64; 5] = [0.0, 0.3, 0.5, 0.7, 1.0];
    /// A segment is drawn in more steps than it has pixels, so that it skips none.
    const STEPS_PER_PIXEL: f64 = 1.5;

    fn new(area: &PlotArea) -> Coverage<'_> {
        let pixels = |length: f64| length.abs() as usize + 1 + 2 * Self::BORDER;
        let columns = pixels(area.width());
        Coverage { area, columns, drawn: vec![false; columns * pixels(area.height())] }
    }

    fn index(&self, [x, y]: Point) -> usize {
        let row = (y - self.area.top + Self::BORDER as f64) as usize;
        let column = (x - self.area.left + Self::BORDER as f64) as usize;
        row * self.columns + column
    }

    fn covers(&self, from: Point, to: Point) -> bool {
        Self::PROBES.iter().all(|&fraction| self.drawn[self.index(between(from, to, fraction))])
    }

    fn draw(&mut self, from: Point, to: Point) {
        let [dx, dy] = displacement(from, to);
        let steps = 1 + (Self::STEPS_PER_PIXEL * dx.abs().max(dy.abs())) as u32;
        for step in 0..=steps {
            let index = self.index(between(from, to, f64::from(step) / f64::from(steps)));
            self.drawn[index] = true;
        }
    }
}
