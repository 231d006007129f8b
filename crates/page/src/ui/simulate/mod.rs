//! The Simulate view: the time series beside the phase portrait.

pub mod compare;
pub mod play;
pub mod portrait;

use crate::ui::data::Dataset;
use crate::ui::simulate::compare::Compare;
use crate::ui::simulate::play::Play;
use crate::ui::simulate::portrait::Portrait;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::store::Store;
use crate::ui::state::work::Progress;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::equations::Equations;
use crate::ui::widgets::legend::Legend;
use creel_charts::figures::time_series;
use creel_core::report::grouping;
use creel_core::report::run::SolvedRun;
use leptos::prelude::*;

#[component]
pub fn SimulateView(results: Results) -> impl IntoView {
    view! {
        <Runs results />
        <section class="wide">
            <h2>"The model"</h2>
            <Equations results brief=true />
        </section>
    }
}

/// The time series and the phase portrait.
#[component]
pub fn Runs(results: Results) -> impl IntoView {
    let store = Store::get();
    let SoFar { value: solved, status } = results.solved();
    let SoFar { value: compared, status: comparing } = results.compared();
    let log = results.part(|study| study.scenario.log);
    // Curves do not change charts in the middle of a drag.
    let groups = Derived::with_last(move |last: Option<&Vec<Vec<usize>>>| {
        let held = store.dragging.get().then_some(last).flatten();
        held.cloned().unwrap_or_else(|| grouping::groups(&solved.get(), &results.study.get().scenario))
    });
    let observed = Dataset::new(results).observed();
    let figure = Derived::new(move || {
        let mut figure = time_series::figure(&solved.get(), &groups.get(), log.get(), &compared.get());
        observed
            .get()
            .inspect(|observed| observed.over_time(&mut figure, solved.get().study.model(), &groups.get(), log.get()));
        Shared::new(figure)
    });
    let until = Derived::new(move || {
        store.played.get().map(|share| results.numbers.get().setup.time[0] + share * results.numbers.get().setup.span())
    });
    let figure = Derived::new(move || {
        until.get().map_or(figure.get(), |until| Shared::new(time_series::up_to(&figure.get(), until)))
    });
    let sentence = Derived::new(move || {
        let solved = solved.get();
        let has_gaps = log.get()
            && groups
                .get()
                .iter()
                .flatten()
                .any(|&series| solved.samples.series[series].iter().any(|&value| value <= 0.0));
        let first = groups.get().concat().first().and_then(|&series| solved.study.model().series().nth(series));
        solved.summary()
            + &first.map(|symbol| compared.get().sentence(&solved, symbol)).unwrap_or_default()
            + if has_gaps { " A log scale leaves out zero and negative values." } else { "" }
    });
    let by_run =
        Derived::new(move || !compared.get().runs.is_empty() && groups.get().iter().all(|group| group.len() == 1));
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
        <Card lead=true title="Over time" figure sentence tools>
            <Progress status doing="Solving" />
            <Progress status=comparing doing="Solving" />
            <Legend results by_run />
            <Compare results />
        </Card>
        <Portrait results solved compared until observed />
        <NegativeOffer results solved />
    }
}

/// Offers to make a population of each variable that goes negative.
#[component]
fn NegativeOffer(results: Results, solved: Derived<Shared<SolvedRun>>) -> impl IntoView {
    let store = Store::get();
    let negative = Derived::new(move || solved.get().gone_negative());
    let offer = move |index: usize| {
        let name = results.study.peek().model().variables[index].name.clone();
        let (plain, line) = (name.plain(), format!("\npopulation {}\n", name.spelling));
        let accept = move |_| {
            let study = results.study.peek();
            let retyped = study.retyped(&(study.compiled.source.trim_end().to_owned() + &line));
            retyped.into_iter().for_each(|retyped| store.apply(|scenario| *scenario = retyped));
        };
        view! {
            <p class="notice">
                {format!("{plain} goes below zero. If it counts living things, it should stop there. ")}
                <button type="button" on:click=accept>
                    {format!("Make {plain} a population")}
                </button>
            </p>
        }
    };
    move || negative.get().into_iter().take(3).map(offer).collect_view()
}
