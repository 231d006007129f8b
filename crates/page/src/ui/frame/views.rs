//! The component that shows each view. Only Simulate is in the first download.

// `View` is open to new variants, so the compiler cannot see that one has no arm. Clippy can.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::ui::data::DataView;
use crate::ui::equations::EquationsView;
use crate::ui::equilibria::EquilibriaView;
use crate::ui::explore::ExploreView;
use crate::ui::gallery::Gallery;
use crate::ui::harvest::HarvestView;
use crate::ui::manage::ManageView;
use crate::ui::paper::PaperView;
use crate::ui::simulate::SimulateView;
use crate::ui::state::deferred;
use crate::ui::state::store::Store;
use creel_core::report::chance::without_noise;
use creel_core::report::strategies::without_rule;
use creel_core::scenario::View;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

pub fn show(store: Store, view: View) -> AnyView {
    if view == View::Simulate {
        store.per_model(|results| view! { <SimulateView results /> })
    } else {
        deferred::view(move || other_view(store, view))
    }
}

#[wasm_split(views)]
fn other_view(store: Store, view: View) -> AnyView {
    let leaves_noise_out = matches!(view, View::Equilibria | View::Explore | View::Harvest | View::Data);
    let note = store.part(move |study| {
        let notes: Vec<String> = without_noise(study.model()).into_iter().chain(without_rule(study)).collect();
        (leaves_noise_out && !notes.is_empty()).then(|| notes.join(" "))
    });
    let notice = move || note.get().map(|note| view! { <p class="notice without-noise">{note}</p> });
    (notice, content(store, view)).into_any()
}

fn content(store: Store, view: View) -> AnyView {
    match view {
        View::Equilibria => store.per_text(|results| view! { <EquilibriaView results /> }),
        View::Explore => store.per_text(|results| view! { <ExploreView results /> }),
        View::Harvest => store.per_text(|results| view! { <HarvestView results /> }),
        View::Manage => store.per_text(|results| view! { <ManageView results /> }),
        View::Data => store.per_text(|results| view! { <DataView results /> }),
        View::Equations => view! { <EquationsView /> }.into_any(),
        View::Paper => store.per_text(|results| view! { <PaperView results /> }),
        View::Gallery => view! { <Gallery /> }.into_any(),
        View::Simulate | _ => ().into_any(),
    }
}
