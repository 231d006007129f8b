//! The Equations view: the text beside its mathematics and its plots.

use super::button::button;
use super::choice::choice;
use super::derived::Derived;
use super::editor::Editor;
use super::equations::Equations;
use super::export::Export;
use super::files;
use super::simulate::Runs;
use super::store::Store;
use crate::language::wording::excerpt;
use crate::library::BLANK;
use crate::scenario::{Scenario, View, typed_title};
use crate::web::desk::{self, Draft};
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
        store.edit("", |scenario| *scenario = Scenario { view: View::Equations, ..Scenario::typed(source) })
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
                <pre tabindex="0">{include_str!("../language/summary.txt")}</pre>
            </details>
        </section>
        <section class="mathematics">
            {store.per_model(|sheet| view! { <Equations sheet /> })}
            {move || citation.get().map(|citation| view! { <p class="aside">"From "{citation}</p> })} <Export />
        </section>
        {store.per_model(|sheet| view! { <Runs sheet /> })}
    }
}
