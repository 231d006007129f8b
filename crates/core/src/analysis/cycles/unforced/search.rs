//! The cycles of an unforced flow at its present parameters: those that runs lead to, and those on the branches that
//! start at Hopf points at other values of a parameter.

use super::diagram::Builder;
use super::points::CyclePoint;
use super::runs::{Collection, MOST_CYCLES};
use crate::analysis::bifurcation::diagram::Diagram;
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::collocation::{Accuracy, Extremes, Field, Limitation, Multipliers, Orbit, Problem, Tapes};
use crate::analysis::cycles::{Cycle, CycleSet, Gap};
use crate::analysis::delay::delay_parameters;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::law::Law;
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::analysis::stability::{Doubt, Spectrum, Stability};
use crate::analysis::tracker::Tracker;
use crate::expression::Input;
use crate::language::Model;
use crate::solve::System;
use crate::task;

/// The work of solving from the runs, and of the branches along one parameter, in operations.
const RUNS_BUDGET: u64 = 2_000_000_000;
const BRANCH_BUDGET: u64 = 400_000_000;
/// The parameters that are tried for Hopf points, until one has some.
const MOST_PARAMETERS: usize = 3;
/// The full searches for equilibria along each.
const SEARCHES: usize = 5;
/// The equilibria of a larger model take too long to follow for this.
const MOST_VARIABLES: usize = 8;

/// How far a search goes for its guesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Runs,
    /// Runs, and branches from Hopf points.
    Branches,
}

pub async fn find_unforced(model: &Model, dynamics: &Dynamics<'_>, reach: Reach) -> Result<CycleSet, Limitation> {
    let tapes = Tapes::new(model, dynamics.equations)?;
    let mut problem = Problem::new(Field::new(dynamics.clone(), &tapes), None, RUNS_BUDGET);
    // Nothing can go round on a line.
    if dynamics.equations.size() == 1 && !problem.field.is_delayed() {
        return Ok(CycleSet { gaps: vec![Gap::OneVariable], ..CycleSet::default() });
    }

    let mut found = Collection::new(0.0);
    found.add_from_runs(&mut problem, model, true).await;
    let mut gaps = vec![Gap::Unforced];
    gaps.extend(problem.is_spent().then_some(Gap::Budget));
    gaps.extend((found.cycles.len() >= MOST_CYCLES).then_some(Gap::TooMany));
    if reach == Reach::Branches {
        for guess in from_hopf_points(model, dynamics, &tapes).await {
            found.add(&mut problem, &guess, 1).await;
        }
    }

    let mut cycles = described(&mut problem, &found.cycles).await;
    if found.has_unsolved
        && let Some(seen) = seen_by_a_run(model, dynamics).await
    {
        gaps.push(if seen.stability() == Stability::Stable { Gap::Unsolved } else { Gap::OneOfMany });
        cycles.insert(0, seen);
    }
    Ok(CycleSet { cycles, forcing: None, gaps })
}

/// The cycles that these guesses lead to.
pub async fn cycles_near(model: &Model, dynamics: &Dynamics<'_>, guesses: &[Orbit]) -> Result<CycleSet, Limitation> {
    let tapes = Tapes::new(model, dynamics.equations)?;
    let mut problem = Problem::new(Field::new(dynamics.clone(), &tapes), None, RUNS_BUDGET);
    let mut found = Collection::new(0.0);
    for guess in guesses {
        found.add(&mut problem, guess, 1).await;
    }
    Ok(CycleSet { cycles: described(&mut problem, &found.cycles).await, ..CycleSet::default() })
}

