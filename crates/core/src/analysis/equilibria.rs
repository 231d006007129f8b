//! Every equilibrium of a model, with its local stability.
//!
//! The residuals of a [`Dynamics`] go to the interval search in [`roots`], and the linearisation at each solution to a
//! [`Spectrum`]. The result says whether the list is proved to be complete.

use super::conserved::Total;
use super::dynamics::Dynamics;
use super::roots::{self, Gap, Problem, Root};
use super::stability::{Doubt, Linearisation, Spectrum, Stability};
use crate::expression::Input;
use crate::numerics::Lu;
use crate::task;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// A budget of interval operations that fits in one frame of the page.
pub const QUICK: usize = 150_000;
/// A budget of a few seconds.
pub const THOROUGH: usize = 100_000_000;

/// A model's numbers are taken to span at least this many powers of ten.
const FEWEST_DECADES: f64 = 3.0;
/// The search reaches this many powers of ten past the model's largest number.
const SPARE_DECADES: f64 = 9.0;
/// It reaches no further than this power of ten, at which the product of two variables is still a float.
const MOST_DECADES: f64 = 120.0;
/// A multiple root is known to no better than this share of its value.
const MULTIPLE_ROOT_ACCURACY: f64 = 1e-4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: Vec<f64>,
    pub linear: Linearisation,
    pub spectrum: Spectrum,
    /// At a double root of one variable, the sign that its residual has on both sides.
    pub drift: Option<f64>,
}

impl Equilibrium {
    /// `rows` limits the work on a delay, as in [`Spectrum::within`].
    fn at(dynamics: &mut Dynamics, root: Root, rows: usize) -> Equilibrium {
        let state = root.values;
        let is_multiple = !root.simple && is_singular(dynamics, &state);
        let linear = dynamics.linearisation(&state);

        let mut spectrum = Spectrum::within(&linear, rows);
        if is_multiple {
            spectrum.make_singular();
        }
        if !dynamics.is_smooth_at(&state) {
            spectrum = Spectrum::unknown(linear.law, Doubt::NotSmooth);
        }

        let drift = match state[..] {
            [x] if is_multiple && linear.longest_delay() == 0.0 => drift(dynamics, x),
            _ => None,
        };
        Equilibrium { state, linear, spectrum, drift }
    }

    pub fn stability(&self) -> Stability {
        self.spectrum.stability()
    }
}

/// What a search for equilibria found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EquilibriumSet {
    /// The isolated equilibria. Those with fewest variables present come first.
    pub points: Vec<Equilibrium>,
    /// One state on each line or surface of equilibria.
    pub continua: Vec<Vec<f64>>,
    /// States that would be equilibria if the equations had a value there.
    pub undefined: Vec<Vec<f64>>,
    /// With none, it is proved that there are no others up to `bound`.
    pub gap: Option<Gap>,
    /// The largest size of a variable that was searched.
    pub bound: f64,
    /// The conserved totals. All the rest is of the states at which they have these values.
    pub totals: Vec<Total>,
}

/// `budget` is in interval operations: see [`QUICK`] and [`THOROUGH`].
pub async fn find_equilibria(dynamics: &mut Dynamics<'_>, budget: usize) -> EquilibriumSet {
    let setting = |input| dynamics.setup.get(input);
    let problem = problem(dynamics, &setting);
    let bound = problem.bound;
    let found = roots::find(&problem, &[dynamics.start()], budget).await;

    let rows = if budget <= QUICK { Spectrum::QUICK_ROWS } else { Spectrum::MOST_ROWS };
    let mut points = Vec::new();
    for root in found.points {
        points.push(Equilibrium::at(dynamics, root, rows));
        task::pause().await;
    }
    points.sort_by(|a, b| listing_order(&a.state, &b.state));

    EquilibriumSet {
        points,
        continua: found.continua,
        undefined: found.undefined,
        gap: found.gap,
        bound,
        totals: dynamics.totals().to_vec(),
    }
}

/// The system of equations whose solutions are the equilibria. `setting` gives every input but the state.
pub fn problem<'a>(dynamics: &'a Dynamics, setting: &'a dyn Fn(Input) -> f64) -> Problem<'a> {
    let equations = dynamics.equations;
    let (graph, residuals) = dynamics.system();
    Problem {
        graph,
        equations: residuals,
        unknowns: &equations.arguments[..equations.size()],
        domains: &dynamics.domains,
        setting,
        bound: search_bound(dynamics),
    }
}

/// A power of ten far beyond every number in the model.
fn search_bound(dynamics: &Dynamics) -> f64 {
    let Dynamics { equations, setup, .. } = dynamics;
    let nodes = equations.graph.reachable(&equations.residuals);
    let literals = nodes.into_iter().filter_map(|node| equations.graph.value(node));
    let numbers = literals.chain(setup.parameters.iter().chain(&setup.initial).copied());

    // A small number may be one over a large one, as a crowding coefficient is of a carrying capacity.
    let decades = numbers.filter(|number| number.is_normal()).map(|number| number.abs().log10().abs().ceil());
    let exponent = (decades.fold(FEWEST_DECADES, f64::max) + SPARE_DECADES).min(MOST_DECADES);

    // Reading the decimal gives the nearest float on every machine, which `powf` need not.
    format!("1e{exponent}").parse().unwrap_or_else(|_| 10f64.powf(exponent))
}

/// By how many variables are not zero, then by which, and then by their values.
fn listing_order(a: &[f64], b: &[f64]) -> Ordering {
    let count = |state: &[f64]| state.iter().filter(|&&x| x != 0.0).count();
    let zeros = |state: &[f64]| state.iter().map(|&x| x == 0.0).collect::<Vec<bool>>();
    count(a).cmp(&count(b)).then(zeros(a).cmp(&zeros(b))).then(a.partial_cmp(b).unwrap_or(Ordering::Equal))
}

/// Whether the Jacobian's determinant changes by its own size within the accuracy to which a multiple root is known.
fn is_singular(dynamics: &mut Dynamics, state: &[f64]) -> bool {
    let n = state.len();
    let mut determinant = |state: &[f64]| {
        let jacobian = dynamics.residuals_and_jacobian(state).jacobian;
        Lu::new(n, |i, j| jacobian[i * n + j]).map_or(0.0, |lu| lu.determinant())
    };

    let here = determinant(state);
    (0..n).any(|j| {
        let mut moved = state.to_vec();
        moved[j] *= 1.0 + MULTIPLE_ROOT_ACCURACY;
        (determinant(&moved) - here).abs() >= here.abs()
    })
}

/// The sign of the one variable's residual, if it is the same just below `x` and just above.
fn drift(dynamics: &mut Dynamics, x: f64) -> Option<f64> {
    /// Ten times further off than a multiple root may be.
    const SIDES: [f64; 2] = [0.999, 1.001];

    let [below, above] = SIDES.map(|factor| dynamics.residuals(&[factor * x]).output(0));
    (below * above > 0.0).then(|| above.signum())
}
