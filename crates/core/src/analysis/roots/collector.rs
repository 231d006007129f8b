//! The roots found so far. It takes proved roots and starts for Newton's method, drops repeats, and tells an isolated
//! root from a continuum.

use super::expansion::Expansion;
use super::problem::{Gap, Problem, Root, Roots};
use super::spurious::{around, is_saturated, merge};
use super::subsystem::Subsystem;
use crate::expression::{Evaluator, Tape};
use crate::numerics::Domain;
use std::ops::RangeInclusive;

/// Roots that are not both simple cannot be told apart within this share of their values.
pub const CLUSTER: f64 = 1e-4;
/// Two simple roots are one within this share, which is well above the rounding that they have shrunk to.
const SAME_SIMPLE_ROOT: f64 = 1e-10;
/// Below this share of its scale an unknown is near zero, and its distances are no longer measured against its value.
pub const NEAR_ZERO: f64 = 1e-3;

/// To look for a continuum, an unknown is moved by these shares of its size. One alone might land on another root.
const PROBES: [f64; 2] = [0.02, 0.013];
/// The shorter probe moves another unknown by a share of what the longer does: 0.65 on a line, and 0.42 on a parabola.
const IN_STEP: RangeInclusive<f64> = 0.25..=0.85;
/// Its size there is at least this share of its scale.
const LEAST_PROBED_SIZE: f64 = 0.1;
/// Each unknown probed costs several runs of Newton's method, so only this many are.
const MOST_PROBED: usize = 12;
/// The end of a stretch of roots is looked for in strides of this factor, and then placed to within the next.
const STRIDE: f64 = 1e3;
const END_ACCURACY: f64 = 1.5;
/// Just past the stretch that rounding makes of a multiple root, the equations hold to this many times their rounding.
/// That covers a multiplicity of about twenty.
const FADING_MARGIN: f64 = 1e4;

pub struct Collector<'a> {
    problem: &'a Problem<'a>,
    pub expansion: Expansion,
    /// The equations as they were written.
    written: Evaluator<f64>,
    pub roots: Roots,
    /// The subsystems in which a continuum has been met.
    with_continua: Vec<Subsystem>,
}

/// Whether a value lies in the cluster round another.
pub fn is_in_cluster(centre: f64, value: f64, domain: Domain) -> bool {
    (centre - value).abs() <= CLUSTER * centre.abs().max(NEAR_ZERO * domain.scale)
}

fn probed_size(value: f64, domain: Domain) -> f64 {
    value.abs().max(LEAST_PROBED_SIZE * domain.scale)
}

