//! A whole Dormand-Prince step as one tape, for a model with no switches and no forcing.
//!
//! `dopri` calls the rates' tape six times in a step. Here the rates are copied into each stage, with the error
//! estimate and the dense output after them, so that generated code keeps every stage in the processor's registers.
//! [`tape`] builds the step, and [`GeneratedStep`] runs it. Only this file knows the layout:
//!
//! | | First | Then for each variable | Last |
//! | --- | --- | --- | --- |
//! | Arguments | The length and the tolerance | A [`Start`] | Each lag at each of [`NODES`] |
//! | Outputs | | An [`End`] | The [`Checks`] |

use super::polynomial::{COEFFICIENTS, Polynomial};
use super::step::{LEAST_TOLERANCE, Step};
use super::tableau::{DENSE, ERROR, FIRST_WEIGHED, LAST, NODES, WEIGHTS};
use crate::expression::{Binary, Evaluator, Graph, Input, Node, Tape, Unary};
use crate::language::Setup;
use std::sync::Arc;

/// The most operations in the rates. The tape holds six copies, and must stay small enough to be generated.
const MOST_OPERATIONS: usize = 1500;

// The places of the first arguments.
const LENGTH: usize = 0;
const RTOL: usize = 1;
const FIRST_START: usize = 2;

// How many numbers there are in a `Start`, an `End` and the `Checks`.
const START_WIDTH: usize = 3;
const END_WIDTH: usize = COEFFICIENTS + 2;
const CHECKS_WIDTH: usize = 4;

/// A variable at the start of the step. `T` is a node while the tape is built, and a float when it runs.
#[derive(Clone, Copy)]
struct Start<T> {
    value: T,
    rate: T,
    /// The bound on the rounding error in the rate.
    rounding: T,
}

impl<T> Start<T> {
    #[inline(always)]
    fn unpack([value, rate, rounding]: [T; START_WIDTH]) -> Self {
        Start { value, rate, rounding }
    }

    #[inline(always)]
    fn pack(self) -> [T; START_WIDTH] {
        [self.value, self.rate, self.rounding]
    }
}

/// A variable over the step, and at its end.
#[derive(Clone, Copy)]
struct End<T> {
    polynomial: [T; COEFFICIENTS],
    value: T,
    rate: T,
}

impl<T: Copy> End<T> {
    #[inline(always)]
    fn unpack([polynomial @ .., value, rate]: [T; END_WIDTH]) -> Self {
        End { polynomial, value, rate }
    }

    fn pack(self) -> [T; END_WIDTH] {
        let [constant, linear, square, cubic, quartic] = self.polynomial;
        [constant, linear, square, cubic, quartic, self.value, self.rate]
    }
}

/// What the step is judged by, over all the variables.
#[derive(Clone, Copy)]
pub struct Checks<T> {
    /// The largest error, as a share of what is allowed.
    pub error: T,
    /// Zero if all is well, negative if a population may go below zero, and NaN if the end is not finite.
    pub deficit: T,
    /// How far the rates differ between the last two stages, for the test of stiffness.
    pub rate_difference: T,
    /// How far the values do.
    pub value_difference: T,
}

impl<T> Checks<T> {
    #[inline(always)]
    fn unpack([error, deficit, rate_difference, value_difference]: [T; CHECKS_WIDTH]) -> Self {
        Checks { error, deficit, rate_difference, value_difference }
    }

    fn pack(self) -> [T; CHECKS_WIDTH] {
        [self.error, self.deficit, self.rate_difference, self.value_difference]
    }
}

/// The step's tape, with room for its arguments and outputs. The state stays in the arguments from step to step.
pub struct GeneratedStep {
    evaluator: Evaluator<f64>,
    outputs: Vec<f64>,
    /// The place of the first lag among the arguments.
    first_lag: usize,
}

impl GeneratedStep {
    pub fn new(tape: &Arc<Tape>, setup: &Setup) -> GeneratedStep {
        let size = setup.initial.len();
        GeneratedStep {
            evaluator: Evaluator::new(tape, |input| setup.get(input)),
            outputs: vec![0.0; END_WIDTH * size + CHECKS_WIDTH],
            first_lag: FIRST_START + START_WIDTH * size,
        }
    }

    /// Takes the start and the tolerance from `step`.
    pub fn load(&mut self, step: &Step) {
        let arguments = self.evaluator.arguments();
        arguments[RTOL] = step.rtol;

        let (starts, _) = arguments[FIRST_START..self.first_lag].as_chunks_mut();
        for (i, start) in starts.iter_mut().enumerate() {
            *start = Start { value: step.start[i], rate: step.start_rate[i], rounding: step.rounding[i] }.pack();
        }
    }

