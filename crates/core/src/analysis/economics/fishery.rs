//! A model with harvests, compiled so that its efforts can be set.

use crate::analysis::dynamics::{Equations, Obstacle, at_equilibrium};
use crate::expression::{Input, Node, Tape};
use crate::language::{Model, Parameter, Setup, Symbol};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MOST_FLEETS: usize = 6;
const MOST_VARIABLES: usize = 12;

/// Why a result does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Lack {
    NoHarvest,
    /// This fleet's effort is a formula.
    FormulaEffort(usize),
    /// This fleet's effort changes no rate.
    IdleEffort(usize),
    TooLarge,
    NoEquilibria(Obstacle),
    /// A catch, price or cost reads the time or a running total.
    MovingPrices,
    Continuum,
    NothingStable,
    /// It keeps rising with this fleet's effort.
    Unbounded(usize),
    /// It grows without limit as this fleet's effort nears some level.
    Pole(usize),
    /// This fleet's effort costs nothing.
    FreeEffort(usize),
    NoBreakEven,
    /// Pontryagin's conditions could not be followed past this discount rate.
    LostAt(f64),
    Undiscounted,
    Delayed,
    /// This variable starts below its floor.
    StartsBelow(usize),
    /// No path was found that keeps this variable above its floor.
    FallsBelow(usize),
    Unsolvable,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    Catch,
    #[default]
    Rent,
}

/// Flows per unit of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub catch: f64,
    pub revenue: f64,
    pub cost: f64,
}

impl Account {
    pub fn rent(self) -> f64 {
        let rent = self.revenue - self.cost;
        if rent.abs() <= 1e-11 * self.cost.abs() { 0.0 } else { rent }
    }

    pub fn of(self, goal: Goal) -> f64 {
        if goal == Goal::Catch { self.catch } else { self.rent() }
    }
}

/// The distinct efforts. Each is a fleet.
pub fn efforts(model: &Model) -> Vec<Symbol> {
    let mut efforts = Vec::new();
    for harvest in &model.harvests {
        efforts.extend((!efforts.contains(&harvest.effort)).then_some(harvest.effort));
    }
    efforts
}

/// The catch, revenue and cost of the harvests with this effort, or of all.
pub fn account_nodes(model: &mut Model, effort: Option<Symbol>) -> [Node; 3] {
    let mut sums = [model.graph.constant(0.0); 3];
    for harvest in model.harvests.clone().iter().filter(|harvest| effort.is_none_or(|effort| harvest.effort == effort))
    {
        let effort = model.node(harvest.effort);
        let parts = [
            harvest.catch.node,
            model.graph.mul(harvest.price.node, harvest.catch.node),
            model.graph.mul(harvest.cost.node, effort),
        ];
        sums = [0, 1, 2].map(|k| model.graph.add(sums[k], parts[k]));
    }
    sums
}

#[derive(Debug)]
pub struct Fishery {
    /// An effort that was a variable is a parameter here, and that variable a running total that stays put.
    pub model: Model,
    pub setup: Setup,
    /// Each fleet's effort, among the parameters.
    pub fleets: Vec<usize>,
    pub(super) ledger: Result<Ledger, Lack>,
}

/// The fishery at rest. Its tapes take the arguments of `equations`.
#[derive(Debug)]
pub(super) struct Ledger {
    pub equations: Equations,
    /// Each fleet's catch, revenue and cost.
    pub accounts: Arc<Tape>,
    /// Each fleet's rent, and then how fast each rises with its own effort while the state stays as it is.
    pub rents: Vec<Node>,
    /// The catch, the rent and the rates, and then their slopes by each variable, lag and effort in turn.
    pub slopes: Arc<Tape>,
}

