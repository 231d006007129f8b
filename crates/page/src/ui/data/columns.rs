//! The table as it was read, with a menu over each column for what it stands for.

use super::Dataset;
use super::intake::rematch;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::labelled_choice;
use crate::ui::widgets::table::scrolling;
use creel_core::exchange::table::Table;
use creel_core::language::{Model, Symbol};
use creel_core::report::noun::Noun;
use creel_core::scenario::{ColumnMapping, ColumnRole};
use creel_core::text::{excerpt, trimmed};
use leptos::prelude::*;

/// The rows that are shown from the top; the last follows them.
const ROWS: usize = 5;

fn words(model: &Model, purpose: ColumnRole) -> String {
    match purpose {
        ColumnRole::Unused => "not used".into(),
        ColumnRole::Time => "is the time".into(),
        ColumnRole::For(symbol) => {
            let Noun { words, symbol: name } = Noun::of(model, symbol);
            let verb = if matches!(symbol, Symbol::Parameter(_)) { "drives" } else { "measures" };
            format!("{verb} {name}{}", words.map(|words| format!(" ({words})")).unwrap_or_default())
        }
    }
}

#[component]
pub fn Columns(dataset: Dataset) -> impl IntoView {
    let (store, results) = (Store::get(), dataset.results);
    let file = results.part(|study| (study.scenario.file.clone(), study.scenario.data.is_some()));
    let remove = move || {
        store.apply(|scenario| {
            (scenario.file, scenario.data) = (None, None);
            ColumnMapping::default().write(scenario);
        })
    };
    let shown = move |table: Shared<Table>| {
        let (heading, whereabouts) = match file.get() {
            (None, false) => ("A simulated sample, not a real fishery".to_owned(), ""),
            (name, true) => (name.unwrap_or("The table".into()), " The link carries this table."),
            (Some(name), false) => (name, " This table is too large for the link, so send its file too."),
        };
        view! {
            <div class="toolbar">
                <h2>{heading}</h2>
                {(!whereabouts.is_empty()).then(|| button("Remove", "quiet", remove))}
            </div>
            <p class="aside">{(!whereabouts.is_empty()).then(|| table.notes.join(" ") + whereabouts)}</p>
            {preview(store, dataset, table)}
        }
    };
    let complaint = move || dataset.table.get()?.err().or_else(|| dataset.data.get()?.err());
    view! {
        {move || dataset.table.get()?.ok().map(shown)}
        {move || {
            complaint()
                .map(|words| {
                    view! {
                        <p class="notice" role="alert">
                            {words}
                        </p>
                    }
                })
        }}
    }
}

fn preview(store: Store, dataset: Dataset, table: Shared<Table>) -> AnyView {
    let study = dataset.results.study.peek();
    let head = |name: &String| {
        let (uses, column, study, table) = (ColumnRole::all(study.model()), name.clone(), study.clone(), table.clone());
        let options = uses.iter().map(|&purpose| words(study.model(), purpose)).collect();
        let chosen = {
            let (uses, column, study) = (uses.clone(), column.clone(), study.clone());
            Derived::new(move || {
                let purpose = dataset.matching.get().role_of(study.model(), &column);
                uses.iter().position(|other| *other == purpose).unwrap_or(0)
            })
        };
        let choose = move |k: usize| {
            let mut matching = dataset.matching.peek();
            matching.assign(study.model(), &column, uses[k]);
            rematch(store, &table, matching, None);
        };
        view! {
            <th scope="col">
                <div>{excerpt(name)}</div>
                {labelled_choice(format!("The column {name}"), options, chosen, Box::new(choose))}
            </th>
        }
    };
    let row = |row: Option<usize>| {
        let cell = |column: &Vec<f64>| match row.map(|row| column[row]) {
            None => "⋮".to_owned(),
            Some(value) if value.is_nan() => "gap".to_owned(),
            Some(value) => trimmed(value, 9).replace(',', ""),
        };
        view! { <tr>{table.columns.iter().map(|column| view! { <td>{cell(column)}</td> }).collect_view()}</tr> }
    };
    let rows: Vec<Option<usize>> = match table.rows() {
        count if count <= ROWS + 2 => (0..count).map(Some).collect(),
        count => (0..ROWS).map(Some).chain([None, Some(count - 1)]).collect(),
    };
    let (heads, rows) = (table.names.iter().map(head).collect_view(), rows.into_iter().map(row).collect_view());
    scrolling(
        "The table as it was read",
        view! {
            <table class="columns">
                <thead>
                    <tr>{heads}</tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        }
        .into_any(),
    )
}
