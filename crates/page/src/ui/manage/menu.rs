//! The menu that writes the usual rules into the model.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, Work};
use crate::ui::widgets::choice::choice;
use creel_core::analysis::strategies::{Usual, Yields};
use creel_core::scenario::Error;
use creel_core::text::capitalised;
use leptos::prelude::*;

const LABEL: &str = "Add a rule";

/// Some rules, and whether they go by a survey.
type Entry = (&'static [Usual], bool);

fn entries() -> Vec<Entry> {
    let all: &'static [Usual] = &Usual::ALL;
    let groups = || [all].into_iter().chain(all.chunks(1));
    [false, true].into_iter().flat_map(|is_surveyed| groups().map(move |kinds| (kinds, is_surveyed))).collect()
}

fn title((kinds, is_surveyed): Entry) -> String {
    match kinds {
        [Usual::Effort] if is_surveyed => "Constant share by survey".into(),
        [kind] => capitalised(&kind.name(is_surveyed)),
        _ if is_surveyed => "All four by survey".into(),
        _ => "The four usual rules".into(),
    }
}

/// Adds those that can be added. The first refusal is the error.
fn add(store: Store, yields: &Yields, (kinds, is_surveyed): Entry) -> Result<(), Error> {
    let mut study = store.peek().as_ref().clone().without_rule();
    let mut outcome = Ok(());
    for &kind in kinds {
        match study.with_usual_rule(yields, kind, is_surveyed).and_then(|scenario| scenario.study()) {
            Ok(more) => study = more,
            Err(error) => outcome = outcome.and(Err(error)),
        }
    }
    store.edit("", |scenario| *scenario = study.scenario).and(outcome)
}

/// A choice waits for the `yields`, from which the sliders get their values. The view is built afresh for the new text, so a
/// refusal goes to the page's news.
pub fn menu(yields: Work<Yields>) -> AnyView {
    let store = Store::get();
    let asked = RwSignal::new(0usize);
    Effect::new(move || {
        let Some(&entry) = asked.get().checked_sub(1).and_then(|index| entries().get(index).copied()).as_ref() else {
            return;
        };
        let found: Result<Shared<Yields>, String> = match (yields.status.get(), yields.answer.get()) {
            (Status::Failed(message), _) => Err(message),
            (_, Some(found)) => Ok(found),
            (_, None) => return,
        };
        asked.set(0);
        let refusal = found.and_then(|found| add(store, &found, entry).map_err(|error| error.message)).err();
        store.news.set(refusal);
    });

    // Arrow keys step through a closed menu, so a choice counts only with the button.
    let chosen = RwSignal::new(0usize);
    let options = entries().into_iter().map(title).collect();
    view! {
        <span class="add-rule">
            {choice(LABEL, options, Derived::new(move || chosen.get()), move |index| chosen.set(index))}
            <button type="button" aria-busy=move || (asked.get() > 0).then_some("true") on:click=move |_| asked.set(chosen.get_untracked() + 1)>
                "Add"
            </button>
        </span>
    }
    .into_any()
}
