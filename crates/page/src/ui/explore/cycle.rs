//! The cycles at the parameter's present value, wherever a branch of the diagram passes it. A click on the diagram sets
//! that value, and so chooses them.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use creel_charts::figures::cycle_branches as charts;
use creel_core::analysis::cycles::unforced::CycleDiagram;
use creel_core::report::cycle_branches as words;
use creel_jobs::CyclesNear;
use leptos::prelude::*;

#[component]
pub fn CycleCard(
    results: Results,
    /// The index of the parameter on the diagram's horizontal axis.
    along: Derived<usize>,
    diagram: Derived<Option<Shared<CycleDiagram>>>,
) -> impl IntoView {
    let numbers = results.throttled().numbers;
    let value = Derived::new(move || numbers.get().swept_value(along.get()));
    let guesses = Derived::new(move || diagram.get().map(|diagram| diagram.orbits_at(value.get())).unwrap_or_default());
    let has_some = Derived::new(move || !guesses.get().is_empty());

    let card = move || {
        let work = compute(move || Some((numbers.get(), CyclesNear(guesses.get()))));
        let found = work.latest();
        let figure = figure_of(found, move |found| charts::orbits(numbers.peek().model(), &found.cycles));
        let sentence = sentence_of(found, move |found| {
            words::at_present(numbers.peek().model(), along.peek(), value.peek(), found)
        });
        view! { <Card title="The cycles there" figure sentence status=work.status /> }.into_any()
    };
    move || has_some.get().then(|| untrack(card))
}
