//! The page: Leptos components, a file for each. All of them read the one [`store::Store`].

mod app;
mod assumptions;
mod button;
mod card;
mod choice;
mod compare;
mod control;
mod controls;
mod data;
mod delay;
mod derived;
mod editor;
mod equations;
mod equilibria;
mod explore;
mod export;
mod files;
mod gallery;
mod grid;
mod harvest;
mod heading;
mod history;
mod legend;
mod link;
mod lyapunov;
mod math;
mod number_field;
mod paper;
mod play;
mod plot;
mod portrait;
mod problem;
mod readout;
mod screen;
mod share;
mod sheet;
mod simulate;
mod store;
mod table;
mod tabs;
mod takeaway;
mod typing;
mod work;
mod working;

use crate::web::worker::Engine;
use leptos::prelude::{StoredValue, provide_context};
use wasm_bindgen::prelude::wasm_bindgen;

/// Puts the page into the document's body.
#[wasm_bindgen]
pub fn mount(engine: Engine) {
    leptos::mount::mount_to_body(move || {
        provide_context(work::Workshop(StoredValue::new_local(engine)));
        app::App()
    });
}
