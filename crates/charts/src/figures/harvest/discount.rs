//! The optimal effort against the discount rate.

use super::common::{NEUTRAL, RENT, Reference, effort_noun, reference_points};
use crate::{Axis, Dash, Figure, Label, Mark, Point, Range, Shape};
use creel_core::analysis::economics::optima::Optima;
use creel_core::analysis::economics::{Fishery, Optimum};

/// From a rate at which the optimum is close to MEY, to one at which it is close to open access.
const RATES: [f64; 2] = [1e-3, 10.0];

/// One fleet's optimal effort, between those of MEY and open access, with a dot at the present rate.
pub fn trend(fishery: &Fishery, optima: &Optima, fleet: usize) -> Figure {
    let place = |optimum: &Optimum| [optimum.discount, optimum.point.efforts[fleet]];
    let line: Vec<Point> = optima.trend.iter().map(place).collect();
    let mut efforts: Vec<f64> = line.iter().map(|&[_, effort]| effort).collect();

    let mut marks = Vec::new();
    for (reference, point) in reference_points(optima).filter(|(reference, _)| *reference != Reference::Msy) {
        let effort = point.efforts[fleet];
        efforts.push(effort);
        let level = RATES.map(|rate| [rate, effort]).to_vec();
        marks.push(Mark::labelled_line(level, NEUTRAL.with(Dash::Dotted), Label::new(reference.name())));
    }
    marks.push(Mark::labelled_line(line, RENT, Label::new("optimal")));
    if let Ok(optimum) = &optima.optimal {
        marks.push(Mark::marker(place(optimum), Shape::Dot, ""));
    }

    let x = Axis::new(Range::around(RATES.into_iter(), true), "discount rate");
    let y = Axis::from_zero(efforts.into_iter(), format!("effort, {}", effort_noun(fishery, fleet).symbol));
    Figure::new(x, y, marks)
}
