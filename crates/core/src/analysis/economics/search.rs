//! The largest catch or rent over all efforts: a lattice over many powers of ten, then a climb from each of its
//! highest summits. A summit may be smooth, on a ridge where a population dies out, or at a cliff where stability ends.

use super::surface::best;
use super::{Goal, Lack, OperatingPoint, YieldSurface};
use crate::numerics::{Random, bisect, nelder_mead};
use crate::task;

/// Efforts are searched up to this multiple of their scale. A best one past its square root only approaches a limit.
const REACH: f64 = 1e8;
const SUMMITS: usize = 4;
/// The number of places tried with three fleets or more.
const SCATTER: usize = 700;

pub struct Lattice {
    /// Every point at each place, and that place's neighbours.
    places: Vec<(Vec<OperatingPoint>, Vec<usize>)>,
    efforts: Vec<Vec<f64>>,
}

impl Lattice {
    pub async fn new(surface: &mut YieldSurface<'_>) -> Lattice {
        let fleets = surface.scales.len();
        let (per_doubling, search_every) = if fleets == 1 { (12, 2) } else { (3, 11) };
        let mut steps = vec![0.0, 1.0 / 256.0, 1.0 / 24.0];
        steps.extend((-3 * per_doubling..=4 * per_doubling).map(|k| (f64::from(k) / f64::from(per_doubling)).exp2()));
        steps.extend(if fleets == 1 {
            &[22.0, 32.0, 48.0, 80.0, 160.0, 400.0, 2e3, 1e6][..]
        } else {
            &[32.0, 100.0, 1e3, 1e6]
        });
        let (side, mut random) = (steps.len(), Random::default());
        let cells: Vec<Vec<usize>> = match fleets {
            1 => (0..side).map(|k| vec![k]).collect(),
            // To and fro, so that each place is next to the last.
            2 => (0..side * side)
                .map(|k| vec![k / side, if k / side % 2 == 0 { k % side } else { side - 1 - k % side }])
                .collect(),
            _ => {
                let mut pick = |k: usize| {
                    if k == 0 || random.uniform() < 0.25 {
                        0
                    } else {
                        ((random.uniform() + random.uniform()) * side as f64 / 2.0) as usize
                    }
                };
                let mut cells: Vec<Vec<usize>> = (0..SCATTER).map(|k| (0..fleets).map(|_| pick(k)).collect()).collect();
                cells.extend((0..fleets).flat_map(|fleet| {
                    (0..side).map(move |k| (0..fleets).map(|j| k * usize::from(j == fleet)).collect())
                }));
                cells.sort();
                cells.dedup();
                cells
            }
        };
        let reach = if fleets > 2 { fleets } else { 1 };
        let at =
            |cell: &Vec<usize>| cell.iter().zip(&surface.scales).map(|(&step, scale)| steps[step] * scale).collect();
        let (efforts, mut places): (Vec<Vec<f64>>, _) = (cells.iter().map(at).collect(), Vec::new());
        for (k, cell) in cells.iter().enumerate() {
            let is_beside =
                |other: &usize| *other != k && cells[*other].iter().zip(cell).all(|(a, b)| a.abs_diff(*b) <= reach);
            places.push((
                surface.points(&efforts[k], k % search_every == 0),
                (0..cells.len()).filter(is_beside).collect(),
            ));
            task::pause().await;
        }
        Lattice { places, efforts }
    }

    /// Whether some equilibrium with a catch is unstable, and none is stable.
    fn is_never_stable(&self) -> bool {
        let mut fished =
            self.places.iter().flat_map(|place| &place.0).filter(|point| point.total().catch > 0.0).peekable();
        fished.peek().is_some() && fished.all(|point| !point.stable)
    }
}

pub struct Summit {
    pub point: OperatingPoint,
    /// At efforts next to these, the equilibrium is gone or unstable.
    pub at_stability_limit: bool,
    /// Other efforts, with other stocks or another share for each fleet, were found to do as well.
    pub is_tied: bool,
}

pub struct Search<'m, 'a> {
    pub surface: &'m mut YieldSurface<'a>,
    pub goal: Goal,
    /// Unstable equilibria count too.
    pub any: bool,
}

impl Search<'_, '_> {
    fn choose(&self, points: Vec<OperatingPoint>) -> Option<OperatingPoint> {
        best(points.into_iter().filter(|point| point.stable || self.any), self.goal)
    }

    fn at(&mut self, efforts: &[f64], search: bool) -> Option<OperatingPoint> {
        let points = self.surface.points(efforts, search);
        self.choose(points)
    }

