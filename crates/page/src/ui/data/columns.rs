//! The table as it was read, with a menu over each column for what it stands for.

use super::Dataset;
use super::import::apply_mapping;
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

/// The rows that are shown from the top. A row of dots and the last row follow them.
const TOP_ROWS: usize = 5;
/// Significant figures of a cell: enough to show it as it was typed, so that a misread number stands out.
const CELL_FIGURES: usize = 9;

#[component]
pub fn Columns(dataset: Dataset) -> impl IntoView {
    let store = Store::get();
    let file = dataset.results.part(|study| study.scenario.file.clone());
    let is_in_link = dataset.results.part(|study| study.scenario.data.is_some());
    let remove = move || {
        store.apply(|scenario| {
            scenario.file = None;
            scenario.data = None;
            ColumnMapping::default().write(scenario);
        })
    };

    let contents = move |table: Shared<Table>| {
        // A model's own sample is not the reader's to remove or to send.
        let (heading, how_to_share) = match (file.get(), is_in_link.get()) {
            (None, false) => ("A simulated sample, not a real fishery".to_owned(), None),
            (name, true) => (name.unwrap_or("The table".into()), Some(" The link carries this table.")),
            (Some(name), false) => (name, Some(" This table is too large for the link, so send its file too.")),
        };
        view! {
            <div class="toolbar">
                <h2>{heading}</h2>
                {how_to_share.is_some().then(|| button("Remove", "quiet", remove))}
            </div>
            <p class="aside">{how_to_share.map(|advice| table.notes.join(" ") + advice)}</p>
            {preview(store, dataset, table)}
        }
    };
    let error = move || dataset.table.get()?.err().or_else(|| dataset.data.get()?.err());
    view! {
        {move || dataset.table.get()?.ok().map(contents)}
        {move || error().map(|message| view! { <p class="notice" role="alert">{message}</p> })}
    }
}

fn preview(store: Store, dataset: Dataset, table: Shared<Table>) -> AnyView {
    let heading = |name: &String| {
        view! {
            <th scope="col">
                <div>{excerpt(name)}</div>
                {role_choice(store, dataset, table.clone(), name.clone())}
            </th>
        }
    };
    let row = |row: Option<usize>| {
        let cell = |column: &Vec<f64>| match row.map(|row| column[row]) {
            None => "⋮".to_owned(),
            Some(value) if value.is_nan() => "gap".to_owned(),
            Some(value) => trimmed(value, CELL_FIGURES).replace(',', ""),
        };
        view! { <tr>{table.columns.iter().map(|column| view! { <td>{cell(column)}</td> }).collect_view()}</tr> }
    };

    let preview = view! {
        <table class="columns">
            <thead>
                <tr>{table.names.iter().map(heading).collect_view()}</tr>
            </thead>
            <tbody>{shown_rows(table.rows()).into_iter().map(row).collect_view()}</tbody>
        </table>
    };
    scrolling("The table as it was read", preview.into_any())
}

/// The rows of the preview. `None` stands for those that are left out, which are always more than one.
fn shown_rows(count: usize) -> Vec<Option<usize>> {
    if count <= TOP_ROWS + 2 {
        return (0..count).map(Some).collect();
    }
    (0..TOP_ROWS).map(Some).chain([None, Some(count - 1)]).collect()
}

/// The menu of what a column can stand for.
fn role_choice(store: Store, dataset: Dataset, table: Shared<Table>, column: String) -> AnyView {
    let study = dataset.results.study.peek();
    let label = format!("The column {column}");
    let roles = ColumnRole::all(study.model());
    let options = roles.iter().map(|&role| describe(study.model(), role)).collect();

    let chosen = Derived::new({
        let (study, roles, column) = (study.clone(), roles.clone(), column.clone());
        move || {
            let role = dataset.mapping.get().role_of(study.model(), &column);
            roles.iter().position(|other| *other == role).unwrap_or(0)
        }
    });
    let choose = move |option: usize| {
        let mut mapping = dataset.mapping.peek();
        mapping.assign(study.model(), &column, roles[option]);
        apply_mapping(store, &table, mapping, None);
    };
    labelled_choice(label, options, chosen, Box::new(choose))
}

fn describe(model: &Model, role: ColumnRole) -> String {
    match role {
        ColumnRole::Unused => "not used".into(),
        ColumnRole::Time => "is the time".into(),
        ColumnRole::For(symbol) => {
            let verb = if matches!(symbol, Symbol::Parameter(_)) { "drives" } else { "measures" };
            let noun = Noun::of(model, symbol);
            match noun.words {
                Some(words) => format!("{verb} {} ({words})", noun.symbol),
                None => format!("{verb} {}", noun.symbol),
            }
        }
    }
}
