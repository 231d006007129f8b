//! The Simulate view: the time series beside the phase portrait.

mod axis_choices;
mod basins;
mod chance;
mod classes;
mod compare;
mod cycles;
mod level;
mod negative;
mod play;
mod portrait;
mod seasons;

pub use seasons::rhythm;

use crate::ui::data::Dataset;
use crate::ui::simulate::chance::Chance;
use crate::ui::simulate::classes::Classes;
use crate::ui::simulate::compare::Compare;
use crate::ui::simulate::negative::NegativeOffer;
use crate::ui::simulate::play::Play;
use crate::ui::simulate::portrait::Portrait;
use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::store::Store;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::equations::Equations;
use crate::ui::widgets::legend::Legend;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::observations::Observed;
use creel_charts::figures::time_series;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping;
use creel_core::report::run::SolvedRun;
use creel_core::task::finish;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn SimulateView(results: Results) -> impl IntoView {
    view! {
        <Runs results />
        <section class="wide">
            <h2>"The model"</h2>
            {deferred::unless_embedded(move || equations(results))}
        </section>
    }
}

#[wasm_split(views)]
fn equations(results: Results) -> AnyView {
    view! { <Equations results brief=true /> }.into_any()
}

/// The time series and the phase portrait.
#[component]
pub fn Runs(results: Results) -> impl IntoView {
    let store = Store::get();
    let throttled = results.throttled();
    let SoFar { value: solved, status } = results.solved();
    let SoFar { value: compared, status: comparing } = results.compared();
    let observed = observed(throttled);
    let log = throttled.part(|study| study.scenario.log);

    // Curves do not change charts in the middle of a drag.
    let groups = Derived::with_last(move |last: Option<&Vec<Vec<usize>>>| match (store.drag.is_active(), last) {
        (true, Some(last)) => last.clone(),
        _ => grouping::groups(&solved.get(), &results.study.get().scenario),
    });
    let plain = Derived::new(move || {
        let solved = solved.get();
        let mut figure = time_series::figure(&solved, &groups.get(), log.get(), &compared.get());
        if let Some(observed) = observed.get() {
            observed.over_time(&mut figure, solved.study.model(), &groups.get(), log.get());
        }
        Shared::new(figure)
    });
    let by_run =
        Derived::new(move || !compared.get().runs.is_empty() && groups.get().iter().all(|group| group.len() == 1));
    let has_noise = Derived::fixed(!results.study.peek().model().sources.is_empty());
    let chance = deferred::value(has_noise, move || chance::chance(results, plain, groups, by_run));
    let whole = Derived::new(move || chance.get().map_or(plain, |chance| chance.figure).get());
    let until = Derived::new(move || {
        let share = store.played.get()?;
        let setup = &results.numbers.get().setup;
        Some(setup.time[0] + share * setup.span())
    });
    let figure = Derived::new(move || match until.get() {
        Some(until) => Shared::new(time_series::up_to(&whole.get(), until)),
        None => whole.get(),
    });

    let sentence = Derived::new(move || {
        let of_many = chance.get().map(|chance| chance.sentence.get()).unwrap_or_default();
        sentence(&solved.get(), &compared.get(), &groups.get().concat(), log.get()) + &of_many
    });
    // The second module has come by the time that there is a `chance`.
    let with_chance = move |build: Box<dyn Fn(Chance) -> AnyView + Send>| {
        (move || chance.get().map(|chance| untrack(|| build(chance)))).into_any()
    };
    let overlay =
        Callback::new(move |layout| with_chance(Box::new(move |chance| finish(chance::level_handle(chance, layout)))));
    let tools = move || {
        view! {
            <Play />
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || log.get()
                    on:change=move |event| store.apply(|scenario| scenario.log = event_target_checked(&event))
                />
                "Log scale"
            </label>
        }
    };
    view! {
        <Card lead=true title="Over time" figure sentence tools overlay>
            {with_chance(Box::new(|chance| finish(chance::controls(chance))))}
            <Progress status doing="Solving" />
            <Progress status=comparing doing="Solving" />
            <Legend results=throttled by_run />
            <Compare results=throttled />
        </Card>
        {with_chance(Box::new(move |chance| finish(chance::risk_card(results, chance))))}
        <Classes results solved until />
        <Portrait results solved compared until observed />
        <NegativeOffer results=throttled solved=store.drag.throttled(solved) />
    }
}

/// What the series that are `shown` do.
fn sentence(solved: &SolvedRun, compared: &ComparedRuns, shown: &[usize], log: bool) -> String {
    let mut sentence = solved.summary();
    if let Some(first) = shown.first().and_then(|&series| solved.study.model().series().nth(series)) {
        sentence += &compared.sentence(solved, first);
    }
    if log && shown.iter().any(|&series| solved.samples.series[series].iter().any(|&value| value <= 0.0)) {
        sentence += " A log scale leaves out zero and negative values.";
    }
    sentence
}

/// The data points that go with the run. The reader of tables is loaded only for a scenario that has one.
fn observed(results: Results) -> Derived<Option<Shared<Observed>>> {
    let has_table = results.part(|study| study.table_text().is_some() || study.scenario.file.is_some());
    let points = deferred::value(has_table, move || read_observed(results));
    Derived::new(move || points.get()?.get())
}

#[wasm_split(views)]
fn read_observed(results: Results) -> Derived<Option<Shared<Observed>>> {
    Dataset::new(results).observed()
}
