//! What the run at the sliders' values catches and earns over time.

use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use creel_charts::figures::harvest as charts;
use creel_core::report::economics as words;
use creel_jobs::RunEarnings;
use leptos::prelude::*;

#[component]
pub fn EarningsCard(
    results: Results,
    /// It is the view's main plot, because the model has no yield curve.
    lead: bool,
) -> impl IntoView {
    let discount = results.part(|study| study.discount());
    let work = compute(move || Some((results.numbers.get(), RunEarnings { discount: discount.get() })));
    let answer = work.latest();

    let figure = figure_of(answer, move |(earnings, _)| charts::earnings(earnings, results.numbers.get().setup.time));
    let sentence = sentence_of(answer, move |(earnings, cycle)| {
        words::earnings(earnings, cycle.as_ref(), discount.get(), results.numbers.get().setup.span())
    });
    view! { <Card lead title="The present run" figure sentence status=work.status /> }
}
