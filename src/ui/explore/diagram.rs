//! The bifurcation diagram, with its table of points.

use super::{go, parameter_choice, quantity_choice};
use crate::analysis::explore::Quantity;
use crate::api::jobs::{Branches, Orbits};
use crate::language::wording::figures;
use crate::plot::Point;
use crate::plot::explore::Drawing;
use crate::report::equilibria::inhabitants;
use crate::report::explore as words;
use crate::scenario::{Setting, Study};
use crate::ui::card::Card;
use crate::ui::derived::{Derived, Shared};
use crate::ui::plot::Gesture;
use crate::ui::sheet::Sheet;
use crate::ui::store::Store;
use crate::ui::table::table;
use crate::ui::work::{Progress, compute};
use leptos::prelude::*;

const MOST_CHARTS: usize = 3;

fn moving(study: &Study) -> Vec<usize> {
    let variables = &study.model().variables;
    Some((0..variables.len()).filter(|&i| !variables[i].running_total).collect::<Vec<_>>())
        .filter(|all| !all.is_empty())
        .unwrap_or(vec![0])
}

/// All of a few variables, or one of many.
fn drawn(study: &Study) -> Vec<usize> {
    match (moving(study), study.plotted()) {
        (all, _) if all.len() <= MOST_CHARTS && !study.scenario.embed => all,
        (all, Some(Quantity::Series(i))) if all.contains(&i) => vec![i],
        (all, _) => vec![all[0]],
    }
}

#[component]
pub(super) fn DiagramCard(sheet: Sheet, along: Derived<usize>) -> impl IntoView {
    let (store, span, variables) = (Store::get(), sheet.part(move |study| study.span(along.get())), sheet.part(drawn));
    let (study, obstacle) =
        (sheet.apart_from(move || vec![Setting::Parameter(along.get())]), sheet.study.peek().compiled.steady().err());
    let is_steady = obstacle.is_none();
    let branches = compute(move || is_steady.then(|| (study.get(), Branches(span.get()))));
    // Cycles take longer, so they wait for the branches.
    let cycles =
        compute(move || (!is_steady || branches.answer.get().is_some()).then(|| (study.get(), Orbits(span.get()))));
    let (diagram, now) = (branches.latest(), Derived::new(move || sheet.numbers.get().setup.parameters[along.get()]));
    let drawn_span = Derived::new(move || if is_steady { (diagram.get(), span.peek()).1 } else { span.get() });
    let orbits = move || cycles.answer.get().map(|orbits| orbits.0).unwrap_or_default();
    let figure = Derived::new(move || {
        let (study, diagram) = (sheet.study.peek(), diagram.get().map(|diagram| diagram.0).unwrap_or_default());
        Shared::new(
            Drawing {
                model: study.model(),
                span: drawn_span.get(),
                diagram: &diagram,
                orbits: &orbits(),
                now: now.get(),
            }
            .figure(&variables.get()),
        )
    });
    let sentence = Derived::new(move || match (&obstacle, diagram.get()) {
        (Some(why), _) => format!("{why} The chart shows the range of any lasting swings."),
        (_, Some(diagram)) => words::diagram(sheet.study.peek().model(), &diagram, drawn_span.get(), &orbits()),
        _ => String::new(),
    });
    let points = move || {
        let (diagram, study) =
            (branches.answer.get().filter(|diagram| !diagram.changes.is_empty())?, sheet.study.peek());
        let row = |change: &crate::analysis::bifurcation::Change| {
            vec![
                figures(change.value, 7),
                words::kind(change.kind).to_owned(),
                inhabitants(study.model(), &change.state),
                if change.stable_above.is_some() { "yes" } else { "no" }.to_owned(),
            ]
        };
        let listed = table(
            "Bifurcations",
            &["At", "Kind", "Who lives there", "Stable on one side"],
            diagram.changes.iter().take(60).map(row),
        );
        Some(view! {
            <details class="takeaway points">
                <summary>"Every bifurcation"</summary>
                {listed}
            </details>
        })
    };
    let tools = move || {
        let one = (moving(&sheet.study.peek()).len() > MOST_CHARTS).then(|| {
            quantity_choice(
                sheet,
                "Variable to draw",
                None,
                Derived::new(move || Some(Quantity::Series(variables.get()[0]))),
            )
        });
        view! {
            {one}
            {parameter_choice(sheet, "Parameter to vary", "along", along, |scenario| &mut scenario.along)}
        }
    };
    let gesture = Gesture::picks(move |at: Point| go(store, &[(along.peek(), at[0])]));
    view! {
        <Card lead=true title="Where it settles" figure sentence gesture status=branches.status tools>
            <p class="aside hint">"Click to set the parameter."</p>
            <Progress status=cycles.status doing="Looking for cycles" />
            {points}
        </Card>
    }
}
