//! Branch and prune over each branch's box, with Newton's method from many starts wherever the proof gives out.

use super::blur::{is_saturated, merge};
use super::branch::Branch;
use super::contract::{Contractor, Verdict};
use super::{Expansion, Gap, Problem, Root, Roots};
use crate::expression::{Evaluator, Interval, Tape};
use crate::numerics::Random;
use crate::task;

const MOST_ROOTS: usize = 1100;
/// An undecided box this narrow, as a share of its values, is not split further.
const NARROW: f64 = 1e-7;
/// Nothing is looked for this close to a singular point, as a share of its values.
const CLUSTER: f64 = 1e-4;

/// `budget` is in interval operations. Newton's method is also tried from `seeds` if the proof does not succeed.
pub async fn find(problem: &Problem<'_>, seeds: &[Vec<f64>], budget: usize) -> Roots {
    let expansion = Expansion::new(problem);
    let whole = Branch::whole(&expansion, problem.unknowns.len());
    let (leaves, all) = whole.leaves(&expansion, (budget / (60 * whole.cost() + 1)).clamp(2, 4096));
    let written = Evaluator::new(&Tape::new(problem.graph, problem.unknowns, problem.equations), problem.setting);
    let roots = Roots { gap: (!all).then_some(Gap::Budget), ..Roots::default() };
    let mut search =
        Search { problem, expansion, written, roots, singular: Vec::new(), random: Random::default(), work: 0 };
    for (done, leaf) in leaves.iter().enumerate() {
        let left = budget.saturating_sub(search.work);
        if !search.prove(leaf, search.work + left / (leaves.len() - done).min(3)).await {
            let starts = budget / (leaves.len() * 30 * search.newton_cost(leaf));
            search.sample(leaf, starts.clamp(usize::from(done < 16), 200)).await;
        }
    }
    if search.roots.gap.is_some() {
        seeds.iter().for_each(|seed| search.try_from(&whole, seed.clone()));
    }
    // At the edge of the blur round a multiple root, a box can be regular although it holds only rounding.
    for k in 0..search.roots.points.len() {
        let values = &search.roots.points[k].values;
        let is_blurred = search
            .singular
            .iter()
            .any(|point| point.iter().zip(values).all(|(a, b)| (a - b).abs() <= CLUSTER * b.abs()));
        search.roots.points[k].simple &= !is_blurred;
    }
    if let Some(place) = merge(&mut search.roots.points, &whole, &mut search.expansion, problem.domains) {
        search.roots.gap.get_or_insert(Gap::Near(place));
    }
    if !search.roots.continua.is_empty() {
        let mut points = std::mem::take(&mut search.roots.points);
        points.retain(|root| !search.is_on_a_family(&whole, &root.values));
        search.roots.points = points;
    }
    search.roots
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    expansion: Expansion,
    /// The equations as they were written.
    written: Evaluator<f64>,
    roots: Roots,
    /// Where the proof has given out.
    singular: Vec<Vec<f64>>,
    random: Random,
    work: usize,
}

