//! The model's title, and its introduction or the teacher's note.

use crate::ui::state::store::Store;
use creel_core::scenario::Study;
use leptos::prelude::*;

#[component]
pub fn Heading() -> impl IntoView {
    let store = Store::get();
    let (title, builtin) = (store.part(Study::title), store.part(|study| study.builtin));
    let note = store.part(|study| study.scenario.note.clone());
    Effect::new(move || document().set_title(&format!("{} · Creel", title.get())));
    view! {
        <h1>{move || title.get()}</h1>
        {move || note.get().map(|note| view! { <p class="note">{note}</p> })}
        {move || {
            builtin
                .get()
                .filter(|_| note.get().is_none())
                .map(|builtin| {
                    view! {
                        <p class="introduction">
                            {builtin.introduction} " "
                            <cite title=builtin.paper().map(|paper| paper.citation)>"After "{builtin.credit()}"."</cite>
                        </p>
                    }
                })
        }}
    }
}
