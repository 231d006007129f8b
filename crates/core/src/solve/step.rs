//! One step's data, which either method fills in, and the norm by which its error is judged.
//!
//! There is no absolute tolerance to choose, as most solvers have. A model may count fish or megatonnes, so the only
//! floor under the relative tolerance is the rounding error in the rates, which has the variable's own units.

use super::polynomial::{COEFFICIENTS, Polynomial};

/// Every variable is allowed at least this error, because floats lose their relative precision not far below it.
pub const LEAST_TOLERANCE: f64 = 1e-305;

/// Every list has an entry for each variable. A method reads the start, and writes the rest.
#[derive(Clone, Debug)]
pub struct Step {
    /// The time at the start.
    pub t: f64,
    /// The length.
    pub h: f64,
    pub rtol: f64,
    pub start: Vec<f64>,
    pub start_rate: Vec<f64>,
    /// A bound on the rounding error in each rate, as last measured.
    pub rounding: Vec<f64>,
    pub end: Vec<f64>,
    pub end_rate: Vec<f64>,
    /// The estimate of the local error.
    pub error: Vec<f64>,
    /// The error that is allowed.
    pub allowed: Vec<f64>,
    pub polynomials: Vec<Polynomial>,
}

/// The largest error of a step, and whose it is.
#[derive(Clone, Copy, Debug)]
pub struct WorstError {
    /// The error as a share of what is allowed.
    pub share: f64,
    pub variable: usize,
}

impl Step {
    pub fn new(t: f64, state: &[f64], rtol: f64) -> Step {
        let zeros = || vec![0.0; state.len()];
        Step {
            t,
            h: 0.0,
            rtol,
            start: state.to_vec(),
            start_rate: zeros(),
            rounding: zeros(),
            end: zeros(),
            end_rate: zeros(),
            error: zeros(),
            allowed: zeros(),
            polynomials: vec![[0.0; COEFFICIENTS]; state.len()],
        }
    }

    /// The number of variables.
    pub fn size(&self) -> usize {
        self.start.len()
    }

    /// The error allowed in a variable that ends the step at `end`. Rounding error in its rate builds up over
    /// `duration`.
    #[inline]
    pub fn tolerance(&self, variable: usize, end: f64, duration: f64) -> f64 {
        self.rtol * self.start[variable].abs().max(end.abs()) + duration * self.rounding[variable] + LEAST_TOLERANCE
    }

    /// The worst error among the variables for which `counts` holds. Anything not finite is infinite, and counts.
    pub fn worst_error(&self, counts: impl Fn(usize) -> bool) -> WorstError {
        let mut worst = WorstError { share: 0.0, variable: 0 };
        for variable in 0..self.size() {
            let share = self.error[variable].abs() / self.allowed[variable];
            if !(share + self.end[variable] + self.end_rate[variable]).is_finite() {
                return WorstError { share: f64::INFINITY, variable };
            }
            if share > worst.share && counts(variable) {
                worst = WorstError { share, variable };
            }
        }
        worst
    }
}
