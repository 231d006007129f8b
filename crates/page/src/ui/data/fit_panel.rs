//! The controls of a fit (what is free, the kind of error, and the button), and the estimates that it gives.

use super::Dataset;
use super::fit_state::{FitState, Fitted};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::state::work::Status;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::math::math;
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::table;
use creel_core::analysis::fit::Estimate;
use creel_core::language::mathml;
use creel_core::report::fit as words;
use creel_core::scenario::{ColumnMapping, Setting};
use creel_core::text::figures;
use leptos::prelude::*;

/// Significant figures shown of an estimate and of the sum of squares.
const FIGURES: usize = 4;

#[component]
pub fn FitPanel(dataset: Dataset, fit: FitState) -> impl IntoView {
    let study = dataset.results.study.peek();
    let checkbox = |setting| view! { <FreeCheckbox dataset free=fit.free setting /> };
    let is_working = Derived::new(move || matches!(fit.status.get(), Status::Working(_)));
    let press = move |_| if is_working.peek() { fit.cancel() } else { fit.start() };
    view! {
        <section class="fitting">
            <h2>"Fit"</h2>
            <p class="aside hint">
                "Tick what is unknown. The fit finds the values that bring the model closest to the data."
            </p>
            <div class="toolbar free-settings" role="group" aria-label="What is free">
                "Free"
                {Setting::all(study.model()).map(checkbox).collect_view()}
            </div>
            <div class="toolbar">"Error" {error_choice(dataset)}</div>
            <div class="toolbar">
                <button type="button" class:primary=move || fit.fitted.get().is_none() on:click=press>
                    {move || if is_working.get() { "Cancel" } else { "Fit" }}
                </button>
                <Progress status=fit.status doing="Fitting" />
            </div>
            <div class="estimates" role="status">
                {move || fit.fitted.get().map(|fitted| estimates(fitted, fit.is_applied))}
            </div>
        </section>
    }
}

fn edit_mapping(store: Store, dataset: Dataset, edit: impl FnOnce(&mut ColumnMapping)) {
    let mut mapping = dataset.mapping.peek();
    edit(&mut mapping);
    store.apply(|scenario| mapping.write(scenario));
}

/// Frees or fixes one setting. One that a column drives cannot be free.
#[component]
fn FreeCheckbox(
    dataset: Dataset,
    /// All the settings that are free.
    free: Derived<Vec<Setting>>,
    setting: Setting,
) -> impl IntoView {
    let store = Store::get();
    let study = dataset.results.study.peek();
    let model = study.model();
    let symbol = match setting {
        Setting::Parameter(_) => mathml::name(model.name(setting.symbol())),
        Setting::Initial(_) => mathml::applied(model.name(setting.symbol()), "<mn>0</mn>"),
    };

    let name = StoredValue::new(setting.name(model));
    let is_driven = move || dataset.mapping.get().inputs.contains_key(&name.get_value());
    let toggle = move |event| {
        let name = name.get_value();
        edit_mapping(store, dataset, |mapping| {
            mapping.free.retain(|other| *other != name);
            if event_target_checked(&event) {
                mapping.free.push(name);
            }
        })
    };
    view! {
        <label class="check">
            <input
                type="checkbox"
                aria-label=format!("Fit {}", setting.plain(model))
                prop:checked=move || free.get().contains(&setting)
                disabled=is_driven
                on:change=toggle
            />
            {math(&symbol)}
        </label>
    }
}

fn error_choice(dataset: Dataset) -> AnyView {
    const NORMAL: usize = 0;
    const LOG_NORMAL: usize = 1;

    let store = Store::get();
    let options = vec!["normal: misses count as differences".into(), "log-normal: misses count as ratios".into()];
    let chosen = Derived::new(move || if dataset.mapping.get().lognormal { LOG_NORMAL } else { NORMAL });
    choice("Error", options, chosen, move |option| {
        edit_mapping(store, dataset, |mapping| mapping.lognormal = option == LOG_NORMAL)
    })
}

/// The table of estimates, any warnings about them, and the button that applies them.
fn estimates(fitted: Shared<Fitted>, is_applied: Derived<bool>) -> AnyView {
    let store = Store::get();
    let Fitted { before, free, fit } = &*fitted;
    let row = |(name, estimate): (String, Estimate)| {
        let interval = words::interval(&estimate).unwrap_or("not pinned down".into());
        vec![name, figures(estimate.value, FIGURES), interval]
    };
    let rows: Vec<_> = words::named(before.model(), free, fit).map(row).collect();
    let warnings = words::warnings(before.model(), free, fit);
    let sum_of_squares = figures(fit.sum_of_squares, FIGURES);

    let toggle =
        move |_| store.apply(|scenario| if is_applied.peek() { fitted.undo(scenario) } else { fitted.apply(scenario) });
    view! {
        {table("Estimates", &["Name", "Estimate", "95% interval"], rows)}
        <p class="aside">
            {format!("The least sum of squares found is {sum_of_squares}. The intervals are approximate.")}
        </p>
        {warnings.into_iter().map(|warning| view! { <p class="notice">{warning}</p> }).collect_view()}
        <div class="toolbar">
            <button type="button" class:primary=move || !is_applied.get() on:click=toggle>
                {move || if is_applied.get() { "Undo the fit" } else { "Apply the fit" }}
            </button>
        </div>
    }
    .into_any()
}
