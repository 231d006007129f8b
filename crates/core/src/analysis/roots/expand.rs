//! Equations as sums of terms. Like terms are collected, which removes most of the overestimation of interval
//! arithmetic over wide boxes. A part that is not a polynomial is kept whole, as an atom.

use super::Problem;
use crate::expression::{Binary, Evaluator, Input, Interval, Node, Number, Op, Tape, Unary};
use std::collections::HashMap;

/// A longer polynomial is kept as an atom.
const MOST_TERMS: usize = 200;

/// A slot is an unknown or, after those, an atom.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub coefficient: Interval,
    /// Slots in order, each with its power.
    pub factors: Vec<(usize, u32)>,
}

pub type Polynomial = Vec<Term>;

impl Term {
    pub fn power_of(&self, slot: usize) -> u32 {
        self.factors.iter().find(|factor| factor.0 == slot).map_or(0, |factor| factor.1)
    }

    /// The term's value, leaving out one slot if asked.
    pub fn value(&self, slots: &[Interval], without: Option<usize>) -> Interval {
        let factors = self.factors.iter().filter(|factor| Some(factor.0) != without);
        factors.fold(self.coefficient, |product, &(slot, power)| product * slots[slot].powi(power))
    }
}

pub struct Expansion {
    pub equations: Vec<Polynomial>,
    /// For each atom, whether it is one over its expression.
    pub(super) reciprocal: Vec<bool>,
    /// The atoms' expressions, and their derivatives by each unknown in turn.
    pub(super) atoms: Evaluator<Interval>,
    pub(super) slopes: Evaluator<Interval>,
    /// The slots that are never zero, even where they underflow.
    pub(super) exponentials: Vec<usize>,
}

/// A decimal such as 0.1 is only near its float. Taking that in lets `0.9 - 0.8 - 0.1` be recognised as zero.
fn number(value: f64) -> Polynomial {
    let slack = if value.fract() == 0.0 { 0.0 } else { f64::EPSILON * value.abs() };
    let coefficient = Interval::new(value - slack, value + slack);
    if value == 0.0 { Vec::new() } else { vec![Term { coefficient, factors: Vec::new() }] }
}

fn slot(index: usize) -> Polynomial {
    vec![Term { coefficient: Interval::point(1.0), factors: vec![(index, 1)] }]
}

fn constant(polynomial: &Polynomial) -> Option<Interval> {
    match polynomial.as_slice() {
        [] => Some(Interval::point(0.0)),
        [term] if term.factors.is_empty() => Some(term.coefficient),
        _ => None,
    }
}

/// A coefficient that cancels to within rounding is taken to be zero.
fn collect(terms: impl Iterator<Item = Term>) -> Polynomial {
    let mut sum: Polynomial = Vec::new();
    for term in terms {
        match sum.iter_mut().find(|like| like.factors == term.factors) {
            Some(like) => like.coefficient = like.coefficient + term.coefficient,
            None => sum.push(term),
        }
    }
    sum.retain(|term| !term.coefficient.contains(0.0));
    sum
}

fn scaled(polynomial: &Polynomial, factor: Interval) -> Polynomial {
    polynomial
        .iter()
        .map(|term| Term { coefficient: term.coefficient * factor, factors: term.factors.clone() })
        .collect()
}

fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let times = |a: &Term, b: &Term| {
        let mut factors: Vec<_> = a.factors.iter().map(|&(slot, power)| (slot, power + b.power_of(slot))).collect();
        factors.extend(b.factors.iter().filter(|factor| a.power_of(factor.0) == 0));
        factors.sort_unstable();
        Term { coefficient: a.coefficient * b.coefficient, factors }
    };
    let product =
        (a.len() * b.len() <= MOST_TERMS).then(|| collect(a.iter().flat_map(|a| b.iter().map(|b| times(a, b)))))?;
    product.iter().all(|term| term.factors.iter().map(|factor| factor.1).sum::<u32>() <= 16).then_some(product)
}

