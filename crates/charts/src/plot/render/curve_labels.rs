//! Writes each curve's label in the right-hand margin, as near to the curve's end as the other labels allow. That spares
//! the reader a legend.

use super::painter::Painter;
use crate::plot::area::PlotArea;
use crate::plot::figure::Chart;
use crate::plot::layout::{LABEL_GAP_LINES, LabelLines};
use crate::plot::pen::Align;
use crate::plot::point::Point;
use creel_core::numerics::sort_by;

/// In ems.
const LINE_HEIGHT: f64 = 1.05;
/// From the plot area to the labels, in lines.
const INDENT: f64 = 0.45;
/// How far labels may reach above and below the plot area, in lines, which is about half the gap between charts.
const OVERHANG_ABOVE: f64 = 0.7;
const OVERHANG_BELOW: f64 = 0.55;
/// Each pass pushes only neighbours apart, so a pile of labels takes many to open out.
const SPREADING_PASSES: usize = 40;

/// The vertical room that one label takes, in pixels.
struct Slot {
    centre: f64,
    height: f64,
}

pub fn draw(painter: &mut Painter, chart: &Chart, area: &PlotArea, labels: &[LabelLines]) {
    let line_height = LINE_HEIGHT * painter.font;

    let mut slots = Vec::new();
    for ((points, ..), lines) in chart.labelled_curves().zip(labels) {
        let height = line_height * (lines.len() as f64 + LABEL_GAP_LINES);
        slots.push(Slot { centre: end_height(points, area), height });
    }
    spread(&mut slots, area.top - OVERHANG_ABOVE * line_height, area.bottom + OVERHANG_BELOW * line_height);

    let x = area.right + INDENT * line_height;
    for (((_, stroke, _), lines), slot) in chart.labelled_curves().zip(labels).zip(slots) {
        let middle_row = (lines.len() - 1) as f64 / 2.0;
        for (row, words) in lines.iter().enumerate() {
            let y = slot.centre + line_height * (row as f64 - middle_row);
            painter.write(words, [x, y], stroke.ink, Align::Left);
        }
    }
}

/// The height in pixels of a curve's last point that has one.
fn end_height(points: &[Point], area: &PlotArea) -> f64 {
    let last = points.iter().rev().map(|&[_, y]| area.y_to_pixels(y)).find(|y| !y.is_nan());
    last.unwrap_or(area.bottom).clamp(area.top, area.bottom)
}

/// Moves slots as little as will keep them apart and between two limits.
fn spread(slots: &mut [Slot], top: f64, bottom: f64) {
    let mut order: Vec<usize> = (0..slots.len()).collect();
    sort_by(&mut order, |&a, &b| slots[a].centre.total_cmp(&slots[b].centre));

    for _ in 0..SPREADING_PASSES {
        for pair in order.windows(2) {
            let [upper, lower] = [pair[0], pair[1]];
            let needed = (slots[upper].height + slots[lower].height) / 2.0;
            let overlap = (needed - (slots[lower].centre - slots[upper].centre)).max(0.0);
            slots[upper].centre -= overlap / 2.0;
            slots[lower].centre += overlap / 2.0;
        }
        for slot in slots.iter_mut() {
            slot.centre = slot.centre.max(top + slot.height / 2.0).min(bottom - slot.height / 2.0);
        }
    }
}
