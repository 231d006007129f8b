//! Measures the room that the page gives a plot.

use crate::ui::state::derived::Derived;
use creel_charts::Point;
use creel_core::text::parsed;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, ResizeObserver};

/// In pixels, for a browser that does not say.
const USUAL_FONT: f64 = 15.0;

/// In CSS pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct Room {
    pub size: Point,
    pub font: f64,
}

/// There is none while the element is hidden.
fn room_of(element: &HtmlElement) -> Option<Room> {
    let size = [element.client_width(), element.client_height()].map(f64::from);
    let style = window().get_computed_style(element).ok().flatten();
    let font = style.and_then(|style| parsed(style.get_property_value("font-size").ok()?.trim_end_matches("px")));
    (size[0] > 0.0).then_some(Room { size, font: font.unwrap_or(USUAL_FONT) })
}

/// An element's room, kept up to date. It is read again only when it changes, since reading it forces a layout.
pub fn measure(element: NodeRef<Div>) -> Derived<Option<Room>> {
    let room = RwSignal::new(None);
    element.on_load(move |element| {
        let measured: HtmlElement = element.clone().into();
        let read = move || {
            room.try_set(room_of(&measured));
        };
        read();

        let callback = Closure::<dyn Fn()>::new(read);
        if let Ok(observer) = ResizeObserver::new(callback.as_ref().unchecked_ref()) {
            observer.observe(&element);
            let kept = StoredValue::new_local((observer, callback));
            on_cleanup(move || kept.with_value(|(observer, _)| observer.disconnect()));
        }
    });
    Derived::new(move || room.get())
}
