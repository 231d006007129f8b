//! The page's side of `public/app/engine.js`, which runs jobs in a worker where it can.

use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Engine;
    #[wasm_bindgen(method, js_name = startJob)]
    fn start_job(engine: &Engine, request: Uint8Array, spread: bool, listener: &JsValue) -> Function;
    #[wasm_bindgen(method, catch)]
    async fn unpack(engine: &Engine, file: Uint8Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method, getter)]
    pub fn cores(engine: &Engine) -> usize;
}

pub enum Update {
    Progress(f64),
    Done(Vec<u8>),
    Failed(String),
}

/// A job that has been started. Dropping it cancels it, and nothing more is heard of it.
pub struct Running {
    cancel: Function,
    _listener: Closure<dyn Fn(JsValue)>,
}

impl Engine {
    /// A workbook's cells as text. Any other file stays as it is.
    pub async fn unpacked(&self, file: &[u8]) -> Result<Vec<u8>, String> {
        let message = |error| String::from(JsValue::unchecked_into::<js_sys::Error>(error).message());
        self.unpack(file.into()).await.map(|bytes| Uint8Array::new(&bytes).to_vec()).map_err(message)
    }

    /// A job that is one of many can `spread` to a worker of its own.
    pub fn start(&self, request: &[u8], spread: bool, listen: impl Fn(Update) + 'static) -> Running {
        let listener = Closure::<dyn Fn(JsValue)>::new(move |news: JsValue| {
            listen(match (news.as_f64(), news.as_string()) {
                (Some(share), _) => Update::Progress(share),
                (_, Some(message)) => Update::Failed(message),
                _ => Update::Done(Uint8Array::new(&news).to_vec()),
            });
        });
        Running { cancel: self.start_job(request.into(), spread, listener.as_ref()), _listener: listener }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.cancel.call0(&JsValue::NULL);
    }
}
