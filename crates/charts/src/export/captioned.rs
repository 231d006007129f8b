//! A figure that stands alone: with a heading above it, and its legend and sentence below.

use super::svg::SvgPen;
use crate::plot::layout::text_width;
use crate::plot::render::spot;
use crate::{Align, Figure, Ink, Layout, LegendSymbol, Pen, Point, Text, render};

const WIDTH: f64 = 720.0;
const MARGIN: f64 = 16.0;
const FONT: f64 = 15.0;
const LINE: f64 = 1.4 * FONT;

pub struct CaptionedFigure<'a> {
    pub figure: &'a Figure,
    pub title: &'a str,
    pub caption: &'a str,
}

/// There is room to spare, since the reader of an SVG may have a wider font.
fn lines(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split([' ', '\n']) {
        match lines.last_mut().filter(|line| 1.06 * FONT * text_width(&format!("{line} {word}")) < WIDTH - 2.0 * MARGIN)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

impl CaptionedFigure<'_> {
    fn layout(&self) -> Layout {
        let top = MARGIN + LINE * lines(self.title).len() as f64;
        let mut layout =
            Layout::new(self.figure, [WIDTH - MARGIN, 280.0 + 120.0 * self.figure.charts.len() as f64], FONT);
        layout.size[1] += top;
        layout.areas.iter_mut().for_each(|frame| (frame.top, frame.bottom) = (frame.top + top, frame.bottom + top));
        layout
    }

    /// The left end of each entry of the legend, and the height at which the caption starts.
    fn key_places(&self) -> (Vec<Point>, f64) {
        let mut at = [MARGIN, self.layout().size[1] + 0.7 * LINE];
        let place = |(_, words): &(LegendSymbol, String)| {
            let width = FONT * (1.06 * text_width(words) + 3.0);
            let start = if at[0] + width > WIDTH { [MARGIN, at[1] + LINE] } else { at };
            at = [start[0] + width, start[1]];
            start
        };
        let places: Vec<Point> = self.figure.legend.iter().map(place).collect();
        (places, at[1] + if self.figure.legend.is_empty() { 0.0 } else { 1.2 * LINE })
    }

    pub fn size(&self) -> Point {
        [WIDTH, (self.key_places().1 + LINE * lines(self.caption).len() as f64).round()]
    }

    pub fn draw(&self, pen: &mut dyn Pen) {
        let (places, caption) = self.key_places();
        let rectangle =
            |[x, y]: Point, [width, height]: Point| [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
        let text = |words, at, bold| Text { words, at, size: FONT, ink: Ink::Text, align: Align::Left, bold };
        pen.fill(&rectangle([0.0; 2], self.size()), Ink::Paper);
        render(self.figure, &self.layout(), pen);
        for ((sample, words), [x, y]) in self.figure.legend.iter().zip(places) {
            match *sample {
                LegendSymbol::Line(stroke) => pen.stroke(&[[x, y], [x + 1.5 * FONT, y]], stroke),
                LegendSymbol::Marker(shape) => spot(pen, [x + FONT, y], 5.0, shape, Ink::Text),
                LegendSymbol::Patch(ink) => pen.fill(&rectangle([x + 0.5 * FONT, y - 0.5 * FONT], [FONT; 2]), ink),
            }
            pen.text(text(words, [x + 1.9 * FONT, y], false));
        }
        for (block, top, bold) in [(self.title, MARGIN, true), (self.caption, caption, false)] {
            for (row, words) in lines(block).iter().enumerate() {
                pen.text(Text { words, ..text("", [MARGIN, top + LINE * row as f64], bold) });
            }
        }
    }

    pub fn svg(&self) -> String {
        let mut pen = SvgPen::default();
        self.draw(&mut pen);
        pen.finish(self.size(), self.title, self.caption)
    }
}
