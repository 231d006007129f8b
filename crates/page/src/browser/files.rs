//! Files and the clipboard, through `public/app/files.js`.

use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[wasm_bindgen(raw_module = "./files.js")]
extern "C" {
    /// Gives `true` if it worked.
    pub async fn copy(text: &str) -> JsValue;
    #[wasm_bindgen(js_name = saveText)]
    pub fn save_text(name: &str, media_type: &str, text: &str);
    #[wasm_bindgen(js_name = savePicture)]
    pub fn save_picture(name: &str, canvas: &HtmlCanvasElement);
    #[wasm_bindgen(js_name = pickFile)]
    pub fn pick_file(accept: &str, most_bytes: usize, listener: &JsValue);
    #[wasm_bindgen(js_name = takeDrops)]
    pub fn take_drops(most_bytes: usize, listener: &JsValue);
}

/// A listener that is given a file's name and bytes.
pub fn file_listener(listen: impl Fn(String, Vec<u8>) + 'static) -> JsValue {
    Closure::<dyn Fn(String, Vec<u8>)>::new(listen).into_js_value()
}
