//! Compiles white noise. Rates that are linear in the sources go in, as in x′ = a + Σ bₖ wₖ. Out come the drift a, a
//! tape for each source's coefficients bₖ, and one for the rates by which `noisy_step_size` chooses a step.

use super::arguments::Layout;
use crate::expression::{Binary, Graph, Input, Node, Op, Tape, Unary};
use crate::language::{Model, is_source, zeroing};
use std::sync::Arc;

/// The drift alone brings a threshold nearer by this many times the share that the noise may, since it cannot surprise.
const DRIFT_ALLOWANCE: f64 = 5.0;

/// What a rate measures, which decides how short a step it can ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// How fast the drift draws neighbouring states together or apart.
    Drift,
    /// How fast the noise does, or changes a population in proportion to its size.
    Noise,
    /// How soon a population may reach zero, or an event's test turn true.
    Boundary,
    /// How soon a rate may jump.
    Jump,
}

/// What the noise does to a population that is nearly zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NearZero {
    /// It is no population, or has no noise of its own.
    Nothing,
    /// It fades with the population, as `x w` and `sqrt(x) w` do.
    Fades,
    Persists,
}

#[derive(Debug)]
pub struct Diffusion {
    /// For each source, its coefficient in each rate.
    pub coefficients: Vec<Arc<Tape>>,
    /// For each source, whether its coefficients read a variable that another source moves.
    pub is_coupled: Vec<bool>,
    /// For each variable.
    pub near_zero: Vec<NearZero>,
    /// Rates per unit of time, and what each measures.
    pub rates: Arc<Tape>,
    pub paces: Vec<Pace>,
}

impl Diffusion {
    /// Makes `rates` the drift, and adds the coefficients to `terms`. `guards` are those of the system's switches.
    pub fn split(
        graph: &mut Graph,
        model: &Model,
        layout: Layout,
        rates: &mut Vec<Node>,
        guards: &[Node],
        terms: &mut Vec<Node>,
    ) -> Diffusion {
        let columns: Vec<Vec<Node>> = (0..layout.sources).map(|k| graph.derivatives(rates, Input::Noise(k))).collect();
        let jumps = jump_guards(graph, rates);
        *rates = graph.rewrite(rates, zeroing(&is_source));
        terms.extend(columns.concat());

        let zero = graph.constant(0.0);
        let mut builder = Builder { graph, model, drift: rates, columns: &columns, zero, rates: vec![], paces: vec![] };
        builder.add_feedback();
        let near_zero = (0..layout.variables).map(|variable| builder.add_population(variable)).collect();
        for (guards, pace) in [(guards, Pace::Boundary), (&jumps, Pace::Jump)] {
            for &guard in guards {
                builder.add_threshold(guard, pace, pace);
            }
        }

        let Builder { graph, rates, paces, .. } = builder;
        let is_coupled = |k: usize| {
            let is_moved_by_another =
                |i: usize| (0..columns.len()).any(|other| other != k && columns[other][i] != zero);
            graph
                .inputs(&columns[k])
                .into_iter()
                .any(|input| matches!(input, Input::State(i) if is_moved_by_another(i)))
        };
        let arguments = layout.inputs();
        Diffusion {
            coefficients: columns.iter().map(|column| Tape::new(graph, &arguments, column)).collect(),
            is_coupled: (0..columns.len()).map(is_coupled).collect(),
            near_zero,
            rates: Tape::new(graph, &arguments, &rates),
            paces,
        }
    }
}

/// The expressions of the state at whose zeros a rate jumps.
fn jump_guards(graph: &mut Graph, rates: &[Node]) -> Vec<Node> {
    let mut guards = Vec::new();
    for node in graph.reachable(rates) {
        match graph.op(node) {
            _ if !graph.varies(node).state => {}
            Op::Unary(Unary::Sign, guard) => guards.push(guard),
            Op::Binary(Binary::Less | Binary::LessEq, a, b) => guards.push(graph.sub(a, b)),
            _ => {}
        }
    }
    guards
}

struct Builder<'a> {
    graph: &'a mut Graph,
    model: &'a Model,
    drift: &'a [Node],
    /// For each source, its coefficient in each rate.
    columns: &'a [Vec<Node>],
    zero: Node,
    rates: Vec<Node>,
    paces: Vec<Pace>,
}

