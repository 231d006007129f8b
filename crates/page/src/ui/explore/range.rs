//! The fields that set the range of the swept parameter.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use crate::ui::widgets::button::button;
use crate::ui::widgets::number_field::{Complaint, NumberField};
use creel_core::analysis::bifurcation::ParameterRange;
use creel_core::scenario::swept_name;
use leptos::prelude::*;

#[component]
pub fn RangeFields(results: Results, range: Derived<ParameterRange>) -> impl IntoView {
    let store = Store::get();
    let complaint = RwSignal::new(None);
    let name = results.part(move |study| swept_name(study.model(), range.get().parameter));
    let ends = Derived::new(move || [range.get().from, range.get().to]);

    let field = move |label: &'static str, end: usize| {
        let value = Derived::new(move || ends.get()[end]);
        let on_number = move |number| {
            let mut chosen = ends.peek();
            chosen[end] = number;
            store.edit("", |scenario| {
                scenario.range = Some(chosen);
                scenario.along = Some(name.peek().spelling);
            })
        };
        view! { <NumberField label value on_number complaint /> }.into_any()
    };
    let is_chosen = results.part(|study| study.scenario.range.is_some());
    let reset = move || {
        is_chosen.get().then(|| button("Whole slider", "quiet", move || store.apply(|scenario| scenario.range = None)))
    };
    view! {
        <div class="toolbar bounds hint" role="group" aria-label="Range of the parameter">
            <span class="check">
                {move || name.get().plain()}" from"{field("Start of the range", 0)}"to"{field("End of the range", 1)}
            </span>
            {reset}
            <span class="aside">"Click the plot to set the parameter."</span>
        </div>
        <Complaint text=complaint />
    }
}
