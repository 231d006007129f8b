//! The implicit three-stage Radau IIA method of order 5 (Hairer and Wanner, Solving Ordinary Differential Equations
//! II, section IV.8). The error is read from the collocation polynomial's defect inside the step as well as at its
//! start, so that values between steps are as good as those at their ends.

use super::field::Field;
use super::step::Step;
use super::trajectory::{Polynomial, evaluate, rebased};
use crate::numerics::Lu;
use num_complex::Complex64;

/// (4 − √6)/10, (4 + √6)/10 and 1.
const NODES: [f64; 3] = [0.155_051_025_721_682_2, 0.644_948_974_278_317_8, 1.0];
/// The eigenvalues of the inverse of the method's matrix, and the change of basis that separates them.
const REAL: f64 = 3.637_834_252_744_496;
const COMPLEX: Complex64 = Complex64::new(2.681_082_873_627_752, 3.050_430_199_247_411);
const FROM_BASIS: [[f64; 3]; 3] = [
    [0.091_232_394_870_892_94, -0.141_255_295_020_954_2, -0.030_029_194_105_147_424],
    [0.241_717_932_707_107, 0.204_129_352_293_799_93, 0.382_942_112_757_261_9],
    [0.966_048_182_615_093, 1.0, 0.0],
];
const TO_BASIS: [[f64; 3]; 3] = [
    [4.325_579_890_063_155, 0.339_199_251_815_809_9, 0.541_770_539_935_874_9],
    [-4.178_718_591_551_905, -0.327_682_820_761_062_4, 0.476_623_554_500_550_45],
    [-0.502_872_634_945_786_9, 2.571_926_949_855_605, -0.596_039_204_828_224_9],
];
const NEWTON_STEPS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Radau {
    jacobian: Vec<f64>,
    /// The time at which the Jacobian was taken, while it is still good.
    jacobian_at: Option<f64>,
    /// The step that the factors are for.
    factored_for: Option<f64>,
    real: Lu<f64>,
    complex: Lu<Complex64>,
    /// Each variable's change from the start of the step to the three nodes.
    changes: Vec<[f64; 3]>,
    rates: [Vec<f64>; 3],
    point: Vec<f64>,
    real_part: Vec<f64>,
    complex_part: Vec<Complex64>,
}

fn times(matrix: &[[f64; 3]; 3], v: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2])
}

fn collocation(start: f64, changes: [f64; 3]) -> Polynomial {
    let ([a, b, c], [p, q, r]) = (NODES, [0, 1, 2].map(|k| changes[k] / NODES[k]));
    let slope = (q - p) / (b - a);
    let cubic = ((r - q) / (c - b) - slope) / (c - a);
    [start, p - a * slope + a * b * cubic, slope - (a + b) * cubic, cubic, 0.0]
}

impl Radau {
    /// The error estimate shrinks as this power of the step.
    pub const ORDER: f64 = 4.0;

    /// Drops what was learnt about the equations, after they have changed.
    pub fn forget(&mut self) {
        self.jacobian_at = None;
    }

    /// `step.polynomials` holds a guess. A step whose equations cannot be solved gets an infinite error.
    pub fn attempt(&mut self, field: &mut Field, step: &mut Step) {
        let n = step.start.len();
        self.rates.iter_mut().chain([&mut self.point, &mut self.real_part]).for_each(|v| v.resize(n, 0.0));
        self.complex_part.resize(n, Complex64::ZERO);
        let mut solved = self.prepare(field, step) && self.newton(field, step);
        if !solved && self.jacobian_at != Some(step.t) {
            self.forget();
            solved = self.prepare(field, step) && self.newton(field, step);
        }
        if !solved {
            step.error.fill(f64::INFINITY);
            return;
        }
        for (i, &changes) in self.changes.iter().enumerate() {
            step.polynomials[i] = collocation(step.start[i], changes);
            step.end[i] = step.start[i] + changes[2];
            step.error[i] = 0.0;
        }
        field.rates(step.t + step.h, &step.end, &mut step.end_rate);
        for theta in [0.0, 0.4] {
            self.point.iter_mut().zip(&step.polynomials).for_each(|(value, c)| *value = evaluate(c, theta));
            field.rates(step.t + theta * step.h, &self.point, &mut self.real_part);
            self.real_part
                .iter_mut()
                .zip(&step.polynomials)
                .for_each(|(rate, c)| *rate -= rebased(c, theta, 1.0)[1] / step.h);
            self.real.solve(&mut self.real_part);
            for (error, defect) in step.error.iter_mut().zip(&self.real_part) {
                *error = if defect.is_nan() { f64::INFINITY } else { error.max(defect.abs()) };
            }
        }
    }

