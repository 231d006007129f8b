//! How well a fit is known. It takes the Jacobian J of the residuals at the best fit, and gives intervals from the
//! covariance s²(JᵀJ)⁻¹ of the linearised problem, with Student's t (Bates and Watts 1988, chapter 2).

use crate::numerics::{Lu, dot, norm, unit_vector};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A 95% interval leaves 2.5% on each side.
const UPPER_QUANTILE: f64 = 0.975;
/// With more degrees of freedom than this, Student's t changes by about a part in ten thousand at most.
const MOST_DEGREES: usize = 10_000;

/// Two estimates this strongly correlated cannot be told apart.
const CONFOUNDED: f64 = 0.998;
/// Keeps the matrix regular. A direction that the data do not see gets its reciprocal as a variance.
const RIDGE: f64 = 1e-10;
/// A variance inflated by more than this, through correlation with the others, owes too much to the ridge.
const MOST_INFLATION: f64 = 1e-3 / RIDGE;
/// A column of the Jacobian below this share of the longest, or a slope below this, is the differences' own error.
const NOISE: f64 = 1e-7;
/// An interval that spans more than this logarithm each way, a factor of 8,000, says nothing.
const WIDEST_LOGARITHM: f64 = 9.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    /// At 95%. There is none if the data do not pin the value down.
    pub interval: Option<[f64; 2]>,
}

/// The covariance of the coordinates, in factors.
pub struct Covariance {
    /// The length of each column of the Jacobian. It is zero for a value that the data do not see.
    lengths: Vec<f64>,
    /// The inverse of JᵀJ, with those columns scaled to a length of 1.
    inverse: Vec<Vec<f64>>,
    /// Student's t times the residuals' standard deviation. There is none unless observations outnumber free values.
    margin: Option<f64>,
}

/// The multiple of a standard error that makes half a 95% interval. There is none with no degrees of freedom.
fn students_t(degrees: usize) -> Option<f64> {
    let distribution = StudentsT::new(0.0, 1.0, degrees.min(MOST_DEGREES) as f64).ok()?;
    Some(distribution.inverse_cdf(UPPER_QUANTILE))
}

impl Covariance {
    pub fn new(columns: &[Vec<f64>], sum_of_squares: f64, observations: usize) -> Covariance {
        let n = columns.len();
        let lengths: Vec<f64> = columns.iter().map(|column| norm(column)).collect();
        let least = NOISE * lengths.iter().copied().fold(0.0, f64::max);
        let lengths: Vec<f64> = lengths.into_iter().map(|length| if length > least { length } else { 0.0 }).collect();

        let cosine = |i: usize, j: usize| {
            let product = lengths[i] * lengths[j];
            if product == 0.0 { 0.0 } else { dot(&columns[i], &columns[j]) / product }
        };
        let mut inverse: Vec<Vec<f64>> = (0..n).map(|k| unit_vector(n, k)).collect();
        let lu = Lu::new(n, |i, j| if i == j { 1.0 + RIDGE } else { cosine(i, j) });
        if let Some(lu) = &lu {
            for column in &mut inverse {
                lu.solve(column);
            }
        }

        let degrees = observations.saturating_sub(n);
        let standard_deviation = (sum_of_squares / degrees as f64).sqrt();
        let margin = lu.and(students_t(degrees)).map(|t| t * standard_deviation);
        Covariance { lengths, inverse, margin }
    }

    /// For a quantity with this gradient. `at` gives it at an offset from the best fit. If `is_logarithmic`, the gradient
    /// and the offset are those of its logarithm.
    pub fn estimate(&self, gradient: &[f64], is_logarithmic: bool, at: impl Fn(f64) -> f64) -> Estimate {
        let half_width = self.half_width(gradient).filter(|&half| !is_logarithmic || half < WIDEST_LOGARITHM);
        Estimate { value: at(0.0), interval: half_width.map(|half| [at(-half), at(half)]) }
    }

    /// `None` if the quantity depends on a value, or a combination of values, that the data do not see.
    fn half_width(&self, gradient: &[f64]) -> Option<f64> {
        let scale = |(&slope, length): (&f64, &f64)| if slope.abs() < NOISE { 0.0 } else { slope / length };
        let scaled: Vec<f64> = gradient.iter().zip(&self.lengths).map(scale).collect();
        let variance: f64 = self.inverse.iter().zip(&scaled).map(|(row, part)| part * dot(row, &scaled)).sum();
        let variance_if_uncorrelated = dot(&scaled, &scaled);

        let half_width = self.margin? * variance.sqrt();
        (half_width.is_finite() && variance <= MOST_INFLATION * variance_if_uncorrelated).then_some(half_width)
    }

    /// The pairs of free values that the data cannot tell apart.
    pub fn confounded(&self) -> Vec<[usize; 2]> {
        let inverse = &self.inverse;
        let n = inverse.len();
        let pairs = (0..n).flat_map(|i| (i + 1..n).map(move |j| [i, j]));
        pairs.filter(|&[i, j]| inverse[i][j].abs() > CONFOUNDED * (inverse[i][i] * inverse[j][j]).sqrt()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn students_t_has_its_tabled_values() {
        for (degrees, t) in [(1, 12.706_204_7), (2, 4.302_652_73), (5, 2.570_581_84), (30, 2.042_272_46)] {
            assert_close(students_t(degrees).unwrap(), t, 1e-8);
        }
        assert_eq!(students_t(0), None);
    }

    #[test]
    fn students_t_falls_towards_the_normal_quantile() {
        let all: Vec<f64> = (1..=MOST_DEGREES).map(|degrees| students_t(degrees).unwrap()).collect();
        assert!(all.is_sorted_by(|earlier, later| earlier > later));
        assert_close(students_t(usize::MAX).unwrap(), 1.959_964, 2e-4);
    }

    /// The slope of a straight line has the variance s² / Σ(x − x̄)².
    #[test]
    fn a_straight_line_has_its_textbook_interval() {
        let columns = [vec![1.0; 4], vec![0.0, 1.0, 2.0, 3.0]];
        let slope = Covariance::new(&columns, 8.0, 4).estimate(&[0.0, 1.0], false, |offset| offset);
        assert_close(slope.interval.unwrap()[1], 4.302_652_73 * (4.0f64 / 5.0).sqrt(), 1e-8);
    }
}
