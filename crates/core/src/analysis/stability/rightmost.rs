//! The rightmost roots of a flow with delays: eigenvalues of its generator collocated at Chebyshev points (Breda, Maset
//! and Vermiglio 2005), each then refined by Newton's method on the characteristic equation itself.

use super::linearisation::Linearisation;
use crate::numerics::{Lu, eigenvalues};
use num_complex::Complex64 as C;
use std::f64::consts::PI;

/// Enough nodes for a history that hardly turns over the delay.
const FEWEST_NODES: usize = 8;
/// Further nodes for each radian that a root turns over the delay. Chebyshev points need a half, and the rest is
/// margin.
const NODES_PER_RADIAN: f64 = 0.65;
/// Far more than any matrix holds. It keeps the count from overflowing.
const MOST_NODES: f64 = 1e6;
/// A second, finer matrix is formed only if it has more than this many further nodes.
const WORTHWHILE_NODES: usize = 4;
/// Refining can change the order of roots, so a few more than are wanted are refined.
const SPARE_ROOTS: usize = 8;
/// A delay below this share of the fastest time scale would drown the model's own rates in the matrix, and hardly moves
/// their roots.
const NEGLIGIBLE_DELAY: f64 = 1e-4;
/// An eigenvalue is within this share of the root that it stands for. Any other belongs to the collocation alone.
const GUESS_ACCURACY: f64 = 1e-2;

/// Which roots have to be resolved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    GrowingRoots,
    AllRoots,
}

#[derive(Default)]
pub struct Rightmost {
    /// By falling real part.
    pub roots: Vec<C>,
    /// It is certain that none right of the imaginary axis is missing.
    pub is_resolved: bool,
}

/// Every root right of the axis and at least `wanted` in all, if there are so many, from a matrix of at most `rows`
/// rows.
pub fn rightmost(linear: &Linearisation, wanted: usize, rows: usize, care: Care) -> Option<Rightmost> {
    let mut delayed: Vec<usize> = linear.lagged.iter().map(|term| term.variable).collect();
    delayed.sort_unstable();
    delayed.dedup();
    let roots_with = |nodes: usize| Some(refined(linear, guesses(linear, &delayed, nodes)?, wanted));

    let most = (rows.saturating_sub(linear.size()) / delayed.len()).max(2);
    let needed = nodes_for(linear, 0.0);
    let mut roots = roots_with(needed.min(most))?;

    // Roots left of the axis may be larger than any right of it. The bound is generous, so twice the nodes will do.
    let last_wanted = roots.get(wanted - 1).or(roots.last());
    let finer = last_wanted.map_or(usize::MAX, |root| nodes_for(linear, root.re.min(0.0)));
    let finer = finer.min(most).min(2 * needed + FEWEST_NODES);
    if care == Care::AllRoots && finer > needed + WORTHWHILE_NODES {
        roots = roots_with(finer)?;
    }

    Some(Rightmost { roots, is_resolved: needed <= most })
}

/// The nodes that resolve every root with at least this real part.
fn nodes_for(linear: &Linearisation, floor: f64) -> usize {
    FEWEST_NODES + (NODES_PER_RADIAN * linear.root_bound(floor) * linear.longest_delay()).min(MOST_NODES) as usize
}

fn guesses(linear: &Linearisation, delayed: &[usize], nodes: usize) -> Option<Vec<C>> {
    if linear.longest_delay() * linear.norm() < NEGLIGIBLE_DELAY {
        return linear.undelayed_eigenvalues();
    }
    let matrix = generator(linear, delayed, nodes);
    eigenvalues(matrix.len(), |i, j| matrix[i][j].into())
}

