//! A model at rest: its rates with every delayed value equal to the present one, and their derivatives.

use super::stability::{DelayedTerm, Linearisation};
use crate::expression::{Binary, Evaluator, Graph, Input, Interval, Node, Op, Tape};
use crate::language::{Model, Setup};
use crate::numerics::{Domain, Linearised, newton};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The most operations times variables, which bounds the size of the Jacobian.
const MOST_WORK: usize = 400_000;
/// Slopes at an absent population are taken this far inside, where `x^0.5` and `max(x, 0)` have one.
const INSIDE: f64 = 1e-200;

/// Why a model has no equilibria to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Obstacle {
    DependsOnTime,
    OnlyTotals,
    TooLarge,
}

impl Obstacle {
    pub fn words(self) -> &'static str {
        match self {
            Obstacle::DependsOnTime => {
                "This model's equations change with the time t, as a seasonal model's do, so it has no equilibria."
            }
            Obstacle::OnlyTotals => {
                "No equation of this model reads a variable. All are running totals, so it has no equilibria."
            }
            Obstacle::TooLarge => "This model is too large for its equilibria to be searched for.",
        }
    }
}

/// States here leave out running totals.
#[derive(Debug)]
pub struct Equations {
    /// The model's index of each variable.
    pub variables: Vec<usize>,
    pub nonnegative: Vec<bool>,
    pub graph: Graph,
    /// The state and then the parameters: the arguments of every tape.
    pub arguments: Vec<Input>,
    pub residuals: Vec<Node>,
    /// The derivatives by each present variable and then by each of `lags`, column by column.
    pub derivatives: Vec<Node>,
    /// Each lag that the rates read, with the place of its variable.
    pub lags: Vec<(usize, usize)>,
    rates_tape: Arc<Tape>,
    slopes_tape: Arc<Tape>,
}

/// The same expressions at an equilibrium.
pub fn at_equilibrium(graph: &mut Graph, model: &Model, nodes: &[Node]) -> Vec<Node> {
    graph.rewrite(nodes, |graph, op| match op {
        Op::Input(Input::Lag(lag)) => Some(graph.input(Input::State(model.lags[lag].variable))),
        Op::Binary(Binary::Hold, _, rate) => Some(rate),
        _ => None,
    })
}

impl Equations {
    pub fn new(model: &Model) -> Result<Equations, Obstacle> {
        let variables: Vec<usize> = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total).collect();
        let written: Vec<Node> = variables.iter().map(|&i| model.variables[i].rate.node).collect();
        let inputs = model.graph.inputs(&written);
        let place =
            |lag: usize| variables.iter().position(|&i| i == model.lags[lag].variable).map(|place| (lag, place));
        let lags: Vec<_> =
            inputs.iter().filter_map(|input| if let Input::Lag(lag) = input { place(*lag) } else { None }).collect();
        match () {
            _ if variables.is_empty() => return Err(Obstacle::OnlyTotals),
            _ if inputs.contains(&Input::Time) => return Err(Obstacle::DependsOnTime),
            _ if model.graph.reachable(&written).len() * (variables.len() + lags.len()) > MOST_WORK => {
                return Err(Obstacle::TooLarge);
            }
            _ => {}
        }
        let mut graph = model.graph.clone();
        let mut arguments: Vec<Input> = variables.iter().map(|&i| Input::State(i)).collect();
        let by = arguments.iter().copied().chain(lags.iter().map(|&(lag, _)| Input::Lag(lag)));
        let slopes: Vec<Node> = by.flat_map(|input| graph.derivatives(&written, input)).collect();
        let (rates, slopes) = (at_equilibrium(&mut graph, model, &written), at_equilibrium(&mut graph, model, &slopes));
        arguments.extend((0..model.parameters.len()).map(Input::Parameter));
        let (rates_tape, slopes_tape) = (Tape::new(&graph, &arguments, &rates), Tape::new(&graph, &arguments, &slopes));
        let nonnegative = variables.iter().map(|&i| model.variables[i].population).collect();
        Ok(Equations {
            variables,
            nonnegative,
            graph,
            arguments,
            residuals: rates,
            derivatives: slopes,
            lags,
            rates_tape,
            slopes_tape,
        })
    }

    pub fn size(&self) -> usize {
        self.variables.len()
    }

    /// A whole state without its running totals.
    pub fn state_of(&self, whole: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|&i| whole[i]).collect()
    }
}

/// A steady system with numbers. Its parameters can be changed in place.
#[derive(Clone)]
pub struct Dynamics<'a> {
    pub equations: &'a Equations,
    pub setup: Setup,
    pub domains: Vec<Domain>,
    rates: Evaluator<f64>,
    slopes: Evaluator<f64>,
}

