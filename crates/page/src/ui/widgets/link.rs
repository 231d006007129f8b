//! A link to another scenario, which opens without a reload and can also be opened in a new tab.

use crate::ui::state::store::Store;
use creel_core::scenario::Scenario;
use leptos::prelude::*;

#[component]
pub fn Link(scenario: Scenario, children: Children) -> impl IntoView {
    let (store, link) = (Store::get(), scenario.to_link());
    let open = move |event: web_sys::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            store.apply(|current| {
                *current = scenario.clone().with(|scenario| {
                    scenario.embed = current.embed;
                    scenario.present = current.present;
                })
            });
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    view! {
        <a href=link on:click=open>
            {children()}
        </a>
    }
}
