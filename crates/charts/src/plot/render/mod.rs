//! Draws a figure that has been laid out, with any pen.
//!
//! A figure has two layers. Its background is the shading, the grid and the axes, and its marks lie over that. Words are
//! slow to draw, so while a slider moves the page keeps a picture of the background and draws only the marks again.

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
}

/// Bands, cells and axes.
pub fn render_background(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut painter = Painter::new(pen, layout.font, figure.style);
    let has_axes = figure.style == Style::Axes;

    for (index, (chart, area)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        shading::draw(&mut painter, chart, area);
        if has_axes {
            axes::draw(&mut painter, chart, area, &layout.x_ticks, &layout.y_ticks[index]);
        }
    }
    if has_axes {
        axes::label_horizontal(&mut painter, &figure.x.title, layout);
    }
}

/// All that lies over the background.
pub fn render_marks(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut painter = Painter::new(pen, layout.font, figure.style);

    for (index, (chart, area)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        if figure.style == Style::Axes {
            curve_labels::draw(&mut painter, chart, area, &layout.labels[index]);
        }
        for mark in &chart.marks {
            marks::draw(&mut painter, mark, area);
        }
        if figure.style != Style::Thumbnail {
            annotations::draw(&mut painter, chart, area);
        }
    }
}

/// The figure with only the marks of its background. While it and the plot areas stay the same, so does that layer.
pub fn background(figure: &Figure) -> Figure {
    let is_shading = |mark: &&Mark| matches!(mark, Mark::Band { .. } | Mark::Cells { .. });
    let stripped =
        |chart: &Chart| Chart { y: chart.y.clone(), marks: chart.marks.iter().filter(is_shading).cloned().collect() };
    Figure { style: figure.style, ..Figure::stacked(figure.x.clone(), figure.charts.iter().map(stripped).collect()) }
}
