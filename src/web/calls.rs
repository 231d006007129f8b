//! The calls of the JavaScript API. `public/api.js` makes them asynchronous.

use super::arguments::{self, fields, plain, series, set};
use crate::api::{self, Error};
use js_sys::Object;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn models() -> Result<JsValue, Error> {
    plain(&api::models())
}

#[wasm_bindgen]
pub fn link(scenario: &JsValue) -> Result<String, Error> {
    api::link(&arguments::scenario(scenario)?)
}

#[wasm_bindgen]
pub fn scenario(link: &JsValue) -> Result<JsValue, Error> {
    plain(&arguments::scenario(link)?.study()?.scenario)
}

#[wasm_bindgen]
pub fn simulate(scenario: &JsValue, options: &JsValue) -> Result<JsValue, Error> {
    let run = api::simulate(&arguments::scenario(scenario)?, &fields(options, "options")?)?;
    let (result, values) = (Object::new(), Object::new());
    run.values.iter().for_each(|(name, numbers)| set(&values, name, &series(numbers)));
    set(&result, "t", &series(&run.t));
    set(&result, "values", &values);
    set(&result, "events", &plain(&run.events)?);
    Ok(result.into())
}
