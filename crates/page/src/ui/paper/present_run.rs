//! The run at the sliders' values. A paper's own figures do not answer to the sliders, and on a phone the sliders
//! stand right under a plot, so there the view leads with one that does.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::time_series;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping;
use leptos::prelude::*;

/// The query under which `style/phone.css` lays out the page.
const PHONE: &str = "screen and (width <= 46rem)";

#[component]
pub fn PresentRunOnPhone(results: Results) -> impl IntoView {
    let matches = || window().match_media(PHONE).ok().flatten().is_some_and(|query| query.matches());
    let is_phone = RwSignal::new(matches());
    let listener = window_event_listener(leptos::ev::resize, move |_| is_phone.set(matches()));
    on_cleanup(move || listener.remove());

    let is_shown = results.part(move |study| is_phone.get() && !study.scenario.embed);
    move || is_shown.get().then(|| untrack(|| view! { <PresentRun results /> }.into_any()))
}

#[component]
fn PresentRun(results: Results) -> impl IntoView {
    let SoFar { value: solved, status } = results.solved();
    let figure = Derived::new(move || {
        let solved = solved.get();
        let groups = grouping::groups(&solved, &results.study.get().scenario);
        Shared::new(time_series::figure(&solved, &groups, false, &ComparedRuns::default()))
    });
    let sentence = Derived::new(move || solved.get().summary());
    view! {
        <Card lead=true title="The paper's model, at the sliders' values" figure sentence>
            <Progress status doing="Solving" />
        </Card>
    }
}
