//! The model's text. What is typed stays as it is, and takes effect whenever it makes a model.
//!
//! The text area is transparent, and lies over a coloured copy of its text.

use crate::browser::desk;
use crate::ui::equations::undo::History;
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
    #[prop(default = RwSignal::new(None))] error: RwSignal<Option<Error>>,
    /// More buttons for the row above.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let (store, area, copy) =
        (Store::get(), NodeRef::<leptos::html::Textarea>::new(), NodeRef::<leptos::html::Div>::new());
    let (on_text, history) = (StoredValue::new_local(on_text), StoredValue::new(History::default()));
    let take = move |typed: String| {
        let outcome = on_text.with_value(|on_text| on_text(&typed));
        let is_builtin = creel_core::library::MODELS.iter().any(|model| model.source == typed);
        match is_builtin || typed.trim().is_empty() {
            true => desk::drop_draft(&text.get_untracked()),
            false => desk::keep_draft(
                &text.get_untracked(),
                &typed,
                &if outcome.is_ok() { typed.clone() } else { source.peek() },
            ),
        }
        text.set(typed);
        error.set(outcome.err());
    };
    // When the model changes from outside, its text is shown, or the draft that was left unfinished on it.
    Effect::new(move || {
        if let Some((area, source)) =
            area.get().zip(Some(source.get())).filter(|(area, source)| area.value() != *source)
        {
            let draft = desk::drafts()
                .into_iter()
                .find(|draft| draft.good == source)
                .map_or(source.clone(), |draft| draft.text);
            area.set_value(&draft);
            history.set_value(History::default());
            text.set(area.value());
            error.set(creel_core::scenario::Compiled::of(&draft).err());
        }
    });
    // The caret goes to the end of what changed.
    let put = move |new: &str| {
        if let Some(area) = area.get_untracked() {
            let same = area
                .value()
                .chars()
                .rev()
                .zip(new.chars().rev())
                .take_while(|(a, b)| a == b)
                .map(|(c, _)| c.len_utf16())
                .sum::<usize>();
            let caret = (new.encode_utf16().count() - same) as u32;
            area.set_value(new);
            let _ = (area.focus(), area.set_selection_range(caret, caret));
            take(area.value());
        }
    };
    let retype = move |new: &str| {
        history.update_value(|history| history.note(text.get_untracked(), None));
        put(new);
    };
    let step = move |back: bool| {
        history
            .try_update_value(|history| history.step(back, text.get_untracked()))
            .flatten()
            .iter()
            .for_each(|text| put(text))
    };
    let input = move |event| {
        let typed = event_target_value(&event);
        let is_a_key = text.with_untracked(|text| text.len().abs_diff(typed.len()) <= 3);
        history.update_value(|history| history.note(text.get_untracked(), is_a_key.then(js_sys::Date::now)));
        take(typed);
    };
    let key = move |event: web_sys::KeyboardEvent| {
        let letter = event.key().to_lowercase();
        if (event.ctrl_key() || event.meta_key()) && !event.alt_key() && (letter == "z" || letter == "y") {
            event.prevent_default();
            step(letter == "z" && !event.shift_key());
        }
    };
    Effect::new(move || {
        if let Some(incoming) = area.get().and(store.incoming.get()) {
            store.incoming.set(None);
            // The text that it replaces stays among the drafts.
            history.update_value(|history| history.note(text.get_untracked(), None));
            text.set(String::new());
            untrack(|| put(&incoming));
        }
    });
    let markup = move || {
        let place = error.get().and_then(|error| error.line.zip(error.column));
        text.with(|text| if text.len() > MAX_TEXT { String::new() } else { highlighted(text, place) })
    };
    let offers = move || {
        let offer = |Fix { label, text }| button(label, "primary", move || retype(&text));
        let discard = (text.get() != source.get())
            .then(|| button("Back to the last good text", "", move || retype(&source.peek())));
        error.get().map(|_| view! { <div class="toolbar">{text.with(|text| fixes(text)).into_iter().map(offer).collect_view()}{discard}</div> })
    };
    let scroll = move |_| {
        if let (Some(area), Some(copy)) = (area.get_untracked(), copy.get_untracked()) {
            copy.set_scroll_top(area.scroll_top());
            copy.set_scroll_left(area.scroll_left());
        }
    };
    view! {
        <div class="toolbar">
            {children.map(|children| children())}{button("Undo", "", move || step(true))}
            {button("Redo", "", move || step(false))}
        </div>
        <div class="editor" class:plain=move || text.with(|text| text.len() > MAX_TEXT)>
            <div class="coloured" node_ref=copy aria-hidden="true" inner_html=markup></div>
            <textarea
                class="source"
                node_ref=area
                aria-label="Model text"
                aria-describedby="fault"
                aria-invalid=move || error.get().map(|_| "true")
                spellcheck="false"
                autocapitalize="off"
                autocomplete="off"
                wrap="off"
                on:input=input
                on:keydown=key
                on:scroll=scroll
            ></textarea>
        </div>
        <p class="complaint" id="fault" role="status">
            {move || error.get().map(|error| error.to_string())}
        </p>
        {offers}
    }
}
