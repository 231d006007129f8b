//! The optimal steady state as the discount rate grows, with its shadow prices.

use super::Books;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::table::table;
use creel_charts::Point;
use creel_charts::figures::harvest;
use creel_core::report::economics as words;
use creel_core::report::equilibria::variables;
use creel_core::text::{figures, to_figures};
use leptos::prelude::*;

#[component]
pub(super) fn DiscountField(books: Books) -> impl IntoView {
    let complaint = RwSignal::new(None);
    let on_number = move |rate| books.store.edit("discount", |scenario| scenario.discount = Some(rate));
    view! {
        <label class="check">
            "Discount rate"<NumberField label="Discount rate" value=books.discount on_number complaint />
        </label>
        <Complaint text=complaint />
    }
}

#[component]
pub(super) fn DiscountCard(books: Books) -> impl IntoView {
    let Books { store, fishery, fleet, optima, status, .. } = books;
    let figure = Derived::new(move || {
        let optima = optima.get().filter(|optima| !optima.trend.is_empty());
        Shared::new(optima.map(|optima| harvest::trend(&fishery.get(), &optima, fleet.get())).unwrap_or_default())
    });
    let prices = move || {
        let (optima, nouns) = (optima.get()?, variables(&fishery.peek().model));
        let known = nouns.iter().zip(&optima.optimal.as_ref().ok()?.shadow_prices);
        let rows: Vec<_> =
            known.filter_map(|((noun, _), price)| Some(vec![noun.title(), figures((*price)?, 4)])).collect();
        (!rows.is_empty()).then(|| table("Shadow prices", &["One more unit of", "is worth (shadow price)"], rows))
    };
    let gesture =
        Gesture::picks(move |at: Point| store.apply(|scenario| scenario.discount = Some(to_figures(at[0], 2))));
    view! {
        <Card
            title="When the future counts for less"
            figure
            sentence=Derived::new(move || books.told(words::optimal))
            gesture
            status
            tools=move || view! { <DiscountField books /> }
        >
            {prices}
        </Card>
    }
}
