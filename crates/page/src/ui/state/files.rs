//! Opening a file that was picked, dropped or pasted, or a link that was pasted, and saving the model.

use crate::browser::{engine, files};
use crate::ui::state::deferred;
use crate::ui::state::derived::Shared;
use crate::ui::state::store::{Offered, Store};
use creel_core::exchange::table::{self, TableOptions};
use creel_core::exchange::{FileKind, encoding, model_file, ode};
use creel_core::scenario::{Error, Scenario, View, read_link, unwrapped};
use creel_core::text::excerpt;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use wasm_split_helpers::wasm_split;

/// A file's name goes into the link, so it is cut to this many characters.
const LONGEST_NAME: usize = 150;
const NOT_A_LINK: &str =
    "The pasted address holds no Creel link. If a mail filter made it, open it in the address bar.";

#[derive(Clone, Copy)]
pub struct Files {
    store: Store,
}

impl Files {
    pub fn get() -> Files {
        Files { store: Store::get() }
    }

    fn listener(self) -> JsValue {
        files::file_listener(move |name, bytes| self.open(&name, bytes))
    }

    pub fn take_drops(self) {
        files::take_drops(table::MAX_BYTES, &self.listener());
    }

    pub fn pick(self, endings: &str) {
        files::pick_file(endings, table::MAX_BYTES, &self.listener());
    }

    /// What was pasted has no name.
    pub fn open(self, name: &str, bytes: Vec<u8>) {
        let name = name.to_owned();
        leptos::task::spawn_local(async move {
            if deferred::views_loaded().await {
                read_file(self, name, bytes).await;
            }
        });
    }

    fn read(self, name: &str, bytes: Vec<u8>) {
        let store = self.store;
        let kind = FileKind::of(name, &bytes);
        let name = if name.is_empty() { "Pasted cells".to_owned() } else { name.chars().take(LONGEST_NAME).collect() };
        store.news.set(None);
        let notes = match kind {
            FileKind::Link => return store.news.set(open_link(store, &String::from_utf8_lossy(&bytes)).err()),
            FileKind::Table if bytes.len() > table::MAX_BYTES => Err(Error::new(table::TOO_LARGE)),
            FileKind::Table => return self.offer_table(name, bytes),
            FileKind::Model => {
                model_file::read(&bytes).and_then(|scenario| open_model(store, scenario)).map(|()| Vec::new())
            }
            FileKind::Ode => encoding::decode(&bytes)
                .and_then(|decoded| ode::import(&decoded.text))
                .and_then(|imported| open_model(store, Scenario::typed(imported.source)).map(|()| imported.notes)),
        };
        let words = notes.map_or_else(|error| error.to_string(), |notes| notes.join(" "));
        store.news.set((!words.is_empty()).then(|| format!("{}: {words}", excerpt(&name))));
    }

    fn offer_table(self, name: String, bytes: Vec<u8>) {
        let store = self.store;
        let waiting = Offered { name, bytes: None, answers: TableOptions::default() };
        store.offered.set(Some(waiting.clone()));
        store.open(View::Data);
        leptos::task::spawn_local(async move {
            let unpacked = engine::unpack(&bytes).await;
            if store.offered.get_untracked().as_ref() == Some(&waiting) {
                store.news.set(unpacked.as_ref().err().map(|message| format!("{}: {message}", excerpt(&waiting.name))));
                store.offered.set(unpacked.ok().map(|bytes| Offered { bytes: Some(Shared::new(bytes)), ..waiting }));
            }
        });
    }
}

#[wasm_split(views)]
fn read_file(files: Files, name: String, bytes: Vec<u8>) {
    files.read(&name, bytes);
}

pub fn save_model(store: Store) {
    files::save_text(&store.peek().file_name("", "creel"), "text/plain", &model_file::write(&store.peek()));
}

/// One that cannot be opened leaves the page as it is.
fn open_link(store: Store, pasted: &str) -> Result<(), String> {
    let link = unwrapped(pasted);
    if read_link(&link) == Ok(None) {
        return Err(NOT_A_LINK.into());
    }
    store.show_link(&link).map_err(|problem| format!("The pasted link cannot be opened. {}", problem.error))?;
    store.record("");
    Ok(())
}

/// Text with a mistake in it goes to the editor, where the mistake is shown.
fn open_model(store: Store, scenario: Scenario) -> Result<(), Error> {
    let view = Some(scenario.view).filter(|&view| view != View::default()).unwrap_or(View::Equations);
    store.edit("", |current| *current = scenario.clone().with(|scenario| scenario.view = view)).or_else(|error| {
        store.open(View::Equations);
        store.incoming.set(scenario.source);
        if error.line.is_some() { Ok(()) } else { Err(error) }
    })
}
