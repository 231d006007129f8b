//! Opening a file that was picked or dropped, and saving the model.

use super::store::Store;
use crate::exchange::model_file;
use crate::scenario::{Error, Scenario, View};
use crate::web::desk;
use leptos::prelude::*;

pub fn take_drops(store: Store) {
    desk::take_drops(model_file::MOST_BYTES, &desk::file_taker(move |name, bytes| open(store, &name, &bytes)));
}

pub fn pick_model(store: Store) {
    desk::pick_file(
        ".creel,.txt",
        model_file::MOST_BYTES,
        &desk::file_taker(move |name, bytes| open(store, &name, &bytes)),
    );
}

pub fn save_model(store: Store) {
    desk::save_text(&store.peek().file_name("", "creel"), "text/plain", &model_file::write(&store.peek()));
}

fn open(store: Store, name: &str, bytes: &[u8]) {
    let outcome = model_file::read(bytes).and_then(|scenario| open_model(store, scenario));
    store.news.set(outcome.err().map(|error| format!("{name}: {error}")));
}

/// Text with a mistake in it goes to the editor, where the mistake is shown.
fn open_model(store: Store, scenario: Scenario) -> Result<(), Error> {
    let view = Some(scenario.view).filter(|&view| view != View::default()).unwrap_or(View::Equations);
    store.edit("", |current| *current = Scenario { view, ..scenario.clone() }).or_else(|error| {
        store.open(View::Equations);
        store.incoming.set(scenario.source);
        if error.line.is_some() { Ok(()) } else { Err(error) }
    })
}

#[component]
pub fn News() -> impl IntoView {
    let news = Store::get().news;
    move || {
        news.get().map(|words| view! { <div class="notice news" role="alert"><span>{words}</span>{super::button::button("Dismiss", "", move || news.set(None))}</div> })
    }
}
