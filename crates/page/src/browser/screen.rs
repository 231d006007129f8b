//! The page's place on the screen, through `public/app/screen.js`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./screen.js")]
extern "C" {
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(on: bool);
    /// The listener is told at once, and at each change, whether the page is in sight.
    #[wasm_bindgen(js_name = watchVisibility)]
    pub fn watch_visibility(listener: &JsValue);
}
