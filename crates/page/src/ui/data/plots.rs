//! The model over the data, the residuals, and the stock's status. They are shown once the table can be used.

use super::Dataset;
use super::fit_panel::FitPanel;
use super::fit_state::FitState;
use super::projection::ProjectionOrOffer;
use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use creel_charts::Figure;
use creel_charts::figures::fit as charts;
use creel_core::analysis::fit::overlay::has_one_stock;
use creel_core::report::fit as words;
use creel_jobs::{ModelOverData, StockStatus};
use leptos::prelude::*;

#[component]
pub fn Plots(dataset: Dataset) -> impl IntoView {
    let results = dataset.results;
    let fit = FitState::new(dataset);
    let work = compute(move || Some((results.numbers.get(), ModelOverData(dataset.for_a_job()?))));
    let overlay = work.latest();

    let at_sliders = figure_of(overlay, move |overlay| charts::beside(results.study.peek().model(), overlay));
    let figure = with_unapplied_fit(at_sliders, dataset, fit);
    let misfit = sentence_of(overlay, words::misfit);
    let sentence = Derived::new(move || match fit.fitted.get() {
        None => misfit.get(),
        Some(fitted) if fit.is_applied.get() => {
            let estimates = words::estimates(fitted.before.model(), &fitted.free, &fitted.fit);
            format!("{} {estimates}", misfit.get())
        }
        Some(_) => misfit.get() + " The dashed curve is the fit, which is not applied.",
    });

    let residuals = figure_of(overlay, move |overlay| charts::residuals(results.study.peek().model(), overlay));
    view! {
        <Card lead=true title="Model and data" figure sentence status=work.status />
        <FitPanel dataset fit />
        <Card title="Residuals" figure=residuals sentence=sentence_of(overlay, words::residuals) status=work.status />
        {has_one_stock(results.study.peek().model()).then(|| view! { <StockStatusCard dataset /> })}
        <ProjectionOrOffer dataset />
    }
}

/// Until a fit is applied, its curve is drawn beside the one that the sliders give.
fn with_unapplied_fit(figure: Derived<Shared<Figure>>, dataset: Dataset, fit: FitState) -> Derived<Shared<Figure>> {
    let work = compute(move || {
        let fitted = fit.fitted.get().filter(|_| !fit.is_applied.get())?;
        let mut scenario = fitted.before.scenario.clone();
        fitted.apply(&mut scenario);
        Some((Shared::new(scenario.study().ok()?), ModelOverData(dataset.for_a_job()?)))
    });
    Derived::new(move || match work.answer.get() {
        Some(overlay) => Shared::new(charts::with_fit(&figure.get(), &overlay)),
        None => figure.get(),
    })
}

#[component]
fn StockStatusCard(dataset: Dataset) -> impl IntoView {
    let work = compute(move || Some((dataset.results.numbers.get(), StockStatus(dataset.for_a_job()?))));
    let history = work.latest();
    let figure = figure_of(history, |history| charts::status(history));
    let sentence = sentence_of(history, |history| words::status(history));
    view! { <Card title="The stock against MSY" figure sentence status=work.status /> }
}
