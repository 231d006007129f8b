//! Run it yourself: the reader sets the effort year by year. The decisions are in the scenario, so the link replays them.

use crate::browser::address;
use crate::ui::share::clipboard::copy;
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use crate::ui::widgets::table::table;
use creel_charts::figures::game as charts;
use creel_charts::round_step;
use creel_core::analysis::strategies::GameTerms;
use creel_core::language::Symbol;
use creel_core::report::game as words;
use creel_core::report::noun::Noun;
use creel_core::scenario::Study;
use creel_core::text::{exact, parsed, trimmed, typed_number};
use creel_jobs::GameSoFar;
use leptos::prelude::*;

/// The effort's slider moves by a round step, of about one part in this many of its range.
const STEPS: f64 = 100.0;
const BRIEFING: &str = "You manage this fishery, and cannot see its stock. Your score is what it earns, with later years counting for less.";

pub fn game(results: Results) -> AnyView {
    let store = Store::get();
    let study = move || results.study.peek();
    let Some(first) = study().game_terms() else { return ().into_any() };
    // The view outlives the game by a moment.
    let terms = results.part(move |study| study.game_terms().unwrap_or_else(|| first.clone()));
    let work = compute(move || Some((results.numbers.get(), GameSoFar(terms.get()))));
    let latest = work.latest();

    let stock = move || Noun::of(study().model(), study().stock());
    let figure = figure_of(latest, move |game| {
        if game.is_over() { charts::revealed(study().model(), &stock(), game) } else { charts::so_far(game) }
    });
    let sentence = sentence_of(latest, move |game| {
        if game.is_over() { words::verdict(study().model(), &stock(), game) } else { words::news(&stock(), game) }
    });
    let scores = move || {
        let (game, study) = (latest.get().filter(|game| game.is_over())?, study());
        Some(view! {
            {table("Scores", &words::HEADINGS, words::rows(study.model(), &game))}
            <p class="aside">{words::key(study.model(), &game)}</p>
        })
    };

    let played = Derived::new(move || terms.get().decisions.len());
    let is_over = Derived::new(move || played.get() == terms.get().years);
    let title =
        Derived::new(move || if is_over.get() { "What really happened" } else { "What you have seen" }.to_owned());
    let copied = RwSignal::new(String::new());
    let link = move || address::with_link(&store.peek().scenario.to_link());
    let leave = move || {
        store.apply(|scenario| {
            scenario.game = None;
            scenario.decisions.clear();
        })
    };
    let again = move || store.apply(|scenario| scenario.decisions.clear());
    view! {
        <section class="first wide game rule-table">
            {decision(results, terms, is_over)}
            <p class="sentence" role="status">{move || sentence.get()}</p>
            {move || (played.get() == 0).then(|| view! { <p class="aside">{BRIEFING}</p> })}
            <Card title figure sentence status=work.status>
                {scores}
            </Card>
            <div class="toolbar">
                {move || (played.get() > 0).then(|| button("Start again", "", again))}
                {button("Draw other years", "", move || store.draw_again())}
                {button("Copy the link", "", move || copy(link(), "Link", copied))}
                {button("Compare rules", "", leave)}
                <span class="aside" role="status">{copied}</span>
            </div>
            {move || (played.get() == 0).then(|| untrack(|| settings(terms)))}
        </section>
    }
    .into_any()
}

/// The form for one year. It stays in place throughout, so that the focus does.
fn decision(results: Results, terms: Derived<GameTerms>, is_over: Derived<bool>) -> AnyView {
    let store = Store::get();
    let study = results.study.peek();
    let GameTerms { effort, decisions, .. } = terms.peek();
    let name = Noun::of(study.model(), Symbol::Parameter(effort)).title();
    let most = Derived::new(move || terms.get().most);

    // The slider's own value may be the answer, so the first year's starts from nothing.
    let typed = RwSignal::new(exact(decisions.last().copied().unwrap_or(0.0)));
    let complaint = RwSignal::new(None);
    let decide = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let outcome = typed_number(&typed.get_untracked()).and_then(|effort| {
            if !(0.0..=most.peek()).contains(&effort) {
                return Err(format!("The effort must be from 0 to {}.", trimmed(most.peek(), 6)));
            }
            if is_over.peek() {
                return Ok(());
            }
            store.edit("decisions", |scenario| scenario.decisions.push(effort)).map_err(|error| error.message)
        });
        complaint.set(outcome.err());
    };
    let year = move || {
        let GameTerms { years, decisions, .. } = terms.get();
        if is_over.get() {
            format!("All {years} years are over")
        } else {
            format!("Year {} of {years}", decisions.len() + 1)
        }
    };
    let slide = move |event| typed.set(parsed(&event_target_value(&event)).map(exact).unwrap_or_default());
    let step = move || exact(round_step(most.get() / STEPS));
    let slider = NodeRef::<leptos::html::Input>::new();
    Effect::new(move || {
        // The ends have to be set before the value, or the browser clamps it to the old ones.
        let Some(slider) = slider.get() else { return };
        slider.set_max(&exact(most.get()));
        if let Ok(value) = typed_number(&typed.get()) {
            slider.set_value(&exact(value));
        }
    });
    let [slider_label, field_label] = [name.clone(), format!("Value of {name}")];
    view! {
        <form class="decision" class:over=move || is_over.get() on:submit=decide>
            <h2>{year}</h2>
            <span class="meaning">{name}</span>
            <input type="range" min="0" step=step node_ref=slider aria-label=slider_label on:input=slide />
            <input
                type="text"
                class="number"
                inputmode="decimal"
                autocomplete="off"
                aria-label=field_label
                prop:value=move || typed.get()
                on:input=move |event| typed.set(event_target_value(&event))
            />
            <button type="submit" class="primary">"Fish this year"</button>
            <Complaint text=complaint />
        </form>
    }
    .into_any()
}

/// What a teacher fixes before sharing the link.
fn settings(terms: Derived<GameTerms>) -> AnyView {
    let store = Store::get();
    let complaint = RwSignal::new(None);
    let set_years = move |years: f64| store.edit("game", |scenario| scenario.game = Some(years.round() as usize));
    let set_survey = move |error| store.edit("survey", |scenario| scenario.survey = Some(error));
    let set_discount = move |rate| store.edit("discount", |scenario| scenario.discount = Some(rate));
    let discount = store.part(Study::discount);
    view! {
        <div class="toolbar game-settings">
            <label class="check">
                "Years"
                <NumberField label="Years" value=Derived::new(move || terms.get().years as f64) on_number=set_years complaint />
            </label>
            <label class="check">
                "Survey error"
                <NumberField label="Survey error" value=Derived::new(move || terms.get().survey) on_number=set_survey complaint />
            </label>
            <label class="check">
                "Discount rate" <NumberField label="Discount rate" value=discount on_number=set_discount complaint />
            </label>
        </div>
        <Complaint text=complaint />
    }
    .into_any()
}
