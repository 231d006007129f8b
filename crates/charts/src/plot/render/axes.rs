//! Draws axes: their lines, grid, ticks and titles. Lengths are in ems.

use super::painter::Painter;
use crate::plot::area::PlotArea;
use crate::plot::figure::Chart;
use crate::plot::layout::Layout;
use crate::plot::mark::Mark;
use crate::plot::pen::{Align, text_width};
use crate::plot::range::Tick;
use crate::plot::theme::Ink;

const TICK_LENGTH: f64 = 0.3;
/// From the vertical axis to the right-hand end of its labels.
const Y_LABEL_OFFSET: f64 = 0.5;
/// From the figure's left edge to the middle of the vertical axis's title.
const Y_TITLE_OFFSET: f64 = 0.7;
/// From the horizontal axis down to the middle of its labels, and of its title.
const X_LABEL_OFFSET: f64 = 1.0;
const X_TITLE_OFFSET: f64 = 2.35;

/// One chart's axes, without the words of the horizontal one, which all charts share.
pub fn draw(painter: &mut Painter, chart: &Chart, area: &PlotArea, layout: &Layout, y_ticks: &[Tick]) {
    let font = painter.font;
    // Grid lines would cut up a map, so it gets ticks outside instead.
    let is_map = chart.marks.iter().any(|mark| matches!(mark, Mark::Cells { .. }));

    for tick in y_ticks {
        let y = area.y_to_pixels(tick.value);
        if is_map {
            painter.pen.rule([area.left, y], [area.left - TICK_LENGTH * font, y], Ink::Muted);
        } else {
            let is_zero = tick.value == 0.0 && chart.y.categories.is_empty();
            painter.pen.rule([area.left, y], [area.right, y], if is_zero { Ink::Faint } else { Ink::Grid });
        }
        painter.write(&tick.label, [area.left - Y_LABEL_OFFSET * font, y], Ink::Muted, Align::Right);
    }
    for tick in &layout.x_ticks {
        let x = area.x_to_pixels(tick.value);
        painter.pen.rule([x, area.bottom], [x, area.bottom + TICK_LENGTH * font], Ink::Muted);
    }

    painter.pen.rule([area.left, area.bottom], [area.right, area.bottom], Ink::Muted);
    painter.pen.rule([area.left, area.top], [area.left, area.bottom], Ink::Muted);

    let middle = (area.top + area.bottom) / 2.0;
    painter.write(&chart.y.title, [layout.inset + Y_TITLE_OFFSET * font, middle], Ink::Text, Align::Vertical);
}

/// The horizontal axis's tick labels and title, under the lowest chart.
pub fn label_horizontal(painter: &mut Painter, title: &str, layout: &Layout) {
    let Some(area) = layout.areas.last() else { return };
    let font = painter.font;
    let [figure_width, _] = layout.size;

    for tick in &layout.x_ticks {
        let half_width = text_width(&tick.label) * font / 2.0;
        let x = area.x_to_pixels(tick.value).min(figure_width - half_width);
        painter.write(&tick.label, [x, area.bottom + X_LABEL_OFFSET * font], Ink::Muted, Align::Centre);
    }

    let middle = (area.left + area.right) / 2.0;
    painter.write(title, [middle, area.bottom + X_TITLE_OFFSET * font], Ink::Text, Align::Centre);
}
