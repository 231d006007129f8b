//! The Floquet multipliers of an orbit: the factors by which small disturbances grow over one period.
//!
//! Gauss's collocation does not damp a disturbance that decays within one interval, so without a delay its equations
//! would give wrong multipliers on a relaxation oscillation. Instead the disturbances are carried through each interval
//! in short steps of Radau's method, and the part along the orbit is taken out at every point of the mesh. The product
//! of those matrices may span hundreds of powers of ten, so its eigenvalues come from orthogonal iteration on the
//! factors. Liouville's formula gives the smallest, which in a plane is the only one.
//!
//! With a delay, the collocation equations carry the head through one period. Few eigenvalues of that matrix are far
//! from zero, and Arnoldi's method finds them.

use super::blocks::{blocks, collocation_points};
use super::elimination::by_marching;
use super::field::{Field, Slopes};
use super::orbit::{Axis, Orbit};
use super::profile::{GAUSS_WEIGHTS, Place};
use crate::analysis::law::Law;
use crate::analysis::stability::{Doubt, Spectrum};
use crate::numerics::{Random, dot, eigenvalues, norm};
use nalgebra::DMatrix;
use num_complex::Complex64 as C;

/// The points of Radau's method of order 7.
const RADAU_POINTS: [f64; STAGES] = [0.088_587_959_512_703_96, 0.409_466_864_440_734_7, 0.787_659_461_760_847_1, 1.0];
const STAGES: usize = 4;
/// The most that a disturbance may grow or turn in one step, as a logarithm, which then errs by 10⁻⁷.
const STEP_GROWTH: f64 = 0.8;
/// An interval takes no more steps than this for the sake of disturbances that decay, or the next for those that grow.
const MOST_DECAYING_STEPS: f64 = 12.0;
const MOST_GROWING_STEPS: f64 = 600.0;
/// Each sweep of orthogonal iteration parts two multipliers by their ratio. Those that stay together are alike enough
/// to be found from one matrix.
const SWEEPS: usize = 4;
const PARTED: f64 = 1e-11;
/// No multiplier's logarithm is given as more than this, which is near the largest float.
const LARGEST_LOGARITHM: f64 = 690.0;
/// The error of a multiplier near the unit circle.
const ACCURACY: f64 = 1e-6;
/// An imaginary part below this share of the modulus is rounding.
const REAL: f64 = 1e-7;

/// The size of Arnoldi's basis, and what is added for each period that the head reaches back.
const BASIS: f64 = 20.0;
const BASIS_PER_PERIOD: f64 = 30.0;
/// With a delay, at least this many multipliers are listed.
const FEWEST_LISTED: usize = 4;
/// The trivial multiplier has to come out this near to 1. Another this near is mixed up with it, as at a fold.
const NEAR_ONE: f64 = 0.1;

/// Each list falls by modulus.
#[derive(Clone, Debug, Default)]
pub struct Multipliers {
    /// Of disturbances to the variables that are present, without the trivial 1.
    pub within: Vec<C>,
    /// Of the absent populations.
    pub across: Vec<C>,
    /// A multiplier whose logarithm is within this of zero may be on either side of the unit circle.
    pub accuracy: f64,
}

impl Multipliers {
    /// `None` if they cannot be resolved.
    pub fn of(field: &mut Field, orbit: &Orbit) -> Option<Multipliers> {
        let (own, absent) = (&orbit.coordinates.axes, field.absent_axes());
        let mut found = Multipliers { accuracy: ACCURACY, ..Multipliers::default() };
        if field.is_delayed() {
            found.within = with_delay(field, orbit, own)?;
            found.remove_trivial()?;
        } else {
            found.within = without_delay(field, orbit, own, true)?;
        }
        if !absent.is_empty() {
            found.across = if field.is_delayed() {
                with_delay(field, orbit, &absent)
            } else {
                without_delay(field, orbit, &absent, false)
            }?;
        }

        for roots in [&mut found.within, &mut found.across] {
            roots.iter_mut().filter(|root| root.im.abs() <= REAL * root.norm()).for_each(|root| root.im = 0.0);
            let upper: Vec<C> = roots.iter().copied().filter(|root| root.im > 0.0).collect();
            roots.retain(|root| root.im >= 0.0);
            roots.extend(upper.iter().map(C::conj));
            roots.sort_by(|&a, &b| Law::Map.order(a, b));
        }
        Some(found)
    }

