//! The model's title, and its introduction or the teacher's note.

use super::store::Store;
use crate::scenario::Study;
use leptos::prelude::*;

/// A typed model's title is its first line, if that is a short comment.
fn title(study: &Study) -> String {
    let comment = study
        .compiled
        .source
        .trim_start_matches('\u{feff}')
        .trim_start()
        .lines()
        .next()
        .and_then(|line| line.strip_prefix('#'));
    let typed =
        comment.map(|line| line.trim().trim_end_matches('.')).filter(|line| (1..=120).contains(&line.chars().count()));
    study
        .scenario
        .title
        .as_deref()
        .or(study.builtin.map(|builtin| builtin.title))
        .or(typed)
        .unwrap_or("A typed model")
        .to_owned()
}

#[component]
pub fn Heading() -> impl IntoView {
    let store = Store::get();
    let (title, builtin) = (store.part(title), store.part(|study| study.builtin));
    let note = store.part(|study| study.scenario.note.clone());
    Effect::new(move || document().set_title(&format!("{} · Creel", title.get())));
    view! {
        <h1>{move || title.get()}</h1>
        {move || note.get().map(|note| view! { <p class="note">{note}</p> })}
        {move || builtin.get().filter(|_| note.get().is_none()).map(|builtin| view! {
            <p class="introduction">
                {builtin.introduction}
                " "<cite title=builtin.paper().map(|paper| paper.citation)>"After "{builtin.credit()}"."</cite>
            </p>
        })}
    }
}
