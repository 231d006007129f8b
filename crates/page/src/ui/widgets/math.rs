//! Set mathematics.

use creel_core::language::mathml;
use leptos::prelude::*;

/// `markup` has to come from [`mathml`], which escapes all text.
pub fn math(markup: &str) -> impl IntoView + use<> {
    view! { <span class="math" inner_html=mathml::math(markup)></span> }
}

/// A formula that can break between its pieces.
pub fn wrapping(pieces: &[String]) -> impl IntoView + use<> {
    let markup: String = pieces.iter().map(|piece| mathml::math(piece)).collect();
    view! { <span class="math wrapping" inner_html=markup></span> }
}
