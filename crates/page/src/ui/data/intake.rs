//! Taking a table in: the ways to open one, and the questions that it raises.

use super::Dataset;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::files::Files;
use crate::ui::state::results::Results;
use crate::ui::state::store::{Offered, Store};
use crate::ui::state::work::{Progress, Status, compute};
use crate::ui::widgets::button::button;
use creel_core::exchange::table::{Answer, Table};
use creel_core::scenario::{ColumnMapping, Study};
use creel_jobs::TableContents;
use leptos::prelude::*;

/// Writes a matching into the scenario. When it brings new times, the run is given their span.
pub fn rematch(store: Store, table: &Table, matching: ColumnMapping, file: Option<String>) {
    let study = store.peek();
    let is_new = |study: &Study| {
        file.is_some() || study.column_mapping().when != matching.when || study.column_mapping().observe.is_empty()
    };
    let span = study.data(&matching, |name| table.column(name)).ok().filter(|_| is_new(&study)).map(|data| data.span());
    store.apply(|scenario| {
        matching.write(scenario);
        scenario.time = span.or(scenario.time);
        if file.is_some() {
            (scenario.file, scenario.data) = (file, table.for_a_link());
        }
    });
}

/// Reads the file on offer, and makes it the scenario's table or says why not.
#[component]
pub fn Intake(results: Results) -> impl IntoView {
    let store = Store::get();
    let offered = store.offered;
    let work = compute(move || {
        offered
            .get()
            .and_then(|offer| Some((results.study.peek(), TableContents(offer.bytes?.to_vec(), offer.answers))))
    });
    Effect::new(move || {
        if let (Some(Ok(table)), Some(Offered { name, .. })) = (work.answer.get().as_deref(), offered.get_untracked()) {
            offered.set(None);
            store.opened.set(Some((name.trim().to_owned(), Shared::new(table.clone()))));
            rematch(store, table, store.peek().guess_column_mapping(&table.names), Some(name));
        }
    });
    let is_unpacking = move || offered.with(|offer| offer.as_ref().is_some_and(|offer| offer.bytes.is_none()));
    let status = Derived::new(move || if is_unpacking() { Status::Working(None) } else { work.status.get() });
    let answer = move |Answer { label, options }| {
        button(label, "primary", move || {
            offered.update(|offer| offer.iter_mut().for_each(|offer| offer.answers.add(&options)))
        })
    };
    move || {
        let (name, error) = (offered.get()?.name, work.answer.get().and_then(|read| read.as_ref().err().cloned()));
        let (message, answers) = error.map(|error| (error.message, error.answers)).unwrap_or_default();
        Some(view! {
            <section class="wide first notice question">
                <p role="alert">
                    <b>{name}": "</b>
                    {message}
                    <Progress status doing="Reading" />
                </p>
                <div class="toolbar">
                    {answers.into_iter().map(answer).collect_view()}{button("Cancel", "", move || offered.set(None))}
                </div>
            </section>
        })
    }
}

#[component]
pub fn Opener(dataset: Dataset) -> impl IntoView {
    let (files, area) = (Files::get(), NodeRef::<leptos::html::Textarea>::new());
    let read = move || area.get_untracked().into_iter().for_each(|area| files.open("", area.value().into_bytes()));
    view! {
        <div class="opener">
            <h2>
                {move || {
                    if matches!(dataset.table.get(), Some(Ok(_))) {
                        "Use another table"
                    } else {
                        "Compare the model with data"
                    }
                }}
            </h2>
            <p>
                "Drop a CSV or Excel file on this page, or paste cells from a spreadsheet. It needs a column of times and one of measurements. Nothing is uploaded."
            </p>
            <textarea
                class="pasting"
                node_ref=area
                rows="3"
                wrap="off"
                spellcheck="false"
                aria-label="Cells of a table"
                placeholder="year, fish\n2001, 120\n2002, 135"
            ></textarea>
            <div class="toolbar">
                {button("Choose a file", "", move || files.pick(".csv,.tsv,.txt,.dat,.xlsx"))}
                {button("Read what I typed", "", read)}
            </div>
        </div>
    }
}
