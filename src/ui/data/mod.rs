//! The Data view: a table, the model beside it, and the fit.

mod columns;
mod evidence;
mod fitter;
mod fitting;
mod intake;

use super::card::Card;
use super::derived::{Derived, Shared};
use super::sheet::Sheet;
use super::work::compute;
use crate::analysis::fit::Data;
use crate::analysis::fit::overlay::{Overlay, has_one_stock};
use crate::api::jobs::{Assess, Compare};
use crate::language::Model;
use crate::plot::{self, Figure};
use crate::report::fit as words;
use columns::Columns;
pub use evidence::Evidence;
use fitter::Fitter;
use fitting::Fitting;
use intake::{Intake, Opener};
use leptos::prelude::*;

#[component]
pub fn DataView(sheet: Sheet) -> impl IntoView {
    let evidence = Evidence::new(sheet);
    let is_usable = Derived::new(move || evidence.usable().is_some());
    view! {
        <Intake sheet />
        {move || is_usable.get().then(|| untrack(|| view! { <Plots evidence /> }.into_any()))}
        <section class="wide table-in" class:first=move || !is_usable.get()>
            <Columns evidence />
            <Opener evidence />
        </section>
    }
}

#[component]
fn Plots(evidence: Evidence) -> impl IntoView {
    let sheet = evidence.sheet;
    let work = compute(move || Some((sheet.numbers.get(), Compare(Data::clone(&*evidence.usable()?)))));
    let overlay = work.latest();
    let drawn = move |draw: fn(&Model, &Overlay) -> Figure| {
        Derived::new(move || {
            Shared::new(overlay.get().map(|overlay| draw(sheet.study.peek().model(), &overlay)).unwrap_or_default())
        })
    };
    let told = move |tell: fn(&Overlay) -> String| {
        Derived::new(move || overlay.get().map(|overlay| tell(&overlay)).unwrap_or_default())
    };
    let (fitter, present, misfit) = (Fitter::new(evidence), drawn(plot::fit::beside), told(words::misfit));
    // Until it is applied, the fit is drawn beside the sliders' curve.
    let proposed = compute(move || {
        let fitted = fitter.fitted.get().filter(|_| !fitter.is_applied.get())?;
        let mut scenario = fitted.before.scenario.clone();
        fitted.write(&mut scenario, true);
        Some((Shared::new(scenario.study().ok()?), Compare(Data::clone(&*evidence.usable()?))))
    });
    let figure = Derived::new(move || {
        proposed.answer.get().map_or(present.get(), |fit| Shared::new(plot::fit::with_fit(&present.get(), &fit)))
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
        <Fitting evidence fitter />
        <Card title="Residuals" figure=drawn(plot::fit::residuals) sentence=told(words::residuals) status=work.status />
        {has_one_stock(sheet.study.peek().model()).then(|| view! { <StockStatus evidence /> })}
    }
}

#[component]
fn StockStatus(evidence: Evidence) -> impl IntoView {
    let work = compute(move || Some((evidence.sheet.numbers.get(), Assess(Data::clone(&*evidence.usable()?)))));
    let path = work.latest();
    let figure = Derived::new(move || Shared::new(path.get().map(|path| plot::fit::status(&path)).unwrap_or_default()));
    let sentence = Derived::new(move || path.get().map(|path| words::status(&path)).unwrap_or_default());
    view! { <Card title="The stock against MSY" figure sentence status=work.status /> }
}
