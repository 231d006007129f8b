//! The button that draws the run over time.

use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use leptos::prelude::*;

const LENGTH_MS: f64 = 6000.0;
/// For a reader who wants less motion, each press goes this far and nothing moves by itself.
const STEP: f64 = 0.125;

fn advance(store: Store, screen: Screen, turn: RwSignal<u32>, mine: u32, since: f64) {
    request_animation_frame(move || {
        if turn.try_get_untracked() == Some(mine) {
            let now = js_sys::Date::now();
            let share = store.played.get_untracked().map(|share| share + (now - since).min(100.0) / LENGTH_MS);
            store.played.set(share.filter(|&share| share < 1.0 && screen.visible.get_untracked()));
            if store.played.get_untracked().is_some() {
                advance(store, screen, turn, mine, now)
            } else {
                turn.set(mine + 1)
            }
        }
    });
}

#[component]
pub fn Play() -> impl IntoView {
    // The turn is odd while the run is playing.
    let (store, screen, turn, steps) = (Store::get(), Screen::get(), RwSignal::new(0u32), Screen::wants_less_motion());
    on_cleanup(move || store.played.set(None));
    let press = move |_| {
        let share = store.played.get_untracked().unwrap_or(0.0);
        store.played.set(Some(share + if steps { STEP } else { 0.0 }).filter(|&share| share < 1.0));
        turn.update(|turn| *turn += u32::from(!steps));
        if turn.get_untracked() % 2 == 1 {
            advance(store, screen, turn, turn.get_untracked(), js_sys::Date::now());
        }
    };
    view! {
        <button type="button" class="play" on:click=press>
            {move || if steps { "Step" } else if turn.get() % 2 == 1 { "Pause" } else { "Play" }}
        </button>
    }
}
