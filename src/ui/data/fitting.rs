//! What is free, the fit, and its estimates.

use super::Evidence;
use crate::analysis::fit::{Data, Estimate, Fit};
use crate::api::jobs;
use crate::language::mathml;
use crate::language::wording::{figures, to_figures};
use crate::report::fit::warnings;
use crate::scenario::{Matching, Setting, Study};
use crate::ui::choice::choice;
use crate::ui::derived::{Derived, Shared};
use crate::ui::math::math;
use crate::ui::store::Store;
use crate::ui::table::table;
use crate::ui::work::{Progress, Status, compute};
use leptos::prelude::*;

/// All that a fit depends on, but for its first guess.
type Problem = (Shared<Study>, Option<Shared<Data>>, Vec<Setting>);

#[component]
pub fn Fitting(evidence: Evidence) -> impl IntoView {
    let (store, Evidence { sheet, matching, .. }) = (Store::get(), evidence);
    let change = move |change: &dyn Fn(&mut Matching)| {
        let mut matching = matching.peek();
        change(&mut matching);
        store.apply(|scenario| matching.write(scenario));
    };
    let free = Derived::new(move || sheet.study.peek().free_settings(&matching.get().free).unwrap_or_default());
    let fixed = sheet.apart_from(move || free.get());
    let problem = Derived::new(move || -> Problem { (fixed.get(), evidence.usable(), free.get()) });
    // The problem as it stood when Fit was pressed, and the scenario then.
    let asked = RwSignal::new(None::<(Problem, Shared<Study>)>);
    let guess = Derived::new(move || asked.get().filter(|(asked, _)| *asked == problem.get()).map(|(_, guess)| guess));
    let work = compute(move || Some((guess.get()?, jobs::Estimate(Data::clone(&*evidence.usable()?), free.get()))));
    let is_working = Derived::new(move || matches!(work.status.get(), Status::Working(_)));

    let study = sheet.study.peek();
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
        view! { <label class="check"><input type="checkbox" aria-label=label prop:checked=move || free.get().contains(&setting) disabled=is_driven on:change=toggle/>{math(&symbol)}</label> }
    };
    let errors =
        ["normal: misses count as differences", "log-normal: misses count as ratios"].map(str::to_owned).to_vec();
    let press = move |_| asked.set((!is_working.peek()).then(|| (problem.peek(), sheet.study.peek())));
    view! {
        <section class="fitting">
            <h2>"Fit"</h2>
            <div class="toolbar ticks" role="group" aria-label="What is free">"Free"{Setting::all(study.model()).map(tick).collect_view()}</div>
            <div class="toolbar">"Error"{choice("Error", errors, Derived::new(move || usize::from(matching.get().lognormal)), move |k| change(&|matching| matching.lognormal = k == 1))}</div>
            <div class="toolbar">
                <button type="button" class:primary=move || guess.get().is_none() on:click=press>{move || if is_working.get() { "Cancel" } else { "Fit" }}</button>
                <Progress status=work.status doing="Fitting"/>
            </div>
            <div class="estimates" role="status">{move || Some(estimates(evidence, guess.get()?, free.get(), work.answer.get()?))}</div>
        </section>
    }
}

fn estimates(evidence: Evidence, before: Shared<Study>, free: Vec<Setting>, fit: Shared<Fit>) -> AnyView {
    let (store, model) = (Store::get(), before.model());
    let row = |name: String, estimate: &Estimate| {
        let interval = estimate.interval.map(|[low, high]| format!("{} to {}", figures(low, 3), figures(high, 3)));
        vec![name, figures(estimate.value, 4), interval.unwrap_or("not pinned down".into())]
    };
    let rows = free
        .iter()
        .zip(&fit.estimates)
        .map(|(setting, estimate)| row(setting.plain(model), estimate))
        .chain(fit.derived.iter().map(|msy| row("MSY".into(), msy)));
    let (rows, cautions) = (rows.collect::<Vec<_>>(), warnings(model, &free, &fit));
    let fitted: Vec<(Setting, f64)> =
        free.iter().zip(&fit.estimates).map(|(&setting, estimate)| (setting, to_figures(estimate.value, 6))).collect();
    let is_applied = {
        let fitted = fitted.clone();
        evidence.sheet.part(move |study| fitted.iter().all(|(setting, value)| setting.value(&study.setup) == *value))
    };
    let squares =
        format!("The least sum of squares found is {}. The intervals are approximate.", figures(fit.sum_of_squares, 4));
    let toggle = move |_| {
        let undo = is_applied.peek();
        store.apply(|scenario| {
            for &(setting, value) in &fitted {
                let earlier = before.is_changed(setting).then(|| setting.value(&before.setup));
                scenario.set(before.model(), setting, if undo { earlier } else { Some(value) });
            }
        });
    };
    view! {
        {table("Estimates", &["Name", "Estimate", "95% interval"], rows)}
        <p class="aside">{squares}</p>
        {cautions.into_iter().map(|words| view! { <p class="notice">{words}</p> }).collect_view()}
        <div class="toolbar"><button type="button" class:primary=move || !is_applied.get() on:click=toggle>{move || if is_applied.get() { "Undo the fit" } else { "Apply the fit" }}</button></div>
    }
    .into_any()
}
