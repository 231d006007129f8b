//! The phase portrait, with its choice of axes, its key, and further runs started by a click.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::map_cells::{Wanted, grid};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::Progress;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use creel_charts::figures::maps;
use creel_charts::figures::observations::Observed;
use creel_charts::figures::portrait::DEFAULT_TURN;
use creel_charts::figures::portrait::{self, Kind, Portrait as Drawing};
use creel_charts::{Figure, Point, Range};
use creel_core::analysis::explore::grid::Shown;
use creel_core::analysis::limit_set::LimitSet;
use creel_core::report::run::SolvedRun;
use creel_core::report::{compared::ComparedRuns, equilibria, explore};
use creel_core::scenario::Setting;
use leptos::prelude::*;

#[component]
pub fn Portrait(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    compared: Derived<Shared<ComparedRuns>>,
    until: Derived<Option<f64>>,
    observed: Derived<Option<Shared<Observed>>>,
) -> impl IntoView {
    let axes = results.part(portrait::axes);
    let has_one = results.part(|study| portrait::kind(study, &portrait::axes(study)).is_some());
    move || {
        has_one
            .get()
            .then(|| untrack(|| view! { <PortraitCard results solved compared until observed axes /> }.into_any()))
    }
}

#[component]
fn PortraitCard(
    results: Results,
    solved: Derived<Shared<SolvedRun>>,
    compared: Derived<Shared<ComparedRuns>>,
    until: Derived<Option<f64>>,
    observed: Derived<Option<Shared<Observed>>>,
    axes: Derived<Vec<usize>>,
) -> impl IntoView {
    let store = Store::get();
    let kind = results.part(|study| portrait::kind(study, &portrait::axes(study)).unwrap_or(Kind::Projection));
    let (log, turn) =
        (results.part(|study| study.scenario.log), results.part(|study| study.scenario.turn.unwrap_or(DEFAULT_TURN)));
    let starts = results.part(|study| study.other_starts());
    let (traces, equilibria, limit_set) = (results.traces(starts), results.equilibria(false), results.limit_set());
    let others =
        Derived::new(move || Shared::new(traces.value.get().iter().map(|run| run.samples.clone()).collect::<Vec<_>>()));
    let (points, traces_status, equilibria_status) = (equilibria.value, traces.status, equilibria.status);
    let drawing = move |draw: &mut dyn FnMut(Drawing)| {
        let (solved, axes, others, equilibria, limit_set) =
            (solved.get(), axes.get(), others.get(), points.get(), limit_set.answer.get());
        let cycle = if let Some(LimitSet::Cycle(cycle)) = limit_set.as_deref() { Some(cycle) } else { None };
        draw(Drawing {
            kind: kind.get(),
            axes: &axes,
            solved: &solved,
            others: &others,
            compared: &compared.get(),
            equilibria: equilibria.as_ref().map_or(&[], |equilibria| &equilibria.points),
            cycle,
            until: until.get(),
        });
    };
    let ranges = Derived::with_last(move |last: Option<&Vec<Range>>| {
        let mut ranges = Vec::new();
        drawing(&mut |drawing| ranges = drawing.ranges(log.get()));
        let held = store.dragging.get().then_some(last).flatten().into_iter().flatten();
        ranges.iter_mut().zip(held).for_each(|(range, old)| *range = range.joined(*old));
        ranges
    });
    let has_basins = results.part(move |study| study.scenario.basins && axes.get().len() == 2);
    let apart = results.apart_from(move || axes.get().into_iter().map(Setting::Initial).collect());
    let basins = grid(Derived::new(move || {
        let sides = has_basins
            .get()
            .then(|| axes.get().into_iter().map(Setting::Initial).zip(ranges.get()).collect::<Vec<_>>())?;
        Some(Wanted { study: apart.get(), axes: sides.try_into().ok()?, shown: Shown::Basin, side: 72 })
    }));
    let picture = move || basins.picture.get().filter(|_| !basins.is_old.get());
    let figure = Derived::new(move || {
        let mut figure = Figure::default();
        drawing(&mut |drawing| figure = drawing.figure(&ranges.get(), turn.get()));
        if let Some(picture) = picture() {
            let (marks, key) = maps::filled_grid(
                results.study.peek().model(),
                Shown::Basin,
                &picture.cells,
                [&figure.x, &figure.charts[0].y],
            );
            figure.charts[0].marks.extend(marks);
            figure.legend.extend(key);
        }
        if let Some(points) = observed.get().and_then(|observed| observed.in_plane(&axes.get())) {
            figure.charts[0].marks.push(points);
        }
        Shared::new(figure)
    });
    let sentence = Derived::new(move || {
        let solved = solved.get();
        let told = limit_set
            .answer
            .get()
            .filter(|_| solved.stop().is_none())
            .map(|limit_set| equilibria::limit_set(solved.study.model(), &limit_set, solved.study.setup.span()));
        let shares =
            picture().map(|picture| format!(" {}", explore::map(solved.study.model(), Shown::Basin, &picture.cells)));
        told.unwrap_or_else(|| solved.path(&axes.get())) + &shares.unwrap_or_default()
    });
    let pick = move |at: Point| {
        let (study, axes) = (results.study.peek(), axes.peek());
        let rounded = |value: f64| creel_core::text::to_figures(value, 4);
        let mut start = study.setup.initial.clone();
        axes.iter().zip(at).for_each(|(&i, value)| {
            start[i] = if study.model().variables[i].population { rounded(value).max(0.0) } else { rounded(value) }
        });
        store.apply(|scenario| match axes.as_slice() {
            &[only] => scenario.set(study.model(), Setting::Initial(only), Some(start[only])),
            _ => scenario.add_start(&study, start),
        });
    };
    let rotate = move |[round, up]: Point| {
        let [azimuth, elevation] = turn.peek();
        let turned = [(azimuth + round + 180.0).rem_euclid(360.0) - 180.0, (elevation + up).clamp(-89.0, 89.0)];
        let _ = store.edit("turn", |scenario| scenario.turn = Some(turned.map(f64::round)));
    };
    let gesture = Gesture {
        turns: Derived::new(move || kind.get() == Kind::PhaseSpace),
        pick: Some(Callback::new(pick)),
        turn: Some(Callback::new(rotate)),
    };
    let title =
        Derived::new(move || if kind.get() == Kind::PhaseLine { "Phase line" } else { "Phase portrait" }.to_owned());
    let hint = move || match kind.get() {
        Kind::PhaseSpace => "Drag or use the arrow keys to turn.",
        Kind::PhaseLine | Kind::DelayPlot => "Click to move the start.",
        _ => "Click to start another run.",
    };
    view! {
        <Card title figure sentence gesture tools=move || view! { <AxisChoices results axes /> }>
            <div class="legend">
                <span class="aside hint">{hint}</span>
                {move || {
                    (axes.get().len() == 2)
                        .then(|| {
                            view! {
                                <label class="check hint">
                                    <input
                                        type="checkbox"
                                        prop:checked=move || has_basins.get()
                                        on:change=move |event| {
                                            store.apply(|scenario| scenario.basins = event_target_checked(&event))
                                        }
                                    />
                                    "Show basins"
                                </label>
                            }
                        })
                }}
                <Progress status=basins.status doing="Finding the basins" />
                {move || {
                    (!starts.get().is_empty())
                        .then(|| {
                            view! {
                                <button type="button" on:click=move |_| store.apply(|scenario| scenario.starts.clear())>
                                    "Clear the other runs"
                                </button>
                            }
                        })
                }}
                <Progress status=limit_set.status doing="Following the run" />
                <Progress status=traces_status doing="Solving" />
                <Progress status=equilibria_status doing="Finding roots" />
            </div>
        </Card>
    }
}

