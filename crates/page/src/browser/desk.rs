//! The page's side of `public/app/desk.js`.

use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[wasm_bindgen(raw_module = "./desk.js")]
extern "C" {
    /// Gives `true` if it worked.
    pub async fn copy(text: &str) -> JsValue;
    #[wasm_bindgen(js_name = saveText)]
    pub fn save_text(name: &str, media_type: &str, text: &str);
    #[wasm_bindgen(js_name = savePicture)]
    pub fn save_picture(name: &str, canvas: &HtmlCanvasElement);
    #[wasm_bindgen(js_name = pickFile)]
    pub fn pick_file(accept: &str, most: usize, take: &JsValue);
    #[wasm_bindgen(js_name = takeDrops)]
    pub fn take_drops(most: usize, take: &JsValue);

    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(on: bool);
    #[wasm_bindgen(js_name = watchVisibility)]
    pub fn watch_visibility(tell: &JsValue);
    #[wasm_bindgen(js_name = drafts)]
    fn flat_drafts() -> Vec<String>;
    #[wasm_bindgen(js_name = keepDraft)]
    pub fn keep_draft(before: &str, text: &str, good: &str);
    #[wasm_bindgen(js_name = dropDraft)]
    pub fn drop_draft(text: &str);
}

#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub text: String,
    /// The last form of it that made a model.
    pub good: String,
}

/// Newest first.
pub fn drafts() -> Vec<Draft> {
    flat_drafts().chunks_exact(2).map(|pair| Draft { text: pair[0].clone(), good: pair[1].clone() }).collect()
}

/// A listener for a file's name and bytes.
pub fn file_taker(take: impl Fn(String, Vec<u8>) + 'static) -> JsValue {
    Closure::<dyn Fn(String, Vec<u8>)>::new(take).into_js_value()
}
