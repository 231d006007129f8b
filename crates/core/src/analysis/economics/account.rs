//! A fleet's catch, revenue and cost: as numbers, and as expressions built from a model's `harvest` lines.

use crate::expression::{Binary, Graph, Input, Node, Unary};
use crate::language::{Model, Symbol};
use serde::{Deserialize, Serialize};

/// A rent below this share of the cost is what rounding leaves of breaking even.
const BREAK_EVEN: f64 = 1e-11;

/// Stands in for a population that has died out. Its square is still a float.
const ALMOST_ZERO: f64 = 1e-140;

/// What is to be made as large as it can be.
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
        if rent.abs() <= BREAK_EVEN * self.cost.abs() { 0.0 } else { rent }
    }

    pub fn of(self, goal: Goal) -> f64 {
        match goal {
            Goal::Catch => self.catch,
            Goal::Rent => self.rent(),
        }
    }
}

/// The catch, revenue and cost of the harvests with this effort, or of all.
pub fn account_nodes(model: &mut Model, effort: Option<Symbol>) -> [Node; 3] {
    let [mut catch, mut revenue, mut cost] = [model.graph.constant(0.0); 3];
    for harvest in model.harvests.clone() {
        if effort.is_some_and(|effort| harvest.effort != effort) {
            continue;
        }
        let effort = model.node(harvest.effort);
        let graph = &mut model.graph;
        let sales = graph.mul(harvest.price.node, harvest.catch.node);
        let outlay = graph.mul(harvest.cost.node, effort);

        catch = graph.add(catch, harvest.catch.node);
        revenue = graph.add(revenue, sales);
        cost = graph.add(cost, outlay);
    }
    [catch, revenue, cost]
}

/// The same expressions, but zero where one has no value and vanishes with the populations that are gone, as the catch
/// `E x y/(x + y)` does. The results are for reading, and have no derivatives.
pub fn with_limits(graph: &mut Graph, model: &Model, nodes: &[Node]) -> Vec<Node> {
    let [trace, vanishing, zero, undefined] =
        [ALMOST_ZERO, ALMOST_ZERO.sqrt(), 0.0, f64::NAN].map(|value| graph.constant(value));
    let nearby = graph.substitute(nodes, |graph, input| {
        let variable = match input {
            Input::State(variable) => variable,
            Input::Lag(lag) => model.lags[lag].variable,
            _ => return None,
        };
        let size = graph.input(input);
        model.variables[variable].population.then(|| graph.binary(Binary::Max, size, trace))
    });

    let or_limit = |(&node, nearby): (&Node, Node)| {
        let size = graph.unary(Unary::Abs, nearby);
        let vanishes = graph.binary(Binary::Less, size, vanishing);
        let limit = graph.select(vanishes, zero, undefined);
        graph.binary(Binary::Prefer, node, limit)
    };
    nodes.iter().zip(nearby).map(or_limit).collect()
}
