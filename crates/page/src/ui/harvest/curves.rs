//! The accounts and the stocks against one fleet's effort, and the map over two.

use super::Books;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::plot::Gesture;
use creel_charts::Point;
use creel_charts::figures::harvest;
use creel_core::analysis::economics::Goal;
use creel_core::report::economics as words;
use creel_core::text::to_figures;
use creel_jobs::{EffortCurves, EffortGrid};
use leptos::prelude::*;

/// The end of an effort's axis: that of its slider, or further if the present effort or a landmark is.
fn reach(books: Books, fleet: usize) -> f64 {
    let optima = books.optima.get();
    let landmarks = optima.iter().flat_map(|optima| [&optima.msy, &optima.mey, &optima.open_access]).flatten();
    let furthest = landmarks.map(|found| found.point.efforts[fleet]).fold(0.0, f64::max);
    let end =
        books.efforts()[fleet].range(&books.results.study.peek())[1].max(books.fishery.get().present_efforts()[fleet]);
    Some(if furthest > 0.9 * end { to_figures(1.4 * furthest, 2).max(end) } else { end })
        .filter(|&end| end > 0.0)
        .unwrap_or(1.0)
}

fn either(first: Derived<Status>, second: Derived<Status>) -> Derived<Status> {
    Derived::new(move || Some(first.get()).filter(|status| *status != Status::Idle).unwrap_or_else(|| second.get()))
}

#[component]
pub(super) fn Curves(books: Books) -> impl IntoView {
    let Books { store, results, fishery, fleet, optima, .. } = books;
    let study = results.apart_from(move || vec![books.efforts()[fleet.get()]]);
    let work = compute(move || Some((study.get(), EffortCurves { fleet: fleet.get(), to: reach(books, fleet.get()) })));
    let (curve, status, count) = (work.latest(), either(work.status, books.status), books.efforts().len());
    let accounts = Derived::new(move || {
        Shared::new(
            curve
                .get()
                .map(|curve| harvest::accounts(&fishery.get(), &curve, optima.get().as_deref()))
                .unwrap_or_default(),
        )
    });
    let stocks = Derived::new(move || {
        Shared::new(curve.get().map(|curve| harvest::stocks(&fishery.get(), &curve)).unwrap_or_default())
    });
    let along = move || curve.get().map(|curve| words::along(&fishery.get(), &curve)).unwrap_or_default();
    let sentence = Derived::new(move || if count == 1 { books.told(words::trade_off) } else { along() });
    let losses =
        Derived::new(move || curve.get().map(|curve| words::thresholds(&fishery.get(), &curve)).unwrap_or_default());
    let gesture = Gesture::picks(move |at: Point| books.go([(fleet.peek(), at[0])], 3));
    let tools = move || {
        let study = results.study.peek();
        let names: Vec<_> = books.efforts().iter().map(|effort| study.model().name(effort.symbol()).clone()).collect();
        let options = names.iter().map(|name| format!("against {}", name.plain())).collect();
        (count > 1).then(|| {
            choice("Effort on the horizontal axis", options, fleet, move |k| {
                store.apply(|scenario| scenario.fleet = Some(names[k].spelling.clone()))
            })
        })
    };
    view! {
        <Card lead=true title="What lasts, by effort" figure=accounts sentence gesture status tools>
            <p class="aside hint">"Click to set the effort."</p>
        </Card>
        {(count > 1).then(|| view! { <MapCard books /> })}
        <Card title="The stocks that remain" figure=stocks sentence=losses gesture status=work.status />
    }
}

#[component]
fn MapCard(books: Books) -> impl IntoView {
    let Books { store, results, fishery, fleet, optima, .. } = books;
    let fleets = Derived::new(move || [0, fleet.get().max(1)]);
    let (goal, study) = (
        results.part(|study| study.goal()),
        results.apart_from(move || fleets.get().map(|k| books.efforts()[k]).to_vec()),
    );
    let work = compute(move || {
        Some((
            study.get(),
            EffortGrid { fleets: fleets.get(), to: fleets.get().map(|k| reach(books, k)), goal: goal.get() },
        ))
    });
    let map = work.latest();
    let figure = Derived::new(move || {
        Shared::new(
            map.get().map(|map| harvest::map(&fishery.get(), &map, optima.get().as_deref())).unwrap_or_default(),
        )
    });
    let sentence = Derived::new(move || books.told(words::trade_off));
    let shown = Derived::new(move || usize::from(goal.get() == Goal::Catch));
    let tools = move || {
        choice("What the map shows", vec!["rent".into(), "catch".into()], shown, move |k| {
            store.apply(|scenario| scenario.map = (k == 1).then(|| "catch".into()))
        })
    };
    let gesture = Gesture::picks(move |at: Point| books.go(fleets.peek().into_iter().zip(at), 3));
    view! { <Card title="Both fleets" figure sentence gesture status=either(work.status, books.status) tools /> }
}
