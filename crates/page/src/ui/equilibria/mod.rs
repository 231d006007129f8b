//! The Equilibria view: the list of equilibria, and the stability of the one that is chosen.

mod classes;
mod cycles;
mod delay;
mod derivation;
mod list;
mod lyapunov;

use crate::ui::simulate::rhythm;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::{Results, SoFar};
use crate::ui::state::work::Status;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::progress::Progress;
use classes::{ByClass, DemographyCard, has_demography};
use creel_charts::figures::stability as charts;
use creel_core::analysis::cycles::Obstacle;
use creel_core::analysis::cycles::forcing::Forcing;
use creel_core::analysis::delay::delay_parameters;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::analysis::law::Law;
use creel_core::analysis::roots::Gap;
use creel_core::analysis::stability::Stability;
use creel_core::report::equilibria as words;
use creel_core::scenario::Study;
use cycles::CycleList;
use delay::DelayCard;
use derivation::{Jacobian, Roots};
use leptos::prelude::*;
use list::List;
use lyapunov::LyapunovCard;

#[component]
pub fn EquilibriaView(results: Results) -> impl IntoView {
    if let Err(error) = results.study.peek().compiled.equations() {
        return without_equilibria(results, error.message);
    }

    let SoFar { value: equilibria, status } = results.equilibria(true);
    let summary = move || {
        let equilibria = equilibria.get()?;
        let mut notes = words::notes(results.study.peek().model(), &equilibria);
        // That the quick search ran out is no news while the thorough one goes on.
        if matches!(status.get(), Status::Working(_)) && equilibria.gap == Some(Gap::Budget) {
            notes.truncate(1);
        }
        Some(notes.join(" "))
    };

    let limit_set = results.limit_set();
    let approached = Derived::new(move || words::approached(&*equilibria.get()?, &*limit_set.answer.get()?));
    let SoFar { value: chaos, status: measuring } = results.chaos(limit_set);
    let long_run = move || {
        let study = results.study.peek();
        Some(words::limit_set(study.model(), &*limit_set.answer.get()?, study.setup.span()) + &chaos.get())
    };

    let asked = results.part(|study| study.scenario.equilibrium);
    let chosen = Derived::new(move || chosen_index(&equilibria.get()?.points, asked.get()));
    let point = Derived::new(move || equilibria.get()?.points.get(chosen.get()?).cloned());
    let has_point = Derived::new(move || point.get().is_some());
    let details = move || {
        let name = Derived::new(move || match (equilibria.get(), chosen.get()) {
            (Some(equilibria), Some(index)) => {
                words::names(results.study.peek().model(), &equilibria).swap_remove(index)
            }
            _ => String::new(),
        });
        // The cards may be read once more between the point's going and their own.
        let point =
            Derived::with_last(move |last: Option<&Equilibrium>| point.get().or(last.cloned()).unwrap_or_default());
        view! { <ChosenEquilibrium results point name /> }.into_any()
    };

    let is_a_matrix = results.throttled().part(has_demography);
    view! {
        {move || is_a_matrix.get().then(|| untrack(|| view! { <DemographyCard results /> }))}
        <section class="first wide equilibrium-list">
            <p class="sentence">{summary}" "<Progress status doing="Proving the list complete" /></p>
            <List results equilibria chosen approached />
            <p class="long-run">
                {long_run}" "<Progress status=limit_set.status doing="Following the run" />
                <Progress status=measuring doing="Testing for chaos" />
            </p>
        </section>
        {move || has_point.get().then(|| untrack(details))}
        {can_cycle(&results.study.peek()).then(|| view! { <CycleList results /> })}
    }
    .into_any()
}

/// A flow of one variable cannot, unless it has a delay.
fn can_cycle(study: &Study) -> bool {
    let equations = study.compiled.equations();
    study.model().is_stepped || equations.is_ok_and(|equations| equations.size() > 1 || !equations.lags.is_empty())
}

/// A model whose seasons or events have one period has its cycles. Any other gets the reasons why it has neither.
fn without_equilibria(results: Results, why: String) -> AnyView {
    let obstacle = results.part(|study| Forcing::of(study.model(), &study.setup).err());
    let content = move || match obstacle.get() {
        None => untrack(|| {
            let heading = rhythm(results);
            view! {
                <CycleList results lead=true>
                    <p class="long-run">{move || heading.get()}</p>
                </CycleList>
            }
            .into_any()
        }),
        Some(obstacle) => {
            let is_news = matches!(obstacle, Obstacle::NotPeriodic | Obstacle::NoCommonPeriod);
            view! { <p class="notice">{why.clone()}" "{is_news.then(|| obstacle.words())}</p> }.into_any()
        }
    };
    content.into_any()
}

/// The equilibrium that the link asks for, counting from 1. Failing that it is the last stable one, or else the last:
/// the list ends with those where most populations live.
fn chosen_index(points: &[Equilibrium], asked: Option<usize>) -> Option<usize> {
    asked
        .and_then(|number| number.checked_sub(1))
        .filter(|&index| index < points.len())
        .or_else(|| points.iter().rposition(|point| point.stability() == Stability::Stable))
        .or(points.len().checked_sub(1))
}

#[component]
fn ChosenEquilibrium(
    results: Results,
    point: Derived<Equilibrium>,
    /// What the list calls it.
    name: Derived<String>,
) -> impl IntoView {
    let law = Law::of(results.study.peek().model());
    let title = Derived::new(move || {
        let has_endless_roots = law == Law::Flow && point.get().linear.longest_delay() > 0.0;
        let roots = if has_endless_roots { "Rightmost roots" } else { law.words().roots };
        format!("{roots} at “{}”", name.get())
    });
    let draw = if law == Law::Map { charts::multipliers } else { charts::roots };
    let figure = Derived::new(move || Shared::new(draw(&point.get().spectrum.roots)));
    let sentence = Derived::new(move || words::verdict(results.study.peek().model(), &point.get()));

    let state = Derived::new(move || point.get().state);
    let delays = delay_parameters(results.study.peek().model());
    // Both of these cards work from the equations as written, which are not at rest on a threshold.
    let is_held = Derived::new(move || point.get().held);
    let is_large = results.study.peek().compiled.equations().is_ok_and(|equations| equations.is_large());
    let further = move || {
        let delays = delays.clone();
        view! {
            {(!delays.is_empty()).then(|| view! { <DelayCard results state delays /> })}
            {(law == Law::Flow && !is_large).then(|| view! { <LyapunovCard results state /> })}
        }
    };
    view! {
        <Card lead=!has_demography(&results.study.peek()) title figure sentence />
        <Roots results point />
        <ByClass results state />
        <Jacobian results point />
        {move || (!is_held.get()).then(|| untrack(&further))}
    }
}
