//! The `equilibria` and `critical_delays` calls.

use super::{Crossing, Error, Scenario, Stability};
use creel_core::analysis::delay::{DelayBranch, delay_parameters};
use creel_core::analysis::dynamics::Dynamics;
use creel_core::analysis::equilibria::{Equilibrium, THOROUGH, find_equilibria};
use creel_core::language::Model;
use creel_core::report;
use creel_core::report::stability::too_many_crossings;
use creel_core::scenario::{Role, Study};
use creel_core::task;
use creel_core::text::choices;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A model's equilibria.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Equilibria {
    /// The isolated ones.
    pub points: Vec<EquilibriumPoint>,
    /// It is proved that `region` holds no others.
    pub complete: bool,
    /// There is also a line or surface of equilibria. Where that is because a total is conserved, the rest is for the
    /// total's starting value.
    pub continuum: bool,
    /// The range searched, for each variable.
    pub region: BTreeMap<String, [f64; 2]>,
    /// What was and was not established, in words.
    pub notes: Vec<String>,
}

/// One equilibrium.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EquilibriumPoint {
    /// Who lives there.
    pub name: String,
    /// The value of each variable other than running totals.
    pub state: BTreeMap<String, f64>,
    /// What small disturbances do.
    pub stability: Stability,
    /// Real and imaginary parts, falling. For a model that steps they are the multipliers, falling by modulus.
    /// With a delay these are the rightmost roots. There are none where the
    /// equations are not smooth.
    pub eigenvalues: Vec<[f64; 2]>,
}

/// Which delay to vary, and how far.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DelayOptions {
    /// A parameter that sets a delay.
    pub parameter: String,
    /// Its largest value. It is varied from zero.
    pub to: f64,
}

impl DelayOptions {
    /// Varies this parameter from zero to `to`.
    pub fn new(parameter: impl Into<String>, to: f64) -> DelayOptions {
        DelayOptions { parameter: parameter.into(), to }
    }
}

/// The critical delays of each equilibrium at which all populations are present.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CriticalDelays {
    /// One for each such equilibrium.
    pub points: Vec<DelayPoint>,
}

/// The critical delays of one equilibrium.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DelayPoint {
    /// The equilibrium at the scenario's own delay, or with no delay if there is none at that.
    pub state: BTreeMap<String, f64>,
    /// In order of delay.
    pub crossings: Vec<Crossing>,
    /// The delay was stepped through, so two crossings very close together may have been missed.
    pub sampled: bool,
}

/// Finds every equilibrium, with its stability.
pub fn equilibria(scenario: &Scenario) -> Result<Equilibria, Error> {
    task::finish(equilibria_task(scenario))
}

/// Finds the delays at which a pair of roots crosses the imaginary axis.
pub fn critical_delays(scenario: &Scenario, options: &DelayOptions) -> Result<CriticalDelays, Error> {
    task::finish(critical_delays_task(scenario, options))
}

/// The values of a state, which leaves out running totals, under their variables' names.
pub(super) fn by_name<T: Copy>(study: &Study, values: &[T]) -> BTreeMap<String, T> {
    let variables = study.model().variables.iter().filter(|variable| !variable.running_total);
    variables.map(|variable| variable.name.spelling.clone()).zip(values.iter().copied()).collect()
}

/// [`equilibria`], pausing now and then.
pub async fn equilibria_task(scenario: &Scenario) -> Result<Equilibria, Error> {
    let study = scenario.study()?.without_rule();
    let dynamics = study.dynamics()?;
    let found = study.equilibria().await?;

    let names = report::equilibria::names(study.model(), &found);
    let points = found.points.iter().zip(names).map(|(point, name)| EquilibriumPoint {
        name,
        state: by_name(&study, &point.state),
        stability: point.stability(),
        eigenvalues: point.spectrum.roots.iter().map(|root| [root.re, root.im]).collect(),
    });

    let lower_bounds = dynamics.domains.iter().map(|domain| if domain.nonnegative { 0.0 } else { -found.bound });
    let ranges: Vec<[f64; 2]> = lower_bounds.map(|lower| [lower, found.bound]).collect();

    let mut notes = report::equilibria::notes(study.model(), &found);
    notes.extend(report::chance::without_noise(study.model()));
    notes.extend(super::strategies::rule_note(scenario));

    Ok(Equilibria {
        points: points.collect(),
        complete: found.gap.is_none(),
        continuum: !(found.continua.is_empty() && found.totals.is_empty()),
        region: by_name(&study, &ranges),
        notes,
    })
}

/// [`critical_delays`], pausing now and then.
pub async fn critical_delays_task(scenario: &Scenario, options: &DelayOptions) -> Result<CriticalDelays, Error> {
    let study = scenario.study()?.without_rule();
    let model = study.model();
    let mut dynamics = study.dynamics()?;
    if model.is_stepped {
        return Err(Error::new("A model that steps has no critical delays, since its lags are whole numbers."));
    }
    let parameter = find_delay_parameter(model, &options.parameter)?;
    if !(options.to > 0.0 && options.to.is_finite()) {
        return Err(Error::new("The longest delay, to, must be a number above zero."));
    }

    let mut interior = interior_equilibria(&mut dynamics).await;
    if interior.is_empty() {
        // A long delay that also sets a rate can leave no such equilibrium, where a shorter one has.
        dynamics.setup.parameters[parameter] = 0.0;
        dynamics.setup.update_delays(model);
        interior = interior_equilibria(&mut dynamics).await;
    }

    let mut points = Vec::new();
    for point in interior {
        let mut branch = DelayBranch::new(dynamics.clone(), parameter, &point.state);
        let sweep = branch.sweep(options.to).await.ok_or_else(too_many_crossings)?;
        points.push(DelayPoint {
            state: by_name(&study, &point.state),
            sampled: sweep.case.is_none(),
            crossings: sweep.crossings,
        });
    }
    Ok(CriticalDelays { points })
}

/// The index of the parameter of this name, which has to set a delay.
fn find_delay_parameter(model: &Model, name: &str) -> Result<usize, Error> {
    let spelling = |index: usize| model.parameters[index].name.spelling.as_str();
    let delays: Vec<&str> = delay_parameters(model).into_iter().map(spelling).collect();
    if delays.is_empty() {
        return Err(Error::new("This model has no delay that a parameter sets, as tau does in x(t - tau)."));
    }

    let (parameter, name) = Role::Parameter.find(model, name)?;
    if !delays.contains(&name) {
        return Err(Error::new(format!("{name} does not set a delay. {}", choices("", &delays))));
    }
    Ok(parameter)
}

/// The equilibria at which every population is present, other than those that a switch holds.
async fn interior_equilibria(dynamics: &mut Dynamics<'_>) -> Vec<Equilibrium> {
    let mut points = find_equilibria(dynamics, THOROUGH).await.points;
    let is_interior =
        |state: &[f64]| state.iter().zip(&dynamics.domains).all(|(&x, domain)| x > 0.0 || !domain.nonnegative);
    points.retain(|point| !point.held && is_interior(&point.state));
    points
}
