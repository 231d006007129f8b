//! Every equilibrium of a model, with its local stability.
//!
//! The residuals of a [`Dynamics`] go to the interval search in [`roots`], and the linearisation at each solution to a
//! [`Spectrum`]. The result says whether the list is proved to be complete.
//!
//! Where the proof gives out on a large model, `multistart` finds what it can.
//!
//! A state counts too where the rates only tend to zero, or where a switch holds it from both sides.

use super::conserved::Total;
use super::dynamics::Dynamics;
use super::dynamics::sliding::SHARE_ROUNDING;
use super::dynamics::switches::{floor_operand, guards, mixed};
use super::multistart::{from_many_starts, is_same};
use super::roots::{self, Gap, Problem, Root, Roots};
use super::stability::{Doubt, Linearisation, Spectrum, Stability};
use super::tracker::is_near;
use crate::expression::{Input, Node, Op, Unary};
use crate::numerics::{Domain, Lu, interpolate};
use crate::task;
use crate::text::to_figures;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// A budget of interval operations that fits in one frame of the page.
pub const QUICK: usize = 150_000;
/// A budget of a few seconds.
pub const THOROUGH: usize = 100_000_000;

/// Roughly the share of the work on a large model that is done once its states are found.
const AFTER_SEARCH: f64 = 0.8;

/// A model's numbers are taken to span at least this many powers of ten.
const FEWEST_DECADES: f64 = 3.0;
/// The search reaches this many powers of ten past the model's largest number.
const SPARE_DECADES: f64 = 9.0;
/// It reaches no further than this power of ten, at which the product of two variables is still a float.
const MOST_DECADES: f64 = 120.0;
/// A multiple root is known to no better than this share of its value.
const MULTIPLE_ROOT_ACCURACY: f64 = 1e-4;
/// Rounding can hide the rates over this share of the value round a root of high multiplicity, up to about the tenth.
const WIDEST_STRETCH: f64 = 0.05;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: Vec<f64>,
    pub linear: Linearisation,
    pub spectrum: Spectrum,
    /// At a double root of one variable, the sign that its residual has on both sides.
    pub drift: Option<f64>,
    /// A switch holds it from both sides.
    pub held: bool,
    /// A formula has no value here, and the rates only tend to zero.
    pub is_limit: bool,
}

impl Equilibrium {
    /// `rows` limits the work on a delay, as in [`Spectrum::within`].
    fn at(dynamics: &mut Dynamics, root: Root, rows: usize) -> Equilibrium {
        let state = if root.simple { root.values } else { sharpened(dynamics, root.values) };
        let is_multiple = !root.simple && is_singular(dynamics, &state);
        let linear = dynamics.linearisation(&state);

        let mut spectrum = Spectrum::within(&linear, rows);
        if is_multiple {
            spectrum.make_singular();
        }
        let is_limit = dynamics.is_undefined_at(&state);
        if is_limit || !dynamics.is_smooth_at(&state) {
            spectrum = dynamics.spectrum_from_rates(&state);
        }

        let drift = match state[..] {
            [x] if is_multiple && linear.longest_delay() == 0.0 => drift(dynamics, x),
            _ => None,
        };
        Equilibrium { state, linear, spectrum, drift, held: false, is_limit }
    }

