//! The other ways to read the file that was opened: a menu of its sheets, and a button for each thing that it offers.

use super::Dataset;
use crate::ui::state::derived::Derived;
use crate::ui::state::store::{Offered, Store};
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::choice;
use creel_core::exchange::table::{Answer, TableOptions};
use leptos::prelude::*;

#[component]
pub fn Rereading(dataset: Dataset) -> impl IntoView {
    let store = Store::get();
    let reread = move |answers: TableOptions| {
        store.offered.set(store.opened.get_untracked().map(|(file, _)| Offered { answers, ..file }));
    };

    // A table that came in a link has no file to go back to.
    let table = Derived::new(move || {
        let (_, opened) = store.opened.get()?;
        dataset.table.get()?.ok().filter(|shown| *shown == opened)
    });
    // The menu depends on the names alone, so that it keeps the keyboard's focus as the sheet changes.
    let sheets = Derived::new(move || table.get().map(|table| table.sheets.clone()).filter(|names| names.len() > 1));
    let chosen = Derived::new(move || table.get().map_or(0, |table| table.sheet));
    let offers = Derived::new(move || table.get().map(|table| table.offers.clone()).unwrap_or_default());

    let menu = move |names: Vec<String>| {
        let select =
            choice("Sheet", names.clone(), chosen, move |index| reread(TableOptions::for_sheet(&names[index])));
        view! { <label>"Sheet " {select}</label> }
    };
    let offer_button = move |Answer { label, options, .. }| button(label, "", move || reread(options.clone()));
    let has_any = Derived::new(move || sheets.get().is_some() || !offers.get().is_empty());
    move || {
        has_any.get().then(|| {
            view! {
                <div class="toolbar">
                    {move || sheets.get().map(menu)} {move || offers.get().into_iter().map(offer_button).collect_view()}
                </div>
            }
        })
    }
}
