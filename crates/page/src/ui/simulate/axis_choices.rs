//! The choice of the variables that the phase portrait has on its axes.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use leptos::prelude::*;

#[component]
pub fn AxisChoices(results: Results, axes: Derived<Vec<usize>>) -> impl IntoView {
    let store = Store::get();
    let count = Derived::new(move || axes.get().len());
    let total = results.study.peek().model().variables.len();
    let set = move |axes: Vec<usize>| {
        let study = results.study.peek();
        store.apply(|scenario| {
            scenario.axes = axes.iter().map(|&i| study.model().variables[i].name.spelling.clone()).collect()
        });
    };
    let choice = move |which: usize| {
        let option = |(index, variable): (usize, &creel_core::language::Variable)| {
            view! {
                <option value=index prop:selected=move || axes.get().get(which) == Some(&index)>
                    {variable.name.plain()}
                </option>
            }
        };
        let options = results.study.peek().model().variables.iter().enumerate().map(option).collect_view();
        let choose = move |event| {
            let mut axes = axes.peek();
            let chosen = event_target_value(&event).parse().unwrap_or(0);
            // Choosing what another axis has swaps the two.
            match axes.iter().position(|&other| other == chosen) {
                Some(other) => axes.swap(which, other),
                None => axes[which] = chosen,
            }
            set(axes);
        };
        view! {
            <select aria-label=["Horizontal axis", "Vertical axis", "Third axis"][which] on:change=choose>
                {options}
            </select>
        }
    };
    let resize = move |event| {
        let mut axes = axes.peek();
        let spare = (0..total).find(|i| !axes.contains(i));
        axes.extend(spare);
        axes.truncate(if event_target_checked(&event) { 3 } else { 2 });
        set(axes);
    };
    view! {
        {move || match count.get() {
            3 if total == 3 => ().into_any(),
            3 => [0, 1, 2].map(choice).into_any(),
            2 => {
                view! {
                    {choice(1)}
                    "against"
                    {choice(0)}
                }
                    .into_any()
            }
            _ => {
                (total > 1)
                    .then(|| {
                        view! {
                            <button type="button" class="quiet" on:click=move |_| set(vec![0, 1])>
                                "Two variables"
                            </button>
                        }
                    })
                    .into_any()
            }
        }}
        {(total > 2)
            .then(|| {
                view! {
                    <label class="check">
                        <input type="checkbox" prop:checked=move || count.get() == 3 on:change=resize />
                        "3-D"
                    </label>
                }
            })}
    }
}
