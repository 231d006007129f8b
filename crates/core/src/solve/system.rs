//! A model compiled for solving: histories written in, and every switch given an input that can lock it.

use crate::expression::{Binary, Graph, Input, Node, Op, Tape, Unary};
use crate::language::Model;
use std::collections::HashMap;
use std::sync::Arc;

/// A place where the equations change form. Its mode is `reading` (sign or floor) of its guard expression.
#[derive(Clone, Copy, Debug)]
pub(super) struct Switch {
    pub reading: Unary,
    /// The guard reads the time, so it can change far faster than the state does.
    pub timed: bool,
    /// The guard reads the present state and no past one, so a run can slide along it.
    pub can_slide: bool,
    /// The guard reads the state and another switch.
    pub nested: bool,
    /// The guard reads the past.
    pub delayed: bool,
}

/// All tapes take the same arguments: the time, the state, the lags, the modes and the held flags.
#[derive(Debug)]
pub struct System {
    pub(super) size: usize,
    pub(super) populations: Vec<usize>,
    /// The variable that each lag reads.
    pub(super) lagged: Vec<usize>,
    pub(super) switches: Vec<Switch>,
    pub(super) timed_rates: Vec<bool>,
    /// For each formula, whether it has a switch that reads the past.
    pub(super) delayed_switching: Vec<bool>,
    pub(super) rates: Arc<Tape>,
    pub(super) guards: Arc<Tape>,
    /// How fast each guard changes along a run.
    pub(super) drifts: Arc<Tape>,
    /// The largest parts of the rates that depend on the time alone.
    pub(super) forcing: Arc<Tape>,
    pub(super) formulas: Arc<Tape>,
    pub(super) stride: Option<Arc<Tape>>,
}

impl System {
    /// A lag that `is_zero` is the present value, in a switch's test as anywhere else.
    pub fn new(model: &Model, is_zero: impl Fn(usize) -> bool) -> Arc<System> {
        let graph = &mut model.graph.clone();
        let size = model.variables.len();
        let mut roots = model.rates();
        roots.extend(model.formulas.iter().map(|formula| formula.value.node));
        let roots = graph.substitute(&roots, |graph, input| match input {
            Input::Lag(lag) if is_zero(lag) => Some(graph.input(Input::State(model.lags[lag].variable))),
            _ => None,
        });
        let roots = with_histories(graph, model, &roots);

        let mut locks = Locks::default();
        let rates = graph.rewrite(&roots[..size], |graph, op| held(graph, op).or_else(|| locks.lock(graph, op, true)));
        let formulas = graph.rewrite(&roots[size..], |graph, op| locks.lock(graph, op, false));
        let guards: Vec<Node> = locks.found.iter().map(|(guard, _)| *guard).collect();
        let switches: Vec<Switch> = locks.found.iter().map(|(_, switch)| *switch).collect();

        let one = graph.constant(1.0);
        let speeds: Vec<Node> = rates.iter().enumerate().map(|(i, &rate)| unless_held(graph, i, rate)).collect();
        let drifts = graph.derivatives_along(&guards, |input| match input {
            Input::Time => Some(one),
            Input::State(i) => Some(speeds[i]),
            _ => None,
        });

        let mut arguments = vec![Input::Time];
        arguments.extend((0..size).map(Input::State));
        arguments.extend((0..model.lags.len()).map(Input::Lag));
        arguments.extend((0..switches.len()).map(Input::Mode));
        arguments.extend((0..size).map(Input::Held));
        let populations: Vec<usize> = (0..size).filter(|&i| model.variables[i].population).collect();
        let is_plain = switches.is_empty() && !rates.iter().any(|&rate| graph.varies(rate).time);
        let stride = is_plain.then(|| super::stride::stride(graph, &rates, &populations, model.lags.len())).flatten();
        let tape = |outputs: &[Node]| Tape::new(graph, &arguments, outputs);
        Arc::new(System {
            size,
            populations,
            stride,
            lagged: model.lags.iter().map(|lag| lag.variable).collect(),
            switches,
            timed_rates: rates.iter().map(|&rate| graph.varies(rate).time).collect(),
            delayed_switching: roots[size..].iter().map(|&formula| switches_on_the_past(graph, formula)).collect(),
            rates: tape(&rates),
            guards: tape(&guards),
            drifts: tape(&drifts),
            forcing: tape(&forcing(graph, &rates)),
            formulas: tape(&formulas),
        })
    }

    pub(super) fn first_lag(&self) -> usize {
        1 + self.size
    }

    pub(super) fn first_mode(&self) -> usize {
        self.first_lag() + self.lagged.len()
    }

    pub(super) fn first_held(&self) -> usize {
        self.first_mode() + self.switches.len()
    }
}

