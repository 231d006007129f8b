//! Compiles a fishery at equilibrium: each fleet's account, and the derivatives that Pontryagin's conditions need.
//! The order of each tape's outputs is known only here.

use super::account::{account_nodes, with_limits};
use super::held::HeldAccounts;
use super::margins::margins;
use super::periodic::PeriodAccounts;
use super::{Account, Goal, Lack};
use crate::analysis::dynamics::{Equations, at_equilibrium};
use crate::expression::{Evaluator, Input, Node, Tape};
use crate::language::{Model, Symbol};
use std::sync::Arc;

/// The catch, the revenue and the cost.
const ACCOUNT_PARTS: usize = 3;
/// The catch and the rent.
const GOALS: usize = 2;

/// The tapes take the arguments of `equations`, and the nodes are in its graph.
#[derive(Debug)]
pub(super) struct SteadyTapes {
    pub equations: Equations,
    /// Read it with [`read_account`].
    pub accounts: Arc<Tape>,
    pub held_accounts: HeldAccounts,
    /// Its outputs are the model's [`margins`].
    pub margins: Arc<Tape>,
    /// By fleet.
    pub rents: Vec<Node>,
    /// How fast each fleet's rent rises with its own effort, while the state stays as it is.
    pub marginal_rents: Vec<Node>,
    /// Read it through `layout`.
    pub derivatives: Arc<Tape>,
    pub layout: Layout,
    /// For a fishery with seasons or regular events, whose equations are those of its map over a period. Its tapes are empty.
    pub period: Option<PeriodAccounts>,
}

/// One fleet's account, from an evaluation of [`SteadyTapes::accounts`].
pub(super) fn read_account(accounts: &Evaluator<f64>, fleet: usize) -> Account {
    let [catch, revenue, cost] = std::array::from_fn(|part| accounts.output(ACCOUNT_PARTS * fleet + part));
    Account { catch, revenue, cost }
}

/// What a derivative is taken by.
#[derive(Clone, Copy, Debug)]
pub(super) enum By {
    Variable(usize),
    Lag(usize),
    Effort(usize),
}

/// Where each output of [`SteadyTapes::derivatives`] is. They come in blocks of the goals and then the rates: first
/// their values, and then their derivatives by each variable, each lag and each effort.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    variables: usize,
    lags: usize,
}

impl Layout {
    pub fn rate(self, variable: usize) -> usize {
        GOALS + variable
    }

    pub fn rate_derivative(self, variable: usize, by: By) -> usize {
        self.block(by) + self.rate(variable)
    }

    pub fn goal_derivative(self, goal: Goal, by: By) -> usize {
        match goal {
            Goal::Catch => self.block(by),
            Goal::Rent => self.block(by) + 1,
        }
    }

    fn block(self, by: By) -> usize {
        let earlier = match by {
            By::Variable(variable) => variable,
            By::Lag(lag) => self.variables + lag,
            By::Effort(fleet) => self.variables + self.lags + fleet,
        };
        (1 + earlier) * (GOALS + self.variables)
    }
}

impl SteadyTapes {
    /// `fleets` holds each fleet's effort, among the parameters.
    pub fn new(model: &mut Model, fleets: &[usize]) -> Result<SteadyTapes, Lack> {
        if model.events.iter().any(|event| !event.recurs()) {
            let mut tapes = SteadyTapes::new(model.after_last_event().to_mut(), fleets)?;
            tapes.equations.starts_set_totals = !model.has_jumps();
            return Ok(tapes);
        }

        let accounts: Vec<Node> =
            fleets.iter().flat_map(|&index| account_nodes(model, Some(Symbol::Parameter(index)))).collect();
        let [catch, revenue, cost] = account_nodes(model, None);
        let goals = [catch, model.graph.sub(revenue, cost)];

        let mut equations = Equations::new(model).map_err(Lack::NoEquilibria)?;
        let accounts = steady_accounts(&mut equations, model, &accounts)?;

        let graph = &mut equations.graph;
        let (by_fleet, _) = accounts.as_chunks::<ACCOUNT_PARTS>();
        let rents: Vec<Node> = by_fleet.iter().map(|&[_, revenue, cost]| graph.sub(revenue, cost)).collect();
        let mut marginal_rents = Vec::new();
        for (&rent, &index) in rents.iter().zip(fleets) {
            marginal_rents.extend(graph.derivatives(&[rent], Input::Parameter(index)));
        }

        let margins = margins(graph, model, fleets);
        let margins = at_equilibrium(graph, model, &margins);
        let or_limits = with_limits(graph, model, &accounts);
        let derivatives = derivative_nodes(&mut equations, model, goals, fleets);
        Ok(SteadyTapes {
            accounts: Tape::new(&equations.graph, &equations.arguments, &or_limits),
            held_accounts: HeldAccounts::new(&equations, &accounts),
            margins: Tape::new(&equations.graph, &equations.arguments, &margins),
            rents,
            marginal_rents,
            derivatives: Tape::new(&equations.graph, &equations.arguments, &derivatives),
            layout: Layout { variables: equations.variables.len(), lags: model.lags.len() },
            equations,
            period: None,
        })
    }

    pub fn of_period(equations: Equations, accounts: PeriodAccounts) -> SteadyTapes {
        let empty = Tape::new(&equations.graph, &equations.arguments, &[]);
        SteadyTapes {
            accounts: empty.clone(),
            held_accounts: HeldAccounts::new(&equations, &[]),
            margins: empty.clone(),
            rents: Vec::new(),
            marginal_rents: Vec::new(),
            derivatives: empty,
            layout: Layout { variables: equations.size(), lags: 0 },
            equations,
            period: Some(accounts),
        }
    }
}

/// The accounts as they are at an equilibrium, unless they keep changing there.
fn steady_accounts(equations: &mut Equations, model: &Model, accounts: &[Node]) -> Result<Vec<Node>, Lack> {
    let Equations { graph, arguments, residuals, .. } = equations;
    let accounts = at_equilibrium(graph, model, accounts);
    // A catch may read a rate, which is zero at rest.
    let accounts =
        graph.rewrite(&accounts, |graph, op| residuals.contains(&graph.insert(op)).then(|| graph.constant(0.0)));

    let keeps_changing = |input: &Input| matches!(input, Input::Time | Input::State(_)) && !arguments.contains(input);
    if graph.inputs(&accounts).iter().any(keeps_changing) { Err(Lack::MovingPrices) } else { Ok(accounts) }
}

/// The outputs that [`Layout`] describes. Lags are replaced by their variables only after differentiating, since a
/// delayed effect is discounted and an immediate one is not.
fn derivative_nodes(equations: &mut Equations, model: &Model, goals: [Node; GOALS], fleets: &[usize]) -> Vec<Node> {
    let Equations { law, graph, variables, right_sides, .. } = equations;
    let mut values = goals.to_vec();
    values.extend(right_sides.iter().zip(variables.iter()).map(|(&right_side, &i)| law.residual(graph, right_side, i)));

    let states = variables.iter().map(|&i| Input::State(i));
    let lags = (0..model.lags.len()).map(Input::Lag);
    let efforts = fleets.iter().map(|&index| Input::Parameter(index));
    let mut outputs = values.clone();
    for input in states.chain(lags).chain(efforts) {
        outputs.extend(graph.derivatives(&values, input));
    }
    at_equilibrium(graph, model, &outputs)
}
