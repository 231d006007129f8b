use super::arclength::{ImplicitCurve, is_on};
use super::*;
use crate::task::finish;
use crate::testing::{assert_close, seeded};
use num_complex::Complex64 as C;
use proptest::prelude::*;

fn real_eigenvalues(n: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<C>> {
    eigenvalues(n, |i, j| entry(i, j).into())
}

/// Whether the lists are as long, and each wanted root has one this near. That suits roots that are all different.
fn has_roots(got: &[C], wanted: &[C], tolerance: f64) -> bool {
    got.len() == wanted.len() && wanted.iter().all(|want| got.iter().any(|root| (root - want).norm() <= tolerance))
}

#[test]
fn a_cyclic_matrix_of_any_size_has_the_roots_of_unity() {
    for n in 1..=12 {
        let roots = real_eigenvalues(n, |i, j| f64::from((i + 1) % n == j)).unwrap();
        let unity: Vec<C> = (0..n).map(|k| C::cis(std::f64::consts::TAU * k as f64 / n as f64)).collect();
        assert!(has_roots(&roots, &unity, 1e-12), "{n}: {roots:?}");
    }
}

#[test]
fn zero_and_defective_matrices_have_their_repeated_root() {
    for n in 0..=10 {
        assert_eq!(real_eigenvalues(n, |_, _| 0.0), Some(vec![C::ZERO; n]));
        let jordan = real_eigenvalues(n, |i, j| f64::from(i == j + 1) - f64::from(i == j)).unwrap();
        assert!(jordan.len() == n && jordan.iter().all(|root| (root + 1.0).norm() < 1e-12), "{n}: {jordan:?}");
    }
}

#[test]
fn a_companion_matrix_has_its_polynomials_roots_in_any_units() {
    // (x − 1)(x − 2)(x − 3)(x − 4) = x⁴ − 10x³ + 35x² − 50x + 24.
    let companion = |i: usize, j: usize| if i == 0 { [10.0, -35.0, 50.0, -24.0][j] } else { f64::from(i == j + 1) };
    for units in [[1.0; 4], [1e-40, 1e25, 1.0, 1e60]] {
        let roots = real_eigenvalues(4, |i, j| companion(i, j) * units[j] / units[i]).unwrap();
        assert!(has_roots(&roots, &[1.0, 2.0, 3.0, 4.0].map(C::from), 1e-11), "{roots:?}");
    }
}

#[test]
fn a_matrix_that_is_not_finite_has_no_eigenvalues_or_factors() {
    for bad in [f64::NAN, f64::INFINITY] {
        let entry = |i: usize, j: usize| if (i, j) == (1, 0) { bad } else { f64::from(i == j) };
        assert_eq!(real_eigenvalues(3, entry), None);
        assert!(Lu::new(3, entry).is_none());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_product_of_the_eigenvalues_is_the_determinant(n in 1..=6usize, parts in prop::collection::vec(-1.0..1.0f64, 72)) {
        let entry = |i: usize, j: usize| C::new(parts[2 * (i * n + j)], parts[2 * (i * n + j) + 1]);
        let product: C = eigenvalues(n, entry).unwrap().into_iter().product();
        prop_assert!((product - Lu::new(n, entry).unwrap().determinant()).norm() < 1e-11);
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn lu_solves(entries in prop::collection::vec(-1.0..1.0f64, 25), x in prop::collection::vec(-1.0..1.0f64, 5)) {
        let matrix_times = |x: &[f64]| -> Vec<f64> { entries.chunks(5).map(|row| dot(row, x)).collect() };
        let right_side = matrix_times(&x);

        let mut solution = right_side.clone();
        Lu::new(5, |i, j| entries[i * 5 + j]).unwrap().solve(&mut solution);
        prop_assert!(matrix_times(&solution).iter().zip(right_side).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}

#[test]
fn newton_takes_the_shortest_way_to_a_line_of_roots() {
    let domains = [Domain { nonnegative: false, scale: 1.0 }; 2];
    let mut x = [2.0, 2.0];
    let mut line = |x: &[f64]| Linearised { residuals: vec![x[0] + x[1] - 2.0], jacobian: vec![1.0, 1.0] };
    assert!(newton(&mut x, &domains, 10, &mut line));
    assert!(distance(&x, &[1.0, 1.0]) < 1e-4 && (x[0] + x[1] - 2.0).abs() < 1e-12, "{x:?}");
}

#[test]
fn a_circle_is_traced_once_round() {
    let mut circle = |point: &[f64]| vec![dot(point, point) - 1.0];
    let curve = ImplicitCurve { residuals: &mut circle, inside: &|_| true }.trace(&[1.0, 0.0]);
    assert_eq!(curve.first(), curve.last());

    let length: f64 = curve.windows(2).map(|chord| distance(&chord[0], &chord[1])).sum();
    assert_close(length, std::f64::consts::TAU, 1e-3);
    assert!(is_on(&curve, &[-0.6, 0.8]) && !is_on(&curve, &[-0.6, 0.7]));
}

#[test]
fn golden_sections_find_the_top_of_a_sine() {
    assert_close(golden_section(0.0, 3.0, 40, f64::sin), std::f64::consts::FRAC_PI_2, 1e-7);
}

#[test]
fn the_simplex_follows_rosenbrocks_valley_and_stops_at_a_jump() {
    let stop = Stop { width: 1e-9, evaluations: 1000 };
    let mut valley = |x: &[f64]| -(1.0 - x[0]).powi(2) - 100.0 * (x[1] - x[0] * x[0]).powi(2);
    let top = finish(nelder_mead(&[-1.2, 1.0], &[vec![0.1, 0.0], vec![0.0, 0.1]], stop, &mut valley));
    assert!(distance(&top.point, &[1.0, 1.0]) < 1e-7, "{top:?}");

    let mut ramp = |x: &[f64]| if x[0] <= 0.75 { x[0] } else { f64::NAN };
    assert_close(finish(nelder_mead(&[0.0], &[vec![0.1]], stop, &mut ramp)).value, 0.75, 1e-8);
}

/// Results depend on the sample points, so they must not change with the generator's version.
#[test]
fn the_random_numbers_are_those_of_splitmix64_from_zero() {
    let mut random = Random::default();
    for output in [0xe220_a839_7b1d_cdaf_u64, 0x6e78_9e6a_a1b9_65f4] {
        assert_eq!(random.uniform(), (output >> 11) as f64 / 2f64.powi(53));
    }
}

#[test]
fn the_generator_is_philox() {
    // A known answer of its authors, for the counter and the key 0.
    let words: [u32; 4] = [0x6627_e8d5, 0xe169_c58d, 0xbc57_ac4c, 0x9b00_dbd8];
    for (run, word) in (0..).zip(words) {
        let expected = draws::normal_quantile((f64::from(word) + 0.5) / 2f64.powi(32));
        assert_eq!(Draws { seed: 0, run }.normal(0, -0.0), expected);
    }
}

#[test]
fn normal_quantiles_have_eight_figures() {
    use statrs::distribution::{ContinuousCDF, Normal};
    for p in (1..330).map(|k| 2f64.powf(-1.0 - f64::from(k) / 10.0)).flat_map(|p| [p, 1.0 - p]) {
        crate::testing::assert_close(draws::normal_quantile(p), Normal::standard().inverse_cdf(p), 1e-8);
    }
}
