//! A plot with its heading and its sentence.

use super::derived::{Derived, Shared};
use super::plot::{Gesture, Plot};
use super::store::Store;
use crate::plot::Figure;
use leptos::prelude::*;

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
    view! {
        <figure class="card" class:lead=lead style=("--charts", move || figure.get().charts.len().to_string())>
            <header><h2>{move || title.get()}</h2>{tools.run()}</header>
            <Plot figure description=sentence gesture/>
            <figcaption node_ref=caption style=("--held", held)>
                {children.map(|children| children())}
                <p class="sentence">{move || sentence.get()}</p>
            </figcaption>
        </figure>
    }
}
