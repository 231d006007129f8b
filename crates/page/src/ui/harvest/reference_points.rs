//! MSY, MEY, open access and the optimal steady state, side by side. Each has a button that sets its efforts.

use super::Economics;
use crate::ui::state::work::Status;
use crate::ui::widgets::table::scrolling;
use creel_core::analysis::economics::{Fishery, Lack, OperatingPoint};
use creel_core::report::economics as words;
use creel_core::report::equilibria::inhabitants;
use creel_core::report::stocks::{sizes, stocks};
use creel_core::text::trimmed;
use leptos::prelude::*;

/// Significant figures in the table.
const SHOWN_FIGURES: usize = 5;
/// Significant figures of the efforts that a button sets: one more than is shown, so that the run matches the row.
const SET_FIGURES: usize = SHOWN_FIGURES + 1;

/// The headings of the columns of numbers: each effort, the catch, the rent and each variable.
fn number_headings(fishery: &Fishery) -> Vec<String> {
    let efforts = (0..fishery.fleets.len()).map(|fleet| words::effort_symbol(&fishery.model, fleet));
    let stocks = stocks(&fishery.model).into_iter().map(|stock| stock.noun.symbol);
    efforts.chain(["Catch".into(), "Rent".into()]).chain(stocks).collect()
}

#[component]
pub fn ReferencePointTable(economics: Economics) -> impl IntoView {
    let headings = number_headings(&economics.fishery.peek());
    // With seasons there is no optimal steady state.
    let (title, count) = match economics.fishery.peek().period() {
        Some(_) => ("Three ways to fish", 3),
        None => ("Four ways to fish", 4),
    };
    let columns_after_name = headings.len() + 1;

    // `goal` is what the reference point is defined by, for the words that say why there is none.
    let row = move |name: &'static str, goal: &str, point: Result<&OperatingPoint, &Lack>| match point {
        Ok(point) => point_row(economics, name, point),
        Err(&lack) => view! {
            <tr>
                <th scope="row">{name}</th>
                <td colspan=columns_after_name class="words reason">
                    {words::lack(&economics.fishery.peek().model, lack, goal)}
                </td>
            </tr>
        }
        .into_any(),
    };
    let rows = move || {
        let optima = economics.optima.get()?;
        let rows = [
            row("Largest catch (MSY)", "catch", optima.msy.as_ref().map(|msy| &msy.point)),
            row("Largest rent (MEY)", "rent", optima.mey.as_ref().map(|mey| &mey.point)),
            row("Open access", "rent", optima.open_access.as_ref().map(|open_access| &open_access.point)),
            row("Optimal, discounted", "rent", optima.optimal.as_ref().map(|optimum| &optimum.point)),
        ];
        Some(rows.into_iter().take(count).collect::<Vec<AnyView>>())
    };

    let table = view! {
        <table class="reference-points">
            <thead>
                <tr>
                    <th scope="col" class="words">"Go to"</th>
                    {headings.into_iter().map(|heading| view! { <th scope="col">{heading}</th> }).collect_view()}
                    <th scope="col" class="words">"Who lives there"</th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    };
    view! {
        <section class="wide" class:old=move || economics.status.get() != Status::Idle>
            <h2>{title}</h2>
            {scrolling(title, table.into_any())}
        </section>
    }
}

fn point_row(economics: Economics, name: &'static str, point: &OperatingPoint) -> AnyView {
    let total = point.total();
    let numbers =
        [&point.efforts[..], &[total.catch, total.rent()], &sizes(&economics.fishery.peek().model, &point.state)]
            .concat();
    let cells = numbers.into_iter().map(|value| view! { <td>{trimmed(value, SHOWN_FIGURES)}</td> }).collect_view();

    let efforts = point.efforts.clone();
    let set = move |_| economics.set_efforts(efforts.iter().copied().enumerate(), SET_FIGURES);
    view! {
        <tr>
            <th scope="row">
                <button type="button" class="quiet" title="Set these efforts" on:click=set>
                    {name}
                </button>
            </th>
            {cells}
            <td class="words">{inhabitants(&economics.fishery.peek().model, &point.state)}</td>
        </tr>
    }
    .into_any()
}