    /// How far the trivial multiplier is from 1 shows how good the others are. Two that nearly meet each have half the
    /// figures, but their product has them all.
    fn remove_trivial(&mut self) -> Option<()> {
        let roots = &mut self.within;
        roots.sort_by(|a, b| (b - 1.0).norm().total_cmp(&(a - 1.0).norm()));
        let trivial = roots.pop().filter(|root| (root - 1.0).norm() < NEAR_ONE)?;
        match roots.last_mut() {
            Some(next) if (*next - 1.0).norm() < NEAR_ONE && (next.im + trivial.im).abs() < REAL => {
                *next = (*next * trivial).re.into();
            }
            _ => self.accuracy += (trivial - 1.0).norm(),
        }
        Some(())
    }

    /// Whether one of them is too near the unit circle for its side to be known.
    pub fn is_borderline(&self) -> bool {
        self.within.iter().chain(&self.across).any(|&root| Law::Map.growth(root).abs() <= self.accuracy)
    }

    /// Whether one is 1 besides the trivial one, as on a family of cycles.
    pub fn has_another_one(&self) -> bool {
        self.within.iter().any(|root| (root - 1.0).norm() <= self.accuracy)
    }

    /// All of them, or with a delay the leading ones, with their verdict.
    pub fn spectrum(found: Option<&Multipliers>, field: &Field) -> Spectrum {
        let law = Law::Map;
        let Some(found) = found else { return Spectrum::unknown(law, Doubt::Unresolved) };
        let settled = |&root: &C| if law.growth(root).abs() <= found.accuracy { law.onto_boundary(root) } else { root };
        let mut roots: Vec<C> = found.within.iter().chain(&found.across).map(settled).collect();
        roots.sort_by(|&a, &b| law.order(a, b));

        let lasting = roots.iter().filter(|&&root| law.growth(root) >= 0.0).count();
        let kept = lasting.max(FEWEST_LISTED).max(field.dynamics.equations.size());
        roots.truncate(kept + usize::from(roots.get(kept - 1).is_some_and(|last| last.im > 0.0)));

        let invaded = found.across.iter().any(|root| law.grows(settled(root)));
        let growing = invaded.then(|| field.coordinates.absent.clone()).into_iter().collect();
        Spectrum { law, roots, growing, ..Spectrum::default() }
    }
}

fn with_delay(field: &mut Field, orbit: &Orbit, axes: &[Axis]) -> Option<Vec<C>> {
    let blocks = blocks(field, orbit, axes)?;
    let reduced = by_marching(&blocks)?;
    let head = reduced.head();
    let earliest = blocks.iter().flat_map(|block| &block.past).map(|entry| entry.node).fold(0, isize::min);
    let periods_back = earliest.unsigned_abs() as f64 / orbit.profile.nodes() as f64;
    let size = head.min((BASIS + BASIS_PER_PERIOD * periods_back) as usize + axes.len());

    let images = || reduced.closure.as_slice().chunks(reduced.closure.nrows());
    let mut random = Random::default();
    let mut next: Vec<f64> = (0..head).map(|_| random.uniform() - 0.5).collect();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let mut projected = DMatrix::zeros(size + 1, size);
    while basis.len() < size && norm(&next) > f64::EPSILON * projected.amax() {
        let length = norm(&next);
        let vector: Vec<f64> = next.iter().map(|part| part / length).collect();
        next = images().zip(&vector).map(|(change, part)| part + dot(change, &vector)).collect();
        basis.push(vector);

        // A second pass of Gram and Schmidt's takes out what rounding leaves.
        let column = basis.len() - 1;
        for (row, earlier) in basis.iter().enumerate().chain(basis.iter().enumerate()) {
            let overlap = dot(earlier, &next);
            next.iter_mut().zip(earlier).for_each(|(part, earlier)| *part -= overlap * earlier);
            projected[(row, column)] += overlap;
        }
        projected[(column + 1, column)] = norm(&next);
    }
    eigenvalues(basis.len(), |i, j| projected[(i, j)].into())
}

