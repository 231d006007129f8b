//! The algebra behind a verdict on stability, for a student to check their own against: the roots, the
//! characteristic equation, the Routh-Hurwitz or Jury conditions and the Jacobian.

use crate::ui::state::derived::Derived;
use crate::ui::state::results::Results;
use crate::ui::widgets::math::{math, wrapping};
use crate::ui::widgets::table::{scrolling, table};
use creel_core::analysis::delay::planar_coefficients;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::analysis::law::Law;
use creel_core::language::Model;
use creel_core::report::derivation;
use leptos::prelude::*;

/// Matrices and polynomials are set out up to this many variables. Nobody checks a larger one by hand.
const MOST_VARIABLES: usize = 8;
/// Each delay adds a matrix, so the delayed values have a limit too.
const MOST_DELAYED_VALUES: usize = 4 * MOST_VARIABLES;
/// A delay equation has roots without end, and the rightmost ones decide.
const MOST_ROOTS: usize = 20;
const JURY_TABLE: &str = "With a₀ = 1, the row b of Jury’s table has bₖ = a₀aₖ − aₙaₙ₋ₖ, and each later row comes from the last in that way.";

#[component]
pub fn Roots(results: Results, point: Derived<Equilibrium>) -> impl IntoView {
    let content = move || {
        let point = point.get();
        let roots = &point.spectrum.roots;
        let headings = point.spectrum.law.words().parts_of_a_root;
        let rows = roots.iter().take(MOST_ROOTS).map(|&root| derivation::root(root)[..headings.len()].to_vec());
        let listed = (!roots.is_empty()).then(|| table("Roots", headings, rows));
        let equation = characteristic_equation(results.study.peek().model(), &point);
        view! {
            {listed}
            {equation.map(|equation| view! { <h2>"Characteristic equation"</h2> {equation} })}
        }
    };
    view! { <section class="roots">{content}</section> }
}

/// With a delay it is set out only in the planar case. Without one it is a polynomial, and comes with its conditions.
fn characteristic_equation(model: &Model, point: &Equilibrium) -> Option<AnyView> {
    let Equilibrium { linear, spectrum, .. } = point;
    let roots = &spectrum.roots;
    let paragraphs = |lines: [Vec<String>; 2]| lines.map(|pieces| view! { <p>{wrapping(&pieces)}</p> });

    if linear.longest_delay() > 0.0 && spectrum.law == Law::Flow {
        let coefficients = planar_coefficients(model, linear).filter(|_| !roots.is_empty())?;
        return Some(paragraphs(derivation::planar(coefficients)).into_any());
    }
    // A map's lags add roots of their own.
    if roots.len() < linear.dimension() || roots.len() > MOST_VARIABLES {
        return None;
    }

    let condition = |(markup, holds): (String, bool)| {
        view! {
            <li class:fails=!holds>
                {math(&markup)}" "
                <span class="verdict">{if holds { "is positive" } else { "is not positive" }}</span>
            </li>
        }
    };
    let heading = spectrum.law.words().conditions;
    let (conditions, note) = match spectrum.law {
        Law::Flow => (derivation::conditions(roots), None),
        Law::Map => (derivation::jury_conditions(roots), (roots.len() > 2).then_some(JURY_TABLE)),
    };
    let polynomial = view! {
        {paragraphs(derivation::polynomial(roots))}
        <h2>{heading}</h2>
        <ul class="conditions">{conditions.into_iter().map(condition).collect_view()}</ul>
        {note.map(|note| view! { <p class="aside">{note}</p> })}
    };
    Some(polynomial.into_any())
}

/// The Jacobian in symbols, and in numbers at the point.
#[component]
pub fn Jacobian(results: Results, point: Derived<Equilibrium>) -> impl IntoView {
    let study = results.study.peek();
    let equations = study.compiled.equations().ok()?;
    if equations.size() > MOST_VARIABLES || equations.lags.len() > MOST_DELAYED_VALUES {
        return None;
    }

    let matrices = derivation::matrices(study.model(), equations);
    let note = (matrices.len() > 1)
        .then_some("One matrix holds the slopes by present values, and one those by each delay's values.");
    let has_totals = !study.totals().is_empty();
    let in_symbols = matrices.iter().map(|matrix| match matrix.in_symbols(study.model(), equations) {
        Some(markup) => math(&markup).into_any(),
        None => view! { <p class="aside">"In symbols it is too long to show."</p> }.into_any(),
    });
    let in_symbols = in_symbols.collect_view();

    let in_numbers = move || {
        let point = point.get();
        (!point.spectrum.roots.is_empty())
            .then(|| matrices.iter().map(|matrix| math(&matrix.in_numbers(&point.linear))).collect_view())
    };
    Some(view! {
        <section class="wide jacobian">
            <h2>"Jacobian"</h2>
            {note.map(|note| view! { <p class="aside">{note}</p> })}
            {has_totals.then(|| view! {
                <p class="aside">"Each conserved total gives it a root of zero, which is left out of the roots."</p>
            })}
            {scrolling("Jacobian in symbols", in_symbols.into_any())}
            {scrolling("Jacobian in numbers", in_numbers.into_any())}
        </section>
    })
}
