//! The lasting catch, rent and stocks against one fleet's effort, and the map over two fleets'. A click sets efforts.

use super::Economics;
use crate::ui::state::derived::Derived;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use creel_charts::Point;
use creel_charts::figures::harvest as charts;
use creel_core::analysis::economics::Goal;
use creel_core::analysis::economics::curve::Curve;
use creel_core::report::cycle_branches;
use creel_core::report::economics as words;
use creel_core::text::to_figures;
use creel_jobs::{CycleYields, EffortCurves, EffortGrid};
use leptos::prelude::*;

/// A plot is some hundreds of pixels wide, so a click gives about three significant figures.
const CLICKED_FIGURES: usize = 3;
/// A reference point beyond this share of the axis has no room for its label, so the axis is made longer.
const CROWDED: f64 = 0.9;
/// The longer axis ends at this multiple of the furthest reference point, which shows the curve falling past it.
const EXTENSION: f64 = 1.4;

/// The end of an effort's axis: that of its slider, or further if the present effort or a reference point is.
fn axis_end(economics: Economics, fleet: usize) -> f64 {
    let [_, slider_end] = economics.efforts()[fleet].range(&economics.results.study.peek());
    let mut end = slider_end.max(economics.fishery.get().present_efforts()[fleet]);

    let optima = economics.optima.get();
    let references = optima.iter().flat_map(|optima| [&optima.msy, &optima.mey, &optima.open_access]).flatten();
    let furthest = references.map(|reference| reference.point.efforts[fleet]).fold(0.0, f64::max);
    if furthest > CROWDED * end {
        end = end.max(to_figures(EXTENSION * furthest, 2));
    }

    if end > 0.0 { end } else { 1.0 }
}

/// The status of a card that waits for two jobs.
fn combined(first: Derived<Status>, second: Derived<Status>) -> Derived<Status> {
    Derived::new(move || match first.get() {
        Status::Idle => second.get(),
        status => status,
    })
}

#[component]
pub fn Curves(economics: Economics) -> impl IntoView {
    let Economics { results, fishery, fleet, optima, .. } = economics;
    let has_many_fleets = economics.efforts().len() > 1;
    let study = results.apart_from(move || vec![economics.efforts()[fleet.get()]]);
    let work = compute(move || {
        let job = EffortCurves { fleet: fleet.get(), to: axis_end(economics, fleet.get()) };
        Some((study.get(), job))
    });
    let curve = work.latest();
    // Cycles take longer, so they wait for the equilibria.
    let yields = compute(move || {
        let Curve { fleet, to, .. } = *work.answer.get()?;
        Some((study.get(), CycleYields { fleet, to }))
    });
    let cycles = move || yields.answer.get().map(|cycles| cycles.0).unwrap_or_default();

    let accounts =
        figure_of(curve, move |curve| charts::accounts(&fishery.get(), curve, &cycles(), optima.get().as_deref()));
    // With many fleets the trade-off is told under their map.
    let sentence = if has_many_fleets {
        sentence_of(curve, move |curve| words::along(&fishery.get(), curve))
    } else {
        economics.sentence(words::trade_off)
    };
    let status = combined(work.status, economics.status);
    let sentence = Derived::new(move || {
        let optima = optima.get().filter(|_| economics.status.get() == Status::Idle);
        let steady = optima.map(|optima| optima.msy.as_ref().ok().map(|msy| msy.point.total().catch));
        let on_cycles = steady.map(|steady| cycle_branches::yields(&fishery.get(), fleet.get(), &cycles(), steady));
        [vec![sentence.get()], on_cycles.unwrap_or_default()].concat().join(" ")
    });

    let stocks = figure_of(curve, move |curve| charts::stocks(&fishery.get(), curve, &cycles()));
    let thresholds = sentence_of(curve, move |curve| {
        let collapses = cycle_branches::collapses(&fishery.get(), curve.fleet, &cycles());
        // That the equilibria lose no population would mislead where a cycle does.
        let is_told = collapses.is_empty() || curve.thresholds.iter().any(|threshold| threshold.lost);
        [Vec::from_iter(is_told.then(|| words::thresholds(&fishery.get(), curve))), collapses].concat().join(" ")
    });

    let tools = move || has_many_fleets.then(|| fleet_choice(economics));
    let gesture =
        Gesture::picks(move |[effort, _]: Point| economics.set_efforts([(fleet.peek(), effort)], CLICKED_FIGURES));
    view! {
        <Card lead=true title="What lasts, by effort" figure=accounts sentence gesture status tools>
            <p class="aside hint">"Click to set the effort."</p>
            <Progress status=yields.status doing="Following the cycles" />
        </Card>
        {has_many_fleets.then(|| view! { <EffortMapCard economics /> })}
        <Card title="The stocks that remain" figure=stocks sentence=thresholds gesture status=work.status />
    }
}

fn fleet_choice(economics: Economics) -> AnyView {
    let study = economics.results.study.peek();
    let names: Vec<_> = economics.efforts().iter().map(|effort| study.model().name(effort.symbol()).clone()).collect();
    let options = names.iter().map(|name| format!("against {}", name.plain())).collect();
    choice("Effort on the horizontal axis", options, economics.fleet, move |fleet| {
        economics.store.apply(|scenario| scenario.fleet = Some(names[fleet].spelling.clone()))
    })
}

#[component]
fn EffortMapCard(economics: Economics) -> impl IntoView {
    let Economics { results, fishery, fleet, optima, .. } = economics;
    // The first fleet is mapped against the chosen one, or against the second if it is itself chosen.
    let fleets = Derived::new(move || [0, fleet.get().max(1)]);
    let goal = results.part(|study| study.goal());
    let study = results.apart_from(move || fleets.get().map(|fleet| economics.efforts()[fleet]).to_vec());
    let work = compute(move || {
        let to = fleets.get().map(|fleet| axis_end(economics, fleet));
        Some((study.get(), EffortGrid { fleets: fleets.get(), to, goal: goal.get() }))
    });

    let figure = figure_of(work.latest(), move |map| charts::map(&fishery.get(), map, optima.get().as_deref()));
    let sentence = economics.sentence(words::trade_off);
    let status = combined(work.status, economics.status);

    let tools = move || goal_choice(economics, goal);
    let gesture =
        Gesture::picks(move |at: Point| economics.set_efforts(fleets.peek().into_iter().zip(at), CLICKED_FIGURES));
    view! { <Card title="Both fleets" figure sentence gesture status tools /> }
}

fn goal_choice(economics: Economics, goal: Derived<Goal>) -> AnyView {
    const RENT: usize = 0;
    const CATCH: usize = 1;

    let chosen = Derived::new(move || if goal.get() == Goal::Catch { CATCH } else { RENT });
    choice("What the map shows", vec!["rent".into(), "catch".into()], chosen, move |option| {
        economics.store.apply(|scenario| scenario.map = (option == CATCH).then(|| "catch".into()))
    })
}
