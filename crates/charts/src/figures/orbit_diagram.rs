//! The dots of an orbit diagram, made once from its columns and then shared by every figure that shows them.

use super::conventions::CYCLE_INK;
use crate::plot::density::{self, Density};
use creel_core::analysis::bifurcation::orbit_diagram::{Column, Pattern};
use creel_core::analysis::extremes::extent;

/// The dots of one variable, or of the sum of several.
#[derive(Clone, PartialEq)]
pub struct Dots {
    pub(super) density: Density,
    /// The lowest and the highest.
    pub(super) range: [f64; 2],
}

impl Dots {
    /// From columns with their values of the parameter, which are `spacing` apart. Runs at rest are left out where
    /// branches of equilibria will show them. There are no dots if no run is left.
    pub fn new(columns: &[(f64, Column)], spacing: f64, variables: &[usize], has_branches: bool) -> Option<Dots> {
        let mut drawn = Vec::new();
        let mut ends = Vec::new();
        for (at, column) in columns.iter().filter(|(_, column)| !(has_branches && column.pattern == Pattern::Rest)) {
            if let Some(first) = column.states.first() {
                let total = |k: usize| variables.iter().map(|&variable| column.states[variable][k]).sum();
                let heights: Vec<f64> = (0..first.len()).map(total).collect();
                ends.extend(<[f64; 2]>::from(extent(&heights)));
                drawn.push(density::Column { at: *at, heights });
            }
        }
        let range = extent(&ends).into();
        (!drawn.is_empty()).then(|| Dots { density: Density::new(drawn, spacing, CYCLE_INK), range })
    }
}
