//! The implicit three-stage Radau IIA method of order 5 (Hairer and Wanner, Solving Ordinary Differential Equations
//! II, section IV.8), for stiff equations. A step's start, length and a guess at its curves go in, and its end, error
//! estimate and dense output come out.
//!
//! The error is read from the collocation polynomial's defect inside the step as well as at its start, so that values
//! between steps are as good as those at their ends.

use super::polynomial::{Polynomial, evaluate, slope};
use super::right_hand_side::RightHandSide;
use super::step::Step;
use crate::numerics::Lu;
use num_complex::Complex64;

const STAGES: usize = 3;
/// The last stage, which is the end of the step.
const LAST: usize = STAGES - 1;
/// (4 − √6)/10, (4 + √6)/10 and 1.
const NODES: [f64; STAGES] = [0.155_051_025_721_682_2, 0.644_948_974_278_317_8, 1.0];
/// The eigenvalues of the inverse of the method's matrix. In the basis of its eigenvectors, Newton's equations fall
/// apart into one real and one complex system, each of the model's own size.
const REAL_EIGENVALUE: f64 = 3.637_834_252_744_496;
const COMPLEX_EIGENVALUE: Complex64 = Complex64::new(2.681_082_873_627_752, 3.050_430_199_247_411);
const FROM_EIGENBASIS: [[f64; STAGES]; STAGES] = [
    [0.091_232_394_870_892_94, -0.141_255_295_020_954_2, -0.030_029_194_105_147_424],
    [0.241_717_932_707_107, 0.204_129_352_293_799_93, 0.382_942_112_757_261_9],
    [0.966_048_182_615_093, 1.0, 0.0],
];
const TO_EIGENBASIS: [[f64; STAGES]; STAGES] = [
    [4.325_579_890_063_155, 0.339_199_251_815_809_9, 0.541_770_539_935_874_9],
    [-4.178_718_591_551_905, -0.327_682_820_761_062_4, 0.476_623_554_500_550_45],
    [-0.502_872_634_945_786_9, 2.571_926_949_855_605, -0.596_039_204_828_224_9],
];
/// The shares of the step at which the defect is measured: the start, and midway between the first two nodes. At the
/// nodes themselves it is zero.
const DEFECT_POINTS: [f64; 2] = [0.0, 0.4];

/// If Newton's method needs more iterations than this, a shorter step is the cheaper cure.
const MOST_ITERATIONS: usize = 8;
/// If it needs more than this, the Jacobian has gone stale.
const MOST_ITERATIONS_WITH_GOOD_JACOBIAN: usize = 3;
/// The first corrections may grow and still converge, so growth counts as divergence only after this many.
const ITERATIONS_BEFORE_DIVERGENCE: usize = 2;
/// A correction of this share of the tolerance ends the iteration, whatever its rate of convergence.
const NEGLIGIBLE_CORRECTION: f64 = 1e-3;
/// It also ends once all the corrections still to come should add up to this share.
const NEGLIGIBLE_REMAINDER: f64 = 0.01;
/// Corrections that have stopped shrinking under this share are put down to rounding, and the step stands.
const HARMLESS_CORRECTION: f64 = 0.3;
/// The tolerance is kept this far above the rounding error, so that the iteration can reach a small share of it.
const ROUNDING_MARGIN: f64 = 100.0;

/// A finite difference moves a variable by this share of its size, which is about the root of a float's precision.
const RELATIVE_INCREMENT: f64 = 1e-8;
/// It moves by at least this many times the rounding error of a step, so that the difference is not all rounding.
const INCREMENT_OVER_ROUNDING: f64 = 1e3;
/// It moves by at most this share of its size, so that the difference is still a derivative.
const MOST_RELATIVE_INCREMENT: f64 = 1e-3;
/// A variable at rest at zero has no size, and moves by this.
const LEAST_INCREMENT: f64 = 1e-300;

/// The work of an iteration for each entry of the Jacobian: one real and one complex product.
const WORK_PER_ENTRY: usize = 5;
/// Its work for each variable, mostly in the changes of basis.
const WORK_PER_VARIABLE: usize = 40;

#[derive(Clone, Debug, Default)]
pub struct Radau {
    /// Row by row.
    jacobian: Vec<f64>,
    /// The time at which the Jacobian was taken, while it is still good.
    jacobian_at: Option<f64>,
    /// The length of step that the factors are for.
    factored_for: Option<f64>,
    real_factors: Lu<f64>,
    complex_factors: Lu<Complex64>,
    /// Each variable's change from the start of the step to each node. These are the unknowns.
    changes: Vec<[f64; STAGES]>,
    /// The rates at each node.
    rates: [Vec<f64>; STAGES],
    /// Scratch space for a state.
    point: Vec<f64>,
    /// The right-hand side of the real system, and then its solution.
    real_part: Vec<f64>,
    /// The same for the complex system.
    complex_part: Vec<Complex64>,
}

