//! The model run on past the last row, with the catch that the reader sets. It waits to be asked for.

use super::Dataset;
use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_charts::figures::fit as charts;
use creel_core::analysis::fit::projection::Plan;
use creel_core::analysis::law::Law;
use creel_core::report::fit as words;
use creel_jobs::Projected;
use leptos::prelude::*;

const TITLE: &str = "After the last row";

#[component]
pub fn ProjectionOrOffer(dataset: Dataset) -> impl IntoView {
    let store = Store::get();
    let plan = dataset.results.part(move |study| study.plan(&*dataset.usable()?));
    let is_asked = Derived::new(move || plan.get().is_some());
    let ask = move || {
        let duration = untrack(|| dataset.usable()).map(|data| dataset.results.study.peek().offered_duration(&data));
        store.apply(|scenario| scenario.project = duration);
    };
    move || {
        if is_asked.get() {
            return untrack(|| view! { <ProjectionCard dataset plan /> }.into_any());
        }
        view! {
            <section class="offer">
                <h2>{TITLE}</h2>
                <p>"What does the model do next, under a catch or an effort that you set?"</p>
                {button("Project it", "", ask)}
            </section>
        }
        .into_any()
    }
}

#[component]
fn ProjectionCard(dataset: Dataset, plan: Derived<Option<Plan>>) -> impl IntoView {
    let store = Store::get();
    let results = dataset.results;
    let work = compute(move || Some((results.numbers.get(), Projected(dataset.for_a_job()?, plan.get()?))));
    let projection = work.latest();

    let figure = figure_of(projection, move |found| charts::projection(results.study.peek().model(), found));
    let sentence = sentence_of(projection, move |found| {
        words::projection(results.study.peek().model(), found)
            + " This is one run at the sliders' values, with no allowance for their uncertainty."
    });
    let close = move || {
        store.apply(|scenario| {
            scenario.project = None;
            scenario.future.clear();
        })
    };
    view! {
        <Card title=TITLE figure sentence status=work.status tools=move || button("Close", "quiet", close)>
            <PlanFields dataset plan />
        </Card>
    }
}

/// Each parameter's future value, and how long it holds.
#[component]
fn PlanFields(dataset: Dataset, plan: Derived<Option<Plan>>) -> impl IntoView {
    let store = Store::get();
    let study = dataset.results.study;
    let complaint = RwSignal::new(None);
    let values = move || plan.get().map(|plan| plan.values).unwrap_or_default();
    let parameters = Derived::new(move || values().into_iter().map(|(parameter, _)| parameter).collect::<Vec<_>>());

    let field = move |parameter: usize| {
        let name = study.peek().model().parameters[parameter].name.clone();
        let planned = move || values().into_iter().find(|(planned, _)| *planned == parameter);
        let value = Derived::new(move || planned().map_or(0.0, |(_, value)| value));
        let symbol = name.plain();
        let label = format!("{symbol} after the last row");
        let on_number = move |number| {
            store.edit("", |scenario| {
                scenario.future.insert(name.spelling.clone(), number);
            })
        };
        view! { <span class="check">{symbol}" ="<NumberField label value on_number complaint /></span> }
    };

    let value = Derived::new(move || plan.get().map_or(0.0, |plan| plan.duration));
    let on_number = move |number| store.edit("", |scenario| scenario.project = Some(number));
    let unit = Law::of(study.peek().model()).words().time;
    view! {
        <div class="toolbar bounds" role="group" aria-label="The future">
            {move || parameters.get().into_iter().map(field).collect_view()}
            <span class="check">"for"<NumberField label="Length of the projection" value on_number complaint />{unit}</span>
        </div>
        <Complaint text=complaint />
    }
}
