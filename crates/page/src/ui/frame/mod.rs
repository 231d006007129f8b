//! What every view stands in: the masthead, the model's heading, the tabs and the column of controls.

mod heading;
mod masthead;
mod news;
mod open_in_full;
mod problem;
mod stray_keys;
pub mod tabs;
mod views;

use crate::ui::controls::Controls;
use crate::ui::state::derived::Derived;
use crate::ui::state::files::Files;
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use creel_core::scenario::View;
use heading::Heading;
use leptos::prelude::*;
use masthead::Masthead;
use news::News;
use open_in_full::OpenInFull;
use problem::ProblemPage;
use stray_keys::StrayKeys;
use tabs::Tabs;

#[component]
pub fn App() -> impl IntoView {
    let store = match Store::new() {
        Ok(store) => store,
        Err(error) => return view! { <p role="alert">{error.to_string()}</p> }.into_any(),
    };
    provide_context(store);
    provide_context(Screen::new());
    listen_to_window(store);
    Files::get().take_drops();

    let is_fine = Derived::new(move || store.problem.with(Option::is_none));
    let embed = store.part(|study| study.scenario.embed);
    let presenting = store.part(|study| study.scenario.present);
    let in_gallery = store.part(|study| study.scenario.view == View::Gallery);
    let content = move || match store.problem.get() {
        Some(problem) => view! { <ProblemPage problem /> }.into_any(),
        None if in_gallery.get() => views::show(store, View::Gallery),
        None => view! { <Workspace /> }.into_any(),
    };
    view! {
        <div
            class="page"
            class:embed=move || embed.get() && is_fine.get()
            class:presenting=move || presenting.get() && is_fine.get()
        >
            <Masthead is_fine />
            <News />
            <StrayKeys />
            {content}
        </div>
    }
    .into_any()
}

fn listen_to_window(store: Store) {
    window_event_listener(leptos::ev::hashchange, move |_| store.read_address());
    window_event_listener(leptos::ev::popstate, move |_| store.read_address());

    // A drag that ends outside a frame sends it no release, so any sign that no button is down ends it.
    window_event_listener(leptos::ev::blur, move |_| store.drag.end());
    window_event_listener(leptos::ev::pointermove, move |event| {
        if event.buttons() == 0 {
            store.drag.end()
        }
    });
}

#[component]
fn Workspace() -> impl IntoView {
    let store = Store::get();
    let embed = store.part(|study| study.scenario.embed);
    // The gallery takes the place of the whole workspace.
    let current =
        store.part(|study| Some(study.scenario.view).filter(|&view| view != View::Gallery).unwrap_or_default());
    let content = move || views::show(store, current.get());
    view! {
        <main class="workspace">
            <Heading />
            {move || embed.get().then(|| view! { <OpenInFull /> })}
            <Tabs />
            <div class="view">{content}</div>
            {store.per_text(|results| view! { <Controls results /> })}
        </main>
    }
}
