//! Turns `src/library/models/` into Rust constants, so that the page carries no TOML parser.
//!
//! `catalog.toml` lists the models. Each has `<id>.creel` and `<id>.toml`, and each paper `<id>.toml` in `papers/`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};
use toml::{Table, Value};

const LIBRARY: &str = "src/library";

fn read(path: &str) -> Result<String, Box<dyn Error>> {
    Ok(fs::read_to_string(Path::new(LIBRARY).join(path)).map_err(|error| format!("{path}: {error}"))?)
}

fn table(path: &str) -> Result<Table, Box<dyn Error>> {
    Ok(read(path)?.parse().map_err(|error| format!("{path}: {error}"))?)
}

/// A table becomes a struct named after its key (`presets` gives `Preset`), with `EMPTY` for what it leaves out.
fn literal(key: &str, value: &Value) -> String {
    match value {
        Value::String(text) => format!("{:?}", text.trim()),
        Value::Integer(number) => format!("{number}.0"),
        Value::Float(number) => format!("{number:?}"),
        Value::Boolean(flag) => flag.to_string(),
        Value::Datetime(date) => format!("{:?}", date.to_string()),
        Value::Array(items) => {
            format!("&[{}]", items.iter().map(|item| literal(key, item) + ",\n").collect::<String>())
        }
        Value::Table(fields) => {
            let name = key[..1].to_uppercase() + key[1..].trim_end_matches('s');
            let fields: String =
                fields.iter().map(|(key, value)| format!("{key}: {},\n", literal(key, value))).collect();
            format!("{name} {{ {fields} ..{name}::EMPTY }}")
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={LIBRARY}");
    let catalog = table("catalog.toml")?;
    let mut code = String::new();
    for (folder, name) in [("models", "Builtin"), ("papers", "Paper")] {
        let mut entries = Vec::new();
        for id in catalog.get(folder).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str) {
            let mut entry = table(&format!("{folder}/{id}.toml"))?;
            entry.insert("id".into(), id.into());
            if folder == "models" {
                entry.insert("source".into(), read(&format!("models/{id}.creel"))?.into());
            }
            entries.push(Value::Table(entry));
        }
        let list = literal(name, &Value::Array(entries));
        code += &format!(
            "#[allow(clippy::needless_update, clippy::approx_constant)]\npub static {}: &[{name}] = {list};\n",
            folder.to_uppercase()
        );
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), code)?)
}
