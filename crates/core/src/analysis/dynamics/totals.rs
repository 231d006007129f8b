//! The conserved totals of a [`Dynamics`], kept up to date as its parameters change.
//!
//! A total has the value that it has at the run's start. It can also be set like a parameter, and then the start moves
//! to suit it. For that the totals are numbered on from the model's last parameter.

use super::{Dynamics, Equations};
use crate::analysis::conserved::{Detector, Total, changes_tape, move_onto, solved_for};
use crate::analysis::law::Law;
use crate::expression::{Evaluator, Graph, Input, Node, Tape};
use crate::language::Setup;
use crate::numerics::{Domain, dot};
use std::cell::OnceCell;
use std::sync::Arc;

/// What finding and setting totals needs of the [`Equations`].
#[derive(Debug)]
pub(super) struct TotalsTapes {
    /// The change of each variable, and the number of comparisons in it.
    changes: Arc<Tape>,
    comparisons: usize,
    /// The start of each of the model's variables, and whether a right-hand side reads any.
    starts: Arc<Tape>,
    reads_a_start: bool,
}

impl TotalsTapes {
    fn of(equations: &Equations) -> &TotalsTapes {
        equations.totals_tapes.get_or_init(|| {
            let Equations { graph, right_sides, .. } = equations;
            let changes = if equations.law == Law::Map { &equations.residuals } else { right_sides };
            let mut moving = equations.columns();
            let changes = equations.computed.as_ref().map_or(changes, |computed| {
                moving.extend(&computed.drivers);
                &computed.changes
            });
            let parameters = &equations.arguments[equations.size()..];
            let (changes, comparisons) = changes_tape(&mut graph.clone(), changes, &moving, parameters);
            TotalsTapes {
                changes,
                comparisons,
                starts: Tape::new(graph, &[], &equations.starts),
                reads_a_start: graph.inputs(right_sides).iter().any(|input| matches!(input, Input::Initial(_))),
            }
        })
    }
}

/// What is kept for a model that had totals with its first parameters.
#[derive(Clone)]
pub(super) struct Conservation {
    detector: Detector,
    /// Those that hold with the present parameters.
    totals: Vec<Total>,
    /// Those that can be set. They are the same, unless the present parameters break one.
    settable: Vec<Total>,
    /// The value that each of those has been set to.
    chosen: Vec<Option<f64>>,
    /// The start of each of the model's variables before any total is set, and whether it follows its formula.
    starts: Vec<f64>,
    follows: Vec<bool>,
    /// The equations that hold at an equilibrium, with the totals' own among them.
    system: OnceCell<(Graph, Vec<Node>)>,
}

impl Conservation {
    pub(super) fn find(equations: &Equations, setup: &Setup, domains: &[Domain]) -> Option<Conservation> {
        if !equations.starts_set_totals {
            return None;
        }
        let tapes = TotalsTapes::of(equations);
        let past = equations.lags.iter().map(|input| domains[input.variable]);
        let drivers = equations.computed.iter().flat_map(|computed| &computed.drivers);
        let drivers = drivers.map(|_| Domain { nonnegative: true, scale: 1.0 });
        let mut detector = Detector {
            changes: Evaluator::new(&tapes.changes, |input| setup.get(input)),
            size: equations.size(),
            domains: domains.iter().copied().chain(past).chain(drivers).collect(),
            comparisons: tapes.comparisons,
        };
        let mut totals = detector.totals(&setup.parameters);
        if totals.is_empty() {
            return None;
        }

        measure(&mut totals, &equations.state_of(&setup.initial));
        let written = written_starts(equations, setup);
        Some(Conservation {
            detector,
            chosen: vec![None; totals.len()],
            settable: totals.clone(),
            totals,
            starts: setup.initial.clone(),
            follows: setup.initial.iter().enumerate().map(|(i, start)| written.get(i) == Some(start)).collect(),
            system: OnceCell::new(),
        })
    }

    /// Finds the weights again, if the parameters have changed them.
    fn reweigh(&mut self, parameters: &[f64]) {
        if self.totals.len() != self.settable.len() || !self.detector.still_hold(&self.totals, parameters) {
            self.totals = self.detector.totals(parameters);
            if self.totals.len() == self.settable.len() {
                self.settable.clone_from(&self.totals);
            }
        }
    }

    /// Gives the setup the start that its parameters and the chosen totals call for.
    fn restart(&mut self, equations: &Equations, setup: &mut Setup) {
        setup.initial.clone_from(&self.starts);
        // One start's formula may read another, so each round settles at least one more.
        for _ in 0..self.starts.len() {
            let written = written_starts(equations, setup);
            let start = |i: usize| if self.follows[i] { written[i] } else { self.starts[i] };
            let next: Vec<f64> = (0..self.starts.len()).map(start).collect();
            if next == setup.initial {
                break;
            }
            setup.initial = next;
        }

        let mut start = equations.state_of(&setup.initial);
        measure(&mut self.settable, &start);
        if self.chosen.iter().any(Option::is_some) {
            for (total, chosen) in self.settable.iter_mut().zip(&self.chosen) {
                total.value = chosen.unwrap_or(total.value);
            }
            move_onto(&self.settable, &mut start, &equations.nonnegative);
            equations.write_state(&start, &mut setup.initial);
        }

        if self.totals.len() == self.settable.len() {
            self.totals.clone_from(&self.settable);
        } else {
            measure(&mut self.totals, &start);
        }
        self.system.take();
    }
}