impl Fishery {
    pub fn new(model: &Model, setup: &Setup) -> Result<Fishery, Lack> {
        let (mut model, mut setup, mut fleets) = (model.clone(), setup.clone(), Vec::new());
        for (fleet, effort) in efforts(&model).into_iter().enumerate() {
            fleets.push(match effort {
                Symbol::Parameter(index) => index,
                Symbol::Formula(_) => return Err(Lack::FormulaEffort(fleet)),
                Symbol::Variable(index) => hold(&mut model, &mut setup, index),
            });
        }
        let moving: Vec<Node> = model.variables.iter().filter(|v| !v.running_total).map(|v| v.rate.node).collect();
        let read = model.graph.inputs(&moving);
        match fleets.iter().position(|&index| !read.contains(&Input::Parameter(index))) {
            _ if fleets.is_empty() => Err(Lack::NoHarvest),
            _ if fleets.len() > MOST_FLEETS || moving.len() > MOST_VARIABLES => Err(Lack::TooLarge),
            Some(fleet) => Err(Lack::IdleEffort(fleet)),
            None => Ok(Fishery { ledger: Ledger::new(&mut model, &fleets), model, setup, fleets }),
        }
    }

    pub fn present_efforts(&self) -> Vec<f64> {
        self.fleets.iter().map(|&index| self.setup.parameters[index]).collect()
    }
}

/// Makes a parameter of a variable, at its starting value.
fn hold(model: &mut Model, setup: &mut Setup, variable: usize) -> usize {
    let (index, old, lags) = (model.parameters.len(), model.variables[variable].clone(), model.lags.clone());
    model.parameters.push(Parameter {
        name: old.name,
        description: old.description,
        value: setup.initial[variable],
        range: old.range,
    });
    setup.parameters.push(setup.initial[variable]);
    model.variables[variable].rate.node = model.graph.constant(0.0);
    model.variables[variable].running_total = true;
    model.substitute(|graph, input| {
        let reads_it =
            input == Input::State(variable) || matches!(input, Input::Lag(lag) if lags[lag].variable == variable);
        reads_it.then(|| graph.input(Input::Parameter(index)))
    });
    for harvest in model.harvests.iter_mut().filter(|harvest| harvest.effort == Symbol::Variable(variable)) {
        harvest.effort = Symbol::Parameter(index);
    }
    index
}

impl Ledger {
    fn new(model: &mut Model, fleets: &[usize]) -> Result<Ledger, Lack> {
        let accounts: Vec<Node> =
            fleets.iter().flat_map(|&index| account_nodes(model, Some(Symbol::Parameter(index)))).collect();
        let [catch, revenue, cost] = account_nodes(model, None);
        let mut values = vec![catch, model.graph.sub(revenue, cost)];
        let mut equations = Equations::new(model).map_err(Lack::NoEquilibria)?;
        let Equations { graph, arguments, variables, residuals: rates, .. } = &mut equations;

        // A catch may read a rate, which is zero at rest.
        let accounts = at_equilibrium(graph, model, &accounts);
        let accounts =
            graph.rewrite(&accounts, |graph, op| rates.contains(&graph.insert(op)).then(|| graph.constant(0.0)));
        let moves = |input: &Input| matches!(input, Input::Time | Input::State(_)) && !arguments.contains(input);
        if graph.inputs(&accounts).iter().any(moves) {
            return Err(Lack::MovingPrices);
        }
        let mut rents: Vec<Node> = accounts.chunks(3).map(|fleet| graph.sub(fleet[1], fleet[2])).collect();
        for (fleet, &index) in fleets.iter().enumerate() {
            rents.extend(graph.derivatives(&[rents[fleet]], Input::Parameter(index)));
        }

        values.extend(variables.iter().map(|&i| model.variables[i].rate.node));
        let by = variables.iter().map(|&i| Input::State(i)).chain((0..model.lags.len()).map(Input::Lag));
        let by = by.chain(fleets.iter().map(|&index| Input::Parameter(index)));
        let slopes: Vec<Node> = by.flat_map(|input| graph.derivatives(&values, input)).collect();
        let slopes = at_equilibrium(graph, model, &[values, slopes].concat());
        Ok(Ledger {
            accounts: Tape::new(graph, arguments, &accounts),
            slopes: Tape::new(graph, arguments, &slopes),
            rents,
            equations,
        })
    }
}
