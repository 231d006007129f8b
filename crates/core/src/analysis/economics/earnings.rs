//! The catch and the rent along a run, which need not be at an equilibrium. They are added to the model as further
//! series, so the ordinary solver computes them.

use super::account::{account_nodes, with_limits};
use crate::analysis::dynamics::Equations;
use crate::analysis::law::Law;
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::expression::{Input, Unary};
use crate::language::{Model, Setup};
use crate::solve::{Options, Samples, System, solve};
use serde::{Deserialize, Serialize};

/// About as many as a plot is wide in pixels.
const DRAWN_POINTS: usize = 600;

/// A copy of a model whose last two formulas are the catch and the rent, and whose last variable is the rent so far,
/// discounted to the start. [`AccountSeries`] says where they are. The copy can be run on from any moment.
pub fn with_accounts(model: &Model, setup: &Setup, discount: f64) -> (Model, Setup) {
    let mut model = model.clone();
    let mut setup = setup.clone();
    // A run that goes on from a later moment has other starting values, which the equations must not see.
    model.substitute(|graph, input| matches!(input, Input::Initial(_)).then(|| graph.constant(setup.get(input))));

    let [catch, revenue, cost] = account_nodes(&mut model, None);
    let mut graph = std::mem::take(&mut model.graph);
    let shown = with_limits(&mut graph, &model, &[catch, revenue, cost]);
    model.graph = graph;
    let force = Law::of(&model).force_of_interest(discount);
    let graph = &mut model.graph;
    let shown_rent = graph.sub(shown[1], shown[2]);
    let rent = graph.sub(revenue, cost);

    let now = graph.input(Input::Time);
    let start = graph.constant(setup.time[0]);
    let rate = graph.constant(-force);
    let elapsed = graph.sub(now, start);
    let exponent = graph.mul(rate, elapsed);
    let discount_factor = graph.unary(Unary::Exp, exponent);
    let discounted_rent = graph.mul(rent, discount_factor);

    model.add_formula("catch", shown[0]);
    model.add_formula("rent", shown_rent);
    model.add_total(discounted_rent);
    setup.initial.push(0.0);
    (model, setup)
}

/// Where the accounts are among the series of a model made by [`with_accounts`].
#[derive(Clone, Copy, Debug)]
pub struct AccountSeries {
    pub catch: usize,
    pub rent: usize,
    /// The discounted rent so far, which is a variable.
    pub present_value: usize,
}

impl AccountSeries {
    pub fn of(model: &Model) -> AccountSeries {
        let series = model.variables.len() + model.formulas.len();
        AccountSeries { catch: series - 2, rent: series - 1, present_value: model.variables.len() - 1 }
    }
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
        let system = System::new(&model, |lag| setup.is_zero_lag(lag));
        let mut run = solve(&system, &setup, Options::default()).await;

        let Samples { t, mut series, .. } = run.sample(&run.drawing_times(DRAWN_POINTS));
        let accounts = AccountSeries::of(&model);
        Earnings {
            t,
            catch: std::mem::take(&mut series[accounts.catch]),
            rent: std::mem::take(&mut series[accounts.rent]),
            present_value: series[accounts.present_value].last().copied().unwrap_or(0.0),
        }
    }
}

/// The catch over one period of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CatchCycle {
    pub low: f64,
    pub high: f64,
    pub mean: f64,
    pub mean_rent: f64,
}

impl CatchCycle {
    /// `None` unless the run goes round a cycle.
    pub async fn of(model: &Model, setup: &Setup) -> Option<CatchCycle> {
        let (model, setup) = with_accounts(model, setup, 0.0);
        let equations = Equations::new(&model).ok();
        let simulator = Simulator {
            system: System::new(&model, |lag| setup.is_zero_lag(lag)),
            model: &model,
            equations: equations.as_ref(),
        };
        let LimitSet::Cycle(cycle) = simulator.limit_set(&setup).await else { return None };

        let accounts = AccountSeries::of(&model);
        let (low, high) = cycle.ranges[accounts.catch];
        Some(CatchCycle { low, high, mean: cycle.mean(accounts.catch), mean_rent: cycle.mean(accounts.rent) })
    }
}
