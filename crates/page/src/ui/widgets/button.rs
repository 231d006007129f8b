//! A button. Going through one function keeps the module small.

use leptos::prelude::*;

pub fn button(words: impl Into<String>, class: &'static str, press: impl Fn() + 'static) -> AnyView {
    fn erased(words: String, class: &'static str, press: Box<dyn Fn()>) -> AnyView {
        view! {
            <button type="button" class=class on:click=move |_| press()>
                {words}
            </button>
        }
        .into_any()
    }
    erased(words.into(), class, Box::new(press))
}
