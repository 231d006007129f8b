//! A paper's claims: what it prints, what Creel computes, and whether the two agree.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::widgets::link::Link;
use crate::ui::widgets::table::scrolling;
use creel_core::library::{Claim, Section};
use creel_core::report::claims::{Row, Verdict};
use creel_core::scenario::Scenario;
use leptos::prelude::*;

/// How many claims agree and how many differ, as a sentence.
pub fn tally(rows: &[Row]) -> String {
    let count = |verdict: Verdict| rows.iter().filter(|row| row.verdict == verdict).count();
    format!(
        "Of the printed results, {} agree with what Creel computes from the equations and {} differ. \
         Each row is computed at the values of its link, whatever the sliders say.",
        count(Verdict::Agrees),
        count(Verdict::Differs)
    )
}

/// A table for each section of the paper.
#[component]
pub fn ClaimTables(
    sections: &'static [Section],
    /// The results for all the sections' claims, in their order, once the engine has them.
    rows: Derived<Option<Shared<Vec<Row>>>>,
) -> impl IntoView {
    let mut indices = 0..;
    let table = |section: &'static Section| {
        let claims = section.claims.iter().zip(&mut indices);
        let body = claims.map(|(claim, index)| claim_row(claim, Derived::new(move || rows.get()?.get(index).cloned())));
        section_table(section, body.collect())
    };
    sections.iter().map(table).collect_view()
}

fn section_table(section: &'static Section, rows: Vec<AnyView>) -> AnyView {
    let headings = ["Claim", "Printed", "Computed now", "Verdict"];
    let table = view! {
        <table class="claims">
            <thead>
                <tr>{headings.map(|heading| view! { <th scope="col">{heading}</th> })}</tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    };
    view! {
        <section class="wide">
            <h2>{section.title}</h2>
            {(!section.note.is_empty()).then(|| view! { <p class="prose">{section.note}</p> })}
            {scrolling(section.title, table.into_any())}
        </section>
    }
    .into_any()
}

fn claim_row(claim: &'static Claim, row: Derived<Option<Row>>) -> AnyView {
    let cells = move || {
        let Row { printed, computed, verdict } = row.get()?;
        let (class, word) = match verdict {
            Verdict::Agrees => ("agrees", "✓ Agrees"),
            Verdict::Differs => ("differs", "≠ Differs"),
            Verdict::Added => ("added", "Not printed"),
        };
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
