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
        if let Some(value) = value {
            set(&thrown, key, &value.into());
        }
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
    for (key, value) in entries(object) {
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
    fields_but(value, what, "")
}

/// [`fields`], with one key left for the caller to read.
pub fn fields_but<T: DeserializeOwned>(value: &JsValue, what: &str, left: &str) -> Result<T, Error> {
    if !is_missing(value) && (!value.is_object() || Array::is_array(value)) {
        return Err(Error::new(format!("The {what} must be an object.")));
    }

    let mut given = entries(value);
    let known = field_names::<T>();
    if let Some((key, _)) = given.iter().find(|(key, _)| !known.contains(&key.as_str())) {
        return Err(Error::new(format!("The {what} cannot have “{}”. {}", excerpt(key), choices(key, known))));
    }
    given.retain(|(key, item)| key != left && !is_missing(item));

    read(&given).map_err(|error| {
        let cause = error.to_string().replace("Error: ", "").replace("f64", "a number");
        let cause = ["u64", "usize"].iter().fold(cause, |cause, kind| cause.replace(kind, "a whole number, 0 or more"));
        Error::new(format!("In the {what}, {} is not as expected: {}.", culprit::<T>(&given), excerpt(&cause)))
    })
}

fn is_missing(value: &JsValue) -> bool {
    value.is_undefined() || value.is_null()
}

type Entry = (String, JsValue);

/// What is not an object has none.
fn entries(object: &JsValue) -> Vec<Entry> {
    if !object.is_object() {
        return Vec::new();
    }
    let keys = Object::keys(object.unchecked_ref::<Object>());
    let entry = |key: JsValue| (key.as_string().unwrap_or_default(), Reflect::get(object, &key).unwrap_or_default());
    keys.iter().map(entry).collect()
}

/// Reads only the keys that are there. Given the object, serde-wasm-bindgen would ask it for each of a scenario's many
/// fields, which takes longer than a short run.
fn read<T: DeserializeOwned>(given: &[Entry]) -> Result<T, serde_wasm_bindgen::Error> {
    let pairs = given.iter().map(|(key, value)| (key.as_str(), serde_wasm_bindgen::Deserializer::from(value.clone())));
    T::deserialize(de::value::MapDeserializer::new(pairs))
}

/// The first key, or key within a key, that cannot be read on its own.
fn culprit<T: DeserializeOwned>(given: &[Entry]) -> String {
    let fails = |key: &str, value: JsValue| read::<T>(&[(key.to_owned(), value)]).is_err();
    let Some((key, value)) = given.iter().find(|(key, value)| fails(key, value.clone())) else {
        return "something".into();
    };

    let is_map = !fails(key, Object::new().into());
    let fails_alone = |(name, item): &Entry| {
        let alone = JsValue::from(Object::new());
        set(&alone, name, item);
        fails(key, alone)
    };
    match entries(value).into_iter().find(|entry| is_map && fails_alone(entry)) {
        Some((name, _)) => format!("{key}.{}", excerpt(&name)),
        None => key.clone(),
    }
}

/// The fields of a struct, as it tells them to a deserializer. A misspelt key is answered with the nearest.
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
