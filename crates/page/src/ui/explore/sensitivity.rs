//! How much one quantity answers to each parameter, at the sliders' values.

use super::choices::quantity_choice;
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use creel_charts::figures::sensitivity as charts;
use creel_core::analysis::explore::Quantity;
use creel_core::report::explore as words;
use creel_jobs::Sensitivities;
use leptos::prelude::*;

#[component]
pub fn SensitivityCard(results: Results) -> impl IntoView {
    let quantity = results.part(|study| study.plotted().unwrap_or(Quantity::Series(0)));
    let work = compute(move || Some((results.numbers.get(), Sensitivities(quantity.get()))));
    let sensitivity = work.latest();

    let figure = figure_of(sensitivity, move |found| charts::figure(results.study.peek().model(), found));
    let sentence =
        sentence_of(sensitivity, move |found| words::sensitivity(results.study.peek().model(), quantity.peek(), found));
    let tools = move || quantity_choice(results, "Outcome to weigh", None, Derived::new(move || Some(quantity.get())));
    view! { <Card title="What matters most" figure sentence status=work.status tools /> }
}