    /// An equilibrium of a sliding flow. That flow's roots give the verdict, but are not the model's, which has none.
    fn held(dynamics: &mut Dynamics, flow: &mut Dynamics, root: Root, rows: usize) -> Equilibrium {
        let point = Equilibrium::at(flow, root, rows);
        let spectrum = if flow.is_barely_held(&point.state, SHARE_ROUNDING) {
            dynamics.spectrum_from_rates(&point.state)
        } else {
            let verdict = Some(point.stability());
            Spectrum { roots: Vec::new(), doubt: Some(Doubt::NotSmooth), verdict, ..point.spectrum.clone() }
        };
        Equilibrium { spectrum, held: true, ..point }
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
    /// States that would be equilibria if the equations had a value there, or the limit zero.
    pub undefined: Vec<Vec<f64>>,
    /// With none, it is proved that there are no others up to `bound`.
    pub gap: Option<Gap>,
    /// The largest size of a variable that was searched.
    pub bound: f64,
    /// The conserved totals. All the rest is of the states at which they have these values.
    pub totals: Vec<Total>,
}

impl EquilibriumSet {
    /// Adds an equilibrium that was found in another way, unless it is listed or lies on a continuum.
    pub fn include(&mut self, dynamics: &mut Dynamics, state: Vec<f64>) {
        let is_listed = |point: &Equilibrium| {
            is_same(dynamics, &point.state, &state) || is_near(&point.state, &state, MULTIPLE_ROOT_ACCURACY)
        };
        if self.points.iter().any(is_listed) || !dynamics.is_equilibrium(&state) {
            return;
        }
        let root = Root { values: state, simple: dynamics.equations.is_large() };
        let point = Equilibrium::at(dynamics, root, Spectrum::MOST_ROWS);
        if self.continua.is_empty() || point.stability() == Stability::Stable {
            self.points.push(point);
            self.points.sort_by(|a, b| listing_order(&a.state, &b.state));
        }
    }
}

/// `budget` is in interval operations: see [`QUICK`] and [`THOROUGH`].
pub async fn find_equilibria(dynamics: &mut Dynamics<'_>, budget: usize) -> EquilibriumSet {
    let bound = search_bound(dynamics);
    let found = find_states(dynamics, budget).await;

    let rows = if budget <= QUICK { Spectrum::QUICK_ROWS } else { Spectrum::MOST_ROWS };
    let mut points = Vec::new();
    let count = found.points.len();
    for root in found.points {
        points.push(Equilibrium::at(dynamics, root, rows));
        if dynamics.equations.is_large() {
            task::progress(AFTER_SEARCH + (1.0 - AFTER_SEARCH) * points.len() as f64 / count as f64).await;
        }
        task::pause().await;
    }

    // A mixture of two sides lies within their interval, so a finished proof has ruled out held states too.
    let flows = if found.gap.is_some() { dynamics.sliding_flows() } else { Vec::new() };
    let share = budget / flows.len().max(1);
    for mut flow in flows {
        for root in find_states(&mut flow, share).await.points {
            if !points.iter().any(|known| is_same_state(dynamics, &known.state, &root.values)) {
                points.push(Equilibrium::held(dynamics, &mut flow, root, rows));
            }
        }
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

/// The states of the equilibria, without their stability.
pub async fn find_states(dynamics: &mut Dynamics<'_>, budget: usize) -> Roots {
    if let Some(computed) = &dynamics.equations.computed {
        return computed.map.search(dynamics);
    }
    let setting = |input| dynamics.setup.get(input);
    let problem = problem(dynamics, &setting);
    let mut found = match &dynamics.equations.sliding {
        None => roots::find(&problem, &[dynamics.start()], budget).await,
        Some(sliding) => {
            // The flow's own residuals have poles, which the written ones spare the search. A total keeps its place.
            let is_own = |i: usize| problem.equations[i] == dynamics.equations.residuals[i];
            let equation = |i: usize| if is_own(i) { sliding.written[i] } else { problem.equations[i] };
            let equations: Vec<Node> = (0..problem.equations.len()).map(equation).collect();
            find_held(&Problem { equations: &equations, ..problem }, &sliding.switches, budget).await
        }
    };
    if found.gap.is_some() && dynamics.equations.is_large() {
        add_from_many_starts(dynamics, &mut found).await;
    }
    found.points.retain(|root| !dynamics.is_released(&root.values));
    found.continua.retain(|state| !dynamics.is_released(state));

    // The search sees a zero only where the variable is a factor, which it is not in `sqrt(x) ln(x)`.
    let empty = vec![0.0; dynamics.equations.size()];
    if !found.undefined.contains(&empty) && dynamics.is_undefined_at(&empty) && dynamics.is_equilibrium(&empty) {
        found.undefined.push(empty);
    }
    for values in std::mem::take(&mut found.undefined) {
        if !dynamics.is_equilibrium(&values) {
            found.undefined.push(values);
        } else if !found.points.iter().any(|known| is_same_state(dynamics, &known.values, &values)) {
            found.points.push(Root { values, simple: true });
        }
    }
    found
}

/// Adds the equilibria of a large model that can be found with no proof.
pub(super) async fn add_from_many_starts(dynamics: &mut Dynamics<'_>, found: &mut Roots) {
    let reached = from_many_starts(dynamics).await;
    for values in reached.isolated {
        let is_it = |known: &Root| {
            is_same(dynamics, &known.values, &values) || is_near(&known.values, &values, MULTIPLE_ROOT_ACCURACY)
        };
        match found.points.iter().position(is_it) {
            Some(known) if found.points[known].simple => {}
            Some(known) => found.points[known] = Root { values, simple: true },
            None => found.points.push(Root { values, simple: true }),
        }
    }
    if let Some(state) = reached.continuum.filter(|_| found.continua.is_empty()) {
        found.continua.push(state);
        found.gap = Some(Gap::Continuum);
    }
}

/// The roots of a problem on the thresholds of these switches, with the share of each as a further unknown. Whether the
/// switches hold them is for the caller to ask.
pub async fn find_held(problem: &Problem<'_>, switches: &[Op], budget: usize) -> Roots {
    let mut graph = problem.graph.clone();
    let mut equations = mixed(&mut graph, problem.equations, switches);
    let mut domains = problem.domains.to_vec();
    domains.extend(switches.iter().map(|&switch| Domain { nonnegative: floor_operand(switch).is_some(), scale: 1.0 }));

    for (k, &switch) in switches.iter().enumerate() {
        let Some(steps) = floor_operand(switch) else {
            equations.extend(guards(&mut graph, &[switch]));
            continue;
        };
        // A sine is zero at every step, and smooth between them.
        let pi = graph.constant(std::f64::consts::PI);
        let angle = graph.mul(pi, steps);
        equations.push(graph.unary(Unary::Sin, angle));

        // Some share balances each of the endless steps, so the low side's is an unknown too, and neither is negative.
        let [high, low] = [k, domains.len() - problem.domains.len()].map(|j| graph.input(Input::Auxiliary(j)));
        let both = graph.add(high, low);
        let one = graph.constant(1.0);
        equations.push(graph.sub(both, one));
        domains.push(Domain { nonnegative: true, scale: 1.0 });
    }
    let shares = (0..domains.len() - problem.domains.len()).map(Input::Auxiliary);
    let unknowns: Vec<Input> = problem.unknowns.iter().copied().chain(shares).collect();

    let with_shares =
        Problem { graph: &graph, equations: &equations, unknowns: &unknowns, domains: &domains, ..*problem };
    let mut found = roots::find(&with_shares, &[], budget).await;
    let points = found.points.iter_mut().map(|root| &mut root.values);
    for values in points.chain(&mut found.continua).chain(&mut found.undefined) {
        values.truncate(problem.unknowns.len());
    }
    found
}

/// Whether two searches have found one state, to within the rounding of a simple root.
fn is_same_state(dynamics: &Dynamics, a: &[f64], b: &[f64]) -> bool {
    const ROUNDING: f64 = 1e-9;
    (0..a.len()).all(|i| (a[i] - b[i]).abs() <= ROUNDING * a[i].abs().max(ROUNDING * dynamics.domains[i].scale))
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

/// A better place for a root that may be multiple. The search has it from the equations multiplied out, in which
/// rounding hides far more than it does in a product of brackets.
fn sharpened(dynamics: &mut Dynamics, mut state: Vec<f64>) -> Vec<f64> {
    /// Runs of Newton's method, which between them reach a root of the tenth power. The last ones take a step each.
    const RUNS: usize = 40;

    if !dynamics.is_equilibrium(&state) {
        let mut polished = state.clone();
        for _ in 0..RUNS {
            let has_arrived = dynamics.solve(&mut polished);
            if !is_near(&polished, &state, WIDEST_STRETCH) {
                break;
            }
            if has_arrived {
                state = polished;
                break;
            }
        }
    }
    exact_root_near(dynamics, &state).unwrap_or(state)
}

/// The multiple root with fewest digits at which every residual is exactly zero, and which cannot be told from a state.
fn exact_root_near(dynamics: &mut Dynamics, state: &[f64]) -> Option<Vec<f64>> {
    /// With more digits than that accuracy has, a residual could be zero by rounding alone.
    const MOST_DIGITS: usize = 4;
    /// Uneven shares of the way to it, so that a row of true roots is not hit.
    const BETWEEN: [f64; 2] = [0.37, 0.81];

    let rounded = |digits: usize| -> Vec<f64> { state.iter().map(|&x| to_figures(x, digits)).collect() };
    (1..=MOST_DIGITS).map(rounded).find(|short| {
        let is_at_rest_between = is_near(short, state, WIDEST_STRETCH)
            && BETWEEN.iter().all(|&share| dynamics.is_equilibrium(&interpolate(short, state, share)));
        (is_at_rest_between || is_near(short, state, MULTIPLE_ROOT_ACCURACY))
            && is_singular(dynamics, short)
            && dynamics.is_equilibrium(short)
            && dynamics.residuals(short).outputs().all(|residual| residual == 0.0)
    })
}

/// The sign of the one variable's residual, if it is the same just below `x` and just above.
fn drift(dynamics: &mut Dynamics, x: f64) -> Option<f64> {
    /// Ten times further off than a multiple root may be.
    const SIDES: [f64; 2] = [0.999, 1.001];

    let [below, above] = SIDES.map(|factor| dynamics.residuals(&[factor * x]).output(0));
    (below * above > 0.0).then(|| above.signum())
}
