//! Makes a [`Fishery`] of a model with harvests: a copy in which every effort is a parameter that can be set.

use super::Lack;
use super::takings::Takings;
use super::tapes::SteadyTapes;
use crate::expression::{Input, Node};
use crate::language::{Model, Parameter, Setup, Symbol};

/// The searches find all equilibria at hundreds of efforts, which takes too long with more fleets than this.
const MOST_FLEETS: usize = 6;

/// The distinct efforts. Each is a fleet.
pub fn efforts(model: &Model) -> Vec<Symbol> {
    let mut efforts = Vec::new();
    for harvest in &model.harvests {
        if !efforts.contains(&harvest.effort) {
            efforts.push(harvest.effort);
        }
    }
    efforts
}

#[derive(Debug)]
pub struct Fishery {
    /// An effort that was a variable is a parameter here, and that variable a running total that stays put.
    pub model: Model,
    pub setup: Setup,
    /// Each fleet's effort, among the parameters.
    pub fleets: Vec<usize>,
    /// A fishery with no equilibria, such as a seasonal one, still has a best path.
    pub(super) tapes: Result<SteadyTapes, Lack>,
}

impl Fishery {
    pub fn new(model: &Model, setup: &Setup) -> Result<Fishery, Lack> {
        let mut model = model.clone();
        let mut setup = setup.clone();
        let mut fleets = Vec::new();
        for (fleet, effort) in efforts(&model).into_iter().enumerate() {
            fleets.push(match effort {
                Symbol::Parameter(index) => index,
                Symbol::Formula(_) => return Err(Lack::FormulaEffort(fleet)),
                Symbol::Variable(index) => make_parameter(&mut model, &mut setup, index),
            });
        }
        if fleets.is_empty() {
            return Err(Lack::NoHarvest);
        }

        let dynamic = model.variables.iter().filter(|variable| !variable.running_total);
        let rates: Vec<Node> = dynamic.map(|variable| variable.rate.node).collect();
        if fleets.len() > MOST_FLEETS {
            return Err(Lack::TooLarge);
        }

        let assignments = model.events.iter().flat_map(|event| &event.assignments);
        let changes: Vec<Node> = assignments.map(|set| set.value.node).chain(rates).collect();
        let read = model.graph.inputs(&changes);
        if let Some(fleet) = fleets.iter().position(|&index| !read.contains(&Input::Parameter(index))) {
            return Err(Lack::IdleEffort(fleet));
        }

        // A catch that comes in pulses is no part of any equilibrium.
        let has_pulses = !Takings::of(&mut model, None).ok_or(Lack::UnclearCatch)?.pulses.is_empty();
        let tapes = SteadyTapes::new(&mut model, &fleets)
            .and_then(|tapes| if has_pulses { Err(Lack::MovingPrices) } else { Ok(tapes) });
        Ok(Fishery { tapes, model, setup, fleets })
    }

    pub fn present_efforts(&self) -> Vec<f64> {
        self.fleets.iter().map(|&index| self.setup.parameters[index]).collect()
    }
}

/// Replaces a variable by a new parameter at its starting value, or at the one that `at` events leave it with, and
/// gives that parameter's index.
fn make_parameter(model: &mut Model, setup: &mut Setup, variable: usize) -> usize {
    let index = model.parameters.len();
    let old = model.variables[variable].clone();
    let value = model.last_value(variable).map_or(setup.initial[variable], |last| setup.evaluate(model, &[last])[0]);
    model.parameters.push(Parameter { name: old.name, description: old.description, value, range: old.range });
    setup.parameters.push(value);

    // The variable stays, so that the others keep their indices.
    model.variables[variable].rate.node = model.graph.constant(0.0);
    model.variables[variable].running_total = true;

    let lags = model.lags.clone();
    model.substitute(|graph, input| {
        let reads_it =
            input == Input::State(variable) || matches!(input, Input::Lag(lag) if lags[lag].variable == variable);
        reads_it.then(|| graph.input(Input::Parameter(index)))
    });
    setup.update_delays(model);
    for harvest in model.harvests.iter_mut().filter(|harvest| harvest.effort == Symbol::Variable(variable)) {
        harvest.effort = Symbol::Parameter(index);
    }
    index
}
