//! Places the words of spots, uprights and regions where they cover least.

use crate::plot::layout::text_width;
use crate::{Chart, Ink, Mark, PlotArea, Point};

/// A centre, and half the width and height.
type Area = [Point; 2];

fn overlap(a: &Area, b: &Area) -> bool {
    (0..2).all(|k| (a[0][k] - b[0][k]).abs() < a[1][k] + b[1][k])
}

/// Each caption with the place of its centre.
pub fn captions<'a>(chart: &'a Chart, frame: &PlotArea, font: f64) -> Vec<(&'a str, Point, Ink)> {
    let (mut wanted, mut taken, mut inked) = (Vec::new(), Vec::<Area>::new(), Vec::new());
    for mark in &chart.marks {
        match mark {
            Mark::Marker { at, ink, label, .. } if frame.contains(frame.to_pixels(*at)) => {
                taken.push([frame.to_pixels(*at), [0.4 * font; 2]]);
                let around = [
                    [1.0, -1.0],
                    [-1.0, -1.0],
                    [0.0, -1.3],
                    [1.2, 0.0],
                    [1.0, 1.0],
                    [-1.0, 1.0],
                    [-1.2, 0.0],
                    [0.0, 1.3],
                ];
                wanted.push((0, label, frame.to_pixels(*at), around.to_vec(), *ink));
            }
            Mark::VerticalLine { at, label } if frame.contains([frame.to_pixels([*at, 1.0])[0], frame.top]) => {
                let height = (frame.bottom - frame.top) / font;
                let beside = [-1.0, -0.9 * height, -0.5 * height].into_iter().flat_map(|up| [[1.0, up], [-1.0, up]]);
                wanted.push((1, label, [frame.to_pixels([*at, 1.0])[0], frame.bottom], beside.collect(), Ink::Muted));
            }
            Mark::Region { at, words } => {
                wanted.push((2, words, frame.to_pixels(*at), vec![[0.0, 0.0], [0.0, 1.0], [0.0, -1.0]], Ink::Text))
            }
            Mark::Curve { points, .. } | Mark::Path { points, .. } => inked.push(points),
            _ => {}
        }
    }
    wanted.retain(|(_, words, ..)| !words.trim().is_empty());
    wanted.sort_by_key(|(rank, ..)| *rank);
    let mut placed = Vec::new();
    for (rank, words, anchor, ways, ink) in wanted.into_iter().take(24) {
        let half = [text_width(words) * font / 2.0, 0.5 * font];
        let area = |way: &Point| -> Area {
            let x = anchor[0] + way[0].clamp(-1.0, 1.0) * half[0] + way[0] * 0.45 * font;
            [
                [
                    if rank == 2 { x.min(frame.right - half[0]).max(frame.left + half[0]) } else { x },
                    anchor[1] + way[1] * 0.85 * font,
                ],
                half,
            ]
        };
        let cost = |area: &Area| {
            let corners = [-1.0, 1.0].map(|side| [0, 1].map(|k| area[0][k] + side * half[k]));
            let crosses = |points: &&&Vec<Point>| {
                points
                    .iter()
                    .step_by(1 + points.len() / 400)
                    .any(|&point| overlap(area, &[frame.to_pixels(point), [1.0; 2]]))
            };
            20 * taken.iter().filter(|other| overlap(area, other)).count()
                + 10 * usize::from(!corners.iter().all(|&corner| frame.contains(corner)))
                + inked.iter().filter(crosses).count().min(9)
        };
        if let Some(best) = ways.iter().map(area).min_by_key(cost).filter(|best| rank == 0 || cost(best) < 20) {
            taken.push(best);
            placed.push((words.as_str(), best[0], ink));
        }
    }
    placed
}
