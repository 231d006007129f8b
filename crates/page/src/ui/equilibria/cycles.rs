//! The table of a model's cycles, and the multipliers and the course of the one that the reader chooses.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::math::math;
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::scrolling;
use creel_charts::figures::{cycles::one_period, stability::multipliers};
use creel_core::analysis::cycles::{Cycle, CycleSet};
use creel_core::analysis::stability::Stability;
use creel_core::language::{Model, mathml};
use creel_core::report::cycles as words;
use creel_jobs::Cycles;
use leptos::prelude::*;

/// One cycle as the table shows it.
#[derive(Clone, PartialEq)]
struct Entry {
    name: String,
    stability: Stability,
    cells: Vec<String>,
}

fn entries(model: &Model, found: &CycleSet) -> Vec<Entry> {
    let entry = |(cycle, name): (&Cycle, String)| Entry {
        name,
        stability: cycle.stability(),
        cells: words::cells(model, cycle),
    };
    found.cycles.iter().zip(words::names(model, found)).map(entry).collect()
}

/// The cycle that the link asks for, counting from 1. Failing that it is the last stable one, or else the last.
fn chosen_index(cycles: &[Cycle], asked: Option<usize>) -> Option<usize> {
    asked
        .and_then(|number| number.checked_sub(1))
        .filter(|&index| index < cycles.len())
        .or_else(|| cycles.iter().rposition(|cycle| cycle.stability() == Stability::Stable))
        .or(cycles.len().checked_sub(1))
}

#[component]
pub fn CycleList(
    results: Results,
    /// The model has no equilibria, so the cycles are all that the view shows.
    #[prop(optional)]
    lead: bool,
    /// What goes under the table.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let numbers = results.throttled().numbers;
    let work = compute(move || Some((numbers.get(), Cycles)));
    let (found, status) = (work.latest(), work.status);
    let summary = sentence_of(found, move |found| words::notes(results.study.peek().model(), found).join(" "));

    let asked = results.part(|study| study.scenario.cycle);
    let chosen = Derived::new(move || chosen_index(&found.get()?.cycles, asked.get()));
    let entries =
        Derived::new(move || found.get().map_or(Vec::new(), |found| entries(results.study.peek().model(), &found)));
    let has_one = Derived::new(move || chosen.get().is_some());

    let details = move || {
        let cycle = Derived::new(move || Some(Shared::new(found.get()?.cycles.get(chosen.get()?)?.clone())));
        let name = Derived::new(move || Some(entries.get().get(chosen.get()?)?.name.clone()));
        let title =
            move |what: &'static str| Derived::new(move || format!("{what} “{}”", name.get().unwrap_or_default()));
        let circle = figure_of(cycle, |cycle| multipliers(&cycle.spectrum.roots));
        let verdict = sentence_of(cycle, move |cycle| words::verdict(results.study.peek().model(), cycle));
        let course = figure_of(cycle, move |cycle| one_period(results.study.peek().model(), cycle));
        let swings = sentence_of(cycle, move |cycle| words::swings(results.study.peek().model(), cycle));
        view! {
            <Card lead title=title("Once round the cycle") figure=course sentence=swings status />
            <Card title=title("Multipliers of") figure=circle sentence=verdict status />
        }
    };

    view! {
        <section class="wide" class:first=lead class:equilibrium-list=lead class:old=move || matches!(status.get(), Status::Working(_))>
            {(!lead).then(|| view! { <h2 class="cycles-heading">"Cycles"</h2> })}
            <p class="sentence">{move || summary.get()}" "<Progress status doing="Looking for cycles" /></p>
            <Table results entries chosen />
            {children.map(|children| children())}
        </section>
        {move || has_one.get().then(|| untrack(details))}
    }
}

#[component]
fn Table(results: Results, entries: Derived<Vec<Entry>>, chosen: Derived<Option<usize>>) -> impl IntoView {
    let store = Store::get();
    let study = results.study.peek();
    let heading = |index: usize| {
        let variable = &study.model().variables[index];
        view! {
            <th scope="col" title=variable.description.clone()>
                <span aria-hidden="true">{math(&mathml::name(&variable.name))}</span>
                <span class="spoken">{variable.name.plain()}</span>
            </th>
        }
    };

    // Rows keep their elements while the numbers change, so a chosen radio button keeps the focus.
    let count = Derived::new(move || entries.get().len());
    let row = move |index: usize| {
        let entry = Derived::new(move || entries.get().into_iter().nth(index));
        let is_chosen = move || chosen.get() == Some(index);
        let choose = move |_| store.apply(|scenario| scenario.cycle = Some(index + 1));
        let cells = move || {
            let Entry { stability, cells, .. } = entry.get()?;
            let (marker, kind) = match stability {
                Stability::Stable => ("spot stable", "stable"),
                Stability::Unstable => ("spot unstable", "unstable"),
                Stability::Marginal => ("spot marginal", "undecided"),
            };
            Some(view! {
                <td class="words">
                    <span class=marker></span>
                    {kind}
                </td>
                {cells.into_iter().map(|cell| view! { <td>{cell}</td> }).collect_view()}
            })
        };
        view! {
            <tr class:chosen=is_chosen>
                <th scope="row">
                    <label>
                        <input type="radio" name="cycle" prop:checked=is_chosen on:change=choose />
                        <span>{move || entry.get().map(|entry| entry.name)}</span>
                    </label>
                </th>
                {cells}
            </tr>
        }
    };

    let table = view! {
        <table class="equilibria cycles" hidden=move || count.get() == 0>
            <thead>
                <tr>
                    <th scope="col" class="words">"Cycle"</th>
                    <th scope="col" class="words">"Stability"</th>
                    <th scope="col">"Largest multiplier"</th>
                    {words::shown_variables(study.model()).into_iter().map(heading).collect_view()}
                </tr>
            </thead>
            <tbody>{move || (0..count.get()).map(row).collect_view()}</tbody>
        </table>
    };
    scrolling("Cycles", table.into_any())
}
