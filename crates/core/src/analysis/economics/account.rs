//! A fleet's catch, revenue and cost: as numbers, and as expressions built from a model's `harvest` lines.

use crate::expression::Node;
use crate::language::{Model, Symbol};
use serde::{Deserialize, Serialize};

/// A rent below this share of the cost is what rounding leaves of breaking even.
const BREAK_EVEN: f64 = 1e-11;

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
