//! Populations that others feed, as the ages of one stock do. One far down such a chain is tiny but cannot die out alone,
//! and its rate per head is far from linear. So the conditions take it as a plain variable.

use super::Conditions;
use crate::analysis::dynamics::Approach;
use crate::analysis::economics::{OperatingPoint, YieldSurface};

/// In a small model a fed population is taken so only below this share of the largest one. Otherwise it stays a
/// population, and can be followed all the way to extinction.
const RARE: f64 = 1e-4;
/// Its scale is at least this share of that of the largest, which keeps its shadow price clear of rounding.
const LEAST_SCALE: f64 = 1e-3;

/// Whether each variable is one of these. Their `sizes` are raised to suit.
pub(super) fn find(surface: &mut YieldSurface, point: &OperatingPoint, sizes: &mut [f64]) -> Vec<bool> {
    surface.set(&point.efforts);
    let dynamics = &mut surface.tracker.dynamics;
    let mut is_fed: Vec<bool> = (0..sizes.len()).map(|i| dynamics.is_fed(&point.state, i)).collect();
    let largest = (0..sizes.len()).filter(|&i| is_fed[i]).map(|i| point.state[i]).fold(0.0, f64::max);

    for ((is_fed, size), value) in is_fed.iter_mut().zip(sizes).zip(&point.state) {
        *is_fed &= dynamics.equations.is_large() || *value < RARE * largest;
        if *is_fed {
            *size = size.max(LEAST_SCALE * largest);
        }
    }
    is_fed
}

impl Conditions<'_> {
    /// Newton's method gives a tiny population only to within the rounding of the large ones. This gives it its own
    /// digits. A stock that has gone below zero ends up empty, where the conditions then fail.
    pub(super) fn settle_fed(&mut self) {
        if !self.is_fed.contains(&true) || self.constraint.is_some() {
            return;
        }
        let (state, rest) = self.unknowns.split_at_mut(self.layout.variables);
        for (value, _) in state.iter_mut().zip(&self.is_fed).filter(|(_, is_fed)| **is_fed) {
            *value = value.max(0.0);
        }
        self.surface.set(&rest[..self.layout.fleets]);
        let mut settled = state.to_vec();
        if self.surface.tracker.dynamics.relax(&mut settled, Approach::Newton) {
            state.copy_from_slice(&settled);
        }
    }
}
