//! Compiles a model for solving. A `Model` goes in, and out come the tapes that a run evaluates, with histories
//! written in and every switch ready to be locked. They hold no parameter's value, so one system serves many runs.

use super::arguments::Layout;
use super::diffusion::{Diffusion, NearZero};
use super::generated_step;
use super::switches::{IfNew, Switch, Switches, has_delayed_jump};
use super::triggers::{CompiledEvent, watch_comparisons};
use super::varying_delays::{VaryingLag, watch_sign};
use crate::expression::{Binary, Graph, Input, Node, Op, Tape, Unary};
use crate::language::{Event, Model};
use crate::numerics::sort_by;
use std::sync::Arc;

/// A model compiled for solving.
#[derive(Debug)]
pub struct System {
    /// The rates are then the next state, and no switch is locked.
    pub(super) is_stepped: bool,
    /// The arguments of every tape but the generated step.
    pub(super) layout: Layout,
    /// The variables that cannot go below zero.
    pub(super) populations: Vec<usize>,
    /// The variable that each lag reads.
    pub(super) lagged: Vec<usize>,
    /// In the order of the lags.
    pub(super) varying_lags: Vec<VaryingLag>,
    pub(super) switches: Vec<Switch>,
    pub(super) events: Vec<CompiledEvent>,
    /// For each rate, whether it reads the time, itself or through a delay.
    pub(super) timed_rates: Vec<bool>,
    /// For each formula, whether it has a switch that reads the past.
    pub(super) delayed_jumps: Vec<bool>,
    pub(super) rates: Arc<Tape>,
    /// The guard of each switch.
    pub(super) guards: Arc<Tape>,
    /// How fast each guard changes along a run.
    pub(super) guard_rates: Arc<Tape>,
    /// The largest parts of the rates that depend on the time alone.
    pub(super) forcing: Arc<Tape>,
    pub(super) formulas: Arc<Tape>,
    pub(super) generated_step: Option<Arc<Tape>>,
    /// The white noise, if there is any. The rates are then the drift.
    pub(super) diffusion: Option<Arc<Diffusion>>,
    /// For a model that steps with noise and has no event: the next state and then the formulas.
    pub(super) whole_step: Option<Arc<Tape>>,
}

