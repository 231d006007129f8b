//! The map over two parameters.

use super::{go, parameter_choice, quantity_choice};
use crate::analysis::explore::grid::Shown;
use crate::api::jobs::Boundaries;
use crate::plot::explore::parameter_axis;
use crate::plot::{Point, Range, maps};
use crate::report::explore as words;
use crate::scenario::Setting;
use crate::ui::button::button;
use crate::ui::card::Card;
use crate::ui::derived::{Derived, Shared};
use crate::ui::grid::{Wanted, grid};
use crate::ui::plot::Gesture;
use crate::ui::sheet::Sheet;
use crate::ui::store::Store;
use crate::ui::work::{Progress, Status, compute};
use leptos::prelude::*;

const SIDE: usize = 100;
const TITLE: &str = "Two parameters at once";

#[component]
pub(super) fn MapCard(sheet: Sheet, along: Derived<usize>) -> impl IntoView {
    let (store, asked) = (Store::get(), sheet.part(|study| study.against()));
    let usual = sheet.part(move |study| study.explorable().into_iter().find(|&index| index != along.get()));
    let is_asked = Derived::new(move || asked.get().is_some());
    let offer = move |second: usize| {
        let name = sheet.study.peek().model().parameters[second].name.clone();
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
            view! { <Map sheet along against=Derived::new(move || asked.get().or(usual.get()).unwrap_or(0)) /> }
                .into_any()
        })),
        false => usual.get().map(offer),
    }
}

#[component]
fn Map(sheet: Sheet, along: Derived<usize>, against: Derived<usize>) -> impl IntoView {
    let store = Store::get();
    let (spans, plotted) = (
        sheet.part(move |study| [along, against].map(|index| study.span(index.get()))),
        sheet.part(|study| study.plotted()),
    );
    let study = sheet.apart_from(move || [along, against].map(|index| Setting::Parameter(index.get())).to_vec());
    let map = grid(Derived::new(move || {
        let axes = spans.get().map(|span| (Setting::Parameter(span.parameter), Range::exact(span.from, span.to)));
        Some(Wanted { study: study.get(), axes, shown: plotted.get().map_or(Shown::Outcome, Shown::Level), side: SIDE })
    }));
    let curves = compute(move || {
        (!map.is_old.get() && study.get().compiled.steady().is_ok()).then(|| (study.get(), Boundaries(spans.get())))
    });
    let figure = Derived::new(move || {
        let (study, now) = (sheet.numbers.get(), |span: &crate::analysis::bifurcation::Span| {
            sheet.numbers.get().setup.parameters[span.parameter]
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
            .map(|picture| words::map(sheet.study.peek().model(), picture.wanted.shown, &picture.cells))
            .unwrap_or_default()
    });
    let status = Derived::new(move || if map.is_old.get() { Status::Working(None) } else { Status::Idle });
    let tools = move || {
        view! {
            {quantity_choice(sheet, "What the map shows", Some("outcomes"), plotted)}
            {parameter_choice(sheet, "Second parameter", "against", against, |scenario| &mut scenario.against)}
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
