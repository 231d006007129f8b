//! What the page shows for a link that it cannot open.

use crate::ui::equations::editor::Editor;
use crate::ui::state::store::{Problem, Store};
use creel_core::scenario::View;
use leptos::prelude::*;

#[component]
pub fn ProblemPage(problem: Problem) -> impl IntoView {
    let store = Store::get();
    let repair = problem.scenario.map(|broken| {
        let source = broken.source.clone().unwrap_or_default();
        let on_text = move |text: &str| {
            store.edit("", |scenario| {
                *scenario = broken.clone().with(|scenario| {
                    scenario.source = Some(text.to_owned());
                    scenario.view = View::Equations;
                })
            })
        };
        view! {
            <p>"You can mend the model's text here."</p>
            <section class="model-text">
                <Editor source on_text />
            </section>
        }
    });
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
}
