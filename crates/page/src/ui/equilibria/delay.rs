//! An equilibrium's stability over a range of one delay: a plot of its rightmost root, a bar of the stable and
//! unstable stretches, and the critical delays between them. A click on the plot or the bar sets the delay.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use crate::ui::widgets::table::table;
use creel_charts::Point;
use creel_charts::figures::stability as charts;
use creel_core::analysis::delay::{Stretch, Sweep};
use creel_core::analysis::stability::Stability;
use creel_core::language::Name;
use creel_core::report::stability as words;
use creel_core::scenario::{Setting, Study};
use creel_core::text::{figures, to_figures, trimmed};
use creel_jobs::DelaySweep;
use leptos::prelude::*;

/// Crossings recur without end as a delay grows, so only the first are listed.
const MOST_LISTED: usize = 60;
/// Two searches find the same equilibrium to within this share of each value.
const SAME_STATE: f64 = 1e-10;
/// Significant figures of a delay that is set by a click, or named on the bar.
const DELAY_FIGURES: usize = 4;
/// A click on the bar sets a delay at least this share of a stretch from its ends, where stability is undecided.
const END_MARGIN: f64 = 0.02;
/// What the stretches' `flex-grow` values add up to. Under a sum of 1 they would not fill the bar.
const TOTAL_GROWTH: f64 = 1000.0;

/// All that a sweep depends on.
#[derive(Clone, PartialEq)]
struct Request {
    study: Shared<Study>,
    state: Vec<f64>,
    parameter: usize,
    /// The longest delay of the sweep.
    to: f64,
}

impl Request {
    /// Moving the delay itself changes nothing but the plot's marker, unless it moves the equilibrium too.
    fn has_same_answer(&self, other: &Request) -> bool {
        let (setup, other_setup) = (&self.study.setup, &other.study.setup);
        let is_kept =
            |index: usize| index == self.parameter || setup.parameters[index] == other_setup.parameters[index];
        let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= SAME_STATE * a.abs();

        self.parameter == other.parameter
            && self.to == other.to
            && setup.initial == other_setup.initial
            && (0..setup.parameters.len()).all(is_kept)
            && self.state.iter().zip(&other.state).all(is_close)
    }
}

fn parameter_name(results: Results, index: usize) -> Name {
    results.study.peek().model().parameters[index].name.clone()
}

#[component]
pub fn DelayCard(
    results: Results,
    /// The equilibrium.
    state: Derived<Vec<f64>>,
    /// The indices of the parameters that set a delay. There is at least one.
    delays: Vec<usize>,
) -> impl IntoView {
    let store = Store::get();
    let parameter = chosen_delay(results, delays.clone());
    let name = move || parameter_name(results, parameter.get()).plain();
    let present = Derived::new(move || results.numbers.get().setup.parameters[parameter.get()]);

    let request = Derived::with_last(move |last: Option<&Request>| {
        let study = results.numbers.get();
        let [_, slider_end] = Setting::Parameter(parameter.get()).range(&study);
        let to = slider_end.max(present.get()).max(f64::MIN_POSITIVE);
        let request = Request { study, state: state.get(), parameter: parameter.get(), to };
        last.filter(|last| last.has_same_answer(&request)).cloned().unwrap_or(request)
    });
    let work = compute(move || {
        let Request { study, state, parameter, to } = request.get();
        Some((study, DelaySweep { state, parameter, to }))
    });

    let figure = figure_of(work.answer, move |profile| {
        charts::delay(&profile.sweep, &profile.leading, format!("delay, {}", name()), present.get())
    });
    let sentence = sentence_of(work.answer, move |profile| words::sweep(&profile.sweep, &name()));

    let set_delay = move |delay: f64| {
        let delay = to_figures(delay.max(0.0), DELAY_FIGURES);
        let _ = store.edit("", |scenario| {
            scenario.set(results.study.peek().model(), Setting::Parameter(parameter.peek()), Some(delay))
        });
    };
    let gesture = Gesture::picks(move |[delay, _]: Point| set_delay(delay));
    let details = move || {
        let sweep = &work.answer.get()?.sweep;
        let stretch = |&stretch: &Stretch| stretch_button(stretch, request.peek().to, set_delay);
        Some(view! {
            <div class="stability-bar" role="group" aria-label="Stability by delay">
                {sweep.stretches.iter().take(MOST_LISTED).map(stretch).collect_view()}
            </div>
            {critical_delays(sweep)}
        })
    };
    let tools = move || (delays.len() > 1).then(|| delay_choice(store, results, &delays, parameter));
    view! {
        <Card title="Stability as the delay grows" figure sentence tools gesture>
            <Progress status=work.status doing="Finding the critical delays" />
            {details}
        </Card>
    }
}

/// The delay that the link asks for, or else the first.
fn chosen_delay(results: Results, delays: Vec<usize>) -> Derived<usize> {
    results.part(move |study| match study.scenario.delay.as_ref().and_then(|name| Setting::find(study.model(), name)) {
        Some(Setting::Parameter(index)) if delays.contains(&index) => index,
        _ => delays[0],
    })
}

fn delay_choice(store: Store, results: Results, delays: &[usize], chosen: Derived<usize>) -> AnyView {
    let option = |&index: &usize| {
        let name = parameter_name(results, index);
        view! {
            <option value=name.spelling.clone() prop:selected=move || chosen.get() == index>
                {name.plain()}
            </option>
        }
    };
    let choose = move |event| store.apply(|scenario| scenario.delay = Some(event_target_value(&event)));
    view! {
        <select aria-label="Delay to vary" on:change=choose>
            {delays.iter().map(option).collect_view()}
        </select>
    }
    .into_any()
}

/// One part of a bar that runs from no delay to the `longest`.
fn stretch_button(stretch: Stretch, longest: f64, set_delay: impl Fn(f64) + 'static) -> AnyView {
    let Stretch { from, to, stability } = stretch;
    let word = match stability {
        Some(Stability::Stable) => "stable",
        Some(Stability::Unstable) => "unstable",
        Some(Stability::Marginal) => "undecided",
        None => "absent",
    };
    let label = format!("{word} from {} to {}", trimmed(from, DELAY_FIGURES), trimmed(to, DELAY_FIGURES));
    let growth = (to - from) / longest * TOTAL_GROWTH;

    let choose = move |event: web_sys::MouseEvent| {
        let is_from_keyboard = event.detail() == 0;
        let width = f64::from(event_target::<web_sys::HtmlElement>(&event).offset_width());
        let share = if is_from_keyboard { 0.5 } else { f64::from(event.offset_x()) / width };
        set_delay(from + share.clamp(END_MARGIN, 1.0 - END_MARGIN) * (to - from));
    };
    view! {
        <button
            type="button"
            class=word
            style:flex-grow=growth.to_string()
            title=label.clone()
            aria-label=label
            on:click=choose
        >
            {word}
        </button>
    }
    .into_any()
}

fn critical_delays(sweep: &Sweep) -> Option<AnyView> {
    let rows = sweep.crossings.iter().take(MOST_LISTED).map(|crossing| {
        let direction = if crossing.direction > 0 { "right" } else { "left" };
        vec![figures(crossing.delay, 6), figures(crossing.omega, 5), direction.to_owned()]
    });
    let headings = ["Critical delay", "Frequency ω", "Roots move"];
    (!sweep.crossings.is_empty()).then(|| table("Critical delays", &headings, rows))
}
