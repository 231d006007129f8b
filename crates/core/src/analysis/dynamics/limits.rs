//! States at which a formula has no value but has a limit, as `x ln(K/x)` and `x y/(x + y)` have at zero.
//!
//! The residuals are tried at two small sizes of the variables that are zero. A residual that shrinks with them has the
//! limit zero, and any other is taken at the smaller size.

use super::{Dynamics, RESIDUAL_MARGIN};

/// The two sizes, as shares of each variable's scale. The square of the second one's cube is still a float.
const LEVELS: [f64; 2] = [1e-25, 1e-50];
/// They are taken below the rarest variable that is present, down to this share, at which all are still floats.
const RAREST: f64 = 1e-130;
/// A residual vanishes if it falls to this share from one size to the next, as any power above 0.08 does.
const VANISHING: f64 = 1e-2;

impl Dynamics<'_> {
    /// Whether some variable is zero, and some residual has no value.
    pub fn is_undefined_at(&mut self, state: &[f64]) -> bool {
        self.equations.computed.is_none() && state.contains(&0.0) && self.residuals(state).outputs().any(f64::is_nan)
    }

    /// The residuals, or their limits where they have no value.
    pub fn residuals_or_limits(&mut self, state: &[f64]) -> Vec<f64> {
        let residuals: Vec<f64> = self.residuals(state).outputs().collect();
        if state.contains(&0.0) && residuals.iter().any(|residual| residual.is_nan()) {
            self.limits(state, None)
        } else {
            residuals
        }
    }

    /// Whether every residual tends to zero, whichever of the zero variables gets there first. That is so of
    /// `x y/(x + y)`, and not of `y²/x`.
    pub(super) fn tends_to_rest(&mut self, state: &[f64]) -> bool {
        let zeros = (0..state.len()).filter(|&i| state[i] == 0.0);
        zeros.map(Some).chain([None]).all(|first| self.limits(state, first).iter().all(|&limit| limit == 0.0))
    }

    /// The limits as the zero variables shrink together, except that `first` shrinks as the cube of the others.
    fn limits(&mut self, state: &[f64], first: Option<usize>) -> Vec<f64> {
        // A ratio such as `x/y` reaches its limit only once y is far below a mere trace of x.
        let present = (0..state.len()).filter(|&i| state[i] != 0.0);
        let rarest = present.map(|i| state[i].abs() / self.domains[i].scale).fold(1.0, f64::min).max(RAREST);

        let [far, near] = LEVELS.map(|level| {
            let share = |i: usize| rarest * if first == Some(i) { level.powi(3) } else { level };
            let lifted = |i: usize| if state[i] == 0.0 { share(i) * self.domains[i].scale } else { state[i] };
            (0..state.len()).map(lifted).collect::<Vec<f64>>()
        });
        let errors = self.residual_errors(&near);
        let [far, near] = [far, near].map(|state| self.residuals(&state).outputs().collect::<Vec<f64>>());

        let vanishes = |i: usize| {
            near[i].is_finite() && near[i].abs() <= (VANISHING * far[i].abs()).max(RESIDUAL_MARGIN * errors[i])
        };
        (0..state.len()).map(|i| if vanishes(i) { 0.0 } else { near[i] }).collect()
    }
}
