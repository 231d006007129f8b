//! The model's title and introduction.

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
    study.builtin.map(|builtin| builtin.title).or(typed).unwrap_or("A typed model").to_owned()
}

#[component]
pub fn Heading() -> impl IntoView {
    let store = Store::get();
    let (title, builtin) = (store.part(title), store.part(|study| study.builtin));
    Effect::new(move || document().set_title(&format!("{} · Creel", title.get())));
    view! {
        <h1>{move || title.get()}</h1>
        {move || builtin.get().map(|builtin| view! {
            <p class="introduction">
                {builtin.introduction}
                {builtin.paper().map(|paper| view! { " "<cite title=paper.citation>"After "{paper.short}"."</cite> })}
            </p>
        })}
    }
}
