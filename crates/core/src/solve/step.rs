//! What the two methods share: a step's data, and how its error is judged.

use super::trajectory::Polynomial;

/// Below this, floats lose their relative precision.
pub const UNDERFLOW: f64 = 1e-305;

#[derive(Clone, Debug)]
pub struct Step {
    pub t: f64,
    pub h: f64,
    pub start: Vec<f64>,
    pub start_rate: Vec<f64>,
    pub end: Vec<f64>,
    pub end_rate: Vec<f64>,
    pub error: Vec<f64>,
    /// The error that each variable is allowed.
    pub allowed: Vec<f64>,
    pub polynomials: Vec<Polynomial>,
    pub rtol: f64,
    /// A bound on the rounding error in each rate.
    pub noise: Vec<f64>,
}

impl Step {
    pub fn new(t: f64, state: &[f64], rtol: f64) -> Step {
        let zeros = || vec![0.0; state.len()];
        Step {
            t,
            h: 0.0,
            start: state.to_vec(),
            start_rate: zeros(),
            end: zeros(),
            end_rate: zeros(),
            error: zeros(),
            allowed: zeros(),
            polynomials: vec![[0.0; 5]; state.len()],
            rtol,
            noise: zeros(),
        }
    }

    /// The tolerance is relative to the variable's own size. Its only floor is the rounding noise that builds up
    /// over `memory`, the time for which an error lasts, so no choice of units can change it.
    #[inline]
    pub fn tolerance(&self, variable: usize, end: f64, memory: f64) -> f64 {
        self.rtol * self.start[variable].abs().max(end.abs()) + memory * self.noise[variable] + UNDERFLOW
    }

    /// The largest error as a share of its allowance, and whose it is. Anything not finite counts as infinite.
    pub fn worst(&self, counts: impl Fn(usize) -> bool) -> (f64, usize) {
        let mut worst = (0.0, 0);
        for i in 0..self.start.len() {
            let share = self.error[i].abs() / self.allowed[i];
            if !(share + self.end[i] + self.end_rate[i]).is_finite() {
                return (f64::INFINITY, i);
            }
            if share > worst.0 && counts(i) {
                worst = (share, i);
            }
        }
        worst
    }
}
