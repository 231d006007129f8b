//! Points, and curves as lists of them.

/// A horizontal and a vertical coordinate.
pub type Point = [f64; 2];

/// Breaks a curve between the points on either side.
pub const GAP: Point = [f64::NAN; 2];

pub fn points(x: &[f64], y: &[f64]) -> Vec<Point> {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}

pub fn heights(points: &[Point]) -> impl Iterator<Item = f64> {
    points.iter().map(|&[_, y]| y)
}

/// The height of a curve whose points go from left to right, if it has one there.
pub fn height_at(points: &[Point], x: f64) -> Option<f64> {
    let after = points.partition_point(|point| point[0] < x);
    let [x0, y0] = *points.get(after.saturating_sub(1))?;
    // At a jump, two points have the same place, and the later one holds.
    let [x1, y1] = *points.get(after + 1).filter(|next| next[0] == x).or(points.get(after))?;

    let height = if x == x1 { y1 } else { y0 + (y1 - y0) * (x - x0) / (x1 - x0) };
    height.is_finite().then_some(height)
}

/// The vector from one point to another.
pub fn displacement(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

/// The point at a fraction of the way from one to another.
pub fn between(from: Point, to: Point, fraction: f64) -> Point {
    let [dx, dy] = displacement(from, to);
    [from[0] + fraction * dx, from[1] + fraction * dy]
}

/// The outline of the rectangle with these opposite corners.
pub fn rectangle([x0, y0]: Point, [x1, y1]: Point) -> [Point; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}
