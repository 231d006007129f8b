//! What the page shows for a link that it cannot open.

use super::editor::Editor;
use super::store::{Problem, Store};
use crate::scenario::{Scenario, View};
use leptos::prelude::*;

#[component]
pub fn ProblemPage(problem: Problem) -> impl IntoView {
    let store = Store::get();
    let repair = problem.scenario.map(|broken| {
        let source = broken.source.clone().unwrap_or_default();
        let on_text = move |text: &str| {
            store.edit("", |scenario| {
                *scenario = Scenario { source: Some(text.to_owned()), view: View::Equations, ..*broken.clone() }
            })
        };
        view! {
            <p>"You can mend the model's text here."</p>
            <section class="typing">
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
