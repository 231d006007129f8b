//! One parameter or starting value: its symbol, meaning, slider and number field.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::math::math;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_charts::round_step;
use creel_core::language::mathml;
use creel_core::report::noun::{Noun, provenance};
use creel_core::scenario::{Setting, View};
use creel_core::text::{exact, parsed, to_figures, trimmed};
use leptos::prelude::*;

/// A slider moves by a round step, of about one part in this many of its range.
const STEPS: f64 = 500.0;
/// A value of no more significant figures than this is round already.
const ROUND_FIGURES: usize = 4;
/// Rounding to this many takes off the last bits that multiplying by the step leaves.
const EXACT_FIGURES: usize = 13;
/// The number beside a slider changes no more often than this, in milliseconds. Nobody reads faster, and each change has
/// to be laid out and painted.
const NUMBER_INTERVAL: f64 = 70.0;

/// Rounds where a slider was left to a number that one might have typed.
pub fn tidy(value: f64, [low, high]: [f64; 2]) -> f64 {
    if to_figures(value, ROUND_FIGURES) == value || value == low || value == high {
        return value;
    }
    let step = round_step((high - low) / STEPS);
    to_figures((value / step).round() * step, EXACT_FIGURES).clamp(low, high)
}

#[component]
pub fn Control(results: Results, setting: Setting) -> impl IntoView {
    let store = Store::get();
    let study = results.study.peek();
    let model = study.model();
    let name = StoredValue::new(setting.name(model));
    let (symbol, meaning, source) = match setting {
        Setting::Parameter(index) => {
            let (meaning, source) = provenance(&model.parameters[index].description);
            (mathml::name(&model.parameters[index].name), meaning.to_owned(), source)
        }
        Setting::Initial(index) => {
            let (variable, noun) = (&model.variables[index], Noun::variable(model, index));
            let (note, source) = provenance(&variable.initial_note);
            let meaning = if note.is_empty() { noun.words.unwrap_or_default() } else { note.to_owned() };
            (mathml::applied(&variable.name, &mathml::number(0.0)), meaning, source)
        }
    };
    let label = if meaning.is_empty() { name.get_value() } else { format!("{}, {meaning}", name.get_value()) };

    // The controls are throttled, and the number of the slider that is being dragged less so.
    let is_dragged = RwSignal::new(false);
    let renewed_at = RwSignal::new(f64::NEG_INFINITY);
    let value = Derived::new(move || {
        let throttled = results.study.get().0;
        renewed_at.track();
        let live =
            is_dragged.get().then(|| store.peek()).filter(|live| live.compiled.source == throttled.compiled.source);
        setting.value(&live.unwrap_or(throttled).setup)
    });
    let grab = move |_| {
        is_dragged.set(true);
        store.drag.start();
    };
    let release = move || {
        is_dragged.set(false);
        store.drag.end();
    };

    let changed = results.part(move |study| study.is_changed(setting));
    let driving_column = results.part(move |study| {
        (study.scenario.view == View::Data).then(|| study.column_mapping().inputs.remove(&name.get_value())).flatten()
    });
    let rule_note =
        store.part(
            move |study| {
                if let Setting::Parameter(index) = setting { super::rule::note(study, index) } else { None }
            },
        );
    // The range grows to hold a typed value, and stays grown so that the thumb does not jump.
    let counts_steps = matches!(setting, Setting::Parameter(index) if study.counts_steps(index));
    let declared = setting.range(&study).map(|end| if counts_steps { end.round() } else { end });
    let range = Derived::with_last(move |last: Option<&[f64; 2]>| {
        let [low, high] = last.copied().unwrap_or(declared);
        [low.min(value.get()), high.max(value.get())]
    });
    let complaint = RwSignal::new(None);
    let compiled = StoredValue::new(study.compiled.clone());
    let preview =
        move |value: Option<f64>| store.preview(|scenario| scenario.set(&compiled.get_value().model, setting, value));
    let commit = move |value: Option<f64>| preview(value).inspect(|()| store.record(&name.get_value()));

    let slider = NodeRef::<leptos::html::Input>::new();
    Effect::new(move |ends: Option<Option<[f64; 2]>>| {
        // The ends have to be set before the value, or the browser clamps it to the old ones.
        let (slider, [low, high]) = (slider.get()?, range.get());
        if ends != Some(Some([low, high])) {
            slider.set_min(&exact(low));
            slider.set_max(&exact(high));
        }
        // A thumb that is held is where it should be.
        if !is_dragged.get() {
            slider.set_value(&exact(value.get()));
        }
        Some([low, high])
    });
    let slide = move |event: web_sys::Event| {
        let moved = parsed(&event_target_value(&event)).map(|value| tidy(value, range.peek()));
        let refusal = preview(moved).err().map(|error| error.message);
        if refusal != complaint.get_untracked() {
            complaint.set(refusal);
        }
        if event.time_stamp() - renewed_at.get_untracked() >= NUMBER_INTERVAL {
            renewed_at.set(event.time_stamp());
        }
    };
    let reset = move |_| complaint.set(commit(None).err().map(|error| error.message));
    view! {
        <div class="control" class:changed=move || changed.get() class:driven=move || driving_column.get().is_some() || rule_note.get().is_some_and(|(_, is_idle)| is_idle)>
            <span class="symbol">{math(&symbol)}</span>
            <span class="meaning">
                {meaning}
                {source
                    .map(|word| {
                        view! {
                            " "
                            <span class="tag" title="The paper does not give this value">
                                {word}
                            </span>
                        }
                    })}
            </span>
            <input
                type="range"
                step=if counts_steps { "1" } else { "any" }
                node_ref=slider
                name=name.get_value()
                aria-label=label.clone()
                aria-valuetext=move || trimmed(value.get(), 6)
                on:input=slide
                on:change=move |_| store.record(&name.get_value())
                on:pointerdown=grab
                on:pointerup=move |_| release()
                on:lostpointercapture=move |_| release()
                on:pointercancel=move |_| release()
                on:blur=move |_| release()
            />
            <NumberField
                label=format!("Value of {label}")
                value
                on_number=move |number| commit(Some(number))
                complaint
            />
            <button
                type="button"
                class="reset"
                aria-label=format!("Reset {}", name.get_value())
                title="Back to the preset's value"
                on:click=reset
            ></button>
            {move || driving_column.get().map(|column| view! { <p class="aside">"Here it follows the column “"{column}"”."</p> })}
            {move || rule_note.get().map(|(note, _)| view! { <p class="aside">{note}</p> })}
            <Complaint text=complaint />
        </div>
    }
}
