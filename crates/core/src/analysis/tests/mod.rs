//! The analyses of equilibria and runs, held to closed forms.

mod conserved;
mod delay;
mod equilibria;
mod limit_set;
mod lotka_volterra;
mod lyapunov;
mod maps;
mod not_smooth;
mod step_economics;
mod steps;
mod threshold_economics;

use super::equilibria::{EquilibriumSet, THOROUGH, find_equilibria};
use crate::scenario::Study;
use crate::task::finish;

fn equilibria_of(study: &Study) -> EquilibriumSet {
    finish(find_equilibria(&mut study.dynamics().unwrap(), THOROUGH))
}
