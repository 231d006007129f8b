//! The Share button, which copies the link, and its dialog.

use crate::browser::{address, desk};
use crate::ui::frame::tabs::{title, views};
use crate::ui::state::derived::Derived;
use crate::ui::state::files;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::choice::choice;
use creel_charts::share::{LONG_LINK, SnippetFormat, qr_code, snippet};
use creel_core::scenario::Setting;
use creel_core::text::trimmed;
use leptos::prelude::*;

fn copy(text: String, what: &'static str, status: RwSignal<String>) {
    leptos::task::spawn_local(async move {
        let copied = desk::copy(&text).await.is_truthy();
        status.try_set(if copied {
            format!("{what} copied.")
        } else {
            format!("This browser will not copy for you. Select the {} and copy it.", what.to_lowercase())
        });
    });
}

fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}

#[component]
pub fn Share() -> impl IntoView {
    let (store, dialog) = (Store::get(), NodeRef::<leptos::html::Dialog>::new());
    let (open, status) = (RwSignal::new(false), RwSignal::new(String::new()));
    let link = store.part(|study| address::with_link(&study.scenario.to_link()));
    let share = move || {
        copy(link.peek(), "Link", status);
        open.set(true);
        dialog.get_untracked().map(|dialog| dialog.show_modal());
    };
    let close = move || dialog.get_untracked().iter().for_each(|dialog| dialog.close());
    view! {
        {button("Share", "primary", share)}
        <dialog class="share" node_ref=dialog aria-label="Share" on:close=move |_: web_sys::Event| open.set(false)>
            <div class="top">
                <h2>"Share"</h2>
                <p role="status">{status}</p>
                {button("Close", "", close)}
            </div>
            {move || {
                open
                    .get()
                    .then(|| untrack(|| {
                        view! {
                            <LinkPart link status />
                            <EmbedPart status />
                        }
                    }))
            }}
        </dialog>
    }
}

#[component]
fn LinkPart(link: Derived<String>, status: RwSignal<String>) -> impl IntoView {
    let (store, large) = (Store::get(), RwSignal::new(false));
    let study = store.peek();
    let write = move |key: &'static str, event: web_sys::Event| {
        let words = Some(event_target_value(&event));
        let outcome = store
            .edit(key, |scenario| *(if key == "title" { &mut scenario.title } else { &mut scenario.note }) = words);
        status.set(outcome.err().map_or("The link has changed. Copy it again.".into(), |error| error.message));
    };
    let length = Derived::new(move || link.get().len());
    let warning = move || {
        let words = format!(
            "This link has {} characters, and some programs cut one past {}. A file is safer: drop it on Creel to open it. ",
            trimmed(length.get() as f64, 6),
            trimmed(LONG_LINK as f64, 4)
        );
        (length.get() > LONG_LINK).then(
            || view! { <p class="notice">{words}{button("Save as a file", "", move || files::save_model(store))}</p> },
        )
    };
    let local = ["file:", "http://127.", "http://localhost"].iter().any(|start| link.peek().starts_with(start));
    let code = move || match qr_code(&link.get()) {
        Some(picture) => view! {
            <button
                type="button"
                class="qr"
                class:large=large
                aria-label="QR code: show large"
                aria-pressed=move || large.get().to_string()
                on:click=move |_| large.update(|large| *large ^= true)
                inner_html=picture
            ></button>
            <p class="aside">"Click it to fill the screen."</p>
        }
        .into_any(),
        None => view! { <p class="aside">"This link is too long for a QR code."</p> }.into_any(),
    };
    view! {
        <div class="halves">
            <div class="fields">
                <div class="copyable">
                    <input type="text" readonly aria-label="Link" prop:value=move || link.get() on:focus=select_all />
                    {button("Copy link", "", move || copy(link.peek(), "Link", status))}
                </div>
                {warning}
                {local
                    .then(|| {
                        view! {
                            <p class="aside">
                                "This address works on this computer only. For a class, put Creel on a web host."
                            </p>
                        }
                    })}
                <label>
                    "Title"
                    <input
                        type="text"
                        maxlength="200"
                        prop:value=study.scenario.title.clone().unwrap_or_default()
                        on:input=move |event| write("title", event)
                    />
                </label>
                <label>
                    "Note for the class"
                    <textarea
                        rows="3"
                        maxlength="2000"
                        prop:value=study.scenario.note.clone().unwrap_or_default()
                        on:input=move |event| write("note", event)
                    ></textarea>
                </label>
            </div>
            <div class="code">{code}</div>
        </div>
    }
}

#[component]
fn EmbedPart(status: RwSignal<String>) -> impl IntoView {
    let store = Store::get();
    let study = store.peek();
    let all = StoredValue::new(views(&study));
    let (host, view) = (
        RwSignal::new(0),
        RwSignal::new(views(&study).iter().position(|&view| view == study.scenario.view).unwrap_or(0)),
    );
    let (usual, sliders) = (study.featured(), RwSignal::new(study.featured()));
    let address = store.part(move |study| {
        let names = Some(sliders.get())
            .filter(|chosen| *chosen != usual)
            .map(|chosen| chosen.iter().map(|setting| setting.name(study.model())).collect());
        let sliders = names.unwrap_or(study.scenario.sliders.clone());
        address::with_link(
            &study
                .scenario
                .clone()
                .with(|scenario| {
                    scenario.embed = true;
                    scenario.present = false;
                    scenario.view = all.get_value()[view.get()];
                    scenario.sliders = sliders;
                })
                .to_link(),
        )
    });
    let code = store.part(move |study| snippet(SnippetFormat::ALL[host.get()].0, &address.get(), &study.title()));
    let tick = |setting: Setting| {
        let is_on = move || sliders.with(|chosen| chosen.contains(&setting));
        let toggle = move |_| {
            sliders.update(|chosen| {
                if chosen.contains(&setting) { chosen.retain(|other| *other != setting) } else { chosen.push(setting) }
            })
        };
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=is_on
                    disabled=move || sliders.get() == [setting]
                    on:change=toggle
                />
                {setting.plain(study.model())}
            </label>
        }
    };
    view! {
        <h3>"Embed it in course notes"</h3>
        <div class="toolbar">
            {choice(
                "Kind of notes",
                SnippetFormat::ALL.map(|(_, name)| name.to_owned()).to_vec(),
                Derived::new(move || host.get()),
                move |k| host.set(k),
            )}
            {choice(
                "View to embed",
                all.get_value().into_iter().map(|view| format!("{} view", title(view))).collect(),
                Derived::new(move || view.get()),
                move |k| view.set(k),
            )}
        </div>
        <fieldset class="toolbar">
            <legend>"Sliders"</legend>
            {Setting::all(study.model()).take(60).map(tick).collect_view()}
        </fieldset>
        <div class="copyable">
            <textarea
                readonly
                rows="3"
                aria-label="Snippet"
                prop:value=move || code.get()
                on:focus=select_all
            ></textarea>
            {button("Copy snippet", "", move || copy(code.peek(), "Snippet", status))}
        </div>
        {move || view! { <iframe title="Preview" src=address.get()></iframe> }}
    }
}
