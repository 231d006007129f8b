//! The bifurcation diagram, with its table of points.

use super::{go, parameter_choice, quantity_choice};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::table::table;
use creel_charts::Point;
use creel_charts::figures::bifurcation::BifurcationDiagram;
use creel_core::analysis::explore::Quantity;
use creel_core::report::equilibria::inhabitants;
use creel_core::report::explore as words;
use creel_core::scenario::{Setting, Study};
use creel_core::text::figures;
use creel_jobs::{Branches, Orbits};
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
pub(super) fn DiagramCard(results: Results, along: Derived<usize>) -> impl IntoView {
    let (store, span, variables) =
        (Store::get(), results.part(move |study| study.span(along.get())), results.part(drawn));
    let (study, obstacle) = (
        results.apart_from(move || vec![Setting::Parameter(along.get())]),
        results.study.peek().compiled.equations().err(),
    );
    let is_steady = obstacle.is_none();
    let branches = compute(move || is_steady.then(|| (study.get(), Branches(span.get()))));
    // Cycles take longer, so they wait for the branches.
    let cycles =
        compute(move || (!is_steady || branches.answer.get().is_some()).then(|| (study.get(), Orbits(span.get()))));
    let (diagram, now) = (branches.latest(), Derived::new(move || results.numbers.get().setup.parameters[along.get()]));
    let drawn_span = Derived::new(move || if is_steady { (diagram.get(), span.peek()).1 } else { span.get() });
    let orbits = move || cycles.answer.get().map(|orbits| orbits.0).unwrap_or_default();
    let figure = Derived::new(move || {
        let (study, diagram) = (results.study.peek(), diagram.get().map(|diagram| diagram.0).unwrap_or_default());
        Shared::new(
            BifurcationDiagram {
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
        (_, Some(diagram)) => words::diagram(results.study.peek().model(), &diagram, drawn_span.get(), &orbits()),
        _ => String::new(),
    });
    let points = move || {
        let (diagram, study) =
            (branches.answer.get().filter(|diagram| !diagram.bifurcations.is_empty())?, results.study.peek());
        let row = |change: &creel_core::analysis::bifurcation::Bifurcation| {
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
            diagram.bifurcations.iter().take(60).map(row),
        );
        Some(view! {
            <details class="downloads points">
                <summary>"Every bifurcation"</summary>
                {listed}
            </details>
        })
    };
    let tools = move || {
        let one = (moving(&results.study.peek()).len() > MOST_CHARTS).then(|| {
            quantity_choice(
                results,
                "Variable to draw",
                None,
                Derived::new(move || Some(Quantity::Series(variables.get()[0]))),
            )
        });
        view! {
            {one}
            {parameter_choice(results, "Parameter to vary", "along", along, |scenario| &mut scenario.along)}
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
