//! The part of the Share dialog for embedding: the choice of view and sliders, the snippet to paste, and a preview.

use super::clipboard::{copy, select_all};
use crate::browser::address;
use crate::ui::frame::tabs::{title, views};
use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::choice;
use creel_charts::share::{SnippetFormat, snippet};
use creel_core::scenario::{Setting, Study, View};
use leptos::prelude::*;

/// A large model's checkboxes would otherwise fill the dialog.
const MOST_CHECKBOXES: usize = 60;

#[component]
pub fn EmbedPart(
    /// The dialog's line of news.
    status: RwSignal<String>,
) -> impl IntoView {
    let store = Store::get();
    let study = store.peek();

    let format_names = SnippetFormat::ALL.map(|(_, name)| name.to_owned()).to_vec();
    let format = RwSignal::new(0);
    let views = views(&study);
    let view_names = views.iter().map(|&view| format!("{} view", title(view))).collect();
    let view = RwSignal::new(views.iter().position(|&view| view == study.scenario.view).unwrap_or(0));
    let sliders = RwSignal::new(study.featured());

    let address = store.part(move |study| embed_address(study, views[view.get()], &sliders.get()));
    let code = store.part(move |study| snippet(SnippetFormat::ALL[format.get()].0, &address.get(), &study.title()));

    let menu = |label, options, chosen: RwSignal<usize>| {
        choice(label, options, Derived::new(move || chosen.get()), move |option| chosen.set(option))
    };
    let checkbox = |setting: Setting| slider_checkbox(setting.plain(study.model()), setting, sliders);
    view! {
        <h3>"Embed it in course notes"</h3>
        <div class="toolbar">
            {menu("Kind of notes", format_names, format)}
            {menu("View to embed", view_names, view)}
        </div>
        <fieldset class="toolbar">
            <legend>"Sliders"</legend>
            {Setting::all(study.model()).take(MOST_CHECKBOXES).map(checkbox).collect_view()}
        </fieldset>
        <div class="copyable">
            <textarea
                readonly
                rows="3"
                aria-label="Snippet"
                prop:value=move || code.get()
                on:focus=select_all
            ></textarea>
            {button("Copy snippet", "", move || copy(code.peek(), "Snippet", status))}
        </div>
        {move || view! { <iframe title="Preview" src=address.get()></iframe> }}
    }
}

/// The address of the scenario as an embed. It names its sliders only where the scenario would not give those anyway.
fn embed_address(study: &Study, view: View, sliders: &[Setting]) -> String {
    let mut scenario = study.scenario.clone();
    scenario.embed = true;
    scenario.present = false;
    scenario.view = view;
    if sliders != study.featured() {
        scenario.sliders = sliders.iter().map(|setting| setting.name(study.model())).collect();
    }
    address::with_link(&scenario.to_link())
}

/// Adds a setting to the embed's sliders or takes it away. The last one cannot be taken away.
fn slider_checkbox(name: String, setting: Setting, sliders: RwSignal<Vec<Setting>>) -> AnyView {
    let toggle = move |_| {
        sliders.update(|sliders| {
            if sliders.contains(&setting) { sliders.retain(|other| *other != setting) } else { sliders.push(setting) }
        })
    };
    view! {
        <label class="check">
            <input
                type="checkbox"
                prop:checked=move || sliders.with(|sliders| sliders.contains(&setting))
                disabled=move || sliders.get() == [setting]
                on:change=toggle
            />
            {name}
        </label>
    }
    .into_any()
}
