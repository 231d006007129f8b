//! Random food webs, whose equilibria can be had by linear algebra and whose stability by a run.

use super::equilibria_of;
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

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_lotka_volterra_list_is_the_exact_one((r, a) in webs()) {
        let n = r.len();
        let on_face = |mask: usize| {
            let alive = |i: usize| mask >> i & 1 == 1;
            let mut x: Vec<f64> = (0..n).map(|i| if alive(i) { -r[i] } else { 0.0 }).collect();
            Lu::new(n, |i, j| if alive(i) && alive(j) { a[i][j] } else { f64::from(i == j) })?.solve(&mut x);
            (0..n).all(|i| !alive(i) || x[i] > 0.0).then_some(x)
        };
        let (exact, found): (Vec<_>, _) = ((0..1 << n).filter_map(on_face).collect(), equilibria_of(&typed(&web_text(&r, &a, "", &vec![1.0; n]))));
        prop_assert_eq!((found.points.len(), found.gap), (exact.len(), None));
        for x in exact {
            prop_assert!(found.points.iter().any(|point| point.state.iter().zip(&x).all(|(a, b)| (a - b).abs() <= 1e-9 * b.abs())), "{x:?}");
        }
    }

    #[test]
    fn a_verdict_agrees_with_a_disturbed_run((r, a) in webs(), delay in prop_oneof![Just(0.0), 0.1..3.0]) {
        let lag = format!("(t - {delay})");
        for point in equilibria_of(&typed(&web_text(&r, &a, &lag, &vec![1.0; r.len()]))).points.iter().filter(|point| point.spectrum.leading().abs() > 0.02) {
            let start: Vec<f64> = point.state.iter().zip([1.0, 0.3, 0.8, 0.55, 0.1]).map(|(x, push)| x + 1e-8 * push * (1.0 + x)).collect();
            let end = 12.0 / point.spectrum.leading().abs();
            let mut run = typed(&format!("{} time 0 to {end}", web_text(&r, &a, &lag, &start))).run(Options { rtol: 1e-11, ..Options::default() });
            let late = run.sample(&(0..=20).map(|k| run.end * (1.0 - f64::from(k) / 100.0)).rev().collect::<Vec<_>>());
            let distance = late.series.iter().zip(&point.state).flat_map(|(values, x)| values.iter().map(move |v| (v - x).abs() / (1.0 + x))).fold(0.0, f64::max);
            prop_assert!(if point.stability() == Stable { distance < 1e-9 } else { distance > 1e-7 }, "{point:?} {distance}");
        }
    }
}
