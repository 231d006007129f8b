//! What the plots need to know about the screen.

use crate::browser::screen::watch_visibility;
use creel_charts::Theme;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;

/// More device pixels to a CSS pixel than this would cost memory and show nothing more.
const HIGHEST_DENSITY: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Screen {
    pub theme: RwSignal<Theme>,
    /// Device pixels to a CSS pixel. It is also set again when a font arrives, so that canvases are redrawn.
    pub density: RwSignal<f64>,
    /// False for a frame that has been scrolled out of sight.
    pub visible: RwSignal<bool>,
}

impl Screen {
    pub fn new() -> Screen {
        let screen =
            Screen { theme: RwSignal::new(Theme::Light), density: RwSignal::new(1.0), visible: RwSignal::new(true) };
        watch_visibility(&Closure::<dyn Fn(bool)>::new(move |visible| screen.visible.set(visible)).into_js_value());
        let dark = window().match_media("screen and (prefers-color-scheme: dark)").ok().flatten();
        let read = {
            let dark = dark.clone();
            move || {
                screen.theme.set(if dark.as_ref().is_some_and(|query| query.matches()) {
                    Theme::Dark
                } else {
                    Theme::Light
                });
                screen.density.set(window().device_pixel_ratio().clamp(1.0, HIGHEST_DENSITY));
            }
        };
        read();
        let listener = Closure::<dyn Fn()>::new(read).into_js_value();
        if let Some(query) = dark {
            query.set_onchange(Some(listener.unchecked_ref()));
        }
        document().fonts().set_onloadingdone(Some(listener.unchecked_ref()));
        window().set_onresize(Some(listener.unchecked_ref()));
        screen
    }

    pub fn wants_less_motion() -> bool {
        window().match_media("(prefers-reduced-motion: reduce)").ok().flatten().is_some_and(|query| query.matches())
    }

    pub fn get() -> Screen {
        expect_context()
    }
}
