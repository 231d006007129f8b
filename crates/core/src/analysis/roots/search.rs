//! Branch and prune over each subsystem's region, with Newton's method from many starts wherever the proof gives out.

use super::collector::{CLUSTER, Collector, NEAR_ZERO, is_in_cluster};
use super::contract::{Contractor, Verdict};
use super::problem::{Gap, Problem, Root, Roots};
use super::subsystem::Subsystem;
use crate::expression::Interval;
use crate::numerics::Random;
use crate::task;

/// A little more than the 2¹⁰ equilibria of ten Lotka-Volterra species.
const MOST_ROOTS: usize = 1100;
/// With more singular points than this, the proof is getting nowhere.
const MOST_SINGULAR: usize = 100;
/// A side is too narrow to halve at this share of its values, which is about as well as a double root is known.
const NARROW: f64 = 1e-7;
/// Round zero it is too narrow at this share of the unknown's scale.
const NARROW_AT_ZERO: f64 = 1e-12;

/// The interval operations between two pauses.
const WORK_PER_PAUSE: usize = 50_000;
/// The system is split into no more parts than the budget has this many evaluations for.
const EVALUATIONS_PER_PART: usize = 60;
/// Whatever the budget, one split is tried, and no more parts are made than twelve species have.
const FEWEST_PARTS: usize = 2;
const MOST_PARTS: usize = 4096;
/// Most parts are easy, so each may take as much of the remaining budget as if only this many were left.
const HARD_PARTS: usize = 3;

/// The steps of Newton's method that are charged for a singular point, and for a random start.
const STEPS_AT_A_SINGULAR_POINT: usize = 20;
const STEPS_FROM_A_START: usize = 30;
/// The most random starts in a part that was not searched to its end.
const MOST_STARTS: usize = 200;
/// This many of the first parts get a start even if the budget has none for them.
const PARTS_ALWAYS_SAMPLED: usize = 16;
/// Each start may lie a power of ten further from the usual sizes than the last, up to this many.
const WIDEST_START: usize = 3;

/// With more unknowns than this only the proof is tried, since telling a root from a continuum takes dozens of runs of
/// Newton's method. Such a proof succeeds soon or not at all, so it gets one part in the next number of the budget.
const MOST_SAMPLED_UNKNOWNS: usize = 20;
const PARTS_OF_BUDGET: usize = 5;

/// `budget` is in interval operations. Newton's method is also tried from `seeds` if the proof does not succeed.
pub async fn find(problem: &Problem<'_>, seeds: &[Vec<f64>], budget: usize) -> Roots {
    let is_sampled = problem.unknowns.len() <= MOST_SAMPLED_UNKNOWNS;
    let budget = if is_sampled { budget } else { budget / PARTS_OF_BUDGET };
    let mut found = Collector::new(problem);
    let whole = Subsystem::whole(&found.expansion, problem.unknowns.len());
    let affordable = budget / (EVALUATIONS_PER_PART * whole.cost() + 1);
    let split = whole.split(&found.expansion, affordable.clamp(FEWEST_PARTS, MOST_PARTS));
    if !split.is_complete {
        found.note_gap(Gap::Budget);
    }

    let mut search = Search { problem, found, singular: Vec::new(), random: Random::default(), work: 0 };
    let count = split.parts.len();
    for (done, part) in split.parts.iter().enumerate() {
        let allowance = budget.saturating_sub(search.work) / (count - done).min(HARD_PARTS);
        let is_proved = search.prove(part, search.work + allowance).await;
        if !is_proved && is_sampled {
            let starts = budget / (count * STEPS_FROM_A_START * search.newton_step_cost(part));
            search.sample(part, starts.clamp(usize::from(done < PARTS_ALWAYS_SAMPLED), MOST_STARTS)).await;
        }
    }

    if search.found.roots.gap.is_some() && is_sampled {
        for seed in seeds {
            search.found.try_newton(&whole, seed.clone());
        }
    }
    search.doubt_roots_near_singular_points();
    search.found.finish(&whole)
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    found: Collector<'a>,
    /// Where the proof has given out. Nothing more is looked for in the cluster round each.
    singular: Vec<Vec<f64>>,
    random: Random,
    /// Interval operations so far, roughly.
    work: usize,
}