impl Radau {
    /// The error estimate shrinks as this power of the step.
    pub const ERROR_ORDER: f64 = 4.0;

    /// To be called when the equations have changed form, or the method has been idle.
    pub fn discard_jacobian(&mut self) {
        self.jacobian_at = None;
    }

    /// `step.polynomials` holds a guess. A step whose equations cannot be solved gets an infinite error.
    pub fn attempt(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        self.allocate(step.size());

        let mut is_solved = self.solve_stages(rhs, step);
        if !is_solved && self.jacobian_at != Some(step.t) {
            self.discard_jacobian();
            is_solved = self.solve_stages(rhs, step);
        }
        if !is_solved {
            step.error.fill(f64::INFINITY);
            return;
        }

        for (i, &changes) in self.changes.iter().enumerate() {
            step.polynomials[i] = collocation_polynomial(step.start[i], changes);
            step.end[i] = step.start[i] + changes[LAST];
        }
        rhs.rates(step.t + step.h, &step.end, &mut step.end_rate);
        self.estimate_error(rhs, step);
    }

    /// Most runs never take an implicit step, so the space is not set aside before the first.
    fn allocate(&mut self, size: usize) {
        for rates in &mut self.rates {
            rates.resize(size, 0.0);
        }
        self.point.resize(size, 0.0);
        self.real_part.resize(size, 0.0);
        self.complex_part.resize(size, Complex64::ZERO);
    }

    /// Finds `changes`, and says whether that worked.
    fn solve_stages(&mut self, rhs: &mut RightHandSide, step: &mut Step) -> bool {
        if self.jacobian_at.is_none() {
            self.update_jacobian(rhs, step);
        }
        if self.factored_for != Some(step.h) {
            self.factor(rhs, step);
        }
        self.factored_for.is_some() && self.newton(rhs, step)
    }

    /// Differences rather than the symbolic Jacobian, so that holds, slides and short lags are all included.
    fn update_jacobian(&mut self, rhs: &mut RightHandSide, step: &Step) {
        let n = step.size();
        let [here, moved, _] = &mut self.rates;
        self.jacobian.resize(n * n, 0.0);
        self.point.copy_from_slice(&step.start);
        rhs.rates(step.t, &self.point, here);

        for j in 0..n {
            let size = if step.start[j] == 0.0 { (step.h * here[j]).abs() } else { step.start[j].abs() };
            self.point[j] += (RELATIVE_INCREMENT * size)
                .max(INCREMENT_OVER_ROUNDING * step.rounding[j] * step.h)
                .min(MOST_RELATIVE_INCREMENT * size)
                .max(LEAST_INCREMENT);
            rhs.rates(step.t, &self.point, moved);

            let increment = self.point[j] - step.start[j];
            for i in 0..n {
                let derivative = (moved[i] - here[i]) / increment;
                // A complex division squares its divisor. The Jacobian only steers Newton's method, and can lack an entry.
                self.jacobian[i * n + j] = if (derivative * derivative).is_finite() { derivative } else { 0.0 };
            }
            self.point[j] = step.start[j];
        }

        self.jacobian_at = Some(step.t);
        self.factored_for = None;
    }

    /// Factors (λ/h) I − J for each eigenvalue λ.
    fn factor(&mut self, rhs: &mut RightHandSide, step: &Step) {
        let n = step.size();
        rhs.work += n * n * n / 2;

        let entry = |i: usize, j: usize, eigenvalue: Complex64| {
            eigenvalue * (f64::from(i == j) / step.h) - self.jacobian[i * n + j]
        };
        let is_regular = self.real_factors.refactor(n, |i, j| entry(i, j, REAL_EIGENVALUE.into()).re)
            && self.complex_factors.refactor(n, |i, j| entry(i, j, COMPLEX_EIGENVALUE));
        self.factored_for = is_regular.then_some(step.h);
    }

    /// The simplified Newton iteration, from the guess in `step.polynomials`. Says whether it converged.
    fn newton(&mut self, rhs: &mut RightHandSide, step: &mut Step) -> bool {
        self.changes.clear();
        self.changes.extend(step.polynomials.iter().map(|guess| NODES.map(|theta| evaluate(guess, theta) - guess[0])));

        let mut previous = f64::INFINITY;
        for iteration in 1..=MOST_ITERATIONS {
            self.solve_for_correction(rhs, step);
            let correction = self.apply_correction(step);

            // The corrections shrink geometrically, which gives the sum of those to come.
            let contraction = correction / previous;
            let remainder = correction * contraction / (1.0 - contraction);
            let is_contracting = iteration > 1 && contraction < 1.0;
            if correction < NEGLIGIBLE_CORRECTION || (is_contracting && remainder < NEGLIGIBLE_REMAINDER) {
                if iteration > MOST_ITERATIONS_WITH_GOOD_JACOBIAN {
                    self.discard_jacobian();
                }
                return true;
            }

            if correction.is_infinite() || (iteration > ITERATIONS_BEFORE_DIVERGENCE && contraction >= 1.0) {
                return correction < HARMLESS_CORRECTION;
            }
            previous = correction;
        }
        false
    }

