//! The editor of the model's text. What is typed stays as it is, and takes effect whenever it makes a model.
//!
//! The text area is transparent, and lies over a coloured copy of its text.

use super::buffer::Buffer;
use super::undo::Direction;
use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use creel_core::language::MAX_TEXT;
use creel_core::language::fixes::{Fix, fixes};
use creel_core::language::highlight::highlighted;
use creel_core::scenario::Error;
use leptos::prelude::*;

#[component]
pub fn Editor(
    /// The text that the page's model has.
    #[prop(into)]
    source: Derived<String>,
    /// Takes the text, or says what is wrong with it.
    on_text: impl Fn(&str) -> Result<(), Error> + 'static,
    /// What is in the text area.
    #[prop(default = RwSignal::new(String::new()))]
    text: RwSignal<String>,
    /// What is wrong with that text, if anything.
    #[prop(default = RwSignal::new(None))]
    error: RwSignal<Option<Error>>,
    /// More buttons for the row above.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let store = Store::get();
    let buffer = Buffer::new(source, text, error, Box::new(on_text));
    Effect::new(move || buffer.follow_source());
    Effect::new(move || {
        if let Some(incoming) = buffer.area.get().and(store.incoming.get()) {
            store.incoming.set(None);
            untrack(|| buffer.open(&incoming));
        }
    });
    let on_key = move |event: web_sys::KeyboardEvent| {
        if let Some(direction) = shortcut(&event) {
            event.prevent_default();
            buffer.step(direction);
        }
    };

    let coloured = NodeRef::<leptos::html::Div>::new();
    let is_too_long = move || text.with(|text| text.len() > MAX_TEXT);
    let markup = move || {
        let place = error.get().and_then(|error| error.line.zip(error.column));
        if is_too_long() { String::new() } else { text.with(|text| highlighted(text, place)) }
    };
    let scroll_together = move |_| {
        if let (Some(area), Some(coloured)) = (buffer.area.get_untracked(), coloured.get_untracked()) {
            coloured.set_scroll_top(area.scroll_top());
            coloured.set_scroll_left(area.scroll_left());
        }
    };

    let remedies = move || {
        error.get()?;
        let fix = |Fix { label, text }| button(label, "primary", move || buffer.replace(&text));
        let discard = (text.get() != source.get())
            .then(|| button("Back to the last good text", "", move || buffer.replace(&source.peek())));
        Some(view! {
            <div class="toolbar">{text.with(|text| fixes(text)).into_iter().map(fix).collect_view()} {discard}</div>
        })
    };
    view! {
        <div class="toolbar">
            {children.map(|children| children())}
            {button("Undo", "", move || buffer.step(Direction::Undo))}
            {button("Redo", "", move || buffer.step(Direction::Redo))}
        </div>
        <div class="editor" class:plain=is_too_long>
            <div class="coloured" node_ref=coloured aria-hidden="true" inner_html=markup></div>
            <textarea
                class="source"
                node_ref=buffer.area
                aria-label="Model text"
                aria-describedby="fault"
                aria-invalid=move || error.get().map(|_| "true")
                spellcheck="false"
                autocapitalize="off"
                autocomplete="off"
                wrap="off"
                on:input=move |event| buffer.input(event_target_value(&event))
                on:keydown=on_key
                on:scroll=scroll_together
            ></textarea>
        </div>
        <p class="complaint" id="fault" role="status">
            {move || error.get().map(|error| error.to_string())}
        </p>
        {remedies}
    }
}

/// Ctrl+Z undoes, and Ctrl+Shift+Z or Ctrl+Y redoes. On a Mac, Command does for Ctrl.
fn shortcut(event: &web_sys::KeyboardEvent) -> Option<Direction> {
    if !(event.ctrl_key() || event.meta_key()) || event.alt_key() {
        return None;
    }
    match event.key().to_lowercase().as_str() {
        "z" if !event.shift_key() => Some(Direction::Undo),
        "z" | "y" => Some(Direction::Redo),
        _ => None,
    }
}
