//! A pen that writes SVG, in the colours for print. It keeps to the plain elements that word processors can import.

use crate::plot::area::PlotArea;
use crate::plot::pen::{Align, Pen, Raster, Text};
use crate::plot::point::Point;
use crate::plot::stroke::Stroke;
use crate::plot::theme::{Ink, Theme};
use creel_core::text::escaped;

/// From the middle of the letters down to their baseline, in ems.
const BASELINE_DROP: f64 = 0.33;
/// A raster is written as strokes, so it has only this resolution and this many opacities, to stay about a megabyte.
const RESOLUTION: f64 = 1.5;
const OPACITIES: usize = 4;

#[derive(Default)]
pub struct SvgPen {
    elements: String,
}

fn colour(ink: Ink) -> String {
    Theme::Print.colour(ink).css()
}

fn coordinates(points: &[Point]) -> String {
    let mut pairs: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    pairs.dedup();
    pairs.join(" ")
}

impl SvgPen {
    /// The whole document. The title and description are for a screen reader.
    pub fn finish(self, [width, height]: Point, title: &str, description: &str) -> String {
        let title = escaped(title);
        let description = escaped(description);
        let elements = self.elements;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'Source Sans 3', Carlito, Calibri, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title><desc>{description}</desc>
{elements}</svg>
"#
        )
    }
}

impl Pen for SvgPen {
    fn rule(&mut self, from: Point, to: Point, ink: Ink) {
        self.stroke(&[from, to], Stroke::hairline(ink));
    }

    fn stroke(&mut self, points: &[Point], stroke: Stroke) {
        let dashes = match stroke.pattern()[..] {
            [dash, gap] => format!(r#" stroke-dasharray="{dash:.1} {gap:.1}""#),
            _ => String::new(),
        };
        self.elements += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2}\"{dashes}/>\n",
            coordinates(points),
            colour(stroke.ink),
            stroke.width
        );
    }

    fn fill(&mut self, outline: &[Point], ink: Ink) {
        self.elements += &format!("<polygon points=\"{}\" fill=\"{}\"/>\n", coordinates(outline), colour(ink));
    }

    /// Each opacity is one path, with a stroke for each stretch of a row that has it.
    fn shade(&mut self, raster: &Raster, area: &PlotArea, ink: Ink) {
        let level = |opacity: &u8| (f64::from(*opacity) / f64::from(u8::MAX) * OPACITIES as f64).round() as usize;
        let mut paths = vec![String::new(); OPACITIES + 1];
        for (row, opacities) in raster.opacities.chunks(raster.width).enumerate() {
            // Where each path's last stroke in this row ended.
            let mut ends = [None; OPACITIES + 1];
            let mut column = 0;
            for alike in opacities.chunk_by(|a, b| level(a) == level(b)) {
                let (level, length) = (level(&alike[0]), alike.len());
                paths[level] += &match ends[level].replace(column + length) {
                    Some(end) => format!("m{} 0h{length}", column - end),
                    None => format!("M{column} {row}.5h{length}"),
                };
                column += length;
            }
        }

        let PlotArea { left, top, .. } = area;
        let scale = area.width() / raster.width as f64;
        for (level, path) in paths.iter().enumerate().skip(1).filter(|(_, path)| !path.is_empty()) {
            self.elements += &format!(
                "<path transform=\"translate({left} {top}) scale({scale:.5})\" stroke=\"{}\" stroke-opacity=\"{:.2}\" stroke-linecap=\"butt\" d=\"{path}\"/>\n",
                colour(ink),
                level as f64 / OPACITIES as f64
            );
        }
    }

    fn resolution(&self) -> f64 {
        RESOLUTION
    }

    /// The baseline is placed by hand, since word processors ignore `dominant-baseline`.
    fn text(&mut self, Text { words, at: [x, y], size, ink, align, bold }: Text) {
        if words.trim().is_empty() {
            return;
        }
        let baseline = y + BASELINE_DROP * size;
        let anchor = match align {
            Align::Left => "start",
            Align::Centre | Align::Vertical => "middle",
            Align::Right => "end",
        };
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        let rotation =
            if align == Align::Vertical { format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#) } else { String::new() };

        self.elements += &format!(
            "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" fill=\"{}\"{weight}{rotation}>{}</text>\n",
            colour(ink),
            escaped(words)
        );
    }
}
