//! The page's place on the screen, and pixels for a canvas, through `public/app/screen.js`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./screen.js")]
extern "C" {
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(on: bool);
    /// The listener is told at once, and at each change, whether the page is in sight.
    #[wasm_bindgen(js_name = watchVisibility)]
    pub fn watch_visibility(listener: &JsValue);
    /// `place` is the left, the top, the width and the height.
    pub fn shade(context: &JsValue, opacities: &[u8], columns: usize, rgb: &[u8], place: &[f64]);
}
