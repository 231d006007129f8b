//! A model's law of motion as expressions, with their derivatives, compiled once for any values of the parameters.

use super::computed::Computed;
use super::sliding::Sliding;
use super::totals::TotalsTapes;
use crate::analysis::law::Law;
use crate::expression::{Binary, Graph, Input, Node, Op, Tape};
use crate::language::{Model, Setup};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

/// The most operations times inputs, which is the work of differentiating.
const MOST_WORK: usize = 4_000_000;
/// The most operations that the Jacobian's expressions may add.
const MOST_DERIVED: usize = 1_000_000;
/// With more variables than this a model is large: a search of all its states can no longer be made many times over.
const FEW_VARIABLES: usize = 12;

/// Why a model has no equilibria to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Obstacle {
    DependsOnTime,
    DelayDependsOnTime,
    /// An `every` or a `when` keeps changing the state.
    Pulsed,
    OnlyTotals,
    TooLarge,
}

impl Obstacle {
    pub fn words(self) -> &'static str {
        match self {
            Obstacle::DependsOnTime => {
                "This model's equations change with the time t, as a seasonal model's do, so it has no equilibria."
            }
            Obstacle::DelayDependsOnTime => {
                "A delay of this model changes with the time t, so it has no one value by which to judge an equilibrium. With a constant delay in its place, the equilibria are the same."
            }
            Obstacle::Pulsed => {
                "This model has events that can come again and again, by every or when, so the equilibria of its equations do not say where a run ends, and none are given. Put # before those lines to see the equilibria without them."
            }
            Obstacle::OnlyTotals => {
                "No equation of this model reads a variable. All are running totals, so it has no equilibria."
            }
            Obstacle::TooLarge => "This model is too large for its equilibria to be searched for.",
        }
    }
}

/// A past value that the right-hand sides read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelayedInput {
    /// Its index among the model's lags.
    pub lag: usize,
    /// The place of its variable in the state.
    pub variable: usize,
}

/// The right-hand sides f of a flow or a map, and the expressions that the analyses derive from them.
///
/// The state lists the model's variables without its running totals, which never come to rest.
#[derive(Debug)]
pub struct Equations {
    pub law: Law,
    /// For each place in the state, the model's index of that variable.
    pub variables: Vec<usize>,
    /// For each place in the state, whether it is a population.
    pub nonnegative: Vec<bool>,
    pub lags: Vec<DelayedInput>,
    pub graph: Graph,
    /// The state and then the parameters: the arguments of every tape.
    pub arguments: Vec<Input>,
    /// f as it was written: a flow's rates, or a map's next state.
    pub right_sides: Vec<Node>,
    /// What is zero at an equilibrium: f(x) for a flow and f(x) − x for a map, with the past equal to the present.
    pub residuals: Vec<Node>,
    /// The derivatives of f, laid out as [`Equations::derivative_index`] says.
    derivatives: Vec<Node>,
    pub(super) residuals_tape: Arc<Tape>,
    pub(super) derivatives_tape: Arc<Tape>,
    /// The length of each of the model's lags at an equilibrium, and what those lengths read.
    pub(super) delays_tape: Arc<Tape>,
    pub(super) delay_inputs: Vec<Input>,
    /// The expressions of those lengths.
    delays: Vec<Node>,
    /// The start of each of the model's variables.
    pub(super) starts: Vec<Node>,
    /// A sum that the equations conserve keeps the value that it starts with, since no event can change it.
    pub starts_set_totals: bool,
    /// They are compiled when first needed, since a run and its picture do without them.
    pub(super) totals_tapes: OnceLock<TotalsTapes>,
    /// Only a map that has no formula has this, and its expressions then mean nothing.
    pub computed: Option<Computed>,
    /// Only the flow along a threshold has this.
    pub sliding: Option<Sliding>,
    /// Compiled when they are first asked for.
    pub(super) sliding_flows: OnceLock<Vec<Equations>>,
}

/// What [`Equations`] are compiled from. The fields are as they are there.
struct Source<'a> {
    law: Law,
    graph: &'a Graph,
    variables: Vec<usize>,
    nonnegative: Vec<bool>,
    right_sides: Vec<Node>,
    lags: Vec<DelayedInput>,
    /// The length of each of the model's lags.
    delays: Vec<Node>,
    starts: Vec<Node>,
    parameter_count: usize,
}