impl Search<'_> {
    /// Says whether the subsystem was searched to its end before the work reached `limit`.
    async fn prove(&mut self, system: &Subsystem, limit: usize) -> bool {
        let mut waiting = vec![self.whole_region(system)];
        while let Some(mut region) = waiting.pop() {
            if self.work >= limit || self.found.roots.points.len() >= MOST_ROOTS || self.singular.len() > MOST_SINGULAR
            {
                self.found.note_gap(Gap::Budget);
                return false;
            }

            let mut contractor = Contractor::new(&mut self.found.expansion, system, self.problem.domains);
            let verdict = contractor.contract(&mut region);
            let pauses_so_far = self.work / WORK_PER_PAUSE;
            self.work += contractor.work;
            if self.work / WORK_PER_PAUSE > pauses_so_far {
                task::pause().await;
            }

            match verdict {
                Verdict::NoRoot => {}
                Verdict::One => {
                    let values = centre(&region);
                    if self.found.note_if_asymptote(system, &values) {
                        return false;
                    }
                    self.found.add(Root { values, simple: true });
                }
                Verdict::Undecided if self.is_near_a_singular_point(&region) => {}
                Verdict::Undecided => {
                    if let Some(halves) = self.halves(&region) {
                        waiting.extend(halves);
                    } else if !self.pass_singular_point(system, centre(&region)) {
                        return false;
                    }
                }
            }
        }
        true
    }

    fn whole_region(&self, system: &Subsystem) -> Vec<Interval> {
        let Problem { domains, bound, .. } = *self.problem;
        let mut region = vec![Interval::point(0.0); domains.len()];
        for &j in &system.free {
            region[j] = Interval::new(if domains[j].nonnegative { 0.0 } else { -bound }, bound);
        }
        region
    }

    /// Cuts the side that spans most orders of magnitude, unless all are narrow. The half nearer to everyday sizes
    /// comes last, to be searched first.
    fn halves(&self, region: &[Interval]) -> Option<[Vec<Interval>; 2]> {
        let scale = |j: usize| self.problem.domains[j].scale;
        let is_wide = |&j: &usize| region[j].width() > (NARROW * region[j].magnitude()).max(NARROW_AT_ZERO * scale(j));
        // Even near zero, and logarithmic far from it.
        let stretched = |j: usize, value: f64| (value / (NEAR_ZERO * scale(j))).asinh();
        let length = |j: usize| stretched(j, region[j].hi) - stretched(j, region[j].lo);
        let j = (0..region.len()).filter(is_wide).max_by(|&a, &b| length(a).total_cmp(&length(b)))?;

        let side = region[j];
        let middle = (stretched(j, side.lo) + length(j) / 2.0).sinh() * NEAR_ZERO * scale(j);
        let cut = [0.0, middle].into_iter().find(|&cut| side.lo < cut && cut < side.hi).unwrap_or(side.middle());

        let mut lower = region.to_vec();
        let mut upper = region.to_vec();
        lower[j].hi = cut;
        upper[j].lo = cut;
        Some(if cut > scale(j) { [upper, lower] } else { [lower, upper] })
    }

    fn is_near_a_singular_point(&self, region: &[Interval]) -> bool {
        self.singular.iter().any(|point| {
            point.iter().zip(region).zip(self.problem.domains).all(|((&centre, side), &domain)| {
                is_in_cluster(centre, side.lo, domain) && is_in_cluster(centre, side.hi, domain)
            })
        })
    }

    /// Deals with a tiny region that is still undecided. Says whether the search of this subsystem can go on, which it
    /// cannot along an asymptote or a continuum.
    fn pass_singular_point(&mut self, system: &Subsystem, point: Vec<f64>) -> bool {
        if point.len() > MOST_SAMPLED_UNKNOWNS {
            self.found.note_gap(Gap::Near(point));
            return false;
        }
        self.work += STEPS_AT_A_SINGULAR_POINT * self.newton_step_cost(system);
        if self.found.note_if_asymptote(system, &point) {
            return false;
        }

        let continua = self.found.roots.continua.len();
        self.found.try_newton(system, point.clone());
        self.try_on_nearest_face(system, &point);

        self.found.note_gap(Gap::Near(point.clone()));
        self.singular.push(point);
        self.found.roots.continua.len() == continua
    }

    /// Newton's method cannot reach a face on which a slope is infinite, as that of √x is, so it is started on it.
    fn try_on_nearest_face(&mut self, system: &Subsystem, near: &[f64]) {
        let domains = self.problem.domains;
        let is_absent = |j: usize| domains[j].nonnegative && near[j] <= NEAR_ZERO * CLUSTER * domains[j].scale;

        let mut face = system.clone();
        face.free.retain(|&j| !is_absent(j));
        if face.free.len() < system.free.len() {
            let start = (0..near.len()).map(|j| if is_absent(j) { 0.0 } else { near[j] }).collect();
            self.found.try_newton(&face, start);
        }
    }

    /// In interval operations.
    fn newton_step_cost(&self, system: &Subsystem) -> usize {
        /// The elimination is in floats, which cost a fraction of what intervals do.
        const CUBED_SIZE_PER_OPERATION: usize = 10;
        const OVERHEAD: usize = 20;

        let elimination = system.free.len().pow(3) / CUBED_SIZE_PER_OPERATION;
        system.cost() + self.found.expansion.derivatives_cost() + elimination + OVERHEAD
    }

    /// Runs Newton's method from random starts.
    async fn sample(&mut self, system: &Subsystem, starts: usize) {
        // Many starts land on the same continuum, and one point of it is enough.
        let most_continua = self.found.roots.continua.len().max(1);

        for start in 0..starts {
            let mut point = vec![0.0; self.problem.domains.len()];
            for &j in &system.free {
                let domain = self.problem.domains[j];
                let sign = if domain.nonnegative || self.random.uniform() < 0.5 { 1.0 } else { -1.0 };
                point[j] = sign * domain.scale * self.random.factor(start.min(WIDEST_START) as f64);
            }
            self.found.try_newton(system, point);
            self.found.roots.continua.truncate(most_continua);
            task::pause().await;
        }
    }

    /// At the edge of the cluster round a multiple root, a region can seem to hold a simple root that is only rounding.
    fn doubt_roots_near_singular_points(&mut self) {
        for root in &mut self.found.roots.points {
            let is_near =
                |point: &Vec<f64>| point.iter().zip(&root.values).all(|(a, b)| (a - b).abs() <= CLUSTER * b.abs());
            if self.singular.iter().any(is_near) {
                root.simple = false;
            }
        }
    }
}

/// The middle of a tiny region, with an exact zero wherever a side holds one.
fn centre(region: &[Interval]) -> Vec<f64> {
    region.iter().map(|side| if side.contains(0.0) { 0.0 } else { side.middle() }).collect()
}
