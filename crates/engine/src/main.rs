//! The WebAssembly module that computes: the calls of the JavaScript API, and the page's jobs. It is built for speed,
//! and loads after the first picture. `public/app/workers.js` runs it in workers, and on the page for what is quick.

mod arguments;
mod calls;

use creel_core::library::MODELS;
use creel_jobs::model_files;
use js_sys::{Map, Uint8Array};
use wasm_bindgen::prelude::wasm_bindgen;

/// The bytes of each built-in model's file, by id, for `scripts/lib/stamp.js` to put in the site.
#[wasm_bindgen(js_name = modelFiles)]
pub fn model_files() -> Map {
    let files = Map::new();
    for model in MODELS {
        files.set(&model.id.into(), &Uint8Array::from(model_files::write(model).as_slice()));
    }
    files
}

fn main() {
    creel_runtime::prepare();
}
