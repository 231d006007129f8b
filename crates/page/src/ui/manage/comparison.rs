//! Every rule on the same draws: the medians, what each takes from a stock, the table, and the bands side by side.

use super::menu::menu;
use super::trade_off::trade_off;
use crate::browser::files;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::parts::compute_in_parts;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, Work, compute};
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::table;
use creel_charts::figures::manage as charts;
use creel_core::analysis::economics::efforts;
use creel_core::analysis::ensemble::{PARTS, part};
use creel_core::analysis::strategies::{Case, Strategies, Terms, Yields, stock_at_start};
use creel_core::exchange::csv;
use creel_core::language::syntax::Expr;
use creel_core::report::noun::Noun;
use creel_core::report::strategies as words;
use creel_core::scenario::{Setting, Study};
use creel_core::text::capitalised;
use creel_jobs::{LastingYields, StrategiesPart};
use leptos::prelude::*;

/// The page keeps every value of every run, so it makes no more than these, whatever a link asks for.
const MOST_RUNS: usize = 2000;
const USUAL_YEARS: usize = 20;

/// The outcomes so far, which may be for earlier inputs.
#[derive(Clone, Copy)]
pub struct Found {
    pub latest: Derived<Option<Shared<Strategies>>>,
    /// It is idle as soon as some of the runs are in, since they are a true answer with a wider margin.
    pub shown: Derived<Status>,
    pub status: Derived<Status>,
}

impl Found {
    pub fn of(results: Results, wanted: impl Fn(&Study) -> (Terms, Vec<Case>) + Send + Sync + 'static) -> Found {
        let wanted = results.part(wanted);
        let jobs = move || {
            let (terms, cases) = wanted.get();
            let indices = (0..PARTS).filter(|&index| !part(terms.runs, index).is_empty());
            let job = |index| StrategiesPart { terms: terms.clone(), cases: cases.clone(), index };
            (results.numbers.get(), indices.map(job).collect())
        };
        let work = compute_in_parts(jobs, Strategies::join);
        let shown = Derived::new(move || match work.status.get() {
            Status::Failed(message) => Status::Failed(message),
            _ if work.answer.get().is_none() => Status::Working(None),
            _ => Status::Idle,
        });
        let status = Derived::new(move || if shown.get() == Status::Idle { work.status.get() } else { Status::Idle });
        Found { latest: work.latest(), shown, status }
    }
}

fn wanted(study: &Study) -> (Terms, Vec<Case>) {
    let cases = if study.model().rules.is_empty() { vec![Case { rule: None, set: None }] } else { study.cases() };
    (study.terms(study.runs().min(MOST_RUNS), true), cases)
}

pub fn comparison(results: Results) -> AnyView {
    let store = Store::get();
    let throttled = results.throttled();
    let study = move || results.study.peek();
    let has_rules = !study().model().rules.is_empty();

    let fleet = throttled.part(Study::managed_fleet);
    let sliders = study().rule_sliders();
    let without_sliders = throttled.apart_from(move || sliders.iter().copied().map(Setting::Parameter).collect());
    let yields = compute(move || {
        let fleet = fleet.get().ok()?;
        Some((without_sliders.get(), LastingYields { effort: fleet.effort, most: fleet.most }))
    });

    let found = Found::of(throttled, wanted);
    let figure = figure_of(found.latest, move |found| charts::medians(&study(), found));
    let sentence = sentence_of(found.latest, move |found| words::comparison(&study(), found));
    let is_random =
        Derived::new(move || found.latest.get().is_some_and(|found| found.outcomes.iter().any(|one| one.is_random)));
    let title =
        Derived::new(move || if is_random.get() { "The median year by year" } else { "Year by year" }.to_owned());

    let is_managed = Derived::new(move || fleet.get().is_ok());
    let play = move || {
        is_managed.get().then(|| {
            button("Run it yourself", "", move || {
                store.apply(|scenario| {
                    scenario.game = Some(USUAL_YEARS);
                    scenario.decisions.clear();
                })
            })
        })
    };
    let adding = move || match fleet.peek() {
        _ if is_managed.get() => untrack(|| menu(yields)),
        Err(why) => view! { <span class="aside">{words::unmanaged(study().model(), why)}</span> }.into_any(),
        Ok(_) => ().into_any(),
    };
    let advice = if has_rules {
        "Rules are lines of the model. Change or remove them in the Equations view."
    } else if fleet.peek().is_err() {
        ""
    } else {
        "This model has no harvest rule yet. Add some, and they are written into its text with sliders of their own."
    };
    view! {
        <Card lead=true title figure sentence status=found.shown tools=play>
            <Progress status=found.status doing="Running" />
            <div class="toolbar">{adding} {fleet_choice(results)} <span class="aside">{advice}</span></div>
        </Card>
        {has_rules.then(|| responses(results, yields))}
        {summary(throttled, found, is_random)}
        {move || is_random.get().then(|| untrack(|| bands(results, found)))}
        {has_rules.then(|| trade_off(throttled, found))}
    }
    .into_any()
}

