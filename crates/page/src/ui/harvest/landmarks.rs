//! MSY, MEY, open access and the optimal steady state, side by side.

use super::Books;
use crate::ui::state::work::Status;
use crate::ui::widgets::table::scrolling;
use creel_core::analysis::economics::{Lack, OperatingPoint};
use creel_core::report::economics::{effort_symbol, lack};
use creel_core::report::equilibria::{inhabitants, variables};
use creel_core::text::trimmed;
use leptos::prelude::*;

#[component]
pub(super) fn Landmarks(books: Books) -> impl IntoView {
    let fishery = books.fishery.peek();
    let efforts = (0..fishery.fleets.len()).map(|fleet| effort_symbol(&fishery.model, fleet));
    let headings: Vec<String> = efforts
        .chain(["Catch".into(), "Rent".into()])
        .chain(variables(&fishery.model).into_iter().map(|(noun, _)| noun.symbol))
        .collect();
    let width = headings.len() + 1;
    let row = move |(name, what, found): (&'static str, &str, Result<&OperatingPoint, &Lack>)| {
        let model = &books.fishery.peek().model;
        match found {
            Err(why) => view! {
                <tr>
                    <th scope="row">{name}</th>
                    <td colspan=width class="words reason">
                        {lack(model, *why, what)}
                    </td>
                </tr>
            }
            .into_any(),
            Ok(position) => {
                let (total, efforts) = (position.total(), position.efforts.clone());
                let numbers =
                    efforts.iter().copied().chain([total.catch, total.rent()]).chain(position.state.iter().copied());
                let cells = numbers.map(|value| view! { <td>{trimmed(value, 5)}</td> }).collect_view();
                view! {
                    <tr>
                        <th scope="row">
                            <button
                                type="button"
                                class="quiet"
                                title="Set these efforts"
                                on:click=move |_| books.go(efforts.iter().copied().enumerate(), 6)
                            >
                                {name}
                            </button>
                        </th>
                        {cells}
                        <td class="words">{inhabitants(model, &position.state)}</td>
                    </tr>
                }
                .into_any()
            }
        }
    };
    let rows = move || {
        let optima = books.optima.get()?;
        let found = [
            ("Largest catch (MSY)", "catch", &optima.msy),
            ("Largest rent (MEY)", "rent", &optima.mey),
            ("Open access", "rent", &optima.open_access),
        ];
        let found = found.map(|(name, what, found)| (name, what, found.as_ref().map(|found| &found.point)));
        Some(
            found
                .into_iter()
                .chain([("Optimal, discounted", "rent", optima.optimal.as_ref().map(|optimum| &optimum.point))])
                .map(row)
                .collect_view(),
        )
    };
    let table = view! {
        <table class="landmarks">
            <thead>
                <tr>
                    <th scope="col" class="words">
                        "Go to"
                    </th>
                    {headings.into_iter().map(|heading| view! { <th scope="col">{heading}</th> }).collect_view()}
                    <th scope="col" class="words">
                        "Who lives there"
                    </th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    };
    view! {
        <section class="wide" class:old=move || books.status.get() != Status::Idle>
            <h2>"Four ways to fish"</h2>
            {scrolling("Four ways to fish", table.into_any())}
        </section>
    }
}
