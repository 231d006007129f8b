//! Cuts a curve to its plot area. It takes points in the data's units, and gives the visible pieces in pixels.
//!
//! plotters would press outside points onto the border, drawing lines that are not there.

use super::area::PlotArea;
use super::point::{Point, between};

/// Points closer than this, in pixels, add nothing to a line.
const RESOLUTION: f64 = 0.3;
/// Curves are cut this many pixels outside the area, so that one which runs along an axis is kept.
const OVERHANG: f64 = 0.5;

/// A piece ends where the curve leaves the area, or has a point that is not finite. Each has at least two points.
pub fn visible_pieces(area: &PlotArea, points: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut previous: Option<Point> = None;
    // Whether the last piece ends at `previous`, and so can be continued.
    let mut is_open = false;

    for (index, &point) in points.iter().enumerate() {
        let to @ [x, y] = area.to_pixels(point);
        if !(x.is_finite() && y.is_finite()) {
            previous = None;
            is_open = false;
            continue;
        }
        let Some(from) = previous else {
            previous = Some(to);
            continue;
        };
        let is_last = index + 1 == points.len();
        if !is_last && (from[0] - x).abs() < RESOLUTION && (from[1] - y).abs() < RESOLUTION {
            continue;
        }

        let stays_inside = is_open && (area.left..=area.right).contains(&x) && (area.top..=area.bottom).contains(&y);
        let segment = if stays_inside { Some([from, to]) } else { visible_segment(area, from, to) };
        match (segment, pieces.last_mut()) {
            (Some([_, end]), Some(piece)) if is_open => piece.push(end),
            (Some(ends), _) => pieces.push(ends.to_vec()),
            (None, _) => {}
        }
        previous = Some(to);
        is_open = segment.is_some_and(|[_, end]| end == to);
    }
    pieces
}

/// The part of a segment inside the area (Liang and Barsky 1984).
fn visible_segment(area: &PlotArea, from: Point, to: Point) -> Option<[Point; 2]> {
    // The fractions of the segment at which it enters and leaves.
    let mut enter = 0.0f64;
    let mut leave = 1.0f64;
    for (axis, low, high) in [(0, area.left, area.right), (1, area.top, area.bottom)] {
        let reaches = |edge: f64| (edge - from[axis]) / (to[axis] - from[axis]);
        let at_low = reaches(low - OVERHANG);
        let at_high = reaches(high + OVERHANG);
        enter = enter.max(at_low.min(at_high));
        leave = leave.min(at_low.max(at_high));
    }

    // An uncut end is returned exactly, since the caller compares it with `to`.
    let at = |fraction: f64| if fraction == 1.0 { to } else { between(from, to, fraction) };
    let ends = [at(enter), at(leave)];
    (enter <= leave && area.contains(ends[0]) && area.contains(ends[1])).then_some(ends)
}
