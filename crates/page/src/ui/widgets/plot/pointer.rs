//! What a mouse, a finger or the arrow keys do on a plot: read it, click in it or turn it.

use crate::ui::state::derived::Derived;
use creel_charts::{Layout, Point};
use leptos::prelude::*;
use web_sys::{HtmlElement, KeyboardEvent, MouseEvent, PointerEvent};

const PIXELS_PER_DEGREE: f64 = 2.0;
/// How far one press of an arrow key goes.
const KEY_DEGREES: f64 = 5.0;
const KEY_PIXELS: f64 = 8.0;

/// What a plot does when it is clicked or dragged. The arrow keys and Enter do the same.
#[derive(Clone, Copy)]
pub struct Gesture {
    /// Dragging turns the picture, and a click does nothing.
    pub turns: Derived<bool>,
    /// Gets the place clicked, in the data's units.
    pub pick: Option<Callback<Point>>,
    /// Gets degrees round and up.
    pub turn: Option<Callback<Point>>,
}

impl Gesture {
    pub fn picks(pick: impl Fn(Point) + Send + Sync + 'static) -> Gesture {
        Gesture { turns: Derived::fixed(false), pick: Some(Callback::new(pick)), turn: None }
    }
}

#[derive(Clone, Copy)]
pub struct Pointer {
    /// In pixels, while it is over the plot.
    pub at: RwSignal<Option<Point>>,
    /// While the picture is being turned, the place that its present angles belong to.
    grabbed: StoredValue<Option<Point>>,
    gesture: Option<Gesture>,
    layout: Derived<Option<Layout>>,
}

fn place(event: &MouseEvent) -> Point {
    [event.offset_x(), event.offset_y()].map(f64::from)
}

impl Pointer {
    pub fn new(gesture: Option<Gesture>, layout: Derived<Option<Layout>>) -> Pointer {
        Pointer { at: RwSignal::new(None), grabbed: StoredValue::new(None), gesture, layout }
    }

    fn turns(self) -> bool {
        self.gesture.is_some_and(|gesture| gesture.turns.peek())
    }

    fn turn(self, degrees: Point) {
        if let Some(turn) = self.gesture.and_then(|gesture| gesture.turn) {
            turn.run(degrees);
        }
    }

    fn pick(self, at: Point) {
        let Some(pick) = self.gesture.and_then(|gesture| gesture.pick).filter(|_| !self.turns()) else { return };
        if let Some(area) =
            self.layout.peek().and_then(|layout| layout.areas.into_iter().find(|area| area.contains(at)))
        {
            pick.run(area.to_data(at));
        }
    }

    pub fn click(self, event: &MouseEvent) {
        self.pick(place(event));
    }

    pub fn press(self, event: &PointerEvent) {
        self.at.set(Some(place(event)));
        if self.turns() {
            self.grabbed.set_value(Some(place(event)));
            let _ = event_target::<HtmlElement>(event).set_pointer_capture(event.pointer_id());
        }
    }

    pub fn follow(self, event: &PointerEvent) {
        let to = place(event);
        let Some(from) = self.grabbed.get_value().filter(|_| event.buttons() != 0) else {
            return self.at.set(Some(to));
        };
        // Whole degrees are kept, so the pointer has to have moved far enough to make one.
        let degrees = [0, 1].map(|axis| ((to[axis] - from[axis]) / PIXELS_PER_DEGREE).trunc());
        self.grabbed.set_value(Some([0, 1].map(|axis| from[axis] + PIXELS_PER_DEGREE * degrees[axis])));
        self.turn(degrees);
    }

    pub fn release(self) {
        self.grabbed.set_value(None);
    }

    /// A finger leaves when it is lifted, and its reading stays.
    pub fn leave(self, event: &PointerEvent) {
        if event.pointer_type() != "touch" {
            self.at.set(None);
        }
    }

    pub fn key(self, event: &KeyboardEvent) {
        let Some(Layout { areas, .. }) = self.layout.peek() else { return };
        let (Some(top), Some(bottom)) = (areas.first(), areas.last()) else { return };
        let middle = [(top.left + top.right) / 2.0, (top.top + top.bottom) / 2.0];
        let [x, y] = self.at.get_untracked().unwrap_or(middle);

        let [right, down] = match event.key().as_str() {
            "ArrowLeft" => [-1.0, 0.0],
            "ArrowRight" => [1.0, 0.0],
            "ArrowUp" => [0.0, -1.0],
            "ArrowDown" => [0.0, 1.0],
            "Enter" => return self.pick([x, y]),
            "Escape" => return self.at.set(None),
            _ => return,
        };
        event.prevent_default();
        if self.turns() {
            self.turn([KEY_DEGREES * right, KEY_DEGREES * down]);
        } else {
            let x = (x + KEY_PIXELS * right).clamp(top.left, top.right);
            let y = (y + KEY_PIXELS * down).clamp(top.top, bottom.bottom);
            self.at.set(Some([x, y]));
        }
    }
}
