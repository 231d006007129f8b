//! Draws a figure with a pen.

use super::annotations::captions;
use crate::plot::clip::pieces;
use crate::plot::layout::{spread, text_width};
use crate::{Chart, Dash, Figure, Ink, Layout, Mark, PlotArea, Point, Shape, Stroke, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// Centred, reading upwards.
    Vertical,
}

#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub words: &'a str,
    /// The height is that of the middle of the letters.
    pub at: Point,
    pub size: f64,
    pub ink: Ink,
    pub align: Align,
    pub bold: bool,
}

/// A surface to draw on, in CSS pixels.
pub trait Pen {
    /// A level or upright hairline, on whole pixels.
    fn rule(&mut self, from: Point, to: Point, ink: Ink);
    fn stroke(&mut self, points: &[Point], stroke: Stroke);
    fn fill(&mut self, outline: &[Point], ink: Ink);
    fn text(&mut self, text: Text);
}

pub fn render(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    render_background(figure, layout, pen);
    render_marks(figure, layout, pen);
}

/// All that lies over the ground.
pub fn render_marks(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut drawing = Drawing { pen, layout, bare: figure.style == Style::Thumbnail };
    for (index, (chart, frame)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        if figure.style == Style::Axes {
            drawing.labels(chart, frame, &layout.labels[index]);
        }
        chart.marks.iter().for_each(|mark| drawing.mark(mark, frame));
        for (words, at, ink) in
            captions(chart, frame, layout.font).into_iter().filter(|_| figure.style != Style::Thumbnail)
        {
            drawing.write(words, at, ink, Align::Centre);
        }
    }
}

/// The figure without its marks, but for those of its ground. While it and the areas stay the same, so does the ground.
pub fn background(figure: &Figure) -> Figure {
    let is_ground = |mark: &&Mark| matches!(mark, Mark::Band { .. } | Mark::Cells { .. });
    let bare =
        |chart: &Chart| Chart { y: chart.y.clone(), marks: chart.marks.iter().filter(is_ground).cloned().collect() };
    Figure { style: figure.style, ..Figure::stacked(figure.x.clone(), figure.charts.iter().map(bare).collect()) }
}

/// Bands, cells and axes.
pub fn render_background(figure: &Figure, layout: &Layout, pen: &mut dyn Pen) {
    let mut drawing = Drawing { pen, layout, bare: figure.style == Style::Thumbnail };
    for (index, (chart, frame)) in figure.charts.iter().zip(&layout.areas).enumerate() {
        chart.marks.iter().for_each(|mark| drawing.band(mark, frame));
        if figure.style == Style::Axes {
            drawing.axes(chart, frame, &layout.y_ticks[index]);
        }
    }
    if let Some(frame) = layout.areas.last().filter(|_| figure.style == Style::Axes) {
        for (value, label) in &layout.x_ticks {
            let half = text_width(label) * layout.font / 2.0;
            let x = frame.to_pixels([*value, 1.0])[0].min(layout.size[0] - half);
            drawing.write(label, [x, frame.bottom + layout.font], Ink::Muted, Align::Centre);
        }
        drawing.write(
            &figure.x.title,
            [(frame.left + frame.right) / 2.0, frame.bottom + 2.35 * layout.font],
            Ink::Text,
            Align::Centre,
        );
    }
}

struct Drawing<'a> {
    pen: &'a mut dyn Pen,
    layout: &'a Layout,
    bare: bool,
}

