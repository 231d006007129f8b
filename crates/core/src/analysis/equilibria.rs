//! Every equilibrium of a model, with its local stability.

use super::dynamics::Dynamics;
use super::roots::{self, Gap, Problem, Root};
use super::stability::{Doubt, Linearisation, Spectrum, Stability};
use crate::expression::Input;
use crate::numerics::Lu;
use crate::task;
use serde::{Deserialize, Serialize};

/// Budgets in interval operations: one that fits in a frame, and one of a few seconds.
pub const QUICK: usize = 150_000;
pub const THOROUGH: usize = 100_000_000;
/// The search reaches this many powers of ten past the model's largest number.
const REACH: f64 = 9.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: Vec<f64>,
    pub linear: Linearisation,
    pub spectrum: Spectrum,
    /// At a double root of one variable, the sign that its rate has on both sides.
    pub drift: Option<f64>,
}

impl Equilibrium {
    fn at(dynamics: &mut Dynamics, state: Vec<f64>, singular: bool, rows: usize) -> Equilibrium {
        let linear = dynamics.linearisation(&state);
        let mut spectrum = Spectrum::within(&linear, rows);
        if singular {
            spectrum.zero_the_smallest();
        }
        if !dynamics.is_smooth_at(&state) {
            spectrum = Spectrum { roots: Vec::new(), growing: Vec::new(), doubt: Some(Doubt::NotSmooth) };
        }
        let mut drift = None;
        if let (&[x], true) = (state.as_slice(), singular && linear.longest_delay() == 0.0) {
            let [below, above] = [0.999, 1.001].map(|factor| dynamics.residuals(&[factor * x]).output(0));
            drift = (below * above > 0.0).then(|| above.signum());
        }
        Equilibrium { state, linear, spectrum, drift }
    }

    pub fn stability(&self) -> Stability {
        self.spectrum.stability()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EquilibriumSet {
    /// Those with fewest variables present come first.
    pub points: Vec<Equilibrium>,
    /// One state on each line or surface of equilibria.
    pub continua: Vec<Vec<f64>>,
    /// States that would be equilibria if the equations had a value there.
    pub undefined: Vec<Vec<f64>>,
    /// With none, it is proved that there are no others up to `bound`.
    pub gap: Option<Gap>,
    pub bound: f64,
}

pub fn problem<'a>(dynamics: &'a Dynamics, setting: &'a dyn Fn(Input) -> f64) -> Problem<'a> {
    let (equations, setup) = (dynamics.equations, &dynamics.setup);
    let literals =
        equations.graph.reachable(&equations.residuals).into_iter().filter_map(|node| equations.graph.value(node));
    let numbers = literals
        .chain(setup.parameters.iter().chain(&setup.initial).copied())
        .map(f64::abs)
        .filter(|size| size.is_normal());
    // A small number may be one over a large one, as a crowding coefficient is of a carrying capacity.
    let decades = numbers.map(|size| size.log10().abs().ceil()).fold(3.0, f64::max);
    let bound = format!("1e{}", (decades + REACH).min(120.0)).parse().unwrap_or(1e12);
    Problem {
        graph: &equations.graph,
        equations: &equations.residuals,
        unknowns: &equations.arguments[..equations.size()],
        domains: &dynamics.domains,
        setting,
        bound,
    }
}

pub async fn find_equilibria(dynamics: &mut Dynamics<'_>, budget: usize) -> EquilibriumSet {
    let seeds = [dynamics.equations.state_of(&dynamics.setup.initial)];
    let rows = if budget <= QUICK { Spectrum::QUICK_ROWS } else { Spectrum::MOST_ROWS };
    let setting = |input| dynamics.setup.get(input);
    let problem = problem(dynamics, &setting);
    let (bound, found) = (problem.bound, roots::find(&problem, &seeds, budget).await);
    let mut points = Vec::new();
    for Root { values, simple } in found.points {
        let singular = !simple && is_singular(dynamics, &values);
        points.push(Equilibrium::at(dynamics, values, singular, rows));
        task::pause().await;
    }
    let order = |point: &Equilibrium| {
        (point.state.iter().filter(|&&x| x != 0.0).count(), point.state.iter().map(|&x| x == 0.0).collect::<Vec<_>>())
    };
    points.sort_by(|a, b| {
        order(a).cmp(&order(b)).then(a.state.partial_cmp(&b.state).unwrap_or(std::cmp::Ordering::Equal))
    });
    EquilibriumSet { points, continua: found.continua, undefined: found.undefined, gap: found.gap, bound }
}

/// Whether the Jacobian's determinant changes by its own size within the accuracy to which a multiple root is known.
fn is_singular(dynamics: &mut Dynamics, state: &[f64]) -> bool {
    let n = state.len();
    let mut determinant = |state: &[f64]| {
        let jacobian = dynamics.linearised(state).jacobian;
        Lu::new(n, |i, j| jacobian[i * n + j]).map_or(0.0, |lu| lu.determinant())
    };
    let here = determinant(state);
    (0..n).any(|j| {
        let mut moved = state.to_vec();
        moved[j] *= 1.0 + 1e-4;
        (determinant(&moved) - here).abs() >= here.abs()
    })
}
