//! The cards for a model with classes: an equilibrium class by class, and what a Leslie matrix comes to.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::work::compute;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::table::table;
use creel_charts::figures::classes as charts;
use creel_core::analysis::demography::is_a_matrix;
use creel_core::language::{Family, Symbol};
use creel_core::report::classes as words;
use creel_core::report::noun::{Noun, sentence};
use creel_core::report::stocks::places_of;
use creel_core::scenario::Study;
use creel_core::text::figures;
use creel_jobs::StableGrowth;
use leptos::prelude::*;

/// More families than this would push the stability of the equilibrium out of sight.
const MOST_FAMILIES: usize = 3;
/// The parameters that matter most, and the figures of their elasticities.
const MOST_PARAMETERS: usize = 10;
const FIGURES: usize = 3;

/// Bars for each family, while the equilibrium has any of it.
#[component]
pub fn ByClass(results: Results, state: Derived<Vec<f64>>) -> impl IntoView {
    let study = results.study.peek();
    let card = |(family, places): (&Family, Vec<usize>)| {
        let title = format!("Each class of {} there", Noun::family(family).the());
        let family = StoredValue::new(family.clone());
        let values = Derived::new(move || {
            let state = state.get();
            places.iter().map(|&place| state.get(place).copied().unwrap_or(0.0)).collect::<Vec<f64>>()
        });
        let is_present = Derived::new(move || values.get().iter().any(|&value| value != 0.0));
        let figure = Derived::new(move || {
            Shared::new(charts::bars(results.study.peek().model(), &family.read_value(), &values.get(), None))
        });
        let sentence = Derived::new(move || sentence(&words::spread(&family.read_value(), &values.get())));
        move || {
            is_present.get().then(|| untrack(|| view! { <Card title=Derived::fixed(title.clone()) figure sentence /> }))
        }
    };
    let families = study.model().families.iter().filter_map(|family| Some((family, places_of(study.model(), family)?)));
    families.take(MOST_FAMILIES).map(card).collect_view()
}

/// Whether the model is a projection matrix of two classes or more.
pub fn has_demography(study: &Study) -> bool {
    study.compiled.equations().is_ok_and(|equations| equations.size() > 1 && is_a_matrix(equations, &study.setup))
}

#[component]
pub fn DemographyCard(results: Results) -> impl IntoView {
    let work = compute(move || Some((results.numbers.get(), StableGrowth)));
    let found = work.latest();
    let figure = figure_of(found, move |found| charts::demography(results.study.peek().model(), found));
    let sentence = sentence_of(found, move |found| words::demography(results.study.peek().model(), found));
    let elasticities = move || {
        let study = results.study.peek();
        let found = found.get().filter(|found| !found.parameters.is_empty())?;
        let row = |&(index, elasticity): &(usize, f64)| {
            let noun = match study.model().class_of(Symbol::Parameter(index)) {
                Some((family, _)) => {
                    Noun { symbol: study.model().parameters[index].name.plain(), ..Noun::family(family) }
                }
                None => Noun::of(study.model(), Symbol::Parameter(index)),
            };
            vec![noun.title(), figures(elasticity, FIGURES)]
        };
        let rows = found.parameters.iter().take(MOST_PARAMETERS).map(row);
        let table = table("Elasticities", &["A rise of 1% in", "changes λ by (%)"], rows);
        Some(view! { <h2>"What the growth rate depends on most"</h2> {table} })
    };
    view! {
        <Card lead=true title="Growth rate and stable distribution" figure sentence status=work.status />
        <section>{elasticities}</section>
    }
}
