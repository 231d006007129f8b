//! The engine, which runs jobs in a worker where it can, through `public/app/deferred.js`.

use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./deferred.js")]
extern "C" {
    #[wasm_bindgen(js_name = startJob)]
    fn start_job(request: Uint8Array, spread: bool, listener: &JsValue) -> Function;
    /// The answer to a quick job, computed on the page itself. There is none until the engine has loaded.
    #[wasm_bindgen(js_name = answerNow)]
    pub fn answer_now(request: Vec<u8>) -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = unpack, catch)]
    async fn unpack_file(file: Uint8Array) -> Result<JsValue, JsValue>;
    /// How many workers may share a large computation.
    pub fn cores() -> usize;
}

/// What is heard of a job.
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

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.cancel.call0(&JsValue::NULL);
    }
}

/// Starts a job. One that is among many can `spread` to a worker of its own.
pub fn start(request: &[u8], spread: bool, listen: impl Fn(Update) + 'static) -> Running {
    let listener = Closure::<dyn Fn(JsValue)>::new(move |update: JsValue| {
        listen(match (update.as_f64(), update.as_string()) {
            (Some(share), _) => Update::Progress(share),
            (_, Some(message)) => Update::Failed(message),
            _ => Update::Done(Uint8Array::new(&update).to_vec()),
        });
    });
    Running { cancel: start_job(request.into(), spread, listener.as_ref()), _listener: listener }
}

/// A workbook's cells as text. Any other file stays as it is.
pub async fn unpack(file: &[u8]) -> Result<Vec<u8>, String> {
    match unpack_file(file.into()).await {
        Ok(bytes) => Ok(Uint8Array::new(&bytes).to_vec()),
        Err(error) => Err(error.unchecked_into::<js_sys::Error>().message().into()),
    }
}
