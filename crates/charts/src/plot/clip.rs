//! Cuts a curve to its frame. plotters would press outside points onto the border, drawing lines that are not there.

use crate::{PlotArea, Point};

/// Points closer than this, in pixels, add nothing to a line.
const RESOLUTION: f64 = 0.3;
/// Nor does a bend of less than this.
const STRAIGHT: f64 = 0.08;
const STRETCH: usize = 64;
/// A curve with more points than this mostly covers itself.
const CROWDED: usize = 6000;

/// The visible pieces of a curve, in pixels.
pub fn pieces(frame: &PlotArea, points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let (mut previous, mut joined): (Option<Point>, bool) = (None, false);
    for (index, point) in points.iter().enumerate() {
        let to = Some(frame.to_pixels(*point)).filter(|place| place.iter().all(|c| c.is_finite()));
        let is_near = previous.zip(to).is_some_and(|(a, b)| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < RESOLUTION);
        if is_near && index + 1 < points.len() {
            continue;
        }
        let segment = previous.zip(to).and_then(|(from, to)| visible(frame, from, to));
        match (segment, pieces.last_mut()) {
            (Some([_, end]), Some(piece)) if joined => piece.push(end),
            (Some(both), _) => pieces.push(both.to_vec()),
            (None, _) => {}
        }
        (previous, joined) = (to, segment.is_some_and(|[_, end]| Some(end) == to));
    }
    let pieces: Vec<Vec<Point>> = pieces.iter().map(|piece| simplified(piece)).collect();
    if pieces.iter().map(Vec::len).sum::<usize>() > CROWDED { without_repeats(frame, &pieces) } else { pieces }
}

/// Leaves out the segments that lie on ink already there. A browser takes many seconds over thousands of laps.
fn without_repeats(frame: &PlotArea, pieces: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let width = (frame.right - frame.left).abs() as usize + 5;
    let mut inked = vec![false; width * ((frame.bottom - frame.top).abs() as usize + 5)];
    let mut kept: Vec<Vec<Point>> = Vec::new();
    for pair in pieces.iter().flat_map(|piece| piece.windows(2)) {
        let ([x, y], [dx, dy]) = (pair[0], [0, 1].map(|k| pair[1][k] - pair[0][k]));
        let pixel = |share: f64| {
            (y + share * dy - frame.top + 2.0) as usize * width + (x + share * dx - frame.left + 2.0) as usize
        };
        if [0.0, 0.3, 0.5, 0.7, 1.0].iter().all(|&share| inked[pixel(share)]) {
            continue;
        }
        let steps = 1 + (1.5 * dx.abs().max(dy.abs())) as u32;
        (0..=steps).for_each(|step| inked[pixel(f64::from(step) / f64::from(steps))] = true);
        match kept.last_mut().filter(|piece| piece.last() == Some(&pair[0]) && piece.len() < 4 * STRETCH) {
            Some(piece) => piece.push(pair[1]),
            None => kept.push(pair.to_vec()),
        }
    }
    kept
}

/// Leaves out the points that a straight line would pass (Douglas and Peucker 1973). Going a stretch at a time keeps
/// the work linear on a curve that winds.
fn simplified(points: &[Point]) -> Vec<Point> {
    let (mut kept, mut from, mut ends) = (vec![points[0]], 0, Vec::new());
    while from + 1 < points.len() {
        let to = ends.pop().unwrap_or((from + STRETCH).min(points.len() - 1));
        let ([x, y], [dx, dy]) = (points[from], [0, 1].map(|k| points[to][k] - points[from][k]));
        let (scale, mut farthest) = (1.0 / (dx * dx + dy * dy + 1e-12), (STRAIGHT * STRAIGHT, to));
        for (index, [px, py]) in points.iter().enumerate().take(to).skip(from + 1) {
            let along = (((px - x) * dx + (py - y) * dy) * scale).clamp(0.0, 1.0);
            let distance = (px - x - along * dx).powi(2) + (py - y - along * dy).powi(2);
            farthest = if distance > farthest.0 { (distance, index) } else { farthest };
        }
        if farthest.1 == to {
            kept.push(points[to]);
            from = to;
        } else {
            ends.extend([to, farthest.1]);
        }
    }
    kept
}

/// The part of a segment inside the frame (Liang and Barsky 1984).
fn visible(frame: &PlotArea, from: Point, to: Point) -> Option<[Point; 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (k, low, high) in [(0, frame.left - 0.5, frame.right + 0.5), (1, frame.top - 0.5, frame.bottom + 0.5)] {
        let (a, b) = ((low - from[k]) / (to[k] - from[k]), (high - from[k]) / (to[k] - from[k]));
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    let at = |share: f64| if share == 1.0 { to } else { [0, 1].map(|k| from[k] + share * (to[k] - from[k])) };
    Some([at(enter), at(leave)]).filter(|ends| enter <= leave && ends.iter().all(|&end| frame.contains(end)))
}