    /// Hands the state that has been reached back to `step`, as its start.
    pub fn store(&mut self, step: &mut Step) {
        let (starts, _) = self.evaluator.arguments()[FIRST_START..self.first_lag].as_chunks();
        for (i, &start) in starts.iter().enumerate() {
            let start = Start::unpack(start);
            step.start[i] = start.value;
            step.start_rate[i] = start.rate;
        }
    }

    /// Each lag's value at each of [`NODES`], to be filled in before an attempt.
    #[inline(always)]
    pub fn lags(&mut self) -> &mut [[f64; NODES.len()]] {
        self.evaluator.arguments()[self.first_lag..].as_chunks_mut().0
    }

    /// Tries a step of length `h`.
    #[inline(always)]
    pub fn attempt(&mut self, h: f64) -> Checks<f64> {
        self.evaluator.arguments()[LENGTH] = h;
        self.evaluator.run_into(&mut self.outputs);
        Checks::unpack(*self.outputs.last_chunk().unwrap_or(&[f64::NAN; CHECKS_WIDTH]))
    }

    /// The dense output of the last attempt.
    #[inline(always)]
    pub fn polynomials(&self) -> impl ExactSizeIterator<Item = Polynomial> {
        ends(&self.outputs).iter().map(|&end| End::unpack(end).polynomial)
    }

    /// Makes the end of the last attempt the start of the next.
    #[inline(always)]
    pub fn advance(&mut self) {
        let (starts, _) = self.evaluator.arguments()[FIRST_START..].as_chunks_mut();
        for (start, &end) in starts.iter_mut().zip(ends(&self.outputs)) {
            let End { value, rate, .. } = End::unpack(end);
            *start = Start { value, rate, ..Start::unpack(*start) }.pack();
        }
    }
}

#[inline(always)]
fn ends(outputs: &[f64]) -> &[[f64; END_WIDTH]] {
    // The checks are too few to be taken for another variable.
    const { assert!(CHECKS_WIDTH < END_WIDTH) };
    outputs.as_chunks().0
}

/// The tape of one step with these rates, unless they are too long. `lags` is the number of lags that they read.
pub fn tape(graph: &mut Graph, rates: &[Node], populations: &[usize], lags: usize) -> Option<Arc<Tape>> {
    if graph.reachable(rates).len() > MOST_OPERATIONS {
        return None;
    }

    let first_lag = FIRST_START + START_WIDTH * rates.len();
    let arguments: Vec<Input> = (0..first_lag + NODES.len() * lags).map(Input::Auxiliary).collect();
    let given: Vec<Node> = arguments.iter().map(|&input| graph.input(input)).collect();
    let starts: Vec<Start<Node>> =
        given[FIRST_START..first_lag].as_chunks().0.iter().map(|&start| Start::unpack(start)).collect();

    let zero = graph.constant(0.0);
    let mut builder = Builder { graph, h: given[LENGTH], rtol: given[RTOL], zero };
    let stages = builder.stages(rates, &starts, given[first_lag..].as_chunks().0);

    let mut outputs = Vec::new();
    let mut checks = Checks::unpack([zero; CHECKS_WIDTH]);
    for (i, (&start, stages)) in starts.iter().zip(&stages).enumerate() {
        let (end, error) = builder.end_and_error(stages);
        outputs.extend(end.pack());
        builder.check_accuracy(&mut checks, start, stages, error, i == 0);
        builder.check_range(&mut checks, end, populations.contains(&i));
    }
    outputs.extend(checks.pack());

    Some(Tape::new(graph, &arguments, &outputs))
}

/// One variable's value and rate at each stage.
struct Stages {
    values: Vec<Node>,
    rates: Vec<Node>,
}

/// Adds the parts of a step to a graph.
struct Builder<'a> {
    graph: &'a mut Graph,
    h: Node,
    rtol: Node,
    zero: Node,
}