impl Search<'_> {
    /// Says whether the branch was searched to its end.
    async fn prove(&mut self, branch: &Branch, limit: usize) -> bool {
        let Problem { domains, bound, .. } = *self.problem;
        let side = |j: usize| match branch.free.contains(&j) {
            true => Interval::new(if domains[j].nonnegative { 0.0 } else { -bound }, bound),
            false => Interval::point(0.0),
        };
        let mut waiting: Vec<Vec<Interval>> = vec![(0..domains.len()).map(side).collect()];
        while let Some(mut region) = waiting.pop() {
            if self.work >= limit || self.roots.points.len() >= MOST_ROOTS || self.singular.len() > 100 {
                self.roots.gap.get_or_insert(Gap::Budget);
                return false;
            }
            let mut contractor = Contractor { expansion: &mut self.expansion, branch, domains, work: 50 };
            let verdict = contractor.contract(&mut region);
            let pauses = (self.work + contractor.work) / 50_000 > self.work / 50_000;
            self.work += contractor.work;
            if pauses {
                task::pause().await;
            }
            let centre =
                || region.iter().map(|side| if side.contains(0.0) { 0.0 } else { side.middle() }).collect::<Vec<f64>>();
            match verdict {
                Verdict::NoRoot => {}
                Verdict::One if self.is_levelled_out(branch, &centre()) => return false,
                Verdict::One => self.add(centre(), true),
                Verdict::Undecided if self.is_near_singular(&region) => {}
                Verdict::Undecided => match self.halves(&region) {
                    Some(halves) => waiting.extend(halves),
                    None if self.settle_singular(branch, centre()) => {}
                    None => return false,
                },
            }
        }
        true
    }

    /// Splits the side that spans most orders of magnitude. The half nearer to everyday sizes comes last, to be
    /// searched first.
    fn halves(&self, region: &[Interval]) -> Option<[Vec<Interval>; 2]> {
        let domains = self.problem.domains;
        let is_wide = |j: &usize| region[*j].width() > (NARROW * region[*j].magnitude()).max(1e-12 * domains[*j].scale);
        let stretched = |j: usize, value: f64| (value / (1e-3 * domains[j].scale)).asinh();
        let span = |j: usize| stretched(j, region[j].hi) - stretched(j, region[j].lo);
        let j = (0..region.len()).filter(is_wide).max_by(|&a, &b| span(a).total_cmp(&span(b)))?;
        let Interval { lo, hi, .. } = region[j];
        let middle = (stretched(j, lo) + span(j) / 2.0).sinh() * 1e-3 * domains[j].scale;
        let cut = [0.0, middle].into_iter().find(|&cut| lo < cut && cut < hi).unwrap_or(region[j].middle());
        let mut halves = [region.to_vec(), region.to_vec()];
        (halves[0][j].hi, halves[1][j].lo) = (cut, cut);
        if cut > domains[j].scale {
            halves.swap(0, 1);
        }
        Some(halves)
    }

    fn is_near(&self, point: &[f64], other: impl Fn(usize) -> f64, share: f64) -> bool {
        let floor = |j: usize| if share < CLUSTER { 0.0 } else { 1e-3 * self.problem.domains[j].scale };
        point.iter().enumerate().all(|(j, value)| (value - other(j)).abs() <= share * value.abs().max(floor(j)))
    }

    fn is_near_singular(&self, region: &[Interval]) -> bool {
        self.singular.iter().any(|point| {
            self.is_near(point, |j| region[j].lo, CLUSTER) && self.is_near(point, |j| region[j].hi, CLUSTER)
        })
    }

    /// Deals with a tiny box that is still undecided. Says whether the search of this branch can go on.
    fn settle_singular(&mut self, branch: &Branch, centre: Vec<f64>) -> bool {
        self.work += self.newton_cost(branch) * 20;
        if self.is_levelled_out(branch, &centre) {
            return false;
        }
        let families = self.roots.continua.len();
        self.try_from(branch, centre.clone());
        self.try_on_its_face(branch, &centre);
        self.roots.gap.get_or_insert(Gap::Near(centre.clone()));
        self.singular.push(centre);
        self.roots.continua.len() == families
    }

    /// Newton's method cannot reach a face on which a slope is infinite, as that of √x is, so it is started on it.
    fn try_on_its_face(&mut self, branch: &Branch, near: &[f64]) {
        let domains = self.problem.domains;
        let is_absent = |j: usize| domains[j].nonnegative && near[j] <= 1e-3 * CLUSTER * domains[j].scale;
        let mut face = branch.clone();
        face.free.retain(|&j| !is_absent(j));
        if face.free.len() < branch.free.len() {
            self.try_from(&face, (0..near.len()).map(|j| if is_absent(j) { 0.0 } else { near[j] }).collect());
        }
    }

    fn newton_cost(&self, branch: &Branch) -> usize {
        branch.cost() + branch.free.len().pow(3) / 10 + self.expansion.slopes.cost() + 20
    }

    async fn sample(&mut self, branch: &Branch, starts: usize) {
        let families = self.roots.continua.len();
        for start in 0..starts {
            let mut point = vec![0.0; self.problem.domains.len()];
            for (&j, domain) in branch.free.iter().map(|j| (j, self.problem.domains[*j])) {
                let sign = if domain.nonnegative || self.random.uniform() < 0.5 { 1.0 } else { -1.0 };
                point[j] = sign * domain.scale * self.random.factor(start.min(3) as f64);
            }
            self.try_from(branch, point);
            self.roots.continua.truncate(families.max(1));
            task::pause().await;
        }
    }

    fn try_from(&mut self, branch: &Branch, mut point: Vec<f64>) {
        let found = branch.solve(&mut self.expansion, self.problem.domains, &mut point, None);
        if !found
            || point.iter().any(|value| value.abs() > self.problem.bound)
            || self.is_known(&point, false)
            || self.is_levelled_out(branch, &point)
        {
            return;
        }
        if self.is_on_a_family(branch, &point) {
            self.roots.gap = Some(Gap::Continuum);
            self.roots.continua.push(point);
        } else {
            self.add(point, false);
        }
    }

    /// Whether the equations seem to hold all along here, but may only be approaching zero. Nothing can be decided there.
    fn is_levelled_out(&mut self, branch: &Branch, point: &[f64]) -> bool {
        let is_level = !self.expansion.reciprocal.is_empty()
            && is_saturated(self.problem, point)
            && self.is_on_a_family(branch, point);
        if is_level {
            self.roots.gap.get_or_insert(Gap::Near(point.to_vec()));
        }
        is_level
    }

    /// Whether some unknown can be moved by two different small amounts, and the others follow to a root close by.
    fn is_on_a_family(&mut self, branch: &Branch, point: &[f64]) -> bool {
        let domains = self.problem.domains;
        let size = |j: usize| point[j].abs().max(0.1 * domains[j].scale);
        let mut follows = |j: usize, share: f64| {
            let mut moved = point.to_vec();
            moved[j] += share * size(j);
            (moved[j] >= 0.0 || !domains[j].nonnegative)
                && branch.solve(&mut self.expansion, domains, &mut moved, Some(j))
                && (0..point.len()).all(|k| (moved[k] - point[k]).abs() <= size(k))
        };
        branch
            .free
            .iter()
            .take(12)
            .any(|&j| [1.0, -1.0].into_iter().any(|way| follows(j, way * 0.02) && follows(j, way * 0.013)))
    }

    fn is_known(&self, point: &[f64], simple: bool) -> bool {
        // A simple root is known to its last digits, so a trace in it is no blurred zero.
        let has_more = |a: &[f64], b: &[f64]| {
            (0..a.len()).any(|j| self.problem.domains[j].nonnegative && a[j] > 0.0 && b[j] == 0.0)
        };
        self.roots.points.iter().any(|known| {
            let is_apart =
                (simple && has_more(point, &known.values)) || (known.simple && has_more(&known.values, point));
            !is_apart && self.is_near(&known.values, |j| point[j], if simple && known.simple { 1e-10 } else { CLUSTER })
        })
    }

    fn add(&mut self, values: Vec<f64>, simple: bool) {
        if !self.written.call(&values).outputs().all(f64::is_finite) {
            self.roots.undefined.extend((!self.roots.undefined.contains(&values)).then_some(values));
        } else if !self.is_known(&values, simple) {
            self.roots.points.push(Root { values, simple });
        }
    }
}
