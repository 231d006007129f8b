//! Installs generated code in the module's own table, so that it is called with no JavaScript in between.

use creel_core::expression::wasm::{Generated, INSTALLER, apply};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./generated.js")]
extern "C" {
    #[wasm_bindgen(js_name = install)]
    fn add_to_table(bytes: &[u8], memory: JsValue, table: JsValue, apply: usize) -> usize;
    #[wasm_bindgen(js_name = release)]
    fn remove_from_table(table: JsValue, index: usize);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn console_error(message: &str);
}

#[allow(unsafe_code)]
fn install(bytes: &[u8]) -> Option<Generated> {
    let index =
        add_to_table(bytes, wasm_bindgen::memory(), wasm_bindgen::function_table(), apply as *const () as usize);
    // SAFETY: a function pointer is an index into the table, zero is `None`, and each call checks the function's type.
    // The function reads only its tape's registers and writes only its outputs, whose sizes `run_into` sees to.
    let run = unsafe { std::mem::transmute::<usize, Option<extern "C" fn(*const f64, *mut f64)>>(index) }?;
    Some(Generated { run, release: |index| remove_from_table(wasm_bindgen::function_table(), index) })
}

/// To be called when the module starts. A panic would otherwise show only as "unreachable".
pub fn prepare() {
    INSTALLER.set(Some(install));
    std::panic::set_hook(Box::new(|panic| console_error(&panic.to_string())));
}