impl Builder<'_> {
    /// The stages of each variable.
    fn stages(&mut self, rates: &[Node], starts: &[Start<Node>], lags: &[[Node; NODES.len()]]) -> Vec<Stages> {
        let mut variables: Vec<Stages> =
            starts.iter().map(|start| Stages { values: vec![start.value], rates: vec![start.rate] }).collect();

        for (row, weights) in WEIGHTS.iter().enumerate() {
            let point: Vec<Node> = variables
                .iter()
                .map(|so_far| self.scaled_sum(so_far.values[0], self.h, weights, &so_far.rates))
                .collect();
            let node = row.min(NODES.len() - 1);
            let rates_there = self.graph.substitute(rates, |_, input| match input {
                Input::State(i) => Some(point[i]),
                Input::Lag(k) => Some(lags[k][node]),
                Input::Held(_) => Some(self.zero),
                _ => None,
            });

            for (i, stages) in variables.iter_mut().enumerate() {
                stages.values.push(point[i]);
                stages.rates.push(rates_there[i]);
            }
        }
        variables
    }

    /// A variable's outputs and its error estimate, by the same formulas as in `dopri`.
    fn end_and_error(&mut self, Stages { values, rates }: &Stages) -> (End<Node>, Node) {
        let differences: Vec<Node> =
            rates[FIRST_WEIGHED..].iter().map(|&rate| self.graph.sub(rate, rates[0])).collect();
        let error = self.scaled_sum(self.zero, self.h, &ERROR, &differences);
        let quartic = self.scaled_sum(self.zero, self.h, &DENSE, &differences);

        let linear = self.graph.mul(self.h, rates[0]);
        let slope_change = self.graph.mul(self.h, differences[LAST - FIRST_WEIGHED]);
        let beyond_linear = self.sum(values[LAST], &[-1.0, -1.0], &[values[0], linear]);
        let terms = [beyond_linear, slope_change, quartic];
        let square = self.sum(self.zero, &[3.0, -1.0, 1.0], &terms);
        let cubic = self.sum(self.zero, &[-2.0, 1.0, -2.0], &terms);

        let polynomial = [values[0], linear, square, cubic, quartic];
        (End { polynomial, value: values[LAST], rate: rates[LAST] }, error)
    }

    /// Adds a variable to the error and to the test of stiffness, each relative to its [`Step::tolerance`].
    fn check_accuracy(
        &mut self,
        checks: &mut Checks<Node>,
        start: Start<Node>,
        stages: &Stages,
        error: Node,
        is_first: bool,
    ) {
        let size_before = self.graph.unary(Unary::Abs, start.value);
        let size_after = self.graph.unary(Unary::Abs, stages.values[LAST]);
        let least = self.graph.constant(LEAST_TOLERANCE);
        let size = self.graph.binary(Binary::Max, size_before, size_after);
        let absolute = self.scaled_sum(least, self.h, &[1.0], &[start.rounding]);
        let allowed = self.scaled_sum(absolute, self.rtol, &[1.0], &[size]);

        let rate_difference = self.graph.sub(stages.rates[LAST], stages.rates[LAST - 1]);
        let value_difference = self.graph.sub(stages.values[LAST], stages.values[LAST - 1]);

        let one = self.graph.constant(1.0);
        let scale = self.graph.div(one, allowed);
        let mut gather = |total: &mut Node, op: Binary, value: Node| {
            let size = self.graph.unary(Unary::Abs, value);
            let share = self.graph.mul(size, scale);
            *total = if is_first { share } else { self.graph.binary(op, *total, share) };
        };
        // WebAssembly's min and max are slow, so sums and absolute values stand in for them wherever they can.
        gather(&mut checks.error, Binary::Max, error);
        gather(&mut checks.rate_difference, Binary::Add, rate_difference);
        gather(&mut checks.value_difference, Binary::Add, value_difference);
    }

    /// Adds a variable to the deficit.
    fn check_range(&mut self, checks: &mut Checks<Node>, end: End<Node>, is_population: bool) {
        // Zero times the end is zero, unless the end is not finite.
        let nan_unless_finite = self.graph.mul(self.zero, end.value);
        checks.deficit = self.graph.add(checks.deficit, nan_unless_finite);
        if !is_population {
            return;
        }

        // This is `polynomial::lower_bound`.
        let [constant, terms @ ..] = end.polynomial;
        let falls = terms.map(|term| self.twice_the_negative_part(term));
        let lower_bound = self.sum(constant, &[0.5; COEFFICIENTS - 1], &falls);

        let deficits = [lower_bound, end.value].map(|value| self.twice_the_negative_part(value));
        checks.deficit = self.sum(checks.deficit, &[1.0; 2], &deficits);
    }

    /// x − |x|, which is 2 min(x, 0).
    fn twice_the_negative_part(&mut self, value: Node) -> Node {
        let size = self.graph.unary(Unary::Abs, value);
        self.graph.sub(value, size)
    }

    /// `first` + Σ weight × term.
    fn sum(&mut self, first: Node, weights: &[f64], terms: &[Node]) -> Node {
        let one = self.graph.constant(1.0);
        self.scaled_sum(first, one, weights, terms)
    }

    /// `first` + Σ (weight × `scale`) × term. The variables share each product in brackets.
    fn scaled_sum(&mut self, first: Node, scale: Node, weights: &[f64], terms: &[Node]) -> Node {
        let mut sum = first;
        for (&weight, &term) in weights.iter().zip(terms) {
            if weight != 0.0 {
                let weight = self.graph.constant(weight);
                let scaled = self.graph.mul(weight, scale);
                let part = self.graph.mul(scaled, term);
                sum = self.graph.add(sum, part);
            }
        }
        sum
    }
}
