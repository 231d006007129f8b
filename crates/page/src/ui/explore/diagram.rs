//! The bifurcation diagram along one parameter, with its table of bifurcations. A click sets the parameter.

use super::choices::{parameter_choice, quantity_choice, set_parameters, swept_settings};
use super::cycle::CycleCard;
use super::orbit_diagram::Wanted;
use super::range::RangeFields;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::divided::compute_divided;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::table;
use creel_charts::Point;
use creel_charts::figures::bifurcation::BifurcationDiagram;
use creel_charts::figures::orbit_diagram::Dots;
use creel_core::analysis::bifurcation::Bifurcation;
use creel_core::analysis::bifurcation::orbit_diagram::period;
use creel_core::analysis::cycles::unforced::CycleBifurcation;
use creel_core::analysis::explore::Quantity;
use creel_core::language::{Model, Symbol};
use creel_core::report::conserved::while_varying;
use creel_core::report::cycle_branches;
use creel_core::report::equilibria::{inhabitants, variables};
use creel_core::report::explore as words;
use creel_core::report::seasons;
use creel_core::report::stocks::{self, summed};
use creel_core::scenario::{Scenario, Study};
use creel_core::text::{figures, rounded};
use creel_jobs::{Branches, CycleBranches, CycleFamilies, Orbits};
use leptos::prelude::*;

/// More charts than this, one above another, are too flat to read.
const MOST_CHARTS: usize = 3;
/// A periodic rate can have bifurcations without end, so only the first are listed.
const MOST_LISTED: usize = 60;
/// Significant figures of a bifurcation's place, enough to check a closed form against.
const FIGURES: usize = 7;

/// The variables that can settle, with a family as its total. A model that has none gives its first.
fn drawable_variables(model: &Model) -> Vec<usize> {
    let drawable: Vec<usize> = stocks::shown(model).iter().map(|stock| stock.series).collect();
    if drawable.is_empty() { vec![0] } else { drawable }
}