impl Equations {
    /// The flow or the map that a model's text describes, as it is after any `at` events.
    pub fn new(model: &Model) -> Result<Equations, Obstacle> {
        if model.is_pulsed() {
            return Err(Obstacle::Pulsed);
        }
        let starts_set_totals = !model.has_jumps();
        let model = &*model.after_last_event();
        let variables: Vec<usize> = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total).collect();
        let right_sides: Vec<Node> = variables.iter().map(|&i| model.variables[i].rate.node).collect();

        let delayed_input = |input: Input| {
            let Input::Lag(lag) = input else { return None };
            let variable = variables.iter().position(|&i| i == model.lags[lag].variable)?;
            Some(DelayedInput { lag, variable })
        };
        let lags = model.graph.inputs(&right_sides).into_iter().filter_map(delayed_input).collect();

        let reads_time = |inputs: Vec<Input>| inputs.contains(&Input::Time);
        if reads_time(model.inputs_with_delays(&right_sides)) && !reads_time(model.graph.inputs(&right_sides)) {
            return Err(Obstacle::DelayDependsOnTime);
        }
        let mut graph = model.graph.clone();
        let lengths: Vec<Node> = model.lags.iter().map(|lag| lag.delay).collect();
        let delays = at_equilibrium(&mut graph, model, &lengths);

        let equations = Equations::compile(Source {
            law: Law::of(model),
            graph: &graph,
            nonnegative: variables.iter().map(|&i| model.variables[i].population).collect(),
            variables,
            right_sides,
            lags,
            delays,
            starts: model.variables.iter().map(|variable| variable.initial.node).collect(),
            parameter_count: model.parameters.len(),
        })?;
        Ok(Equations { starts_set_totals, ..equations })
    }

    /// The map that gives `Input::State(i)` the value `next[i]`. It reads no lags.
    pub fn of_map(
        graph: &Graph,
        next: &[Node],
        nonnegative: &[bool],
        parameter_count: usize,
    ) -> Result<Equations, Obstacle> {
        Equations::compile(Source {
            law: Law::Map,
            graph,
            variables: (0..next.len()).collect(),
            nonnegative: nonnegative.to_vec(),
            right_sides: next.to_vec(),
            lags: Vec::new(),
            delays: Vec::new(),
            starts: Vec::new(),
            parameter_count,
        })
    }

    /// Other rates for some of a model's variables, which read no lags. `graph` has to be an extension of the model's.
    pub(super) fn of_flow(
        model: &Model,
        graph: &Graph,
        variables: &[usize],
        right_sides: Vec<Node>,
    ) -> Result<Equations, Obstacle> {
        Equations::compile(Source {
            law: Law::Flow,
            graph,
            variables: variables.to_vec(),
            nonnegative: variables.iter().map(|&i| model.variables[i].population).collect(),
            right_sides,
            lags: Vec::new(),
            delays: Vec::new(),
            starts: model.variables.iter().map(|variable| variable.initial.node).collect(),
            parameter_count: model.parameters.len(),
        })
    }

    /// Other right-hand sides for the same variables. `graph` has to be an extension of this one's.
    pub(super) fn with_right_sides(&self, graph: &Graph, right_sides: Vec<Node>) -> Option<Equations> {
        let source = Source {
            law: self.law,
            graph,
            variables: self.variables.clone(),
            nonnegative: self.nonnegative.clone(),
            right_sides,
            lags: self.lags.clone(),
            delays: self.delays.clone(),
            starts: self.starts.clone(),
            parameter_count: self.arguments.iter().filter(|input| matches!(input, Input::Parameter(_))).count(),
        };
        Some(Equations { starts_set_totals: self.starts_set_totals, ..Equations::compile(source).ok()? })
    }

    fn compile(source: Source) -> Result<Equations, Obstacle> {
        let Source { law, graph, variables, nonnegative, right_sides, lags, delays, starts, parameter_count } = source;
        if variables.is_empty() {
            return Err(Obstacle::OnlyTotals);
        }
        if graph.inputs(&right_sides).contains(&Input::Time) {
            return Err(Obstacle::DependsOnTime);
        }
        if graph.reachable(&right_sides).len() * (variables.len() + lags.len()) > MOST_WORK {
            return Err(Obstacle::TooLarge);
        }

        let mut graph = graph.clone();
        let columns = moving_inputs(&variables, &lags);
        let most_nodes = graph.size() + MOST_DERIVED;
        let mut derivatives = Vec::new();
        for &by in &columns {
            derivatives.extend(graph.derivatives(&right_sides, by));
            if graph.size() > most_nodes {
                return Err(Obstacle::TooLarge);
            }
        }

        let lagged_variable = |lag: usize| variable_of(lag, &variables, &lags);
        let mut residuals = without_past(&mut graph, &right_sides, lagged_variable);
        let derivatives = without_past(&mut graph, &derivatives, lagged_variable);
        for (residual, &i) in residuals.iter_mut().zip(&variables) {
            *residual = law.residual(&mut graph, *residual, i);
        }

        let state = variables.iter().map(|&i| Input::State(i));
        let arguments: Vec<Input> = state.chain((0..parameter_count).map(Input::Parameter)).collect();
        Ok(Equations {
            starts,
            starts_set_totals: true,
            totals_tapes: OnceLock::new(),
            residuals_tape: Tape::new(&graph, &arguments, &residuals),
            derivatives_tape: Tape::new(&graph, &arguments, &derivatives),
            delays_tape: Tape::new(&graph, &arguments, &delays),
            delay_inputs: graph.inputs(&delays),
            delays,
            computed: None,
            sliding: None,
            sliding_flows: OnceLock::new(),
            law,
            variables,
            nonnegative,
            lags,
            graph,
            arguments,
            right_sides,
            residuals,
            derivatives,
        })
    }

    /// The number of variables in the state.
    pub fn size(&self) -> usize {
        self.variables.len()
    }

    /// The tapes of the residuals and the derivatives, with all that depends only on the parameters worked out.
    pub(super) fn tapes_with(&self, setup: &Setup) -> [Arc<Tape>; 2] {
        let mut graph = self.graph.clone();
        [&self.residuals, &self.derivatives].map(|nodes| {
            let nodes = graph.substitute(nodes, |graph, input| {
                matches!(input, Input::Parameter(_)).then(|| graph.constant(setup.get(input)))
            });
            Tape::new(&graph, &self.arguments, &nodes)
        })
    }

    pub fn is_large(&self) -> bool {
        self.size() > FEW_VARIABLES
    }

    /// Whether the right-hand sides read the past, with these values.
    pub fn is_delayed(&self, setup: &Setup) -> bool {
        self.lags.iter().any(|input| !setup.is_zero_lag(input.lag))
    }

    /// The state, out of a value for each of the model's variables.
    pub fn state_of(&self, all_variables: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|&i| all_variables[i]).collect()
    }

    /// Puts a state in its places among all the model's variables.
    pub fn write_state(&self, state: &[f64], all_variables: &mut [f64]) {
        for (&i, &x) in self.variables.iter().zip(state) {
            all_variables[i] = x;
        }
    }

    /// What f is differentiated by: each variable of the state, and then each of `lags`.
    pub fn columns(&self) -> Vec<Input> {
        moving_inputs(&self.variables, &self.lags)
    }

    /// The derivative of one right-hand side by one of the [`Equations::columns`], at an equilibrium.
    pub fn derivative(&self, row: usize, column: usize) -> Node {
        self.derivatives[self.derivative_index(row, column)]
    }

    /// Where a derivative lies among the outputs of their tape, which go column by column.
    pub(super) fn derivative_index(&self, row: usize, column: usize) -> usize {
        column * self.size() + row
    }

    /// Like [`at_equilibrium`], for expressions derived from the right-hand sides in a copy of `graph`.
    pub fn at_equilibrium(&self, graph: &mut Graph, nodes: &[Node]) -> Vec<Node> {
        without_past(graph, nodes, |lag| variable_of(lag, &self.variables, &self.lags))
    }
}

