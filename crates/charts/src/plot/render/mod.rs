//! Draws a figure that has been laid out, with any pen.
//!
//! A figure has three layers: a background of shading, grid and axes, then its marks, then the words that name those.
//! Words are slow to place and to draw, so while a slider moves the page draws only the marks in every frame.

mod annotations;
mod axes;
mod curve_labels;
mod marker;
mod marks;
mod painter;
mod shading;

pub use marker::{MARKER_RADIUS, draw_marker};

use super::figure::{Chart, Figure, Style};
use super::layout::Layout;
use super::mark::Mark;
use super::pen::Pen;
use painter::Painter;

pub fn render(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    render_background(figure, layout, pen);
    render_marks(figure, layout, pen);
    render_words(figure, layout, pen);
}

/// Bands, cells, axes and densities.
pub fn render_background(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut painter = Painter::new(pen, layout.font, figure.style);
    let has_axes = figure.style == Style::Axes;

    for (index, (chart, area)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        shading::draw(&mut painter, chart, area);
        if has_axes {
            axes::draw(&mut painter, chart, area, layout, &layout.y_ticks[index]);
        }
        for mark in &chart.marks {
            if let Mark::Density(density) = mark {
                density.draw(painter.pen, area, painter.scale);
            }
        }
    }
    if has_axes {
        axes::label_horizontal(&mut painter, &figure.x.title, layout);
    }
}

/// Curves, markers, dots and arrows.
pub fn render_marks(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut painter = Painter::new(pen, layout.font, figure.style);

    for (chart, area) in figure.charts.iter().zip(&layout.areas) {
        for mark in chart.marks.iter().filter(|mark| !is_note(mark)) {
            marks::draw(&mut painter, mark, area);
        }
    }
}

/// The labels of curves, notes and annotations.
pub fn render_words(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut painter = Painter::new(pen, layout.font, figure.style);

    for (index, (chart, area)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        if figure.style == Style::Axes {
            curve_labels::draw(&mut painter, chart, area, &layout.labels[index]);
        }
        for note in chart.marks.iter().filter(|mark| is_note(mark)) {
            marks::draw(&mut painter, note, area);
        }
        if figure.style != Style::Thumbnail {
            annotations::draw(&mut painter, chart, area);
        }
    }
}

fn is_note(mark: &Mark) -> bool {
    matches!(mark, Mark::Note { .. })
}

/// The figure with only its axes, its shading and its notes, which number the axes of a space. While these stay the same,
/// new marks can be drawn in front of an old picture of the other layers.
pub fn background(figure: &Figure) -> Figure {
    let is_kept = |mark: &&Mark| matches!(mark, Mark::Band { .. } | Mark::Cells { .. } | Mark::Note { .. });
    let stripped =
        |chart: &Chart| Chart { y: chart.y.clone(), marks: chart.marks.iter().filter(is_kept).cloned().collect() };
    Figure { style: figure.style, ..Figure::stacked(figure.x.clone(), figure.charts.iter().map(stripped).collect()) }
}
