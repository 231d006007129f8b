//! The offer to make a population of a variable that goes negative.

use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use creel_core::report::run::SolvedRun;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// More offers than this would crowd out the plots.
const MOST_OFFERS: usize = 3;

#[component]
pub fn NegativeOffer(results: Results, solved: Derived<Shared<SolvedRun>>) -> impl IntoView {
    // An embed shows only its plot.
    let embed = results.part(|study| study.scenario.embed);
    let negative = Derived::new(move || if embed.get() { Vec::new() } else { solved.get().gone_negative() });
    move || {
        let variables = Some(negative.get()).filter(|variables| !variables.is_empty())?;
        Some(deferred::view(move || offers(results, variables.clone())))
    }
}

#[wasm_split(views)]
fn offers(results: Results, variables: Vec<usize>) -> AnyView {
    let store = Store::get();
    let offer = move |index: usize| {
        let name = results.study.peek().model().variables[index].name.clone();
        let plain = name.plain();
        let accept = move || {
            let study = results.study.peek();
            let source = format!("{}\npopulation {}\n", study.compiled.source.trim_end(), name.spelling);
            if let Ok(retyped) = study.retyped(&source) {
                store.apply(|scenario| *scenario = retyped);
            }
        };
        view! {
            <p class="notice">
                {format!("{plain} goes below zero. If it counts living things, it should stop there. ")}
                {button(format!("Make {plain} a population"), "", accept)}
            </p>
        }
    };
    variables.into_iter().take(MOST_OFFERS).map(offer).collect_view().into_any()
}
