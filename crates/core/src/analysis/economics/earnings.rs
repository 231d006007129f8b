//! The catch and the rent along a run.

use super::fishery::account_nodes;
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::expression::{Input, Unary};

use crate::analysis::dynamics::Equations;
use crate::language::{Model, Setup};
use crate::solve::{Options, Samples, System, solve};
use serde::{Deserialize, Serialize};

/// A copy of a model whose last two formulas are the catch and the rent, and whose last variable is the rent so far,
/// discounted to the start. The copy can be run on from any moment.
pub fn with_accounts(model: &Model, setup: &Setup, discount: f64) -> (Model, Setup) {
    let (mut model, mut setup) = (model.clone(), setup.clone());
    model.substitute(|graph, input| matches!(input, Input::Initial(_)).then(|| graph.constant(setup.get(input))));
    let [catch, revenue, cost] = account_nodes(&mut model, None);
    let graph = &mut model.graph;
    let (rent, now) = (graph.sub(revenue, cost), graph.input(Input::Time));
    let [start, rate] = [setup.time[0], -discount].map(|value| graph.constant(value));
    let elapsed = graph.sub(now, start);
    let exponent = graph.mul(rate, elapsed);
    let factor = graph.unary(Unary::Exp, exponent);
    let discounted = graph.mul(rent, factor);
    model.add_formula("catch", catch);
    model.add_formula("rent", rent);
    model.add_total(discounted);
    setup.initial.push(0.0);
    (model, setup)
}

/// The catch over one period of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CatchCycle {
    pub low: f64,
    pub high: f64,
    pub mean: f64,
    pub mean_rent: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Earnings {
    pub t: Vec<f64>,
    pub catch: Vec<f64>,
    pub rent: Vec<f64>,
    /// The discounted rent of the run, as far as it went.
    pub present_value: f64,
}

impl Earnings {
    pub async fn of(model: &Model, setup: &Setup, discount: f64) -> Earnings {
        let (model, setup) = with_accounts(model, setup, discount);
        let mut run = solve(&System::new(&model, |lag| setup.delays[lag] == 0.0), &setup, Options::default()).await;
        let Samples { t, mut series } = run.sample(&run.drawing_times(600));
        let present_value = series[model.variables.len() - 1].last().copied().unwrap_or(0.0);
        let (rent, catch) = (series.pop().unwrap_or_default(), series.pop().unwrap_or_default());
        Earnings { t, catch, rent, present_value }
    }
}

impl CatchCycle {
    /// `None` unless the run goes round a cycle.
    pub async fn of(model: &Model, setup: &Setup) -> Option<CatchCycle> {
        let (model, setup) = with_accounts(model, setup, 0.0);
        let equations = Equations::new(&model).ok();
        let simulator = Simulator {
            system: System::new(&model, |lag| setup.delays[lag] == 0.0),
            model: &model,
            equations: equations.as_ref(),
        };
        let LimitSet::Cycle(cycle) = simulator.limit_set(&setup).await else { return None };
        let catch = cycle.ranges.len() - 2;
        let (low, high) = cycle.ranges[catch];
        Some(CatchCycle { low, high, mean: cycle.mean(catch), mean_rent: cycle.mean(catch + 1) })
    }
}
