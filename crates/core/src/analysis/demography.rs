//! What a linear model that steps, n(t + 1) = A n(t), comes to in the long run: a Leslie matrix, or any other projection
//! matrix (Caswell 2001, Matrix Population Models, chapters 4 and 9).
//!
//! The growth rate λ is the Perron root of A. Its right eigenvector w is the stable distribution, its left one v holds the
//! reproductive values, and the elasticity of λ to an entry is aᵢⱼ vᵢ wⱼ / (λ v·w).

use super::dynamics::{Dynamics, Equations};
use super::law::Law;
use super::stability::Spectrum;
use crate::expression::{Binary, Evaluator, Input, Node, Op, Tape, Unary};
use crate::language::Setup;
use crate::numerics::{Lu, dot};
use serde::{Deserialize, Serialize};

/// Another root within this share of the growth rate has the same size, as far as rounding can tell.
const SAME_SIZE: f64 = 1e-7;
/// Inverse iteration is shifted this share above the growth rate, where its matrix has a positive inverse.
const SHIFT: f64 = 1e-11;
/// A part of an eigenvector below this share of the largest is what inverse iteration leaves of a zero.
const LEFT_OVER: f64 = 1e-18;
/// An elasticity below this is rounding.
const NEGLIGIBLE: f64 = 1e-12;

/// Why a model has no one growth rate and stable distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    NotAMatrix,
    NegativeEntry,
    Vanishes,
    NotUnique,
}

impl Lack {
    pub fn words(self) -> &'static str {
        match self {
            Lack::NotAMatrix => {
                "A growth rate and a stable distribution need a model that steps with no lag, in which each next value is a sum of fixed multiples of the present ones, as in a Leslie matrix."
            }
            Lack::NegativeEntry => {
                "An entry of this model's matrix is negative or undefined, so it is not that of a population. Look for a survival below zero."
            }
            Lack::Vanishes => {
                "The growth rate is 0: no class renews itself, so the population is gone after a few steps."
            }
            Lack::NotUnique => {
                "Separate groups of classes grow at the same rate, so there is no one stable distribution: it depends on the start."
            }
        }
    }
}

/// An entry of the matrix that is not zero. `from` and `to` are places in the state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub value: f64,
    pub elasticity: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Demography {
    /// For each place in the state, the model's index of that variable.
    pub variables: Vec<usize>,
    pub growth_rate: f64,
    /// Shares, which add up to 1.
    pub distribution: Vec<f64>,
    /// Relative to the first class that has any.
    pub reproductive_values: Vec<f64>,
    /// Their elasticities add up to 1.
    pub transitions: Vec<Transition>,
    /// The elasticity of the growth rate to each parameter that changes it, the largest in size first.
    pub parameters: Vec<(usize, f64)>,
    /// Another root is as large, as when only one age breeds, so the shares go round a cycle.
    pub is_periodic: bool,
}

/// Whether the equations step, and have the same slopes at every state. They may still add a constant.
pub fn is_linear(equations: &Equations) -> bool {
    let graph = &equations.graph;
    let n = equations.size();
    let jumps = |node: Node| {
        use Binary::{Equal, Less, LessEq};
        graph.varies(node).at_all()
            && matches!(
                graph.op(node),
                Op::Unary(Unary::Sign | Unary::Floor, _) | Op::Binary(Less | LessEq | Equal, ..)
            )
    };
    equations.law == Law::Map
        && equations.lags.is_empty()
        && (0..n).all(|i| (0..n).all(|j| !graph.varies(equations.derivative(i, j)).at_all()))
        && !graph.reachable(&equations.right_sides).into_iter().any(jumps)
}

/// Whether the model is a matrix times its state, with these values.
pub fn is_a_matrix(equations: &Equations, setup: &Setup) -> bool {
    let empty = vec![0.0; equations.size()];
    is_linear(equations)
        && !Dynamics::ignoring_totals(equations, setup).residuals(&empty).outputs().any(|x| x.abs() > 0.0)
}

