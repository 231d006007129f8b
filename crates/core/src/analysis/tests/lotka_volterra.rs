//! Random food webs, whose equilibria can be had by linear algebra and whose stability by a run.

use super::equilibria_of;
use crate::analysis::equilibria::Equilibrium;
use crate::analysis::stability::Stability::Stable;
use crate::numerics::Lu;
use crate::solve::Options;
use crate::testing::{seeded, typed};
use proptest::prelude::*;

/// Growth rates and interactions, with crowding on the diagonal.
fn webs() -> impl Strategy<Value = (Vec<f64>, Vec<Vec<f64>>)> {
    (1..=5usize)
        .prop_flat_map(|n| {
            (prop::collection::vec(-1.0..2.0, n), prop::collection::vec(prop::collection::vec(-1.0..0.6f64, n), n))
        })
        .prop_map(|(r, mut a)| {
            (0..r.len()).for_each(|i| a[i][i] = -0.2 - a[i][i].abs());
            (r, a)
        })
}

/// `lag` is written after the partners in each equation.
fn web_text(r: &[f64], a: &[Vec<f64>], lag: &str, start: &[f64]) -> String {
    let line = |i: usize| {
        let terms: String = a[i].iter().enumerate().map(|(j, a)| format!(" + {a:e}*x{j}{lag}")).collect();
        format!("x{i}' = x{i}*({:e}{terms}); x{i}(0) = {:e}; population x{i};", r[i], start[i])
    };
    (0..r.len()).map(line).collect()
}

/// The equilibrium with just the species whose bits are set in `present`, if they are all positive there.
fn exact_equilibrium(r: &[f64], a: &[Vec<f64>], present: usize) -> Option<Vec<f64>> {
    let n = r.len();
    let is_present = |i: usize| (present >> i) & 1 == 1;
    let entry = |i: usize, j: usize| if is_present(i) && is_present(j) { a[i][j] } else { f64::from(i == j) };

    let mut x: Vec<f64> = (0..n).map(|i| if is_present(i) { -r[i] } else { 0.0 }).collect();
    Lu::new(n, entry)?.solve(&mut x);
    (0..n).all(|i| !is_present(i) || x[i] > 0.0).then_some(x)
}

/// How far a run that starts 1e-8 from an equilibrium is from it, once its leading root has had twelve e-foldings.
fn late_distance(r: &[f64], a: &[Vec<f64>], lag: &str, point: &Equilibrium) -> f64 {
    let pushes = [1.0, 0.3, 0.8, 0.55, 0.1];
    let start: Vec<f64> = point.state.iter().zip(pushes).map(|(x, push)| x + 1e-8 * push * (1.0 + x)).collect();
    let end = 12.0 / point.spectrum.leading().abs();
    let study = typed(&format!("{} time 0 to {end}", web_text(r, a, lag, &start)));
    let mut run = study.run(Options { rtol: 1e-11, ..Options::default() });

    let last_fifth: Vec<f64> = (0..=20).rev().map(|k| run.end * (1.0 - f64::from(k) / 100.0)).collect();
    let late = run.sample(&last_fifth);
    let curves = late.series.iter().zip(&point.state);
    curves.flat_map(|(values, x)| values.iter().map(move |value| (value - x).abs() / (1.0 + x))).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_lotka_volterra_list_is_the_exact_one((r, a) in webs()) {
        let n = r.len();
        let exact: Vec<_> = (0..1 << n).filter_map(|present| exact_equilibrium(&r, &a, present)).collect();
        let found = equilibria_of(&typed(&web_text(&r, &a, "", &vec![1.0; n])));

        prop_assert_eq!((found.points.len(), found.gap), (exact.len(), None));
        for x in exact {
            let is_it = |state: &[f64]| state.iter().zip(&x).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs());
            prop_assert!(found.points.iter().any(|point| is_it(&point.state)), "{x:?}");
        }
    }

    #[test]
    fn a_verdict_agrees_with_a_disturbed_run((r, a) in webs(), delay in prop_oneof![Just(0.0), 0.1..3.0]) {
        let lag = format!("(t - {delay})");
        let found = equilibria_of(&typed(&web_text(&r, &a, &lag, &vec![1.0; r.len()])));

        // A slower root would need too long a run.
        for point in found.points.iter().filter(|point| point.spectrum.leading().abs() > 0.02) {
            let distance = late_distance(&r, &a, &lag, point);
            let agrees = if point.stability() == Stable { distance < 1e-9 } else { distance > 1e-7 };
            prop_assert!(agrees, "{point:?} {distance}");
        }
    }
}
