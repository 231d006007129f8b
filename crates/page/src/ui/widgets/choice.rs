//! A menu of a few choices.

use crate::ui::state::derived::Derived;
use leptos::prelude::*;

pub fn choice(
    label: &'static str,
    options: Vec<String>,
    chosen: Derived<usize>,
    choose: impl Fn(usize) + 'static,
) -> AnyView {
    labelled_choice(label.into(), options, chosen, Box::new(choose))
}

pub fn labelled_choice(
    label: String,
    options: Vec<String>,
    chosen: Derived<usize>,
    choose: Box<dyn Fn(usize)>,
) -> AnyView {
    let option = |(index, words): (usize, String)| {
        view! {
            <option value=index prop:selected=move || chosen.get() == index>
                {words}
            </option>
        }
    };
    let options = options.into_iter().enumerate().map(option).collect_view();
    view! {
        <select aria-label=label on:change=move |event| choose(event_target_value(&event).parse().unwrap_or(0))>
            {options}
        </select>
    }
    .into_any()
}
