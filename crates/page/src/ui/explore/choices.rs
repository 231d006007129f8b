//! The choices that Explore's cards have in common: a parameter to vary, a quantity to show, and values by a click.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::choice::choice;
use creel_core::analysis::explore::Quantity;
use creel_core::report::conserved::sum;
use creel_core::report::explore as words;
use creel_core::scenario::{Scenario, Setting, Study, quantities, swept_name};
use creel_core::text::to_figures;
use leptos::prelude::*;

/// A plot is some hundreds of pixels wide, so a click gives about three significant figures.
const CLICKED_FIGURES: usize = 3;

/// Sets parameters or conserved totals, given by index, to where a plot was clicked.
pub fn set_parameters(store: Store, values: &[(usize, f64)]) {
    let study = store.peek();
    let rounded: Vec<_> = values.iter().map(|&(index, value)| (index, to_figures(value, CLICKED_FIGURES))).collect();
    let _ = store.edit("", |scenario| {
        for (setting, value) in study.settings_for(&rounded) {
            if value != setting.value(&study.setup) {
                scenario.set(study.model(), setting, Some(value));
            }
        }
    });
}

/// The settings that make no difference while these parameters or totals are varied. A total has none of its own, and
/// the weights or the very existence of one may depend on any parameter.
pub fn swept_settings(study: &Study, varied: &[usize]) -> Vec<Setting> {
    if study.totals().is_empty() { varied.iter().map(|&index| Setting::Parameter(index)).collect() } else { Vec::new() }
}

/// A menu of the parameters and the conserved totals, each after the `preposition`. `choose` writes the chosen name to the scenario.
pub fn parameter_choice(
    results: Results,
    label: &'static str,
    preposition: &'static str,
    chosen: Derived<usize>,
    choose: fn(&mut Scenario, String),
) -> AnyView {
    let store = Store::get();
    let options = results.part(move |study| {
        let model = study.model();
        let parameters = model.parameters.iter().map(|parameter| parameter.name.plain());
        let totals = study.totals().into_iter().map(|total| format!("the total {}", sum(model, &total)));
        parameters.chain(totals).map(|name| format!("{preposition} {name}")).collect::<Vec<_>>()
    });
    let menu = move || {
        choice(label, options.get(), chosen, move |index| {
            let name = swept_name(results.study.peek().model(), index).spelling;
            store.apply(|scenario| choose(scenario, name))
        })
    };
    menu.into_any()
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
    // The members of families are many, so they come after all else.
    let model = study.model();
    let mut all = quantities(model);
    all.sort_by_cached_key(|(_, name)| model.find(name).and_then(|symbol| model.class_of(symbol)).is_some());
    for (quantity, link_name) in all {
        options.push(words::noun(study.model(), quantity).bare().to_owned());
        meanings.push(Some(quantity));
        link_names.push(Some(link_name));
    }

    let chosen = Derived::new(move || meanings.iter().position(|meaning| *meaning == shown.get()).unwrap_or(0));
    choice(label, options, chosen, move |option| store.apply(|scenario| scenario.plot = link_names[option].clone()))
}
