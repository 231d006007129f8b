//! A periodic function of the phase, as a polynomial on each interval of a mesh, and the mesh that suits it.
//!
//! A polynomial is held by its values at evenly spaced *nodes*, of which the last is the next interval's first.

use serde::{Deserialize, Serialize};
use std::array::from_fn;

pub const DEGREE: usize = 4;
/// The points and weights of Gauss's rule on the interval from 0 to 1.
pub const GAUSS_POINTS: [f64; DEGREE] =
    [0.069_431_844_202_973_71, 0.330_009_478_207_571_87, 0.669_990_521_792_428_1, 0.930_568_155_797_026_3];
pub const GAUSS_WEIGHTS: [f64; DEGREE] =
    [0.173_927_422_568_726_92, 0.326_072_577_431_273_05, 0.326_072_577_431_273_05, 0.173_927_422_568_726_92];

/// On an interval of length h, collocation errs by about this times h⁵ times the fifth derivative.
const ERROR_CONSTANT: f64 = 3.3e-5;
/// The order of that error.
const ORDER: f64 = DEGREE as f64 + 1.0;
/// This share of a mesh is spread evenly, so that no interval is long where the orbit rests by a saddle.
const EVEN_SHARE: f64 = 0.15;
/// Where a fast jump ends, a long interval follows a tiny one, whose derivatives say nothing of it. So an interval's
/// density is at most this many times that at its calmer end.
const LOPSIDED: f64 = 3.0;
/// Intervals grow by this factor from a short one towards a long one.
const GRADING: f64 = 2.5;

/// A weight for each node of one interval.
pub type NodeWeights = [f64; DEGREE + 1];

/// The product of (t − j)/(node − j) over the other nodes j, less one that is `skipped`.
fn lagrange_product(node: usize, t: f64, skipped: usize) -> f64 {
    let others = (0..=DEGREE).filter(|&j| j != node && j != skipped);
    others.map(|j| (t - j as f64) / (node as f64 - j as f64)).product()
}

/// Gives a polynomial's value this share of the way through its interval.
pub fn value_weights(share: f64) -> NodeWeights {
    from_fn(|node| lagrange_product(node, DEGREE as f64 * share, node))
}

/// Gives its derivative by that share.
pub fn slope_weights(share: f64) -> NodeWeights {
    from_fn(|node| {
        let term = |j: usize| lagrange_product(node, DEGREE as f64 * share, j) / (node as f64 - j as f64);
        DEGREE as f64 * (0..=DEGREE).filter(|&j| j != node).map(term).sum::<f64>()
    })
}

/// Where a phase lies in a mesh.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// Counted on through later periods, and below zero through earlier ones.
    pub interval: isize,
    pub share: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    /// From 0 to 1.
    pub mesh: Vec<f64>,
    /// The number of components.
    pub size: usize,
    /// The components at each node in turn. The node at phase 1 is that at 0, and is not repeated.
    pub values: Vec<f64>,
}

/// How the intervals of a mesh should be spread, so that all err alike (de Boor 1974).
pub struct Demand {
    /// For each present interval, the number that should take its place.
    pub intervals: Vec<f64>,
}

impl Demand {
    pub fn total(&self) -> f64 {
        self.intervals.iter().sum()
    }

    pub fn largest(&self) -> f64 {
        self.intervals.iter().copied().fold(0.0, f64::max)
    }

    /// The mesh of `count` intervals that shares the demand equally, in place of `old`, and then [`graded`].
    pub fn mesh(&self, old: &[f64], count: usize) -> Vec<f64> {
        let each = self.total() / count as f64;
        let mut mesh = vec![0.0];
        let mut so_far = 0.0;
        for (ends, &demand) in old.windows(2).zip(&self.intervals) {
            while mesh.len() < count && each * mesh.len() as f64 <= so_far + demand {
                mesh.push(ends[0] + (ends[1] - ends[0]) * (each * mesh.len() as f64 - so_far) / demand);
            }
            so_far += demand;
        }
        mesh.push(1.0);
        graded(&mesh)
    }
}

/// Cuts pieces off each interval that is far longer than a neighbour. Gauss's collocation damps what is left of a fast
/// jump only on intervals that are about as long as it takes to die away, and carries it through all longer ones.
fn graded(mesh: &[f64]) -> Vec<f64> {
    let count = mesh.len() - 1;
    let length = |k: usize| mesh[k % count + 1] - mesh[k % count];
    let mut points = vec![0.0];
    for (k, ends) in mesh.windows(2).enumerate() {
        let (mut from, mut to) = (ends[0], ends[1]);
        let (mut before, mut after) = (length(k + count - 1), length(k + 1));
        let mut later = vec![to];
        while to - from > 2.0 * GRADING * before.min(after) && before.min(after) > 0.0 {
            if before < after {
                before *= GRADING;
                from += before;
                points.push(from);
            } else {
                after *= GRADING;
                to -= after;
                later.push(to);
            }
        }
        points.extend(later.into_iter().rev());
    }
    points
}

impl Profile {
    pub fn even_mesh(intervals: usize) -> Vec<f64> {
        (0..=intervals).map(|k| k as f64 / intervals as f64).collect()
    }

