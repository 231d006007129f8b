//! The notice that says what became of a file that was opened.

use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use leptos::prelude::*;

#[component]
pub fn News() -> impl IntoView {
    let news = Store::get().news;
    move || {
        let words = news.get()?;
        Some(view! {
            <div class="notice news" role="alert">
                <span>{words}</span>
                {button("Dismiss", "", move || news.set(None))}
            </div>
        })
    }
}
