//! Lines and labels for the regions of a grid. Places are in shares of the axes.

use crate::Point;
use std::collections::HashMap;

/// Joins segments that share an end into the longest lines that they make.
pub fn chains<T: Copy + Eq + std::hash::Hash>(links: &[[T; 2]]) -> Vec<Vec<T>> {
    let mut neighbours: HashMap<T, Vec<T>> = HashMap::new();
    for &[a, b] in links {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    let mut chains = Vec::new();
    for &[first, _] in links {
        let mut chain = vec![first];
        for _ in 0..2 {
            while let Some((&last, next)) = chain.last().and_then(|last| Some((last, neighbours.get_mut(last)?.pop()?)))
            {
                neighbours.entry(next).or_default().retain(|&other| other != last);
                chain.push(next);
            }
            chain.reverse();
        }
        chains.extend((chain.len() > 1).then_some(chain));
    }
    chains
}

fn place(side: usize, k: usize) -> Point {
    [k % side, k / side].map(|step| step as f64 / (side - 1) as f64)
}

/// The pairs of neighbouring points between which a cell's corners change, paired up across the cell.
pub fn crossed_edges(side: usize, mut is_crossed: impl FnMut([usize; 2]) -> bool) -> Vec<[[usize; 2]; 2]> {
    let mut links = Vec::new();
    for k in (0..side * (side - 1)).filter(|k| k % side < side - 1) {
        let edges = [[k, k + 1], [k + 1, k + side + 1], [k + side, k + side + 1], [k, k + side]];
        let crossed: Vec<[usize; 2]> = edges.into_iter().filter(|&edge| is_crossed(edge)).collect();
        links.extend(crossed.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
    }
    links
}

/// The line between the points that are inside and those that are not, with its steps smoothed away.
pub fn border(side: usize, inside: impl Fn(usize) -> Option<bool>) -> Vec<Point> {
    let links = crossed_edges(side, |[a, b]| inside(a).zip(inside(b)).is_some_and(|(a, b)| a != b));
    let line = |chain: Vec<[usize; 2]>| {
        let mut points: Vec<Point> =
            chain.iter().map(|&[a, b]| [0, 1].map(|k| (place(side, a)[k] + place(side, b)[k]) / 2.0)).collect();
        for j in (1..points.len() - 1).cycle().take(6 * (points.len() - 2)) {
            points[j] = [0, 1].map(|k| (points[j - 1][k] + 2.0 * points[j][k] + points[j + 1][k]) / 4.0);
        }
        points.into_iter().chain([[f64::NAN; 2]])
    };
    chains(&links).into_iter().flat_map(line).collect()
}

/// The place with most room for a label within a region, and how much room: half the height, with twice that each way across.
pub fn heart(side: usize, inside: impl Fn(usize) -> bool) -> (Point, f64) {
    let mut depth: Vec<usize> = (0..side * side).map(|k| if inside(k) { side } else { 0 }).collect();
    for k in (0..side * side).chain((0..side * side).rev()) {
        let at = |row: usize, column: usize| if row < side && column < side { depth[row * side + column] } else { 0 };
        let (row, column) = (k / side, k % side);
        let across = at(row, column.wrapping_sub(1)).min(at(row, column + 1)) + 1;
        depth[k] = depth[k].min(across).min(at(row.wrapping_sub(1), column).min(at(row + 1, column)) + 2);
    }
    let deepest = depth.iter().copied().max().unwrap_or(0);
    let ties: Vec<usize> = (0..side * side).filter(|&k| depth[k] == deepest).collect();
    (place(side, ties[ties.len() / 2]), deepest as f64 / 2.0 / side as f64)
}