#[component]
fn AxisChoices(results: Results, axes: Derived<Vec<usize>>) -> impl IntoView {
    let (store, study) = (Store::get(), results.study.peek());
    let (count, total) = (Derived::new(move || axes.get().len()), study.model().variables.len());
    let set = move |axes: Vec<usize>| {
        let study = results.study.peek();
        store.apply(|scenario| {
            scenario.axes = axes.iter().map(|&i| study.model().variables[i].name.spelling.clone()).collect()
        });
    };
    let choice = move |which: usize| {
        let option = |(index, variable): (usize, &creel_core::language::Variable)| {
            view! {
                <option value=index prop:selected=move || axes.get().get(which) == Some(&index)>
                    {variable.name.plain()}
                </option>
            }
        };
        let options = results.study.peek().model().variables.iter().enumerate().map(option).collect_view();
        let choose = move |event| {
            let (mut axes, chosen) = (axes.peek(), event_target_value(&event).parse().unwrap_or(0));
            // Choosing what another axis has swaps the two.
            match axes.iter().position(|&other| other == chosen) {
                Some(other) => axes.swap(which, other),
                None => axes[which] = chosen,
            }
            set(axes);
        };
        view! {
            <select aria-label=["Horizontal axis", "Vertical axis", "Third axis"][which] on:change=choose>
                {options}
            </select>
        }
    };
    let resize = move |event| {
        let mut axes = axes.peek();
        let spare = (0..total).find(|i| !axes.contains(i));
        axes.extend(spare);
        axes.truncate(if event_target_checked(&event) { 3 } else { 2 });
        set(axes);
    };
    view! {
        {move || match count.get() {
            3 if total == 3 => ().into_any(),
            3 => [0, 1, 2].map(choice).into_any(),
            2 => {
                view! {
                    {choice(1)}
                    "against"
                    {choice(0)}
                }
                    .into_any()
            }
            _ => {
                (total > 1)
                    .then(|| {
                        view! {
                            <button type="button" class="quiet" on:click=move |_| set(vec![0, 1])>
                                "Two variables"
                            </button>
                        }
                    })
                    .into_any()
            }
        }}
        {(total > 2)
            .then(|| {
                view! {
                    <label class="check">
                        <input type="checkbox" prop:checked=move || count.get() == 3 on:change=resize />
                        "3-D"
                    </label>
                }
            })}
    }
}
