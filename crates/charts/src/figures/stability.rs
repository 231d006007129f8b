//! The figures of the Equilibria view: characteristic roots, the leading root against a delay, and a Lyapunov function.

use super::conventions::present_value_line;
use crate::plot::point::heights;
use crate::{Axis, Figure, Ink, LegendEntry, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::delay::Sweep;
use creel_core::analysis::law::Law;
use creel_core::analysis::lyapunov::Lyapunov;
use creel_core::analysis::stability::Stability;
use creel_core::report::run::SolvedRun;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The real and imaginary axes reach at least these fractions of the largest root's modulus, so that neither collapses
/// when all roots lie on the other.
const LEAST_REAL_REACH: f64 = 0.05;
const LEAST_IMAGINARY_REACH: f64 = 0.3;
/// Each half plane gets at least this fraction of the real reach, so that both are always seen.
const LEAST_HALF_PLANE: f64 = 0.4;
/// Keeps the outermost roots off the edge.
const ROOT_MARGIN: f64 = 1.1;
/// The delay's chart shows this fraction of its curve's size beyond zero, so that the axis of stability is inside it.
const BEYOND_ZERO: f64 = 0.1;
const UNIT_CIRCLE: Stroke = Stroke::thin(Ink::Muted);
const CIRCLE_CORNERS: u32 = 120;

/// Roots on the complex plane, with the unstable half shaded.
pub fn roots(roots: &[Complex64]) -> Figure {
    let largest = roots.iter().map(|root| root.norm()).fold(0.0, f64::max);
    let size = if largest > 0.0 { largest } else { 1.0 };

    let real_parts = || roots.iter().map(|root| root.re);
    let reach = real_parts().map(f64::abs).fold(LEAST_REAL_REACH * size, f64::max);
    let left = real_parts().fold(-LEAST_HALF_PLANE * reach, f64::min);
    let right = real_parts().fold(LEAST_HALF_PLANE * reach, f64::max);
    let top = roots.iter().map(|root| root.im).fold(LEAST_IMAGINARY_REACH * size, f64::max);
    let range = |low: f64, high: f64| Range::around([ROOT_MARGIN * low, ROOT_MARGIN * high].into_iter(), false);

    let mut marks = vec![Mark::Band { from: 0.0, to: f64::MAX, label: "growth".into() }, Mark::vertical_line(0.0)];
    marks.extend(roots.iter().map(|root| root_marker(root, Law::Flow)));
    if roots.is_empty() {
        marks.push(Mark::RegionName { at: [0.0, top / 2.0], words: "This state has no eigenvalues".into() });
    }
    Figure::new(Axis::new(range(left, right), "real part"), Axis::new(range(-top, top), "imaginary part"), marks)
}

/// A map's multipliers on the complex plane, with the unit circle.
pub fn multipliers(roots: &[Complex64]) -> Figure {
    let reach = ROOT_MARGIN * roots.iter().map(|root| root.norm()).fold(1.0, f64::max);
    let axis = |title: &str| Axis::new(Range::around([-reach, reach].into_iter(), false), title);

    let on_circle = |corner: u32| Complex64::cis(TAU * f64::from(corner) / f64::from(CIRCLE_CORNERS));
    let circle = (0..=CIRCLE_CORNERS).map(on_circle).map(|point| [point.re, point.im]).collect();
    let mut marks = vec![Mark::vertical_line(0.0), Mark::line(circle, UNIT_CIRCLE)];
    marks.extend(roots.iter().map(|root| root_marker(root, Law::Map)));

    let legend = vec![LegendEntry::line(UNIT_CIRCLE, "unit circle")];
    Figure { legend, is_square: true, ..Figure::new(axis("real part"), axis("imaginary part"), marks) }
}

fn root_marker(root: &Complex64, law: Law) -> Mark {
    let (shape, ink) = if law.grows(*root) {
        (Shape::Ring, Ink::ORANGE)
    } else if law.growth(*root) < 0.0 {
        (Shape::Dot, Ink::BLUE)
    } else {
        (Shape::Diamond, Ink::BLUE)
    };
    Mark::Marker { at: [root.re, root.im], shape, ink, label: String::new() }
}

/// The leading real part against a delay, which is now at `present`.
pub fn delay(sweep: &Sweep, leading: &[Point], title: String, present: f64) -> Figure {
    // The curve passes through zero at each change of stability, however the samples fall.
    let mut points = leading.to_vec();
    for pair in sweep.stretches.windows(2) {
        if pair.iter().all(|stretch| stretch.stability.is_some()) {
            points.push([pair[0].to, 0.0]);
        }
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let x = Axis::new(Range::exact(0.0, points.last().map_or(1.0, |last| last[0])), title);
    let values = heights(&points).flat_map(|height| [height, -BEYOND_ZERO * height]);
    let y = Axis::new(Range::around(values, false), "leading real part");

    let unstable = sweep.stretches.iter().filter(|stretch| stretch.stability == Some(Stability::Unstable));
    let mut marks: Vec<Mark> =
        unstable.map(|stretch| Mark::Band { from: stretch.from, to: stretch.to, label: "unstable".into() }).collect();
    marks.push(Mark::line(points, Stroke::bold(Ink::BLUE)));
    marks.push(present_value_line(present, true));
    Figure::new(x, y, marks)
}

/// The Lyapunov function V along the run.
pub fn lyapunov(solved: &SolvedRun, lyapunov: &Lyapunov) -> Figure {
    let samples = &solved.samples;
    let variables = samples.series.iter().zip(&solved.study.model().variables);
    let state_series: Vec<&Vec<f64>> =
        variables.filter(|(_, variable)| !variable.running_total).map(|(values, _)| values).collect();

    let point = |(sample, &t): (usize, &f64)| {
        let state: Vec<f64> = state_series.iter().map(|values| values[sample]).collect();
        [t, lyapunov.value(&state)]
    };
    let points: Vec<Point> = samples.t.iter().enumerate().map(point).collect();

    let y = Axis::from_zero(heights(&points), "V");
    Figure::new(Axis::time(solved.study.setup.time), y, vec![Mark::line(points, Stroke::bold(Ink::BLUE))])
}
