//! A plot's numbers as a table, and the plot as a file.

use crate::browser::{canvas, desk};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::table::table;
use creel_charts::export;
use creel_charts::export::CaptionedFigure;
use creel_charts::{Figure, Theme};
use creel_core::exchange::csv;
use creel_core::text::trimmed;
use leptos::prelude::*;

/// The most rows shown of each column.
const ROWS: usize = 26;
/// Pixels of a PNG to a CSS pixel: about 300 to the inch on a page.
const DENSITY: f64 = 3.0;

#[component]
pub fn Downloads(title: Derived<String>, figure: Derived<Shared<Figure>>, sentence: Derived<String>) -> impl IntoView {
    let (store, open) = (Store::get(), RwSignal::new(false));
    let save = move |extension: &str| {
        let (study, figure, caption) = (store.peek(), figure.peek(), sentence.peek());
        let (name, heading) =
            (study.file_name(&title.peek(), extension), format!("{} · {}", study.title(), title.peek()));
        let handout = CaptionedFigure { figure: &figure, title: &heading, caption: &caption };
        match (extension, canvas::blank()) {
            ("csv", _) => desk::save_text(&name, "text/csv", &csv::write(&export::table::columns(&figure))),
            ("png", Some(surface)) => {
                canvas::draw(&surface, handout.size(), Theme::Print, DENSITY, None, &|pen| handout.draw(pen));
                desk::save_picture(&name, &surface);
            }
            _ => desk::save_text(&name, "image/svg+xml", &handout.svg()),
        }
    };
    let shown = move || {
        let columns = open.get().then(|| export::table::columns(&figure.get()))?;
        let cell = |column: &csv::Column, row: usize| {
            let row = if column.height() > ROWS { row * (column.height() - 1) / (ROWS - 1) } else { row };
            // A year takes no comma.
            let number = |value| {
                if column.heading.starts_with("time") { trimmed(value, 7).replace(',', "") } else { trimmed(value, 5) }
            };
            column.cell(row, number, str::to_owned)
        };
        let height = columns.iter().map(csv::Column::height).max()?;
        let rows = (0..height.min(ROWS)).map(|row| columns.iter().take(40).map(|column| cell(column, row)).collect());
        Some(view! {
            <div class="toolbar">
                {["png", "svg", "csv"]
                    .map(|extension| button(format!("Save {}", extension.to_uppercase()), "", move || save(extension)))}
            </div>
            {table(
                "The plot's numbers",
                &columns.iter().take(40).map(|column| column.heading.as_str()).collect::<Vec<_>>(),
                rows,
            )}
            {(height > ROWS).then(|| view! { <p class="aside">"This is a sample. The CSV file has every point."</p> })}
        })
    };
    view! {
        <details
            class="downloads"
            on:toggle=move |event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        >
            <summary>"Table and downloads"</summary>
            {shown}
        </details>
    }
}