/// Gives each total the value that it has at a state.
fn measure(totals: &mut [Total], state: &[f64]) {
    for total in totals {
        total.value = dot(&total.weights, state);
    }
}

/// What the model's text makes of each variable's start.
fn written_starts(equations: &Equations, setup: &Setup) -> Vec<f64> {
    Evaluator::new(&TotalsTapes::of(equations).starts, |input| setup.get(input)).outputs().collect()
}

impl Dynamics<'_> {
    /// The totals that the equations conserve with the present parameters.
    pub fn totals(&self) -> &[Total] {
        self.conservation.as_ref().map_or(&[], |conservation| &conservation.totals)
    }

    /// Whether an index past the model's last parameter is that of a total which cannot be negative.
    pub fn is_total_of_populations(&self, index: usize) -> bool {
        let total = index.checked_sub(self.setup.parameters.len()).and_then(|number| self.totals().get(number));
        total.is_some_and(|total| {
            let mut terms = total.weights.iter().zip(&self.equations.nonnegative);
            terms.all(|(&weight, &nonnegative)| weight == 0.0 || (weight > 0.0 && nonnegative))
        })
    }

    /// The totals with dependent variables that suit a state's face. An absent population keeps its own equation if it
    /// can, since that says whether it invades.
    pub fn totals_at(&self, state: &[f64]) -> Vec<Total> {
        self.totals_without(|i| self.is_absent(state, i))
    }

    /// Like [`Dynamics::totals_at`], for the face from which these variables are absent.
    pub fn totals_without(&self, is_absent: impl Fn(usize) -> bool) -> Vec<Total> {
        if self.totals().is_empty() {
            return Vec::new();
        }

        // The largest is the least likely to die out, and loses fewest figures by being found as a difference.
        let mut order: Vec<usize> = (0..self.domains.len()).collect();
        let start = |i: usize| self.conservation.as_ref().map_or(0.0, |kept| kept.starts[self.equations.variables[i]]);
        order.sort_by(|&a, &b| is_absent(a).cmp(&is_absent(b)).then(start(b).abs().total_cmp(&start(a).abs())));
        solved_for(self.totals(), order.into_iter())
    }

    /// Moves the start of a run, which lists all the model's variables, so that it has these totals.
    pub fn move_onto_totals(&self, initial: &mut [f64]) {
        let mut state = self.equations.state_of(initial);
        move_onto(self.totals(), &mut state, &self.equations.nonnegative);
        self.equations.write_state(&state, initial);
    }

    /// Gives the totals the values that they have at a state. A run changes them only while it holds a population at
    /// zero.
    pub fn take_totals_from(&mut self, state: &[f64]) {
        if let Some(conservation) = &mut self.conservation {
            measure(&mut conservation.totals, state);
            conservation.system.take();
        }
    }

    /// The expressions that are all zero at an equilibrium, with their graph, which extends that of the equations.
    pub fn system(&self) -> (&Graph, &[Node]) {
        let equations = self.equations;
        let Some(conservation) = &self.conservation else { return (&equations.graph, &equations.residuals) };

        let (graph, residuals) = conservation.system.get_or_init(|| {
            let mut graph = equations.graph.clone();
            let mut residuals = equations.residuals.clone();
            for total in self.totals_without(|_| false) {
                let mut excess = graph.constant(-total.value);
                for (&weight, &variable) in total.weights.iter().zip(&equations.arguments) {
                    let factors = [graph.constant(weight), graph.input(variable)];
                    let term = graph.mul(factors[0], factors[1]);
                    excess = graph.add(excess, term);
                }
                residuals[total.dependent] = excess;
            }
            (graph, residuals)
        });
        (graph, residuals)
    }

    pub(super) fn set_total(&mut self, number: usize, value: f64) {
        if let Some(chosen) = self.conservation.as_mut().and_then(|kept| kept.chosen.get_mut(number)) {
            *chosen = Some(value);
            self.restart();
        }
    }

    /// For after a change of a parameter, which may set a weight or a start, or open a leak.
    pub(super) fn update_totals(&mut self) {
        if let Some(conservation) = &mut self.conservation {
            conservation.reweigh(&self.setup.parameters);
            self.restart();
        }
    }

    fn restart(&mut self) {
        let Some(mut conservation) = self.conservation.take() else { return };
        conservation.restart(self.equations, &mut self.setup);

        // A rate may read a start, as it does through N = S(0) + I(0).
        if TotalsTapes::of(self.equations).reads_a_start {
            let setup = self.setup.clone();
            let fixed = |input: Input| setup.get(input);
            self.residuals = Evaluator::new(&self.equations.residuals_tape, fixed);
            self.derivatives = Evaluator::new(&self.equations.derivatives_tape, fixed);
        }
        self.conservation = Some(conservation);
    }
}
