//! The part of the Share dialog for the link: the link itself, its QR code, and the title and note that it carries.

use super::clipboard::{copy, select_all};
use crate::ui::state::derived::Derived;
use crate::ui::state::files::save_model;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use creel_charts::share::{LONG_LINK, qr_code};
use creel_core::scenario::Scenario;
use creel_core::text::trimmed;
use leptos::prelude::*;

/// How an address begins if no other computer can open it.
const LOCAL_ADDRESSES: [&str; 3] = ["file:", "http://127.", "http://localhost"];

#[component]
pub fn LinkPart(
    link: Derived<String>,
    /// The dialog's line of news.
    status: RwSignal<String>,
) -> impl IntoView {
    let store = Store::get();
    let study = store.peek();
    let edit = move |key: &'static str, field: fn(&mut Scenario) -> &mut Option<String>, event: web_sys::Event| {
        let outcome = store.edit(key, |scenario| *field(scenario) = Some(event_target_value(&event)));
        status.set(match outcome {
            Ok(()) => "The link has changed. Copy it again.".into(),
            Err(error) => error.message,
        });
    };

    let length = Derived::new(move || link.get().len());
    let is_local = LOCAL_ADDRESSES.iter().any(|start| link.peek().starts_with(start));
    let local_warning = "This address works on this computer only. For a class, put Creel on a web host.";
    view! {
        <div class="link-part">
            <div class="fields">
                <div class="copyable">
                    <input type="text" readonly aria-label="Link" prop:value=move || link.get() on:focus=select_all />
                    {button("Copy link", "", move || copy(link.peek(), "Link", status))}
                </div>
                {move || (length.get() > LONG_LINK).then(|| length_warning(store, length.get()))}
                {is_local.then(|| view! { <p class="aside">{local_warning}</p> })}
                <label>
                    "Title"
                    <input
                        type="text"
                        maxlength="200"
                        prop:value=study.scenario.title.clone().unwrap_or_default()
                        on:input=move |event| edit("title", |scenario| &mut scenario.title, event)
                    />
                </label>
                <label>
                    "Note for the class"
                    <textarea
                        rows="3"
                        maxlength="2000"
                        prop:value=study.scenario.note.clone().unwrap_or_default()
                        on:input=move |event| edit("note", |scenario| &mut scenario.note, event)
                    ></textarea>
                </label>
            </div>
            <QrCode link />
        </div>
    }
}

fn length_warning(store: Store, length: usize) -> AnyView {
    let words = format!(
        "This link has {} characters, and some programs cut one past {}. \
         A file is safer: drop it on Creel to open it. ",
        trimmed(length as f64, 6),
        trimmed(LONG_LINK as f64, 4)
    );
    view! { <p class="notice">{words}{button("Save as a file", "", move || save_model(store))}</p> }.into_any()
}

/// A click makes it fill the screen, for a class to scan from a projector.
#[component]
fn QrCode(link: Derived<String>) -> impl IntoView {
    let is_large = RwSignal::new(false);
    let content = move || match qr_code(&link.get()) {
        Some(picture) => view! {
            <button
                type="button"
                class="qr"
                class:large=is_large
                aria-label="QR code: show large"
                aria-pressed=move || is_large.get().to_string()
                on:click=move |_| is_large.set(!is_large.get_untracked())
                inner_html=picture
            ></button>
            <p class="aside">"Click it to fill the screen."</p>
        }
        .into_any(),
        None => view! { <p class="aside">"This link is too long for a QR code."</p> }.into_any(),
    };
    view! { <div class="qr-code">{content}</div> }
}