impl Expansion {
    pub fn new(problem: &Problem) -> Expansion {
        let graph = &mut problem.graph.clone();
        let mut atoms: Vec<(Node, bool)> = Vec::new();
        let mut atom = |node: Node, reciprocal: bool| {
            let index = atoms.iter().position(|&known| known == (node, reciprocal)).unwrap_or(atoms.len());
            atoms.extend((index == atoms.len()).then_some((node, reciprocal)));
            slot(problem.unknowns.len() + index)
        };
        // Each node as a polynomial, and as a float if no unknown is in it.
        let mut done: HashMap<Node, (Polynomial, Option<f64>)> = HashMap::new();
        for node in graph.reachable(problem.equations) {
            let (of, float) = (|node: Node| &done[&node].0, |node: Node| done[&node].1);
            let unknown = |input: Input| problem.unknowns.iter().position(|&unknown| unknown == input);
            let value = match graph.op(node) {
                Op::Const(bits) => Some(f64::from_bits(bits)),
                Op::Input(input) => unknown(input).is_none().then(|| (problem.setting)(input)),
                Op::Unary(op, a) => float(a).map(|a| f64::unary(op, a)),
                Op::Binary(op, a, b) => float(a).zip(float(b)).map(|(a, b)| f64::binary(op, a, b)),
                Op::Select(test, yes, no) => float(test).and_then(|test| float(if test == 0.0 { no } else { yes })),
            };
            let minus = Interval::point(-1.0);
            let polynomial = match graph.op(node) {
                Op::Input(input) => unknown(input).map(slot),
                Op::Unary(Unary::Neg, a) => Some(scaled(of(a), minus)),
                Op::Unary(Unary::Square, a) => product(of(a), of(a)),
                Op::Binary(Binary::Add, a, b) => Some(collect(of(a).iter().chain(of(b)).cloned())),
                Op::Binary(Binary::Sub, a, b) => Some(collect(of(a).iter().cloned().chain(scaled(of(b), minus)))),
                Op::Binary(Binary::Mul, a, b) => product(of(a), of(b)),
                Op::Binary(Binary::Div, a, b) => match constant(of(b)) {
                    Some(divisor) => Some(scaled(of(a), Interval::point(1.0) / divisor)),
                    None => product(of(a), &atom(b, true)),
                },
                Op::Binary(Binary::Pow, a, b) if value.is_none() => float(b)
                    .filter(|&n| n.fract() == 0.0 && (0.0..=if of(a).len() > 1 { 3.0 } else { 16.0 }).contains(&n))
                    .and_then(|n| (0..n as u32).try_fold(number(1.0), |power, _| product(&power, of(a)))),
                Op::Select(test, yes, no) => float(test).map(|test| of(if test == 0.0 { no } else { yes }).clone()),
                _ => None,
            };
            let polynomial = polynomial
                .filter(|terms| terms.len() <= MOST_TERMS)
                .or(value.map(number))
                .unwrap_or_else(|| atom(node, false));
            done.insert(node, (polynomial, value));
        }
        let (nodes, reciprocal): (Vec<Node>, Vec<bool>) = atoms.into_iter().unzip();
        let slopes: Vec<Node> =
            problem.unknowns.iter().flat_map(|&unknown| graph.derivatives(&nodes, unknown)).collect();
        let evaluator =
            |outputs: &[Node]| Evaluator::new(&Tape::new(graph, problem.unknowns, outputs), problem.setting);
        let equations = problem.equations.iter().map(|node| done[node].0.clone()).collect();
        let exponentials = (0..nodes.len()).filter(|&k| matches!(graph.op(nodes[k]), Op::Unary(Unary::Exp, _)));
        let exponentials = exponentials.map(|k| problem.unknowns.len() + k).collect();
        Expansion { equations, exponentials, reciprocal, atoms: evaluator(&nodes), slopes: evaluator(&slopes) }
    }

    /// The value of every slot over a box.
    pub(super) fn slots(&mut self, unknowns: &[Interval]) -> Vec<Interval> {
        let atoms = self.atoms.call(unknowns).outputs().zip(&self.reciprocal);
        unknowns
            .iter()
            .copied()
            .chain(atoms.map(|(value, &reciprocal)| if reciprocal { Interval::point(1.0) / value } else { value }))
            .collect()
    }

    /// The derivatives of these equations by these unknowns, row by row.
    pub(super) fn jacobian(&mut self, equations: &[Polynomial], by: &[usize], slots: &[Interval]) -> Vec<Interval> {
        let (zero, count) = (Interval::point(0.0), self.reciprocal.len());
        let unknowns = slots.len() - count;
        let slopes = self.slopes.call(&slots[..unknowns]);
        let mut jacobian = vec![zero; equations.len() * by.len()];
        for (row, equation) in jacobian.chunks_mut(by.len().max(1)).zip(equations) {
            for (term, &(slot, power)) in
                equation.iter().flat_map(|term| term.factors.iter().map(move |factor| (term, factor)))
            {
                let outer = term.value(slots, Some(slot)) * slots[slot].powi(power - 1) * Interval::point(power.into());
                match slot.checked_sub(unknowns) {
                    None => by.iter().position(|&j| j == slot).into_iter().for_each(|j| row[j] = row[j] + outer),
                    Some(atom) => {
                        let outer = if self.reciprocal[atom] { -(outer * slots[slot].powi(2)) } else { outer };
                        row.iter_mut()
                            .zip(by)
                            .for_each(|(entry, j)| *entry = *entry + outer * slopes.output(j * count + atom));
                    }
                }
            }
        }
        jacobian
    }
}

pub fn evaluate(polynomial: &Polynomial, slots: &[Interval]) -> Interval {
    polynomial.iter().fold(Interval::point(0.0), |sum, term| sum + term.value(slots, None))
}
