//! The Share button.

use super::store::Store;
use crate::web::{address, clipboard};
use leptos::prelude::*;

#[component]
pub fn Share() -> impl IntoView {
    let store = Store::get();
    // The link, and whether it reached the clipboard.
    let shared = RwSignal::new(None::<(String, bool)>);
    let share = move |_| {
        let link = address::with_link(&untrack(|| store.study()).scenario.to_link());
        leptos::task::spawn_local(async move {
            let copied = clipboard::copy(&link).await;
            shared.try_set(Some((link, copied)));
        });
    };
    Effect::new(move || {
        store.study();
        shared.set(None);
    });
    let note = move |(link, copied): (String, bool)| {
        view! {
            <div class="share-note">
                <p role="status">{if copied { "Link copied. It opens just what you see." } else { "Copy this link. It opens just what you see." }}</p>
                <input type="text" readonly aria-label="Link" prop:value=link on:focus=select_all/>
                <button type="button" on:click=move |_| shared.set(None)>"Close"</button>
            </div>
        }
    };
    view! {
        <button type="button" class="primary" on:click=share>"Share"</button>
        {move || shared.get().map(note)}
    }
}

fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}
