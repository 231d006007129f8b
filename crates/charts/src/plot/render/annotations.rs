//! Writes the words of markers, vertical lines and regions where they cover least.
//!
//! Each annotation has a few candidate places round its anchor. In order of importance, each takes its cheapest, where
//! the cost counts what it would cover.

use super::painter::Painter;
use crate::plot::area::PlotArea;
use crate::plot::figure::Chart;
use crate::plot::mark::Mark;
use crate::plot::pen::{Align, text_width};
use crate::plot::point::Point;
use crate::plot::theme::Ink;
use creel_core::numerics::sort_by;

/// More than this could not be read.
const MOST_ANNOTATIONS: usize = 24;

/// Candidates are steps to the right and downwards from the anchor, the preferred ones first.
const AROUND_MARKER: [Point; 8] =
    [[1.0, -1.0], [-1.0, -1.0], [0.0, -1.3], [1.2, 0.0], [1.0, 1.0], [-1.0, 1.0], [-1.2, 0.0], [0.0, 1.3]];
const WITHIN_REGION: [Point; 3] = [[0.0, 0.0], [0.0, 1.0], [0.0, -1.0]];
/// A vertical line's words go at its foot, or else at these fractions of its height.
const UP_THE_LINE: [f64; 2] = [0.9, 0.5];
/// A step across and a step down, in ems. A step across also clears half the words' width.
const STEP: Point = [0.45, 0.85];

/// Half the size of a marker, in ems.
const MARKER_HALF_SIZE: f64 = 0.4;
/// Half the size of a point of a curve, in pixels.
const CURVE_HALF_SIZE: f64 = 1.0;
/// A curve is tested at no more than about this many of its points.
const CURVE_PROBES: usize = 400;

/// Covering a marker or other words is worse than leaving the plot area, and that is worse than crossing any curves.
const OVERLAP_COST: usize = 20;
const OUTSIDE_COST: usize = 10;
const MOST_CURVES_COST: usize = OUTSIDE_COST - 1;

/// What an annotation names, the most important first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Marker,
    VerticalLine,
    Region,
}

struct Annotation<'a> {
    subject: Subject,
    words: &'a str,
    ink: Ink,
    /// In pixels.
    anchor: Point,
    candidates: Vec<Point>,
}

/// In pixels.
struct Bounds {
    centre: Point,
    half_size: Point,
}

/// What words should keep clear of.
struct Obstacles<'a> {
    area: &'a PlotArea,
    /// Markers, and the words already written.
    taken: Vec<Bounds>,
    curves: Vec<&'a [Point]>,
}

pub fn draw(painter: &mut Painter, chart: &Chart, area: &PlotArea) {
    let font = painter.font;
    let mut annotations: Vec<Annotation> =
        chart.marks.iter().filter_map(|mark| Annotation::of(mark, area, font)).collect();
    annotations.retain(|annotation| !annotation.words.trim().is_empty());
    sort_by(&mut annotations, |a, b| a.subject.cmp(&b.subject));

    let mut obstacles = Obstacles::new(chart, area, font);
    for (index, annotation) in annotations.iter().enumerate().take(MOST_ANNOTATIONS) {
        let places = annotation.candidates.iter().map(|&steps| annotation.bounds(steps, area, font));
        let Some(best) = places.min_by_key(|bounds| obstacles.cost(bounds)) else { continue };

        // Each kind of marker is named at least once. Other words are left out sooner than written over something.
        let is_repeated = annotations[..index].iter().any(|earlier| earlier.words == annotation.words);
        let is_written = match annotation.subject {
            Subject::Marker => !is_repeated || obstacles.cost(&best) < OUTSIDE_COST,
            Subject::VerticalLine | Subject::Region => obstacles.cost(&best) < OVERLAP_COST,
        };
        if is_written {
            painter.write(annotation.words, best.centre, annotation.ink, Align::Centre);
            obstacles.taken.push(best);
        }
    }
}

impl<'a> Annotation<'a> {
    fn of(mark: &'a Mark, area: &PlotArea, font: f64) -> Option<Annotation<'a>> {
        match mark {
            Mark::Marker { at, ink, label, .. } => Some(Annotation {
                subject: Subject::Marker,
                words: label,
                ink: *ink,
                anchor: area.visible(*at)?,
                candidates: AROUND_MARKER.to_vec(),
            }),
            Mark::VerticalLine { at, label } if area.contains([area.x_to_pixels(*at), area.top]) => {
                let height = area.height() / font;
                let steps_up = [1.0, UP_THE_LINE[0] * height, UP_THE_LINE[1] * height];
                Some(Annotation {
                    subject: Subject::VerticalLine,
                    words: label,
                    ink: Ink::Muted,
                    anchor: [area.x_to_pixels(*at), area.bottom],
                    candidates: steps_up.into_iter().flat_map(|up| [[1.0, -up], [-1.0, -up]]).collect(),
                })
            }
            Mark::RegionName { at, words } => Some(Annotation {
                subject: Subject::Region,
                words,
                ink: Ink::Text,
                anchor: area.to_pixels(*at),
                candidates: WITHIN_REGION.to_vec(),
            }),
            _ => None,
        }
    }

    /// The room that the words take at one of their candidates.
    fn bounds(&self, [right, down]: Point, area: &PlotArea, font: f64) -> Bounds {
        let half_width = text_width(self.words) * font / 2.0;
        let mut x = self.anchor[0] + right.clamp(-1.0, 1.0) * half_width + right * STEP[0] * font;
        if self.subject == Subject::Region {
            x = x.min(area.right - half_width).max(area.left + half_width);
        }
        let y = self.anchor[1] + down * STEP[1] * font;
        Bounds { centre: [x, y], half_size: [half_width, font / 2.0] }
    }
}

impl Bounds {
    fn overlaps(&self, other: &Bounds) -> bool {
        (0..2).all(|axis| (self.centre[axis] - other.centre[axis]).abs() < self.half_size[axis] + other.half_size[axis])
    }

    fn is_within(&self, area: &PlotArea) -> bool {
        let [x, y] = self.centre;
        let [dx, dy] = self.half_size;
        area.contains([x - dx, y - dy]) && area.contains([x + dx, y + dy])
    }
}

impl<'a> Obstacles<'a> {
    fn new(chart: &'a Chart, area: &'a PlotArea, font: f64) -> Obstacles<'a> {
        let mut obstacles = Obstacles { area, taken: Vec::new(), curves: Vec::new() };
        for mark in &chart.marks {
            match mark {
                Mark::Marker { at, .. } => {
                    if let Some(centre) = area.visible(*at) {
                        obstacles.taken.push(Bounds { centre, half_size: [MARKER_HALF_SIZE * font; 2] });
                    }
                }
                Mark::Curve { points, .. } | Mark::Path { points, .. } => obstacles.curves.push(points),
                _ => {}
            }
        }
        obstacles
    }

    fn cost(&self, bounds: &Bounds) -> usize {
        let covers = |&point: &Point| {
            bounds.overlaps(&Bounds { centre: self.area.to_pixels(point), half_size: [CURVE_HALF_SIZE; 2] })
        };
        let crosses = |curve: &[Point]| curve.iter().step_by(1 + curve.len() / CURVE_PROBES).any(covers);

        let overlaps = self.taken.iter().filter(|other| bounds.overlaps(other)).count();
        let outside = if bounds.is_within(self.area) { 0 } else { OUTSIDE_COST };
        let crossings = self.curves.iter().filter(|curve| crosses(curve)).count();
        OVERLAP_COST * overlaps + outside + crossings.min(MOST_CURVES_COST)
    }
}
