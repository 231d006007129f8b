//! The largest Lyapunov exponent along one parameter, within a band of its error.

use super::bifurcation::parameter_axis;
use super::conventions::present_value_line;
use crate::{Axis, Figure, Ink, Label, LegendEntry, LegendSymbol, Mark, Point, Stroke};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::analysis::exponent::{Exponent, Refusal};
use creel_core::language::Model;

const ERROR_FILL: Ink = Ink::Tint(0);
/// The exponent can dive towards minus infinity, so with chaos the axis goes down only this many times as far as up.
const DEPTH: f64 = 3.0;

pub fn figure(model: &Model, span: ParameterRange, exponents: &[(f64, Result<Exponent, Refusal>)], now: f64) -> Figure {
    let finite = |found: &Result<Exponent, Refusal>| found.ok().filter(|found| found.value.is_finite());
    let edge = |errors: f64| -> Vec<Point> {
        let height = |found| finite(found).map_or(f64::NAN, |found| found.value + errors * found.error);
        exponents.iter().map(|(value, found)| [*value, height(found)]).collect()
    };
    let [lower, middle, upper] = [-1.0, 0.0, 1.0].map(edge);
    if middle.iter().all(|point| point[1].is_nan()) {
        return Figure::default();
    }

    let unbroken = [&lower, &upper].map(|edge| edge.split(|point| point[1].is_nan()));
    let [lowers, uppers] = unbroken;
    let band = |(lower, upper): (&[Point], &[Point])| Mark::Polygon {
        outline: lower.iter().chain(upper.iter().rev()).copied().collect(),
        ink: ERROR_FILL,
    };
    let mut marks: Vec<Mark> = lowers.zip(uppers).filter(|(lower, _)| lower.len() > 1).map(band).collect();

    let chaotic =
        exponents.iter().filter_map(|(value, found)| Some([*value, found.ok().filter(Exponent::is_chaotic)?.value]));
    let chaotic: Vec<Point> = chaotic.collect();
    let floor = chaotic.iter().map(|point| -DEPTH * point[1]).reduce(f64::min).unwrap_or(f64::NEG_INFINITY);
    let heights = lower.iter().chain(&upper).filter(|point| !point[1].is_nan()).map(|point| point[1].max(floor));
    let y = Axis::from_zero(heights, "Lyapunov exponent");

    let mut legend = vec![LegendEntry { symbol: LegendSymbol::Patch(ERROR_FILL), meaning: "its error".into() }];
    marks.push(Mark::line(vec![[span.from, 0.0], [span.to, 0.0]], Stroke::hairline(Ink::Muted)));
    marks.push(Mark::labelled_line(
        middle,
        Stroke::bold(Ink::BLUE),
        Label { long: "exponent".into(), short: "λ".into() },
    ));
    if !chaotic.is_empty() {
        marks.push(Mark::Scatter { points: chaotic, ink: Ink::ORANGE, name: "chaotic".into() });
        legend.push(LegendEntry { symbol: LegendSymbol::Patch(Ink::ORANGE), meaning: "chaotic".into() });
    }
    marks.push(present_value_line(now, true));
    Figure { legend, ..Figure::new(parameter_axis(model, span), y, marks) }
}
