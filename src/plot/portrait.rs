//! The phase portrait of a run.

use super::series::in_scale;
use super::{Axis, Figure, Ink, Mark, Range, Shape, Stroke};
use crate::language::{Model, Symbol};
use crate::report::noun::Noun;
use crate::report::run::Solved;
use crate::scenario::Scenario;

/// The variables on the axes: those asked for, or else the first two.
pub fn axes(model: &Model, scenario: &Scenario) -> Vec<usize> {
    let index = |name: &String| if let Some(Symbol::Variable(index)) = model.find(name) { Some(index) } else { None };
    let asked: Vec<usize> = scenario.axes.iter().filter_map(index).collect();
    if asked.is_empty() { (0..model.variables.len()).take(2).collect() } else { asked }
}

pub fn figure(solved: &Solved, axes: [usize; 2], log: bool) -> Figure {
    let [x, y] = axes
        .map(|i| Axis::new(Range::around(in_scale(solved, i), log), Noun::variable(solved.study.model(), i).title()));
    let points: Vec<_> = (0..solved.samples.t.len()).map(|k| axes.map(|i| solved.samples.series[i][k])).collect();
    let start = Mark::Spot { at: points[0], shape: Shape::Square, ink: Ink::Text, label: "start".into() };
    let end = Mark::Spot { at: points[points.len() - 1], shape: Shape::Dot, ink: Ink::Text, label: String::new() };
    Figure::new(
        x,
        y,
        vec![Mark::Path { points, stroke: Stroke { width: 1.75, ..Stroke::bold(Ink::Text) } }, start, end],
    )
}
