//! A problem's equations, multiplied out. Collecting like terms removes most of the overestimation of interval
//! arithmetic over wide regions.
//!
//! A part that is not a polynomial is kept whole, as an *atom*. The polynomials' slots are the unknowns and then the
//! atoms.

use super::polynomial::{self, Factor, MOST_TERMS, Polynomial};
use super::problem::Problem;
use crate::expression::{Binary, Evaluator, Input, Interval, Node, Number, Op, Tape, Unary};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
struct Atom {
    node: Node,
    /// The atom is one over the node.
    is_reciprocal: bool,
}

/// A divisor that passes through zero within a region.
pub(super) struct Pole {
    /// The slot of one over the divisor.
    pub slot: usize,
    pub divisor: Interval,
}

pub struct Expansion {
    pub equations: Vec<Polynomial>,
    unknowns: usize,
    atoms: Vec<Atom>,
    /// The slots that are never zero, even where they underflow.
    exponentials: Vec<usize>,
    /// The atoms' nodes, and their derivatives by each unknown in turn.
    values: Evaluator<Interval>,
    derivatives: Evaluator<Interval>,
}

impl Expansion {
    pub fn new(problem: &Problem) -> Expansion {
        let mut expander = Expander { problem, atoms: Vec::new(), polynomials: HashMap::new(), floats: HashMap::new() };
        for node in problem.graph.reachable(problem.equations) {
            expander.expand(node);
        }
        let Expander { atoms, polynomials, .. } = expander;

        let mut graph = problem.graph.clone();
        let nodes: Vec<Node> = atoms.iter().map(|atom| atom.node).collect();
        let derivatives: Vec<Node> = problem.unknowns.iter().flat_map(|&by| graph.derivatives(&nodes, by)).collect();
        let evaluator = |nodes: &[Node]| Evaluator::new(&Tape::new(&graph, problem.unknowns, nodes), problem.setting);

        let unknowns = problem.unknowns.len();
        let is_exponential = |k: &usize| matches!(graph.op(nodes[*k]), Op::Unary(Unary::Exp, _));
        Expansion {
            equations: problem.equations.iter().map(|node| polynomials[node].clone()).collect(),
            unknowns,
            atoms,
            exponentials: (0..nodes.len()).filter(is_exponential).map(|k| unknowns + k).collect(),
            values: evaluator(&nodes),
            derivatives: evaluator(&derivatives),
        }
    }

    pub(super) fn has_atoms(&self) -> bool {
        !self.atoms.is_empty()
    }

    pub(super) fn is_never_zero(&self, slot: usize) -> bool {
        self.exponentials.contains(&slot)
    }

    /// The operations in evaluating the atoms once.
    pub(super) fn values_cost(&self) -> usize {
        self.values.cost()
    }

    /// The operations in evaluating the atoms' derivatives once.
    pub(super) fn derivatives_cost(&self) -> usize {
        self.derivatives.cost()
    }

    /// The value of every slot over a region.
    pub(super) fn slots(&mut self, region: &[Interval]) -> Vec<Interval> {
        let nodes = self.values.call(region).outputs().zip(&self.atoms);
        let atoms = nodes.map(|(value, atom)| if atom.is_reciprocal { Interval::point(1.0) / value } else { value });
        region.iter().copied().chain(atoms).collect()
    }

    /// A pole in the region last given to [`Expansion::slots`].
    pub(super) fn pole(&self) -> Option<Pole> {
        let divisors = (0..self.atoms.len()).filter(|&k| self.atoms[k].is_reciprocal);
        let mut candidates = divisors.map(|k| Pole { slot: self.unknowns + k, divisor: self.values.output(k) });
        candidates.rfind(|pole| pole.divisor.lo < 0.0 && 0.0 < pole.divisor.hi)
    }

    /// The derivatives of these equations by these unknowns, row by row.
    pub(super) fn jacobian(&mut self, equations: &[Polynomial], by: &[usize], slots: &[Interval]) -> Vec<Interval> {
        self.derivatives.call(&slots[..self.unknowns]);

        let mut jacobian = vec![Interval::point(0.0); equations.len() * by.len()];
        for (row, equation) in jacobian.chunks_mut(by.len().max(1)).zip(equations) {
            for term in equation {
                for &Factor { slot, power } in &term.factors {
                    let others = term.value(slots, Some(slot));
                    let by_slot = others * slots[slot].powi(power - 1) * Interval::point(power.into());
                    self.add_by_chain_rule(row, by, slot, slots[slot], by_slot);
                }
            }
        }
        jacobian
    }

