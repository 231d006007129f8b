//! Global stability: the Lyapunov function along the run, and what it shows.

use super::card::Card;
use super::derived::{Derived, Shared};
use super::math::math;
use super::sheet::{Sheet, SoFar};
use super::work::{Progress, compute};
use crate::api::jobs::Weigh;
use crate::{plot, report};
use leptos::prelude::*;

#[component]
pub fn LyapunovCard(sheet: Sheet, state: Derived<Vec<f64>>) -> impl IntoView {
    let (SoFar { value: solved, status }, work) =
        (sheet.solved(), compute(move || Some((sheet.numbers.get(), Weigh(state.get())))));
    let figure = Derived::new(move || {
        Shared::new(work.answer.get().map(|found| plot::stability::lyapunov(&solved.get(), &found)).unwrap_or_default())
    });
    let sentence = Derived::new(move || {
        work.answer
            .get()
            .map(|found| report::stability::lyapunov(sheet.study.peek().model(), &found))
            .unwrap_or_default()
    });
    view! {
        <Card title="Global stability" figure sentence>
            <Progress status=work.status doing="Looking for weights" />
            <Progress status doing="Solving" />
            <p>{math(&report::working::lyapunov())}</p>
        </Card>
    }
}
