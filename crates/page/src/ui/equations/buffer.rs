//! The text being edited, and every way in which it changes: by typing, Undo, a fix, a file or another model.
//!
//! Each change is offered to the page as the new model, and is kept as a draft whether or not it makes one.

use super::undo::{Direction, History};
use crate::browser::drafts;
use crate::ui::state::derived::Derived;
use creel_core::library::MODELS;
use creel_core::scenario::{Compiled, Error};
use leptos::html::Textarea;
use leptos::prelude::*;

/// One key press changes the length by at most this many bytes, as `α` or `−` does. More is a paste or a cut.
const KEY_BYTES: usize = 3;

/// Takes the text as the page's model, or says what is wrong with it.
type OnText = Box<dyn Fn(&str) -> Result<(), Error>>;

#[derive(Clone, Copy)]
pub struct Buffer {
    pub area: NodeRef<Textarea>,
    /// The text of the page's model, which is the last that made one.
    source: Derived<String>,
    /// What is in the text area.
    text: RwSignal<String>,
    error: RwSignal<Option<Error>>,
    on_text: StoredValue<OnText, LocalStorage>,
    history: StoredValue<History>,
}

impl Buffer {
    pub fn new(
        source: Derived<String>,
        text: RwSignal<String>,
        error: RwSignal<Option<Error>>,
        on_text: OnText,
    ) -> Buffer {
        let on_text = StoredValue::new_local(on_text);
        Buffer { area: NodeRef::new(), source, text, error, on_text, history: StoredValue::default() }
    }

    /// When the model changes from outside, shows its text, or the draft that was left unfinished on it.
    pub fn follow_source(self) {
        let source = self.source.get();
        let Some(area) = self.area.get().filter(|area| area.value() != source) else { return };
        let draft = drafts::drafts().into_iter().find(|draft| draft.good == source);
        let shown = draft.map_or(source, |draft| draft.text);

        area.set_value(&shown);
        self.history.set_value(History::default());
        self.text.set(area.value());
        self.error.set(Compiled::of(&shown).err());
    }

    /// Takes what the reader has made of the text area.
    pub fn input(self, typed: String) {
        let is_one_key = self.text.with_untracked(|text| text.len().abs_diff(typed.len()) <= KEY_BYTES);
        self.record(is_one_key.then(js_sys::Date::now));
        self.accept(typed);
    }

    /// Replaces the text, as one step that can be undone.
    pub fn replace(self, new: &str) {
        self.record(None);
        self.show(new);
    }

    /// Replaces the text with another model's. The text that it replaces stays among the drafts.
    pub fn open(self, new: &str) {
        self.record(None);
        self.text.set(String::new());
        self.show(new);
    }

    pub fn step(self, direction: Direction) {
        let text = self.history.try_update_value(|history| history.step(direction, self.text.get_untracked()));
        if let Some(text) = text.flatten() {
            self.show(&text);
        }
    }

    fn record(self, key_time: Option<f64>) {
        self.history.update_value(|history| history.record(self.text.get_untracked(), key_time));
    }

    /// Puts text in the text area, with the caret at the end of what changed.
    fn show(self, new: &str) {
        let Some(area) = self.area.get_untracked() else { return };
        let caret = end_of_change(&area.value(), new);
        area.set_value(new);
        let _ = area.focus();
        let _ = area.set_selection_range(caret, caret);
        self.accept(area.value());
    }

    fn accept(self, new: String) {
        let outcome = self.on_text.with_value(|on_text| on_text(&new));

        let replaced = self.text.get_untracked();
        let is_builtin = MODELS.iter().any(|model| model.source == new);
        if is_builtin || new.trim().is_empty() {
            drafts::drop_draft(&replaced);
        } else {
            let last_good = if outcome.is_ok() { new.clone() } else { self.source.peek() };
            drafts::keep_draft(&replaced, &new, &last_good);
        }

        self.text.set(new);
        self.error.set(outcome.err());
    }
}

/// Where the ending that `new` shares with `old` begins, in the UTF-16 units that a text area counts in.
fn end_of_change(old: &str, new: &str) -> u32 {
    let from_the_end = old.chars().rev().zip(new.chars().rev());
    let shared: usize = from_the_end.take_while(|(a, b)| a == b).map(|(letter, _)| letter.len_utf16()).sum();
    (new.encode_utf16().count() - shared) as u32
}
