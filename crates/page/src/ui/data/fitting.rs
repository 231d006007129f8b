//! What is free, the fit, and its estimates.

use super::Dataset;
use super::fitter::{Fitted, Fitter};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, Status};
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::math::math;
use crate::ui::widgets::table::table;
use creel_core::analysis::fit::Estimate;
use creel_core::language::mathml;
use creel_core::report::fit as words;
use creel_core::scenario::{ColumnMapping, Setting};
use creel_core::text::figures;
use leptos::prelude::*;

#[component]
pub fn Fitting(dataset: Dataset, fitter: Fitter) -> impl IntoView {
    let (store, Dataset { results, matching, .. }) = (Store::get(), dataset);
    let Fitter { free, problem, asked, status, fitted, is_applied } = fitter;
    let change = move |change: &dyn Fn(&mut ColumnMapping)| {
        let mut matching = matching.peek();
        change(&mut matching);
        store.apply(|scenario| matching.write(scenario));
    };
    let is_working = Derived::new(move || matches!(status.get(), Status::Working(_)));
    let study = results.study.peek();
    let tick = |setting: Setting| {
        let (name, label) = (setting.name(study.model()), format!("Fit {}", setting.plain(study.model())));
        let is_driven = {
            let name = name.clone();
            move || matching.get().inputs.contains_key(&name)
        };
        let toggle = move |event| {
            change(&|matching| {
                matching.free.retain(|other| *other != name);
                matching.free.extend(event_target_checked(&event).then(|| name.clone()));
            })
        };
        let symbol = study.model().name(setting.symbol());
        let symbol = if let Setting::Initial(_) = setting {
            mathml::applied(symbol, "<mn>0</mn>")
        } else {
            mathml::name(symbol)
        };
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    aria-label=label
                    prop:checked=move || free.get().contains(&setting)
                    disabled=is_driven
                    on:change=toggle
                />
                {math(&symbol)}
            </label>
        }
    };
    let errors =
        ["normal: misses count as differences", "log-normal: misses count as ratios"].map(str::to_owned).to_vec();
    let press = move |_| asked.set((!is_working.peek()).then(|| (problem.peek(), results.study.peek())));
    view! {
        <section class="fitting">
            <h2>"Fit"</h2>
            <p class="aside hint">"Tick what is unknown. The fit finds the values that bring the model closest to the data."</p>
            <div class="toolbar ticks" role="group" aria-label="What is free">
                "Free"
                {Setting::all(study.model()).map(tick).collect_view()}
            </div>
            <div class="toolbar">
                "Error"
                {choice(
                    "Error",
                    errors,
                    Derived::new(move || usize::from(matching.get().lognormal)),
                    move |k| change(&|matching| matching.lognormal = k == 1),
                )}
            </div>
            <div class="toolbar">
                <button type="button" class:primary=move || fitted.get().is_none() on:click=press>
                    {move || if is_working.get() { "Cancel" } else { "Fit" }}
                </button>
                <Progress status doing="Fitting" />
            </div>
            <div class="estimates" role="status">
                {move || fitted.get().map(|fitted| estimates(fitted, is_applied))}
            </div>
        </section>
    }
}

fn estimates(fitted: Shared<Fitted>, is_applied: Derived<bool>) -> AnyView {
    let (store, Fitted { before, free, fit }) = (Store::get(), &*fitted);
    let row = |(name, estimate): (String, Estimate)| {
        vec![name, figures(estimate.value, 4), words::interval(&estimate).unwrap_or("not pinned down".into())]
    };
    let rows: Vec<_> = words::named(before.model(), free, fit).map(row).collect();
    let cautions = words::warnings(before.model(), free, fit);
    let squares =
        format!("The least sum of squares found is {}. The intervals are approximate.", figures(fit.sum_of_squares, 4));
    let toggle = move |_| store.apply(|scenario| fitted.write(scenario, !is_applied.peek()));
    view! {
        {table("Estimates", &["Name", "Estimate", "95% interval"], rows)}
        <p class="aside">{squares}</p>
        {cautions.into_iter().map(|words| view! { <p class="notice">{words}</p> }).collect_view()}
        <div class="toolbar">
            <button type="button" class:primary=move || !is_applied.get() on:click=toggle>
                {move || if is_applied.get() { "Undo the fit" } else { "Apply the fit" }}
            </button>
        </div>
    }
    .into_any()
}
