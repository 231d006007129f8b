//! The frame of the page.

pub mod heading;
pub mod problem;
pub mod tabs;

use crate::browser::{address, desk};
use crate::ui::controls::Controls;
use crate::ui::data::DataView;
use crate::ui::equations::EquationsView;
use crate::ui::equilibria::EquilibriaView;
use crate::ui::explore::ExploreView;
use crate::ui::frame::heading::Heading;
use crate::ui::frame::problem::ProblemPage;
use crate::ui::frame::tabs::Tabs;
use crate::ui::gallery::Gallery;
use crate::ui::harvest::HarvestView;
use crate::ui::paper::PaperView;
use crate::ui::share::Share;
use crate::ui::simulate::SimulateView;
use crate::ui::state::files::{Files, News};
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use creel_core::scenario::View;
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

    // A drag that ends outside a frame sends it no release, so any sign that no button is down ends it.
    let let_go = move || store.dragging.maybe_update(std::mem::take);
    window_event_listener(leptos::ev::blur, move |_| let_go());
    window_event_listener(leptos::ev::pointermove, move |event| {
        if event.buttons() == 0 {
            let_go()
        }
    });
    Files::get().take_drops();

    let presenting = store.part(|study| study.scenario.present);
    let present = move |on: bool| {
        desk::fill_screen(on);
        store.apply(|scenario| scenario.present = on);
    };
    window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Escape" && presenting.peek() {
            present(false)
        }
    });
    let embed = store.part(|study| study.scenario.embed);
    let in_gallery = store.part(|study| study.scenario.view == View::Gallery);
    let content = move || match store.problem.get() {
        Some(problem) => view! { <ProblemPage problem /> }.into_any(),
        None if in_gallery.get() => view! { <Gallery /> }.into_any(),
        None => view! { <Workspace /> }.into_any(),
    };
    let is_fine = move || store.problem.with(Option::is_none);
    view! {
        <div
            class="page"
            class:embed=move || embed.get() && is_fine()
            class:presenting=move || presenting.get() && is_fine()
        >
            <header class="masthead">
                <span class="wordmark">
                    <span class="icon" aria-hidden="true" inner_html=include_str!("../../../../../public/icon.svg")></span>
                    "Creel"
                </span>
                <span class="tagline">"Harvested ecosystems, live"</span>
                <button
                    type="button"
                    on:click=move |_| {
                        store.open(if in_gallery.get() && is_fine() { View::Simulate } else { View::Gallery })
                    }
                >
                    {move || if in_gallery.get() && is_fine() { "Back to the model" } else { "Models" }}
                </button>
                <Show when=is_fine>
                    <button type="button" class="present" on:click=move |_| present(!presenting.peek())>
                        {move || if presenting.get() { "Stop presenting" } else { "Present" }}
                    </button>
                    <Share />
                </Show>
            </header>
            <News />
            {content}
        </div>
    }
    .into_any()
}

#[component]
fn Workspace() -> impl IntoView {
    let store = Store::get();
    let (current, embed) = (store.part(|study| study.scenario.view), store.part(|study| study.scenario.embed));
    let content = move || match current.get() {
        View::Equilibria => store.per_model(|results| view! { <EquilibriaView results /> }).into_any(),
        View::Harvest => store.per_model(|results| view! { <HarvestView results /> }).into_any(),
        View::Explore => store.per_model(|results| view! { <ExploreView results /> }).into_any(),
        View::Paper => store.per_model(|results| view! { <PaperView results /> }).into_any(),
        View::Equations => view! { <EquationsView /> }.into_any(),
        View::Data => store.per_model(|results| view! { <DataView results /> }).into_any(),
        _ => store.per_model(|results| view! { <SimulateView results /> }).into_any(),
    };
    view! {
        <main class="workspace">
            <Heading />
            {move || embed.get().then(|| view! { <OpenInFull /> })}
            <Tabs />
            <div class="view">{content}</div>
            {store.per_model(|results| view! { <Controls results /> })}
        </main>
    }
}

/// A sandbox may forbid a new tab, so there the frame can also show the link.
#[component]
fn OpenInFull() -> impl IntoView {
    let (link, shown) = (
        Store::get().part(|study| {
            address::with_link(&study.scenario.clone().with(|scenario| scenario.embed = false).to_link())
        }),
        RwSignal::new(false),
    );
    let is_sandboxed = address::is_framed() && window().origin() == "null";
    view! {
        <div class="in-full">
            <a href=move || link.get() target="_blank" rel="noopener" on:click=move |_| shown.set(is_sandboxed)>
                "Open in Creel"
            </a>
            {move || {
                shown
                    .get()
                    .then(|| {
                        view! {
                            <div class="copyable notice">
                                <label>
                                    "If no tab opened, copy this link"
                                    <input type="text" readonly prop:value=move || link.get() />
                                </label>
                                {button("Close", "", move || shown.set(false))}
                            </div>
                        }
                    })
            }}
        </div>
    }
}
