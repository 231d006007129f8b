//! The largest Lyapunov exponent along the parameter. It takes a long run at each value, so it waits to be asked for.

use super::choices::{set_parameters, swept_settings};
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use creel_charts::Point;
use creel_charts::figures::exponent as charts;
use creel_core::report::exponent as words;
use creel_core::scenario::Study;
use creel_jobs::Exponents;
use leptos::prelude::*;

const TITLE: &str = "Is it chaos?";

/// A flow with no forcing and no delay needs three variables for chaos (Poincaré and Bendixson).
fn can_be_chaotic(study: &Study) -> bool {
    let equations = study.compiled.equations().ok();
    study.model().is_stepped || equations.is_none_or(|equations| equations.size() > 2 || !equations.lags.is_empty())
}

/// The plot if the scenario asks for it, and otherwise a button that does.
#[component]
pub fn ExponentOrOffer(
    results: Results,
    /// The index of the parameter on the horizontal axis.
    along: Derived<usize>,
) -> impl IntoView {
    let store = Store::get();
    let is_asked = results.part(|study| study.scenario.exponent);
    let is_offered = can_be_chaotic(&results.study.peek());
    let offer = move || {
        view! {
            <section class="offer">
                <h2>{TITLE}</h2>
                <p>"In chaos a small error grows and grows. The Lyapunov exponent says how fast."</p>
                {button("Plot the exponent", "", move || store.apply(|scenario| scenario.exponent = true))}
            </section>
        }
        .into_any()
    };
    move || if is_asked.get() { Some(untrack(|| card(results, along))) } else { is_offered.then(offer) }
}

fn card(results: Results, along: Derived<usize>) -> AnyView {
    let store = Store::get();
    let range = results.part(move |study| study.span(along.get()));
    let study = results.apart_from(move || swept_settings(&results.numbers.get(), &[along.get()]));
    let work = compute(move || Some((study.get(), Exponents(range.get()))));
    let exponents = work.latest();
    // The old curve stays on its old axis until the new one comes.
    let drawn = Derived::new(move || {
        exponents.get();
        range.peek()
    });

    let figure = figure_of(exponents, move |found| {
        let study = results.numbers.get();
        charts::figure(study.model(), drawn.get(), found, study.swept_value(drawn.get().parameter))
    });
    let sentence =
        sentence_of(exponents, move |found| words::along(study.peek().model(), drawn.get().parameter, found));
    let tools = move || button("Close", "quiet", move || store.apply(|scenario| scenario.exponent = false));
    let gesture = Gesture::picks(move |[value, _]: Point| set_parameters(store, &[(along.peek(), value)]));
    view! { <Card title=TITLE figure sentence gesture status=work.status tools /> }.into_any()
}
