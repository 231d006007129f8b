//! The button that draws the run over time.

use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use leptos::prelude::*;

/// How long a whole run takes to play.
const LENGTH_MS: f64 = 6000.0;
/// A frame that comes later than this, as after a hidden tab, moves the run no further.
const LONGEST_FRAME_MS: f64 = 100.0;
/// For a reader who wants less motion, each press goes this share of the way and nothing moves by itself.
const STEP: f64 = 0.125;

#[derive(Clone, Copy)]
struct Player {
    store: Store,
    screen: Screen,
    /// While the run is playing, the moment at which Play was pressed. A frame asked for by an earlier press does nothing.
    pressed: RwSignal<Option<f64>>,
}

impl Player {
    fn play_or_pause(self) {
        self.advance(0.0);
        let now = js_sys::Date::now();
        if self.pressed.get_untracked().is_some() {
            self.pressed.set(None);
        } else {
            self.pressed.set(Some(now));
            self.next_frame(now, now);
        }
    }

    /// Past the end, the whole run is shown again.
    fn advance(self, share: f64) {
        let reached = self.store.played.get_untracked().unwrap_or(0.0) + share;
        self.store.played.set((reached < 1.0 && self.screen.visible.get_untracked()).then_some(reached));
    }

    fn next_frame(self, pressed: f64, since: f64) {
        request_animation_frame(move || {
            if self.pressed.try_get_untracked() != Some(Some(pressed)) {
                return;
            }
            let now = js_sys::Date::now();
            self.advance((now - since).min(LONGEST_FRAME_MS) / LENGTH_MS);
            match self.store.played.get_untracked() {
                Some(_) => self.next_frame(pressed, now),
                None => self.pressed.set(None),
            }
        });
    }
}

#[component]
pub fn Play() -> impl IntoView {
    let store = Store::get();
    let player = Player { store, screen: Screen::get(), pressed: RwSignal::new(None) };
    on_cleanup(move || store.played.set(None));

    let steps = Screen::wants_less_motion();
    let words = move || match player.pressed.get() {
        _ if steps => "Step",
        Some(_) => "Pause",
        None => "Play",
    };
    view! {
        <button type="button" class="play" on:click=move |_| if steps { player.advance(STEP) } else { player.play_or_pause() }>
            {words}
        </button>
    }
}