impl Drawing<'_> {
    fn write(&mut self, words: &str, at: Point, ink: Ink, align: Align) {
        self.pen.text(Text { words, at, size: self.layout.font, ink, align, bold: matches!(ink, Ink::Series(_)) });
    }

    /// Lines grow with the type, so that a projected figure keeps its proportions.
    fn scale(&self) -> f64 {
        if self.bare { 0.8 } else { self.layout.font / 15.0 }
    }

    fn axes(&mut self, chart: &Chart, frame: &PlotArea, ticks: &[(f64, String)]) {
        let font = self.layout.font;
        for (value, label) in ticks {
            let y = frame.to_pixels([1.0, *value])[1];
            let end = if chart.marks.iter().any(|mark| matches!(mark, Mark::Cells { .. })) {
                frame.left - 0.3 * font
            } else {
                frame.right
            };
            self.pen.rule(
                [frame.left, y],
                [end, y],
                if end < frame.left {
                    Ink::Muted
                } else if *value == 0.0 && chart.y.names.is_empty() {
                    Ink::Faint
                } else {
                    Ink::Grid
                },
            );
            self.write(label, [frame.left - 0.5 * font, y], Ink::Muted, Align::Right);
        }
        for (value, _) in &self.layout.x_ticks {
            let x = frame.to_pixels([*value, 1.0])[0];
            self.pen.rule([x, frame.bottom], [x, frame.bottom + 0.3 * font], Ink::Muted);
        }
        self.pen.rule([frame.left, frame.bottom], [frame.right, frame.bottom], Ink::Muted);
        self.pen.rule([frame.left, frame.top], [frame.left, frame.bottom], Ink::Muted);
        self.write(&chart.y.title, [0.7 * font, (frame.top + frame.bottom) / 2.0], Ink::Text, Align::Vertical);
    }

    fn labels(&mut self, chart: &Chart, frame: &PlotArea, labels: &[Vec<String>]) {
        let line = 1.05 * self.layout.font;
        let end = |points: &[Point]| {
            points.iter().rev().map(|&point| frame.to_pixels(point)[1]).find(|y| !y.is_nan()).unwrap_or(frame.bottom)
        };
        let curves = || chart.labelled_curves().zip(labels);
        let blocks: Vec<_> = curves()
            .map(|((points, ..), lines)| {
                (end(points).clamp(frame.top, frame.bottom), line * (lines.len() as f64 + 0.3))
            })
            .collect();
        for (((_, stroke, _), lines), centre) in
            curves().zip(spread(&blocks, frame.top - 0.7 * line, frame.bottom + 0.55 * line))
        {
            for (row, words) in lines.iter().enumerate() {
                let y = centre + line * (row as f64 - (lines.len() - 1) as f64 / 2.0);
                self.write(words, [frame.right + 0.45 * line, y], stroke.ink, Align::Left);
            }
        }
    }

    fn mark(&mut self, mark: &Mark, frame: &PlotArea) {
        match mark {
            Mark::Curve { points, stroke, .. } | Mark::Path { points, stroke } => {
                let stroke = Stroke { width: stroke.width * self.scale(), ..*stroke };
                for (count, piece) in pieces(frame, if stroke.width > 0.0 { points } else { &[] }).iter().enumerate() {
                    self.pen.stroke(piece, stroke);
                    if matches!(mark, Mark::Path { .. }) && count < 3 {
                        self.arrowheads(piece, stroke);
                    }
                }
            }
            Mark::Marker { at, shape, ink, .. } if frame.contains(frame.to_pixels(*at)) => {
                let radius = 5.0 * self.scale();
                spot(self.pen, frame.to_pixels(*at), radius, *shape, *ink)
            }
            Mark::Area { outline, ink } => {
                let inside = |&point: &Point| frame.to_pixels(point);
                self.pen.fill(
                    &outline
                        .iter()
                        .map(inside)
                        .map(|[x, y]| [x.clamp(frame.left, frame.right), y.clamp(frame.top, frame.bottom)])
                        .collect::<Vec<_>>(),
                    *ink,
                );
            }
            Mark::Dots { points, ink } => {
                for [x, y] in points.iter().map(|&point| frame.to_pixels(point)).filter(|&place| frame.contains(place))
                {
                    self.pen
                        .fill(&[[x - 0.7, y - 0.7], [x + 0.7, y - 0.7], [x + 0.7, y + 0.7], [x - 0.7, y + 0.7]], *ink);
                }
            }
            Mark::Scatter { points, ink, .. } => {
                let (radius, corners) = if points.len() > 300 { (1.3, 4) } else { (3.6, 16) };
                let round: Vec<Point> = (0..corners)
                    .map(|k| (f64::from(k) * std::f64::consts::TAU / f64::from(corners)).sin_cos().into())
                    .collect();
                for [x, y] in points.iter().map(|&point| frame.to_pixels(point)).filter(|&place| frame.contains(place))
                {
                    let size = radius * self.scale();
                    self.pen
                        .fill(&round.iter().map(|[dx, dy]| [x + size * dx, y + size * dy]).collect::<Vec<_>>(), *ink);
                }
            }
            Mark::Arrows { arrows, ink } => {
                arrows.iter().for_each(|&[at, heading]| self.arrow(frame, at, heading, *ink))
            }
            Mark::VerticalLine { at, label } => {
                let x = frame.to_pixels([*at, 1.0])[0];
                if frame.contains([x, frame.top]) {
                    let dash = if label.is_empty() { Dash::Solid } else { Dash::Dashed };
                    self.pen.stroke(&[[x, frame.top], [x, frame.bottom]], Stroke { ink: Ink::Muted, width: 1.0, dash });
                }
            }
            Mark::Note { at, offset, words, ink } => {
                let ([x, y], font, length) =
                    (frame.to_pixels(*at), self.layout.font, offset[0].hypot(offset[1]).max(1e-9));
                let clear = [text_width(words) / 2.0, 0.4];
                let [dx, dy] = [0, 1].map(|k| font * offset[k] * (1.0 + clear[k] / length));
                self.write(words, [x + dx, y - dy], *ink, Align::Centre);
            }
            Mark::Marker { .. } | Mark::Band { .. } | Mark::Cells { .. } | Mark::Region { .. } => {}
        }
    }

    /// Bands lie under everything else, the grid included.
    fn band(&mut self, mark: &Mark, frame: &PlotArea) {
        if let Mark::Cells { side, cells, palette } = mark {
            self.cells(frame, *side, cells, palette);
        }
        let Mark::Band { from, to, label } = mark else { return };
        let [left, right] = [from, to].map(|&x| frame.to_pixels([x, 1.0])[0].clamp(frame.left, frame.right));
        self.pen
            .fill(&[[left, frame.top], [right, frame.top], [right, frame.bottom], [left, frame.bottom]], Ink::Shade);
        if right - left > (text_width(label) + 0.8) * self.layout.font {
            self.write(
                label,
                [right - 0.4 * self.layout.font, frame.top + 0.8 * self.layout.font],
                Ink::Muted,
                Align::Right,
            );
        }
    }

    /// Each run of equal cells is one rectangle, on whole pixels so that no seam shows.
    fn cells(&mut self, frame: &PlotArea, side: usize, cells: &[u8], palette: &[(Ink, String)]) {
        let edge = |from: f64, to: f64, k: usize| (from + (to - from) * k as f64 / side as f64).round();
        for (row, cells) in cells.chunks(side).enumerate() {
            let ([low, high], mut column) = ([row, row + 1].map(|k| edge(frame.bottom, frame.top, k)), 0);
            for run in cells.chunk_by(u8::eq) {
                let [left, right] = [column, column + run.len()].map(|k| edge(frame.left, frame.right, k));
                if let Some((ink, _)) = palette.get(usize::from(run[0])).filter(|_| high < low) {
                    self.pen.fill(&[[left, low], [right, low], [right, high - 0.5], [left, high - 0.5]], *ink);
                }
                column += run.len();
            }
        }
    }

    fn arrow(&mut self, frame: &PlotArea, at: Point, heading: Point, ink: Ink) {
        let ([x, y], dx, dy) =
            (frame.to_pixels(at), heading[0] * (frame.right - frame.left), heading[1] * (frame.top - frame.bottom));
        let unit = 5.5 * self.scale() / dx.hypot(dy);
        let point =
            |along: f64, across: f64| [x + unit * (along * dx - across * dy), y + unit * (along * dy + across * dx)];
        if frame.contains([x, y]) {
            let line = [point(-1.0, 0.0), point(1.0, 0.0), point(0.35, 0.45), point(1.0, 0.0), point(0.35, -0.45)];
            self.pen.stroke(&line, Stroke { ink, width: self.scale(), dash: Dash::Solid });
        }
    }

    /// A few along the first part of a path, before it can have wound round on itself.
    fn arrowheads(&mut self, piece: &[Point], stroke: Stroke) {
        let (mut travelled, mut due) = (0.0, [45.0, 190.0, 400.0].into_iter().peekable());
        for pair in piece.windows(2) {
            let (dx, dy) = (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
            let length = dx.hypot(dy);
            travelled += length;
            if let Some(distance) = due.next_if(|&distance| distance < travelled) {
                let (size, back) = (2.5 + 1.5 * stroke.width, (travelled - distance).min(length));
                let corner = |along: f64, across: f64| {
                    let (along, across) = ((along * size - back) / length, across * size / length);
                    [pair[1][0] + along * dx - across * dy, pair[1][1] + along * dy + across * dx]
                };
                self.pen
                    .fill(&[corner(1.2, 0.0), corner(-0.8, 0.85), corner(-0.3, 0.0), corner(-0.8, -0.85)], stroke.ink);
            }
        }
    }
}