/// A multiplier that may be too large or too small for a float.
struct Scaled {
    root: C,
    /// The logarithm of what `root` has to be multiplied by.
    scale: f64,
}

impl Scaled {
    fn logarithm(&self) -> f64 {
        self.scale + self.root.norm().ln()
    }
}

/// `has_trivial` says that the orbit's own direction lies among the axes, and is to be left out.
fn without_delay(field: &mut Field, orbit: &Orbit, axes: &[Axis], has_trivial: bool) -> Option<Vec<C>> {
    let m = axes.len();
    let mut slopes = Slopes::default();
    let mut log_product = 0.0;
    for ((place, duration), weight) in collocation_points(orbit).zip(GAUSS_WEIGHTS.iter().cycle()) {
        field.move_to(orbit, place);
        field.linearise(orbit, axes, &mut slopes);
        log_product += duration * weight * slopes.now.iter().step_by(m + 1).sum::<f64>();
    }

    let mut roots = vec![Scaled { root: C::ONE, scale: 0.0 }];
    if m > 1 + usize::from(has_trivial) {
        let intervals = 0..orbit.profile.intervals() as isize;
        let mut factors: Vec<DMatrix<f64>> =
            intervals.clone().map(|interval| transition(field, orbit, axes, interval)).collect::<Option<_>>()?;
        if has_trivial {
            let normals: Vec<DMatrix<f64>> = intervals.map(|interval| normals(field, orbit, interval)).collect();
            for (k, factor) in factors.iter_mut().enumerate() {
                *factor = normals[(k + 1) % normals.len()].transpose() * &*factor * &normals[k];
            }
        }
        roots = product_eigenvalues(&factors)?;
    }

    roots.sort_by(|a, b| b.logarithm().total_cmp(&a.logarithm()));
    let (smallest, others) = roots.split_last_mut()?;
    let log_others: f64 = others.iter().map(Scaled::logarithm).sum();
    if smallest.root.im.abs() <= REAL * smallest.root.norm() && log_others.is_finite() {
        let direction: C = others.iter().map(|other| other.root / other.root.norm()).product();
        *smallest = Scaled { root: direction.re.signum().into(), scale: log_product - log_others };
    }

    let plain = |scaled: &Scaled| match scaled.root.norm() {
        0.0 => C::ZERO,
        modulus => scaled.root / modulus * scaled.logarithm().min(LARGEST_LOGARITHM).exp(),
    };
    Some(roots.iter().map(plain).collect()).filter(|roots: &Vec<C>| roots.iter().all(|root| root.is_finite()))
}

/// Orthonormal columns at right angles to the orbit, at the start of an interval.
fn normals(field: &mut Field, orbit: &Orbit, interval: isize) -> DMatrix<f64> {
    field.move_to(orbit, Place { interval, share: 0.0 });
    let velocity: Vec<f64> = field.rates().collect();
    let m = velocity.len();
    let frame = DMatrix::from_fn(m, m + 1, |i, j| if j == 0 { velocity[i] } else { f64::from(i + 1 == j) }).qr().q();
    frame.columns(1, m - 1).into_owned()
}

/// The derivative, at each of Radau's points, of the polynomial that is 1 at one of them and 0 at the others and at 0.
fn radau_derivatives() -> [[f64; STAGES]; STAGES] {
    let others = |k: usize| (0..STAGES).filter(move |&l| l != k).map(|l| RADAU_POINTS[l]).chain([0.0]);
    let spread = |k: usize| others(k).map(|other| RADAU_POINTS[k] - other).product::<f64>();
    let entry = |at: usize, of: usize| match RADAU_POINTS[at] - RADAU_POINTS[of] {
        0.0 => others(at).map(|other| (RADAU_POINTS[at] - other).recip()).sum(),
        gap => spread(at) / spread(of) / gap,
    };
    std::array::from_fn(|at| std::array::from_fn(|of| entry(at, of)))
}

