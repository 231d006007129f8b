//! The model's text. What is typed stays as it is, and takes effect whenever it makes a model.

use super::derived::Derived;
use crate::scenario::Error;
use leptos::prelude::*;

#[component]
pub fn Editor(
    #[prop(into)] source: Derived<String>,
    /// Takes the text, or says what is wrong with it.
    on_text: impl Fn(&str) -> Result<(), Error> + 'static,
) -> impl IntoView {
    let (error, area) = (RwSignal::new(None::<Error>), NodeRef::<leptos::html::Textarea>::new());
    Effect::new(move || {
        if let Some(area) = area.get().filter(|area| area.value() != source.get()) {
            area.set_value(&source.get());
            error.set(None);
        }
    });
    view! {
        <textarea class="source" node_ref=area aria-label="Model text" spellcheck="false" autocapitalize="off" wrap="off" rows="16"
            on:input=move |event| error.set(on_text(&event_target_value(&event)).err())></textarea>
        <p class="complaint" role="status">{move || error.get().map(|error| error.to_string())}</p>
    }
}
