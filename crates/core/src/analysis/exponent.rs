//! The largest Lyapunov exponent of a run: the mean rate at which a small disturbance of it grows.
//!
//! The disturbance obeys the tangent equations, which are added to a copy of the model, so the solver holds them to
//! its own tolerance. To stay within the floats it is written as exp(L) w, where w is kept near length 1 and the
//! further variable L takes up the growth. The exponent is the slope of L after a transient, and the scatter of that
//! slope between stretches of the run gives its error.

use super::bifurcation::ParameterRange;
use super::extremes::{turning_points, width};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use crate::language::{Assignment, Event, Lag, Model, Setup, Trigger, Variable};
use crate::numerics::{Random, norm};
use crate::solve::{EventKind, Options, Run, Samples, System, resume};
use crate::task;
use serde::{Deserialize, Serialize};

/// The solver's work for one exponent, and for each of the many along a parameter.
pub const THOROUGH: usize = 200_000_000;
pub const QUICK: usize = 24_000_000;
/// The values of a parameter that are tried.
const VALUES: usize = 81;
/// The run is lengthened by this factor, up to this many times, until the error is below the next share.
const LENGTHENING: f64 = 3.0;
const LENGTHENINGS: i32 = 6;
const GOOD_ENOUGH: f64 = 0.005;
/// A chaotic run strays from the true one whatever the tolerance, and only its averages matter.
const RTOL: f64 = 1e-7;

/// The first share of a run, which is left out.
const TRANSIENT: f64 = 0.2;
/// The rest is cut into one more than this many stretches, which gives this many slopes. Each is read at the next number
/// of moments, which are scattered so as not to keep time with a cycle.
const STRETCHES: usize = 16;
const READINGS: usize = 256;
/// The slopes between the means of a random walk have two thirds of the variance of those between its points.
const LOST_VARIANCE: f64 = 1.5;
/// A model that steps needs a few steps in each.
const FEWEST_STEPS: f64 = 200.0;
/// The error is this many standard errors of the mean over the stretches.
const STANDARD_ERRORS: f64 = 2.0;
/// An exponent is clearly above zero at this many times its error.
const CLEARLY: f64 = 2.0;
/// A run swings on if it turns this often in its second half, and its last quarter is no wider than the next multiple of
/// the one before.
const FEWEST_TURNS: usize = 10;
const WIDENING: f64 = 3.0;
const SAMPLES: usize = 4000;

/// With a delay, the length of w is averaged over the longest one, or this share of the time span if that is more.
const LEAST_MEMORY: f64 = 1e-3;
/// A step that would wipe w out, as one with only lags may, is scaled as if it kept this share of its square.
const LEAST_KEPT: f64 = 1e-12;
/// This is added too, in case w is zero. L then falls faster than the next rate, and the exponent is minus infinity.
const LEAST_SQUARE: f64 = 1e-300;
const WIPED_OUT: f64 = -300.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exponent {
    /// Per unit of time, or per step.
    pub value: f64,
    /// Twice the standard error, and what one factor of e in the disturbance would add.
    pub error: f64,
    /// The length of the run.
    pub duration: f64,
    /// The run keeps swinging within bounds. One that grows without end, or sits on a saddle, is not chaotic.
    pub swings: bool,
}

impl Exponent {
    pub fn is_clearly_nonzero(&self) -> bool {
        self.value.abs() > CLEARLY * self.error
    }

    pub fn is_chaotic(&self) -> bool {
        self.value > 0.0 && self.is_clearly_nonzero() && self.swings
    }
}

/// Why a run has no exponent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Refusal {
    OnlyTotals,
    DelaySetByState,
    Jumps,
    HeldAtZero,
    Stops,
}

impl Refusal {
    pub fn words(self) -> &'static str {
        match self {
            Refusal::OnlyTotals => "No equation of this model reads a variable, so it has no Lyapunov exponent.",
            Refusal::DelaySetByState => {
                "The Lyapunov exponent is not computed where the state sets the length of a delay."
            }
            Refusal::Jumps => {
                "This run keeps crossing a threshold at which it or its rates jump. The Lyapunov exponent is not computed there, since the derivatives do not show what such a jump does to a disturbance."
            }
            Refusal::HeldAtZero => {
                "A population is driven to zero in this run, where its equation no longer holds, so there is no Lyapunov exponent."
            }
            Refusal::Stops => "The run cannot be followed for long enough to give a Lyapunov exponent.",
        }
    }
}