    fn height(&self, point: Option<&OperatingPoint>) -> f64 {
        point.map_or(f64::NEG_INFINITY, |point| point.total().of(self.goal))
    }

    fn height_at(&mut self, efforts: &[f64]) -> f64 {
        let point = self.at(efforts, false);
        self.height(point.as_ref())
    }

    pub async fn summit(&mut self, lattice: &Lattice) -> Result<Summit, Lack> {
        if !self.any && lattice.is_never_stable() {
            return Err(Lack::NothingStable);
        }
        let chosen: Vec<Option<OperatingPoint>> =
            lattice.places.iter().map(|place| self.choose(place.0.clone())).collect();
        let heights: Vec<f64> = chosen.iter().map(|point| self.height(point.as_ref())).collect();
        let is_summit = |&k: &usize| lattice.places[k].1.iter().all(|&other| heights[other] <= heights[k]);
        let mut summits: Vec<usize> = (0..heights.len()).filter(is_summit).collect();
        summits.sort_by(|&a, &b| heights[b].total_cmp(&heights[a]));
        summits.dedup_by(|a, b| (heights[*a] - heights[*b]).abs() <= 1e-9 * heights[*b].abs());
        let (mut top, mut climbed) = (None::<OperatingPoint>, Vec::new());
        let mut starts: Vec<OperatingPoint> =
            summits.into_iter().take(SUMMITS).filter_map(|k| chosen[k].clone()).collect();
        let highest = self.height(starts.first());
        let brinks = self.brinks(&chosen, lattice);
        starts.extend(brinks.into_iter().filter(|brink| self.height(Some(brink)) > 2.0 * highest.abs()));
        for start in &starts {
            if self.height(Some(start)) >= 0.3 * self.height(top.as_ref()) {
                let reached = self.climb(start).await;
                climbed.push(reached.clone());
                top = best(top.into_iter().chain([start.clone(), reached]), self.goal);
            }
        }
        let (top, is_tied) = self.among_equals(top.ok_or(Lack::NothingStable)?, climbed).await;
        let point = self.with_least_effort(top);
        let scales = self.surface.scales.clone();
        let far = (0..scales.len()).filter(|&k| point.efforts[k] > REACH.sqrt() * scales[k]).map(|fleet| {
            let mut efforts = point.efforts.clone();
            efforts[fleet] /= 2.0;
            (fleet, self.height_at(&efforts))
        });
        if let Some((fleet, _)) = far.min_by(|a, b| a.1.total_cmp(&b.1)) {
            return Err(Lack::Unbounded(fleet));
        }
        if let Some(fleet) = (0..scales.len()).find(|&fleet| self.is_a_pole(&point, fleet)) {
            return Err(Lack::Pole(fleet));
        }
        let height = self.height(Some(&point));
        let at_stability_limit =
            (0..scales.len()).flat_map(|fleet| [(fleet, 1.0 + 1e-6), (fleet, 1.0 - 1e-6)]).any(|(fleet, factor)| {
                let mut efforts = point.efforts.clone();
                efforts[fleet] *= factor;
                height > 0.0 && self.height_at(&efforts) < 0.99 * height
            });
        Ok(Summit { point, at_stability_limit, is_tied })
    }

    /// With one fleet, the last equilibria before the catch is gone, where a price that divides by it soars.
    fn brinks(&mut self, chosen: &[Option<OperatingPoint>], lattice: &Lattice) -> Vec<OperatingPoint> {
        if self.surface.scales.len() != 1 || self.goal != Goal::Rent {
            return Vec::new();
        }
        let has_a_catch = |point: &OperatingPoint| point.total().catch > 0.0;
        let mut brinks = Vec::new();
        for k in 1..chosen.len() {
            let [below, above] = [k - 1, k].map(|k| chosen[k].clone().filter(has_a_catch));
            let beyond = if below.is_some() { k } else { k - 1 };
            let Some(mut brink) = below.xor(above) else { continue };
            self.at(&brink.efforts, true);
            bisect(brink.efforts[0], lattice.efforts[beyond][0], 20, |effort| {
                self.at(&[effort], false).filter(has_a_catch).map(|nearer| brink = nearer).is_some()
            });
            brinks.push(brink);
        }
        brinks
    }

