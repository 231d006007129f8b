//! The collocation equations, linearised interval by interval.
//!
//! At each Gauss point of an interval of length h, the polynomial's derivative by its share of the interval has to be
//! h times the period times the rates.

use super::field::{Field, Slopes};
use super::orbit::{Axis, Orbit};
use super::profile::{DEGREE, GAUSS_POINTS, Place, slope_weights, value_weights};
use nalgebra::DMatrix;

/// Besides the nodes, the equations are linear in the changes of the period's logarithm and of the parameter, and in
/// the number 1, whose coefficient is the residual.
pub const BY_PERIOD: usize = 0;
pub const BY_PARAMETER: usize = 1;
pub const RESIDUAL: usize = 2;
pub const SCALARS: usize = 3;

/// The coefficient in one equation of a component at a node before the equation's own interval.
pub struct PastEntry {
    pub row: usize,
    /// Counted from the node at phase 0, and so negative in earlier periods.
    pub node: isize,
    pub component: usize,
    pub value: f64,
}

/// The equations of one interval. Their rows go through the components at each Gauss point in turn.
pub struct Block {
    /// The coefficients of the components at each of its own nodes.
    pub own: DMatrix<f64>,
    pub past: Vec<PastEntry>,
    pub scalars: DMatrix<f64>,
}

/// The Gauss points of an orbit, each with the time that its interval takes.
pub fn collocation_points(orbit: &Orbit) -> impl Iterator<Item = (Place, f64)> {
    (0..orbit.profile.intervals() as isize).flat_map(move |interval| {
        GAUSS_POINTS.map(|share| (Place { interval, share }, orbit.period * orbit.profile.length(interval)))
    })
}

/// The terms of the equations that hold the rates, in the order of the rows.
pub fn rate_terms(field: &mut Field, orbit: &Orbit) -> Vec<f64> {
    let mut terms = Vec::with_capacity(orbit.profile.values.len());
    for (place, duration) in collocation_points(orbit) {
        field.move_to(orbit, place);
        terms.extend(field.rates().map(|rate| -duration * rate));
    }
    terms
}

/// The equations for changes along these axes. The coefficients of the parameter are left at zero, and the other scalars
/// mean something only for the orbit's own axes. `None` if a rate or a derivative has no value.
pub fn blocks(field: &mut Field, orbit: &Orbit, axes: &[Axis]) -> Option<Vec<Block>> {
    let m = axes.len();
    let weights = GAUSS_POINTS.map(|share| (value_weights(share), slope_weights(share)));
    let mut slopes = Slopes::default();
    let mut derivative = vec![0.0; m.max(orbit.profile.size)];
    let mut blocks = Vec::new();

    for interval in 0..orbit.profile.intervals() as isize {
        let duration = orbit.period * orbit.profile.length(interval);
        let mut own = DMatrix::zeros(DEGREE * m, (DEGREE + 1) * m);
        let mut scalars = DMatrix::zeros(DEGREE * m, SCALARS);
        let mut past = Vec::new();

        for (point, (of_value, of_slope)) in weights.iter().enumerate() {
            field.move_to(orbit, Place { interval, share: GAUSS_POINTS[point] });
            field.linearise(orbit, axes, &mut slopes);
            orbit.profile.combine(interval, of_slope, &mut derivative[..orbit.profile.size]);

            for (i, &slope) in derivative.iter().enumerate().take(m) {
                let row = point * m + i;
                scalars[(row, RESIDUAL)] = slope - duration * slopes.rates[i];
                scalars[(row, BY_PERIOD)] = -duration * (slopes.rates[i] + slopes.by_period[i]);
                for node in 0..=DEGREE {
                    for j in 0..m {
                        let of_rate = duration * slopes.now[i * m + j] * of_value[node];
                        own[(row, node * m + j)] = if i == j { of_slope[node] - of_rate } else { -of_rate };
                    }
                }
            }

            for term in &slopes.past {
                let pairs = (0..m).flat_map(|i| (0..m).map(move |j| (i, j)));
                let of_past = value_weights(term.place.share);
                for (i, component) in pairs.filter(|&(i, j)| term.column[i] != 0.0 && term.row[j] != 0.0) {
                    for (k, weight) in of_past.iter().enumerate() {
                        let row = point * m + i;
                        let value = -duration * term.column[i] * term.row[component] * weight;
                        if term.place.interval == interval {
                            own[(row, k * m + component)] += value;
                        } else {
                            let node = DEGREE as isize * term.place.interval + k as isize;
                            past.push(PastEntry { row, node, component, value });
                        }
                    }
                }
            }
        }

        let entries = own.as_slice().iter().chain(scalars.as_slice()).chain(past.iter().map(|entry| &entry.value));
        if !entries.sum::<f64>().is_finite() {
            return None;
        }
        blocks.push(Block { own, past, scalars });
    }
    Some(blocks)
}
