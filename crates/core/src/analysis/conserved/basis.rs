//! Any sum of conserved totals is conserved too. Gauss-Jordan elimination chooses among those sums.

use super::Total;

/// A difference below this share of its terms is rounding.
const CANCELLED: f64 = 1e-10;

/// Totals that say the same, with the earliest of the `candidates` that can be dependent as their dependent variables.
pub fn solved_for(totals: &[Total], candidates: impl Iterator<Item = usize>) -> Vec<Total> {
    let mut totals = totals.to_vec();
    let mut solved = 0;
    for variable in candidates {
        if let Some(row) = (solved..totals.len()).find(|&row| totals[row].weights[variable] != 0.0) {
            totals.swap(solved, row);
            make_dependent(&mut totals, solved, variable);
            solved += 1;
        }
    }
    totals
}

/// The totals as a reader would write them: with no negative weight, where an exchange of variables removes it.
pub(super) fn plainest(totals: &[Total], size: usize) -> Vec<Total> {
    let mut totals = solved_for(totals, 0..size);
    for variable in 0..size {
        let has_negative = totals.iter().any(|total| total.weights[variable] < 0.0);
        let is_positive =
            |total: &Total| total.weights[variable] > 0.0 && total.weights.iter().all(|&weight| weight >= 0.0);
        if let Some(row) = totals.iter().position(is_positive).filter(|_| has_negative) {
            make_dependent(&mut totals, row, variable);
        }
    }
    totals
}

/// Gives a variable the weight 1 in one total, and removes it from the rest.
fn make_dependent(totals: &mut [Total], row: usize, variable: usize) {
    let Total { weights, value, .. } = &totals[row];
    let unit = weights[variable];
    let pivot = Total { weights: weights.iter().map(|w| w / unit).collect(), value: value / unit, dependent: variable };

    for total in totals.iter_mut() {
        let multiple = total.weights[variable];
        let less = |own: f64, other: f64| {
            let difference = own - multiple * other;
            if difference.abs() <= CANCELLED * own.abs() { 0.0 } else { difference }
        };
        for (weight, &other) in total.weights.iter_mut().zip(&pivot.weights) {
            *weight = less(*weight, other);
        }
        total.value = less(total.value, pivot.value);
    }
    totals[row] = pivot;
}