/// Solves each again on a finer mesh. The shortest comes first.
async fn described(problem: &mut Problem<'_>, points: &[CyclePoint]) -> Vec<Cycle> {
    let mut cycles = Vec::new();
    for point in points {
        let finer = problem.solve(&point.orbit, point.value, Accuracy::Single).await;
        let orbit = finer.map_or_else(|| point.orbit.clone(), |finer| problem.move_to(&finer.point));
        let field = &mut problem.field;
        field.set_coordinates(&orbit.coordinates);

        let mut spectrum = Multipliers::spectrum(Multipliers::of(field, &orbit).as_ref(), field);
        spectrum.growing.iter_mut().flatten().for_each(|i| *i = field.dynamics.equations.variables[*i]);
        let Extremes { min, max, mean } = field.extremes(&orbit);
        cycles.push(Cycle { period: orbit.period, laps: 0, spectrum, min, max, mean, orbit: field.samples(&orbit) });
    }
    cycles.sort_by(|a, b| a.period.total_cmp(&b.period));
    cycles
}

/// A delay comes first, and then the parameters that have sliders.
fn parameters_to_vary(model: &Model) -> Vec<usize> {
    let inputs = model.inputs_with_delays(&model.rates());
    let mut read: Vec<usize> = (0..model.parameters.len()).filter(|&k| inputs.contains(&Input::Parameter(k))).collect();
    let delays = delay_parameters(model);
    read.sort_by_key(|k| (!delays.contains(k), model.parameters[*k].range.is_none()));
    read
}

/// Where the branches from the Hopf points along one parameter pass its present value.
async fn from_hopf_points(model: &Model, dynamics: &Dynamics<'_>, tapes: &Tapes) -> Vec<Orbit> {
    let tried = if dynamics.equations.size() > MOST_VARIABLES { 0 } else { MOST_PARAMETERS };
    for parameter in parameters_to_vary(model).into_iter().take(tried) {
        let value = dynamics.setup.parameters[parameter];
        let around = if value == 0.0 { [-1.0, 1.0] } else { [value.min(0.0) * 2.0, value.max(0.0) * 2.0] };
        let [from, to] = model.parameters[parameter].range.unwrap_or(around);
        let range = ParameterRange { parameter, from: from.min(value), to: to.max(value) };

        let equilibria = Diagram::new(&mut Tracker::new(dynamics.clone()), range, SEARCHES).await.bifurcations;
        if equilibria.iter().any(|point| point.kind == Kind::Hopf) {
            let mut problem = Problem::new(Field::new(dynamics.clone(), tapes), Some(range), BRANCH_BUDGET);
            let mut builder = Builder::new(&mut problem, range, &equilibria, 1);
            builder.add_from_hopf_points().await;
            return builder.finish().orbits_at(value);
        }
        task::pause().await;
    }
    Vec::new()
}

/// The cycle that the model's own run goes round, as the run shows it. It has no multipliers.
async fn seen_by_a_run(model: &Model, dynamics: &Dynamics<'_>) -> Option<Cycle> {
    let Dynamics { setup, equations, .. } = dynamics;
    let system = System::new(model, |lag| setup.is_zero_lag(lag));
    let simulator = Simulator { model, system, equations: Some(equations) };
    let LimitSet::Cycle(seen) = simulator.limit_set_with_attraction(setup).await else { return None };

    let formulas = model.formulas.iter().map(|formula| formula.value.node);
    let is_total = |i: usize| model.variables[i].running_total;
    let reads_a_total =
        |node| model.graph.inputs(&[node]).iter().any(|input| matches!(*input, Input::State(i) if is_total(i)));
    let repeats: Vec<bool> =
        (0..model.variables.len()).map(|i| !is_total(i)).chain(formulas.map(|node| !reads_a_total(node))).collect();
    let each =
        |of: &dyn Fn(usize) -> f64| (0..repeats.len()).map(|k| if repeats[k] { of(k) } else { f64::NAN }).collect();

    let verdict = seen.attracting.then_some(Stability::Stable);
    let mut orbit = seen.orbit.clone();
    orbit.t.iter_mut().for_each(|t| *t -= seen.orbit.t[0]);
    Some(Cycle {
        period: seen.period,
        laps: 0,
        spectrum: Spectrum { verdict, ..Spectrum::unknown(Law::Map, Doubt::NotSmooth) },
        min: each(&|k| seen.ranges[k].0),
        max: each(&|k| seen.ranges[k].1),
        mean: each(&|k| seen.mean(k)),
        orbit,
    })
}
