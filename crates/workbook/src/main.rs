//! The WebAssembly module that reads workbooks. `public/app/workers.js` loads it when one is opened.

use wasm_bindgen::prelude::*;

/// A workbook's sheets, as tab-separated text.
#[wasm_bindgen(js_name = workbookText)]
pub fn workbook_text(bytes: &[u8]) -> Result<String, JsError> {
    creel_core::exchange::workbook::text(bytes).map_err(|message| JsError::new(&message))
}

fn main() {}
