//! Global stability: the Lyapunov function along the run, and what it shows.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::work::{Progress, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::math::math;
use creel_charts as charts;
use creel_core::report;
use creel_jobs::LyapunovFunction;
use leptos::prelude::*;

#[component]
pub fn LyapunovCard(results: Results, state: Derived<Vec<f64>>) -> impl IntoView {
    let (SoFar { value: solved, status }, work) =
        (results.solved(), compute(move || Some((results.numbers.get(), LyapunovFunction(state.get())))));
    let figure = Derived::new(move || {
        Shared::new(
            work.answer
                .get()
                .map(|found| charts::figures::stability::lyapunov(&solved.get(), &found))
                .unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || {
        work.answer
            .get()
            .map(|found| report::stability::lyapunov(results.study.peek().model(), &found))
            .unwrap_or_default()
    });
    view! {
        <Card title="Global stability" figure sentence>
            <Progress status=work.status doing="Looking for weights" />
            <Progress status doing="Solving" />
            <p>{math(&report::derivation::lyapunov())}</p>
        </Card>
    }
}
