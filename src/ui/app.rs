//! The frame of the page.

use super::controls::Controls;
use super::equations::EquationsView;
use super::equilibria::EquilibriaView;
use super::gallery::Gallery;
use super::harvest::HarvestView;
use super::heading::Heading;
use super::paper::PaperView;
use super::problem::ProblemPage;
use super::screen::Screen;
use super::share::Share;
use super::simulate::SimulateView;
use super::store::Store;
use super::tabs::{Tabs, title};
use crate::scenario::View;
use leptos::prelude::*;

#[component]
pub fn App() -> impl IntoView {
    let store = match Store::new() {
        Ok(store) => store,
        Err(error) => return view! { <p role="alert">{error.to_string()}</p> }.into_any(),
    };
    provide_context(store);
    provide_context(Screen::new());
    window_event_listener(leptos::ev::hashchange, move |_| store.read_address());
    window_event_listener(leptos::ev::popstate, move |_| store.read_address());

    let embed = store.part(|study| study.scenario.embed);
    let in_gallery = store.part(|study| study.scenario.view == View::Gallery);
    let content = move || match store.problem.get() {
        Some(problem) => view! { <ProblemPage problem/> }.into_any(),
        None if in_gallery.get() => view! { <Gallery/> }.into_any(),
        None => view! { <Workspace/> }.into_any(),
    };
    let is_fine = move || store.problem.with(Option::is_none);
    view! {
        <div class="page" class:embed=move || embed.get() && is_fine()>
            <header class="masthead">
                <span class="wordmark"><img src="icon.svg" alt="" width="28" height="28"/>"Creel"</span>
                <span class="tagline">"Harvested ecosystems, live"</span>
                <button type="button" on:click=move |_| store.open(if in_gallery.get() && is_fine() { View::Simulate } else { View::Gallery })>
                    {move || if in_gallery.get() && is_fine() { "Back to the model" } else { "Models" }}
                </button>
                <Show when=is_fine><Share/></Show>
            </header>
            {content}
        </div>
    }
    .into_any()
}

#[component]
fn Workspace() -> impl IntoView {
    let store = Store::get();
    let current = store.part(|study| study.scenario.view);
    let content = move || {
        match current.get() {
        View::Simulate | View::Gallery => store.per_model(|sheet| view! { <SimulateView sheet/> }).into_any(),
        View::Equilibria => store.per_model(|sheet| view! { <EquilibriaView sheet/> }).into_any(),
        View::Harvest => store.per_model(|sheet| view! { <HarvestView sheet/> }).into_any(),
        View::Paper => store.per_model(|sheet| view! { <PaperView sheet/> }).into_any(),
        View::Equations => view! { <EquationsView/> }.into_any(),
        other => view! { <p class="notice" role="alert">"This link asks for the "{title(other)}" view, which this release of Creel does not have."</p> }.into_any(),
    }
    };
    view! {
        <main class="workspace">
            <Heading/>
            <Tabs/>
            <div class="view">{content}</div>
            {store.per_model(|sheet| view! { <Controls sheet/> })}
        </main>
    }
}
