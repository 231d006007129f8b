//! The phase portrait: the run in the plane or the space of its variables, with equilibria and further runs started by
//! a click.

use super::axis_choices::AxisChoices;
use super::basins::{Basins, BasinsSwitch};
use super::cycles::Cycles;
use super::seasons;
use crate::ui::state::deferred;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::observations::Observed;
use creel_charts::figures::portrait::{self, DEFAULT_TURN, Kind, Portrait as Drawing};
use creel_charts::{Figure, Point, Range};
use creel_core::analysis::cycles::CycleSet;
use creel_core::analysis::limit_set::LimitSet;
use creel_core::language::Family;
use creel_core::report::run::SolvedRun;
use creel_core::report::{compared::ComparedRuns, equilibria, events};
use creel_core::scenario::Setting;
use creel_core::text::to_figures;
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

/// As many classes as a portrait has axes for.
const MOST_CLASSES: usize = 3;
/// A click is no more exact than this, and the start goes into the link.
const CLICK_FIGURES: usize = 4;
/// In degrees. From straight above, turning round would have no meaning.
const STEEPEST: f64 = 89.0;

/// The portrait, for a model that has one. It brings nullclines, a camera and equilibria with it, and on a phone or in
/// an embed it is out of sight, so it is not in the first download.
#[component]
pub fn Portrait(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    compared: Derived<Shared<ComparedRuns>>,
    /// While the run is played, the time that it has reached.
    until: Derived<Option<f64>>,
    observed: Derived<Option<Shared<Observed>>>,
) -> impl IntoView {
    let has_one = results.throttled().part(|study| {
        // Two classes out of many say little, so such a model has a portrait only if its link chooses the axes.
        let is_crowded = |family: &Family| family.has_variables() && family.members.len() > MOST_CLASSES;
        let is_wanted = !study.scenario.axes.is_empty() || !study.model().families.iter().any(is_crowded);
        // One variable that has no phase line may have a slope field.
        let axes = portrait::axes(study);
        is_wanted && !study.scenario.embed && (axes.len() == 1 || portrait::kind(study, &axes).is_some())
    });
    move || has_one.get().then(|| deferred::view(move || card(results, solved, compared, until, observed)))
}

