//! A plot with its heading and its sentence.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, Status};
use crate::ui::widgets::downloads::Downloads;
use crate::ui::widgets::legend::Key;
use crate::ui::widgets::plot::{Gesture, Plot};
use creel_charts::{Figure, Style};
use leptos::prelude::*;
use std::time::Duration;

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
    // On a phone the sliders are below the sentence, and must not move under the finger when it gains a line.
    let (store, caption) = (Store::get(), NodeRef::<leptos::html::Figcaption>::new());
    let held = move || {
        caption
            .get()
            .filter(|_| store.dragging.get())
            .map_or("auto".to_owned(), |caption| format!("{}px", caption.offset_height()))
    };
    // A screen reader hears what changed once a slider has come to rest.
    let (spoken, timer) = (RwSignal::new(String::new()), StoredValue::new(None::<TimeoutHandle>));
    Effect::new(move |before: Option<()>| {
        let words = lead.then(|| sentence.get()).filter(|_| before.is_some());
        timer.get_value().inspect(|timer| timer.clear());
        timer.set_value(words.and_then(|words| {
            set_timeout_with_handle(move || drop(spoken.try_set(words)), Duration::from_millis(600)).ok()
        }));
    });
    view! {
        <figure
            class="card"
            class:lead=lead
            class:empty=move || figure.get().style == Style::Thumbnail
            class:old=move || status.is_some_and(|status| status.get() != Status::Idle)
            style=("--charts", move || figure.get().charts.len().to_string())
        >
            <header>
                <h2>{move || title.get()}</h2>
                {tools.run()}
            </header>
            <div class="plot-area">
                <Plot figure description=sentence gesture />
            </div>
            <figcaption node_ref=caption style=("--held", held)>
                <Key entries=Derived::new(move || figure.get().legend.clone()) />
                {status.map(|status| view! { <Progress status doing="Computing" /> })}
                {children.map(|children| children())}
                <p class="sentence">{move || sentence.get()}</p>
                {lead
                    .then(|| {
                        view! {
                            <p class="spoken" role="status">
                                {spoken}
                            </p>
                        }
                    })}
                <Downloads title figure sentence />
            </figcaption>
        </figure>
    }
}
