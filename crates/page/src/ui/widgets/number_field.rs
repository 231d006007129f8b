//! A field for a number. What cannot be used stays in it, with the reason beside it.

use crate::ui::state::derived::Derived;
use creel_core::scenario::Error;
use creel_core::text::{exact, to_figures, typed_number};
use leptos::prelude::*;

#[component]
pub fn NumberField(
    #[prop(into)] label: String,
    #[prop(into)] value: Derived<f64>,
    /// Takes a number that was typed, or says why not.
    on_number: impl Fn(f64) -> Result<(), Error> + 'static,
    /// The reason for a refusal, which the caller shows.
    complaint: RwSignal<Option<String>>,
) -> impl IntoView {
    let refused = RwSignal::new(false);
    let field = NodeRef::<leptos::html::Input>::new();
    Effect::new(move || {
        // A value computed from a formula would otherwise fill the field with digits.
        let shown = Some(exact(value.get()))
            .filter(|text| text.len() <= 14)
            .unwrap_or_else(|| exact(to_figures(value.get(), 6)));
        field.get().inspect(|field| field.set_value(&shown));
        if refused.try_update(std::mem::take) == Some(true) {
            complaint.set(None);
        }
    });
    let read = move |event| {
        let outcome = typed_number(&event_target_value(&event))
            .and_then(|number| on_number(number).map_err(|error| error.message));
        refused.set(outcome.is_err());
        complaint.set(outcome.err());
    };
    view! {
        <input
            type="text"
            class="number"
            node_ref=field
            aria-label=label
            autocomplete="off"
            spellcheck="false"
            aria-invalid=move || refused.get().then_some("true")
            on:change=read
        />
    }
}

#[component]
pub fn Complaint(text: RwSignal<Option<String>>) -> impl IntoView {
    move || {
        text.get().map(|text| {
            view! {
                <p class="complaint" role="alert">
                    {text}
                </p>
            }
        })
    }
}
