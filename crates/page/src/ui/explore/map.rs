//! The map of the long run over two parameters. It takes thousands of runs, so it waits to be asked for.

use super::choices::{parameter_choice, quantity_choice, set_parameters, swept_settings};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::divided::compute_divided;
use crate::ui::state::map_cells::Wanted;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::bifurcation::parameter_axis;
use creel_charts::figures::maps;
use creel_charts::{Point, Range};
use creel_core::analysis::explore::grid::Shown;
use creel_core::report::conserved::while_varying;
use creel_core::report::cycle_branches::meetings;
use creel_core::report::explore as words;
use creel_core::scenario::{Setting, swept_name};
use creel_jobs::Boundaries;
use leptos::prelude::*;

/// Cells along each side of the finished map, which makes each a few pixels wide.
const CELLS_PER_SIDE: usize = 100;

/// The map if the scenario names a second parameter, and otherwise a button that does.
#[component]
pub fn MapOrOffer(
    results: Results,
    /// The index of the parameter on the horizontal axis.
    along: Derived<usize>,
) -> impl IntoView {
    let store = Store::get();
    let asked = results.part(|study| study.against());
    let is_asked = Derived::new(move || asked.get().is_some());
    let suggested = results.part(move |study| study.explorable().into_iter().find(|&index| index != along.get()));

    let map = move || {
        let against = Derived::new(move || asked.get().or(suggested.get()).unwrap_or(0));
        view! { <MapCard results along against /> }.into_any()
    };
    let offer = move |against: usize| {
        let name = swept_name(results.study.peek().model(), against);
        let label = format!("Map it against {}", name.plain());
        let open = move || store.apply(|scenario| scenario.against = Some(name.spelling.clone()));
        view! {
            <section class="offer">
                <h2>"Two parameters at once"</h2>
                <p>"Who survives, and where are there cycles, as a second parameter changes too?"</p>
                {button(label, "", open)}
            </section>
        }
        .into_any()
    };
    move || if is_asked.get() { Some(untrack(map)) } else { suggested.get().map(offer) }
}

#[component]
fn MapCard(
    results: Results,
    /// The index of the parameter on the horizontal axis.
    along: Derived<usize>,
    /// The index of the parameter on the vertical axis.
    against: Derived<usize>,
) -> impl IntoView {
    let store = Store::get();
    let ranges = results.part(move |study| [along, against].map(|index| study.span(index.get())));
    let plotted = results.part(|study| study.plotted());
    let study = results.apart_from(move || swept_settings(&results.numbers.get(), &[along.get(), against.get()]));

    let map = compute_divided(Derived::new(move || {
        let axes = ranges.get().map(|range| (Setting::Parameter(range.parameter), Range::exact(range.from, range.to)));
        let shown = plotted.get().map_or(Shown::Outcome, Shown::Level);
        Some(Wanted { study: study.get(), axes, shown, side: CELLS_PER_SIDE })
    }));
    let boundaries = compute(move || {
        let is_due = !map.is_old.get() && study.get().compiled.equations().is_ok();
        is_due.then(|| (study.get(), Boundaries(ranges.get())))
    });
    let status = Derived::new(move || if map.is_old.get() { Status::Working(None) } else { Status::Idle });

    let figure = Derived::new(move || {
        let Some(picture) = map.picture.get() else { return Shared::new(Default::default()) };
        let study = results.numbers.get();
        let axes = ranges.get().map(|range| parameter_axis(study.model(), range));
        let present = ranges.get().map(|range| study.swept_value(range.parameter));
        let curves = boundaries.answer.get().map(|curves| curves.0).unwrap_or_default();
        Shared::new(maps::map(study.model(), picture.wanted.shown, &picture.cells, axes, &curves, present))
    });
    let sentence = Derived::new(move || match map.picture.get() {
        Some(picture) => {
            let study = &picture.wanted.study;
            let found = words::map(study.model(), picture.wanted.shown, &picture.cells);
            let parameters = [along.peek(), against.peek()];
            let points = boundaries.answer.get().map(|curves| meetings(study.model(), parameters, &curves));
            let why_none = Vec::from_iter(words::without_curves(study.model()));
            [vec![found], why_none, points.unwrap_or_default(), while_varying(study, &parameters)].concat().join(" ")
        }
        None => String::new(),
    });

    let tools = move || {
        view! {
            {quantity_choice(results, "What the map shows", Some("outcomes"), plotted)}
            {parameter_choice(results, "Second parameter", "against", against, |scenario, name| scenario.against = Some(name))}
            {button("Close", "quiet", move || store.apply(|scenario| scenario.against = None))}
        }
    };
    let gesture = Gesture::picks(move |[x, y]: Point| set_parameters(store, &[(along.peek(), x), (against.peek(), y)]));
    view! {
        <Card title="Map" figure sentence gesture status tools>
            <Progress status=map.status doing="Sharpening" />
            <Progress status=boundaries.status doing="Following the curves" />
        </Card>
    }
}
