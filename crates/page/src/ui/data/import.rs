//! Opening a table: the form that takes a file or typed cells, and the questions that reading it may raise.

use super::Dataset;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::files::Files;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::button::button;
use crate::ui::widgets::progress::Progress;
use creel_core::exchange::table::{Answer, Table};
use creel_core::scenario::ColumnMapping;
use creel_jobs::TableContents;
use leptos::prelude::*;

/// Writes a mapping into the scenario, and the table too if it comes from a `new_file`. When that brings new times,
/// the run is given their span.
pub fn apply_mapping(store: Store, table: &Table, mapping: ColumnMapping, new_file: Option<String>) {
    let study = store.peek();
    let before = study.column_mapping();
    let has_new_times = new_file.is_some() || before.when != mapping.when || before.observe.is_empty();
    let data = study.data(&mapping, |name| table.column(name));

    store.apply(|scenario| {
        mapping.write(scenario);
        if has_new_times && let Ok(data) = data {
            scenario.time = Some(data.span());
        }
        if new_file.is_some() {
            scenario.file = new_file;
            scenario.data = table.for_a_link();
        }
    });
}

/// Reads the file on offer, and makes it the scenario's table or says why not.
#[component]
pub fn PendingImport(results: Results) -> impl IntoView {
    let store = Store::get();
    let offered = store.offered;
    let work = compute(move || {
        let offer = offered.get()?;
        Some((results.study.peek(), TableContents(offer.bytes?.to_vec(), offer.answers)))
    });

    Effect::new(move || {
        let read = work.answer.get();
        let Some(Ok(table)) = read.as_deref() else { return };
        let Some(offer) = offered.get_untracked() else { return };
        offered.set(None);
        store.opened.set(Some((offer.clone(), Shared::new(table.clone()))));
        apply_mapping(store, table, store.peek().guess_column_mapping(&table.names), Some(offer.name));
    });

    let is_unpacking = move || offered.with(|offer| offer.as_ref().is_some_and(|offer| offer.bytes.is_none()));
    let status = Derived::new(move || if is_unpacking() { Status::Working(None) } else { work.status.get() });
    let answer_button = move |Answer { label, options, .. }| {
        button(label, "primary", move || {
            offered.update(|offer| {
                if let Some(offer) = offer {
                    offer.answers = options.clone();
                }
            })
        })
    };
    move || {
        let name = offered.get()?.name;
        let error = work.answer.get().and_then(|read| read.as_ref().err().cloned());
        let (message, answers) = error.map(|error| (error.message, error.answers)).unwrap_or_default();
        Some(view! {
            <section class="wide first notice question">
                <p role="alert">
                    <b>{name}": "</b>
                    {message}
                    <Progress status doing="Reading" />
                </p>
                <div class="toolbar">
                    {answers.into_iter().map(answer_button).collect_view()}
                    {button("Cancel", "", move || offered.set(None))}
                </div>
            </section>
        })
    }
}

#[component]
pub fn ImportForm(dataset: Dataset) -> impl IntoView {
    let files = Files::get();
    let cells = NodeRef::<leptos::html::Textarea>::new();
    let read_cells = move || {
        if let Some(cells) = cells.get_untracked() {
            files.open("", cells.value().into_bytes());
        }
    };
    let heading = move || match dataset.table.get() {
        Some(Ok(_)) => "Use another table",
        _ => "Compare the model with data",
    };
    view! {
        <div class="import">
            <h2>{heading}</h2>
            <p>
                "Drop a CSV file or a workbook on this page, or paste cells from a spreadsheet. It needs a column of times \
                 and one of measurements. Nothing is uploaded."
            </p>
            <textarea
                node_ref=cells
                class="pasting"
                rows="3"
                wrap="off"
                spellcheck="false"
                aria-label="Cells of a table"
                placeholder="year, fish\n2001, 120\n2002, 135"
            ></textarea>
            <div class="toolbar">
                {button("Choose a file", "", move || files.pick(".csv,.tsv,.txt,.dat,.xlsx,.xlsm,.xls,.ods"))}
                {button("Read what I typed", "", read_cells)}
            </div>
        </div>
    }
}