impl Demography {
    pub fn of(equations: &Equations, setup: &Setup) -> Result<Demography, Lack> {
        if !is_a_matrix(equations, setup) {
            return Err(Lack::NotAMatrix);
        }
        let n = equations.size();
        let linear = Dynamics::ignoring_totals(equations, setup).linearisation(&vec![1.0; n]);
        let matrix = &linear.now;
        if !matrix.iter().flatten().all(|entry| (0.0..f64::INFINITY).contains(entry)) {
            return Err(Lack::NegativeEntry);
        }

        let roots = Spectrum::of(&linear).roots;
        let growth_rate = roots.iter().map(|root| root.re).fold(0.0, f64::max);
        if growth_rate == 0.0 {
            return Err(Lack::Vanishes);
        }
        if roots.iter().filter(|&root| (root - growth_rate).norm() <= SAME_SIZE * growth_rate).count() > 1 {
            return Err(Lack::NotUnique);
        }

        let shifted = |i: usize, j: usize| (1.0 + SHIFT) * f64::from(i == j) - matrix[i][j] / growth_rate;
        let right = eigenvector(Lu::new(n, shifted))?;
        let left = eigenvector(Lu::new(n, |i, j| shifted(j, i)))?;
        let weight = growth_rate * dot(&left, &right);

        let mut transitions = Vec::new();
        for (from, to) in (0..n).flat_map(|from| (0..n).map(move |to| (from, to))) {
            let value = matrix[to][from];
            if value > 0.0 {
                transitions.push(Transition { from, to, value, elasticity: value * left[to] * right[from] / weight });
            }
        }

        let mut parameters = proportional_changes(equations, setup, &left, &right);
        parameters.iter_mut().for_each(|(_, change)| *change /= weight);
        parameters.retain(|(_, elasticity)| elasticity.abs() > NEGLIGIBLE && elasticity.is_finite());
        parameters.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));

        let total: f64 = right.iter().sum();
        let largest = left.iter().copied().fold(0.0, f64::max);
        let unit = left.iter().copied().find(|&value| value > LEFT_OVER * largest).unwrap_or(1.0);
        Ok(Demography {
            variables: equations.variables.clone(),
            growth_rate,
            distribution: right.iter().map(|part| part / total).collect(),
            reproductive_values: left
                .iter()
                .map(|part| if *part > LEFT_OVER * largest { part / unit } else { 0.0 })
                .collect(),
            transitions,
            parameters,
            is_periodic: roots.iter().filter(|root| root.norm() >= (1.0 - SAME_SIZE) * growth_rate).count() > 1,
        })
    }
}

fn eigenvector(factors: Option<Lu<f64>>) -> Result<Vec<f64>, Lack> {
    let vector: Vec<f64> = factors.ok_or(Lack::NotUnique)?.null_vector().into_iter().map(f64::abs).collect();
    if vector.iter().all(|part| part.is_finite()) { Ok(vector) } else { Err(Lack::NotUnique) }
}

/// For each parameter p, the product p v·(∂A/∂p) w.
fn proportional_changes(equations: &Equations, setup: &Setup, left: &[f64], right: &[f64]) -> Vec<(usize, f64)> {
    let mut graph = equations.graph.clone();
    let mut weighted = graph.constant(0.0);
    for (&value, &next) in left.iter().zip(&equations.residuals) {
        let value = graph.constant(value);
        let term = graph.mul(value, next);
        weighted = graph.add(weighted, term);
    }
    let by_each = (0..setup.parameters.len()).flat_map(|index| graph.derivatives(&[weighted], Input::Parameter(index)));
    let slopes: Vec<Node> = by_each.collect();

    let mut slopes = Evaluator::new(&Tape::new(&graph, &equations.arguments, &slopes), |input| setup.get(input));
    let slopes = slopes.call_with(right, &setup.parameters).outputs();
    slopes.zip(&setup.parameters).map(|(slope, value)| slope * value).enumerate().collect()
}
