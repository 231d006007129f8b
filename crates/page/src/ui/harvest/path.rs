//! The best effort over time, with its bounds and floors.

use super::Books;
use super::discount::DiscountField;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::work::compute;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_charts::figures::harvest;
use creel_core::analysis::economics::Lack;
use creel_core::report::economics as words;
use creel_core::scenario::Scenario;
use creel_jobs::OptimalPath;
use leptos::prelude::*;
use std::collections::BTreeMap;

const TITLE: &str = "The best effort over time";

#[component]
pub(super) fn PathCard(books: Books, with_discount: bool) -> impl IntoView {
    let Books { store, results, fishery, .. } = books;
    let (asked, limits) = (results.part(|study| study.scenario.path), results.part(|study| study.limits()));
    let is_delayed = results.part(|study| study.setup.delays.iter().any(|&delay| delay > 0.0));
    let card = move || {
        let work = compute(move || {
            Some((results.numbers.get(), OptimalPath { discount: books.discount.get(), limits: limits.get() }))
        });
        let path = work.latest();
        let figure = Derived::new(move || {
            Shared::new(
                path.get().map(|path| harvest::path(&fishery.peek(), &path, &limits.peek())).unwrap_or_default(),
            )
        });
        let sentence =
            Derived::new(move || path.get().map(|path| words::best_path(&fishery.peek(), &path)).unwrap_or_default());
        let tools = move || {
            view! {
                {with_discount.then(|| view! { <DiscountField books /> })}
                <button type="button" class="quiet" on:click=move |_| store.apply(|scenario| scenario.path = false)>
                    "Close"
                </button>
            }
        };
        view! {
            <Card title=TITLE figure sentence status=work.status tools>
                <Bounds books />
            </Card>
        }
        .into_any()
    };
    move || match (is_delayed.get(), asked.get()) {
        (true, _) => view! {
            <section>
                <h2>{TITLE}</h2>
                <p>{words::lack(&fishery.peek().model, Lack::Delayed, "")}</p>
            </section>
        }
        .into_any(),
        (_, true) => untrack(card),
        _ => view! {
            <section class="offer">
                <h2>{TITLE}</h2>
                <p>"From the present stocks, which effort in each period gives the largest present value?"</p>
                <button type="button" on:click=move |_| store.apply(|scenario| scenario.path = true)>
                    "Find the best path"
                </button>
            </section>
        }
        .into_any(),
    }
}

#[component]
fn Bounds(books: Books) -> impl IntoView {
    let (Books { store, results, .. }, complaint) = (books, RwSignal::new(None));
    let (study, fishery) = (results.study.peek(), books.fishery.peek());
    let field = move |label: String,
                      name: String,
                      value: Derived<f64>,
                      values: fn(&mut Scenario) -> &mut BTreeMap<String, f64>| {
        let on_number = move |number| store.edit("", |scenario| values(scenario).extend([(name.clone(), number)]));
        view! { <NumberField label value on_number complaint /> }.into_any()
    };
    let efforts = books.efforts().into_iter().enumerate().map(|(fleet, effort)| {
        let name = study.model().name(effort.symbol());
        let bound = |end: usize| results.part(move |study| study.limits().bounds[fleet][end]);
        let least =
            field(format!("Least {}", name.plain()), name.spelling.clone(), bound(0), |scenario| &mut scenario.min);
        let most =
            field(format!("Most {}", name.plain()), name.spelling.clone(), bound(1), |scenario| &mut scenario.max);
        view! { <span class="check">{name.plain()}" from"{least}"to"{most}</span> }
    });
    let floors = fishery.model.variables.iter().filter(|variable| variable.population && !variable.running_total).map(
        |variable| {
            let name = variable.name.spelling.clone();
            let value = results.part(move |study| study.scenario.floor.get(&name).copied().unwrap_or(0.0));
            view! {
                <span class="check">
                    {variable.name.plain()}" at least"
                    {field(
                        format!("Floor under {}", variable.name.plain()),
                        variable.name.spelling.clone(),
                        value,
                        |scenario| &mut scenario.floor,
                    )}
                </span>
            }
        },
    );
    view! {
        <div class="toolbar bounds" role="group" aria-label="Bounds and floors">
            {efforts.collect_view()}
            {floors.collect_view()}
        </div>
        <Complaint text=complaint />
    }
}
