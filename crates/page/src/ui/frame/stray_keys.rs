//! The notice for keys of a link that lack their prefix, with a button that applies them.

use crate::ui::state::deferred;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use creel_core::scenario::StrayKey;
use creel_core::text::list;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn StrayKeys() -> impl IntoView {
    let store = Store::get();
    move || {
        let keys = store.stray_keys.get();
        (!keys.is_empty()).then(|| deferred::view(move || stray_keys_notice(store, keys.clone())))
    }
}

#[wasm_split(views)]
fn stray_keys_notice(store: Store, keys: Vec<StrayKey>) -> AnyView {
    let written = list(&keys.iter().map(|key| &key.written).collect::<Vec<_>>(), "and");
    let meant = list(&keys.iter().map(|key| &key.meant).collect::<Vec<_>>(), "and");

    let dismiss = move || store.stray_keys.set(Vec::new());
    let apply = move || {
        let study = store.peek();
        store.apply(|scenario| keys.iter().for_each(|key| scenario.set(study.model(), key.setting, Some(key.value))));
        dismiss();
    };
    view! {
        <div class="notice news" role="alert">
            <span>{format!("This link opened without its {written}. In a link, write {meant}.")}</span>
            <div class="toolbar">{button(format!("Use {meant}"), "primary", apply)} {button("Dismiss", "", dismiss)}</div>
        </div>
    }
    .into_any()
}
