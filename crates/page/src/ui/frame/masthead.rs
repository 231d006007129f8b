//! The bar at the top: the wordmark, and the buttons for the gallery, presenting and sharing.

use crate::browser::screen::fill_screen;
use crate::ui::share::Share;
use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use creel_core::scenario::View;
use leptos::prelude::*;

#[component]
pub fn Masthead(
    /// The address could be opened.
    is_fine: Derived<bool>,
) -> impl IntoView {
    let store = Store::get();
    let in_gallery = store.part(move |study| study.scenario.view == View::Gallery && is_fine.get());
    let toggle_gallery = move |_| store.open(if in_gallery.peek() { View::Simulate } else { View::Gallery });

    let presenting = store.part(|study| study.scenario.present);
    let present = move |on: bool| {
        fill_screen(on);
        store.apply(|scenario| scenario.present = on);
    };
    window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Escape" && presenting.peek() {
            present(false)
        }
    });

    let for_a_model = move || {
        is_fine.get().then(|| {
            view! {
                <button type="button" class="present" on:click=move |_| present(!presenting.peek())>
                    {move || if presenting.get() { "Stop presenting" } else { "Present" }}
                </button>
                <Share />
            }
        })
    };
    view! {
        <header class="masthead">
            <span class="wordmark">
                <span class="icon" aria-hidden="true" inner_html=include_str!("../../../../../public/icon.svg")></span>
                "Creel"
            </span>
            <span class="tagline">"Harvested ecosystems, live"</span>
            <button type="button" on:click=toggle_gallery>
                {move || if in_gallery.get() { "Back to the model" } else { "Models" }}
            </button>
            {for_a_model}
        </header>
    }
}
