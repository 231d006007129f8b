//! The Data view: a table, the model beside it, and the fit.

mod columns;
mod dataset;
mod fitter;
mod fitting;
mod intake;

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::card::Card;
use columns::Columns;
use creel_charts::{self as charts, Figure};
use creel_core::analysis::fit::Data;
use creel_core::analysis::fit::overlay::{Overlay, has_one_stock};
use creel_core::language::Model;
use creel_core::report::fit as words;
use creel_jobs::{ModelOverData, StockStatus};
pub use dataset::Dataset;
use fitter::Fitter;
use fitting::Fitting;
use intake::{Intake, Opener};
use leptos::prelude::*;

#[component]
pub fn DataView(results: Results) -> impl IntoView {
    let dataset = Dataset::new(results);
    let is_usable = Derived::new(move || dataset.usable().is_some());
    view! {
        <Intake results />
        {move || is_usable.get().then(|| untrack(|| view! { <Plots dataset /> }.into_any()))}
        <section class="wide table-in" class:first=move || !is_usable.get()>
            <Columns dataset />
            <Opener dataset />
        </section>
    }
}

#[component]
fn Plots(dataset: Dataset) -> impl IntoView {
    let results = dataset.results;
    let work = compute(move || Some((results.numbers.get(), ModelOverData(Data::clone(&*dataset.usable()?)))));
    let overlay = work.latest();
    let drawn = move |draw: fn(&Model, &Overlay) -> Figure| {
        Derived::new(move || {
            Shared::new(overlay.get().map(|overlay| draw(results.study.peek().model(), &overlay)).unwrap_or_default())
        })
    };
    let told = move |tell: fn(&Overlay) -> String| {
        Derived::new(move || overlay.get().map(|overlay| tell(&overlay)).unwrap_or_default())
    };
    let (fitter, present, misfit) = (Fitter::new(dataset), drawn(charts::figures::fit::beside), told(words::misfit));
    // Until it is applied, the fit is drawn beside the sliders' curve.
    let proposed = compute(move || {
        let fitted = fitter.fitted.get().filter(|_| !fitter.is_applied.get())?;
        let mut scenario = fitted.before.scenario.clone();
        fitted.write(&mut scenario, true);
        Some((Shared::new(scenario.study().ok()?), ModelOverData(Data::clone(&*dataset.usable()?))))
    });
    let figure = Derived::new(move || {
        proposed
            .answer
            .get()
            .map_or(present.get(), |fit| Shared::new(charts::figures::fit::with_fit(&present.get(), &fit)))
    });
    let sentence = Derived::new(move || match (fitter.fitted.get(), fitter.is_applied.get()) {
        (Some(fitted), true) => {
            format!("{} {}", misfit.get(), words::estimates(fitted.before.model(), &fitted.free, &fitted.fit))
        }
        (Some(_), false) => misfit.get() + " The dashed curve is the fit, which is not applied.",
        (None, _) => misfit.get(),
    });
    view! {
        <Card lead=true title="Model and data" figure sentence status=work.status />
        <Fitting dataset fitter />
        <Card title="Residuals" figure=drawn(charts::figures::fit::residuals) sentence=told(words::residuals) status=work.status />
        {has_one_stock(results.study.peek().model()).then(|| view! { <StockStatusCard dataset /> })}
    }
}

#[component]
fn StockStatusCard(dataset: Dataset) -> impl IntoView {
    let work = compute(move || Some((dataset.results.numbers.get(), StockStatus(Data::clone(&*dataset.usable()?)))));
    let path = work.latest();
    let figure = Derived::new(move || {
        Shared::new(path.get().map(|path| charts::figures::fit::status(&path)).unwrap_or_default())
    });
    let sentence = Derived::new(move || path.get().map(|path| words::status(&path)).unwrap_or_default());
    view! { <Card title="The stock against MSY" figure sentence status=work.status /> }
}