/// A model with its tangent equations. Its formulas are the logarithm of the disturbance's size, and then the tests at
/// which a rate may jump.
struct Tangent {
    model: Model,
    /// The variables that are disturbed.
    state: Vec<usize>,
    /// The starts of the variables that were added.
    starts: Vec<f64>,
}

fn sum_of_products(graph: &mut Graph, a: &[Node], b: &[Node]) -> Node {
    a.iter().zip(b).fold(graph.constant(0.0), |sum, (&a, &b)| {
        let product = graph.mul(a, b);
        graph.add(sum, product)
    })
}

fn times(graph: &mut Graph, factor: f64, node: Node) -> Node {
    let factor = graph.constant(factor);
    graph.mul(factor, node)
}

impl Tangent {
    fn new(model: &Model, setup: &Setup) -> Result<Tangent, Refusal> {
        let mut model = model.clone();
        let first = model.variables.len();
        let state: Vec<usize> = (0..first).filter(|&i| !model.variables[i].running_total).collect();
        let rates: Vec<Node> = state.iter().map(|&i| model.variables[i].rate.node).collect();
        if state.is_empty() {
            return Err(Refusal::OnlyTotals);
        }

        let parts: Vec<Node> = (0..state.len()).map(|k| model.graph.input(Input::State(first + k))).collect();
        let growth = first + state.len();
        let mut moving: Vec<(Input, Node)> = state.iter().map(|&i| Input::State(i)).zip(parts.clone()).collect();
        let mut memory = None;
        let assigned =
            model.events.iter().flat_map(|event| &event.assignments).filter(|set| state.contains(&set.variable));
        let roots: Vec<Node> = rates.iter().copied().chain(assigned.map(|set| set.value.node)).collect();
        for input in model.graph.inputs(&roots) {
            let Input::Lag(lag) = input else { continue };
            let Lag { variable, delay } = model.lags[lag];
            let Some(k) = state.iter().position(|&i| i == variable) else { continue };
            if !model.is_stepped && (model.graph.varies(delay).state || model.graph.varies(delay).lag) {
                return Err(Refusal::DelaySetByState);
            }
            memory = Some(memory.unwrap_or(LEAST_MEMORY * setup.span()).max(setup.delays[lag].unwrap_or(0.0)));
            moving.push((input, past_part(&mut model, first + k, growth, delay)));
        }

        let graph = &mut model.graph;
        let part_of = |input: Input| moving.iter().find(|(known, _)| *known == input).map(|&(_, part)| part);
        let changes = graph.derivatives_along(&rates, part_of);
        for event in
            model.events.iter_mut().filter(|event| event.assignments.iter().any(|set| state.contains(&set.variable)))
        {
            let value = |i: usize| event.assignments.iter().find(|set| set.variable == i).map(|set| set.value.node);
            let after: Vec<Node> =
                state.iter().map(|&i| value(i).unwrap_or_else(|| graph.input(Input::State(i)))).collect();
            let mut jumped = graph.derivatives_along(&after, part_of);
            // Only there does nothing else bring the length of w back to 1.
            if memory.is_none() && !model.is_stepped {
                (jumped, _) = rescaled_steps(graph, &parts, &jumped, growth);
            }
            let assignment = |(variable, node)| Assignment { variable, value: Model::unwritten(node) };
            event.assignments.extend((first..).zip(jumped).map(assignment));
        }
        let (added, size) = match memory {
            _ if model.is_stepped => rescaled_steps(graph, &parts, &changes, growth),
            memory => rescaled_rates(graph, &parts, &changes, growth, memory),
        };
        let is_a_test = |&node: &Node| {
            use {Binary::*, Unary::*};
            let is_moving = |input: &Input| matches!(*input, Input::State(i) if !model.variables[i].holds_still);
            let reads_state = || graph.varies(node).lag || graph.inputs(&[node]).iter().any(is_moving);
            matches!(graph.op(node), Op::Unary(Sign | Floor, _) | Op::Binary(Less | LessEq | Equal, ..))
                && reads_state()
        };
        let tests: Vec<Node> =
            graph.reachable(&rates).into_iter().filter(|node| !model.is_stepped && is_a_test(node)).collect();

        let mut random = Random::default();
        // A clock that only events move would keep a disturbance for ever.
        let has_only_clocks = state.iter().all(|&i| model.variables[i].holds_still);
        let is_disturbed = |i: usize| has_only_clocks || !model.variables[i].holds_still;
        let direction: Vec<f64> =
            state.iter().map(|&i| f64::from(is_disturbed(i)) * (0.5 + random.uniform())).collect();
        let starts = direction.iter().map(|part| part / norm(&direction)).chain([0.0, 1.0]).take(added.len()).collect();
        for rate in added {
            let mut variable =
                Variable { population: false, history: None, holds_still: false, ..model.variables[state[0]].clone() };
            variable.rate.node = rate;
            model.variables.push(variable);
        }
        model.formulas.clear();
        [size].into_iter().chain(tests).for_each(|node| model.add_formula("", node));
        Ok(Tangent { model, state, starts })
    }