impl<'a> Dynamics<'a> {
    pub fn new(equations: &'a Equations, setup: &Setup) -> Self {
        let starts = equations.state_of(&setup.initial);
        let usual = starts.iter().map(|start| start.abs()).filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0);
        let scale = |start: f64| if start == 0.0 { usual } else { start.abs() }.clamp(1e-100, 1e100);
        let domains = starts
            .iter()
            .zip(&equations.nonnegative)
            .map(|(&start, &nonnegative)| Domain { nonnegative, scale: scale(start) })
            .collect();
        let evaluator = |tape| Evaluator::new(tape, |input| setup.get(input));
        Dynamics {
            equations,
            setup: setup.clone(),
            domains,
            rates: evaluator(&equations.rates_tape),
            slopes: evaluator(&equations.slopes_tape),
        }
    }

    pub fn residuals(&mut self, state: &[f64]) -> &Evaluator<f64> {
        self.rates.call_with(state, &self.setup.parameters)
    }

    fn inside(&self, state: &[f64]) -> Vec<f64> {
        state
            .iter()
            .zip(&self.domains)
            .map(|(&value, domain)| if domain.nonnegative && value == 0.0 { INSIDE } else { value })
            .collect()
    }

    /// The rates, and their Jacobian with the delays left out.
    pub fn linearised(&mut self, state: &[f64]) -> Linearised {
        let (n, inside) = (state.len(), self.inside(state));
        let mut jacobian = vec![0.0; n * n];
        let columns = (0..n).chain(self.equations.lags.iter().map(|&(_, place)| place));
        let slopes = self.slopes.call_with(&inside, &self.setup.parameters);
        for (k, j) in columns.enumerate() {
            (0..n).for_each(|i| jacobian[i * n + j] += slopes.output(k * n + i));
        }
        Linearised { residuals: self.residuals(state).outputs().collect(), jacobian }
    }

    /// Runs Newton's method, and says whether it ends on an equilibrium to within rounding.
    pub fn solve(&mut self, state: &mut [f64]) -> bool {
        newton(state, &self.domains.clone(), 40, &mut |state| self.linearised(state));
        self.is_equilibrium(state)
    }

    /// Whether the same populations are absent from both states.
    pub fn is_same_face(&self, a: &[f64], b: &[f64]) -> bool {
        self.domains
            .iter()
            .zip(a.iter().zip(b))
            .all(|(domain, (&a, &b))| !domain.nonnegative || (a == 0.0) == (b == 0.0))
    }

    /// Whether every rate is zero to within rounding.
    pub fn is_equilibrium(&mut self, state: &[f64]) -> bool {
        let mut noise = vec![0.0; state.len()];
        let rates = self.residuals(state);
        rates.rounding_errors(&mut Vec::new(), &mut noise);
        rates.outputs().zip(noise).all(|(rate, noise)| rate.abs() <= 100.0 * noise)
    }

    /// The linearisation, in which a slope that is only rounding is zero.
    pub fn linearisation(&mut self, state: &[f64]) -> Linearisation {
        let (n, inside) = (state.len(), self.inside(state));
        let mut noise = vec![0.0; self.equations.derivatives.len()];
        let evaluator = self.slopes.call_with(&inside, &self.setup.parameters);
        evaluator.rounding_errors(&mut Vec::new(), &mut noise);
        let slope =
            |k: usize| if evaluator.output(k).abs() <= (8.0 * noise[k]).max(1e-60) { 0.0 } else { evaluator.output(k) };
        let lagged = self.equations.lags.iter().zip(n..).map(|(&(lag, variable), k)| DelayedTerm {
            lag,
            variable,
            delay: self.setup.delays[lag],
            slopes: (0..n).map(|i| slope(k * n + i)).collect(),
        });
        Linearisation {
            now: (0..n).map(|i| (0..n).map(|j| slope(j * n + i)).collect()).collect(),
            lagged: lagged.collect(),
        }
    }

    /// Whether the rates have one finite slope here, without which a linearisation means nothing.
    pub fn is_smooth_at(&self, state: &[f64]) -> bool {
        let around = |from_zero: f64| -> Vec<Interval> {
            let sides = state.iter().zip(&self.domains).map(|(&value, domain)| match value {
                0.0 if domain.nonnegative => Interval::new(from_zero, INSIDE),
                0.0 => Interval::new(-INSIDE, INSIDE),
                _ => Interval::new(value - 1e-10 * value.abs(), value + 1e-10 * value.abs()),
            });
            sides.chain(self.setup.parameters.iter().copied().map(Interval::point)).collect()
        };
        let holds = |tape, region: Vec<Interval>, most: f64| {
            let mut evaluator = Evaluator::new(tape, |input| self.setup.get(input));
            evaluator.call(&region).outputs().all(|value: Interval| value.smooth && value.magnitude() < most)
        };
        holds(&self.equations.rates_tape, around(0.0), f64::MAX)
            && holds(&self.equations.slopes_tape, around(INSIDE), 1e40)
            && self.slopes_have_a_limit(state)
    }

    /// The slope of x^0.99 is still modest just inside zero, but has not stopped growing.
    fn slopes_have_a_limit(&self, state: &[f64]) -> bool {
        let [near, far] = [1.0, 1e50].map(|factor| {
            let inside: Vec<f64> =
                self.inside(state).into_iter().map(|x| if x == INSIDE { factor * x } else { x }).collect();
            self.slopes.clone().call_with(&inside, &self.setup.parameters).outputs().collect::<Vec<f64>>()
        });
        let blur = near.iter().fold(1e-60, |blur: f64, slope| blur.max(1e-9 * slope.abs()));
        !near.iter().zip(far).any(|(near, far)| (near - far).abs() > blur)
    }
}
