//! The WebAssembly module of the page. `public/app/boot.js` calls [`mount`].

mod browser;
mod ui;

use browser::engine::Engine;
use leptos::prelude::{StoredValue, provide_context};
use wasm_bindgen::prelude::wasm_bindgen;

/// Puts the page into the document's body.
#[wasm_bindgen]
pub fn mount(engine: Engine) {
    leptos::mount::mount_to_body(move || {
        provide_context(ui::state::work::Workers(StoredValue::new_local(engine)));
        ui::frame::App()
    });
}

fn main() {
    creel_runtime::prepare();
}
