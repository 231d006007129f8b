//! The WebAssembly module of the page, which `public/app/boot.js` starts. `ui` has the components, and `browser` what
//! they ask of the browser beyond the document.

mod browser;
mod ui;

use wasm_bindgen::prelude::wasm_bindgen;

/// Puts the page into the document's body.
#[wasm_bindgen]
pub fn mount() {
    leptos::mount::mount_to_body(ui::App);
}

fn main() {
    creel_runtime::prepare();
}
