//! The row of tabs, with one for each view that has something to show for this model.
//!
//! A phone fits eight in its one row (`style/phone.css`), so a view's name has to be short.

use crate::ui::state::store::Store;
use creel_core::scenario::{Study, View};
use creel_core::text::capitalised;
use leptos::prelude::*;

/// What a view is called on its tab.
pub fn title(view: View) -> String {
    capitalised(view.key())
}

fn applies(view: View, study: &Study) -> bool {
    match view {
        View::Harvest | View::Manage => !study.model().harvests.is_empty(),
        View::Paper => study.builtin.is_some_and(|builtin| builtin.has_paper()),
        View::Explore => !study.model().parameters.is_empty(),
        View::Gallery => false,
        _ => true,
    }
}

/// The views that get a tab, in order.
pub fn views(study: &Study) -> Vec<View> {
    View::ALL.into_iter().filter(|&view| applies(view, study)).collect()
}

#[component]
pub fn Tabs() -> impl IntoView {
    let store = Store::get();
    let current = store.part(|study| study.scenario.view);
    let tab = move |view: View| {
        view! {
            <button
                type="button"
                aria-current=move || (current.get() == view).then_some("page")
                on:click=move |_| store.open(view)
            >
                {title(view)}
            </button>
        }
    };
    let views = store.part(views);
    view! {
        <nav class="tabs" aria-label="Views">
            {move || views.get().into_iter().map(tab).collect_view()}
        </nav>
    }
}
