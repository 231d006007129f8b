//! A bar for each parameter's elasticity, the largest at the top.

use crate::plot::point::rectangle;
use crate::{Axis, Figure, Ink, Mark, Range};
use creel_core::analysis::explore::sensitivity::Sensitivity;
use creel_core::exchange::csv::{Cells, Column};
use creel_core::language::Model;

/// More would leave no room for their names. The table lists them all.
const MOST_BARS: usize = 12;
/// Bars are one unit apart, and two thirds of that thick.
const HALF_THICKNESS: f64 = 0.33;
/// From the middle of an outer bar to the end of the axis.
const MARGIN: f64 = 0.6;

pub fn figure(model: &Model, found: &Sensitivity) -> Figure {
    if found.ranked.is_empty() {
        return Figure::default();
    }
    let names: Vec<String> = found.ranked.iter().map(|&(index, _)| model.parameters[index].name.plain()).collect();
    let elasticities: Vec<f64> = found.ranked.iter().map(|&(_, elasticity)| elasticity).collect();
    let count = names.len().min(MOST_BARS);

    // Rows are counted from the bottom.
    let mut marks = Vec::new();
    for (row, &elasticity) in elasticities[..count].iter().rev().enumerate() {
        let outline = rectangle([0.0, row as f64 - HALF_THICKNESS], [elasticity, row as f64 + HALF_THICKNESS]);
        let ink = if elasticity > 0.0 { Ink::BLUE } else { Ink::ORANGE };
        marks.push(Mark::Polygon { outline: outline.to_vec(), ink });
    }
    marks.push(Mark::vertical_line(0.0));

    let x = Axis::from_zero(elasticities[..count].iter().copied(), "% change, for a rise of 1%");
    let y = Axis {
        categories: names[..count].iter().rev().cloned().collect(),
        ..Axis::new(Range::exact(-MARGIN, count as f64 - (1.0 - MARGIN)), "")
    };
    let table = vec![
        Column { heading: "parameter".into(), cells: Cells::Words(names) },
        Column::numbers("elasticity", elasticities),
    ];
    Figure { table, ..Figure::new(x, y, marks) }
}
