//! An equilibrium's stability over a range of one delay.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::table::table;
use creel_charts::{self as charts, Point};
use creel_core::analysis::stability::Stability;
use creel_core::analysis::stability::sweep::Stretch;
use creel_core::report;
use creel_core::scenario::{Setting, Study};
use creel_core::text::{figures, to_figures, trimmed};
use creel_jobs::DelaySweep;
use leptos::prelude::*;

const MOST_LISTED: usize = 60;

/// `delays` are the parameters that set one.
#[component]
pub fn DelayCard(results: Results, state: Derived<Vec<f64>>, delays: Vec<usize>) -> impl IntoView {
    let (store, first) = (Store::get(), delays[0]);
    let allowed = delays.clone();
    let parameter = results.part(move |study| {
        let asked = study.scenario.delay.as_ref().and_then(|name| Setting::find(study.model(), name));
        allowed.iter().copied().find(|&index| asked == Some(Setting::Parameter(index))).unwrap_or(first)
    });
    let name = move |index: usize| results.study.peek().model().parameters[index].name.clone();
    let present = Derived::new(move || results.numbers.get().setup.parameters[parameter.get()]);
    // Moving the delay itself changes nothing here but the marker, unless it moves the equilibrium too.
    let job = Derived::with_last(move |last: Option<&(Shared<Study>, Vec<f64>, usize, f64)>| {
        let (study, state, index) = (results.numbers.get(), state.get(), parameter.get());
        let to = Setting::Parameter(index).range(&study)[1].max(present.get()).max(f64::MIN_POSITIVE);
        let others_are_equal = |old: &Shared<Study>| {
            old.setup.initial == study.setup.initial
                && (0..old.setup.parameters.len())
                    .all(|k| k == index || old.setup.parameters[k] == study.setup.parameters[k])
        };
        let is_same = |old: &[f64]| old.iter().zip(&state).all(|(a, b)| (a - b).abs() <= 1e-10 * a.abs());
        let kept = last.filter(|(old, old_state, old_index, old_to)| {
            *old_index == index && *old_to == to && others_are_equal(old) && is_same(old_state)
        });
        kept.cloned().unwrap_or((study, state, index, to))
    });
    let work = compute(move || {
        Some(job.get()).map(|(study, state, parameter, to)| (study, DelaySweep { state, parameter, to }))
    });
    let figure = Derived::new(move || {
        let title = format!("delay, {}", name(parameter.get()).plain());
        Shared::new(
            work.answer
                .get()
                .map(|answer| charts::figures::stability::delay(&answer.sweep, &answer.leading, title, present.get()))
                .unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || {
        work.answer
            .get()
            .map(|answer| report::stability::sweep(&answer.sweep, &name(parameter.get()).plain()))
            .unwrap_or_default()
    });
    let set = move |value: f64| {
        let value = to_figures(value.max(0.0), 4);
        let _ = store.edit("", |scenario| {
            scenario.set(results.study.peek().model(), Setting::Parameter(parameter.peek()), Some(value))
        });
    };
    let segment = move |stretch: &Stretch| {
        let Stretch { from, to, stability } = *stretch;
        let word = match stability {
            Some(Stability::Stable) => "stable",
            Some(Stability::Unstable) => "unstable",
            Some(Stability::Marginal) => "undecided",
            None => "absent",
        };
        let choose = move |event: web_sys::MouseEvent| {
            let width = f64::from(event_target::<web_sys::HtmlElement>(&event).offset_width());
            let share = if event.detail() == 0 { 0.5 } else { (f64::from(event.offset_x()) / width).clamp(0.02, 0.98) };
            set(from + share * (to - from));
        };
        let label = format!("{word} from {} to {}", trimmed(from, 4), trimmed(to, 4));
        view! {
            <button
                type="button"
                class=word
                style:flex-grow=((to - from) / job.peek().3 * 1000.0).to_string()
                title=label.clone()
                aria-label=label
                on:click=choose
            >
                {word}
            </button>
        }
    };
    let details = move || {
        let sweep = &work.answer.get()?.sweep;
        let rows = sweep.crossings.iter().take(MOST_LISTED).map(|crossing| {
            vec![
                figures(crossing.delay, 6),
                figures(crossing.omega, 5),
                if crossing.direction > 0 { "right" } else { "left" }.to_owned(),
            ]
        });
        Some(view! {
            <div class="strip" role="group" aria-label="Stability by delay">
                {sweep.stretches.iter().take(MOST_LISTED).map(segment).collect_view()}
            </div>
            {(!sweep.crossings.is_empty())
                .then(|| table("Critical delays", &["Critical delay", "Frequency ω", "Roots move"], rows))}
        })
    };
    let tools = move || {
        let option = |&index: &usize| {
            view! {
                <option value=name(index).spelling prop:selected=move || parameter.get() == index>
                    {name(index).plain()}
                </option>
            }
        };
        let choose = move |event| store.apply(|scenario| scenario.delay = Some(event_target_value(&event)));
        (delays.len() > 1).then(|| {
            view! {
                <select aria-label="Delay to vary" on:change=choose>
                    {delays.iter().map(option).collect_view()}
                </select>
            }
        })
    };
    view! {
        <Card
            title="Stability as the delay grows"
            figure
            sentence
            tools
            gesture=Gesture::picks(move |at: Point| set(at[0]))
        >
            <Progress status=work.status doing="Finding the critical delays" />
            {details}
        </Card>
    }
}
