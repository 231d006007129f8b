//! Draws a figure on a canvas, at the screen's own resolution. Axes and text go through plotters; curves are stroked
//! directly, because plotters rounds every point to a whole pixel.

use super::screen::shade;
use creel_charts::{Align, Ink, LEAST_VISIBLE_BEND, Pen, PlotArea, Point, Raster, Stroke, Text, Theme};
use js_sys::Array;
use plotters::prelude::{DrawingBackend, FontTransform, IntoFont, RGBColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontFamily, FontStyle};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

const FONT: &str = "'Creel Text', system-ui, sans-serif";

/// The widest line, in device pixels, that a draft draws as hairlines. A denser screen comes with a graphics card.
const WIDEST_DRAFTED: f64 = 3.0;
/// In pixels. A curve that moves hides its corners.
const LEAST_DRAFTED_BEND: f64 = 0.25;

#[derive(Clone, Copy, PartialEq)]
pub enum Quality {
    Final,
    /// For a picture that lasts one frame. Without a graphics card, a line wider than a pixel takes ten times as long
    /// to paint as a hairline, so it is drawn as hairlines side by side. That looks the same but a little lighter.
    Draft,
}

/// Clears the canvas and paints it. Gives `None` where the browser has no drawing context to spare.
pub fn draw(
    canvas: &HtmlCanvasElement,
    size: Point,
    theme: Theme,
    density: f64,
    quality: Quality,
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
    paint(&mut CanvasPen {
        backend: CanvasBackend::with_canvas_object(canvas.clone())?,
        context,
        theme,
        density,
        quality,
    });
    Some(())
}

pub fn blank() -> Option<HtmlCanvasElement> {
    Some(web_sys::window()?.document()?.create_element("canvas").ok()?.unchecked_into())
}

struct CanvasPen {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    theme: Theme,
    density: f64,
    quality: Quality,
}

impl CanvasPen {
    fn colour(&self, ink: Ink) -> RGBColor {
        let [r, g, b] = self.theme.colour(ink).rgb();
        RGBColor(r, g, b)
    }

    fn trace(&self, points: &[Point]) {
        self.context.begin_path();
        for &[x, y] in points {
            self.context.line_to(x, y);
        }
    }

    /// `width` is in device pixels.
    fn stroke_as_hairlines(&self, points: &[Point], width: f64) {
        let count = width.ceil() as usize;
        self.context.set_line_width(1.0 / self.density);
        for line in 0..count {
            let aside = (width - 1.0) * (line as f64 / (count - 1) as f64 - 0.5) / self.density;
            self.trace(&parallel(points, aside));
            self.context.stroke();
        }
    }

    fn set_dashes(&self, pattern: &[f64]) {
        let _ = self.context.set_line_dash(&pattern.iter().copied().map(JsValue::from).collect::<Array>());
    }
}

/// The curve that runs a small distance to one side of this one.
fn parallel(points: &[Point], aside: f64) -> Vec<Point> {
    let mut moved = points.to_vec();
    for (index, [x, y]) in moved.iter_mut().enumerate() {
        let before = points[index.saturating_sub(1)];
        let after = points[(index + 1).min(points.len() - 1)];
        let [dx, dy] = [after[0] - before[0], after[1] - before[1]];
        let length = (dx * dx + dy * dy).sqrt();
        if length > 0.0 {
            *x -= aside * dy / length;
            *y += aside * dx / length;
        }
    }
    moved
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
        let width = stroke.width * self.density;
        if self.quality == Quality::Draft && pattern.is_empty() && width > 1.0 && width <= WIDEST_DRAFTED {
            return self.stroke_as_hairlines(points, width);
        }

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

    fn shade(&mut self, raster: &Raster, area: &PlotArea, ink: Ink) {
        let place = [area.left, area.top, area.width(), area.height()];
        shade(&self.context, &raster.opacities, raster.width, &self.theme.colour(ink).rgb(), &place);
    }

    fn resolution(&self) -> f64 {
        self.density
    }

    fn least_bend(&self) -> f64 {
        if self.quality == Quality::Draft { LEAST_DRAFTED_BEND } else { LEAST_VISIBLE_BEND }
    }

    fn text(&mut self, text: Text) {
        let (side, turn) = match text.align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Vertical => (HPos::Center, FontTransform::Rotate270),
        };
        let font = (FontFamily::Name(FONT), text.size, if text.bold { FontStyle::Bold } else { FontStyle::Normal })
            .into_font()
            .transform(turn);
        let style = font.color(&self.colour(text.ink)).pos(Pos::new(side, VPos::Center));
        let _ = self.backend.draw_text(text.words, &style, pixel(text.at));
    }
}
