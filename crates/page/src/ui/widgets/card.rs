//! A plot with its heading and its sentence.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::state::work::Status;
use crate::ui::widgets::downloads::Downloads;
use crate::ui::widgets::legend::Key;
use crate::ui::widgets::plot::{Gesture, Overlay, Plot};
use crate::ui::widgets::progress::Progress;
use creel_charts::{Figure, Style};
use leptos::prelude::*;
use std::time::Duration;

/// How long a sentence has to stay the same before a screen reader hears it.
const SPEAK_AFTER: Duration = Duration::from_millis(600);

#[component]
pub fn Card(
    #[prop(into)] title: Derived<String>,
    #[prop(into)] figure: Derived<Shared<Figure>>,
    /// What the plot shows, in words. It is also the plot's text for a screen reader.
    #[prop(into)]
    sentence: Derived<String>,
    /// The view's first plot, which a phone keeps in sight above the sliders.
    #[prop(optional)]
    lead: bool,
    #[prop(optional)] gesture: Option<Gesture>,
    #[prop(optional)] overlay: Option<Overlay>,
    /// The work that the figure waits for. Meanwhile the last one is shown, marked as old.
    #[prop(optional)]
    status: Option<Derived<Status>>,
    /// Controls for the heading's row.
    #[prop(optional, into)]
    tools: ViewFn,
    /// What goes between the plot and its sentence.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let drag = Store::get().drag;
    let sentence = drag.throttled(sentence);
    let throttled = drag.throttled(figure);
    let is_empty = Derived::new(move || throttled.get().style == Style::Thumbnail);
    let charts = Derived::new(move || throttled.get().charts.len());
    view! {
        <figure
            class="card"
            class:lead=lead
            class:empty=move || is_empty.get()
            class:old=move || status.is_some_and(|status| status.get() != Status::Idle)
            style=("--charts", move || charts.get().to_string())
        >
            <header>
                <h2>{move || title.get()}</h2>
                {tools.run()}
            </header>
            <div class="plot-area">
                <Plot figure description=sentence gesture overlay />
            </div>
            <figcaption>
                <Key entries=Derived::new(move || throttled.get().legend.clone()) />
                {status.map(|status| view! { <Progress status doing="Computing" /> })}
                {children.map(|children| children())}
                <p class="sentence">{move || sentence.get()}</p>
                {lead.then(|| view! { <Spoken sentence /> })}
                <Downloads title figure=throttled sentence />
            </figcaption>
        </figure>
    }
}

/// Tells a screen reader what changed, once a slider has come to rest.
#[component]
fn Spoken(sentence: Derived<String>) -> impl IntoView {
    let spoken = RwSignal::new(String::new());
    Effect::new(move |before: Option<Option<TimeoutHandle>>| {
        let words = sentence.get();
        // The first sentence is no change.
        if let Some(timer) = before? {
            timer.clear();
        }
        set_timeout_with_handle(move || drop(spoken.try_set(words)), SPEAK_AFTER).ok()
    });
    view! {
        <p class="spoken" role="status">
            {move || spoken.get()}
        </p>
    }
}