    async fn exponent(&self, setup: &Setup, budget: usize) -> Result<Exponent, Refusal> {
        let mut longer = setup.clone();
        longer.initial.extend(&self.starts);
        longer.update_delays(&self.model);
        let system = System::new(&self.model, |lag| longer.is_zero_lag(lag));
        let span = if self.model.is_stepped { setup.span().max(FEWEST_STEPS) } else { setup.span() };

        let mut earlier = None;
        let mut lengthenings = 0;
        loop {
            longer.time[1] = longer.time[0] + span * LENGTHENING.powi(lengthenings);
            let mut run = resume(&system, &longer, Options { rtol: RTOL, budget, ..Options::default() }, earlier).await;
            for event in &run.events {
                match event.kind {
                    EventKind::Extinct => return Err(Refusal::HeldAtZero),
                    EventKind::Budget | EventKind::Underflow if run.steps() > STRETCHES * STRETCHES => {}
                    _ => return Err(Refusal::Stops),
                }
            }

            let found = self.slope(&mut run).ok_or(Refusal::Stops)?;
            let is_last = run.end < longer.time[1] || lengthenings == LENGTHENINGS;
            // A short run may still be in its transient, and look steady there.
            if is_last || (lengthenings > 0 && found.error <= GOOD_ENOUGH * found.value.abs()) {
                return self.with_swings(found, &mut run);
            }
            earlier = Some(run);
            lengthenings += 1;
        }
    }

    fn slope(&self, run: &mut Run) -> Option<Exponent> {
        let duration = run.end - run.start;
        let mut random = Random::default();
        let count = (STRETCHES + 1) * READINGS;
        let mut moment = |k: usize| {
            let elapsed = duration * (TRANSIENT + (1.0 - TRANSIENT) * (k as f64 + random.uniform()) / count as f64);
            (run.start + if self.model.is_stepped { elapsed.round() } else { elapsed }).min(run.end)
        };
        let Samples { t, series, .. } = run.sample(&(0..count).map(&mut moment).collect::<Vec<f64>>());

        // The disturbance swells and shrinks within each loop of the run, which a stretch's mean evens out.
        let means = |values: &[f64]| -> Vec<f64> {
            values.chunks(READINGS).map(|stretch| stretch.iter().sum::<f64>() / READINGS as f64).collect()
        };
        let (t, sizes) = (means(&t), means(&series[self.model.variables.len()]));
        let slope = |from: usize, to: usize| (sizes[to] - sizes[from]) / (t[to] - t[from]);
        let value = slope(0, STRETCHES);
        let parts = &series[self.model.variables.len() - self.starts.len()..][..self.state.len()];
        let is_zero = parts.iter().all(|part| part[count - 1] == 0.0);
        if is_zero && (!self.model.is_stepped || slope(STRETCHES - 1, STRETCHES) < WIPED_OUT) {
            return Some(Exponent { value: f64::NEG_INFINITY, error: 0.0, duration, swings: false });
        }
        let scatter: Vec<f64> = (0..STRETCHES).map(|k| slope(k, k + 1) - value).collect();
        let standard_error = norm(&scatter) * (LOST_VARIANCE / (STRETCHES * (STRETCHES - 1)) as f64).sqrt();
        let error = STANDARD_ERRORS * standard_error + (t[STRETCHES] - t[0]).recip();
        error.is_finite().then_some(Exponent { value, error, duration, swings: false })
    }

