//! The catch and the rent along a run, which need not be at an equilibrium. They are added to the model as further
//! series, so the ordinary solver computes them.

use super::account::with_limits;
use super::takings::{Takings, add_total};
use crate::analysis::dynamics::Equations;
use crate::analysis::law::Law;
use crate::analysis::limit_set::{LimitSet, Simulator};
use crate::expression::{Binary, Input, Node, Unary};
use crate::language::{Assignment, Model, Setup, Trigger};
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

    let takings = Takings::of(&mut model, None);
    let is_clear = takings.is_some();
    let Takings { rates: [catch, revenue, cost], pulses } =
        takings.unwrap_or_else(|| Takings { rates: [model.graph.constant(0.0); 3], pulses: Vec::new() });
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

    let mut shown = if is_clear { [shown[0], shown_rent] } else { [graph.constant(f64::NAN); 2] };
    let mut discounted_pulses = Vec::new();
    for (event, [catch, revenue, cost]) in pulses {
        let rent = model.graph.sub(revenue, cost);
        discounted_pulses.push((event, model.graph.mul(rent, discount_factor)));
        let rates = spread_out(&mut model, event, start, [catch, rent]);
        shown = [0, 1].map(|k| model.graph.add(shown[k], rates[k]));
    }

    model.add_formula("catch", shown[0]);
    model.add_formula("rent", shown[1]);
    add_total(&mut model, discounted_rent, discounted_pulses);
    setup.initial.resize(model.variables.len(), 0.0);
    (model, setup)
}

/// What an event's firings bring, as rates that hold from each firing for as long as the wait for it was. So their means
/// are right. The variables that this adds start at zero.
fn spread_out(model: &mut Model, event: usize, start: Node, amounts: [Node; 2]) -> [Node; 2] {
    let zero = model.graph.constant(0.0);
    let [catch, rent, fired, until] = [(); 4].map(|()| add_total(model, zero, []));
    let Model { graph, events, .. } = model;
    let [now, last_fired] = [Input::Time, Input::State(fired)].map(|input| graph.input(input));
    let elapsed = graph.sub(now, start);

    // An event that comes once has no wait to go by, and takes one unit of time.
    let one = graph.constant(1.0);
    let wait = match &events[event].trigger {
        Trigger::Every { period, .. } => period.node,
        Trigger::At(_) => one,
        Trigger::When { .. } => {
            let since = graph.sub(elapsed, last_fired);
            graph.select(since, since, one)
        }
    };
    let values = [graph.div(amounts[0], wait), graph.div(amounts[1], wait), elapsed, graph.add(elapsed, wait)];
    let set = |(variable, value)| Assignment { variable, value: Model::unwritten(value) };
    events[event].assignments.extend([catch, rent, fired, until].into_iter().zip(values).map(set));

    let until = graph.input(Input::State(until));
    let is_regular = matches!(events[event].trigger, Trigger::Every { .. });
    let holds = if is_regular { one } else { graph.binary(Binary::LessEq, elapsed, until) };
    [catch, rent].map(|rate| {
        let rate = graph.input(Input::State(rate));
        graph.mul(rate, holds)
    })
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
    /// Some of the catch comes in pulses, which the curves spread out.
    pub has_pulses: bool,
}

impl Earnings {
    pub async fn of(model: &Model, setup: &Setup, discount: f64) -> Earnings {
        let has_pulses = Takings::of(&mut model.clone(), None).is_some_and(|takings| !takings.pulses.is_empty());
        let (model, setup) = with_accounts(model, setup, discount);
        let system = System::new(&model, |lag| setup.is_zero_lag(lag));
        let mut run = solve(&system, &setup, Options::default()).await;

        let Samples { t, mut series, .. } = run.drawn(DRAWN_POINTS);
        let accounts = AccountSeries::of(&model);
        Earnings {
            t,
            catch: std::mem::take(&mut series[accounts.catch]),
            rent: std::mem::take(&mut series[accounts.rent]),
            present_value: series[accounts.present_value].last().copied().unwrap_or(0.0),
            has_pulses,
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
