//! What noise adds to the Simulate view: the bands of many runs under the one that is drawn, and the card of a risk.
//!
//! The workers send every run's lowest value so far, so the risk follows a level at once, with no further run. None of this
//! is in the first download.

use super::level::{Level, handle};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::parts::compute_in_parts;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::Status;
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::ensemble::{self as charts, Bands, Underlay};
use creel_charts::{Figure, Layout};
use creel_core::analysis::ensemble::{Measure, PARTS, Request, Summary, part};
use creel_core::report::chance as words;
use creel_core::report::noun::Noun;
use creel_core::scenario::Study;
use creel_core::text::trimmed;
use creel_jobs::EnsemblePart;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// The page keeps every value of every run, so it makes no more than these, whatever a link asks for.
const RUN_CHOICES: [usize; 3] = [100, 1000, 10_000];
/// More bands than this would hide each other.
const MOST_BANDS: usize = 6;
/// The most steps at which bands are drawn.
const MOST_TIMES: usize = 200;
/// The place of the lowest values among the measures. The bands follow.
const LOWEST: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub struct Chance {
    /// The time series, with the bands under it.
    pub figure: Derived<Shared<Figure>>,
    /// What to add to its sentence.
    pub sentence: Derived<String>,
    groups: Derived<Vec<Vec<usize>>>,
    level: Derived<Level>,
    /// The latest runs, which may be for earlier inputs.
    summary: Derived<Option<Shared<Summary>>>,
    is_old: Derived<bool>,
    status: Derived<Status>,
}

fn runs(study: &Study) -> usize {
    study.runs().min(RUN_CHOICES[RUN_CHOICES.len() - 1])
}

fn jobs(study: &Study, runs: usize, watched: usize, shown: &[usize]) -> Vec<EnsemblePart> {
    let lowest = Measure { series: watched, level: Some(0.0), keeps_values: true };
    let bands = shown.iter().map(|&series| Measure { series, level: None, keeps_values: true });
    let request =
        Request { times: study.ensemble_times(MOST_TIMES), measures: [lowest].into_iter().chain(bands).collect() };
    let indices = (0..PARTS).filter(|&index| !part(runs, index).is_empty());
    indices.map(|index| EnsemblePart { request: request.clone(), runs, index }).collect()
}

fn band_measures(summary: &Summary) -> Vec<usize> {
    (LOWEST + 1..summary.request.measures.len()).collect()
}

/// `plain` is the time series of one run, whose charts show these `groups` of series.
#[wasm_split(views)]
pub fn chance(
    results: Results,
    plain: Derived<Shared<Figure>>,
    groups: Derived<Vec<Vec<usize>>>,
    hues_are_runs: Derived<bool>,
) -> Chance {
    let throttled = results.throttled();
    let shown = Derived::new(move || {
        let groups = groups.get();
        let series = 0..results.study.peek().model().series().count();
        series
            .filter(|series| groups.iter().flatten().any(|shown| shown == series))
            .take(MOST_BANDS)
            .collect::<Vec<_>>()
    });
    let level = throttled.part(move |study| Level::of(study, &shown.get()));
    let watched = Derived::new(move || level.get().series);
    let runs = throttled.part(runs);
    let wanted = move || {
        let study = throttled.numbers.get();
        let jobs = jobs(&study, runs.get(), watched.get(), &shown.get());
        (study, jobs)
    };
    let work = compute_in_parts(wanted, Summary::join);
    let summary = work.latest();
    let is_old = Derived::new(move || {
        work.answer.get().is_none() || results.numbers.get().setup != throttled.numbers.get().setup
    });

    let bands = Derived::new(move || {
        let of = |summary: Shared<Summary>| {
            band_measures(&summary).into_iter().filter_map(|k| Bands::of(&summary, k)).collect()
        };
        Shared::<Vec<Bands>>::new(summary.get().map(of).unwrap_or_default())
    });
    let figure = Derived::new(move || {
        let mut figure = Figure::clone(&plain.get());
        let Level { series, value } = level.get();
        let underlay = Underlay {
            study: &results.study.peek(),
            groups: &groups.get(),
            bands: &bands.get(),
            is_old: is_old.get(),
            hues_are_runs: hues_are_runs.get(),
            level: (series, value),
        };
        underlay.lay_under(&mut figure);
        Shared::new(figure)
    });

    let is_embedded = throttled.part(|study| study.scenario.embed);
    let sentence = Derived::new(move || {
        let Some(summary) = summary.get().filter(|_| !is_old.get()) else { return String::new() };
        let study = results.study.peek();
        let mut sentences = vec![words::spread(&study, &summary, &band_measures(&summary))];
        // An embed has no card for the risk.
        sentences.extend(is_embedded.get().then(|| words::risk(&study, &summary, LOWEST, level.get().value)));
        sentences.extend(words::stopped(&study, &summary));
        format!(" {}", sentences.join(" "))
    });
    Chance { figure, sentence, groups, level, summary, is_old, status: work.status }
}