/// For a model with several fleets: the one that the menu and the game are about.
fn fleet_choice(results: Results) -> Option<AnyView> {
    let store = Store::get();
    let study = results.study.peek();
    let names: Vec<String> =
        efforts(study.model()).into_iter().map(|effort| study.model().name(effort).spelling.clone()).collect();
    let options: Vec<String> = efforts(study.model())
        .into_iter()
        .map(|effort| format!("for {}", Noun::of(study.model(), effort).title()))
        .collect();
    let choose = move |index: usize| store.apply(|scenario| scenario.fleet = names.get(index).cloned());
    (options.len() > 1).then(|| choice("Effort to manage", options, results.part(Study::fleet), choose))
}

fn responses(results: Results, yields: Work<Yields>) -> AnyView {
    let lasting = yields.latest();
    let figure = Derived::new(move || {
        let study = results.study.get();
        let start = stock_at_start(study.model(), &study.setup, study.stock());
        Shared::new(charts::responses(&study, lasting.get().as_deref(), start))
    });
    let sentence = results.throttled().part(|study| {
        let model = study.model();
        let others = if model.variables.len() > 1 { ", with all else as at the start" } else { "" };
        let mut has_survey = false;
        for (_, value) in model.rules.iter().flat_map(|rule| &rule.settings) {
            value.expr.visit(&mut |expr| has_survey |= matches!(expr, Expr::Noise(_)));
        }
        let noise = if !has_survey {
            ""
        } else {
            " A survey is taken to be exact, so rules that differ only by one share a curve."
        };
        format!("The catch that each rule decides on, against {}{others}.{noise}", Noun::of(model, study.stock()).the())
    });
    view! { <Card title="What each rule takes" figure sentence /> }.into_any()
}

fn summary(results: Results, found: Found, is_random: Derived<bool>) -> AnyView {
    const TITLE: &str = "The rules compared";
    let store = Store::get();
    let study = move || results.study.peek();
    let rows = move || {
        let (found, study) = (found.latest.get()?, study());
        let rows = found.outcomes.iter().map(|outcome| words::row(study.model(), &found.terms, outcome));
        Some(view! {
            {table(TITLE, &words::HEADINGS, rows)}
            <p class="aside">{words::key(study.model(), &found)}</p>
        })
    };
    let save = move || {
        if let Some(found) = found.latest.peek() {
            let columns = charts::table(study().model(), &found);
            files::save_text(&study().file_name(TITLE, "csv"), "text/csv", &csv::write(&columns));
        }
    };

    let complaint = RwSignal::new(None);
    let level = results.part(|study| study.terms(1, false).levels[0]);
    let watched = move || Noun::series(study().model(), level.get().0).the();
    let set_level = move |value| {
        let study = study();
        let symbol = study.model().series().nth(level.peek().0).unwrap_or(study.stock());
        store.edit("below", |scenario| {
            scenario.below.insert(study.model().name(symbol).spelling.clone(), value);
        })
    };
    let set_discount = move |rate| store.edit("discount", |scenario| scenario.discount = Some(rate));
    view! {
        <section class="wide rule-table" class:old=move || found.shown.get() != Status::Idle>
            <h2>{TITLE}</h2>
            {rows}
            <div class="toolbar">
                <label class="check">
                    "Risk of a fall of " {watched} " to"
                    <NumberField label="Level" value=Derived::new(move || level.get().1) on_number=set_level complaint />
                </label>
                <label class="check">
                    "Discount rate"
                    <NumberField label="Discount rate" value=results.part(Study::discount) on_number=set_discount complaint />
                </label>
                {move || is_random.get().then(|| button("Draw other years", "", move || store.draw_again()))}
                {button("Save CSV", "", save)}
            </div>
            <Complaint text=complaint />
        </section>
    }
    .into_any()
}

fn bands(results: Results, found: Found) -> AnyView {
    let study = move || results.study.peek();
    let card = move |(index, case): (usize, Case)| {
        let figure = figure_of(found.latest, move |found| {
            found.outcomes.get(index).map(|outcome| charts::bands(&study(), found, outcome)).unwrap_or_default()
        });
        let sentence = sentence_of(found.latest, move |found| {
            found.outcomes.get(index).map(|outcome| words::bands(&study(), outcome)).unwrap_or_default()
        });
        let title = capitalised(words::name(study().model(), case.rule));
        view! { <Card title figure sentence status=found.shown /> }
    };
    let cards = wanted(&study()).1.into_iter().enumerate().map(card).collect_view();
    view! { <div class="wide side-by-side">{cards}</div> }.into_any()
}