impl<'a> Collector<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let tape = Tape::new(problem.graph, problem.unknowns, problem.equations);
        Collector {
            problem,
            expansion: Expansion::new(problem),
            written: Evaluator::new(&tape, problem.setting),
            roots: Roots::default(),
            with_continua: Vec::new(),
        }
    }

    /// Records why the list may not be complete, unless it has a reason already.
    pub fn note_gap(&mut self, gap: Gap) {
        self.roots.gap.get_or_insert(gap);
    }

    pub fn add(&mut self, root: Root) {
        let is_defined = self.written.call(&root.values).outputs().all(f64::is_finite);
        if is_defined && !self.is_known(&root) {
            self.roots.points.push(root);
        } else if !is_defined && !self.roots.undefined.contains(&root.values) {
            self.roots.undefined.push(root.values);
        }
    }

    /// Adds whatever Newton's method finds from a start.
    pub fn try_newton(&mut self, system: &Subsystem, mut values: Vec<f64>) {
        let has_converged = system.solve(&mut self.expansion, self.problem.domains, &mut values, None);
        if !has_converged || values.iter().any(|value| value.abs() > self.problem.bound) {
            return;
        }

        let root = Root { values, simple: false };
        if self.is_known(&root) || self.note_if_asymptote(system, &root.values) {
            return;
        }

        if self.is_on_a_continuum(system, &root.values) {
            self.roots.gap = Some(Gap::Continuum);
            self.roots.continua.push(root.values);
            if self.with_continua.last() != Some(system) {
                self.with_continua.push(system.clone());
            }
        } else {
            self.add(root);
        }
    }

    /// Whether the equations seem to hold all along here, but may only be approaching zero. Nothing can be decided
    /// there, which is recorded as a gap.
    pub fn note_if_asymptote(&mut self, system: &Subsystem, point: &[f64]) -> bool {
        let is_asymptote = self.expansion.has_atoms()
            && is_saturated(self.problem, point)
            && !self.flat_unknowns(system, point).is_empty();
        if is_asymptote {
            self.note_gap(Gap::Near(point.to_vec()));
        }
        is_asymptote
    }

    /// The result, without spurious roots or those that lie on a continuum.
    pub fn finish(mut self, whole: &Subsystem) -> Roots {
        let mut points = std::mem::take(&mut self.roots.points);
        if let Some(multiple) = merge(&mut points, whole, &mut self.expansion, self.problem.domains) {
            self.note_gap(Gap::Near(multiple));
            // Roots that seemed simple have only now shown that they are multiple, and may take in more.
            merge(&mut points, whole, &mut self.expansion, self.problem.domains);
        }
        if !self.roots.continua.is_empty() {
            points.retain(|root| !self.is_on_a_continuum(whole, &root.values));
        }
        // Where a line meets a face, Newton's method on the whole system can be caught between its factors.
        for system in std::mem::take(&mut self.with_continua) {
            points.retain(|Root { values, .. }| {
                let is_its_root = (0..values.len()).all(|j| values[j] == 0.0 || system.free.contains(&j))
                    && system.may_hold(&mut self.expansion, &around(values), 0.0);
                !(is_its_root && self.is_on_a_continuum(&system, values))
            });
        }
        Roots { points, ..self.roots }
    }

    /// Whether there are roots all along from here, and not only because rounding hides the equations' small values.
    fn is_on_a_continuum(&mut self, system: &Subsystem, point: &[f64]) -> bool {
        let flat = self.flat_unknowns(system, point);
        flat.into_iter().any(|j| ![1.0, -1.0].into_iter().any(|direction| self.fades_out(system, point, j, direction)))
    }

    /// Whether the roots along one unknown end by the equations rising slowly out of their rounding, as they do round a
    /// multiple root. A true line of roots goes on, or ends at once at a switch, a turn or the edge of the region.
    fn fades_out(&mut self, system: &Subsystem, point: &[f64], j: usize, direction: f64) -> bool {
        let Problem { domains, bound, .. } = *self.problem;
        let mut holds_within = |distance: f64, margin: f64| {
            let mut moved = point.to_vec();
            moved[j] += direction * distance;
            (moved[j] >= 0.0 || !domains[j].nonnegative)
                && (system.solve(&mut self.expansion, domains, &mut moved, Some(j))
                    || system.may_hold(&mut self.expansion, &around(&moved), margin))
        };

        let mut inside = PROBES[1] * probed_size(point[j], domains[j]);
        if !holds_within(inside, 0.0) {
            return false;
        }
        while holds_within(STRIDE * inside, 0.0) {
            inside *= STRIDE;
            if inside > bound {
                return false;
            }
        }

        let mut outside = STRIDE * inside;
        while outside > END_ACCURACY * inside {
            let middle = inside * (outside / inside).sqrt();
            *(if holds_within(middle, 0.0) { &mut inside } else { &mut outside }) = middle;
        }
        // One failure alone could be Newton's method falling just short.
        !holds_within(END_ACCURACY * outside, 0.0) && holds_within(outside, FADING_MARGIN)
    }

    /// The unknowns that can be moved a little, while the others follow to a root close by.
    fn flat_unknowns(&mut self, system: &Subsystem, point: &[f64]) -> Vec<usize> {
        let domains = self.problem.domains;
        let size = |j: usize| probed_size(point[j], domains[j]);
        // How far each unknown has moved, at the root that is reached.
        let mut moves = |j: usize, share: f64| {
            let mut moved = point.to_vec();
            moved[j] += share * size(j);
            let is_root = (moved[j] >= 0.0 || !domains[j].nonnegative)
                && system.solve(&mut self.expansion, domains, &mut moved, Some(j));
            is_root.then(|| moved.iter().zip(point).map(|(to, from)| (to - from).abs()).collect::<Vec<f64>>())
        };
        // An unknown with a small scale may have far to go, but then it goes less far for the shorter probe.
        let mut others_follow = |j: usize, direction: f64| {
            let Some(long) = moves(j, direction * PROBES[0]) else { return false };
            let Some(short) = moves(j, direction * PROBES[1]) else { return false };
            let is_in_step = |k: usize| IN_STEP.contains(&(short[k] / long[k]));
            (0..point.len()).all(|k| long[k].max(short[k]) <= size(k) || is_in_step(k))
        };

        let is_flat = |&j: &usize| [1.0, -1.0].into_iter().any(|direction| others_follow(j, direction));
        system.free.iter().copied().take(MOST_PROBED).filter(is_flat).collect()
    }

    fn is_known(&self, root: &Root) -> bool {
        self.roots.points.iter().any(|known| self.are_same(known, root))
    }

    fn are_same(&self, known: &Root, new: &Root) -> bool {
        let domains = self.problem.domains;

        // A simple root is known to its last digits, so however little it has of a population is no rounded zero.
        let surely_has_more = |a: &Root, b: &Root| {
            a.simple && (0..domains.len()).any(|j| domains[j].nonnegative && a.values[j] > 0.0 && b.values[j] == 0.0)
        };
        if surely_has_more(new, known) || surely_has_more(known, new) {
            return false;
        }

        known.values.iter().zip(&new.values).zip(domains).all(|((&a, &b), &domain)| {
            if known.simple && new.simple {
                (a - b).abs() <= SAME_SIMPLE_ROOT * a.abs()
            } else {
                is_in_cluster(a, b, domain)
            }
        })
    }
}
