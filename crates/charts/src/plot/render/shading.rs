//! Draws a chart's bands and cells, which lie under everything else, the grid included.

use super::painter::Painter;
use crate::plot::area::PlotArea;
use crate::plot::figure::Chart;
use crate::plot::mark::{Fill, Mark};
use crate::plot::pen::{Align, Pen, text_width};
use crate::plot::point::rectangle;
use crate::plot::theme::Ink;

/// The room on each side of a band's label, and from the band's top to the label's middle, in ems.
const LABEL_PADDING: f64 = 0.4;
const LABEL_DROP: f64 = 0.8;
/// Each row of cells overlaps the next by this many pixels, so that no seam shows on a scaled screen.
const ROW_OVERLAP: f64 = 0.5;

pub fn draw(painter: &mut Painter, chart: &Chart, area: &PlotArea) {
    for mark in &chart.marks {
        match mark {
            Mark::Band { from, to, label } => draw_band(painter, area, [*from, *to], label),
            Mark::Cells { side, cells, palette } => draw_cells(painter.pen, area, *side, cells, palette),
            _ => {}
        }
    }
}

fn draw_band(painter: &mut Painter, area: &PlotArea, ends: [f64; 2], label: &str) {
    let [left, right] = ends.map(|x| area.x_to_pixels(x).clamp(area.left, area.right));
    painter.pen.fill(&rectangle([left, area.top], [right, area.bottom]), Ink::Shade);

    let font = painter.font;
    if right - left > (text_width(label) + 2.0 * LABEL_PADDING) * font {
        painter.write(label, [right - LABEL_PADDING * font, area.top + LABEL_DROP * font], Ink::Muted, Align::Right);
    }
}

/// Equal neighbours in a row are one rectangle, on whole pixels so that no seam shows.
fn draw_cells(pen: &mut dyn Pen, area: &PlotArea, side: usize, cells: &[u8], palette: &[Fill]) {
    let edge = |from: f64, to: f64, index: usize| (from + (to - from) * index as f64 / side as f64).round();

    for (row, cells) in cells.chunks(side).enumerate() {
        let bottom = edge(area.bottom, area.top, row);
        let top = edge(area.bottom, area.top, row + 1);
        if top >= bottom {
            continue;
        }

        let mut column = 0;
        for alike in cells.chunk_by(u8::eq) {
            let left = edge(area.left, area.right, column);
            column += alike.len();
            let right = edge(area.left, area.right, column);
            if let Some(fill) = palette.get(usize::from(alike[0])) {
                pen.fill(&rectangle([left, bottom], [right, top - ROW_OVERLAP]), fill.ink);
            }
        }
    }
}
