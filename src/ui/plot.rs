//! A canvas that keeps itself drawn, at whatever size the page gives it.

use super::derived::{Derived, Shared};
use super::readout::Readout;
use super::screen::Screen;
use super::store::Store;
use crate::plot::{Figure, Layout, Point};
use crate::web::canvas;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, PointerEvent, ResizeObserver};

/// An element's width, height and font size, kept up to date.
fn measure(element: NodeRef<leptos::html::Div>) -> Derived<Option<(Point, f64)>> {
    let size = RwSignal::new(None);
    element.on_load(move |element| {
        let measured: HtmlElement = element.clone().into();
        let read = move || {
            let font = window()
                .get_computed_style(&measured)
                .ok()
                .flatten()
                .and_then(|style| style.get_property_value("font-size").ok());
            let font = font.and_then(|font| font.trim_end_matches("px").parse().ok()).unwrap_or(15.0);
            size.try_set(
                (measured.client_width() > 0)
                    .then(|| ([measured.client_width(), measured.client_height()].map(f64::from), font)),
            );
        };
        read();
        let callback = Closure::<dyn Fn()>::new(read);
        if let Ok(observer) = ResizeObserver::new(callback.as_ref().unchecked_ref()) {
            observer.observe(&element);
            let kept = StoredValue::new_local((observer, callback));
            on_cleanup(move || kept.with_value(|(observer, _)| observer.disconnect()));
        }
    });
    Derived::new(move || size.get())
}

#[component]
pub fn Plot(
    figure: Derived<Shared<Figure>>,
    /// The plot's text for a screen reader.
    #[prop(into)]
    description: Derived<String>,
) -> impl IntoView {
    let (store, screen) = (Store::get(), Screen::get());
    let (frame, surface) = (NodeRef::new(), NodeRef::<leptos::html::Canvas>::new());
    let size = measure(frame);
    let shown = Derived::with_last(move |last: Option<&Shared<Figure>>| match last.filter(|_| store.dragging.get()) {
        Some(last) => {
            let mut held = Figure::clone(&figure.get());
            held.hold_axes(last);
            Shared::new(held)
        }
        None => {
            store.dragging.track();
            figure.get()
        }
    });
    let layout = Derived::new(move || size.get().map(|(size, font)| Layout::new(&shown.get(), size, font)));
    Effect::new(move || {
        if let (Some(surface), Some(layout)) = (surface.get(), layout.get()) {
            canvas::draw(&surface, &shown.get(), &layout, screen.theme.get(), screen.density.get());
        }
    });
    let pointer = RwSignal::new(None);
    let follow = move |event: PointerEvent| pointer.set(Some([event.offset_x(), event.offset_y()].map(f64::from)));
    view! {
        <div class="plot" node_ref=frame>
            <canvas node_ref=surface role="img" aria-label=move || description.get() on:pointermove=follow on:pointerdown=follow
                on:pointerleave=move |event| if event.pointer_type() != "touch" { pointer.set(None) }
                on:pointercancel=move |_| pointer.set(None)></canvas>
            {move || {
                let (at, layout, figure) = (pointer.get().filter(|_| !store.dragging.get())?, layout.get()?, shown.get());
                (!figure.bare).then(|| view! { <Readout figure layout at/> })
            }}
        </div>
    }
}
