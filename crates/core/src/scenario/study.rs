//! A checked scenario, with its compiled model and the numbers that it stands for. Every analysis starts from one.

use super::compiled::Compiled;
use super::error::Error;
use super::fields::Scenario;
use super::totals::KnownTotals;
use crate::analysis::demography::{Demography, Lack};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::equilibria::{EquilibriumSet, THOROUGH, find_equilibria};
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::language::{Model, Setup};
use crate::library::{Builtin, Preset};
use crate::solve::{Options, Run, Samples, solve, solve_at};
use std::sync::Arc;

/// A scenario that has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Study {
    /// With names spelt as the model defines them, and without whatever equals the preset.
    pub scenario: Scenario,
    pub compiled: Arc<Compiled>,
    pub builtin: Option<&'static Builtin>,
    pub preset: Option<&'static Preset>,
    pub setup: Setup,
    pub(super) totals: KnownTotals,
}

impl Study {
    pub fn model(&self) -> &Model {
        &self.compiled.model
    }

    /// One run, with its noise.
    pub async fn solve(&self, options: Options) -> Run {
        solve(&self.compiled.noisy_system(&self.setup), &self.setup, options).await
    }

    /// Like [`Study::solve`], keeping only the values at these rising times.
    pub async fn solve_at(&self, options: Options, times: &[f64]) -> (Run, Samples) {
        solve_at(&self.compiled.noisy_system(&self.setup), &self.setup, options, times).await
    }

    /// The equations at rest, or why this model has no equilibria.
    pub fn dynamics(&self) -> Result<Dynamics<'_>, Error> {
        Ok(Dynamics::new(self.compiled.equations()?, &self.setup))
    }

    /// The thorough search for equilibria. Where it proves nothing, the one that the run reaches is still listed.
    pub async fn equilibria(&self) -> Result<EquilibriumSet, Error> {
        let mut dynamics = self.dynamics()?;
        let mut found = find_equilibria(&mut dynamics, THOROUGH).await;
        if found.gap.is_some()
            && let LimitSet::Equilibrium(state) = self.simulator().limit_set(&self.setup).await
        {
            found.include(&mut dynamics, state);
        }
        Ok(found)
    }

    pub fn demography(&self) -> Result<Demography, Error> {
        let equations = self.compiled.equations().map_err(|_| Lack::NotAMatrix);
        equations.and_then(|equations| Demography::of(equations, &self.setup)).map_err(|lack| Error::new(lack.words()))
    }

    pub fn simulator(&self) -> Simulator<'_> {
        Simulator {
            model: self.model(),
            system: self.compiled.system(&self.setup),
            equations: self.compiled.equations().ok(),
        }
    }
}
