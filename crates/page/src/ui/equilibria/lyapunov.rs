//! Global stability: the Lyapunov function along the run, and what it shows.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::math::math;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::stability as charts;
use creel_core::report::{derivation, stability as words};
use creel_jobs::LyapunovFunction;
use leptos::prelude::*;

#[component]
pub fn LyapunovCard(
    results: Results,
    /// The equilibrium, at which the function is zero.
    state: Derived<Vec<f64>>,
) -> impl IntoView {
    let SoFar { value: solved, status: solving } = results.solved();
    let work = compute(move || Some((results.numbers.get(), LyapunovFunction(state.get()))));

    let figure = figure_of(work.answer, move |function| charts::lyapunov(&solved.get(), function));
    let sentence = sentence_of(work.answer, move |function| words::lyapunov(results.study.peek().model(), function));
    view! {
        <Card title="Global stability" figure sentence>
            <Progress status=work.status doing="Looking for weights" />
            <Progress status=solving doing="Solving" />
            <p>{math(&derivation::lyapunov())}</p>
        </Card>
    }
}
