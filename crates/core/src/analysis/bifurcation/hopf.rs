//! Whether the cycle at a flow's Hopf point grows gently, from the sign of the first Lyapunov coefficient.
//!
//! The formula is that of Bosschaert, Janssens and Kuznetsov (2020) for delay equations, which without a delay is the
//! usual one. With φ the critical mode, p the left null vector of Δ(iω) scaled so that p Δ′(iω) φ = 1, and B and C the
//! second and third derivatives of the rates, the coefficient has the sign of the real part of
//!
//! p · (C(φ, φ, φ̄) + B(φ̄, h₂₀) + 2 B(φ, h₁₁)), where h₂₀ = Δ(2iω)⁻¹ B(φ, φ) and h₁₁ = Δ(0)⁻¹ B(φ, φ̄).

use super::points::Onset;
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::Linearisation;
use crate::expression::{Evaluator, Input, Node, Tape};
use crate::numerics::Lu;
use num_complex::Complex64 as C;

/// A coefficient below this share of its terms cannot be told from zero.
const CANCELLED: f64 = 1e-7;
/// The higher derivatives are given up if they add more nodes than this to the graph.
const MOST_NODES: usize = 400_000;

#[derive(Clone, Copy)]
pub struct Coefficient {
    real_part: f64,
    /// The size of the terms that it is the sum of.
    size: f64,
}

impl Coefficient {
    /// Zero if it cannot be told from that.
    pub fn value(self) -> f64 {
        if self.real_part.abs() > CANCELLED * self.size { self.real_part } else { 0.0 }
    }

    pub fn unrounded(self) -> f64 {
        self.real_part
    }
}

/// From the coefficient at the point and to either side. Its terms may cancel, or all vanish at just this point.
pub fn onset(here: Option<Coefficient>, beside: [Option<Coefficient>; 2]) -> Onset {
    let Some(here) = here else { return Onset::Undecided };
    let size = beside.iter().flatten().map(|coefficient| coefficient.size).fold(here.size, f64::max);

    if here.real_part < -CANCELLED * size {
        Onset::Gentle
    } else if here.real_part > CANCELLED * size {
        Onset::Jump
    } else {
        Onset::Undecided
    }
}

/// `None` if the model is too large, or Δ is singular at 0 or 2iω too. Also if the state sets a delay, which adds
/// terms that the formula lacks.
pub fn lyapunov_coefficient(dynamics: &mut Dynamics, state: &[f64], omega: f64) -> Option<Coefficient> {
    /// The root is moved by this share of its size, so that Δ can be factorised there.
    const SHIFT: f64 = 1e-10;

    if dynamics.equations.lags.iter().any(|input| dynamics.setup.delays[input.lag].is_none()) {
        return None;
    }

    let n = state.len();
    let linear = dynamics.linearisation(state);
    let root = C::new(0.0, omega);

    let shifted = root + SHIFT * omega;
    let right = Lu::new(n, |i, j| linear.characteristic(shifted, i, j))?.null_vector();
    let left = Lu::new(n, |i, j| linear.characteristic(shifted, j, i))?.null_vector();
    let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
    let scale: C = entries.map(|(i, j)| left[i] * linear.characteristic_derivative(root, i, j) * right[j]).sum();

    let mut forms = MultilinearForms::at(dynamics, state)?;
    let mode = with_past(&linear, right, root);
    let conjugate: Vec<C> = mode.iter().map(C::conj).collect();
    let h20 = response(&linear, 2.0 * root, forms.apply(&[&mode, &mode]))?;
    let h11 = response(&linear, C::ZERO, forms.apply(&[&mode, &conjugate]))?;

    let projected =
        |vector: Vec<C>| left.iter().zip(within_totals(&linear, vector)).map(|(a, b)| a * b).sum::<C>() / scale;
    let terms = [
        projected(forms.apply(&[&mode, &mode, &conjugate])),
        projected(forms.apply(&[&conjugate, &h20])),
        2.0 * projected(forms.apply(&[&mode, &h11])),
    ];
    Some(Coefficient {
        real_part: terms.iter().map(|term| term.re).sum(),
        size: terms.iter().map(|term| term.norm()).sum(),
    })
}