    fn prepare(&mut self, field: &mut Field, step: &Step) -> bool {
        let n = step.start.len();
        if self.jacobian_at.is_none() {
            self.differentiate(field, step);
        }
        if self.factored_for != Some(step.h) {
            field.work += n * n * n / 2;
            let shifted =
                |i: usize, j: usize, shift: Complex64| shift * (f64::from(i == j) / step.h) - self.jacobian[i * n + j];
            let regular = self.real.refactor(n, |i, j| shifted(i, j, REAL.into()).re)
                && self.complex.refactor(n, |i, j| shifted(i, j, COMPLEX));
            self.factored_for = regular.then_some(step.h);
        }
        self.factored_for.is_some()
    }

    /// Differences rather than the symbolic Jacobian, so that holds, slides and short lags are all included.
    fn differentiate(&mut self, field: &mut Field, step: &Step) {
        let n = step.start.len();
        let [here, moved, _] = &mut self.rates;
        self.jacobian.resize(n * n, 0.0);
        self.point.copy_from_slice(&step.start);
        field.rates(step.t, &self.point, here);
        for j in 0..n {
            let natural = if step.start[j] == 0.0 { step.h * here[j] } else { step.start[j] };
            let nudge = (1e-8 * natural.abs()).max(1e3 * step.noise[j] * step.h).min(1e-3 * natural.abs()).max(1e-300);
            self.point[j] += nudge;
            field.rates(step.t, &self.point, moved);
            for i in 0..n {
                let slope = (moved[i] - here[i]) / (self.point[j] - step.start[j]);
                self.jacobian[i * n + j] = if slope.is_finite() { slope } else { 0.0 };
            }
            self.point[j] = step.start[j];
        }
        (self.jacobian_at, self.factored_for) = (Some(step.t), None);
    }

    fn newton(&mut self, field: &mut Field, step: &mut Step) -> bool {
        let (n, h) = (step.start.len(), step.h);
        self.changes.clear();
        self.changes.extend(step.polynomials.iter().map(|c| NODES.map(|theta| evaluate(c, theta) - c[0])));
        let mut previous = f64::INFINITY;
        for iteration in 0..NEWTON_STEPS {
            field.work += 5 * n * n + 40 * n;
            for (k, rates) in self.rates.iter_mut().enumerate() {
                (0..n).for_each(|i| self.point[i] = step.start[i] + self.changes[i][k]);
                field.rates(step.t + NODES[k] * h, &self.point, rates);
            }
            for i in 0..n {
                let (f, w) = (times(&TO_BASIS, [0, 1, 2].map(|k| self.rates[k][i])), times(&TO_BASIS, self.changes[i]));
                self.real_part[i] = f[0] - REAL / h * w[0];
                self.complex_part[i] = Complex64::new(f[1], f[2]) - COMPLEX / h * Complex64::new(w[1], w[2]);
            }
            self.real.solve(&mut self.real_part);
            self.complex.solve(&mut self.complex_part);
            let mut size = 0.0f64;
            for i in 0..n {
                let update = times(&FROM_BASIS, [self.real_part[i], self.complex_part[i].re, self.complex_part[i].im]);
                (0..3).for_each(|k| self.changes[i][k] += update[k]);
                let memory = h / (1.0 + h * self.jacobian[i * n + i].abs());
                step.allowed[i] = step.tolerance(i, step.start[i] + self.changes[i][2], 100.0 * memory);
                let share = update.iter().map(|change| change.abs()).sum::<f64>() / step.allowed[i];
                size = size.max(if share.is_nan() { f64::INFINITY } else { share });
            }
            let contraction = size / previous;
            if size < 1e-3 || (iteration > 0 && contraction < 1.0 && size * contraction / (1.0 - contraction) < 0.01) {
                if iteration > 2 {
                    self.forget();
                }
                return true;
            }
            if size.is_infinite() || (iteration > 1 && contraction >= 1.0) {
                return size < 0.3;
            }
            previous = size;
        }
        false
    }
}
