//! The row of views.

use super::store::Store;
use crate::language::wording::capitalised;
use crate::scenario::View;
use leptos::prelude::*;

pub fn title(view: View) -> String {
    capitalised(view.key())
}

#[component]
pub fn Tabs() -> impl IntoView {
    let store = Store::get();
    let current = store.part(|study| study.scenario.view);
    let tab = move |view: View| {
        view! {
            <button type="button" aria-current=move || (current.get() == view).then_some("page") on:click=move |_| store.open(view)>
                {title(view)}
            </button>
        }
    };
    view! { <nav class="tabs" aria-label="Views">{[View::Simulate, View::Equilibria, View::Equations].map(tab)}</nav> }
}
