//! The lowest value that a series has had by each time, from which an ensemble finds a risk.
//!
//! With white noise a run dips between its steps, and to look only at the steps would make a risk too small by an amount
//! that goes as the root of their length. So the minimum within each is drawn from that of a Brownian bridge between its
//! ends (Gobet, Weak approximation of killed diffusion using Euler schemes, 2000).

use super::diffusion::NearZero;
use super::run::{Run, Samples};
use crate::numerics::elementary::{exp, ln};
use crate::numerics::sort_by;

/// A smooth run is looked at this often in each step, on average.
const LOOKS_PER_STEP: usize = 8;
/// How far a formula moves with the noise is measured over this share of a step's deviation.
const NUDGE: f64 = 1e-4;

/// A series at some times, and the variance that the noise gives it per unit of time.
struct Knots {
    values: Vec<f64>,
    variances: Vec<f64>,
}

impl Run {
    /// One value for each of `times` that the run reached. They are in rising order. Wherever a formula is undefined it
    /// is passed over.
    pub fn lowest(&mut self, series: usize, times: &[f64]) -> Vec<f64> {
        let diffusion = self.rhs.system.diffusion.clone();
        let mut knots = match diffusion {
            Some(_) => self.drawing_times(0),
            None => self.drawing_times(LOOKS_PER_STEP * self.steps()),
        };
        knots.extend(times.iter().filter(|&&t| t <= self.end));
        sort_by(&mut knots, f64::total_cmp);
        knots.dedup();

        let Knots { values, variances } = self.knots(series, &knots);
        let fades = diffusion.is_some_and(|diffusion| diffusion.near_zero.get(series) == Some(&NearZero::Fades));
        let mut so_far = f64::NAN;
        let mut lowest = Vec::new();
        for (k, &t) in knots.iter().enumerate() {
            so_far = so_far.min(values[k]);
            if k > 0 && variances[k - 1] > 0.0 {
                let ends = [values[k - 1], values[k]];
                let variance = (variances[k - 1] * variances[k]).sqrt() * (t - knots[k - 1]);
                so_far =
                    so_far.min(bridge_minimum(ends, variance, fades, self.rhs.draws.minimum(series, knots[k - 1])));
            }
            if self.rhs.system.is_population(series) {
                so_far = so_far.max(0.0);
            }
            while times.get(lowest.len()) == Some(&t) {
                lowest.push(so_far);
            }
        }
        lowest
    }

    fn knots(&mut self, series: usize, times: &[f64]) -> Knots {
        let Samples { series: mut all, .. } = self.sample(times);
        let size = self.rhs.system.size();
        let mut variances = vec![0.0; times.len()];
        if self.rhs.system.diffusion.is_none() {
            return Knots { values: all.swap_remove(series), variances };
        }

        let mut state = vec![0.0; size];
        let mut coefficients = state.clone();
        let mut formulas = vec![0.0; all.len() - size];
        let nudge = NUDGE * ((self.end - self.start) / times.len() as f64).sqrt();
        for (k, &t) in times.iter().enumerate() {
            for source in 0..self.rhs.paths.len() {
                self.coefficients_at(source, t, &all, k, &mut state, &mut coefficients);
                let mut coefficient = coefficients.get(series).copied().unwrap_or(0.0);
                if series >= size {
                    // The gentler side is taken, so that a jump does not pass for a steep slope.
                    let [up, down] = [nudge, -2.0 * nudge].map(|by| {
                        state.iter_mut().zip(&coefficients).for_each(|(value, coefficient)| *value += by * coefficient);
                        self.evaluate_formulas(t, &state, &mut formulas);
                        (formulas[series - size] - all[series][k]).abs()
                    });
                    coefficient = up.min(down) / nudge;
                }
                variances[k] += coefficient * coefficient;
            }
        }
        Knots { values: all.swap_remove(series), variances }
    }
}

/// The minimum of a Brownian bridge with these ends and this variance over its length, for a `uniform` number. Where the
/// noise `fades` towards zero the bridge is that of the logarithm, which is exact for noise in proportion to the size.
fn bridge_minimum([first, last]: [f64; 2], variance: f64, fades: bool, uniform: f64) -> f64 {
    if fades {
        return exp(bridge_minimum([ln(first), ln(last)], variance / (first * last), false, uniform));
    }
    let rise = last - first;
    0.5 * (first + last - (rise * rise - 2.0 * variance * ln(uniform)).sqrt())
}
