//! The link from an embed to the whole page.

use crate::browser::address;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use leptos::prelude::*;

#[component]
pub fn OpenInFull() -> impl IntoView {
    let link = Store::get().part(|study| {
        let in_full = study.scenario.clone().with(|scenario| scenario.embed = false);
        address::with_link(&in_full.to_link())
    });

    // A sandbox may forbid a new tab, so there the frame also shows the link.
    let is_sandboxed = address::is_framed() && window().origin() == "null";
    let is_shown = RwSignal::new(false);
    let copyable = move || {
        is_shown.get().then(|| {
            view! {
                <div class="copyable notice">
                    <label>
                        "If no tab opened, copy this link" <input type="text" readonly prop:value=move || link.get() />
                    </label>
                    {button("Close", "", move || is_shown.set(false))}
                </div>
            }
        })
    };
    view! {
        <div class="in-full">
            <a href=move || link.get() target="_blank" rel="noopener" on:click=move |_| is_shown.set(is_sandboxed)>
                "Open in Creel"
            </a>
            {copyable}
        </div>
    }
}
