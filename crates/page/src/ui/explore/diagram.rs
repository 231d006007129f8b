//! The bifurcation diagram along one parameter, with its table of bifurcations. A click sets the parameter.

use super::choices::{parameter_choice, quantity_choice, set_parameters, swept_settings};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::table;
use creel_charts::Point;
use creel_charts::figures::bifurcation::BifurcationDiagram;
use creel_core::analysis::bifurcation::Bifurcation;
use creel_core::analysis::explore::Quantity;
use creel_core::language::Model;
use creel_core::report::conserved::while_varying;
use creel_core::report::equilibria::inhabitants;
use creel_core::report::explore as words;
use creel_core::scenario::Study;
use creel_core::text::figures;
use creel_jobs::{Branches, Orbits};
use leptos::prelude::*;

/// More charts than this, one above another, are too flat to read.
const MOST_CHARTS: usize = 3;
/// A periodic rate can have bifurcations without end, so only the first are listed.
const MOST_LISTED: usize = 60;
/// Significant figures of a bifurcation's place, enough to check a closed form against.
const FIGURES: usize = 7;

/// The variables that can settle, which running totals cannot. A model of nothing else gives its first.
fn drawable_variables(model: &Model) -> Vec<usize> {
    let indices = 0..model.variables.len();
    let drawable: Vec<usize> = indices.filter(|&index| !model.variables[index].running_total).collect();
    if drawable.is_empty() { vec![0] } else { drawable }
}

/// All of a few variables, or one of many. An embed has room for one only.
fn drawn_variables(study: &Study) -> Vec<usize> {
    let drawable = drawable_variables(study.model());
    if drawable.len() <= MOST_CHARTS && !study.scenario.embed {
        return drawable;
    }
    match study.plotted() {
        Some(Quantity::Series(index)) if drawable.contains(&index) => vec![index],
        _ => vec![drawable[0]],
    }
}

#[component]
pub fn DiagramCard(
    results: Results,
    /// The index of the parameter on the horizontal axis.
    along: Derived<usize>,
) -> impl IntoView {
    let store = Store::get();
    let range = results.part(move |study| study.span(along.get()));
    let variables = results.part(drawn_variables);
    let present = Derived::new(move || results.numbers.get().swept_value(along.get()));

    let study = results.apart_from(move || swept_settings(&results.numbers.get(), &[along.get()]));
    let why_no_equilibria = results.study.peek().compiled.equations().err();
    let has_branches = why_no_equilibria.is_none();
    let branches = compute(move || has_branches.then(|| (study.get(), Branches(range.get()))));
    // Cycles take longer, so they wait for the branches.
    let cycles = compute(move || {
        let is_due = !has_branches || branches.answer.get().is_some();
        is_due.then(|| (study.get(), Orbits(range.get())))
    });
    let diagram = branches.latest();
    let orbits = move || cycles.answer.get().map(|orbits| orbits.0).unwrap_or_default();

    // The old branches stay on their old axis until the new ones come.
    let drawn_range = Derived::new(move || {
        if !has_branches {
            return range.get();
        }
        diagram.get();
        range.peek()
    });
    let figure = Derived::new(move || {
        let study = results.study.peek();
        let drawing = BifurcationDiagram {
            model: study.model(),
            diagram: &diagram.get().map(|diagram| diagram.0).unwrap_or_default(),
            span: drawn_range.get(),
            orbits: &orbits(),
            now: present.get(),
        };
        Shared::new(drawing.figure(&variables.get()))
    });
    let sentence = Derived::new(move || match (&why_no_equilibria, diagram.get()) {
        (Some(why), _) => format!("{why} The chart shows the range of any lasting swings."),
        (None, Some(diagram)) => {
            let study = results.numbers.peek();
            let range = drawn_range.get();
            let found = words::diagram(study.model(), &diagram, range, &orbits());
            [vec![found], while_varying(&study, &[range.parameter])].concat().join(" ")
        }
        (None, None) => String::new(),
    });

    let listed = move || bifurcation_table(results.study.peek().model(), &branches.answer.get()?.bifurcations);
    let tools = move || {
        let has_many = drawable_variables(results.study.peek().model()).len() > MOST_CHARTS;
        let drawn = Derived::new(move || Some(Quantity::Series(variables.get()[0])));
        view! {
            {has_many.then(|| quantity_choice(results, "Variable to draw", None, drawn))}
            {parameter_choice(results, "Parameter to vary", "along", along, |scenario| &mut scenario.along)}
        }
    };
    let gesture = Gesture::picks(move |[value, _]: Point| set_parameters(store, &[(along.peek(), value)]));
    view! {
        <Card lead=true title="Where it settles" figure sentence gesture status=branches.status tools>
            <p class="aside hint">"Click to set the parameter."</p>
            <Progress status=cycles.status doing="Looking for cycles" />
            {listed}
        </Card>
    }
}

fn bifurcation_table(model: &Model, bifurcations: &[Bifurcation]) -> Option<AnyView> {
    if bifurcations.is_empty() {
        return None;
    }
    let headings = ["At", "Kind", "Who lives there", "Stable on one side"];
    let row = |bifurcation: &Bifurcation| {
        vec![
            figures(bifurcation.value, FIGURES),
            words::kind(bifurcation.kind).to_owned(),
            inhabitants(model, &bifurcation.state),
            if bifurcation.stable_above.is_some() { "yes" } else { "no" }.to_owned(),
        ]
    };
    let folded = view! {
        <details class="downloads bifurcations">
            <summary>"Every bifurcation"</summary>
            {table("Bifurcations", &headings, bifurcations.iter().take(MOST_LISTED).map(row))}
        </details>
    };
    Some(folded.into_any())
}
