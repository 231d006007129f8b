//! The Equations view: the text beside its mathematics and its plots.

pub mod editor;
pub mod export;
pub mod undo;

use crate::browser::desk::{self, Draft};
use crate::ui::equations::editor::Editor;
use crate::ui::equations::export::Export;
use crate::ui::simulate::Runs;
use crate::ui::state::derived::Derived;
use crate::ui::state::files;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::equations::Equations;
use creel_core::library::BLANK;
use creel_core::scenario::{Scenario, View, typed_title};
use creel_core::text::excerpt;
use leptos::prelude::*;

#[component]
pub fn EquationsView() -> impl IntoView {
    let (store, opener) = (Store::get(), files::Files::get());
    let (source, text, error) =
        (store.part(|study| study.compiled.source.clone()), RwSignal::new(String::new()), RwSignal::new(None));
    let citation = store.part(|study| study.builtin.and_then(|builtin| builtin.paper()).map(|paper| paper.citation));
    let on_text = move |text: &str| {
        let retyped = store.peek().retyped(text)?;
        store.edit("text", |scenario| *scenario = retyped)
    };
    let start_from = move |source: &str| {
        store.edit("", |scenario| *scenario = Scenario::typed(source).with(|scenario| scenario.view = View::Equations))
    };
    let save = move || match error.with_untracked(Option::is_none) {
        true => files::save_model(store),
        false => desk::save_text(&store.peek().file_name("", "creel"), "text/plain", &text.get_untracked()),
    };
    let others = Derived::new(move || {
        desk::drafts().into_iter().filter(|draft| text.with(|text| draft.text != *text)).collect::<Vec<_>>()
    });
    let drafts = move || {
        let others = Some(others.get()).filter(|others| !others.is_empty())?;
        let named =
            |draft: &Draft| format!("{} ({} lines)", excerpt(typed_title(&draft.text)), draft.text.lines().count());
        let options = ["Your drafts".to_owned()].into_iter().chain(others.iter().map(named)).collect();
        Some(choice("Your drafts", options, Derived::fixed(0), move |k| {
            if let Some(draft) = k.checked_sub(1).map(|k| &others[k]) {
                let _ = start_from(&draft.good);
                store.incoming.set(Some(draft.text.clone()));
            }
        }))
    };
    view! {
        <section class="first typing" class:broken=move || error.with(Option::is_some)>
            <Editor source on_text text error>
                {button("New", "", move || drop(start_from(BLANK)))}
                {button("Open", "", move || opener.pick(".creel,.ode,.txt"))}
                {button("Save", "", save)}
                {drafts}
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
            {move || citation.get().map(|citation| view! { <p class="aside">"From "{citation}</p> })} <Export />
        </section>
        {store.per_model(|results| view! { <Runs results /> })}
    }
}
