//! The map over two parameters.

use super::{go, parameter_choice, quantity_choice};
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::map_cells::{Wanted, grid};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, Status, compute};
use crate::ui::widgets::button::button;
use crate::ui::widgets::card::Card;
use crate::ui::widgets::plot::Gesture;
use creel_charts::figures::bifurcation::parameter_axis;
use creel_charts::figures::maps;
use creel_charts::{Point, Range};
use creel_core::analysis::explore::grid::Shown;
use creel_core::report::explore as words;
use creel_core::scenario::Setting;
use creel_jobs::Boundaries;
use leptos::prelude::*;

const SIDE: usize = 100;
const TITLE: &str = "Two parameters at once";

#[component]
pub(super) fn MapCard(results: Results, along: Derived<usize>) -> impl IntoView {
    let (store, asked) = (Store::get(), results.part(|study| study.against()));
    let usual = results.part(move |study| study.explorable().into_iter().find(|&index| index != along.get()));
    let is_asked = Derived::new(move || asked.get().is_some());
    let offer = move |second: usize| {
        let name = results.study.peek().model().parameters[second].name.clone();
        let open = button(format!("Map it against {}", name.plain()), "", move || {
            store.apply(|scenario| scenario.against = Some(name.spelling.clone()))
        });
        view! {
            <section class="offer">
                <h2>{TITLE}</h2>
                <p>"Who survives, and where are there cycles, as a second parameter changes too?"</p>
                {open}
            </section>
        }
        .into_any()
    };
    move || match is_asked.get() {
        true => Some(untrack(|| {
            view! { <Map results along against=Derived::new(move || asked.get().or(usual.get()).unwrap_or(0)) /> }
                .into_any()
        })),
        false => usual.get().map(offer),
    }
}

#[component]
fn Map(results: Results, along: Derived<usize>, against: Derived<usize>) -> impl IntoView {
    let store = Store::get();
    let (spans, plotted) = (
        results.part(move |study| [along, against].map(|index| study.span(index.get()))),
        results.part(|study| study.plotted()),
    );
    let study = results.apart_from(move || [along, against].map(|index| Setting::Parameter(index.get())).to_vec());
    let map = grid(Derived::new(move || {
        let axes = spans.get().map(|span| (Setting::Parameter(span.parameter), Range::exact(span.from, span.to)));
        Some(Wanted { study: study.get(), axes, shown: plotted.get().map_or(Shown::Outcome, Shown::Level), side: SIDE })
    }));
    let curves = compute(move || {
        (!map.is_old.get() && study.get().compiled.equations().is_ok()).then(|| (study.get(), Boundaries(spans.get())))
    });
    let figure = Derived::new(move || {
        let (study, now) = (results.numbers.get(), |span: &creel_core::analysis::bifurcation::ParameterRange| {
            results.numbers.get().setup.parameters[span.parameter]
        });
        let (spans, boundaries) = (spans.get(), curves.answer.get().map(|curves| curves.0).unwrap_or_default());
        let axes = spans.map(|span| parameter_axis(study.model(), span));
        Shared::new(
            map.picture
                .get()
                .map(|picture| {
                    maps::map(
                        study.model(),
                        picture.wanted.shown,
                        &picture.cells,
                        axes,
                        &boundaries,
                        spans.each_ref().map(now),
                    )
                })
                .unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || {
        map.picture
            .get()
            .map(|picture| words::map(results.study.peek().model(), picture.wanted.shown, &picture.cells))
            .unwrap_or_default()
    });
    let status = Derived::new(move || if map.is_old.get() { Status::Working(None) } else { Status::Idle });
    let tools = move || {
        view! {
            {quantity_choice(results, "What the map shows", Some("outcomes"), plotted)}
            {parameter_choice(results, "Second parameter", "against", against, |scenario| &mut scenario.against)}
            {button("Close", "quiet", move || store.apply(|scenario| scenario.against = None))}
        }
    };
    let gesture = Gesture::picks(move |at: Point| go(store, &[(along.peek(), at[0]), (against.peek(), at[1])]));
    view! {
        <Card title="Map" figure sentence gesture status tools>
            <Progress status=map.status doing="Sharpening" />
            <Progress status=curves.status doing="Following the curves" />
        </Card>
    }
}
