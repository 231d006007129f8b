//! The page: Leptos components, a file for each. All of them read the one [`store::Store`].

mod app;
mod assumptions;
mod card;
mod control;
mod controls;
mod derived;
mod editor;
mod equations;
mod gallery;
mod heading;
mod legend;
mod math;
mod number_field;
mod plot;
mod portrait;
mod problem;
mod readout;
mod screen;
mod share;
mod simulate;
mod store;
mod tabs;

use wasm_bindgen::prelude::wasm_bindgen;

/// Puts the page into the document's body.
#[wasm_bindgen]
pub fn mount() {
    leptos::mount::mount_to_body(app::App);
}
