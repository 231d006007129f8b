//! The choice of the harvest rule that a run follows, and what that means for a slider.

use crate::ui::state::derived::Derived;
use crate::ui::state::store::Store;
use crate::ui::widgets::choice::choice;
use creel_core::language::Symbol;
use creel_core::scenario::{Study, View};
use leptos::prelude::*;

/// Whether the view shows runs under the chosen rule.
pub fn follows_rule(study: &Study) -> bool {
    matches!(study.scenario.view, View::Simulate | View::Equations)
}

/// The index of the rule that the view follows.
pub fn followed(study: &Study) -> Option<usize> {
    study.compiled.rule.filter(|_| follows_rule(study))
}

pub fn rule_choice(study: &Study) -> Option<AnyView> {
    let store = Store::get();
    let rules = &study.model().rules;
    let options =
        ["No harvest rule".to_owned()].into_iter().chain(rules.iter().map(|rule| format!("Rule: {}", rule.name)));
    let chosen: Derived<usize> = store.part(|study| study.compiled.rule.map_or(0, |rule| rule + 1));
    let choose = move |option: usize| store.apply(|scenario| *scenario = store.peek().choosing(option.checked_sub(1)));
    let is_shown = store.part(follows_rule);
    (!rules.is_empty()).then(|| {
        let menu = choice("Harvest rule", options.collect(), chosen, choose);
        view! { <div class="rule-choice" hidden=move || !is_shown.get()>{menu}</div> }.into_any()
    })
}

/// What to say under a parameter's slider, and whether the slider has no effect on the run.
pub fn note(study: &Study, parameter: usize) -> Option<(String, bool)> {
    let model = study.model();
    let is_managing = study.scenario.view == View::Manage && !model.rules.is_empty();
    let rule = followed(study).map(|rule| &model.rules[rule]);
    let sets = |symbol: &Symbol| model.on_slider(model.settable(*symbol)) == Symbol::Parameter(parameter);
    match rule {
        Some(rule) if model.decided.contains(&parameter) => {
            let is_idle = !rule.starts_from.contains(&parameter);
            let when = if is_idle { "" } else { ", from its first decision on" };
            Some((format!("The rule “{}” sets this{when}.", rule.name), is_idle))
        }
        _ if is_managing => {
            let is_set = model.rules.iter().all(|rule| rule.settings.iter().any(|(symbol, _)| sets(symbol)));
            let is_idle = model.rules.iter().all(|rule| !rule.starts_from.contains(&parameter));
            is_set.then(|| ("Here the rules set this.".to_owned(), is_idle))
        }
        Some(rule) if rule.sliders.contains(&parameter) => None,
        _ => {
            let owner = model.rules.iter().find(|rule| rule.sliders.contains(&parameter))?;
            Some((format!("It has an effect only under a rule, such as “{}”.", owner.name), false))
        }
    }
}
