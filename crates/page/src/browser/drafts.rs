//! The model texts that were typed lately, which `public/app/drafts.js` keeps in the browser's storage.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./drafts.js")]
extern "C" {
    /// Each text, followed by its last good form.
    #[wasm_bindgen(js_name = drafts)]
    fn flat_drafts() -> Vec<String>;
    /// Keeps `text` in the place of `before`.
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
