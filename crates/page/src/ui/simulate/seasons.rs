//! What stands in for the phase line where one variable lives under seasons or events: its slope field, and the cobweb of
//! its map over one period.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Work, compute};
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::cycles::cobweb;
use creel_charts::figures::slope_field::SlopePicture;
use creel_charts::{Figure, Point};
use creel_core::analysis::cycles::forcing::Forcing;
use creel_core::analysis::cycles::rhythm::MapGraph;
use creel_core::analysis::slope_field::SlopeField;
use creel_core::report::run::SolvedRun;
use creel_core::report::seasons as words;
use creel_core::scenario::{Setting, Study};
use creel_core::text::to_figures;
use creel_jobs::{GraphOfMap, RunRhythm};
use leptos::prelude::*;

/// A click is no more exact than this, and the start goes into the link.
const CLICK_FIGURES: usize = 4;

/// The cards for a model that has either picture.
pub fn cards(results: Results, solved: Derived<Shared<SolvedRun>>, until: Derived<Option<f64>>) -> Option<AnyView> {
    let study = results.study.peek();
    // A link that names its axes asks for the portrait.
    if study.compiled.equations().is_ok() || study.scenario.axes.len() > 1 {
        return None;
    }
    let has_field = SlopeField::of(study.model(), &study.setup).is_some();
    let throttled = results.throttled();
    let has_map = throttled.part(has_map);
    if !has_field && !has_map.peek() {
        return None;
    }

    let map = compute(move || has_map.get().then(|| (throttled.numbers.get(), GraphOfMap)));
    let field = has_field.then(|| view! { <SlopeFieldCard results solved until map /> });
    let web = move || has_map.get().then(|| untrack(|| view! { <CobwebCard results=throttled until map has_field /> }));
    Some((field, web).into_any())
}

fn has_map(study: &Study) -> bool {
    let has_delay = study.setup.delays.iter().any(|&delay| delay != Some(0.0));
    !has_delay && Forcing::seasonal(study.model(), &study.setup).is_some_and(|forcing| forcing.state.len() == 1)
}

/// What the run comes to, for a model whose seasons or events have a period. It is `None` for any other, and until known.
pub fn rhythm(results: Results) -> Derived<Option<String>> {
    let numbers = results.throttled().numbers;
    let has_seasons = results.study.peek().compiled.equations().is_err();
    let work = compute(move || has_seasons.then(|| (numbers.get(), RunRhythm)));
    Derived::new(move || Some(words::rhythm(results.study.peek().model(), work.answer.get()?.0.as_ref().as_ref()?)))
}

/// A place that was clicked, as a value that the variable can start from.
fn clicked(study: &Study, variable: usize, value: f64) -> f64 {
    let rounded = to_figures(value, CLICK_FIGURES);
    if study.model().variables[variable].population { rounded.max(0.0) } else { rounded }
}

#[component]
fn SlopeFieldCard(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    until: Derived<Option<f64>>,
    map: Work<MapGraph>,
) -> impl IntoView {
    let store = Store::get();
    let throttled = results.throttled();
    let field = Derived::new(move || {
        let study = throttled.numbers.get();
        SlopeField::of(study.model(), &study.setup).map(Shared::new)
    });
    let starts = throttled.part(|study| (study.other_start_times(), study.other_starts()));
    let others = Derived::new(move || {
        let (study, field, (times, starts)) = (throttled.numbers.get(), field.get(), starts.get());
        let run = |(t, start): (f64, Vec<f64>)| {
            field.as_ref().map(|field| field.run_from(&study.setup, [t, start[field.variable]]))
        };
        Shared::new(times.into_iter().zip(starts).filter_map(run).collect::<Vec<_>>())
    });

    let figure = Derived::new(move || {
        let Some(field) = field.get() else { return Shared::new(Figure::default()) };
        let map = map.answer.get();
        let cycles = map.as_ref().map_or(&[][..], |map| &map.cycles);
        let picture =
            SlopePicture { field: &field, solved: &solved.get(), others: &others.get(), cycles, until: until.get() };
        Shared::new(picture.figure())
    });
    let rhythm = rhythm(results);
    let sentence = Derived::new(move || {
        let Some(field) = field.get() else { return String::new() };
        let heading = rhythm.get().unwrap_or_else(|| solved.get().path(&[field.variable]));
        format!("{} {heading}", words::slope_field(results.study.peek().model(), field.variable))
    });

    let gesture = Gesture::picks(move |[t, value]: Point| {
        let (study, Some(field)) = (store.peek(), field.peek()) else { return };
        let mut start = study.setup.initial.clone();
        start[field.variable] = clicked(&study, field.variable, value);
        let t = field.time[0] + to_figures(t - field.time[0], CLICK_FIGURES).max(0.0);
        store.apply(|scenario| scenario.add_start_at(&study, t, start));
    });
    let clear = move || {
        let press = move || store.apply(|scenario| scenario.starts.clear());
        (!starts.get().1.is_empty()).then(|| button("Clear the other runs", "", press))
    };
    view! {
        <Card title="Slope field" figure sentence gesture>
            <div class="legend">
                <span class="aside hint">"Click to start another run."</span>
                {clear}
                <Progress status=map.status doing="Looking for cycles" />
            </div>
        </Card>
    }
}

#[component]
fn CobwebCard(
    results: Results,
    until: Derived<Option<f64>>,
    map: Work<MapGraph>,
    /// The slope field's sentence then says what the run comes to.
    has_field: bool,
) -> impl IntoView {
    let store = Store::get();
    let lap = results.part(|study| {
        Forcing::seasonal(study.model(), &study.setup)
            .map_or("period", |forcing| words::lap(study.model(), forcing.period))
    });
    let latest = map.latest();
    let figure = figure_of(latest, move |map| cobweb(results.study.peek().model(), map, lap.get(), until.get()));
    let rhythm = if has_field { Derived::fixed(None) } else { rhythm(results) };
    let sentence = sentence_of(latest, move |map| {
        let crossings = words::cobweb(results.study.peek().model(), map, lap.get());
        [crossings].into_iter().chain(rhythm.get()).collect::<Vec<String>>().join(" ")
    });

    let gesture = Gesture::picks(move |[value, _]: Point| {
        let (study, Some(map)) = (store.peek(), latest.peek()) else { return };
        let start = clicked(&study, map.variable, value);
        store.apply(|scenario| scenario.set(study.model(), Setting::Initial(map.variable), Some(start)));
    });
    let title = Derived::new(move || format!("From one {} to the next", lap.get()));
    view! {
        <Card title figure sentence gesture status=map.status>
            <p class="aside hint">"Click to move the start."</p>
        </Card>
    }
}
