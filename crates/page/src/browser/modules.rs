//! The two modules that load after the first picture, through `public/app/deferred.js`. Where one cannot be loaded,
//! the reader is asked to reload.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./deferred.js")]
extern "C" {
    #[wasm_bindgen(js_name = hasViews)]
    pub fn has_views() -> bool;
    #[wasm_bindgen(js_name = needViews, catch)]
    pub async fn need_views() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = hasEngine)]
    pub fn has_engine() -> bool;
    #[wasm_bindgen(js_name = needEngine, catch)]
    pub async fn need_engine() -> Result<JsValue, JsValue>;
}
