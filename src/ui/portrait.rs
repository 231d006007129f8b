//! The phase portrait, with its choice of axes.

use super::card::Card;
use super::derived::{Derived, Shared};
use super::store::{Sheet, Store};
use crate::plot::portrait;
use leptos::prelude::*;

#[component]
pub fn Portrait(sheet: Sheet) -> impl IntoView {
    let axes = sheet.part(|study| portrait::axes(study.model(), &study.scenario));
    let log = sheet.part(|study| study.scenario.log);
    (axes.peek().len() == 2).then(|| {
        let figure = Derived::new(move || {
            Shared::new(portrait::figure(&sheet.solved.get(), [axes.get()[0], axes.get()[1]], log.get()))
        });
        let sentence = Derived::new(move || sheet.solved.get().path(&axes.get()));
        let tools = move || view! { <AxisChoice sheet axes which=1/>"against"<AxisChoice sheet axes which=0/> };
        view! { <Card title="Phase portrait" figure sentence tools/> }
    })
}

#[component]
fn AxisChoice(sheet: Sheet, axes: Derived<Vec<usize>>, which: usize) -> impl IntoView {
    let (store, study) = (Store::get(), sheet.study.peek());
    let option = |(index, variable): (usize, &crate::language::Variable)| {
        view! { <option value=index prop:selected=move || axes.get().get(which) == Some(&index)>{variable.name.plain()}</option> }
    };
    let options = study.model().variables.iter().enumerate().map(option).collect_view();
    let choose = move |event| {
        let (mut axes, chosen) = (axes.peek(), event_target_value(&event).parse().unwrap_or(0));
        // Choosing what another axis has swaps the two.
        match axes.iter().position(|&other| other == chosen) {
            Some(other) => axes.swap(which, other),
            None => axes[which] = chosen,
        }
        store.apply(|scenario| {
            scenario.axes = axes.iter().map(|&i| study.model().variables[i].name.spelling.clone()).collect()
        });
    };
    view! { <select aria-label=["Horizontal axis", "Vertical axis"][which] on:change=choose>{options}</select> }
}
