//! The WebAssembly module that reads workbooks. `public/app/source.js` loads it when one is opened.

#[cfg(target_arch = "wasm32")]
#[path = "exchange/sheet.rs"]
mod sheet;

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen(js_name = sheetText)]
pub fn sheet_text(bytes: &[u8]) -> Result<String, wasm_bindgen::JsError> {
    sheet::text(bytes).map_err(|message| wasm_bindgen::JsError::new(&message))
}

fn main() {}