    fn with_swings(&self, found: Exponent, run: &mut Run) -> Result<Exponent, Refusal> {
        let mut times = run.drawing_times(SAMPLES);
        times.retain(|&t| t > (run.start + run.end) / 2.0);
        let series = run.sample(&times).series;
        let is_set_by_state = |event: &Event| {
            matches!(event.trigger, Trigger::When { .. })
                && event.assignments.iter().any(|set| self.state.contains(&set.variable))
        };
        let mut late =
            run.firings.iter().filter(|firing| firing.t > times[0]).map(|firing| &self.model.events[firing.event]);
        let has_fired = !self.model.is_stepped && late.any(is_set_by_state);
        if has_fired || series[self.model.variables.len() + 1..].iter().any(|test| width(test) > 0.0) {
            return Err(Refusal::Jumps);
        }

        let curves = || self.state.iter().map(|&i| series[i].split_at(times.len() / 2));
        let swings = curves().any(|(_, late)| turning_points(late).len() >= FEWEST_TURNS / 2)
            && curves().all(|(early, late)| width(late) <= WIDENING * width(early));
        Ok(Exponent { swings, ..found })
    }
}

/// A part of the disturbance one delay ago, over the present exp(L).
fn past_part(model: &mut Model, part: usize, growth: usize, delay: Node) -> Node {
    let [part, growth_then] = [part, growth].map(|variable| {
        model.lags.push(Lag { variable, delay });
        model.graph.input(Input::Lag(model.lags.len() - 1))
    });
    let graph = &mut model.graph;
    let growth_now = graph.input(Input::State(growth));
    let change = graph.sub(growth_then, growth_now);
    let factor = graph.unary(Unary::Exp, change);
    graph.mul(part, factor)
}

/// The next w and L of a model that steps, and the logarithm of the disturbance's size.
fn rescaled_steps(graph: &mut Graph, parts: &[Node], changes: &[Node], growth: usize) -> (Vec<Node>, Node) {
    let [old, new] = [parts, changes].map(|vector| sum_of_products(graph, vector, vector));
    let floor = [times(graph, LEAST_KEPT, old), graph.constant(LEAST_SQUARE)];
    let square = floor.into_iter().fold(new, |sum, term| graph.add(sum, term));
    let length = graph.unary(Unary::Sqrt, square);

    let so_far = graph.input(Input::State(growth));
    let logarithm = graph.unary(Unary::Ln, length);
    let mut next: Vec<Node> = changes.iter().map(|&change| graph.div(change, length)).collect();
    next.push(graph.add(so_far, logarithm));
    (next, so_far)
}

/// The rates of w and L in a flow, and the logarithm of the disturbance's size. Without a delay, L takes up just what
/// keeps the length of w as it is. With one, w may pass through zero, so L answers to the mean of its square over the
/// recent past, which is one more variable.
fn rescaled_rates(
    graph: &mut Graph,
    parts: &[Node],
    changes: &[Node],
    growth: usize,
    memory: Option<f64>,
) -> (Vec<Node>, Node) {
    let square = sum_of_products(graph, parts, parts);
    let mut size = graph.input(Input::State(growth));
    let further = if let Some(memory) = memory {
        let mean = graph.input(Input::State(growth + 1));
        let logarithm = graph.unary(Unary::Ln, mean);
        let half = times(graph, 0.5, logarithm);
        size = graph.add(size, half);
        let excess = graph.sub(square, mean);
        vec![times(graph, memory.recip(), half), times(graph, memory.recip(), excess)]
    } else {
        let along = sum_of_products(graph, parts, changes);
        let least = graph.constant(LEAST_SQUARE);
        let square = graph.add(square, least);
        vec![graph.div(along, square)]
    };

    let rate = |(&part, &change): (&Node, &Node)| {
        let taken_up = graph.mul(further[0], part);
        graph.sub(change, taken_up)
    };
    let mut rates: Vec<Node> = parts.iter().zip(changes).map(rate).collect();
    rates.extend(&further);
    (rates, size)
}

/// `budget` is the solver's: see [`THOROUGH`] and [`QUICK`].
pub async fn largest_exponent(model: &Model, setup: &Setup, budget: usize) -> Result<Exponent, Refusal> {
    Tangent::new(model, setup)?.exponent(setup, budget).await
}

/// The exponent at even steps of a parameter, where there is one. `setup_at` gives the setup for a value.
pub async fn exponents_along(
    model: &Model,
    range: ParameterRange,
    setup_at: impl Fn(f64) -> Option<Setup>,
) -> Vec<(f64, Result<Exponent, Refusal>)> {
    let mut found = Vec::new();
    for share in (0..VALUES).map(|step| step as f64 / (VALUES - 1) as f64) {
        let exponent = match setup_at(range.at(share)) {
            Some(setup) => largest_exponent(model, &setup, QUICK).await,
            None => Err(Refusal::Stops),
        };
        found.push((range.at(share), exponent));
        task::progress(share).await;
    }
    found
}
