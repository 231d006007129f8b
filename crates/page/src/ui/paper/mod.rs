//! The Paper view: a paper's question, its figures, and each of its claims beside what is computed now.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::{Progress, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::link::Link;
use crate::ui::widgets::table::scrolling;
use creel_charts::figures::time_series;
use creel_core::library::{Claim, Figure, Section};
use creel_core::report::claims::{Row, Verdict};
use creel_core::report::run::SolvedRun;
use creel_core::scenario::{Scenario, View};
use creel_core::solve::Options;
use creel_jobs::ClaimVerdicts;
use leptos::prelude::*;

#[component]
pub fn PaperView(results: Results) -> impl IntoView {
    let Some((builtin, paper)) = results.study.peek().builtin.and_then(|builtin| Some((builtin, builtin.paper()?)))
    else {
        return view! { <p class="notice">"This model is not one of the five papers whose claims Creel checks."</p> }
            .into_any();
    };
    let work = compute(move || Some((Shared::new(Scenario::builtin(builtin.id).study().ok()?), ClaimVerdicts)));
    let tally = move || {
        let rows = work.answer.get()?;
        let count = |verdict: Verdict| rows.iter().filter(|row| row.verdict == verdict).count();
        Some(format!(
            "Of the printed results, {} agree with what Creel computes from the equations and {} differ. Each row is computed at the values of its link, whatever the sliders say.",
            count(Verdict::Agrees),
            count(Verdict::Differs)
        ))
    };
    let mut number = 0..;
    let section = |section: &'static Section| {
        let rows = section
            .claims
            .iter()
            .zip(&mut number)
            .map(|(claim, k)| row(claim, Derived::new(move || work.answer.get()?.get(k).cloned())))
            .collect_view();
        let headings =
            ["Claim", "Printed", "Computed now", "Verdict"].map(|heading| view! { <th scope="col">{heading}</th> });
        view! {
            <section class="wide">
                <h2>{section.title}</h2>
                {(!section.note.is_empty()).then(|| view! { <p class="prose">{section.note}</p> })}
                {scrolling(
                    section.title,
                    view! {
                        <table class="claims">
                            <thead>
                                <tr>{headings}</tr>
                            </thead>
                            <tbody>{rows}</tbody>
                        </table>
                    }
                        .into_any(),
                )}
            </section>
        }
    };
    let link = |figure: &'static Figure| {
        Scenario::from_link(figure.link).ok().map(|scenario| {
            view! {
                <li>
                    <Link scenario>{figure.title}</Link>
                </li>
            }
        })
    };
    view! {
        <section class="first wide">
            <p class="sentence prose">{paper.question}</p>
            <p class="aside">{paper.citation}</p>
            <ul class="toolbar figures" aria-label="Figures and tables">
                {paper.figures.iter().map(link).collect_view()}
            </ul>
            <p class="tally prose">{tally}<Progress status=work.status doing="Checking the claims" /></p>
        </section>
        {paper
            .figures
            .iter()
            .filter(|figure| compares(figure) || !paper.figures.iter().any(compares))
            .filter_map(drawn)
            .collect_view()}
        {paper.sections.iter().map(section).collect_view()}
    }
    .into_any()
}

/// The figures that compare runs are drawn here too, or all if a paper has none of those.
fn compares(figure: &Figure) -> bool {
    Scenario::from_link(figure.link).is_ok_and(|scenario| !scenario.pins.is_empty())
}

fn drawn(figure: &'static Figure) -> Option<AnyView> {
    let study =
        Scenario::from_link(figure.link).ok().filter(|scenario| scenario.view == View::Simulate)?.study().ok()?;
    let mut sentence = SolvedRun::new(study.clone().into(), Options::default()).summary();
    if compares(figure) {
        sentence = format!("With {}: {}", study.comparison().labels.pop()?, sentence.replacen("By", "by", 1));
    }
    Some(
        view! {
            <div class:wide=compares(figure)>
                <Card title=figure.title figure=Derived::fixed(Shared::new(time_series::preview(study))) sentence />
            </div>
        }
        .into_any(),
    )
}

fn row(claim: &'static Claim, row: Derived<Option<Row>>) -> AnyView {
    let cells = move || {
        let Row { printed, computed, verdict } = row.get()?;
        let (class, word) =
            [("agrees", "✓ Agrees"), ("differs", "≠ Differs"), ("added", "Not printed")][verdict as usize];
        let reason = (verdict == Verdict::Differs).then(|| view! { <p>{claim.reason}</p> });
        Some(view! {
            <td data-label="Printed">{printed}</td>
            <td data-label="Computed">{computed}</td>
            <td>
                <b class=class>{word}</b>
                {reason}
            </td>
        })
    };
    let scenario = Scenario::from_link(claim.link).unwrap_or_default();
    view! {
        <tr>
            <th scope="row">
                <Link scenario>{claim.says}</Link>
            </th>
            {cells}
        </tr>
    }
    .into_any()
}