/// The matrix that carries a disturbance through one interval.
fn transition(field: &mut Field, orbit: &Orbit, axes: &[Axis], interval: isize) -> Option<DMatrix<f64>> {
    let m = axes.len();
    let duration = orbit.period * orbit.profile.length(interval);
    let mut slopes = Slopes::default();
    let mut jacobian_at = |share: f64| {
        field.move_to(orbit, Place { interval, share });
        field.linearise(orbit, axes, &mut slopes);
        slopes.now.clone()
    };

    // This bounds the root of the sum of the eigenvalues' squares, whatever the units.
    let middle = jacobian_at(0.5);
    let pairs = (0..m).flat_map(|i| (0..m).map(move |j| (i, j)));
    let speed = pairs.map(|(i, j)| (middle[i * m + j] * middle[j * m + i]).abs()).sum::<f64>().sqrt();
    let mut steps = duration * speed / STEP_GROWTH;
    if steps > MOST_DECAYING_STEPS {
        let roots = eigenvalues(m, |i, j| middle[i * m + j].into())?;
        let lasting = roots.iter().filter(|root| root.re > -root.im.abs()).map(|root| root.norm()).fold(0.0, f64::max);
        steps = (duration * lasting / STEP_GROWTH).clamp(MOST_DECAYING_STEPS, MOST_GROWING_STEPS);
    }
    let steps = steps.ceil().max(1.0);

    let derivatives = radau_derivatives();
    let mut carried = DMatrix::identity(m, m);
    for step in 0..steps as usize {
        let jacobians = RADAU_POINTS.map(|point| jacobian_at((step as f64 + point) / steps));
        let entry = |row: usize, column: usize| {
            let ([at, i], [of, j]) = ([row / m, row % m], [column / m, column % m]);
            let of_rates = if at == of { duration / steps * jacobians[at][i * m + j] } else { 0.0 };
            if i == j { derivatives[at][of] - of_rates } else { -of_rates }
        };
        // A constant has no derivative, which gives the weight of the value at the step's start.
        let from_start = |row: usize, j: usize| derivatives[row / m].iter().sum::<f64>() * carried[(row % m, j)];
        let mut stages = DMatrix::from_fn(STAGES * m, m, from_start);
        if !DMatrix::from_fn(STAGES * m, STAGES * m, entry).lu().solve_mut(&mut stages) {
            return None;
        }
        carried = stages.rows((STAGES - 1) * m, m).into_owned();
    }
    Some(carried)
}

/// The eigenvalues of a product of matrices, of which the first acts first.
fn product_eigenvalues(factors: &[DMatrix<f64>]) -> Option<Vec<Scaled>> {
    let m = factors[0].nrows();
    let mut frame = DMatrix::identity(m, m);
    let mut turn = frame.clone();
    let mut triangles = Vec::new();
    for _ in 0..SWEEPS {
        let start = frame.transpose();
        triangles.clear();
        for factor in factors {
            let (orthogonal, triangle) = (factor * &frame).qr().unpack();
            frame = orthogonal;
            triangles.push(triangle);
        }
        turn = start * &frame;
    }

    // The product is similar to `turn` times the triangles, and `turn` has split into blocks along its diagonal.
    let mut roots = Vec::new();
    let mut first = 0;
    for end in (1..=m).filter(|&end| (end..m).all(|i| (0..end).all(|j| turn[(i, j)].abs() < PARTED))) {
        let size = end - first;
        let block = |matrix: &DMatrix<f64>| matrix.view((first, first), (size, size)).into_owned();
        let mut product = DMatrix::identity(size, size);
        let mut scale = 0.0;
        for factor in triangles.iter().chain([&turn]) {
            product = block(factor) * &product;
            let largest = product.amax().max(f64::MIN_POSITIVE);
            product /= largest;
            scale += largest.ln();
        }
        roots.extend(eigenvalues(size, |i, j| product[(i, j)].into())?.into_iter().map(|root| Scaled { root, scale }));
        first = end;
    }
    Some(roots)
}
