//! The controls for comparing runs: pins, and a fan over one setting.

use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use creel_core::scenario::{Scenario, Setting};
use leptos::prelude::*;

#[component]
pub fn Compare(results: Results) -> impl IntoView {
    let store = Store::get();
    let study = results.study.peek();
    let varied = results.part(|study| study.varied());
    let labels =
        results.part(|study| study.comparison().labels.into_iter().take(study.scenario.pins.len()).collect::<Vec<_>>());
    let option = |setting: Setting| {
        view! {
            <option value=setting.name(study.model()) prop:selected=move || varied.get() == Some(setting)>
                "Vary "
                {setting.plain(study.model())}
            </option>
        }
    };
    let vary = move |event| {
        store.apply(|scenario| scenario.vary = Some(event_target_value(&event)).filter(|name| !name.is_empty()))
    };
    let pin = move |(index, label): (usize, String)| {
        view! {
            <button
                type="button"
                class="pin"
                aria-label=format!("Remove the pinned run {label}")
                on:click=move |_| store.apply(|scenario| drop(scenario.pins.remove(index)))
            >
                {label.clone()}
                " ✕"
            </button>
        }
    };
    view! {
        <div class="toolbar compare" role="group" aria-label="Compare runs">
            <button type="button" on:click=move |_| store.apply(Scenario::pin)>
                "Pin this run"
            </button>
            <select aria-label="Vary this parameter" on:change=vary>
                <option value="" prop:selected=move || varied.get().is_none()>
                    {move || if varied.get().is_none() { "Vary a parameter" } else { "Vary nothing" }}
                </option>
                {Setting::all(study.model()).map(option).collect_view()}
            </select>
            {move || labels.get().into_iter().enumerate().map(pin).collect_view()}
        </div>
    }
}
