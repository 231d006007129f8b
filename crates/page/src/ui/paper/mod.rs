//! The Paper view: a paper's question, its figures, and each of its claims beside what Creel computes.

mod claims;
mod figures;
mod present_run;

use crate::ui::state::derived::Shared;
use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::progress::Progress;
use claims::{ClaimTables, tally};
use creel_core::scenario::Scenario;
use creel_jobs::ClaimVerdicts;
use figures::{FigureCards, FigureLinks};
use leptos::prelude::*;
use present_run::PresentRunOnPhone;

#[component]
pub fn PaperView(results: Results) -> impl IntoView {
    let builtin = results.study.peek().builtin;
    let (Some(builtin), Some(paper)) = (builtin, builtin.and_then(|builtin| builtin.paper())) else {
        return view! { <p class="notice">"This model is not one of the five papers whose claims Creel checks."</p> }
            .into_any();
    };

    let work = compute(move || Some((Shared::new(Scenario::builtin(builtin.id).study().ok()?), ClaimVerdicts)));
    view! {
        <section class="first wide paper">
            <p class="sentence prose">{paper.question}</p>
            <p class="aside">{paper.citation}</p>
            <FigureLinks figures=paper.figures />
            <p class="tally prose">
                {move || work.answer.get().map(|rows| tally(&rows))}
                <Progress status=work.status doing="Checking the claims" />
            </p>
        </section>
        <PresentRunOnPhone results />
        <FigureCards figures=paper.figures />
        <ClaimTables sections=paper.sections rows=work.answer />
    }
    .into_any()
}