    /// Whether the takings fall away at once on both sides, as where a price is divided by a vanishing catch or stock.
    fn is_a_pole(&mut self, point: &OperatingPoint, fleet: usize) -> bool {
        let goal = self.goal;
        let takings = |at: &OperatingPoint| if goal == Goal::Catch { at.total().catch } else { at.total().revenue };
        let (effort, mut efforts) = (point.efforts[fleet], point.efforts.clone());
        let step = 1e-5 * effort.max(self.surface.scales[fleet]);
        let beside = [effort - step, effort + step].map(|effort| {
            efforts[fleet] = effort;
            (effort > 0.0).then(|| self.at(&efforts, false)).flatten()
        });
        let most = beside.iter().flatten().map(takings).reduce(f64::max);
        most.is_some_and(|most| 0.0 < most && most < 0.9 * takings(point))
    }

    /// Of those as high as the top, the cheapest, and whether they differ. A climb from beside the top finds a level ridge.
    async fn among_equals(&mut self, top: OperatingPoint, mut others: Vec<OperatingPoint>) -> (OperatingPoint, bool) {
        let (height, sizes) = (self.height(Some(&top)), self.surface.sizes(&top.state));
        if top.efforts.len() > 1 && height > 0.0 {
            let beside: Vec<f64> = top
                .efforts
                .iter()
                .zip(&self.surface.scales)
                .zip([-0.2, 0.2].into_iter().cycle())
                .map(|((effort, scale), by)| (effort + by * scale).abs())
                .collect();
            if let Some(start) = self.at(&beside, false) {
                others.push(self.climb(&start).await);
            }
        }
        let differs = |other: &OperatingPoint| {
            (0..sizes.len()).any(|i| (other.state[i] - top.state[i]).abs() > 0.02 * sizes[i])
                || other
                    .accounts
                    .iter()
                    .zip(&top.accounts)
                    .any(|(a, b)| (a.catch - b.catch).abs() > 0.02 * top.total().catch)
        };
        others.retain(|other| {
            height > 0.0 && (self.height(Some(other)) - height).abs() <= 1e-9 * height && differs(other)
        });
        let (is_tied, outlay) =
            (!others.is_empty(), |point: &OperatingPoint| (point.total().cost, point.efforts.iter().sum::<f64>()));
        (
            others.into_iter().fold(top, |least, other| if outlay(&other) < outlay(&least) { other } else { least }),
            is_tied,
        )
    }

    /// A simplex can stall on a ridge, so it starts again, turned, until that gains nothing.
    async fn climb(&mut self, start: &OperatingPoint) -> OperatingPoint {
        let (scales, mut random) = (self.surface.scales.clone(), Random::default());
        let efforts = |place: &[f64]| -> Vec<f64> {
            place.iter().zip(&scales).map(|(u, scale)| scale * u.abs().sinh().min(REACH)).collect()
        };
        let (mut top, fleets) = (start.clone(), scales.len());
        for round in 0..if fleets == 1 { 1 } else { 4 * fleets } {
            let place: Vec<f64> =
                top.efforts.iter().zip(&scales).map(|(effort, scale)| (effort / scale).asinh()).collect();
            let mut entry =
                |diagonal: bool| if round == 0 { 0.1 * f64::from(diagonal) } else { 0.02 * (random.uniform() - 0.5) };
            let edges: Vec<Vec<f64>> = (0..fleets).map(|i| (0..fleets).map(|j| entry(i == j)).collect()).collect();
            let before = self.height(Some(&top));
            self.at(&top.efforts, round == 0);
            let mut height = |place: &[f64]| {
                let point = self.at(&efforts(place), false);
                let height = self.height(point.as_ref());
                if let Some(point) = point.filter(|_| height > self.height(Some(&top))) {
                    top = point;
                }
                height
            };
            let (_, after) = nelder_mead(&place, &edges, (1e-9, 150 * fleets), &mut height).await;
            let is_far = top.efforts.iter().zip(&scales).any(|(effort, scale)| *effort > 0.1 * REACH * scale);
            if is_far || (round > 0 && after - before <= 1e-10 * after.abs()) {
                break;
            }
        }
        top
    }

    /// Where more effort changes nothing, as when its stock is gone, the least that will do.
    fn with_least_effort(&mut self, mut point: OperatingPoint) -> OperatingPoint {
        let height = self.height(Some(&point));
        for fleet in 0..point.efforts.len() {
            let (mut efforts, effort) = (point.efforts.clone(), point.efforts[fleet]);
            let mut will_do = |effort: f64| {
                efforts[fleet] = effort;
                let same =
                    self.at(&efforts, false).filter(|other| self.height(Some(other)) >= height - 1e-12 * height.abs());
                same.map(|same| point = same).is_some()
            };
            if !will_do(0.0) && will_do(0.999 * effort) {
                bisect((0.999 * effort).ln(), effort.ln() - 60.0, 38, |power| will_do(power.exp()));
            }
        }
        point
    }
}
