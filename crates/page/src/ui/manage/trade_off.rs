//! Catch against risk, as one of the rules' own parameters is swept along its slider.

use super::comparison::Found;
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::answer::{figure_of, sentence_of};
use crate::ui::widgets::card::Card;
use crate::ui::widgets::choice::choice;
use crate::ui::widgets::progress::Progress;
use creel_charts::figures::manage as charts;
use creel_core::report::strategies as words;
use creel_core::scenario::{Setting, Study};
use leptos::prelude::*;

/// Each value takes as many runs as a rule does, so there are fewer of them. They are the first of the same draws.
const MOST_RUNS: usize = 200;

pub fn trade_off(results: Results, present: Found) -> AnyView {
    let store = Store::get();
    let study = move || results.study.peek();
    let sliders = study().rule_sliders();
    if sliders.is_empty() {
        let advice = "To see catch against risk, give a rule a parameter of its own, as S in rule escapement: u = max(0, 1 - S/x).";
        return view! { <p class="aside wide">{advice}</p> }.into_any();
    }

    let swept = results.part(|study| study.swept_rule_slider().unwrap_or(0));
    // Moving the swept slider, or one of another rule, changes no point of the curve.
    let all = sliders.clone();
    let numbers = results.apart_from(move || {
        let (study, swept) = (study(), swept.get());
        let is_read = |index: &usize| {
            study.model().rules.iter().any(|rule| rule.sliders.contains(&swept) && rule.sliders.contains(index))
        };
        all.iter().copied().filter(|index| *index == swept || !is_read(index)).map(Setting::Parameter).collect()
    });
    let wanted = move |study: &Study| {
        (study.terms(study.runs().min(MOST_RUNS), false), study.sweep(study.swept_rule_slider().unwrap_or(0)))
    };
    let found = Found::of(results.with_numbers(numbers), wanted);
    let figure = figure_of(found.latest, move |found| {
        let now = present.latest.get();
        charts::trade_off(&study(), found, now.as_deref())
    });
    let sentence = sentence_of(found.latest, move |found| words::sweep(&study(), found));

    let tools = move || {
        let (listed, study) = (sliders.clone(), study());
        let parameters = &study.model().parameters;
        let options = listed.iter().map(|&index| format!("Sweep {}", parameters[index].name.plain())).collect();
        let names: Vec<String> = listed.iter().map(|&index| parameters[index].name.spelling.clone()).collect();
        let chosen = Derived::new(move || listed.iter().position(|&index| index == swept.get()).unwrap_or(0));
        choice("Parameter to sweep", options, chosen, move |index| {
            store.apply(|scenario| scenario.along = names.get(index).cloned())
        })
    };
    view! {
        <Card title="Catch against risk" figure sentence status=found.shown tools>
            <Progress status=found.status doing="Running" />
        </Card>
    }
    .into_any()
}