    /// Leaves Newton's correction, in the eigenbasis, in `real_part` and `complex_part`.
    fn solve_for_correction(&mut self, rhs: &mut RightHandSide, step: &Step) {
        let n = step.size();
        rhs.work += WORK_PER_ENTRY * n * n + WORK_PER_VARIABLE * n;

        for (stage, rates) in self.rates.iter_mut().enumerate() {
            for i in 0..n {
                self.point[i] = step.start[i] + self.changes[i][stage];
            }
            rhs.rates(step.t + NODES[stage] * step.h, &self.point, rates);
        }

        for i in 0..n {
            let (real_rate, complex_rate) = to_eigenbasis(self.rates.each_ref().map(|rates| rates[i]));
            let (real_change, complex_change) = to_eigenbasis(self.changes[i]);
            self.real_part[i] = real_rate - REAL_EIGENVALUE / step.h * real_change;
            self.complex_part[i] = complex_rate - COMPLEX_EIGENVALUE / step.h * complex_change;
        }
        self.real_factors.solve(&mut self.real_part);
        self.complex_factors.solve(&mut self.complex_part);
    }

    /// Adds the correction to `changes`, and gives its size as a share of the tolerance, which it also sets.
    fn apply_correction(&mut self, step: &mut Step) -> f64 {
        let n = step.size();
        let mut largest = 0.0f64;
        for i in 0..n {
            let correction = from_eigenbasis(self.real_part[i], self.complex_part[i]);
            for (change, correction) in self.changes[i].iter_mut().zip(correction) {
                *change += correction;
            }

            // Rounding error builds up over the step, or over the variable's own time of decay if that is shorter.
            let duration = step.h / (1.0 + step.h * self.jacobian[i * n + i].abs());
            step.allowed[i] = step.tolerance(i, step.start[i] + self.changes[i][LAST], ROUNDING_MARGIN * duration);

            let share = correction.iter().map(|part| part.abs()).sum::<f64>() / step.allowed[i];
            largest = largest.max(if share.is_nan() { f64::INFINITY } else { share });
        }
        largest
    }

    /// The defect is how far the curves' slopes are from the rates. Solving the real system turns it into an error,
    /// and damps the stiff part of it as the equations would.
    fn estimate_error(&mut self, rhs: &mut RightHandSide, step: &mut Step) {
        step.error.fill(0.0);
        for theta in DEFECT_POINTS {
            for (value, polynomial) in self.point.iter_mut().zip(&step.polynomials) {
                *value = evaluate(polynomial, theta);
            }

            let defects = &mut self.real_part;
            rhs.rates(step.t + theta * step.h, &self.point, defects);
            for (defect, polynomial) in defects.iter_mut().zip(&step.polynomials) {
                *defect -= slope(polynomial, theta) / step.h;
            }
            self.real_factors.solve(defects);

            for (error, estimate) in step.error.iter_mut().zip(defects) {
                *error = if estimate.is_nan() { f64::INFINITY } else { error.max(estimate.abs()) };
            }
        }
    }
}

fn multiply(matrix: &[[f64; STAGES]; STAGES], v: [f64; STAGES]) -> [f64; STAGES] {
    matrix.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2])
}

fn to_eigenbasis(stages: [f64; STAGES]) -> (f64, Complex64) {
    let [real, re, im] = multiply(&TO_EIGENBASIS, stages);
    (real, Complex64::new(re, im))
}

fn from_eigenbasis(real: f64, complex: Complex64) -> [f64; STAGES] {
    multiply(&FROM_EIGENBASIS, [real, complex.re, complex.im])
}

/// The cubic through the start and the three nodes, by Newton's divided differences.
fn collocation_polynomial(start: f64, changes: [f64; STAGES]) -> Polynomial {
    let [a, b, c] = NODES;
    let [to_a, to_b, to_c] = std::array::from_fn(|k| changes[k] / NODES[k]);
    let second = (to_b - to_a) / (b - a);
    let third = ((to_c - to_b) / (c - b) - second) / (c - a);
    [start, to_a - a * second + a * b * third, second - (a + b) * third, third, 0.0]
}
