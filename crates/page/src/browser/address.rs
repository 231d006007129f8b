//! The address bar, which follows the scenario.

use creel_core::scenario::is_creel_key;
use leptos::prelude::{TimeoutHandle, set_timeout_with_handle, window};
use std::cell::Cell;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// Safari throws after 100 writes in 30 seconds, so a run of small changes is written at most this often.
const PAUSE: Duration = Duration::from_millis(400);
/// Changes to one control this close together, in milliseconds, are one step for the Back button.
const ONE_STEP: f64 = 1200.0;

thread_local! {
    /// What was last changed, and when.
    static LAST: Cell<(String, f64)> = const { Cell::new((String::new(), 0.0)) };
    static PENDING: Cell<Option<(TimeoutHandle, String)>> = const { Cell::new(None) };
}

pub fn current() -> String {
    window().location().href().unwrap_or_default()
}

pub fn is_framed() -> bool {
    window().top().ok().flatten().is_none_or(|top| top != window())
}

/// The page's address with this fragment, and with no query.
pub fn with_link(link: &str) -> String {
    format!("{}{link}", current().split(['?', '#']).next().unwrap_or_default())
}

/// Puts a link in the address bar. `control` names what changed it, or is empty for a step of its own.
pub fn write(link: String, control: &str) {
    let now = js_sys::Date::now();
    let (last_control, last_time) = LAST.replace((control.to_owned(), now));
    if control.is_empty() || control != last_control || now - last_time > ONE_STEP {
        flush();
        put(&link, !is_framed());
    } else {
        let timer = PENDING.take().map(|(timer, _)| timer).or_else(|| set_timeout_with_handle(flush, PAUSE).ok());
        PENDING.set(timer.map(|timer| (timer, link)));
    }
}

/// Drops a write that is waiting, because the reader has gone to another address.
pub fn forget() {
    LAST.take();
    take_pending();
}

fn take_pending() -> Option<String> {
    let (timer, link) = PENDING.take()?;
    timer.clear();
    Some(link)
}

fn flush() {
    take_pending().inspect(|link| put(link, false));
}

fn put(link: &str, new_entry: bool) {
    // Keys of ours in the query would be read again beside the fragment; other people's stay.
    let search = window().location().search().unwrap_or_default();
    let is_foreign = |pair: &&str| {
        !pair.is_empty() && !is_creel_key(pair.trim_start_matches("amp;").split('=').next().unwrap_or_default())
    };
    let query = search.trim_start_matches('?').split('&').filter(is_foreign).collect::<Vec<_>>().join("&");
    let address = with_link(&format!("{}{query}{link}", if query.is_empty() { "" } else { "?" }));
    if let (Ok(history), true) = (window().history(), address != current()) {
        // A sandboxed frame or Safari may refuse. Share builds its link from the scenario, so nothing is lost.
        let _ = match new_entry {
            true => history.push_state_with_url(&JsValue::NULL, "", Some(&address)),
            false => history.replace_state_with_url(&JsValue::NULL, "", Some(&address)),
        };
    }
}
