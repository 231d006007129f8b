//! The column of controls: presets, sliders, the time span, assumptions and questions to try.

mod assumptions;
mod list;
mod rule;
mod slider;

use crate::ui::controls::assumptions::Assumptions;
use crate::ui::controls::slider::Control;
use crate::ui::state::deferred;
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::link::Link;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_core::library::Question;
use creel_core::scenario::{Scenario, Setting};
use leptos::prelude::*;

#[component]
pub fn Controls(results: Results) -> impl IntoView {
    let results = results.throttled();
    let rule = Store::get().part(rule::followed);
    let featured = results.part(move |study| study.featured_under(rule.get()));
    let sliders = move || {
        let study = results.study.peek();
        let model = study.model();
        let first = Setting::one_of_each_list(model, &mut featured.get().into_iter());
        let all = Setting::one_of_each_list(model, &mut first.iter().copied().chain(Setting::all(model)));
        let others = all.into_iter().filter(|setting| !first.contains(setting));
        let (parameters, starts): (Vec<Setting>, Vec<Setting>) =
            others.partition(|setting| matches!(setting, Setting::Parameter(_)));
        view! {
            <div class="featured">
                {first.iter().map(|&setting| control(results, setting)).collect_view()}
            </div>
            <Fold results title="More parameters" settings=parameters />
            <Fold results title="Starting values" settings=starts />
        }
    };
    view! {
        <aside class="controls" aria-label="Controls">
            <Presets results />
            {rule::rule_choice(&results.study.peek())}
            {sliders}
            <TimeSpan results />
            <Assumptions results />
            <Questions results />
        </aside>
    }
}

/// A slider, or for a setting that is one of a list, the whole list. An embed has room only for the slider.
fn control(results: Results, setting: Setting) -> AnyView {
    let study = results.study.peek();
    match setting.list(study.model()) {
        Some(_) if !study.scenario.embed => deferred::view(move || list::bars(results, setting)),
        _ => view! { <Control results setting /> }.into_any(),
    }
}

#[component]
fn Fold(results: Results, title: &'static str, settings: Vec<Setting>) -> impl IntoView {
    let study = results.study.peek();
    let counted: Vec<Setting> = settings.iter().flat_map(|&one| one.list(study.model()).unwrap_or(vec![one])).collect();
    let changes = results.part(move |study| counted.iter().filter(|&&setting| study.is_changed(setting)).count());
    (!settings.is_empty()).then(|| {
        view! {
            <details>
                <summary>
                    {title}
                    {move || {
                        (changes.get() > 0)
                            .then(|| view! { <span class="tag changed">{changes.get()}" changed"</span> })
                    }}
                </summary>
                {settings.into_iter().map(|setting| control(results, setting)).collect_view()}
            </details>
        }
    })
}

fn clear_changes(scenario: &mut Scenario) {
    scenario.parameters.clear();
    scenario.initial.clear();
    scenario.time = None;
}

#[component]
fn Presets(results: Results) -> impl IntoView {
    let store = Store::get();
    let builtin = results.part(|study| study.builtin);
    let preset = results.part(|study| study.preset);
    let unchanged = results.part(|study| {
        study.scenario.parameters.is_empty() && study.scenario.initial.is_empty() && study.scenario.time.is_none()
    });
    let choose = move |event| {
        store.apply(|scenario| {
            clear_changes(scenario);
            scenario.preset = Some(event_target_value(&event));
        });
    };
    let choice = move || {
        let presets = builtin.get().map(|builtin| builtin.presets).filter(|presets| presets.len() > 1)?;
        let option = |one: &'static creel_core::library::Preset| {
            view! {
                <option value=one.id prop:selected=move || preset.get() == Some(one)>
                    {one.title}
                </option>
            }
        };
        Some(view! {
            <select aria-label="Preset" on:change=choose>
                {presets.iter().map(option).collect_view()}
            </select>
        })
    };
    view! {
        <div class="presets">
            <h2>"Settings"</h2>
            <button
                type="button"
                class="quiet"
                disabled=move || unchanged.get()
                on:click=move |_| store.apply(clear_changes)
            >
                "Reset all"
            </button>
            {choice}
            {move || {
                preset
                    .get()
                    .filter(|preset| !preset.note.is_empty())
                    .map(|preset| view! { <p class="aside">{preset.note}</p> })
            }}
        </div>
    }
}

#[component]
fn TimeSpan(results: Results) -> impl IntoView {
    let store = Store::get();
    let complaint = RwSignal::new(None);
    let time = results.part(|study| study.setup.time);
    let changed = results.part(|study| study.scenario.time.is_some());
    let field = move |end: usize, label: &'static str| {
        let on_number = move |number| {
            let mut span = time.peek();
            // A start at or past the end moves the whole span, as when 0 to 50 becomes 1990 to 2040.
            if end == 0 && number >= span[1] {
                span[1] += number - span[0];
            }
            span[end] = number;
            store.edit("time", |scenario| scenario.time = Some(span))
        };
        view! { <NumberField label value=Derived::new(move || time.get()[end]) on_number complaint /> }
    };
    view! {
        <div class="time-span" class:changed=move || changed.get() role="group" aria-label="Time span">
            <span>"Time"</span>
            {field(0, "Start time")}
            "to"
            {field(1, "End time")}
            <button
                type="button"
                class="reset"
                aria-label="Reset the time span"
                on:click=move |_| store.apply(|scenario| scenario.time = None)
            ></button>
            <Complaint text=complaint />
        </div>
    }
}

/// Each opens its scenario, with the question as the note.
#[component]
fn Questions(results: Results) -> impl IntoView {
    let builtin = results.study.peek().builtin?;
    let item = |question: &'static Question| {
        let scenario = Scenario::from_link(&format!("model={}&{}", builtin.id, question.set))
            .ok()?
            .with(|scenario| scenario.note = Some(question.ask.to_owned()));
        Some(view! {
            <li>
                <Link scenario>{question.ask}</Link>
            </li>
        })
    };
    Some(view! {
        <details class="questions" open>
            <summary>"Try this"</summary>
            <ul>{builtin.questions.iter().map(item).collect_view()}</ul>
        </details>
    })
}
