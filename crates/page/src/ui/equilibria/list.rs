//! The table of equilibria, in which the reader chooses one to look into.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::math::math;
use crate::ui::widgets::table::scrolling;
use creel_core::analysis::equilibria::EquilibriumSet;
use creel_core::analysis::stability::Stability;
use creel_core::language::{Model, Symbol, mathml};
use creel_core::report::equilibria as words;
use creel_core::report::stocks::stocks;
use creel_core::text::figures;
use leptos::prelude::*;

/// A periodic rate can have thousands of equilibria, and a row for each would stall the page.
const MOST_ROWS: usize = 200;
/// Significant figures of a variable's value.
const FIGURES: usize = 5;

/// One equilibrium as the table shows it.
#[derive(Clone, PartialEq)]
struct Entry {
    name: String,
    stability: Stability,
    kind: String,
    values: Vec<String>,
}

fn entries(model: &Model, equilibria: &EquilibriumSet) -> Vec<Entry> {
    let stocks = stocks(model);
    let named = equilibria.points.iter().zip(words::names(model, equilibria));
    named
        .take(MOST_ROWS)
        .map(|(point, name)| Entry {
            name,
            stability: point.stability(),
            kind: words::kind(point).to_owned(),
            values: stocks.iter().map(|stock| figures(stock.size(&point.state), FIGURES)).collect(),
        })
        .collect()
}

#[component]
pub fn List(
    results: Results,
    equilibria: Derived<Option<Shared<EquilibriumSet>>>,
    /// The index of the one that the rest of the view is about.
    chosen: Derived<Option<usize>>,
    /// The index of the one that the run goes to.
    approached: Derived<Option<usize>>,
) -> impl IntoView {
    let study = results.study.peek();
    let model = study.model();
    let heading = |symbol: Symbol| {
        view! {
            <th scope="col" title=model.description(symbol).to_owned()>
                <span aria-hidden="true">{math(&mathml::name(model.name(symbol)))}</span>
                <span class="spoken">{model.name(symbol).plain()}</span>
            </th>
        }
    };
    let variables = stocks(model).into_iter().filter_map(|stock| model.series().nth(stock.series));

    let entries = Derived::new(move || match equilibria.get() {
        Some(equilibria) => entries(results.study.peek().model(), &equilibria),
        None => Vec::new(),
    });
    let count = Derived::new(move || entries.get().len());
    // Rows keep their elements while the numbers change, so a chosen radio button keeps the focus.
    let row = move |index: usize| {
        let entry = Derived::new(move || entries.get().into_iter().nth(index));
        let is_chosen = Derived::new(move || chosen.get() == Some(index));
        let is_approached = Derived::new(move || approached.get() == Some(index));
        view! { <Row index entry is_chosen is_approached /> }
    };

    let table = view! {
        <table class="equilibria" hidden=move || count.get() == 0>
            <thead>
                <tr>
                    <th scope="col" class="words">"Who lives there"</th>
                    <th scope="col" class="words">"Stability"</th>
                    {variables.map(heading).collect_view()}
                </tr>
            </thead>
            <tbody>{move || (0..count.get()).map(row).collect_view()}</tbody>
        </table>
    };
    scrolling("Equilibria", table.into_any())
}

#[component]
fn Row(
    index: usize,
    /// `None` once the list has become too short for this row.
    entry: Derived<Option<Entry>>,
    is_chosen: Derived<bool>,
    is_approached: Derived<bool>,
) -> impl IntoView {
    let store = Store::get();
    let choose = move |_| store.apply(|scenario| scenario.equilibrium = Some(index + 1));
    let cells = move || {
        let Entry { stability, kind, values, .. } = entry.get()?;
        let marker = match stability {
            Stability::Stable => "spot stable",
            Stability::Unstable => "spot unstable",
            Stability::Marginal => "spot marginal",
        };
        Some(view! {
            <td class="words">
                <span class=marker></span>
                {kind}
            </td>
            {values.into_iter().map(|value| view! { <td>{value}</td> }).collect_view()}
        })
    };
    view! {
        <tr class:chosen=move || is_chosen.get()>
            <th scope="row">
                <label>
                    <input type="radio" name="equilibrium" prop:checked=move || is_chosen.get() on:change=choose />
                    <span>
                        {move || entry.get().map(|entry| entry.name)}" "
                        {move || is_approached.get().then(|| view! { <span class="tag">"the run goes here"</span> })}
                    </span>
                </label>
            </th>
            {cells}
        </tr>
    }
}
