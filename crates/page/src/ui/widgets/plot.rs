//! A canvas that keeps itself drawn, at whatever size the page gives it.

use crate::browser::canvas;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use crate::ui::widgets::readout::Readout;
use creel_charts::{
    Figure, Layout, Pen, PlotArea, Point, Style, Theme, background, render, render_background, render_marks,
};
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, HtmlElement, PointerEvent, ResizeObserver};

/// All that the picture of a figure's ground depends on.
type Background = (Figure, Vec<PlotArea>, Theme, f64);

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

#[component]
pub fn Plot(
    figure: Derived<Shared<Figure>>,
    /// The plot's text for a screen reader.
    #[prop(into)]
    description: Derived<String>,
    gesture: Option<Gesture>,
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
    // Words are slow to draw, so during a drag the axes are drawn once and copied.
    Effect::new(move |last: Option<Option<(Background, HtmlCanvasElement)>>| {
        let (surface, layout, figure) = (surface.get()?, layout.get()?, shown.get());
        let draw =
            |on: &HtmlCanvasElement, under: Option<&HtmlCanvasElement>, render: fn(&Figure, &Layout, &mut dyn Pen)| {
                canvas::draw(on, layout.size, screen.theme.get(), screen.density.get(), under, &|pen| {
                    render(&figure, &layout, pen)
                })
            };
        if !store.dragging.get_untracked() {
            return draw(&surface, None, render).and(None);
        }
        let wanted = (background(&figure), layout.areas.clone(), screen.theme.get(), screen.density.get());
        let kept = match last.flatten() {
            Some((drawn, kept)) if drawn == wanted => kept,
            last => last
                .map(|(_, kept)| kept)
                .or_else(canvas::blank)
                .filter(|kept| draw(kept, None, render_background).is_some())?,
        };
        draw(&surface, Some(&kept), render_marks);
        Some((wanted, kept))
    });
    let (pointer, grabbed) = (RwSignal::new(None::<Point>), StoredValue::new(None::<Point>));
    let turns = move || gesture.is_some_and(|gesture| gesture.turns.get());
    let turn = move |by: Point| gesture.and_then(|gesture| gesture.turn).into_iter().for_each(|turn| turn.run(by));
    let pick = move |at: Point| {
        let frame = layout.peek().and_then(|layout| layout.areas.into_iter().find(|frame| frame.contains(at)));
        if let (Some(frame), Some(pick), false) = (frame, gesture.and_then(|gesture| gesture.pick), untrack(turns)) {
            pick.run(frame.to_data(at));
        }
    };
    let place = |event: &web_sys::MouseEvent| [event.offset_x(), event.offset_y()].map(f64::from);
    let press = move |event: PointerEvent| {
        pointer.set(Some(place(&event)));
        if untrack(turns) {
            grabbed.set_value(Some(place(&event)));
            let _ = event_target::<HtmlElement>(&event).set_pointer_capture(event.pointer_id());
        }
    };
    let follow = move |event: PointerEvent| match (grabbed.get_value().filter(|_| event.buttons() != 0), place(&event))
    {
        (Some(from), to) => {
            // Whole degrees are kept, so the pointer has to have moved far enough to make one.
            let by = [0, 1].map(|k| ((to[k] - from[k]) / 2.0).trunc());
            grabbed.set_value(Some([0, 1].map(|k| from[k] + 2.0 * by[k])));
            turn(by);
        }
        (None, at) => pointer.set(Some(at)),
    };
    let key = move |event: web_sys::KeyboardEvent| {
        let Some(Layout { areas, .. }) = layout.peek() else { return };
        let (first, last) = (areas[0], areas[areas.len() - 1]);
        let at =
            pointer.get_untracked().unwrap_or([(first.left + first.right) / 2.0, (first.top + first.bottom) / 2.0]);
        let step = match event.key().as_str() {
            "ArrowLeft" => [-1.0, 0.0],
            "ArrowRight" => [1.0, 0.0],
            "ArrowUp" => [0.0, -1.0],
            "ArrowDown" => [0.0, 1.0],
            "Enter" => return pick(at),
            "Escape" => return pointer.set(None),
            _ => return,
        };
        event.prevent_default();
        match untrack(turns) {
            true => turn(step.map(|part| 5.0 * part)),
            false => pointer.set(Some([
                (at[0] + 8.0 * step[0]).clamp(first.left, first.right),
                (at[1] + 8.0 * step[1]).clamp(first.top, last.bottom),
            ])),
        }
    };
    let is_thumbnail = Derived::new(move || figure.get().style == Style::Thumbnail);
    view! {
        <div class="plot" node_ref=frame class:turns=turns class:picks=gesture.is_some()>
            <canvas
                node_ref=surface
                role="img"
                aria-label=move || {
                    Some(description.get()).filter(|text| !text.is_empty()).unwrap_or("An empty plot".into())
                }
                aria-description=move || {
                    (!is_thumbnail.get())
                        .then(|| match (turns(), gesture.is_some()) {
                            (true, _) => "The arrow keys turn it.",
                            (_, true) => "The arrow keys move a pointer, and Enter clicks there.",
                            _ => "The arrow keys move a pointer that reads the values.",
                        })
                }
                tabindex=move || (!is_thumbnail.get()).then_some(0)
                on:pointerdown=press
                on:pointermove=follow
                on:keydown=key
                on:click=move |event| pick(place(&event))
                on:pointerup=move |_| grabbed.set_value(None)
                on:pointerleave=move |event| {
                    if event.pointer_type() != "touch" {
                        pointer.set(None)
                    }
                }
                on:blur=move |_| pointer.set(None)
                on:pointercancel=move |_| pointer.set(None)
            ></canvas>
            <div aria-live="polite">
                {move || {
                    let (at, layout, figure) = (
                        pointer.get().filter(|_| !store.dragging.get())?,
                        layout.get()?,
                        shown.get(),
                    );
                    (figure.style == Style::Axes).then(|| view! { <Readout figure layout at /> })
                }}
            </div>
        </div>
    }
}