/// A model's expressions at an equilibrium, where every past value is the present one.
pub fn at_equilibrium(graph: &mut Graph, model: &Model, nodes: &[Node]) -> Vec<Node> {
    without_past(graph, nodes, |lag| Some(model.lags[lag].variable))
}

/// Replaces each lag by its variable. It also drops the solver's hold on a population at zero, so that a negative rate
/// there does not pass for an equilibrium.
fn without_past(graph: &mut Graph, nodes: &[Node], lagged_variable: impl Fn(usize) -> Option<usize>) -> Vec<Node> {
    graph.rewrite(nodes, |graph, op| match op {
        Op::Input(Input::Lag(lag)) => Some(graph.input(Input::State(lagged_variable(lag)?))),
        Op::Binary(Binary::Hold, _, rate) => Some(rate),
        _ => None,
    })
}

/// The model's index of the variable that a lag reads.
fn variable_of(lag: usize, variables: &[usize], lags: &[DelayedInput]) -> Option<usize> {
    lags.iter().find(|input| input.lag == lag).map(|input| variables[input.variable])
}

fn moving_inputs(variables: &[usize], lags: &[DelayedInput]) -> Vec<Input> {
    let present = variables.iter().map(|&i| Input::State(i));
    present.chain(lags.iter().map(|input| Input::Lag(input.lag))).collect()
}