/// A forcing for Δ, whose row for a dependent variable says that its conserved total does not change.
fn within_totals(linear: &Linearisation, mut forcing: Vec<C>) -> Vec<C> {
    for total in &linear.totals {
        forcing[total.dependent] = C::ZERO;
    }
    forcing
}

/// The linear system's response to a forcing that goes as exp(λt), with its past values.
fn response(linear: &Linearisation, root: C, forcing: Vec<C>) -> Option<Vec<C>> {
    let mut forcing = within_totals(linear, forcing);
    Lu::new(linear.size(), |i, j| linear.characteristic(root, i, j))?.solve(&mut forcing);
    Some(with_past(linear, forcing, root))
}

/// A disturbance that goes as exp(λt): its present values, and then what each lag reads of it.
fn with_past(linear: &Linearisation, now: Vec<C>, root: C) -> Vec<C> {
    let past = linear.lagged.iter().map(|term| now[term.variable] * term.factor(root));
    now.iter().copied().chain(past).collect()
}

/// The second and third derivatives of the rates at one state, along any directions.
struct MultilinearForms {
    /// Takes three directions, and gives the second derivatives along the first two and then the third along all.
    evaluator: Evaluator<f64>,
    /// The number of rates.
    size: usize,
}

impl MultilinearForms {
    const HIGHEST_ORDER: usize = 3;

    fn at(dynamics: &Dynamics, state: &[f64]) -> Option<MultilinearForms> {
        let equations = dynamics.equations;
        let columns = equations.columns();
        let column_of = |input: Input| columns.iter().position(|&column| column == input);

        let directions: Vec<Input> = (0..Self::HIGHEST_ORDER * columns.len()).map(Input::Auxiliary).collect();
        let mut graph = equations.graph.clone();
        let mut orders: Vec<Vec<Node>> = vec![equations.right_sides.clone()];
        for direction in directions.chunks(columns.len()) {
            let speeds: Vec<Node> = direction.iter().map(|&input| graph.input(input)).collect();
            let next = graph.derivatives_along(&orders[orders.len() - 1], |input| Some(speeds[column_of(input)?]));
            orders.push(next);
            if graph.size() - equations.graph.size() >= MOST_NODES {
                return None;
            }
        }

        let outputs = equations.at_equilibrium(&mut graph, &orders[2..].concat());
        let setting = |input: Input| match column_of(input) {
            Some(i) if i < state.len() => state[i],
            _ => dynamics.setup.get(input),
        };
        let evaluator = Evaluator::new(&Tape::new(&graph, &directions, &outputs), setting);
        Some(MultilinearForms { evaluator, size: state.len() })
    }

    /// The derivative along two or three complex directions. It is linear in each, so it is a sum over every choice of
    /// their real or imaginary parts.
    fn apply(&mut self, directions: &[&[C]]) -> Vec<C> {
        let first_output = (directions.len() - 2) * self.size;
        let mut sum = vec![C::ZERO; self.size];

        // Bit k is set where direction k gives its imaginary part.
        for choice in 0..1u32 << directions.len() {
            let arguments = self.evaluator.arguments().chunks_mut(directions[0].len());
            for (k, (arguments, direction)) in arguments.zip(directions).enumerate() {
                let is_imaginary = (choice >> k) & 1 == 1;
                for (argument, part) in arguments.iter_mut().zip(*direction) {
                    *argument = if is_imaginary { part.im } else { part.re };
                }
            }

            let factor = C::I.powu(choice.count_ones());
            let values = self.evaluator.run();
            for (i, total) in sum.iter_mut().enumerate() {
                *total += factor * values.output(first_output + i);
            }
        }
        sum
    }
}
