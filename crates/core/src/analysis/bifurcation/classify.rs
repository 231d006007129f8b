//! Names a change in the count of unstable roots, by the root that crosses and the shape of the branch (Kuznetsov 2004,
//! chapters 3 and 4).

use super::coordinates::Coordinates;
use super::hopf::{lyapunov_coefficient, onset};
use super::locate::Change;
use super::points::{Bifurcation, Kind};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::law::Law;
use crate::numerics::{Lu, unit_vector};

/// Just past a bifurcation a root grows at less than this share of the system's norm. One that grows faster has jumped.
const ON_THE_BOUNDARY: f64 = 1e-5;
/// The root oscillates if its frequency is this many times its growth. Two real roots that meet have the two alike.
const OSCILLATING: f64 = 1e3;

/// The step of the central differences for the Jacobian, in scaled coordinates.
const SLOPE_STEP: f64 = 1e-6;
/// The step for the second derivative, which is longer because rounding is divided by its square.
const CURVATURE_STEP: f64 = 1e-3;
/// Each residual is measured against how much it changes over this distance, since its slopes may all be zero here.
const SIZING_STEP: f64 = 0.1;
/// So measured, a slope by the parameter or a curvature below these is the error of the differences.
const LEAST_SLOPE: f64 = 1e-4;
const LEAST_CURVATURE: f64 = 1e-3;
/// Added to the Jacobian's diagonal, so that it can be factorised where it is exactly singular.
const SHIFT: f64 = 1e-9;

pub fn classify(dynamics: &mut Dynamics, coordinates: &Coordinates, change: &Change) -> Bifurcation {
    let law = dynamics.law();
    let here = &change.fewer.near;
    let value = coordinates.values(&here.place)[0];
    let invaders = invaders(dynamics, change);

    // The root that has crossed is the last of those that grow.
    let beyond = &change.more.near.spectrum;
    let root = beyond.roots.get(beyond.unstable_roots() - 1).copied().unwrap_or_default();
    let is_smooth = crosses_smoothly(dynamics, coordinates, change, law.growth(root));
    // Stages that breed every other step invade with the multipliers 1 and −1 at once.
    let is_invasion_of_a_map = law == Law::Map && !invaders.is_empty();
    let oscillates = is_smooth && !is_invasion_of_a_map && law.frequency(root) > OSCILLATING * law.growth(root);
    let omega = oscillates.then(|| law.frequency(root));

    let kind = match law {
        _ if !is_smooth => Kind::Kink,
        Law::Flow if oscillates => Kind::Hopf,
        Law::Map if oscillates && root.im == 0.0 => Kind::Flip,
        Law::Map if oscillates => Kind::Torus,
        _ if !invaders.is_empty() => Kind::Transcritical,
        _ => stationary_kind(&mut |place| coordinates.residuals(dynamics, place), &here.place),
    };

    let [stable_offset, unstable_offset] =
        [&change.fewer, &change.more].map(|side| coordinates.values(&side.far)[0] - value);
    let is_stable_above = match kind {
        Kind::Fold => stable_offset + unstable_offset > 0.0,
        _ => stable_offset > unstable_offset,
    };
    let stable_above = change.has_a_stable_side.then_some(is_stable_above);

    let onset = omega.filter(|_| kind == Kind::Hopf).map(|omega| {
        let [at_the_point, beside @ ..] = [&here.place, &change.fewer.far, &change.more.far].map(|place| {
            let state = coordinates.move_to(dynamics, place);
            lyapunov_coefficient(dynamics, &state, omega)
        });
        onset(at_the_point, beside)
    });

    Bifurcation {
        kind,
        value,
        state: here.state.clone(),
        stable_above,
        omega,
        onset,
        invaders,
        held: dynamics.equations.sliding.is_some(),
    }
}

/// The absent populations that grow on only one side.
fn invaders(dynamics: &Dynamics, change: &Change) -> Vec<usize> {
    let here = &change.fewer.near;
    let growing = change.more.near.spectrum.growing.iter();
    let newly_growing = growing.filter(|members| !here.spectrum.growing.contains(members));
    let absent = newly_growing.filter(|members| members.iter().all(|&i| dynamics.is_absent(&here.state, i)));
    absent.flatten().copied().collect()
}

/// Whether the root passes through the boundary of stability, as opposed to jumping over it at a kink of the equations.
fn crosses_smoothly(dynamics: &mut Dynamics, coordinates: &Coordinates, change: &Change, growth: f64) -> bool {
    // The point itself comes last, which leaves the parameter there.
    let here = &change.fewer.near;
    let norms = [&change.fewer.far, &change.more.far, &here.place].map(|place| {
        let state = coordinates.move_to(dynamics, place);
        dynamics.linearisation(&state).norm()
    });
    norms.iter().any(|norm| growth <= ON_THE_BOUNDARY * norm) || dynamics.is_smooth_at(&here.state)
}

/// The kind of a point at which the Jacobian of the residuals f is singular. With its right and left null vectors v and
/// w, it is a fold unless w·∂f/∂p is zero, and then transcritical unless w·D²f(v, v) is zero too.
fn stationary_kind(residuals: &mut dyn FnMut(&[f64]) -> Vec<f64>, place: &[f64]) -> Kind {
    // The last coordinate is the parameter's.
    let n = place.len() - 1;
    let mut residuals_along = |direction: &[f64], step: f64| {
        let moved: Vec<f64> = place.iter().zip(direction).map(|(u, way)| u + step * way).collect();
        residuals(&moved)
    };

    let mut columns: Vec<Vec<f64>> = Vec::new();
    let mut sizes = vec![f64::MIN_POSITIVE; n];
    for axis in (0..=n).map(|j| unit_vector(n + 1, j)) {
        let [up, down, far] = [SLOPE_STEP, -SLOPE_STEP, SIZING_STEP].map(|step| residuals_along(&axis, step));
        let column: Vec<f64> = up.iter().zip(down).map(|(up, down)| (up - down) / (2.0 * SLOPE_STEP)).collect();
        for (i, size) in sizes.iter_mut().enumerate() {
            *size = size.max(far[i].abs()).max(SIZING_STEP * column[i].abs());
        }
        columns.push(column);
    }

    let jacobian = |i: usize, j: usize| columns[j][i] / sizes[i] + SHIFT * f64::from(i == j);
    let (Some(right), Some(left)) = (Lu::new(n, jacobian), Lu::new(n, |i, j| jacobian(j, i))) else {
        return Kind::Transcritical;
    };
    let w = left.null_vector();
    let mut v = right.null_vector();
    // Along v the parameter stays as it is.
    v.push(0.0);

    let along_w = |values: &[f64]| (0..n).map(|i| w[i] * values[i] / sizes[i]).sum::<f64>();
    if along_w(&columns[n]).abs() > LEAST_SLOPE {
        return Kind::Fold;
    }

    let mut second_difference = |step: f64| {
        let [up, down, centre] = [step, -step, 0.0].map(|step| along_w(&residuals_along(&v, step)));
        up + down - 2.0 * centre
    };
    // Richardson's extrapolation from two steps cancels the term of fourth order.
    let extrapolated = (16.0 * second_difference(CURVATURE_STEP) - second_difference(2.0 * CURVATURE_STEP)) / 12.0;
    let curvature = extrapolated / CURVATURE_STEP.powi(2);
    if curvature.abs() > LEAST_CURVATURE { Kind::Transcritical } else { Kind::Pitchfork }
}
