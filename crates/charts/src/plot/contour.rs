//! The borders of regions on a square grid, by marching squares, and the best place for a region's name.
//!
//! A grid has `side` nodes each way, numbered row by row from the bottom left. Places come out in fractions of the axes.

use super::point::{GAP, Point};
use std::collections::HashMap;

/// Enough passes of smoothing to hide the grid's steps, and few enough to keep a border's corners.
const SMOOTHING_PASSES: usize = 6;

/// Two neighbouring nodes, the lower number first.
pub type Edge = [usize; 2];

/// Each contour line, as the edges that it crosses in turn.
pub fn contours(side: usize, mut is_crossed: impl FnMut(Edge) -> bool) -> Vec<Vec<Edge>> {
    let mut segments = Vec::new();
    for lower_left in (0..side * (side - 1)).filter(|node| node % side < side - 1) {
        let lower_right = lower_left + 1;
        let upper_left = lower_left + side;
        let upper_right = upper_left + 1;
        let edges = [
            [lower_left, lower_right],
            [lower_right, upper_right],
            [upper_left, upper_right],
            [lower_left, upper_left],
        ];

        let crossed: Vec<Edge> = edges.into_iter().filter(|&edge| is_crossed(edge)).collect();
        segments.extend(crossed.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
    }
    joined(&segments)
}

/// Joins segments that share an end into the longest lines that they make.
fn joined(segments: &[[Edge; 2]]) -> Vec<Vec<Edge>> {
    let mut neighbours: HashMap<Edge, Vec<Edge>> = HashMap::new();
    for &[a, b] in segments {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }

    let mut lines = Vec::new();
    for &[first, _] in segments {
        let mut line = vec![first];
        // The line grows from one end, and is turned round to grow from the other. Each segment is used up on the way.
        for _ in 0..2 {
            let mut last = first;
            while let Some(next) = neighbours.get_mut(&last).and_then(Vec::pop) {
                neighbours.entry(next).or_default().retain(|&other| other != last);
                line.push(next);
                last = next;
            }
            line.reverse();
        }
        if line.len() > 1 {
            lines.push(line);
        }
    }
    lines
}

fn node_place(side: usize, node: usize) -> Point {
    [node % side, node / side].map(|step| step as f64 / (side - 1) as f64)
}

/// The line between the nodes that are inside and those that are not. It stops at nodes that are neither.
pub fn border(side: usize, is_inside: impl Fn(usize) -> Option<bool>) -> Vec<Point> {
    let is_crossed = |[a, b]: Edge| is_inside(a).zip(is_inside(b)).is_some_and(|(a, b)| a != b);
    let midpoint = |[a, b]: Edge| [0, 1].map(|axis| (node_place(side, a)[axis] + node_place(side, b)[axis]) / 2.0);

    let mut border = Vec::new();
    for line in contours(side, is_crossed) {
        let mut points: Vec<Point> = line.into_iter().map(midpoint).collect();
        smooth(&mut points);
        border.extend(points);
        border.push(GAP);
    }
    border
}

/// Averages each inner point with its neighbours, with weights 1, 2 and 1.
fn smooth(points: &mut [Point]) {
    for _ in 0..SMOOTHING_PASSES {
        for k in 1..points.len() - 1 {
            points[k] = [0, 1].map(|axis| (points[k - 1][axis] + 2.0 * points[k][axis] + points[k + 1][axis]) / 4.0);
        }
    }
}

pub struct LabelPlace {
    pub at: Point,
    /// The distance to the region's border upwards and downwards. There is twice as much to each side.
    pub clearance: f64,
}

/// The place farthest inside a region, by a distance transform in two passes.
pub fn label_place(side: usize, is_inside: impl Fn(usize) -> bool) -> LabelPlace {
    /// A step between rows counts for this many between columns, since words are wider than they are tall.
    const ROW_STEP: usize = 2;
    let nodes = 0..side * side;

    let mut depths: Vec<usize> = nodes.clone().map(|node| if is_inside(node) { side } else { 0 }).collect();
    for node in nodes.clone().chain(nodes.clone().rev()) {
        let depth =
            |row: usize, column: usize| if row < side && column < side { depths[row * side + column] } else { 0 };
        let row = node / side;
        let column = node % side;
        let sideways = depth(row, column.wrapping_sub(1)).min(depth(row, column + 1)) + 1;
        let vertically = depth(row.wrapping_sub(1), column).min(depth(row + 1, column)) + ROW_STEP;
        depths[node] = depths[node].min(sideways).min(vertically);
    }

    let deepest = depths.iter().copied().max().unwrap_or(0);
    let ties: Vec<usize> = nodes.filter(|&node| depths[node] == deepest).collect();
    LabelPlace { at: node_place(side, ties[ties.len() / 2]), clearance: deepest as f64 / ROW_STEP as f64 / side as f64 }
}
