//! The Explore view, which shows how the long run depends on the parameters: a bifurcation diagram and the Lyapunov
//! exponent along one, a map over two, and the sensitivity to each.

mod choices;
mod cycle;
mod diagram;
mod exponent;
mod map;
mod orbit_diagram;
mod range;
mod sensitivity;

use crate::ui::state::results::Results;
use diagram::DiagramCard;
use exponent::ExponentOrOffer;
use leptos::prelude::*;
use map::MapOrOffer;
use sensitivity::SensitivityCard;

#[component]
pub fn ExploreView(results: Results) -> impl IntoView {
    let Some(first) = results.study.peek().along() else {
        return view! {
            <p class="notice first">
                "This model has no parameter to vary. Give a number a name, on a line such as r = 0.5."
            </p>
        }
        .into_any();
    };
    let along = results.part(move |study| study.along().unwrap_or(first));
    view! {
        <DiagramCard results along />
        <MapOrOffer results along />
        <ExponentOrOffer results along />
        <SensitivityCard results />
    }
    .into_any()
}
