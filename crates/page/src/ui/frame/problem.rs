//! What the page shows for a link that it cannot open.

use crate::ui::equations::editor::Editor;
use crate::ui::state::deferred;
use crate::ui::state::store::{Problem, Store};
use creel_core::scenario::{Scenario, View};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// It waits for the views, since until they have brought every model and the whole language, the problem may not be a real one.
#[component]
pub fn ProblemPage(problem: Problem) -> impl IntoView {
    deferred::view(move || explain(problem.clone()))
}

#[wasm_split(views)]
fn explain(problem: Problem) -> AnyView {
    let store = Store::get();
    let repair = problem.scenario.map(|broken| repair(store, *broken));
    view! {
        <main class="problem">
            <h1>"This link cannot be opened"</h1>
            <p class="notice" role="alert">
                {problem.error.to_string()}
            </p>
            {repair}
            <button type="button" on:click=move |_| store.open(View::Gallery)>
                "Choose a model instead"
            </button>
        </main>
    }
    .into_any()
}

/// An editor for the text of a scenario that did not make a model.
fn repair(store: Store, broken: Scenario) -> AnyView {
    let source = broken.source.clone().unwrap_or_default();
    let on_text = move |text: &str| {
        store.edit("", |scenario| {
            *scenario = broken.clone();
            scenario.source = Some(text.to_owned());
            scenario.view = View::Equations;
        })
    };
    view! {
        <p>"You can mend the model's text here."</p>
        <section class="model-text">
            <Editor source on_text />
        </section>
    }
    .into_any()
}
