//! Everything that speaks to the browser, other than the components.

pub mod address;
mod arguments;
mod calls;
pub mod canvas;
pub mod desk;
mod generated;
pub mod worker;

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn console_error(message: &str);
}

/// Runs when the module is loaded. A panic would otherwise show only as "unreachable".
#[wasm_bindgen]
pub fn prepare() {
    generated::enable();
    std::panic::set_hook(Box::new(|panic| console_error(&panic.to_string())));
}
