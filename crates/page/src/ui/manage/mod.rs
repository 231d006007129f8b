//! The Manage view: harvest rules side by side on the same draws, or a fishery that the reader runs.

mod comparison;
mod game;
mod menu;
mod trade_off;

use crate::ui::state::results::Results;
use creel_core::analysis::strategies::Unmanaged;
use creel_core::report::strategies::unmanaged;
use leptos::prelude::*;

#[component]
pub fn ManageView(results: Results) -> impl IntoView {
    let study = results.study.peek();
    if study.model().harvests.is_empty() {
        return view! { <p class="notice first">{unmanaged(study.model(), Unmanaged::NoHarvest)}</p> }.into_any();
    }
    let is_playing = results.part(|study| study.game_terms().is_some());
    let content = move || {
        let is_playing = is_playing.get();
        untrack(|| if is_playing { game::game(results) } else { comparison::comparison(results) })
    };
    content.into_any()
}
