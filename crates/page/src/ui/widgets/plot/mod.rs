//! A canvas that keeps itself drawn, at whatever size the page gives it.
//!
//! Words are slow to place and to draw. So during a drag they and the axes move to a second canvas, the backdrop, which
//! is throttled, and each frame draws only the curves and markers in front of it.

mod pointer;
mod readout;
mod size;

pub use pointer::Gesture;

use crate::browser::canvas::{self, Quality};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::drag::Drag;
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use creel_charts::{Figure, Layout, Style, background, render, render_background, render_marks, render_words};
use leptos::html::Canvas;
use leptos::prelude::*;
use pointer::Pointer;
use readout::Readout;

/// Makes the controls that lie over a plot, from where its charts are.
pub type Overlay = Callback<Derived<Option<Layout>>, AnyView>;

/// What one canvas shows of a figure.
#[derive(Clone, Copy)]
enum Layer {
    Whole,
    Backdrop,
    Marks,
}

/// The figure, with axes that may grow during a drag but do not shrink.
fn with_held_axes(figure: Derived<Shared<Figure>>, drag: Drag) -> Derived<Shared<Figure>> {
    Derived::with_last(move |last: Option<&Shared<Figure>>| match (drag.is_active(), last) {
        (true, Some(last)) => {
            let mut held = Figure::clone(&figure.get());
            held.hold_axes(last);
            Shared::new(held)
        }
        _ => figure.get(),
    })
}

fn draw(screen: Screen, on: NodeRef<Canvas>, figure: &Figure, layout: Option<Layout>, layer: Layer) {
    let (Some(on), Some(layout)) = (on.get(), layout) else { return };
    let quality = if matches!(layer, Layer::Marks) { Quality::Draft } else { Quality::Final };
    canvas::draw(&on, layout.size, screen.theme.get(), screen.density.get(), quality, &|pen| match layer {
        Layer::Whole => render(figure, &layout, pen),
        Layer::Backdrop => {
            render_background(figure, &layout, pen);
            render_words(figure, &layout, pen);
        }
        Layer::Marks => render_marks(figure, &layout, pen),
    });
}

#[component]
pub fn Plot(
    figure: Derived<Shared<Figure>>,
    /// The plot's text for a screen reader.
    #[prop(into)]
    description: Derived<String>,
    gesture: Option<Gesture>,
    #[prop(optional_no_strip)] overlay: Option<Overlay>,
) -> impl IntoView {
    let drag = Store::get().drag;
    let screen = Screen::get();
    let frame = NodeRef::new();
    let room = size::measure(frame);

    let shown = with_held_axes(figure, drag);
    // The backdrop does not wait for a tick if an axis has grown, since the curves are drawn to its scale.
    let axes = Derived::new(move || drag.is_active().then(|| background(&shown.get())));
    let throttled = Derived::new(move || {
        axes.get();
        drag.read_throttled(|| shown.get())
    });
    let layout = Derived::new(move || room.get().map(|room| Layout::new(&throttled.get(), room.size, room.font)));

    let front = NodeRef::new();
    Effect::new(move || {
        let layer = if drag.is_active() { Layer::Marks } else { Layer::Whole };
        draw(screen, front, &shown.get(), layout.get(), layer);
    });
    let backdrop = move || {
        drag.is_active().then(|| {
            let back = NodeRef::new();
            Effect::new(move || draw(screen, back, &throttled.get(), layout.get(), Layer::Backdrop));
            view! { <canvas class="backdrop" aria-hidden="true" node_ref=back></canvas> }
        })
    };

    let pointer = Pointer::new(gesture, layout);
    let readout = move || {
        let at = pointer.at.get().filter(|_| !drag.is_active())?;
        let layout = layout.get()?;
        let figure = shown.get();
        (figure.style == Style::Axes).then(|| view! { <Readout figure layout at /> })
    };

    let turns = move || gesture.is_some_and(|gesture| gesture.turns.get());
    let is_thumbnail = Derived::new(move || drag.read_throttled(|| figure.get()).style == Style::Thumbnail);
    let label = move || Some(description.get()).filter(|text| !text.is_empty()).unwrap_or("An empty plot".into());
    let keys = move || match gesture {
        _ if is_thumbnail.get() => None,
        _ if turns() => Some("The arrow keys turn it."),
        Some(_) => Some("The arrow keys move a pointer, and Enter clicks there."),
        None => Some("The arrow keys move a pointer that reads the values."),
    };
    view! {
        <div class="plot" node_ref=frame class:turns=turns class:picks=gesture.is_some()>
            <canvas
                node_ref=front
                role="img"
                aria-label=label
                aria-description=keys
                tabindex=move || (!is_thumbnail.get()).then_some(0)
                on:pointerdown=move |event| pointer.press(&event)
                on:pointermove=move |event| pointer.follow(&event)
                on:pointerup=move |_| pointer.release()
                on:pointerleave=move |event| pointer.leave(&event)
                on:pointercancel=move |_| pointer.at.set(None)
                on:click=move |event| pointer.click(&event)
                on:keydown=move |event| pointer.key(&event)
                on:blur=move |_| pointer.at.set(None)
            ></canvas>
            {backdrop}
            {overlay.map(|overlay| overlay.run(layout))}
            <div aria-live="polite">{readout}</div>
        </div>
    }
}