/// What goes over the plot of the time series.
#[wasm_split(views)]
pub fn level_handle(chance: Chance, layout: Derived<Option<Layout>>) -> AnyView {
    let area = Derived::new(move || {
        let chart = chance.groups.get().iter().position(|group| group.contains(&chance.level.get().series))?;
        layout.get()?.areas.get(chart).cloned()
    });
    handle(chance.level, area)
}

/// What goes under it.
#[wasm_split(views)]
pub fn controls(chance: Chance) -> AnyView {
    let store = Store::get();
    let runs = store.part(runs);
    let counts = Derived::new(move || {
        let mut counts = RUN_CHOICES.to_vec();
        if let Err(place) = counts.binary_search(&runs.get()) {
            counts.insert(place, runs.get());
        }
        counts
    });
    let menu = move || {
        let words = |&count: &usize| format!("{} run{}", trimmed(count as f64, 9), if count == 1 { "" } else { "s" });
        let chosen = Derived::new(move || counts.get().iter().position(|&count| count == runs.get()).unwrap_or(0));
        let choose = move |index: usize| store.apply(|scenario| scenario.runs = counts.peek().get(index).copied());
        choice("Number of runs", counts.get().iter().map(words).collect(), chosen, choose)
    };
    view! {
        <div class="draws" role="group" aria-label="Runs with noise">
            {button("Draw other years", "", move || store.draw_again())}
            {menu}
            <Progress status=chance.status doing="Running" />
        </div>
    }
    .into_any()
}

#[wasm_split(views)]
pub fn risk_card(results: Results, chance: Chance) -> AnyView {
    let store = Store::get();
    let Chance { level, summary, is_old, .. } = chance;
    // The runs for earlier inputs may have watched another series.
    let found = Derived::new(move || {
        summary.get().filter(|summary| summary.request.measures[LOWEST].series == level.get().series)
    });
    let figure = Derived::new(move || {
        let figure = found.get().map(|found| charts::risk(&results.study.peek(), &found, LOWEST, level.get().value));
        Shared::new(figure.unwrap_or_default())
    });
    let sentence = Derived::new(move || {
        found
            .get()
            .map(|found| words::risk(&results.study.peek(), &found, LOWEST, level.get().value))
            .unwrap_or_default()
    });
    // Some of the runs are a true answer already, with a wider error.
    let status = Derived::new(move || match chance.status.get() {
        Status::Failed(message) => Status::Failed(message),
        _ if is_old.get() => Status::Working(None),
        _ => Status::Idle,
    });

    let complaint = RwSignal::new(None);
    let tools = move || {
        let study = results.study.peek();
        let names =
            (0..study.model().series().count()).map(|series| Noun::series(study.model(), series).bare().to_owned());
        let watch = move |series| {
            store.apply(|scenario| Level::usual(&store.peek(), series).write(store.peek().model(), scenario))
        };
        let set = move |value| {
            store.edit("below", |scenario| Level { value, ..level.peek() }.write(store.peek().model(), scenario))
        };
        view! {
            {choice("Stock at risk", names.collect(), Derived::new(move || level.get().series), watch)}
            <span class="level-field">
                "at or under"
                <NumberField label="Level" value=Derived::new(move || level.get().value) on_number=set complaint />
            </span>
        }
    };
    view! {
        <Card title="Risk" figure sentence status tools>
            <Complaint text=complaint />
            <span class="aside hint">"Drag the level on the time series to move it."</span>
        </Card>
    }
    .into_any()
}
