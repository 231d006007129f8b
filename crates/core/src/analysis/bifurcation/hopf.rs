//! Whether the cycle at a Hopf point grows gently, from the sign of the first Lyapunov coefficient. The formula is
//! that of Bosschaert, Janssens and Kuznetsov (2020) for delay equations, which without a delay is the usual one.

use crate::analysis::dynamics::at_equilibrium;
use crate::analysis::stability::Linearisation;
use crate::analysis::tracker::Tracker;
use crate::expression::{Evaluator, Input, Tape};
use crate::numerics::Lu;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

/// How a cycle appears at a Hopf point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Onset {
    /// Supercritical: a small attracting cycle grows from nothing.
    Gentle,
    /// Subcritical: there is no small attracting cycle, so a run leaves for somewhere far off.
    Jump,
    /// The coefficient that decides is zero.
    Undecided,
}

impl Onset {
    /// From the coefficient at the point and to either side. Its terms may cancel, or all vanish at just this point.
    pub(super) fn of([here, beside @ ..]: [Option<(f64, f64)>; 3]) -> Onset {
        let blur = 1e-7 * beside.iter().chain([&here]).flatten().fold(0.0, |most: f64, (_, size)| most.max(*size));
        match here {
            Some((real, _)) if real < -blur => Onset::Gentle,
            Some((real, _)) if real > blur => Onset::Jump,
            _ => Onset::Undecided,
        }
    }
}

/// An entry of λ − A − Σ Bₖ exp(−λτₖ).
pub fn characteristic(linear: &Linearisation, root: C, i: usize, j: usize) -> C {
    root * f64::from(i == j) - linear.now[i][j] - linear.delayed(i, j, |lagged| (-root * lagged.delay).exp())
}

/// The real part of the coefficient, and the size of the terms that it is the sum of.
pub fn coefficient(tracker: &mut Tracker, state: &[f64], omega: f64) -> Option<(f64, f64)> {
    let (model, equations, linear) = (tracker.model, tracker.dynamics.equations, tracker.dynamics.linearisation(state));
    let (n, root) = (state.len(), C::new(0.0, omega));
    let solve = |root: C, transposed: bool, mut vector: Vec<C>| {
        Lu::new(
            n,
            |i, j| if transposed { characteristic(&linear, root, j, i) } else { characteristic(&linear, root, i, j) },
        )?
        .solve(&mut vector);
        Some(vector)
    };
    let null = |transposed: bool| {
        (0..2).try_fold((0..n).map(|i| C::new(1.0, 0.37 * i as f64)).collect::<Vec<C>>(), |vector, _| {
            let vector = solve(root + 1e-10 * omega, transposed, vector)?;
            let length = vector.iter().map(|part| part.norm()).fold(0.0, f64::max);
            Some(vector.into_iter().map(|part| part / length).collect())
        })
    };
    let (right, left) = (null(false)?, null(true)?);
    let slope = |i: usize, j: usize| {
        linear.delayed(i, j, |lagged| (-root * lagged.delay).exp() * lagged.delay) + f64::from(i == j)
    };
    let unit: C = (0..n * n).map(|k| left[k / n] * slope(k / n, k % n) * right[k % n]).sum();

    // The second and third derivatives along any directions, which are further inputs of the graph.
    let inputs: Vec<Input> = equations
        .variables
        .iter()
        .map(|&i| Input::State(i))
        .chain(equations.lags.iter().map(|&(lag, _)| Input::Lag(lag)))
        .collect();
    let (mut graph, size) = (model.graph.clone(), inputs.len());
    let ways: Vec<Input> = (0..3 * size).map(Input::Mode).collect();
    let mut orders = vec![equations.variables.iter().map(|&i| model.variables[i].rate.node).collect::<Vec<_>>()];
    for way in ways.chunks(size) {
        let speeds: Vec<_> = way.iter().map(|&input| graph.input(input)).collect();
        orders.push(graph.derivatives_along(&orders[orders.len() - 1], |input| {
            Some(speeds[inputs.iter().position(|&known| known == input)?])
        }));
        (graph.size() < 400_000).then_some(())?;
    }
    let outputs = at_equilibrium(&mut graph, model, &orders[2..].concat());
    let setting = |input| {
        inputs[..n]
            .iter()
            .position(|&known| known == input)
            .map_or_else(|| tracker.dynamics.setup.get(input), |i| state[i])
    };
    let mut evaluator = Evaluator::<f64>::new(&Tape::new(&graph, &ways, &outputs), setting);
    let mut form = |directions: &[&[C]]| {
        let mut sum = vec![C::ZERO; n];
        for parts in 0..1u32 << directions.len() {
            for (k, direction) in directions.iter().enumerate() {
                (0..size).for_each(|j| {
                    evaluator.arguments()[k * size + j] =
                        if parts >> k & 1 == 1 { direction[j].im } else { direction[j].re }
                });
            }
            let values = evaluator.run();
            (0..n)
                .for_each(|i| sum[i] += C::I.powu(parts.count_ones()) * values.output((directions.len() - 2) * n + i));
        }
        sum
    };
    let with_past = |now: Vec<C>, root: C| -> Vec<C> {
        now.iter()
            .copied()
            .chain(linear.lagged.iter().map(|lagged| now[lagged.variable] * (-root * lagged.delay).exp()))
            .collect()
    };
    let mode = with_past(right, root);
    let mirror: Vec<C> = mode.iter().map(C::conj).collect();
    let double = with_past(solve(2.0 * root, false, form(&[&mode, &mode]))?, 2.0 * root);
    let level = with_past(solve(C::ZERO, false, form(&[&mode, &mirror]))?, C::ZERO);
    let terms =
        [(1.0, form(&[&mode, &mode, &mirror])), (1.0, form(&[&mirror, &double])), (2.0, form(&[&mode, &level]))];
    let terms = terms.map(|(weight, term)| weight * left.iter().zip(term).map(|(a, b)| a * b).sum::<C>() / unit);
    Some((terms.iter().map(|term| term.re).sum(), terms.iter().map(|term| term.norm()).sum()))
}
