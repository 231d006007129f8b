//! The rightmost roots of a delayed system: eigenvalues of its generator collocated at Chebyshev points (Breda, Maset
//! and Vermiglio 2005), each then refined on the characteristic equation itself.

use super::Linearisation;
use crate::numerics::eigenvalues;
use num_complex::Complex64 as C;

const FEWEST_NODES: usize = 8;
/// Refining can change the order of roots, so a few more than are wanted are refined.
const SPARE_ROOTS: usize = 8;

/// The nodes that resolve every root with at least this real part.
fn nodes_for(linear: &Linearisation, floor: f64) -> usize {
    FEWEST_NODES + (0.65 * linear.root_bound(floor) * linear.longest_delay()).min(1e6) as usize
}

/// Every root right of the axis and at least `wanted` in all, if there are so many; and whether it is certain that
/// none right of the axis is missing. Only `leftwards` takes care over those left of it.
pub fn rightmost(linear: &Linearisation, wanted: usize, rows: usize, leftwards: bool) -> Option<(Vec<C>, bool)> {
    let mut delayed: Vec<usize> = linear.lagged.iter().map(|lagged| lagged.variable).collect();
    delayed.sort_unstable();
    delayed.dedup();
    let most = (rows.saturating_sub(linear.size()) / delayed.len()).max(2);
    let needed = nodes_for(linear, 0.0);
    let mut roots = collocate(linear, &delayed, needed.min(most), wanted)?;
    // Roots left of the axis may be larger than any right of it. The bound is generous, so a few times more will do.
    let finer = roots
        .get(wanted - 1)
        .or(roots.last())
        .map_or(usize::MAX, |last| nodes_for(linear, last.re.min(0.0)))
        .min(most)
        .min(2 * needed + 8);
    if leftwards && finer > needed + 4 {
        roots = collocate(linear, &delayed, finer, wanted)?;
    }
    Some((roots, needed <= most))
}

fn collocate(linear: &Linearisation, delayed: &[usize], count: usize, wanted: usize) -> Option<Vec<C>> {
    let (n, length) = (linear.size(), linear.longest_delay());
    let nodes: Vec<f64> =
        (0..=count).map(|k| ((std::f64::consts::PI * k as f64 / count as f64).cos() - 1.0) / 2.0).collect();
    let weight =
        |k: usize| (if k.is_multiple_of(2) { 1.0 } else { -1.0 }) * if k == 0 || k == count { 0.5 } else { 1.0 };
    let size = n + delayed.len() * count;
    let mut matrix = vec![vec![0.0; size]; size];
    (0..n).for_each(|i| matrix[i][..n].copy_from_slice(&linear.now[i]));
    for (history, &variable) in delayed.iter().enumerate() {
        let at = |k: usize| if k == 0 { variable } else { n + history * count + k - 1 };
        for (i, j) in (1..=count).flat_map(|i| (0..=count).map(move |j| (i, j))).filter(|(i, j)| i != j) {
            let slope = weight(j) / weight(i) / (nodes[i] - nodes[j]) / length;
            matrix[at(i)][at(j)] += slope;
            matrix[at(i)][at(i)] -= slope;
        }
        for lagged in linear.lagged.iter().filter(|lagged| lagged.variable == variable) {
            // The barycentric formula; at a node itself that node's share swamps the rest.
            let gap = |k: usize| Some(-lagged.delay / length - nodes[k]).filter(|&gap| gap != 0.0).unwrap_or(1e-100);
            let total: f64 = (0..=count).map(|k| weight(k) / gap(k)).sum();
            for (k, i) in (0..=count).flat_map(|k| (0..n).map(move |i| (k, i))) {
                matrix[i][at(k)] += lagged.slopes[i] * weight(k) / gap(k) / total;
            }
        }
    }
    // A very short delay would drown the model's own rates in the matrix, and hardly moves their roots.
    let mut guesses = match length * linear.norm() < 1e-4 {
        true => linear.undelayed_eigenvalues()?,
        false => eigenvalues(size, |i, j| matrix[i][j].into())?,
    };
    guesses.sort_by(|a, b| b.re.total_cmp(&a.re));
    let mut roots: Vec<C> = Vec::new();
    for guess in guesses {
        let completes_a_pair = roots.last().is_some_and(|last| (last.conj() - guess).norm() < 1e-2 * guess.im.abs());
        if guess.re < 0.0 && roots.len() >= wanted + SPARE_ROOTS && !completes_a_pair {
            break;
        }
        roots.extend(linear.refine(guess));
    }
    roots.sort_by(|a, b| b.re.total_cmp(&a.re));
    Some(roots)
}
