//! The Equations view, where a model is typed: the editor beside the mathematics and the plots that its text gives.

mod buffer;
pub mod editor;
mod export;
mod undo;

use crate::browser::drafts::Draft;
use crate::browser::{drafts, files};
use crate::ui::simulate::Runs;
use crate::ui::state::derived::Derived;
use crate::ui::state::files::{Files, save_model};
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::equations::Equations;
use creel_core::library::BLANK;
use creel_core::scenario::{Scenario, View, typed_title};
use creel_core::text::excerpt;
use editor::Editor;
use export::Export;
use leptos::prelude::*;

#[component]
pub fn EquationsView() -> impl IntoView {
    let store = Store::get();
    let model_files = Files::get();
    let source = store.part(|study| study.compiled.source.clone());
    let citation = store.part(|study| study.builtin.and_then(|builtin| builtin.paper()).map(|paper| paper.citation));

    let text = RwSignal::new(String::new());
    let error = RwSignal::new(None);
    let on_text = move |text: &str| {
        let retyped = store.peek().retyped(text)?;
        store.edit("text", |scenario| *scenario = retyped)
    };
    // Text that makes no model is saved as it stands, so that nothing typed is lost.
    let save = move || {
        if error.with_untracked(Option::is_none) {
            save_model(store)
        } else {
            files::save_text(&store.peek().file_name("", "creel"), "text/plain", &text.get_untracked())
        }
    };
    view! {
        <section class="first model-text" class:broken=move || error.with(Option::is_some)>
            <Editor source on_text text error>
                {button("New", "", move || start_from(store, BLANK))}
                {button("Open", "", move || model_files.pick(".creel,.ode,.txt"))}
                {button("Save", "", save)}
                <DraftChoice text />
            </Editor>
            <p class="notice stale">
                "The mathematics and the plots are old: they show the last text that made a model."
            </p>
            <details class="help">
                <summary>"What you can write"</summary>
                <pre tabindex="0">{creel_core::language::SUMMARY}</pre>
            </details>
        </section>
        <section class="mathematics">
            {store.per_model(|results| view! { <Equations results /> })}
            {move || citation.get().map(|citation| view! { <p class="aside">"From "{citation}</p> })}
            <Export />
        </section>
        {store.per_model(|results| view! { <Runs results /> })}
    }
}

/// Opens a fresh scenario of this text in this view. If the text makes no model, the scenario stays as it is.
fn start_from(store: Store, source: &str) {
    let fresh = Scenario::typed(source).with(|scenario| scenario.view = View::Equations);
    let _ = store.edit("", |scenario| *scenario = fresh);
}

/// A menu of the drafts that this browser has kept, if there are any others.
#[component]
fn DraftChoice(
    /// What is in the editor, which is not listed.
    text: RwSignal<String>,
) -> impl IntoView {
    const LABEL: &str = "Your drafts";

    let store = Store::get();
    let others = Derived::new(move || {
        drafts::drafts().into_iter().filter(|draft| text.with(|text| draft.text != *text)).collect::<Vec<_>>()
    });
    let name = |draft: &Draft| format!("{} ({} lines)", excerpt(typed_title(&draft.text)), draft.text.lines().count());
    move || {
        let others = others.get();
        if others.is_empty() {
            return None;
        }

        // The first option is the menu's label.
        let options = [LABEL.to_owned()].into_iter().chain(others.iter().map(name)).collect();
        Some(choice(LABEL, options, Derived::fixed(0), move |option| {
            let Some(index) = option.checked_sub(1) else { return };
            start_from(store, &others[index].good);
            store.incoming.set(Some(others[index].text.clone()));
        }))
    }
}
