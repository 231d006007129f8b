//! A pen that writes SVG, in the colours for print. It keeps to the plain elements that word processors can import.

use crate::plot::pen::{Align, Pen, Text};
use crate::plot::point::Point;
use crate::plot::stroke::Stroke;
use crate::plot::theme::{Ink, Theme};
use creel_core::text::escaped;

/// From the middle of the letters down to their baseline, in ems.
const BASELINE_DROP: f64 = 0.33;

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
