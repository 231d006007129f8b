//! The Data view, where a table of measurements is compared with the model and the model is fitted to it.
//!
//! A file comes in through `import` and becomes the scenario's table, and `rereading` offers other ways to read it.
//! `dataset` reads that table as the model needs it, by the mapping that `columns` lets the reader change. `fit_state`
//! runs the fit, `fit_panel` has its controls and estimates, and `plots` draws the result. `projection` runs
//! the model on past the last row.

mod columns;
mod dataset;
mod fit_panel;
mod fit_state;
mod import;
mod plots;
mod projection;
mod rereading;

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use columns::Columns;
pub use dataset::Dataset;
use import::{ImportForm, PendingImport};
use leptos::prelude::*;
use plots::Plots;
use rereading::Rereading;

#[component]
pub fn DataView(results: Results) -> impl IntoView {
    let dataset = Dataset::new(results);
    let is_usable = Derived::new(move || dataset.usable().is_some());
    view! {
        <PendingImport results />
        {move || is_usable.get().then(|| untrack(|| view! { <Plots dataset /> }.into_any()))}
        <section class="wide dataset" class:first=move || !is_usable.get()>
            <Columns dataset />
            <Rereading dataset />
            <ImportForm dataset />
        </section>
    }
}
