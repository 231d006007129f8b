//! The `assume` lines, with both sides' values and whether they hold.

use crate::ui::state::deferred;
use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::widgets::math::math;
use creel_core::language::{Assumption, mathml};
use creel_core::report::assumption::{Check, Verdict, check};
use leptos::prelude::*;
use wasm_split_helpers::wasm_split;

#[component]
pub fn Assumptions(results: Results) -> impl IntoView {
    let checks = Derived::new(move || check(&results.numbers.get()));
    let failing = move || checks.get().iter().filter(|check| check.verdict != Verdict::Holds).count();
    (!results.study.peek().model().assumptions.is_empty()).then(|| {
        view! {
            <details class="assumptions">
                <summary>
                    "Assumptions" <span class="tag" class:fails=move || failing() != 0>
                        {move || match failing() {
                            0 => "all hold".to_owned(),
                            count => format!("{count} not met"),
                        }}
                    </span>
                </summary>
                {deferred::unless_embedded(move || list(results, checks))}
            </details>
        }
    })
}

#[wasm_split(views)]
fn list(results: Results, checks: Derived<Vec<Check>>) -> AnyView {
    let study = results.study.peek();
    let model = study.model();
    let row = |(index, assumption): (usize, &Assumption)| {
        let check = Derived::new(move || checks.get().swap_remove(index));
        view! {
            <li class:fails=move || check.get().verdict != Verdict::Holds>
                {math(&mathml::expression(model, &assumption.test.expr))}
                <span class="verdict">{move || check.get().words}</span>
                <span class="aside">{assumption.description.clone()}</span>
            </li>
        }
    };
    view! { <ul>{model.assumptions.iter().enumerate().map(row).collect_view()}</ul> }.into_any()
}
