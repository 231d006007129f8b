//! The optimal steady state as the discount rate grows, with its shadow prices. A click sets the rate.

use super::Economics;
use crate::ui::widgets::answer::figure_of;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::table::table;
use creel_charts::figures::harvest as charts;
use creel_charts::{Figure, Point};
use creel_core::report::economics as words;
use creel_core::report::equilibria::{StateVariable, variables};
use creel_core::text::{figures, to_figures};
use leptos::prelude::*;

/// Significant figures of a clicked rate, as in 0.035.
const RATE_FIGURES: usize = 2;
/// A longer table of shadow prices is folded away.
const MOST_UNFOLDED: usize = 8;
/// Significant figures of a shadow price.
const PRICE_FIGURES: usize = 4;

#[component]
pub fn DiscountField(economics: Economics) -> impl IntoView {
    let complaint = RwSignal::new(None);
    let on_number = move |rate| economics.store.edit("discount", |scenario| scenario.discount = Some(rate));
    view! {
        <label class="check">
            "Discount rate"<NumberField label="Discount rate" value=economics.discount on_number complaint />
        </label>
        <Complaint text=complaint />
    }
}

#[component]
pub fn DiscountCard(economics: Economics) -> impl IntoView {
    let Economics { store, fishery, fleet, optima, status, .. } = economics;
    let figure = figure_of(optima, move |optima| {
        if optima.trend.is_empty() { Figure::default() } else { charts::trend(&fishery.get(), optima, fleet.get()) }
    });
    let sentence = economics.sentence(words::optimal);

    let tools = move || view! { <DiscountField economics /> };
    let gesture = Gesture::picks(move |[rate, _]: Point| {
        store.apply(|scenario| scenario.discount = Some(to_figures(rate, RATE_FIGURES)))
    });
    view! {
        <Card title="When the future counts for less" figure sentence gesture status tools>
            {move || shadow_prices(economics)}
        </Card>
    }
}

/// The table of those variables that have a shadow price, if any has.
fn shadow_prices(economics: Economics) -> Option<AnyView> {
    let optima = economics.optima.get()?;
    let prices = &optima.optimal.as_ref().ok()?.shadow_prices;
    let nouns = variables(&economics.fishery.peek().model);

    let mut rows = Vec::new();
    for (StateVariable { noun, .. }, price) in nouns.iter().zip(prices) {
        if let Some(price) = *price {
            rows.push(vec![noun.title(), figures(price, PRICE_FIGURES)]);
        }
    }
    let count = rows.len();
    let listed = table("Shadow prices", &["One more unit of", "is worth (shadow price)"], rows);
    match count {
        0 => None,
        1..=MOST_UNFOLDED => Some(listed),
        _ => Some(view! { <details class="downloads"><summary>"Shadow prices"</summary>{listed}</details> }.into_any()),
    }
}
