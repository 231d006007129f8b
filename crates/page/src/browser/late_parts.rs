//! What the core lacks in the first download, as `public/app/` hands it over: first the built-in models that the link
//! names, and with the views all the rest.

use creel_core::library;
use creel_core::task::finish;
use creel_jobs::model_files;
use wasm_bindgen::prelude::wasm_bindgen;
use wasm_split_helpers::wasm_split;

#[wasm_bindgen(js_name = addModel)]
pub fn add_model(file: Vec<u8>) {
    if let Some(model) = model_files::read(file) {
        library::add(model);
    }
}

/// To be called as soon as the views have loaded.
#[wasm_bindgen(js_name = addLateParts)]
pub fn add_late_parts() {
    finish(add_from_views());
}

#[wasm_split(views)]
fn add_from_views() {
    creel_core::add_late_parts();
}
