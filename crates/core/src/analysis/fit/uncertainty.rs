//! Intervals from the linearised problem at the best fit, with Student's t.

use crate::numerics::{Lu, bisect};
use serde::{Deserialize, Serialize};

/// Two estimates this strongly correlated cannot be told apart.
const CONFOUNDED: f64 = 0.998;
/// Keeps the matrix regular. A variance that depends on it is that of a direction that the data do not see.
const RIDGE: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    /// At 95%. There is none if the data do not pin the value down.
    pub interval: Option<[f64; 2]>,
}

pub struct Spread {
    /// The length of each column of the Jacobian, and the inverse of the normal matrix with those scaled to 1.
    lengths: Vec<f64>,
    inverse: Vec<Vec<f64>>,
    /// Student's t times the residuals' standard deviation.
    width: f64,
}

/// The t beyond which 2.5% lies, from the series for whole degrees of freedom (Abramowitz and Stegun 26.7.3 and 26.7.4).
pub fn student(degrees: usize) -> f64 {
    let within = |t: f64| {
        let (angle, odd) = ((t / (degrees as f64).sqrt()).atan(), degrees % 2);
        let (mut term, mut sum) = (angle.sin() * if odd == 1 { angle.cos() } else { 1.0 }, 0.0);
        for k in (odd + 2..=degrees).step_by(2) {
            (sum, term) = (sum + term, term * angle.cos().powi(2) * (k - 1) as f64 / k as f64);
        }
        if odd == 1 { (angle + sum) * std::f64::consts::FRAC_2_PI } else { sum }
    };
    bisect(1.9, 13.0, 40, |t| within(t) < 0.95)
}

impl Spread {
    pub fn new(columns: &[Vec<f64>], sum_of_squares: f64, count: usize) -> Spread {
        let (n, dot) = (columns.len(), |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>());
        let lengths: Vec<f64> = columns.iter().map(|column| dot(column, column).sqrt()).collect();
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let lengths: Vec<f64> =
            lengths.into_iter().map(|length| if length > 1e-7 * longest { length } else { 0.0 }).collect();
        let entry = |i: usize, j: usize| {
            if lengths[i] * lengths[j] == 0.0 { 0.0 } else { dot(&columns[i], &columns[j]) / (lengths[i] * lengths[j]) }
        };
        let lu = Lu::new(n, |i, j| if i == j { 1.0 + RIDGE } else { entry(i, j) });
        let mut inverse: Vec<Vec<f64>> = (0..n).map(|k| (0..n).map(|j| f64::from(j == k)).collect()).collect();
        inverse.iter_mut().for_each(|column| lu.iter().for_each(|lu| lu.solve(column)));
        let degrees = count.saturating_sub(n);
        Spread {
            lengths,
            inverse,
            width: if degrees == 0 {
                f64::NAN
            } else {
                student(degrees.min(10_000)) * (sum_of_squares / degrees as f64).sqrt()
            },
        }
    }

    /// For a quantity with this gradient. `at` gives it at a distance from the best fit, which is a logarithm if it is `positive`.
    pub fn estimate(&self, gradient: &[f64], positive: bool, at: impl Fn(f64) -> f64) -> Estimate {
        let scaled: Vec<f64> = gradient
            .iter()
            .zip(&self.lengths)
            .map(|(&slope, length)| if slope.abs() < 1e-7 { 0.0 } else { slope / length })
            .collect();
        let variance: f64 = self
            .inverse
            .iter()
            .zip(&scaled)
            .map(|(row, a)| a * row.iter().zip(&scaled).map(|(entry, b)| entry * b).sum::<f64>())
            .sum();
        let (half, alone) = (self.width * variance.sqrt(), scaled.iter().map(|part| part * part).sum::<f64>());
        let is_known = half.is_finite() && variance <= 1e-3 / RIDGE * alone && (!positive || half < 9.0);
        Estimate { value: at(0.0), interval: is_known.then(|| [at(-half), at(half)]) }
    }

    pub fn confounded(&self) -> Vec<[usize; 2]> {
        let (n, inverse) = (self.lengths.len(), &self.inverse);
        (0..n)
            .flat_map(|i| (i + 1..n).map(move |j| [i, j]))
            .filter(|&[i, j]| inverse[i][j].abs() > CONFOUNDED * (inverse[i][i] * inverse[j][j]).sqrt())
            .collect()
    }
}

#[test]
fn students_t_has_its_tabled_values() {
    [(1, 12.706_204_7), (2, 4.302_652_73), (5, 2.570_581_84), (30, 2.042_272_46)]
        .into_iter()
        .for_each(|(degrees, t)| crate::testing::assert_close(student(degrees), t, 1e-8));
}