#[wasm_split(views)]
fn card(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    compared: Derived<Shared<ComparedRuns>>,
    until: Derived<Option<f64>>,
    observed: Derived<Option<Shared<Observed>>>,
) -> AnyView {
    let study = results.study.peek();
    if let Some(cards) = seasons::cards(results, solved, until) {
        return cards;
    }
    if portrait::kind(&study, &portrait::axes(&study)).is_none() {
        return ().into_any();
    }

    let store = Store::get();
    let throttled = results.throttled();
    let axes = throttled.part(portrait::axes);
    let kind = results.part(move |study| portrait::kind(study, &axes.get()).unwrap_or(Kind::Projection));
    let log = throttled.part(|study| study.scenario.log);
    let turn = throttled.part(|study| study.scenario.turn.unwrap_or(DEFAULT_TURN));

    let starts = throttled.part(|study| study.other_starts());
    let SoFar { value: other_runs, status: solving } = results.runs_from(starts);
    let others =
        Derived::new(move || Shared::new(other_runs.get().iter().map(|run| run.samples.clone()).collect::<Vec<_>>()));
    let SoFar { value: equilibria, status: searching } = results.equilibria(false);
    let limit_set = results.limit_set();

    let cycles = Cycles::new(results, kind, limit_set);
    let SoFar { value: chaos, status: measuring } = results.chaos(limit_set);

    let with_drawing = move |cycles: &CycleSet, take: &mut dyn FnMut(Drawing)| {
        let equilibria = equilibria.get();
        let limit_set = limit_set.answer.get();
        take(Drawing {
            kind: kind.get(),
            axes: &axes.get(),
            solved: &solved.get(),
            others: &others.get(),
            compared: &compared.get(),
            equilibria: equilibria.as_ref().map_or(&[], |equilibria| &equilibria.points),
            cycle: if let Some(LimitSet::Cycle(cycle)) = limit_set.as_deref() { Some(cycle) } else { None },
            cycles: &cycles.cycles,
            until: until.get(),
        });
    };
    // During a drag the ranges may grow, but do not shrink.
    let ranges = Derived::with_last(move |last: Option<&Vec<Range>>| {
        let mut ranges = Vec::new();
        with_drawing(&cycles.latest.get(), &mut |drawing| ranges = drawing.ranges(log.get()));
        if let (true, Some(last)) = (store.drag.is_active(), last) {
            for (range, old) in ranges.iter_mut().zip(last) {
                *range = range.joined(*old);
            }
        }
        ranges
    });

    let has_basins = throttled.part(move |study| study.scenario.basins && axes.get().len() == 2);
    let basins = Basins::new(results, has_basins, axes, ranges);
    let figure = Derived::new(move || {
        let mut figure = Figure::default();
        with_drawing(&cycles.current(), &mut |drawing| figure = drawing.figure(&ranges.get(), turn.get()));
        basins.paint(&mut figure);
        if let Some(points) = observed.get().and_then(|observed| observed.in_plane(&axes.get())) {
            figure.charts[0].marks.push(points);
        }
        Shared::new(figure)
    });

    let rhythm = seasons::rhythm(results);
    let sentence = Derived::new(move || {
        let solved = solved.get();
        let heading = match limit_set.answer.get().filter(|_| solved.stop().is_none()) {
            _ if solved.is_noisy => {
                solved.path(&axes.get()) + " All but the runs is drawn for the model without its noise."
            }
            _ if solved.stop().is_none() && rhythm.get().is_some() => rhythm.get().unwrap_or_default() + &chaos.get(),
            Some(limit_set) => {
                let model = solved.study.model();
                equilibria::limit_set(model, &limit_set, solved.study.setup.span())
                    + &chaos.get()
                    + &cycles.words(model, &limit_set)
            }
            None => solved.path(&axes.get()),
        };
        let after_events = events::after_last(solved.study.model());
        [heading].into_iter().chain(basins.sentence()).chain(after_events).collect::<Vec<_>>().join(" ")
    });

    let gesture = Gesture {
        turns: Derived::new(move || kind.get() == Kind::PhaseSpace),
        pick: Some(Callback::new(move |at| start_at(store, &axes.peek(), at))),
        turn: Some(Callback::new(move |by| rotate(store, turn.peek(), by))),
    };
    let title = Derived::new(move || match kind.get() {
        Kind::PhaseLine => "Phase line".to_owned(),
        Kind::Cobweb => "Cobweb".to_owned(),
        _ => "Phase portrait".to_owned(),
    });
    let hint = move || match kind.get() {
        Kind::PhaseSpace => "Drag or use the arrow keys to turn.",
        Kind::PhaseLine | Kind::Cobweb | Kind::DelayPlot => "Click to move the start.",
        _ => "Click to start another run.",
    };
    let clear = move || {
        let press = move || store.apply(|scenario| scenario.starts.clear());
        (!starts.get().is_empty()).then(|| button("Clear the other runs", "", press))
    };
    view! {
        <Card title figure sentence gesture tools=move || view! { <AxisChoices results axes /> }>
            <div class="legend">
                <span class="aside hint">{hint}</span>
                <BasinsSwitch axes wanted=has_basins basins />
                {clear}
                <Progress status=limit_set.status doing="Following the run" />
                <Progress status=cycles.status doing="Looking for cycles" />
                <Progress status=measuring doing="Testing for chaos" />
                <Progress status=solving doing="Solving" />
                <Progress status=searching doing="Finding roots" />
            </div>
        </Card>
    }
    .into_any()
}

/// Starts another run at a place that was clicked. With one variable, it moves the run's own start.
fn start_at(store: Store, axes: &[usize], at: Point) {
    let study = store.peek();
    let mut start = study.setup.initial.clone();
    for (&variable, value) in axes.iter().zip(at) {
        let rounded = to_figures(value, CLICK_FIGURES);
        start[variable] = if study.model().variables[variable].population { rounded.max(0.0) } else { rounded };
    }
    store.apply(|scenario| match *axes {
        [only] => scenario.set(study.model(), Setting::Initial(only), Some(start[only])),
        _ => scenario.add_start(&study, start),
    });
}

fn rotate(store: Store, [azimuth, elevation]: Point, [round, up]: Point) {
    let azimuth = (azimuth + round + 180.0).rem_euclid(360.0) - 180.0;
    let elevation = (elevation + up).clamp(-STEEPEST, STEEPEST);
    // Angles in these ranges are never refused.
    let _ = store.edit("turn", |scenario| scenario.turn = Some([azimuth.round(), elevation.round()]));
}
