//! Code that is not in the first download.
//!
//! The build moves a function marked `#[wasm_split(views)]`, and all that only it reaches, into a second module. The
//! mark also makes the function `async`. Call it only through [`view`] or [`value`], or after [`views_loaded`]: they
//! wait for that module, and from then on the call is as immediate as any other.

use super::derived::Derived;
use super::store::Store;
use crate::browser::modules;
use creel_core::task::finish;
use leptos::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Availability {
    Loading,
    Loaded,
    Failed,
}

/// Loads the second module, and says whether that worked. If not, the reader has been asked to reload.
pub async fn views_loaded() -> bool {
    modules::need_views().await.is_ok()
}

fn watch(is_loaded: bool, load: impl Future<Output = bool> + 'static) -> RwSignal<Availability> {
    let availability = RwSignal::new(if is_loaded { Availability::Loaded } else { Availability::Loading });
    if !is_loaded {
        leptos::task::spawn_local(async move {
            availability.try_set(if load.await { Availability::Loaded } else { Availability::Failed });
        });
    }
    availability
}

/// Asks for the engine, and tells when it has come.
pub fn engine() -> RwSignal<Availability> {
    watch(modules::has_engine(), async { modules::need_engine().await.is_ok() })
}

fn views() -> RwSignal<Availability> {
    watch(modules::has_views(), views_loaded())
}

/// Shows what `build` makes, or a line that says why it is not there yet.
pub fn view<F: Future<Output = AnyView>>(build: impl Fn() -> F + Send + 'static) -> AnyView {
    erased_view(Box::new(move || finish(build())))
}

/// Like [`view`], for what lies out of sight at first and is no part of an embed.
pub fn unless_embedded<F: Future<Output = AnyView>>(build: impl Fn() -> F + Copy + Send + 'static) -> AnyView {
    let is_embedded = Store::get().part(|study| study.scenario.embed);
    (move || (!is_embedded.get()).then(|| view(build))).into_any()
}

fn erased_view(build: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    let availability = views();
    let content = move || {
        let (words, is_busy) = match availability.get() {
            Availability::Loaded => return untrack(&build),
            Availability::Loading => ("Loading…", "true"),
            Availability::Failed => ("This could not be loaded. Reload the page.", "false"),
        };
        view! { <p class="aside loading" aria-busy=is_busy>{words}</p> }.into_any()
    };
    content.into_any()
}

/// What `build` makes, while it is `wanted` and once it can be had. It is built once for each spell of being wanted.
pub fn value<T, F>(wanted: Derived<bool>, build: impl Fn() -> F + Send + Sync + 'static) -> Derived<Option<T>>
where
    T: Clone + PartialEq + Send + Sync + 'static,
    F: Future<Output = T>,
{
    let availability = Derived::new(move || wanted.get().then(views));
    Derived::new(move || {
        let is_loaded = availability.get()?.get() == Availability::Loaded;
        is_loaded.then(|| untrack(|| finish(build())))
    })
}