impl Builder<'_> {
    fn add(&mut self, rate: Node, pace: Pace) {
        if rate != self.zero {
            self.rates.push(rate);
            self.paces.push(pace);
        }
    }

    /// Adds each variable's rate of feedback through the drift, and through the noise. The latter goes as a variance.
    fn add_feedback(&mut self) {
        for rate in self.feedback(self.drift) {
            self.add(rate, Pace::Drift);
        }

        let mut variances = vec![self.zero; self.drift.len()];
        for column in self.columns {
            for (variance, rate) in variances.iter_mut().zip(self.feedback(column)) {
                *variance = self.plus_square(*variance, rate);
            }
        }
        for variance in variances {
            self.add(variance, Pace::Noise);
        }
    }

    /// For each variable, |Jᵢᵢ| + √(Σⱼ |Jᵢⱼ Jⱼᵢ|), where J is the Jacobian of `field`. That is about the size of the
    /// eigenvalues that the variable takes part in, and unlike a norm of J it does not depend on the variables' units.
    fn feedback(&mut self, field: &[Node]) -> Vec<Node> {
        let size = field.len();
        let mut sizes = vec![self.zero; size * size];
        for input in self.graph.inputs(field) {
            let j = match input {
                Input::State(j) => j,
                Input::Lag(lag) => self.model.lags[lag].variable,
                _ => continue,
            };
            for (i, slope) in self.graph.derivatives(field, input).into_iter().enumerate() {
                let slope = self.graph.unary(Unary::Abs, slope);
                sizes[i * size + j] = self.graph.add(sizes[i * size + j], slope);
            }
        }

        let rate = |i: usize| {
            let mut loops = self.zero;
            for j in 0..size {
                let [there, back] = [sizes[i * size + j], sizes[j * size + i]];
                if j != i && there != self.zero && back != self.zero {
                    let gain = self.graph.mul(there, back);
                    loops = self.graph.add(loops, gain);
                }
            }
            let frequency = self.graph.unary(Unary::Sqrt, loops);
            self.graph.add(sizes[i * size + i], frequency)
        };
        (0..size).map(rate).collect()
    }

    /// Adds zero as a threshold of a variable, if it is a population.
    fn add_population(&mut self, variable: usize) -> NearZero {
        if !self.model.variables[variable].population {
            return NearZero::Nothing;
        }

        let own: Vec<Node> = self.columns.iter().map(|column| column[variable]).collect();
        let is_itself = |input| input == Input::State(variable);
        let mut rule = zeroing(&is_itself);
        let at_zero = self.graph.rewrite(&own, |graph, op| match op {
            Op::Binary(Binary::Pow, base, _) if base == self.zero => Some(base),
            _ => rule(graph, op),
        });
        let fades = at_zero.iter().all(|&coefficient| coefficient == self.zero);

        // One that is at zero already has no way to go.
        let size = self.graph.input(Input::State(variable));
        let first = self.rates.len();
        self.add_threshold(size, if fades { Pace::Noise } else { Pace::Boundary }, Pace::Boundary);
        for rate in &mut self.rates[first..] {
            *rate = self.graph.select(size, *rate, self.zero);
        }

        match fades {
            _ if at_zero == own && fades => NearZero::Nothing,
            true => NearZero::Fades,
            false => NearZero::Persists,
        }
    }

    /// Adds one over the time in which the noise could take a guard to zero, and the same for the drift.
    fn add_threshold(&mut self, guard: Node, by_noise: Pace, by_drift: Pace) {
        if !self.graph.varies(guard).state {
            return;
        }

        let mut variance = self.zero;
        for column in self.columns {
            let change = self.relative_change(guard, column);
            variance = self.plus_square(variance, change);
        }
        self.add(variance, by_noise);

        // This is negative, and so asks for nothing, while the guard moves away from zero.
        let change = self.relative_change(guard, self.drift);
        let allowance = self.graph.constant(-DRIFT_ALLOWANCE);
        let approach = self.graph.div(change, allowance);
        self.add(approach, by_drift);
    }

    /// How fast a guard changes as the state moves along `field`, as a share of its value.
    fn relative_change(&mut self, guard: Node, field: &[Node]) -> Node {
        let zero = self.zero;
        let speed =
            |input| if let Input::State(i) = input { Some(field[i]).filter(|&node| node != zero) } else { None };
        let change = self.graph.derivatives_along(&[guard], speed)[0];
        if change == zero { zero } else { self.graph.div(change, guard) }
    }

    fn plus_square(&mut self, sum: Node, term: Node) -> Node {
        let square = self.graph.unary(Unary::Square, term);
        self.graph.add(sum, square)
    }
}
