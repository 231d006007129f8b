//! Draws a figure on a canvas, at the screen's own resolution. Axes and text go through plotters; curves are stroked
//! directly, because plotters rounds every point to a whole pixel.

use creel_charts::{Align, Ink, Pen, Point, Stroke, Text, Theme};
use js_sys::Array;
use plotters::prelude::{DrawingBackend, FontTransform, IntoFont, RGBColor};
use plotters::style::FontStyle;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

const FONT: &str = "'Creel Text', system-ui, sans-serif";

/// Clears the canvas and paints it. Gives `None` where the browser has no drawing context to spare.
pub fn draw(
    canvas: &HtmlCanvasElement,
    size: Point,
    theme: Theme,
    density: f64,
    paint: &dyn Fn(&mut dyn Pen),
) -> Option<()> {
    let [width, height] = size.map(|side| (side * density).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.set_transform(density, 0.0, 0.0, density, 0.0, 0.0).ok()?;
    context.clear_rect(0.0, 0.0, size[0] + 1.0, size[1] + 1.0);
    context.set_line_join("round");
    context.set_line_cap("round");
    paint(&mut CanvasPen { backend: CanvasBackend::with_canvas_object(canvas.clone())?, context, theme });
    Some(())
}

pub fn blank() -> Option<HtmlCanvasElement> {
    Some(web_sys::window()?.document()?.create_element("canvas").ok()?.unchecked_into())
}

struct CanvasPen {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    theme: Theme,
}

impl CanvasPen {
    fn colour(&self, ink: Ink) -> RGBColor {
        let [r, g, b] = self.theme.colour(ink).rgb();
        RGBColor(r, g, b)
    }

    fn trace(&self, points: &[Point]) {
        self.context.begin_path();
        points.iter().for_each(|&[x, y]| self.context.line_to(x, y));
    }

    fn set_dashes(&self, pattern: &[f64]) {
        let _ = self.context.set_line_dash(&pattern.iter().copied().map(JsValue::from).collect::<Array>());
    }
}

fn pixel([x, y]: Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

// A canvas call fails only on arguments that are not finite, and then draws nothing, which is all that could be done.
impl Pen for CanvasPen {
    fn rule(&mut self, from: Point, to: Point, ink: Ink) {
        let _ = self.backend.draw_line(pixel(from), pixel(to), &self.colour(ink));
    }

    fn stroke(&mut self, points: &[Point], stroke: Stroke) {
        let pattern = stroke.pattern();
        self.context.set_stroke_style_str(&self.theme.colour(stroke.ink).css());
        self.context.set_line_width(stroke.width);
        if !pattern.is_empty() {
            self.set_dashes(&pattern);
        }
        self.trace(points);
        self.context.stroke();
        if !pattern.is_empty() {
            self.set_dashes(&[]);
        }
    }

    fn fill(&mut self, outline: &[Point], ink: Ink) {
        self.context.set_fill_style_str(&self.theme.colour(ink).css());
        self.trace(outline);
        self.context.fill();
    }

    fn text(&mut self, text: Text) {
        let (side, turn) = match text.align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Vertical => (HPos::Center, FontTransform::Rotate270),
        };
        let font =
            (FONT, text.size, if text.bold { FontStyle::Bold } else { FontStyle::Normal }).into_font().transform(turn);
        let style = font.color(&self.colour(text.ink)).pos(Pos::new(side, VPos::Center));
        let _ = self.backend.draw_text(text.words, &style, pixel(text.at));
    }
}
