//! A switch for each variable and formula of the time series.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::screen::Screen;
use crate::ui::state::store::Store;
use crate::ui::widgets::math::math;
use creel_charts::{Dash, Ink, LegendEntry, LegendSymbol, Stroke};
use creel_core::language::{Symbol, mathml};
use creel_core::report::grouping::is_shown;
use creel_core::report::noun::Noun;
use leptos::prelude::*;

#[component]
pub fn Legend(
    results: Results,
    /// Hues tell compared runs apart, and not series.
    by_run: Derived<bool>,
) -> impl IntoView {
    let store = Store::get();
    let study = results.study.peek();
    let model = study.model();
    let switch = |(series, symbol): (usize, Symbol)| {
        let shown = results.part(move |study| is_shown(study.model(), &study.scenario, symbol));
        let name = model.name(symbol).spelling.clone();
        let is_shown_at_first = model.is_shown_at_first(symbol);
        let toggle = move |_| {
            store.apply(|scenario| {
                let names = if is_shown_at_first { &mut scenario.hide } else { &mut scenario.show };
                match names.iter().position(|other| *other == name) {
                    Some(index) => drop(names.remove(index)),
                    None => names.push(name.clone()),
                }
            });
        };
        view! {
            <button type="button" aria-pressed=move || shown.get().to_string() on:click=toggle>
                {move || {
                    view! {
                        <Swatch stroke=if by_run.get() { Stroke::bold(Ink::Text) } else { Stroke::series(series) } />
                    }
                }}
                {math(&mathml::name(model.name(symbol)))}
                {Noun::of(model, symbol).words}
            </button>
        }
    };
    // A family has one switch, for its total. A member has one only if the link shows it.
    let listed = |is_further: bool| {
        let study = &study;
        model.series().enumerate().filter(move |&(_, symbol)| {
            model.is_shown_at_first(symbol) != is_further
                && (model.class_of(symbol).is_none() || is_shown(model, &study.scenario, symbol))
        })
    };
    let switches = |is_further: bool| listed(is_further).map(switch).collect_view();
    let more = listed(true).next().map(|_| {
        view! {
            <details open=!study.scenario.show.is_empty()>
                <summary>"More curves"</summary>
                {switches(true)}
            </details>
        }
    });
    view! {
        <div class="legend" role="group" aria-label="Curves shown">
            {switches(false)}
            {more}
        </div>
    }
}

/// What a figure's marks mean.
#[component]
pub fn Key(entries: Derived<Vec<LegendEntry>>) -> impl IntoView {
    let screen = Screen::get();
    let sample = move |sample: LegendSymbol| match sample {
        LegendSymbol::Line(stroke) => view! { <Swatch stroke /> }.into_any(),
        LegendSymbol::Marker(shape) => view! {
            <span class=[
                "spot stable",
                "spot unstable",
                "spot marginal",
                "spot square",
                "spot cross",
            ][shape as usize]></span>
        }
        .into_any(),
        LegendSymbol::Patch(ink) => {
            view! { <span class="patch" style:background=move || screen.theme.get().colour(ink).css()></span> }
                .into_any()
        }
    };
    view! {
        <div class="legend key">
            {move || {
                entries
                    .get()
                    .into_iter()
                    .map(|entry| view! { <span>{sample(entry.symbol)}{entry.meaning}</span> })
                    .collect_view()
            }}
        </div>
    }
}

/// A short sample of a line.
#[component]
pub fn Swatch(stroke: Stroke) -> impl IntoView {
    let screen = Screen::get();
    let style = match stroke.dash {
        Dash::Solid => "solid",
        Dash::Dashed => "dashed",
        Dash::Dotted => "dotted",
    };
    view! {
        <span
            class="swatch"
            style:border-top-style=style
            style:color=move || screen.theme.get().colour(stroke.ink).css()
        ></span>
    }
}
