//! A paper's figures, as links to their scenarios and as plots at the paper's own values.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::link::Link;
use creel_charts::figures::time_series;
use creel_core::library::Figure;
use creel_core::report::run::SolvedRun;
use creel_core::scenario::{Scenario, View};
use creel_core::solve::Options;
use leptos::prelude::*;

#[component]
pub fn FigureLinks(figures: &'static [Figure]) -> impl IntoView {
    let link = |figure: &'static Figure| {
        let scenario = Scenario::from_link(figure.link).ok()?;
        Some(view! {
            <li>
                <Link scenario>{figure.title}</Link>
            </li>
        })
    };
    view! {
        <ul class="toolbar figure-links" aria-label="Figures and tables">
            {figures.iter().map(link).collect_view()}
        </ul>
    }
}

/// Draws the figures that compare runs, or all if the paper has none of those.
#[component]
pub fn FigureCards(figures: &'static [Figure]) -> impl IntoView {
    let has_comparison = figures.iter().any(compares_runs);
    figures.iter().filter(|figure| !has_comparison || compares_runs(figure)).filter_map(card).collect_view()
}

fn compares_runs(figure: &Figure) -> bool {
    Scenario::from_link(figure.link).is_ok_and(|scenario| !scenario.pins.is_empty())
}

/// Only a time series is drawn here. The other kinds of figure open in their own views.
fn card(figure: &'static Figure) -> Option<AnyView> {
    let scenario = Scenario::from_link(figure.link).ok().filter(|scenario| scenario.view == View::Simulate)?;
    let study = scenario.study().ok()?;
    let is_comparison = compares_runs(figure);

    let mut sentence = SolvedRun::new(study.clone().into(), Options::default()).summary();
    if is_comparison {
        let own_label = study.comparison().labels.pop()?;
        sentence = format!("With {own_label}: {}", sentence.replacen("By", "by", 1));
    }

    let plot = Derived::fixed(Shared::new(time_series::preview(study)));
    let card = view! {
        <div class:wide=is_comparison>
            <Card title=figure.title figure=plot sentence />
        </div>
    };
    Some(card.into_any())
}