/// All of a few variables, or one of many. An embed has room for one only.
fn drawn_variables(study: &Study) -> Vec<usize> {
    let model = study.model();
    if let Some(Quantity::Series(index)) = study.plotted()
        && model.variables.get(index).is_some_and(|variable| !variable.running_total)
        && model.class_of(Symbol::Variable(index)).is_some()
    {
        return vec![index];
    }
    let drawable = drawable_variables(model);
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
    let has_dots = results.part(|study| period(study.model(), &study.setup).is_some());
    let visits = compute_divided(Derived::new(move || {
        has_dots.get().then(|| Wanted { study: study.get(), range: range.get() })
    }));
    // Branches of cycles start from the Hopf points. Runs take longer still, and show what those branches leave out.
    let unforced = compute(move || {
        let equilibria = branches.answer.get().filter(|_| !has_dots.get())?;
        Some((study.get(), CycleBranches(range.get(), equilibria.bifurcations.clone())))
    });
    let cycles = compute(move || {
        let is_due =
            !has_branches || (branches.answer.get().is_some() && !matches!(unforced.status.get(), Status::Working(_)));
        (is_due && !has_dots.get()).then(|| (study.get(), Orbits(range.get())))
    });
    let families = compute(move || {
        let is_due = !has_branches || branches.answer.get().is_some();
        (is_due && has_dots.get()).then(|| (study.get(), CycleFamilies(range.get())))
    });
    let diagram = branches.latest();
    let with_families = Derived::new(move || match families.answer.get() {
        Some(found) => Some(Shared::new(found.added_to(diagram.get().as_deref().cloned().unwrap_or_default()))),
        None => diagram.get(),
    });
    let orbits = move || cycles.answer.get().map(|orbits| orbits.0).unwrap_or_default();

    // The old branches stay on their old axis until the new ones come.
    let drawn_range = Derived::new(move || {
        if !has_branches {
            return range.get();
        }
        diagram.get();
        range.peek()
    });
    let picture =
        Derived::new(move || visits.picture.get().filter(|picture| picture.wanted.range == drawn_range.get()));
    let dots = Derived::new(move || {
        let Some(picture) = picture.get() else { return Vec::new() };
        let drawn = variables.get();
        let has_branches = has_branches || families.answer.get().is_some_and(|found| !found.is_unfinished);
        let model = picture.wanted.study.model();
        let dots = |series: usize| Dots::new(&picture.columns, picture.spacing(), &summed(model, series), has_branches);
        (0..model.series().count()).map(|i| drawn.contains(&i).then(|| dots(i))?).collect()
    });
    // Old dots are dimmed like old branches, but coarse ones are current.
    let status = Derived::new(move || match branches.status.get() {
        Status::Idle if visits.is_old.get() => visits.status.get(),
        status => status,
    });
    let filling_in =
        Derived::new(move || if status.get() == Status::Idle { visits.status.get() } else { Status::Idle });

    let figure = Derived::new(move || {
        let study = results.study.peek();
        let found = families.answer.get();
        // A solved cycle has the range of each variable, so that of a family's total is left to the runs.
        let has_totals = variables.get().iter().any(|&series| series >= study.model().variables.len());
        let drawing = BifurcationDiagram {
            model: study.model(),
            diagram: &with_families.get().map(|diagram| diagram.0).unwrap_or_default(),
            span: drawn_range.get(),
            orbits: &orbits(),
            cycles: &unforced.answer.get().filter(|_| !has_totals).map(|cycles| cycles.0).unwrap_or_default(),
            dots: &dots.get(),
            seasonal: found.as_ref().map_or(&[], |found| found.of_one_period()),
            now: present.get(),
        };
        Shared::new(drawing.figure(&variables.get()))
    });
    let of_dots = move || {
        let picture = picture.get().filter(|_| dots.get().iter().any(Option::is_some))?;
        Some(words::visited(picture.wanted.study.model(), picture.wanted.range.parameter, &picture.columns))
    };
    let of_families = move || match families.answer.get() {
        Some(found) => seasons::families(results.study.peek().model(), &found, range.get()),
        None => Vec::new(),
    };
    let sentence = Derived::new(move || match (&why_no_equilibria, diagram.get()) {
        (Some(_), _) if has_dots.get() => [of_families(), Vec::from_iter(of_dots())].concat().join(" "),
        (Some(why), _) => format!("{why} The chart shows the range of any lasting swings."),
        (None, Some(diagram)) => {
            let study = results.numbers.peek();
            let range = drawn_range.get();
            let found = words::diagram(study.model(), &diagram, range, &orbits());
            let changes =
                unforced.answer.get().map(|cycles| cycle_branches::diagram(study.model(), range.parameter, &cycles));
            [
                vec![found],
                changes.unwrap_or_default(),
                of_families(),
                Vec::from_iter(of_dots()),
                while_varying(&study, &[range.parameter]),
            ]
            .concat()
            .join(" ")
        }
        (None, None) => String::new(),
    });

    let listed = move || {
        let current = with_families.get().filter(|_| branches.status.get() == Status::Idle)?;
        let cycles = unforced.answer.get();
        let of_cycles = cycles.as_ref().map_or(&[][..], |cycles| &cycles.bifurcations);
        bifurcation_table(results.study.peek().model(), &current.bifurcations, of_cycles)
    };
    let tools = move || {
        let has_many = drawable_variables(results.study.peek().model()).len() > MOST_CHARTS;
        let drawn = Derived::new(move || Some(Quantity::Series(variables.get()[0])));
        view! {
            {has_many.then(|| quantity_choice(results, "Variable to draw", None, drawn))}
            {parameter_choice(results, "Parameter to vary", "along", along, sweep_along)}
        }
    };
    let gesture = Gesture::picks(move |[value, _]: Point| set_parameters(store, &[(along.peek(), value)]));
    view! {
        <Card lead=true title="Where it settles" figure sentence gesture status tools>
            <RangeFields results range />
            <Progress status=unforced.status doing="Following the cycles" />
            <Progress status=cycles.status doing="Looking for cycles" />
            <Progress status=families.status doing="Following the cycles" />
            <Progress status=filling_in doing="Filling in" />
            {listed}
        </Card>
        <CycleCard results along diagram=unforced.answer />
    }
}

/// A range that was set is that of the parameter before.
fn sweep_along(scenario: &mut Scenario, parameter: String) {
    scenario.along = Some(parameter);
    scenario.range = None;
}

fn bifurcation_table(model: &Model, bifurcations: &[Bifurcation], of_cycles: &[CycleBifurcation]) -> Option<AnyView> {
    if bifurcations.is_empty() && of_cycles.is_empty() {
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
    let cycle_row = |bifurcation: &CycleBifurcation| {
        let point = &bifurcation.point;
        vec![
            figures(point.value, FIGURES),
            format!("{}, period {}", words::kind(bifurcation.kind), rounded(point.period())),
            inhabitants(model, &variables(model).iter().map(|one| point.extremes.max[one.index]).collect::<Vec<f64>>()),
            if bifurcation.stable_above.is_some() { "yes" } else { "no" }.to_owned(),
        ]
    };
    let rows = bifurcations.iter().take(MOST_LISTED).map(row).chain(of_cycles.iter().take(MOST_LISTED).map(cycle_row));
    let folded = view! {
        <details class="downloads bifurcations">
            <summary>"Every bifurcation"</summary>
            {table("Bifurcations", &headings, rows)}
        </details>
    };
    Some(folded.into_any())
}
