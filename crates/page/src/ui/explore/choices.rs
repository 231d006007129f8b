//! The choices that Explore's cards have in common: a parameter to vary, a quantity to show, and values by a click.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::choice::choice;
use creel_core::analysis::explore::Quantity;
use creel_core::report::explore as words;
use creel_core::scenario::{Scenario, Setting, quantities};
use creel_core::text::to_figures;
use leptos::prelude::*;

/// A plot is some hundreds of pixels wide, so a click gives about three significant figures.
const CLICKED_FIGURES: usize = 3;

/// Sets parameters, given by index, to where a plot was clicked.
pub fn set_parameters(store: Store, values: &[(usize, f64)]) {
    let study = store.peek();
    let _ = store.edit("", |scenario| {
        for &(index, value) in values {
            scenario.set(study.model(), Setting::Parameter(index), Some(to_figures(value, CLICKED_FIGURES)));
        }
    });
}

/// A menu of the parameters, each after the `preposition`. It writes the chosen name to the scenario's `field`.
pub fn parameter_choice(
    results: Results,
    label: &'static str,
    preposition: &str,
    chosen: Derived<usize>,
    field: fn(&mut Scenario) -> &mut Option<String>,
) -> AnyView {
    let store = Store::get();
    let study = results.study.peek();
    let parameters = study.model().parameters.iter();
    let options = parameters.map(|parameter| format!("{preposition} {}", parameter.name.plain())).collect();
    choice(label, options, chosen, move |index| {
        let name = study.model().parameters[index].name.spelling.clone();
        store.apply(|scenario| *field(scenario) = Some(name))
    })
}

/// A menu of the quantities that can be plotted. `none` names the choice of no quantity, if that is one.
pub fn quantity_choice(
    results: Results,
    label: &'static str,
    none: Option<&str>,
    shown: Derived<Option<Quantity>>,
) -> AnyView {
    let store = Store::get();
    let study = results.study.peek();

    let mut options = Vec::new();
    let mut meanings = Vec::new();
    let mut link_names = Vec::new();
    if let Some(none) = none {
        options.push(none.to_owned());
        meanings.push(None);
        link_names.push(None);
    }
    for (quantity, link_name) in quantities(study.model()) {
        options.push(words::noun(study.model(), quantity).bare().to_owned());
        meanings.push(Some(quantity));
        link_names.push(Some(link_name));
    }

    let chosen = Derived::new(move || meanings.iter().position(|meaning| *meaning == shown.get()).unwrap_or(0));
    choice(label, options, chosen, move |option| store.apply(|scenario| scenario.plot = link_names[option].clone()))
}
