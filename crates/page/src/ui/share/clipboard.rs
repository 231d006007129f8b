//! Getting a link or a snippet to the clipboard, or ready to be copied by hand where the browser refuses.

use crate::browser::files;
use leptos::prelude::*;

/// Copies the text, and says in `status` how that went. `what` is its name, with a capital.
pub fn copy(text: String, what: &'static str, status: RwSignal<String>) {
    leptos::task::spawn_local(async move {
        let message = if files::copy(&text).await.is_truthy() {
            format!("{what} copied.")
        } else {
            format!("This browser will not copy for you. Select the {} and copy it.", what.to_ascii_lowercase())
        };
        status.try_set(message);
    });
}

pub fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}
