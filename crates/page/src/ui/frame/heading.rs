//! The model's title, and under it the teacher's note or else the model's own introduction.

use crate::ui::state::store::Store;
use creel_core::scenario::Study;
use leptos::prelude::*;

#[component]
pub fn Heading() -> impl IntoView {
    let store = Store::get();
    let title = store.part(Study::title);
    Effect::new(move || document().set_title(&format!("{} · Creel", title.get())));

    let note = store.part(|study| study.scenario.note.clone());
    let builtin = store.part(|study| study.builtin);
    let introduction = move || {
        let builtin = builtin.get().filter(|_| note.get().is_none())?;
        Some(view! {
            <p class="introduction">
                {builtin.introduction} " "
                <cite title=builtin.has_paper().then_some(builtin.citation)>"After "{builtin.after}"."</cite>
            </p>
        })
    };
    // On a phone a long note scrolls, and a keyboard can scroll only what it can focus.
    view! {
        <h1>{move || title.get()}</h1>
        {move || note.get().map(|note| view! { <p class="note" role="note" tabindex="0">{note}</p> })}
        {introduction}
    }
}
