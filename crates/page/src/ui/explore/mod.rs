//! The Explore view.

mod diagram;
mod map;

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use creel_charts as charts;
use creel_core::analysis::explore::Quantity;
use creel_core::report;
use creel_core::scenario::{Scenario, Setting, quantities};
use creel_core::text::to_figures;
use creel_jobs::Sensitivities;
use leptos::prelude::*;

#[component]
pub fn ExploreView(results: Results) -> impl IntoView {
    let Some(first) = results.study.peek().along() else {
        return view! {
            <p class="notice first">
                "This model has no parameter to vary. Give a number a name, on a line such as r = 0.5."
            </p>
        }
        .into_any();
    };
    let along = results.part(move |study| study.along().unwrap_or(first));
    view! {
        <diagram::DiagramCard results along />
        <map::MapCard results along />
        <SensitivityCard results />
    }
    .into_any()
}

/// Sets parameters to where a plot was clicked.
fn go(store: Store, values: &[(usize, f64)]) {
    let study = store.peek();
    let _ = store.edit("", |scenario| {
        values.iter().for_each(|&(index, value)| {
            scenario.set(study.model(), Setting::Parameter(index), Some(to_figures(value, 3)))
        })
    });
}

fn parameter_choice(
    results: Results,
    label: &'static str,
    word: &str,
    chosen: Derived<usize>,
    key: fn(&mut Scenario) -> &mut Option<String>,
) -> AnyView {
    let (store, study) = (Store::get(), results.study.peek());
    let options =
        study.model().parameters.iter().map(|parameter| format!("{word} {}", parameter.name.plain())).collect();
    choice(label, options, chosen, move |index| {
        store.apply(|scenario| *key(scenario) = Some(study.model().parameters[index].name.spelling.clone()))
    })
}

/// `none` names the choice of no quantity, if that is one.
fn quantity_choice(
    results: Results,
    label: &'static str,
    none: Option<&str>,
    shown: Derived<Option<Quantity>>,
) -> AnyView {
    let (store, study) = (Store::get(), results.study.peek());
    let all: Vec<_> = none.map(|_| None).into_iter().chain(quantities(study.model()).into_iter().map(Some)).collect();
    let kinds: Vec<Option<Quantity>> = all.iter().map(|one| one.as_ref().map(|one| one.0)).collect();
    let options = kinds
        .iter()
        .map(|kind| {
            kind.map_or(none.unwrap_or_default().to_owned(), |quantity| {
                report::explore::noun(study.model(), quantity).bare().to_owned()
            })
        })
        .collect();
    let chosen = Derived::new(move || kinds.iter().position(|kind| *kind == shown.get()).unwrap_or(0));
    choice(label, options, chosen, move |k| store.apply(|scenario| scenario.plot = all[k].clone().map(|one| one.1)))
}

#[component]
fn SensitivityCard(results: Results) -> impl IntoView {
    let quantity = results.part(|study| study.plotted().unwrap_or(Quantity::Series(0)));
    let work = compute(move || Some((results.numbers.get(), Sensitivities(quantity.get()))));
    let (found, study) = (work.latest(), move || results.study.peek());
    let figure = Derived::new(move || {
        Shared::new(
            found
                .get()
                .map(|found| charts::figures::bifurcation::sensitivity(study().model(), &found))
                .unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || {
        found
            .get()
            .map(|found| report::explore::sensitivity(study().model(), quantity.peek(), &found))
            .unwrap_or_default()
    });
    let tools = move || quantity_choice(results, "Outcome to weigh", None, Derived::new(move || Some(quantity.get())));
    view! { <Card title="What matters most" figure sentence status=work.status tools /> }
}
