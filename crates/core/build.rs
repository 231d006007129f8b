//! Turns `src/library/models/` into Rust constants, so that the page carries no TOML parser.
//!
//! `catalog.toml` lists the models. Each has `<id>.creel` and `<id>.toml`, and each paper `<id>.toml` in `papers/`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};
use toml::{Table, Value};

type Failure = Box<dyn Error>;

const LIBRARY: &str = "src/library";

fn read(path: &str) -> Result<String, Failure> {
    Ok(fs::read_to_string(Path::new(LIBRARY).join(path)).map_err(|error| format!("{path}: {error}"))?)
}

fn table(path: &str) -> Result<Table, Failure> {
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

/// The tables of the models or the papers, in the catalog's order, each with its `id`.
fn entries(catalog: &Table, folder: &str) -> Result<Vec<Table>, Failure> {
    let ids = catalog.get(folder).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
    let mut entries = Vec::new();
    for id in ids {
        let mut entry = table(&format!("{folder}/{id}.toml"))?;
        entry.insert("id".into(), id.into());
        entries.push(entry);
    }
    Ok(entries)
}

fn text<'a>(entry: &'a Table, key: &str) -> &'a str {
    entry.get(key).and_then(Value::as_str).unwrap_or_default().trim()
}

fn list(name: &str, item: &str, entries: Vec<Table>) -> String {
    let items = literal(item, &Value::Array(entries.into_iter().map(Value::Table).collect()));
    format!("#[allow(clippy::needless_update, clippy::approx_constant)]\npub static {name}: &[{item}] = {items};\n")
}

fn main() -> Result<(), Failure> {
    println!("cargo::rerun-if-changed={LIBRARY}");
    let catalog = table("catalog.toml")?;
    let papers = entries(&catalog, "papers")?;
    let mut models = entries(&catalog, "models")?;

    let mut summaries = Vec::new();
    for model in &mut models {
        let id = text(model, "id").to_owned();
        model.insert("source".into(), read(&format!("models/{id}.creel"))?.into());
        if let Some(paper) = papers.iter().find(|paper| text(paper, "id") == text(model, "paper")) {
            model.insert("after".into(), text(paper, "short").into());
            model.insert("citation".into(), text(paper, "citation").into());
        }
        summaries.push((id, text(model, "summary").to_owned()));
        model.remove("summary");
    }

    let opening_id = text(&catalog, "opening");
    let opening =
        models.iter().find(|model| text(model, "id") == opening_id).ok_or("catalog.toml: no opening model")?;
    let opening = literal("Builtin", &Value::Table(opening.clone()));

    let code = [
        format!("/// The model that the page opens on.\npub const OPENING_MODEL: &str = {opening_id:?};\n"),
        format!("#[allow(clippy::needless_update)]\nstatic OPENING: Builtin = {opening};\n"),
        list("MODELS", "Builtin", models),
        list("PAPERS", "Paper", papers),
        format!("static SUMMARIES: &[(&str, &str)] = &{summaries:?};\n"),
    ];
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), code.concat())?)
}
