//! The gallery. Each thumbnail is the model's own run.

use super::derived::{Derived, Shared};
use super::plot::Plot;
use super::store::Store;
use crate::library::{Builtin, MODELS};
use crate::plot::{Figure, Style, series};
use crate::report::run::Solved;
use crate::scenario::{Scenario, View};
use crate::solve::Options;
use leptos::prelude::*;

const BLANK: &str = "# My model\ndx/dt = r x (1 - x/K)   # stock\npopulation x\nx(0) = 10\nr = 0.5 [0, 2]          # growth rate\nK = 100                 # carrying capacity\ntime 0 to 30\n";

#[component]
pub fn Gallery() -> impl IntoView {
    document().set_title("Models · Creel");
    let blank = Scenario { view: View::Equations, ..Scenario::typed(BLANK) };
    view! {
        <main class="gallery">
            <h1>"Choose a model"</h1>
            <ul>
                {MODELS.iter().map(|model| view! { <Entry scenario=Scenario::builtin(model.id) title=model.title summary=model.summary source=source(model)/> }).collect_view()}
                <Entry scenario=blank title="Your own model" summary="Type the equations, and get the sliders and the plots." source=""/>
            </ul>
        </main>
    }
}

fn source(model: &Builtin) -> &'static str {
    model.paper().map_or("", |paper| paper.short)
}

fn thumbnail(scenario: &Scenario) -> Option<Shared<Figure>> {
    let solved = Solved::new(scenario.study().ok()?.into(), Options { rtol: 1e-5, ..Options::default() });
    let groups = series::groups(&solved, scenario);
    Some(Shared::new(Figure { style: Style::Thumbnail, ..series::figure(&solved, &groups[..1], false) }))
}

#[component]
fn Entry(scenario: Scenario, title: &'static str, summary: &'static str, source: &'static str) -> impl IntoView {
    let (store, link, figure) = (Store::get(), scenario.to_link(), thumbnail(&scenario));
    let open = move |event: web_sys::MouseEvent| {
        if !(event.ctrl_key() || event.meta_key() || event.shift_key()) {
            event.prevent_default();
            store.apply(|current| *current = scenario.clone());
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    view! {
        <li>
            <a href=link on:click=open>
                <div aria-hidden="true">{figure.map(|figure| view! { <Plot figure=Derived::fixed(figure) description="" gesture=None/> })}</div>
                <h2>{title}</h2>
                <p>{summary}</p>
                <p class="aside">{source}</p>
            </a>
        </li>
    }
}