impl System {
    /// A lag that `is_zero` is the present value, in a switch's test as anywhere else.
    pub fn new(model: &Model, is_zero: impl Fn(usize) -> bool) -> Arc<System> {
        let graph = &mut model.graph.clone();
        let size = model.variables.len();

        let mut roots = model.rates();
        roots.extend(model.formulas.iter().map(|formula| formula.value.node));
        let with_past = |graph: &mut Graph, lengths: &[Node], roots: &[Node]| {
            let roots = graph.substitute(roots, |graph, input| match input {
                Input::Lag(lag) if is_zero(lag) => Some(graph.input(Input::State(model.lags[lag].variable))),
                _ => None,
            });
            with_histories(graph, model, lengths, &roots)
        };

        // The length of a lag may itself read the past, through the lags before it.
        let varying: Vec<usize> = (0..model.lags.len()).filter(|&lag| model.lag_varies(lag)).collect();
        let mut lengths: Vec<Node> = model.lags.iter().map(|lag| lag.delay).collect();
        for &lag in &varying {
            lengths[lag] = with_past(graph, &lengths, &[lengths[lag]])[0];
        }
        let roots = with_past(graph, &lengths, &roots);
        let written_lengths = lengths.clone();
        let (written_rates, written_formulas) = roots.split_at(size);

        let has_white_noise = !model.is_stepped && written_rates.iter().any(|&rate| graph.varies(rate).noise);
        let mut switches = Switches::default();
        switches.locks_only_time = has_white_noise;
        let mut rates = if model.is_stepped {
            without_cancellation(graph, written_rates)
        } else {
            lockable(graph, &mut switches, written_rates)
        };

        let rate_inputs = model.inputs_with_delays(&model.rates());
        let mut needed_lengths = Vec::new();
        let mut sign_switches = vec![None; lengths.len()];
        for &lag in varying.iter().filter(|&&lag| rate_inputs.contains(&Input::Lag(lag))) {
            lengths[lag] = lockable(graph, &mut switches, &[lengths[lag]])[0];
            sign_switches[lag] = Some(watch_sign(graph, &mut switches, lengths[lag]));
            needed_lengths.push(lengths[lag]);
        }
        // A slide mixes the rates of two sides at one point, which cannot have two lengths for a lag.
        for input in graph.inputs(&needed_lengths) {
            if let Input::Mode(switch) = input {
                switches.list[switch].can_slide = false;
            }
        }

        let with_past = |graph: &mut Graph, roots: &[Node]| with_past(graph, &written_lengths, roots);
        let mut events = Vec::new();
        for event in &model.events {
            let values: Vec<Node> = event.assignments.iter().map(|assignment| assignment.value.node).collect();
            events.push((event, watch_comparisons(graph, &mut switches, event, &with_past), with_past(graph, &values)));
        }

        let formulas = graph.rewrite(written_formulas, |graph, op| switches.make_lockable(graph, op, IfNew::Leave));
        let guard_rates = time_derivatives(graph, &switches.guards, &rates);

        let sources = model.sources_read();
        let layout = Layout { variables: size, lags: model.lags.len(), switches: switches.list.len(), sources };
        let populations: Vec<usize> = (0..size).filter(|&i| model.variables[i].population).collect();
        let has_timed_lag = needed_lengths.iter().any(|&length| graph.varies(length).time);
        let is_timed = |&rate: &Node| graph.varies(rate).time || (has_timed_lag && graph.varies(rate).lag);
        let timed_rates: Vec<bool> = rates.iter().map(|rate| is_timed(rate) || graph.varies(*rate).noise).collect();
        let is_plain = switches.list.is_empty() && varying.is_empty() && !timed_rates.contains(&true);
        let reads_jumps = !events.is_empty() && layout.lags > 0;
        let generated_step = if is_plain && !reads_jumps && !model.is_stepped {
            generated_step::tape(graph, &rates, &populations, layout.lags)
        } else {
            None
        };

        let mut other_terms = needed_lengths;
        let diffusion = has_white_noise
            .then(|| Arc::new(Diffusion::split(graph, model, layout, &mut rates, &switches.guards, &mut other_terms)));
        let has_whole_step = model.is_stepped && sources > 0 && events.is_empty();

        let arguments = layout.inputs();
        let tape = |outputs: &[Node]| Tape::new(graph, &arguments, outputs);
        let varying_lag =
            |&lag: &usize| VaryingLag { lag, length: tape(&[lengths[lag]]), sign_switch: sign_switches[lag] };
        let watched = events.iter().flat_map(|(_, comparisons, _)| comparisons).map(|comparison| comparison.switch);
        let watched: Vec<(usize, Vec<Input>)> = watched.map(|k| (k, graph.inputs(&[switches.guards[k]]))).collect();
        let is_moved = |event: &Event, read: &[Input]| {
            event.assignments.iter().any(|set| read.contains(&Input::State(set.variable)))
        };
        let events = events.into_iter().map(|(event, comparisons, values)| CompiledEvent {
            trigger: event.trigger.clone(),
            times: Tape::new(graph, &[], &event.trigger.times()),
            comparisons,
            variables: event.assignments.iter().map(|assignment| assignment.variable).collect(),
            switches_moved: watched.iter().filter(|(_, read)| is_moved(event, read)).map(|(k, _)| *k).collect(),
            values: tape(&values),
        });
        Arc::new(System {
            is_stepped: model.is_stepped,
            layout,
            populations,
            lagged: model.lags.iter().map(|lag| lag.variable).collect(),
            varying_lags: varying.iter().map(varying_lag).collect(),
            switches: switches.list,
            events: events.collect(),
            timed_rates,
            delayed_jumps: written_formulas.iter().map(|&formula| has_delayed_jump(graph, formula)).collect(),
            rates: tape(&rates),
            guards: tape(&switches.guards),
            guard_rates: tape(&guard_rates),
            forcing: tape(&forcing_terms(graph, &[&rates[..], &other_terms].concat())),
            formulas: tape(&formulas),
            generated_step,
            diffusion,
            whole_step: has_whole_step.then(|| tape(&[&rates[..], &formulas].concat())),
        })
    }

    /// Whether its runs read any source of noise.
    pub fn draws(&self) -> bool {
        self.layout.sources > 0
    }

    /// Whether some population has white noise that does not fade as it nears zero.
    pub fn has_noise_at_zero(&self) -> bool {
        self.diffusion.as_ref().is_some_and(|diffusion| diffusion.near_zero.contains(&NearZero::Persists))
    }

    /// The number of variables.
    pub(super) fn size(&self) -> usize {
        self.layout.variables
    }

    /// Whether no rate reads the time, and no `when` may.
    pub(super) fn is_autonomous(&self) -> bool {
        let is_timed = |switch: &Switch| switch.timed || switch.delayed && !self.varying_lags.is_empty();
        let mut comparisons = self.events.iter().flat_map(|event| &event.comparisons);
        !self.timed_rates.contains(&true) && !comparisons.any(|comparison| is_timed(&self.switches[comparison.switch]))
    }

