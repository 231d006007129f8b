//! A table of text, which scrolls by itself where it is too wide.

use leptos::prelude::*;

pub fn table(label: &'static str, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> AnyView {
    let headings = headings.iter().map(|heading| view! { <th scope="col">{heading.to_string()}</th> }).collect_view();
    let rows = rows
        .into_iter()
        .map(|row| view! { <tr>{row.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}</tr> })
        .collect_view();
    scrolling(
        label,
        view! {
            <table>
                <thead>
                    <tr>{headings}</tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
        }
        .into_any(),
    )
}

/// A keyboard can scroll only what it can focus.
pub fn scrolling(label: &'static str, content: AnyView) -> AnyView {
    view! {
        <div class="scrolling" tabindex="0" role="group" aria-label=label>
            {content}
        </div>
    }
    .into_any()
}