pub fn spot(pen: &mut dyn Pen, [x, y]: Point, radius: f64, shape: Shape, ink: Ink) {
    let polygon = |corners: u32, radius: f64| -> Vec<Point> {
        let angle = |k: u32| {
            (f64::from(k) + if shape == Shape::Diamond { 0.0 } else { 0.5 }) * std::f64::consts::TAU
                / f64::from(corners)
        };
        (0..corners).map(|k| [x + radius * angle(k).cos(), y + radius * angle(k).sin()]).collect()
    };
    match shape {
        Shape::Dot | Shape::Square | Shape::Ring | Shape::Diamond => {
            let corners = if matches!(shape, Shape::Dot | Shape::Ring) { 24 } else { 4 };
            let radius = radius * if shape == Shape::Diamond { 1.4 } else { 1.1 };
            pen.fill(&polygon(corners, radius + 1.5), Ink::Paper);
            pen.fill(&polygon(corners, radius), ink);
            if matches!(shape, Shape::Ring | Shape::Diamond) {
                pen.fill(&polygon(corners, 0.65 * radius), Ink::Paper);
            }
        }
        Shape::Cross => {
            let ends = polygon(4, 1.3 * radius);
            [[ends[0], ends[2]], [ends[1], ends[3]]].iter().for_each(|line| pen.stroke(line, Stroke::bold(ink)));
        }
    }
}