    pub(super) fn is_population(&self, variable: usize) -> bool {
        self.populations.contains(&variable)
    }
}

/// Makes each lag of a variable with a `history` line choose between that and the run's own past. The choice is an
/// ordinary switch, so a jump at the start, or within the history, is located like any other.
fn with_histories(graph: &mut Graph, model: &Model, lengths: &[Node], roots: &[Node]) -> Vec<Node> {
    graph.substitute(roots, |graph, input| {
        let Input::Lag(index) = input else { return None };
        let lag = &model.lags[index];
        let history = model.variables[lag.variable].history.as_ref()?.node;

        let now = graph.input(Input::Time);
        // Half a step is room for the rounding of a time that is meant to be the start.
        let margin = graph.constant(if model.is_stepped { 0.5 } else { 0.0 });
        let start = graph.input(Input::Start);
        let start = graph.sub(start, margin);
        let from_run = graph.input(input);
        let then = graph.sub(now, lengths[index]);
        let is_before_start = graph.binary(Binary::Less, then, start);

        // Once it is out of use the history is undefined, which puts its own switches to rest.
        let undefined = graph.constant(f64::NAN);
        let history_time = graph.select(is_before_start, then, undefined);
        let from_history = graph.substitute(&[history], |_, input| (input == Input::Time).then_some(history_time))[0];

        Some(graph.select(is_before_start, from_history, from_run))
    })
}

/// Rewrites 1 − exp(u) as −tanh(u/2) (1 + exp(u)), which keeps its figures for a tiny u. As written it is exactly zero
/// there, and a rare parasitoid would die out by rounding.
pub(super) fn without_cancellation(graph: &mut Graph, roots: &[Node]) -> Vec<Node> {
    graph.rewrite(roots, |graph, op| {
        let Op::Binary(Binary::Sub, one, power) = op else { return None };
        let (Some(1.0), Op::Unary(Unary::Exp, u)) = (graph.value(one), graph.op(power)) else { return None };
        let minus_half = graph.constant(-0.5);
        let angle = graph.mul(minus_half, u);
        let [ratio, sum] = [graph.unary(Unary::Tanh, angle), graph.add(one, power)];
        Some(graph.mul(ratio, sum))
    })
}

/// Rewrites expressions that a step evaluates, so that all their switches can be locked.
fn lockable(graph: &mut Graph, switches: &mut Switches, roots: &[Node]) -> Vec<Node> {
    graph
        .rewrite(roots, |graph, op| with_held_flag(graph, op).or_else(|| switches.make_lockable(graph, op, IfNew::Add)))
}

/// Rewrites a `Hold` to read the solver's flag, so that it too stays locked during a step.
fn with_held_flag(graph: &mut Graph, op: Op) -> Option<Node> {
    let Op::Binary(Binary::Hold, size, rate) = op else { return None };
    let Op::Input(Input::State(variable)) = graph.op(size) else { return None };
    Some(zero_while_held(graph, variable, rate))
}

fn zero_while_held(graph: &mut Graph, variable: usize, rate: Node) -> Node {
    let is_held = graph.input(Input::Held(variable));
    let zero = graph.constant(0.0);
    graph.select(is_held, zero, rate)
}

/// How fast each root changes while the state moves at these rates.
fn time_derivatives(graph: &mut Graph, roots: &[Node], rates: &[Node]) -> Vec<Node> {
    let one = graph.constant(1.0);
    let speeds: Vec<Node> = rates.iter().enumerate().map(|(i, &rate)| zero_while_held(graph, i, rate)).collect();
    graph.derivatives_along(roots, |input| match input {
        Input::Time => Some(one),
        Input::State(i) => Some(speeds[i]),
        _ => None,
    })
}

/// The largest parts of the rates that depend on the time alone. Each is a whole rate, or an operand of something that
/// reads the state.
fn forcing_terms(graph: &Graph, rates: &[Node]) -> Vec<Node> {
    let reads_state = |node: Node| graph.varies(node).state || graph.varies(node).lag;

    let mut terms = rates.to_vec();
    for node in graph.reachable(rates) {
        if reads_state(node) {
            terms.extend(graph.op(node).operands());
        }
    }

    terms.retain(|&node| graph.varies(node).time && !reads_state(node));
    sort_by(&mut terms, Node::cmp);
    terms.dedup();
    terms
}
