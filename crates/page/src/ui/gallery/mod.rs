//! The gallery, from which a built-in model is chosen. Each thumbnail is the model's own run.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::widgets::link::Link;
use crate::ui::widgets::plot::Plot;
use creel_charts::figures::time_series;
use creel_charts::{Figure, Style};
use creel_core::library::{BLANK, Builtin, MODELS};
use creel_core::scenario::{Scenario, View};
use leptos::prelude::*;

#[component]
pub fn Gallery() -> impl IntoView {
    document().set_title("Models · Creel");
    let blank = Scenario::typed(BLANK).with(|scenario| scenario.view = View::Equations);
    let entries = |from_a_paper: bool| {
        let entry = |model: &Builtin| {
            let scenario = opening_scenario(model);
            view! { <Entry scenario title=model.title summary=model.summary() credit=model.after /> }
        };
        MODELS.iter().filter(|model| model.paper().is_some() == from_a_paper).map(entry).collect_view()
    };
    view! {
        <main class="gallery">
            <h1>"Choose a model"</h1>
            <h2>"To start a course"</h2>
            <ul>
                {entries(false)}
                <Entry
                    scenario=blank
                    title="Your own model"
                    summary="Type the equations, and get the sliders and the plots."
                    credit=""
                />
            </ul>
            <h2>"From five papers"</h2>
            <ul>{entries(true)}</ul>
        </main>
    }
}

/// The model in the view that shows it best.
fn opening_scenario(model: &Builtin) -> Scenario {
    Scenario::builtin(model.id).with(|scenario| {
        scenario.view = View::ALL.into_iter().find(|view| view.key() == model.view).unwrap_or_default()
    })
}

/// A picture of a scenario's run.
#[component]
fn Thumbnail(scenario: Scenario) -> impl IntoView {
    let mut figure = Figure { style: Style::Thumbnail, ..time_series::preview(scenario.study().ok()?) };
    figure.charts.truncate(1);
    Some(view! {
        <div aria-hidden="true">
            <Plot figure=Derived::fixed(Shared::new(figure)) description="" gesture=None />
        </div>
    })
}

#[component]
fn Entry(
    /// What a click opens.
    scenario: Scenario,
    title: &'static str,
    /// One line on what the model is about.
    summary: &'static str,
    /// Whose model it is.
    credit: &'static str,
) -> impl IntoView {
    view! {
        <li>
            <Link scenario=scenario.clone()>
                <Thumbnail scenario />
                <h3>{title}</h3>
                <p>{summary}</p>
                <p class="aside">{credit}</p>
            </Link>
        </li>
    }
}
