//! JavaScript values to Rust and back, with errors that name the field at fault.

use creel::api::{self, Error, Scenario};
use creel_core::text::{choices, excerpt};
use js_sys::{Array, Float64Array, Object, Reflect};
use serde::Serialize;
use serde::de::{self, DeserializeOwned, Visitor};
use wasm_bindgen::prelude::*;

/// A refusal as the `Error` that JavaScript catches.
pub fn thrown(error: Error) -> JsValue {
    let thrown = js_sys::Error::new(&error.message);
    for (key, value) in [("line", error.line), ("column", error.column)] {
        value.inspect(|&value| set(&thrown, key, &value.into()));
    }
    thrown.into()
}

pub fn set(object: &JsValue, key: &str, value: &JsValue) {
    // It can only fail on what is not an object.
    let _ = Reflect::set(object, &key.into(), value);
}

/// `undefined` if there is no such key, or no object.
pub fn get(object: &JsValue, key: &str) -> JsValue {
    object.is_object().then(|| Reflect::get(object, &key.into()).ok()).flatten().unwrap_or_default()
}

/// Turns every array of numbers within an object into a `Float64Array`.
pub fn make_series(object: &JsValue) {
    for (key, value) in object.is_object().then(|| entries(object)).into_iter().flatten() {
        match Array::is_array(&value) && get(&value, "0").as_f64().is_some() {
            true => set(object, &key, &Float64Array::new(&value)),
            false => make_series(&value),
        }
    }
}

/// A file, given as text or as bytes.
pub fn bytes(value: &JsValue, what: &str) -> Result<Vec<u8>, Error> {
    let bytes = value.as_string().map(String::into_bytes).or_else(|| value.dyn_ref().map(js_sys::Uint8Array::to_vec));
    bytes.ok_or_else(|| Error::new(format!("The {what} must be text, or a file's bytes.")))
}

/// Plain objects and arrays, with `null` for what is missing.
pub fn plain<T: Serialize>(value: &T) -> Result<JsValue, Error> {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).map_err(|error| Error::new(error.to_string()))
}

/// A scenario, given as an object or as a link.
pub fn scenario(value: &JsValue) -> Result<Scenario, Error> {
    match value.as_string() {
        Some(link) => api::scenario(&link),
        None if value.is_object() => fields(value, "scenario"),
        None => Err(Error::new("A scenario is a link, or an object such as {model: \"food-chain\"}.")),
    }
}

/// A struct whose fields all have defaults. A key that it does not have is refused, and one that is `null` or
/// `undefined` counts as left out.
pub fn fields<T: DeserializeOwned>(value: &JsValue, what: &str) -> Result<T, Error> {
    let given = Object::new();
    if !value.is_undefined() && !value.is_null() {
        if !value.is_object() || Array::is_array(value) {
            return Err(Error::new(format!("The {what} must be an object.")));
        }
        for (key, item) in entries(value) {
            if !field_names::<T>().contains(&key.as_str()) {
                return Err(Error::new(format!(
                    "The {what} cannot have “{}”. {}",
                    excerpt(&key),
                    choices(&key, field_names::<T>())
                )));
            }
            if !item.is_undefined() && !item.is_null() {
                set(&given, &key, &item);
            }
        }
    }
    serde_wasm_bindgen::from_value(given.clone().into()).map_err(|error| {
        let cause = error.to_string().replace("Error: ", "").replace("f64", "a number");
        Error::new(format!("In the {what}, {} is not as expected: {}.", culprit::<T>(&given), excerpt(&cause)))
    })
}

fn entries(object: &JsValue) -> impl Iterator<Item = (String, JsValue)> + use<> {
    let pairs =
        Object::entries(object.unchecked_ref::<Object>()).to_vec().into_iter().map(JsValue::unchecked_into::<Array>);
    pairs.map(|pair| (pair.get(0).as_string().unwrap_or_default(), pair.get(1)))
}

/// The first key, or key within a key, that cannot be read on its own.
fn culprit<T: DeserializeOwned>(given: &Object) -> String {
    let only = |key: &str, value: &JsValue| {
        let object = JsValue::from(Object::new());
        set(&object, key, value);
        object
    };
    let fails = |value: JsValue| serde_wasm_bindgen::from_value::<T>(value).is_err();
    let Some((key, value)) = entries(given).find(|(key, value)| fails(only(key, value))) else {
        return "something".into();
    };
    let is_map = value.is_object() && !fails(only(&key, &Object::new()));
    let inner = is_map.then(|| entries(&value).find(|(name, item)| fails(only(&key, &only(name, item))))).flatten();
    inner.map_or(key.clone(), |(name, _)| format!("{key}.{}", excerpt(&name)))
}

/// The fields of a struct, as it tells them to a deserializer. serde-wasm-bindgen reads only those, so a misspelt
/// key would pass unseen.
fn field_names<T: DeserializeOwned>() -> &'static [&'static str] {
    struct Probe<'a>(&'a mut &'static [&'static str]);
    impl<'de> de::Deserializer<'de> for Probe<'_> {
        type Error = de::value::Error;
        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(de::Error::custom(""))
        }
        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &str,
            fields: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = fields;
            self.deserialize_any(visitor)
        }
        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
            newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }
    let mut names: &[&str] = &[];
    let _ = T::deserialize(Probe(&mut names));
    names
}