    pub fn node_phases(mesh: &[f64]) -> Vec<f64> {
        let nodes =
            |ends: &[f64]| from_fn::<_, DEGREE, _>(|k| ends[0] + (ends[1] - ends[0]) * k as f64 / DEGREE as f64);
        mesh.windows(2).flat_map(nodes).collect()
    }

    /// The profile that has a function's values at the nodes of this mesh.
    pub fn through(mesh: Vec<f64>, function: impl FnMut(f64) -> Vec<f64>) -> Profile {
        let values: Vec<f64> = Profile::node_phases(&mesh).into_iter().flat_map(function).collect();
        Profile { size: values.len() / (DEGREE * (mesh.len() - 1)), mesh, values }
    }

    pub fn on_mesh(&self, mesh: &[f64]) -> Profile {
        Profile::through(mesh.to_vec(), |phase| self.at(phase))
    }

    pub fn intervals(&self) -> usize {
        self.mesh.len() - 1
    }

    pub fn nodes(&self) -> usize {
        DEGREE * self.intervals()
    }

    pub fn length(&self, interval: isize) -> f64 {
        let interval = interval.rem_euclid(self.intervals() as isize) as usize;
        self.mesh[interval + 1] - self.mesh[interval]
    }

    pub fn place(&self, phase: f64) -> Place {
        let laps = phase.floor();
        let within = phase - laps;
        let interval = self.mesh.partition_point(|&end| end <= within).clamp(1, self.intervals()) - 1;
        Place {
            interval: laps as isize * self.intervals() as isize + interval as isize,
            share: (within - self.mesh[interval]) / self.length(interval as isize),
        }
    }

    /// Writes the weighted sum of an interval's nodes.
    pub fn combine(&self, interval: isize, weights: &NodeWeights, sum: &mut [f64]) {
        let first = DEGREE * interval.rem_euclid(self.intervals() as isize) as usize;
        sum.fill(0.0);
        for (k, weight) in weights.iter().enumerate() {
            let node = if first + k == self.nodes() { 0 } else { first + k };
            for (total, value) in sum.iter_mut().zip(&self.values[node * self.size..]) {
                *total += weight * value;
            }
        }
    }

    pub fn at(&self, phase: f64) -> Vec<f64> {
        let Place { interval, share } = self.place(phase);
        let mut values = vec![0.0; self.size];
        self.combine(interval, &value_weights(share), &mut values);
        values
    }

    /// The derivative by the phase at each node, laid out as `values` are.
    pub fn slopes(&self) -> Vec<f64> {
        let weights: [NodeWeights; DEGREE] = from_fn(|k| slope_weights(k as f64 / DEGREE as f64));
        let mut slopes = vec![0.0; self.values.len()];
        for (node, slope) in slopes.chunks_mut(self.size).enumerate() {
            let interval = (node / DEGREE) as isize;
            self.combine(interval, &weights[node % DEGREE].map(|weight| weight / self.length(interval)), slope);
        }
        slopes
    }

    /// Each component's highest value at a node, less its lowest.
    pub fn swings(&self) -> Vec<f64> {
        let swing = |i: usize| {
            let values = self.values[i..].iter().step_by(self.size).copied();
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        (0..self.size).map(swing).collect()
    }

    /// The largest difference that a shift of the phase makes at any node.
    pub fn change_under_shift(&self, shift: f64) -> f64 {
        let nodes = Profile::node_phases(&self.mesh).into_iter().zip(self.values.chunks(self.size));
        let changes = nodes.flat_map(|(phase, here)| self.at(phase + shift).into_iter().zip(here).map(|(a, b)| a - b));
        changes.fold(0.0, |largest, change| change.abs().max(largest))
    }

    /// What it takes to keep the error of each component within its tolerance.
    pub fn demand(&self, tolerances: &[f64]) -> Demand {
        /// The fourth difference, which gives a polynomial's highest derivative.
        const DIFFERENCE: NodeWeights = [1.0, -4.0, 6.0, -4.0, 1.0];

        let count = self.intervals() as isize;
        let highest_derivative = |interval: isize| {
            let spacing = self.length(interval) / DEGREE as f64;
            let mut derivative = vec![0.0; self.size];
            self.combine(interval, &DIFFERENCE.map(|weight| weight / spacing.powi(DEGREE as i32)), &mut derivative);
            derivative
        };
        let highest: Vec<Vec<f64>> = (-1..=count).map(highest_derivative).collect();

        // Its jump at a point of the mesh gives the next derivative, and with that the intervals per unit of phase.
        let density_at = |point: isize| {
            let [before, after] = [point, point + 1].map(|k| &highest[k as usize]);
            let jumps = before.iter().zip(after).zip(tolerances).map(|((a, b), tolerance)| (a - b).abs() / tolerance);
            let distance = (self.length(point - 1) + self.length(point)) / 2.0;
            (ERROR_CONSTANT * jumps.fold(0.0, f64::max) / distance).powf(ORDER.recip())
        };
        let densities: Vec<f64> = (0..=count).map(density_at).collect();

        let needed = |k: isize| {
            let [first, last] = [densities[k as usize], densities[k as usize + 1]];
            self.length(k) * ((first + last) / 2.0).min(LOPSIDED * first.min(last))
        };
        let even = (EVEN_SHARE * (0..count).map(needed).sum::<f64>()).max(1.0);
        Demand { intervals: (0..count).map(|k| needed(k) + even * self.length(k)).collect() }
    }
}