    /// Adds to a row of the Jacobian what comes through one slot, given the slot's value and the derivative by it.
    fn add_by_chain_rule(&self, row: &mut [Interval], by: &[usize], slot: usize, value: Interval, by_slot: Interval) {
        let Some(atom) = slot.checked_sub(self.unknowns) else {
            if let Some(column) = by.iter().position(|&unknown| unknown == slot) {
                row[column] = row[column] + by_slot;
            }
            return;
        };

        let by_node = if self.atoms[atom].is_reciprocal { -(by_slot * value.powi(2)) } else { by_slot };
        for (entry, unknown) in row.iter_mut().zip(by) {
            *entry = *entry + by_node * self.derivatives.output(unknown * self.atoms.len() + atom);
        }
    }
}

/// Turns nodes into polynomials, operands first.
struct Expander<'a> {
    problem: &'a Problem<'a>,
    atoms: Vec<Atom>,
    polynomials: HashMap<Node, Polynomial>,
    /// The value of each node that has no unknown in it.
    floats: HashMap<Node, f64>,
}

impl Expander<'_> {
    fn expand(&mut self, node: Node) {
        let op = self.problem.graph.op(node);
        let float = self.fold(op);

        let multiplied_out = self.multiply_out(op).filter(|terms| terms.len() <= MOST_TERMS);
        let expanded = match multiplied_out.or(float.map(polynomial::number)) {
            Some(expanded) => expanded,
            None => self.atom(Atom { node, is_reciprocal: false }),
        };

        self.polynomials.insert(node, expanded);
        if let Some(float) = float {
            self.floats.insert(node, float);
        }
    }

    fn float(&self, node: Node) -> Option<f64> {
        self.floats.get(&node).copied()
    }

    fn slot_of(&self, input: Input) -> Option<usize> {
        self.problem.unknowns.iter().position(|&unknown| unknown == input)
    }

    /// The operation's value, if no unknown is in it.
    fn fold(&self, op: Op) -> Option<f64> {
        match op {
            Op::Const(bits) => Some(f64::from_bits(bits)),
            Op::Input(input) if self.slot_of(input).is_some() => None,
            Op::Input(input) => Some((self.problem.setting)(input)),
            Op::Unary(function, a) => Some(f64::unary(function, self.float(a)?)),
            Op::Binary(function, a, b) => Some(f64::binary(function, self.float(a)?, self.float(b)?)),
            Op::Select(test, yes, no) => self.float(if self.float(test)? == 0.0 { no } else { yes }),
        }
    }

    /// The operation's result from its operands' polynomials, if it is one that they are closed under.
    fn multiply_out(&mut self, op: Op) -> Option<Polynomial> {
        let of = |node: Node| &self.polynomials[&node];
        match op {
            Op::Input(input) => self.slot_of(input).map(polynomial::variable),
            Op::Unary(Unary::Neg, a) => Some(polynomial::negated(of(a))),
            Op::Unary(Unary::Square, a) => polynomial::product(of(a), of(a)),
            Op::Binary(Binary::Add, a, b) => Some(polynomial::sum(of(a), of(b))),
            Op::Binary(Binary::Sub, a, b) => Some(polynomial::sum(of(a), &polynomial::negated(of(b)))),
            Op::Binary(Binary::Mul, a, b) => polynomial::product(of(a), of(b)),
            Op::Binary(Binary::Div, a, b) => self.quotient(a, b),
            Op::Binary(Binary::Pow, a, b) if self.float(a).is_none() => polynomial::power(of(a), self.float(b)?),
            Op::Select(test, yes, no) => Some(of(if self.float(test)? == 0.0 { no } else { yes }).clone()),
            _ => None,
        }
    }

    fn quotient(&mut self, dividend: Node, divisor: Node) -> Option<Polynomial> {
        if let Some(constant) = polynomial::as_constant(&self.polynomials[&divisor]) {
            return Some(polynomial::scaled(&self.polynomials[&dividend], Interval::point(1.0) / constant));
        }
        let reciprocal = self.atom(Atom { node: divisor, is_reciprocal: true });
        polynomial::product(&self.polynomials[&dividend], &reciprocal)
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        let index = self.atoms.iter().position(|&known| known == atom).unwrap_or(self.atoms.len());
        if index == self.atoms.len() {
            self.atoms.push(atom);
        }
        polynomial::variable(self.problem.unknowns.len() + index)
    }
}
