//! A family class by class: its bars at the time that Play or the pointer has reached, and its heat map over the run.

use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use creel_charts::figures::classes as charts;
use creel_charts::{Figure, Mark};
use creel_core::language::Family;
use creel_core::report::classes as words;
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// The cards, for a model that has a family of variables. They are not in the first download.
#[component]
pub fn Classes(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    /// While the run is played, the time that it has reached.
    until: Derived<Option<f64>>,
) -> impl IntoView {
    let has_classes = results.study.peek().model().families.iter().any(Family::has_variables);
    has_classes.then(|| deferred::unless_embedded(move || cards(results, solved, until)))
}

#[wasm_split(views)]
fn cards(results: Results, solved: Derived<Shared<SolvedRun>>, until: Derived<Option<f64>>) -> AnyView {
    let store = Store::get();
    let throttled = results.throttled();
    let log = throttled.part(|study| study.scenario.log);
    let study = results.study.peek();
    let families: Vec<Family> = words::drawable(study.model()).into_iter().cloned().collect();
    let options: Vec<String> = families.iter().map(|family| Noun::family(family).title()).collect();
    let names: Vec<String> = families.iter().map(|family| family.name.spelling.clone()).collect();
    let families = StoredValue::new(families);

    let chosen = throttled.part(move |study| {
        let name = words::chosen(study).map(|family| &family.name);
        families.read_value().iter().position(|family| Some(&family.name) == name).unwrap_or(0)
    });
    let family = move || families.read_value()[chosen.get()].clone();

    // At rest the bars fill their chart. While they follow the time, the axis holds the whole run.
    let moment = Derived::new(move || store.pointed.get().or(until.get()));
    let is_following = Derived::new(move || moment.get().is_some());
    let range = Derived::new(move || {
        (is_following.get() || log.get()).then(|| charts::range_over(&solved.get(), &family(), log.get()))
    });
    let sample = move |solved: &SolvedRun| words::sample_at(solved, moment.get().unwrap_or(f64::INFINITY));
    let bars = Derived::new(move || {
        let (solved, family) = (solved.get(), family());
        let values = words::values(&solved, &family, sample(&solved));
        Shared::new(charts::bars(solved.study.model(), &family, &values, range.get()))
    });
    let at_a_time = Derived::new(move || {
        let solved = solved.get();
        words::at_a_time(&solved, &family(), sample(&solved))
    });

    let slowly = store.drag.throttled(solved);
    let whole_map = Derived::new(move || Shared::new(charts::heat_map(&slowly.get(), &family(), log.get())));
    let heat_map = Derived::new(move || match until.get() {
        None => whole_map.get(),
        Some(until) => {
            let mut figure = Figure::clone(&whole_map.get());
            figure.charts[0].marks.push(Mark::vertical_line(until));
            Shared::new(figure)
        }
    });
    let over_time = Derived::new(move || words::over_time(&slowly.get(), &family()));
    let map_title = Derived::new(move || format!("Every class of {} over time", Noun::family(&family()).the()));

    let tools = move || {
        let names = names.clone();
        let choose = move |option: usize| {
            store.apply(|scenario| scenario.family = (option > 0).then(|| names[option].clone()));
        };
        (options.len() > 1).then(|| choice("Family", options.clone(), chosen, choose))
    };
    view! {
        <Card title="By class" figure=bars sentence=at_a_time tools>
            <div class="legend">
                <span class="aside hint">"Press Play, or point at a time, to see the classes then."</span>
            </div>
        </Card>
        <Card title=map_title figure=heat_map sentence=over_time />
    }
    .into_any()
}
