//! What looks the same in every figure: how a quantity is named, and the marks for stability, cycles and compared runs.

use crate::{Dash, Ink, Label, Mark, Point, Shape, Stroke, Theme};
use creel_core::analysis::law::Law;
use creel_core::analysis::stability::Stability;
use creel_core::report::noun::Noun;

pub const CYCLE_INK: Ink = Ink::PURPLE;
/// The most bytes of a title that fit beside one of several stacked charts.
const STACKED_TITLE: usize = 12;
/// Thinner than the present run, which should stand out.
const COMPARED_WIDTH: f64 = 1.6;
/// The line that leads the eye from step to step.
const JOINING_WIDTH: f64 = 0.9;
/// Only the last steps of a longer run get dots, which would otherwise stall a slider.
const MOST_DOTS: usize = 3000;
/// Against time, the steps of a longer run are too close to be told apart as dots.
const MOST_DOTS_IN_TIME: usize = 1000;

/// A dot at each step of a run.
pub fn step_dots(points: &[Point], ink: Ink) -> Mark {
    Mark::Scatter { points: points[points.len().saturating_sub(MOST_DOTS)..].to_vec(), ink, name: String::new() }
}

/// One series against time. A model that steps has values only at its steps, so those are dots on a faint line.
pub fn run_marks(law: Law, points: Vec<Point>, stroke: Stroke, label: Option<Label>) -> Vec<Mark> {
    if law == Law::Flow {
        return vec![Mark::Curve { points, stroke, label }];
    }
    let dots = step_dots(if points.len() <= MOST_DOTS_IN_TIME { &points } else { &[] }, stroke.ink);
    vec![Mark::Curve { points, stroke: Stroke { width: JOINING_WIDTH, ..stroke }, label }, dots]
}

pub fn curve_label(noun: &Noun) -> Label {
    Label { long: noun.bare().to_owned(), short: noun.symbol.clone() }
}

/// The title of a vertical axis.
pub fn chart_title(noun: &Noun, is_stacked: bool) -> String {
    let is_too_long = is_stacked && noun.bare().len() > STACKED_TITLE;
    if is_too_long { &noun.symbol } else { noun.bare() }.to_owned()
}

/// The line at a parameter's present value. Only the top chart names it; a blank label keeps it dashed in the others.
pub fn present_value_line(at: f64, is_top_chart: bool) -> Mark {
    Mark::VerticalLine { at, label: if is_top_chart { "now" } else { " " }.into() }
}

pub fn stability_shape(stability: Stability) -> Shape {
    match stability {
        Stability::Stable => Shape::Dot,
        Stability::Unstable => Shape::Ring,
        Stability::Marginal => Shape::Diamond,
    }
}

/// A stable cycle is solid, and an unstable one dashed.
pub const fn cycle_stroke(stability: Stability) -> Stroke {
    match stability {
        Stability::Stable => Stroke { ink: CYCLE_INK, width: 3.0, dash: Dash::Solid },
        Stability::Unstable => Stroke { ink: CYCLE_INK, width: 1.6, dash: Dash::Dashed },
        Stability::Marginal => Stroke { ink: CYCLE_INK, width: 2.0, dash: Dash::Dotted },
    }
}

/// The stroke of a run that is compared with the present one. The last hue is left out, as it is close to the present
/// run's.
pub fn compared_stroke(run: usize) -> Stroke {
    const DASHES: [Dash; 3] = [Dash::Dashed, Dash::Dotted, Dash::Solid];
    Stroke { ink: Ink::Series(run % (Theme::HUES - 1)), width: COMPARED_WIDTH, dash: DASHES[run % DASHES.len()] }
}
