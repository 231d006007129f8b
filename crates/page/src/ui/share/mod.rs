//! The Share button, which copies the link and opens a dialog with the other ways to pass a scenario on.

pub mod clipboard;
mod embed;
mod link;

use crate::browser::address;
use crate::ui::state::deferred;
use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use embed::EmbedPart;
use leptos::prelude::*;
use link::LinkPart;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Share() -> impl IntoView {
    let link = Store::get().part(|study| address::with_link(&study.scenario.to_link()));
    let dialog = NodeRef::<leptos::html::Dialog>::new();
    let open = RwSignal::new(false);
    let status = RwSignal::new(String::new());

    let share = move || {
        clipboard::copy(link.peek(), "Link", status);
        open.set(true);
        if let Some(dialog) = dialog.get_untracked() {
            let _ = dialog.show_modal();
        }
    };
    let close = move || {
        if let Some(dialog) = dialog.get_untracked() {
            dialog.close();
        }
    };
    view! {
        {button("Share", "primary", share)}
        <dialog class="share" node_ref=dialog aria-label="Share" on:close=move |_: web_sys::Event| open.set(false)>
            <div class="top">
                <h2>"Share"</h2>
                <p role="status">{status}</p>
                {button("Close", "", close)}
            </div>
            {move || open.get().then(|| deferred::view(move || dialog_contents(link, status)))}
        </dialog>
    }
}

#[wasm_split(views)]
fn dialog_contents(link: Derived<String>, status: RwSignal<String>) -> AnyView {
    view! {
        <LinkPart link status />
        <EmbedPart status />
    }
    .into_any()
}
