//! The working behind a verdict, for a student to check their own against.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::widgets::math::{math, wrapping};
use crate::ui::widgets::table::{scrolling, table};
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::analysis::stability::sweep::planar_coefficients;
use creel_core::report::derivation;
use leptos::prelude::*;

/// Matrices and polynomials are set out up to this many variables.
const MOST_SHOWN: usize = 8;

#[component]
pub fn Roots(results: Results, point: Derived<Equilibrium>) -> impl IntoView {
    let content = move || {
        let Equilibrium { linear, spectrum, .. } = point.get();
        let (roots, lines) =
            (&spectrum.roots, |lines: [Vec<String>; 2]| lines.map(|pieces| view! { <p>{wrapping(&pieces)}</p> }));
        let listed = (!roots.is_empty()).then(|| {
            table(
                "Roots",
                &["Real part", "Imaginary part"],
                roots.iter().take(20).map(|&root| derivation::root(root).into()),
            )
        });
        let equation = match planar_coefficients(results.study.peek().model(), &linear).filter(|_| !roots.is_empty()) {
            Some(coefficients) if linear.longest_delay() > 0.0 => {
                Some(lines(derivation::planar(coefficients)).into_any())
            }
            _ if linear.longest_delay() > 0.0 || roots.len() != linear.size() || roots.len() > MOST_SHOWN => None,
            _ => {
                let condition = |(markup, holds): (String, bool)| {
                    view! {
                        <li class:fails=!holds>
                            {math(&markup)}" "
                            <span class="verdict">{if holds { "is positive" } else { "is not positive" }}</span>
                        </li>
                    }
                };
                let conditions = derivation::conditions(roots).into_iter().map(condition).collect_view();
                Some(
                    view! {
                        {lines(derivation::polynomial(roots))}
                        <h2>"Routh-Hurwitz conditions"</h2>
                        <ul class="conditions">{conditions}</ul>
                    }
                    .into_any(),
                )
            }
        };
        view! {
            {listed}
            {equation
                .map(|equation| {
                    view! {
                        <h2>"Characteristic equation"</h2>
                        {equation}
                    }
                })}
        }
    };
    view! { <section class="roots">{content}</section> }
}

#[component]
pub fn Jacobian(results: Results, point: Derived<Equilibrium>) -> impl IntoView {
    let study = results.study.peek();
    let equations = study
        .compiled
        .equations()
        .ok()
        .filter(|equations| equations.size() <= MOST_SHOWN && equations.lags.len() <= 4 * MOST_SHOWN)?;
    let matrices = derivation::matrices(study.model(), equations);
    let symbols = matrices.iter().map(|matrix| match matrix.in_symbols(study.model(), equations) {
        Some(markup) => math(&markup).into_any(),
        None => view! { <p class="aside">"In symbols it is too long to show."</p> }.into_any(),
    });
    let symbols = symbols.collect_view().into_any();
    let note = (matrices.len() > 1)
        .then_some("One matrix holds the slopes by present values, and one those by each delay's values.");
    let numbers = move || {
        let point = point.get();
        (!point.spectrum.roots.is_empty())
            .then(|| matrices.iter().map(|matrix| math(&matrix.in_numbers(&point.linear))).collect_view())
    };
    Some(view! {
        <section class="wide jacobian">
            <h2>"Jacobian"</h2>
            {note.map(|note| view! { <p class="aside">{note}</p> })}
            {scrolling("Jacobian in symbols", symbols)}
            {scrolling("Jacobian in numbers", numbers.into_any())}
        </section>
    })
}
