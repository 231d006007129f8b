//! The Equilibria view: the list, and everything about the one that is chosen.

pub mod delay;
pub mod lyapunov;
pub mod working;

use crate::ui::equilibria::delay::DelayCard;
use crate::ui::equilibria::lyapunov::LyapunovCard;
use crate::ui::equilibria::working::{Jacobian, Roots};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, Status};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::math::math;
use crate::ui::widgets::table::scrolling;
use creel_charts as charts;
use creel_core::analysis::equilibria::{Equilibrium, EquilibriumSet};
use creel_core::analysis::roots::Gap;
use creel_core::analysis::stability::Stability;
use creel_core::analysis::stability::sweep::delay_parameters;
use creel_core::language::mathml;
use creel_core::report::equilibria::{self as words, approached, kind, names, notes};
use creel_core::text::{capitalised, figures};
use leptos::prelude::*;

const MOST_ROWS: usize = 200;

#[component]
pub fn EquilibriaView(results: Results) -> impl IntoView {
    if let Err(error) = results.study.peek().compiled.equations() {
        return view! { <p class="notice">{error.message}</p> }.into_any();
    }
    let (SoFar { value: equilibria, status }, limit_set) = (results.equilibria(true), results.limit_set());
    let asked = results.part(|study| study.scenario.equilibrium);
    // Unless the link says which, the richest stable one is shown.
    let chosen = Derived::new(move || {
        let points = &equilibria.get()?.points;
        let usual =
            || points.iter().rposition(|point| point.stability() == Stability::Stable).or(points.len().checked_sub(1));
        asked.get().and_then(|number| number.checked_sub(1)).filter(|&index| index < points.len()).or_else(usual)
    });
    let point = Derived::new(move || equilibria.get()?.points.get(chosen.get()?).cloned());
    let target = Derived::new(move || approached(&*equilibria.get()?, &*limit_set.answer.get()?));
    let summary = move || {
        let (equilibria, working) = (equilibria.get()?, matches!(status.get(), Status::Working(_)));
        let mut notes = notes(results.study.peek().model(), &equilibria);
        if working && equilibria.gap == Some(Gap::Budget) {
            notes.truncate(1);
        }
        Some(notes.join(" "))
    };
    let heading = move || {
        limit_set.answer.get().map(|limit_set| {
            words::limit_set(results.study.peek().model(), &limit_set, results.study.peek().setup.span())
        })
    };
    let has_point = Derived::new(move || point.get().is_some());
    view! {
        <section class="first wide steady">
            <p class="sentence">{summary}" "<Progress status doing="Proving the list complete" /></p>
            <List results equilibria chosen target />
            <p class="heading">{heading}" "<Progress status=limit_set.status doing="Following the run" /></p>
        </section>
        {move || {
            has_point
                .get()
                .then(|| untrack(|| {
                    let name = Derived::new(move || {
                        equilibria
                            .get()
                            .zip(chosen.get())
                            .map(|(equilibria, index)| names(results.study.peek().model(), &equilibria).swap_remove(index))
                            .unwrap_or_default()
                    });
                    let point = Derived::with_last(move |last: Option<&Equilibrium>| {
                        point.get().or(last.cloned()).unwrap_or_default()
                    });
                    view! { <Chosen results point name /> }.into_any()
                }))
        }}
    }
    .into_any()
}

#[component]
fn List(
    results: Results,
    equilibria: Derived<Option<Shared<EquilibriumSet>>>,
    chosen: Derived<Option<usize>>,
    target: Derived<Option<usize>>,
) -> impl IntoView {
    let (store, study) = (Store::get(), results.study.peek());
    let variables = study.model().variables.iter().filter(|variable| !variable.running_total);
    let headings = variables
        .map(|variable| {
            view! {
                <th scope="col" title=variable.description.clone()>
                    <span aria-hidden="true">{math(&mathml::name(&variable.name))}</span>
                    <span class="spoken">{variable.name.plain()}</span>
                </th>
            }
        })
        .collect_view();
    let rows = Derived::new(move || {
        let Some(equilibria) = equilibria.get() else { return Vec::new() };
        let row = |(point, name): (&Equilibrium, String)| {
            (name, point.stability(), kind(point), point.state.iter().map(|&x| figures(x, 5)).collect::<Vec<_>>())
        };
        equilibria
            .points
            .iter()
            .zip(names(results.study.peek().model(), &equilibria))
            .map(row)
            .take(MOST_ROWS)
            .collect::<Vec<_>>()
    });
    let count = Derived::new(move || rows.get().len());
    // Rows keep their elements while the numbers change, so a chosen radio button keeps the focus.
    let row = move |index: usize| {
        let row = Derived::new(move || rows.get().into_iter().nth(index));
        let cells = move || {
            let (_, stability, kind, values) = row.get()?;
            let class = ["spot stable", "spot unstable", "spot marginal"][stability as usize];
            Some(view! {
                <td class="words">
                    <span class=class></span>
                    {kind}
                </td>
                {values.into_iter().map(|value| view! { <td>{value}</td> }).collect_view()}
            })
        };
        view! {
            <tr class:chosen=move || chosen.get() == Some(index)>
                <th scope="row">
                    <label>
                        <input
                            type="radio"
                            name="equilibrium"
                            prop:checked=move || chosen.get() == Some(index)
                            on:change=move |_| store.apply(|scenario| scenario.equilibrium = Some(index + 1))
                        />
                        <span>
                            {move || row.get().map(|(name, ..)| name)}" "
                            {move || {
                                (target.get() == Some(index))
                                    .then(|| view! { <span class="tag">"the run goes here"</span> })
                            }}
                        </span>
                    </label>
                </th>
                {cells}
            </tr>
        }
    };
    let table = view! {
        <table class="equilibria" hidden=move || count.get() == 0>
            <thead>
                <tr>
                    <th scope="col" class="words">
                        "Who lives there"
                    </th>
                    <th scope="col" class="words">
                        "Stability"
                    </th>
                    {headings}
                </tr>
            </thead>
            <tbody>{move || (0..count.get()).map(row).collect_view()}</tbody>
        </table>
    };
    scrolling("Equilibria", table.into_any())
}

#[component]
fn Chosen(results: Results, point: Derived<Equilibrium>, name: Derived<String>) -> impl IntoView {
    let figure = Derived::new(move || Shared::new(charts::figures::stability::roots(&point.get().spectrum.roots)));
    let sentence = Derived::new(move || words::verdict(results.study.peek().model(), &point.get()));
    let title = Derived::new(move || {
        format!(
            "{} at “{}”",
            capitalised(if point.get().linear.longest_delay() > 0.0 { "rightmost roots" } else { "eigenvalues" }),
            name.get()
        )
    });
    let state = Derived::new(move || point.get().state);
    let delays = delay_parameters(results.study.peek().model());
    view! {
        <Card lead=true title figure sentence />
        <Roots results point />
        <Jacobian results point />
        {(!delays.is_empty()).then(|| view! { <DelayCard results state delays /> })}
        <LyapunovCard results state />
    }
}
