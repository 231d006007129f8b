//! A pen that writes SVG.

use crate::{Align, Ink, Pen, Point, Stroke, Text, Theme};
use creel_core::text::escaped;

#[derive(Default)]
pub struct SvgPen(String);

fn colour(ink: Ink) -> String {
    Theme::Print.colour(ink).css()
}

fn listed(points: &[Point]) -> String {
    let mut places: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    places.dedup();
    places.join(" ")
}

impl SvgPen {
    pub fn finish(self, [width, height]: Point, title: &str, description: &str) -> String {
        let (title, description) = (escaped(title), escaped(description));
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'Source Sans 3', Carlito, Calibri, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title><desc>{description}</desc>
{}</svg>
"#,
            self.0
        )
    }
}

impl Pen for SvgPen {
    fn rule(&mut self, from: Point, to: Point, ink: Ink) {
        self.stroke(&[from, to], Stroke { width: 1.0, ..Stroke::bold(ink) });
    }

    fn stroke(&mut self, points: &[Point], stroke: Stroke) {
        let dashes = stroke
            .pattern()
            .first_chunk()
            .map(|[dash, gap]| format!(r#" stroke-dasharray="{dash:.1} {gap:.1}""#))
            .unwrap_or_default();
        self.0 += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2}\"{dashes}/>\n",
            listed(points),
            colour(stroke.ink),
            stroke.width
        );
    }

    fn fill(&mut self, outline: &[Point], ink: Ink) {
        self.0 += &format!("<polygon points=\"{}\" fill=\"{}\"/>\n", listed(outline), colour(ink));
    }

    /// The baseline is placed by hand, since word processors ignore `dominant-baseline`.
    fn text(&mut self, Text { words, at: [x, y], size, ink, align, bold }: Text) {
        let anchor = ["start", "middle", "end", "middle"][align as usize];
        let turn =
            if align == Align::Vertical { format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#) } else { String::new() };
        let (weight, baseline) = (if bold { r#" font-weight="bold""# } else { "" }, y + 0.33 * size);
        if !words.trim().is_empty() {
            self.0 += &format!(
                "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\" fill=\"{}\"{weight}{turn}>{}</text>\n",
                colour(ink),
                escaped(words)
            );
        }
    }
}
