//! A figure that stands alone: with a title above it, and its legend and caption below. On the page those are HTML, so
//! here they are laid out and drawn with the pen. Lengths are in pixels.

use super::svg::SvgPen;
use crate::plot::figure::{Figure, LegendEntry, LegendSymbol};
use crate::plot::layout::Layout;
use crate::plot::pen::{Align, Pen, Text, WIDER_FONT, text_width};
use crate::plot::point::{Point, rectangle};
use crate::plot::render::{MARKER_RADIUS, draw_marker, render};
use crate::plot::theme::Ink;

/// About the width of a page of notes.
const WIDTH: f64 = 720.0;
const MARGIN: f64 = 16.0;
const FONT: f64 = 15.0;
const LINE: f64 = 1.4 * FONT;
/// A figure's height is this, and some more for each of its charts.
const BASE_HEIGHT: f64 = 280.0;
const HEIGHT_PER_CHART: f64 = 120.0;
/// From the figure to the middle of the legend's first line, and from its last line to the caption.
const LEGEND_GAP: f64 = 0.7 * LINE;
const CAPTION_GAP: f64 = 1.2 * LINE;
/// From the left end of a legend's entry to the end of its line, and to the start of its words.
const SYMBOL_WIDTH: f64 = 1.5 * FONT;
const WORDS_INDENT: f64 = 1.9 * FONT;
/// The room that an entry takes besides its words, in ems.
const ENTRY_EXTRA: f64 = 3.0;

pub struct CaptionedFigure<'a> {
    pub figure: &'a Figure,
    pub title: &'a str,
    pub caption: &'a str,
}

/// Where the parts go.
struct Arrangement {
    layout: Layout,
    /// The left end of each entry of the legend.
    legend: Vec<Point>,
    caption_top: f64,
    size: Point,
}

impl CaptionedFigure<'_> {
    pub fn size(&self) -> Point {
        self.arrangement().size
    }

    pub fn draw(&self, pen: &mut dyn Pen) {
        let Arrangement { layout, legend, caption_top, size } = self.arrangement();

        pen.fill(&rectangle([0.0; 2], size), Ink::Paper);
        render(self.figure, &layout, pen);
        for (entry, at) in self.figure.legend.iter().zip(legend) {
            draw_entry(pen, entry, at);
        }
        write_paragraph(pen, self.title, MARGIN, true);
        write_paragraph(pen, self.caption, caption_top, false);
    }

    pub fn svg(&self) -> String {
        let mut pen = SvgPen::default();
        self.draw(&mut pen);
        pen.finish(self.size(), self.title, self.caption)
    }

    fn arrangement(&self) -> Arrangement {
        let figure_top = MARGIN + LINE * wrapped(self.title).len() as f64;
        let figure_height = BASE_HEIGHT + HEIGHT_PER_CHART * self.figure.charts.len() as f64;
        let mut layout = Layout::new(self.figure, [WIDTH - MARGIN, figure_height], FONT);
        for area in &mut layout.areas {
            area.top += figure_top;
            area.bottom += figure_top;
        }

        let mut legend = Vec::new();
        let mut x = MARGIN;
        let mut y = figure_height + figure_top + LEGEND_GAP;
        for entry in &self.figure.legend {
            let width = FONT * (WIDER_FONT * text_width(&entry.meaning) + ENTRY_EXTRA);
            if x + width > WIDTH {
                x = MARGIN;
                y += LINE;
            }
            legend.push([x, y]);
            x += width;
        }

        let caption_top = if legend.is_empty() { y } else { y + CAPTION_GAP };
        let height = caption_top + LINE * wrapped(self.caption).len() as f64;
        Arrangement { layout, legend, caption_top, size: [WIDTH, height.round()] }
    }
}

fn draw_entry(pen: &mut dyn Pen, entry: &LegendEntry, [x, y]: Point) {
    match entry.symbol {
        LegendSymbol::Line(stroke) => pen.stroke(&[[x, y], [x + SYMBOL_WIDTH, y]], stroke),
        LegendSymbol::Marker(shape) => draw_marker(pen, [x + FONT, y], MARKER_RADIUS, shape, Ink::Text),
        LegendSymbol::Patch(ink) => {
            let [left, top] = [x + FONT / 2.0, y - FONT / 2.0];
            pen.fill(&rectangle([left, top], [left + FONT, top + FONT]), ink);
        }
    }
    write_line(pen, &entry.meaning, [x + WORDS_INDENT, y], false);
}

fn write_paragraph(pen: &mut dyn Pen, text: &str, top: f64, bold: bool) {
    for (row, words) in wrapped(text).iter().enumerate() {
        write_line(pen, words, [MARGIN, top + LINE * row as f64], bold);
    }
}

fn write_line(pen: &mut dyn Pen, words: &str, at: Point, bold: bool) {
    pen.text(Text { words, at, size: FONT, ink: Ink::Text, align: Align::Left, bold });
}

/// There is room to spare, since the reader of an SVG may have a wider font.
fn wrapped(text: &str) -> Vec<String> {
    let fits = |line: &str| WIDER_FONT * FONT * text_width(line) < WIDTH - 2.0 * MARGIN;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split([' ', '\n']) {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line} {word}")) => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
