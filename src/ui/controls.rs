//! The column of controls.

use super::assumptions::Assumptions;
use super::control::Control;
use super::derived::Derived;
use super::link::Link;
use super::number_field::{Complaint, NumberField};
use super::sheet::Sheet;
use super::store::Store;
use crate::library::Question;
use crate::scenario::{Scenario, Setting};
use leptos::prelude::*;

#[component]
pub fn Controls(sheet: Sheet) -> impl IntoView {
    let featured = sheet.part(|study| study.featured());
    let sliders = move || {
        let (first, study) = (featured.get(), sheet.study.peek());
        let others = Setting::all(study.model()).filter(|setting| !first.contains(setting));
        let (parameters, starts): (Vec<Setting>, Vec<Setting>) =
            others.partition(|setting| matches!(setting, Setting::Parameter(_)));
        view! {
            <div class="featured">
                {first.iter().map(|&setting| view! { <Control sheet setting /> }).collect_view()}
            </div>
            <Fold sheet title="More parameters" settings=parameters />
            <Fold sheet title="Starting values" settings=starts />
        }
    };
    view! {
        <aside class="controls" aria-label="Controls">
            <Presets sheet />
            {sliders}
            <TimeSpan sheet />
            <Assumptions sheet />
            <Questions sheet />
        </aside>
    }
}

#[component]
fn Fold(sheet: Sheet, title: &'static str, settings: Vec<Setting>) -> impl IntoView {
    let counted = settings.clone();
    let changes = sheet.part(move |study| counted.iter().filter(|&&setting| study.is_changed(setting)).count());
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
                {settings.into_iter().map(|setting| view! { <Control sheet setting /> }).collect_view()}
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
fn Presets(sheet: Sheet) -> impl IntoView {
    let store = Store::get();
    let (builtin, preset) = (sheet.part(|study| study.builtin), sheet.part(|study| study.preset));
    let unchanged = sheet.part(|study| {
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
        let option = |one: &'static crate::library::Preset| {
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
fn TimeSpan(sheet: Sheet) -> impl IntoView {
    let (store, complaint) = (Store::get(), RwSignal::new(None));
    let time = sheet.part(|study| study.setup.time);
    let changed = sheet.part(|study| study.scenario.time.is_some());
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
fn Questions(sheet: Sheet) -> impl IntoView {
    let builtin = sheet.study.peek().builtin?;
    let item = |question: &'static Question| {
        let scenario = Scenario {
            note: Some(question.ask.to_owned()),
            ..Scenario::from_link(&format!("model={}&{}", builtin.id, question.set)).ok()?
        };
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