/// The matrix that moves on the present state and, after it, `count` past values of each `delayed` variable.
fn generator(linear: &Linearisation, delayed: &[usize], count: usize) -> Vec<Vec<f64>> {
    /// The distance from a node to itself, at which its share in the barycentric formula swamps the rest.
    const ON_A_NODE: f64 = 1e-100;

    let n = linear.size();
    let length = linear.longest_delay();
    // Node 0 is the present, and the last is at −1: the longest delay ago.
    let nodes: Vec<f64> = (0..=count).map(|k| ((PI * k as f64 / count as f64).cos() - 1.0) / 2.0).collect();
    let weight = |k: usize| {
        let sign = if k.is_multiple_of(2) { 1.0 } else { -1.0 };
        if k == 0 || k == count { sign / 2.0 } else { sign }
    };

    let size = n + delayed.len() * count;
    let mut matrix = vec![vec![0.0; size]; size];
    for (row, now) in matrix.iter_mut().zip(&linear.now) {
        row[..n].copy_from_slice(now);
    }

    for (history, &variable) in delayed.iter().enumerate() {
        let index = |node: usize| if node == 0 { variable } else { n + history * count + node - 1 };

        // A past value changes at the slope of the polynomial through the history.
        for i in 1..=count {
            for j in (0..=count).filter(|&j| j != i) {
                let slope = weight(j) / weight(i) / (nodes[i] - nodes[j]) / length;
                matrix[index(i)][index(j)] += slope;
                matrix[index(i)][index(i)] -= slope;
            }
        }

        // A rate reads that polynomial at its own delay, by the barycentric formula.
        for term in linear.lagged.iter().filter(|term| term.variable == variable) {
            let distance = |k: usize| match -term.delay / length - nodes[k] {
                0.0 => ON_A_NODE,
                distance => distance,
            };
            let total: f64 = (0..=count).map(|k| weight(k) / distance(k)).sum();
            for k in 0..=count {
                for (row, slope) in matrix.iter_mut().zip(&term.slopes) {
                    row[index(k)] += slope * weight(k) / distance(k) / total;
                }
            }
        }
    }
    matrix
}

/// The roots that the rightmost guesses stand for.
fn refined(linear: &Linearisation, mut guesses: Vec<C>, wanted: usize) -> Vec<C> {
    guesses.sort_by(|a, b| b.re.total_cmp(&a.re));

    let mut roots: Vec<C> = Vec::new();
    for guess in guesses {
        let completes_a_pair =
            roots.last().is_some_and(|last| (last.conj() - guess).norm() < GUESS_ACCURACY * guess.im.abs());
        if guess.re < 0.0 && roots.len() >= wanted + SPARE_ROOTS && !completes_a_pair {
            break;
        }
        roots.extend(root_near(linear, guess));
    }

    roots.sort_by(|a, b| b.re.total_cmp(&a.re));
    roots
}

/// Newton's method on det Δ(λ). `None` unless it stays close to the guess.
fn root_near(linear: &Linearisation, guess: C) -> Option<C> {
    /// Enough for a multiple root, at which the method is slow.
    const STEPS: usize = 60;
    /// A step below this share of the root is rounding.
    const CONVERGED: f64 = 1e-13;
    /// A root near zero is measured against this share of the system's norm instead.
    const LEAST_SIZE: f64 = 1e-3;

    let n = linear.size();
    let size = guess.norm().max(LEAST_SIZE * linear.norm());
    let mut root = guess;
    for _ in 0..STEPS {
        let Some(lu) = Lu::new(n, |i, j| linear.characteristic(root, i, j)) else {
            // Either this is exactly a root, or an exponential has overflowed.
            return linear.lagged.iter().all(|term| term.factor(root).is_finite()).then_some(root);
        };

        // By Jacobi's formula the determinant's logarithmic derivative is the trace of Δ⁻¹Δ′.
        let mut trace = C::ZERO;
        for j in 0..n {
            let mut column: Vec<C> = (0..n).map(|i| linear.characteristic_derivative(root, i, j)).collect();
            lu.solve(&mut column);
            trace += column[j];
        }

        let step = trace.finv();
        root -= step;
        if !root.is_finite() || (root - guess).norm() > GUESS_ACCURACY * size {
            return None;
        }
        if step.norm() <= CONVERGED * size {
            break;
        }
    }
    Some(root)
}
