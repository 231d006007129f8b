//! The effort over time that gives the largest present value, with its bounds on effort and floors under stocks.
//! Finding it is slow, so it waits to be asked for.

use super::Economics;
use super::discount::DiscountField;
use crate::ui::state::derived::Derived;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_charts::figures::harvest as charts;
use creel_core::analysis::economics::Lack;
use creel_core::language::{Name, Symbol, Variable};
use creel_core::report::economics as words;
use creel_core::scenario::{Scenario, Setting};
use creel_jobs::OptimalPath;
use leptos::prelude::*;
use std::collections::BTreeMap;

const TITLE: &str = "The best effort over time";

/// One of the scenario's tables of limits, by name.
type LimitTable = fn(&mut Scenario) -> &mut BTreeMap<String, f64>;

#[component]
pub fn BestPathOrOffer(
    economics: Economics,
    /// The card has the field for the discount rate, because no other card does.
    with_discount: bool,
) -> impl IntoView {
    let Economics { store, results, fishery, .. } = economics;
    let is_asked = results.part(|study| study.scenario.path);
    let why_none = results.part(|study| {
        if !study.model().events.is_empty() {
            return Some(Lack::Jumps);
        }
        let is_delayed = study.setup.delays.iter().any(|&delay| delay != Some(0.0));
        (is_delayed && !study.model().is_stepped).then_some(Lack::Delayed)
    });
    move || match (why_none.get(), is_asked.get()) {
        (Some(lack), _) => view! {
            <section>
                <h2>{TITLE}</h2>
                <p>{words::lack(&fishery.peek().model, lack, "")}</p>
            </section>
        }
        .into_any(),
        (None, true) => untrack(|| view! { <BestPathCard economics with_discount /> }.into_any()),
        (None, false) => view! {
            <section class="offer">
                <h2>{TITLE}</h2>
                <p>"From the present stocks, which effort in each period gives the largest present value?"</p>
                {button("Find the best path", "", move || store.apply(|scenario| scenario.path = true))}
            </section>
        }
        .into_any(),
    }
}

#[component]
fn BestPathCard(economics: Economics, with_discount: bool) -> impl IntoView {
    let Economics { store, results, fishery, discount, .. } = economics;
    let limits = results.part(|study| study.limits());
    let work =
        compute(move || Some((results.numbers.get(), OptimalPath { discount: discount.get(), limits: limits.get() })));
    let path = work.latest();

    let figure = figure_of(path, move |path| charts::path(&fishery.peek(), path, &limits.peek()));
    let sentence = sentence_of(path, move |path| words::best_path(&fishery.peek(), path));
    let tools = move || {
        view! {
            {with_discount.then(|| view! { <DiscountField economics /> })}
            {button("Close", "quiet", move || store.apply(|scenario| scenario.path = false))}
        }
    };
    view! {
        <Card title=TITLE figure sentence status=work.status tools>
            <LimitFields economics />
        </Card>
    }
}

/// The least and the most of each effort, and the floor under each population.
#[component]
fn LimitFields(economics: Economics) -> impl IntoView {
    let Economics { store, results, .. } = economics;
    let study = results.study.peek();
    let complaint = RwSignal::new(None);
    let field = move |limit: &str, name: &Name, value: Derived<f64>, table: LimitTable| {
        let label = format!("{limit} {}", name.plain());
        let key = name.spelling.clone();
        let on_number = move |number| {
            store.edit("", |scenario| {
                table(scenario).insert(key.clone(), number);
            })
        };
        view! { <NumberField label value on_number complaint /> }.into_any()
    };

    let bounds = |(fleet, effort): (usize, Setting)| {
        let name = study.model().name(effort.symbol());
        let [least, most] = [0, 1].map(|end| results.part(move |study| study.limits().bounds[fleet][end]));
        view! {
            <span class="check">
                {name.plain()}" from"{field("Least", name, least, |scenario| &mut scenario.min)}
                "to"{field("Most", name, most, |scenario| &mut scenario.max)}
            </span>
        }
    };
    let floor = |variable: &Variable| {
        let name = &variable.name;
        let key = name.spelling.clone();
        let value = results.part(move |study| study.scenario.floor.get(&key).copied().unwrap_or(0.0));
        view! {
            <span class="check">
                {name.plain()}" at least"{field("Floor under", name, value, |scenario| &mut scenario.floor)}
            </span>
        }
    };

    let fishery = economics.fishery.peek();
    // A family's members are too many for a field each, so only a link gives one of them a floor.
    let has_field = |(index, variable): &(usize, &Variable)| {
        let is_alone = fishery.model.class_of(Symbol::Variable(*index)).is_none();
        let is_floored = || results.study.peek().scenario.floor.contains_key(&variable.name.spelling);
        variable.population && !variable.running_total && (is_alone || is_floored())
    };
    let populations = fishery.model.variables.iter().enumerate().filter(has_field).map(|(_, variable)| variable);
    view! {
        <div class="toolbar bounds" role="group" aria-label="Bounds and floors">
            {economics.efforts().into_iter().enumerate().map(bounds).collect_view()}
            {populations.map(floor).collect_view()}
        </div>
        <Complaint text=complaint />
    }
}
