//! The figures of the Equilibria view.

use crate::{Axis, Figure, Ink, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::delay::Sweep;
use creel_core::analysis::lyapunov::Lyapunov;
use creel_core::analysis::stability::Stability;
use creel_core::report::run::SolvedRun;
use num_complex::Complex64;

/// Roots on the complex plane, with the unstable half shaded.
pub fn roots(roots: &[Complex64]) -> Figure {
    let size = roots.iter().map(|root| root.norm()).fold(0.0, f64::max);
    let size = if size > 0.0 { size } else { 1.0 };
    let reach = roots.iter().map(|root| root.re.abs()).fold(0.05 * size, f64::max);
    let (left, right) =
        roots.iter().fold((-0.4 * reach, 0.4 * reach), |(left, right), root| (left.min(root.re), right.max(root.re)));
    let height = roots.iter().fold(0.3 * size, |height, root| height.max(root.im));
    let around = |low: f64, high: f64| Range::around([1.1 * low, 1.1 * high].into_iter(), false);
    let mut marks = vec![
        Mark::Band { from: 0.0, to: f64::MAX, label: "growth".into() },
        Mark::VerticalLine { at: 0.0, label: String::new() },
    ];
    marks.extend(roots.iter().map(|root| Mark::Marker {
        at: [root.re, root.im],
        shape: if root.re > 0.0 {
            Shape::Ring
        } else if root.re < 0.0 {
            Shape::Dot
        } else {
            Shape::Diamond
        },
        ink: Ink::Series(if root.re > 0.0 { 2 } else { 0 }),
        label: String::new(),
    }));
    Figure::new(
        Axis::new(around(left, right), "real part"),
        Axis::new(around(-height, height), "imaginary part"),
        marks,
    )
}

/// The leading real part against a delay, which is now at `present`.
pub fn delay(sweep: &Sweep, leading: &[Point], title: String, present: f64) -> Figure {
    let unstable = sweep.stretches.iter().filter(|stretch| stretch.stability == Some(Stability::Unstable));
    let mut marks: Vec<Mark> =
        unstable.map(|stretch| Mark::Band { from: stretch.from, to: stretch.to, label: "unstable".into() }).collect();
    // The curve passes through each end of a stable stretch, however the samples fall.
    let edges = sweep
        .stretches
        .windows(2)
        .filter(|pair| pair.iter().all(|stretch| stretch.stability.is_some()))
        .map(|pair| [pair[0].to, 0.0]);
    let mut points: Vec<Point> = leading.iter().copied().chain(edges).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let y = Axis::new(
        Range::around(points.iter().flat_map(|point| [point[1], -0.1 * point[1]]), false),
        "leading real part",
    );
    let x = Axis::new(Range::exact(0.0, points.last().map_or(1.0, |last| last[0])), title);
    marks.extend([
        Mark::Curve { points, stroke: Stroke::series(0), label: None },
        Mark::VerticalLine { at: present, label: "now".into() },
    ]);
    Figure::new(x, y, marks)
}

/// V along the run.
pub fn lyapunov(solved: &SolvedRun, lyapunov: &Lyapunov) -> Figure {
    let (samples, model) = (&solved.samples, solved.study.model());
    let state = |k: usize| {
        samples
            .series
            .iter()
            .zip(&model.variables)
            .filter(|(_, variable)| !variable.running_total)
            .map(|(values, _)| values[k])
            .collect::<Vec<_>>()
    };
    let points: Vec<Point> = samples.t.iter().enumerate().map(|(k, &t)| [t, lyapunov.value(&state(k))]).collect();
    let y = Axis::new(Range::around(points.iter().map(|point| point[1]).chain([0.0]), false), "V");
    Figure::new(
        Axis::time(solved.study.setup.time),
        y,
        vec![Mark::Curve { points, stroke: Stroke::series(0), label: None }],
    )
}