/// Makes each lag of a variable with a `history` line choose between that and the run's own past. The choice is an
/// ordinary switch, so a jump at the start, or within the history, is located like any other.
fn with_histories(graph: &mut Graph, model: &Model, roots: &[Node]) -> Vec<Node> {
    graph.substitute(roots, |graph, input| {
        let Input::Lag(index) = input else { return None };
        let lag = &model.lags[index];
        let history = model.variables[lag.variable].history.as_ref()?.node;
        let [now, start, past] = [Input::Time, Input::Start, input].map(|input| graph.input(input));
        let then = graph.sub(now, lag.delay);
        let early = graph.binary(Binary::Less, then, start);
        // Once it is out of use the history is undefined, which puts its own switches to rest.
        let never = graph.constant(f64::NAN);
        let when = graph.select(early, then, never);
        let value = graph.substitute(&[history], |_, input| (input == Input::Time).then_some(when))[0];
        Some(graph.select(early, value, past))
    })
}

fn unless_held(graph: &mut Graph, variable: usize, rate: Node) -> Node {
    let (held, zero) = (graph.input(Input::Held(variable)), graph.constant(0.0));
    graph.select(held, zero, rate)
}

fn held(graph: &mut Graph, op: Op) -> Option<Node> {
    let Op::Binary(Binary::Hold, size, rate) = op else { return None };
    let Op::Input(Input::State(variable)) = graph.op(size) else { return None };
    Some(unless_held(graph, variable, rate))
}

#[derive(Default)]
struct Locks {
    found: Vec<(Node, Switch)>,
    modes: HashMap<(Unary, Node), Node>,
}

impl Locks {
    /// Rewrites a switching operation in terms of its mode. A switch not seen before is added only if `add`.
    fn lock(&mut self, graph: &mut Graph, op: Op, add: bool) -> Option<Node> {
        let zero = graph.constant(0.0);
        match op {
            Op::Unary(reading @ (Unary::Sign | Unary::Floor), a) => self.mode(graph, reading, a, add),
            Op::Unary(Unary::Abs, a) => {
                let sign = self.mode(graph, Unary::Sign, a, add)?;
                let (negative, opposite) = (graph.binary(Binary::Less, sign, zero), graph.unary(Unary::Neg, a));
                Some(graph.select(negative, opposite, a))
            }
            Op::Binary(op @ (Binary::Less | Binary::LessEq | Binary::Equal | Binary::Min | Binary::Max), a, b) => {
                // `a < b` and `b <= a` are one switch, so the operands are taken in a fixed order.
                let flipped = a == zero || (a < b && b != zero);
                let guard = if flipped { graph.sub(b, a) } else { graph.sub(a, b) };
                let sign = self.mode(graph, Unary::Sign, guard, add)?;
                let (left, right) = if flipped { (zero, sign) } else { (sign, zero) };
                let less = graph.binary(Binary::Less, left, right);
                Some(match op {
                    Binary::Min => graph.select(less, a, b),
                    Binary::Max => graph.select(less, b, a),
                    _ => graph.binary(op, left, right),
                })
            }
            _ => None,
        }
    }

    fn mode(&mut self, graph: &mut Graph, reading: Unary, guard: Node, add: bool) -> Option<Node> {
        let varies = graph.varies(guard);
        if add && varies.at_all() && !self.modes.contains_key(&(reading, guard)) {
            let (locked, free) = (graph.input(Input::Mode(self.found.len())), graph.unary(reading, guard));
            self.modes.insert((reading, guard), graph.binary(Binary::Prefer, locked, free));
            let (can_slide, nested) = (varies.state && !varies.lag, varies.state && varies.mode);
            self.found.push((guard, Switch { reading, timed: varies.time, can_slide, nested, delayed: varies.lag }));
        }
        self.modes.get(&(reading, guard)).copied()
    }
}

fn forcing(graph: &Graph, rates: &[Node]) -> Vec<Node> {
    let reads_state = |node: Node| graph.varies(node).state || graph.varies(node).lag;
    let inner =
        graph.reachable(rates).into_iter().filter(|&node| reads_state(node)).flat_map(|node| graph.op(node).operands());
    let mut parts: Vec<Node> =
        inner.chain(rates.iter().copied()).filter(|&node| graph.varies(node).time && !reads_state(node)).collect();
    parts.sort_unstable();
    parts.dedup();
    parts
}

fn switches_on_the_past(graph: &Graph, formula: Node) -> bool {
    let jumps = |op: Op| {
        matches!(
            op,
            Op::Unary(Unary::Sign | Unary::Floor, _) | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
        )
    };
    graph.varies(formula).lag
        && graph.reachable(&[formula]).into_iter().any(|node| jumps(graph.op(node)) && graph.varies(node).lag)
}
