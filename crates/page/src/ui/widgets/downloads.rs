//! A plot's numbers as a table, and the plot as a file.

use super::button::button;
use super::table::table;
use crate::browser::{canvas, files};
use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use creel_charts::export::{self, CaptionedFigure};
use creel_charts::{Figure, Theme};
use creel_core::exchange::csv::{self, Column};
use creel_core::scenario::Study;
use creel_core::text::trimmed;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// The most that the table shows. The rows are the two ends and every twenty-fifth of the way between.
const MOST_ROWS: usize = 26;
const MOST_COLUMNS: usize = 40;
/// Significant figures. A time may be a year and a fraction of it.
const TIME_FIGURES: usize = 7;
const VALUE_FIGURES: usize = 5;
/// Pixels of a PNG to a CSS pixel: about 300 to the inch on a page.
const DENSITY: f64 = 3.0;

#[component]
pub fn Downloads(title: Derived<String>, figure: Derived<Shared<Figure>>, sentence: Derived<String>) -> impl IntoView {
    let open = RwSignal::new(false);
    view! {
        <details
            class="downloads"
            on:toggle=move |event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        >
            <summary>"Table and downloads"</summary>
            {move || open.get().then(|| deferred::view(move || contents(title, figure, sentence)))}
        </details>
    }
}

#[wasm_split(views)]
fn contents(title: Derived<String>, figure: Derived<Shared<Figure>>, sentence: Derived<String>) -> AnyView {
    let store = Store::get();
    let save_button = move |extension: &'static str| {
        let press = move || save(&store.peek(), &title.peek(), &figure.peek(), &sentence.peek(), extension);
        button(format!("Save {}", extension.to_uppercase()), "", press)
    };
    let shown = move || {
        let columns = export::table::columns(&figure.get());
        let height = columns.iter().map(Column::height).max()?;
        let columns = &columns[..columns.len().min(MOST_COLUMNS)];
        let headings: Vec<&str> = columns.iter().map(|column| column.heading.as_str()).collect();
        let rows = (0..height.min(MOST_ROWS)).map(|row| columns.iter().map(|column| cell(column, row)).collect());
        Some(view! {
            <div class="toolbar">{["png", "svg", "csv"].map(save_button)}</div>
            {table("The plot's numbers", &headings, rows)}
            {(height > MOST_ROWS)
                .then(|| view! { <p class="aside">"This is a sample. The CSV file has every point."</p> })}
        })
    };
    shown.into_any()
}

fn cell(column: &Column, row: usize) -> String {
    let row = if column.height() > MOST_ROWS { row * (column.height() - 1) / (MOST_ROWS - 1) } else { row };
    let number = |value| {
        if column.heading.starts_with("time") {
            // A year takes no comma.
            trimmed(value, TIME_FIGURES).replace(',', "")
        } else {
            trimmed(value, VALUE_FIGURES)
        }
    };
    column.cell(row, number, str::to_owned)
}

fn save(study: &Study, title: &str, figure: &Figure, caption: &str, extension: &str) {
    let name = study.file_name(title, extension);
    let heading = format!("{} · {title}", study.title());
    let captioned = CaptionedFigure { figure, title: &heading, caption };
    match (extension, canvas::blank()) {
        ("csv", _) => files::save_text(&name, "text/csv", &csv::write(&export::table::columns(figure))),
        ("png", Some(picture)) => {
            canvas::draw(&picture, captioned.size(), Theme::Print, DENSITY, canvas::Quality::Final, &|pen| {
                captioned.draw(pen)
            });
            files::save_picture(&name, &picture);
        }
        _ => files::save_text(&name, "image/svg+xml", &captioned.svg()),
    }
}
