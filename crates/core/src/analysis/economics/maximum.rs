//! The largest sustained catch or rent over all efforts, which is MSY or MEY.
//!
//! Nelder and Mead's search starts from each of the best local maxima of a [`Lattice`]. It needs no derivatives, and
//! that matters: a maximum may be smooth, on a ridge where a population dies out, or at a jump where stability ends.
//! The best point is then checked, since the goal may have no maximum at all.

use super::lattice::Lattice;
use super::surface::{Look, best};
use super::{Goal, Lack, OperatingPoint, YieldSurface};
use crate::numerics::{Random, Stop, bisect, nelder_mead};

/// Efforts are searched up to this multiple of their scale.
const LARGEST_EFFORT: f64 = 1e8;
/// A search that passes this multiple is running off to the largest, and is not started again.
const RUNAWAY_EFFORT: f64 = 1e7;
/// A best effort past this multiple is only approaching a limit.
const UNBOUNDED_EFFORT: f64 = 1e4;

/// How many of the lattice's local maxima are starts.
const STARTS: usize = 4;
/// The lattice is too fine for a start below this share of the best so far to overtake it.
const PROMISING: f64 = 0.3;
/// The last point with a catch is a start if it beats the lattice by this factor, which suggests a pole.
const SOARING: f64 = 2.0;
/// These bisections place that point to a millionth of the lattice's spacing.
const LAST_CATCH_BISECTIONS: usize = 20;

/// The first simplex has edges this long, in the inverse sinh of effort over its scale: about the lattice's spacing.
const FIRST_EDGE: f64 = 0.1;
/// The parts of a later simplex's edges are random, in a range this wide about zero.
const RESTART_SPREAD: f64 = 0.02;
/// A search ends when its simplex is this small. A smooth maximum is level to rounding well before that.
const SIMPLEX_WIDTH: f64 = 1e-9;
/// The budget of one simplex, and the most simplices from one start, grow with the number of fleets.
const EVALUATIONS_PER_FLEET: usize = 150;
const SIMPLICES_PER_FLEET: usize = 4;
/// A restart that gains less than this share is the last.
const LEAST_GAIN: f64 = 1e-10;

/// Values within this share of each other are equal, as far as the search can tell.
const TIE: f64 = 1e-9;
/// A tie is looked for from this share of each fleet's scale away from the best efforts.
const TIE_OFFSET: f64 = 0.2;
/// Tied points are different policies if a stock or a fleet's catch differs by this share.
const DIFFERENT_POLICY: f64 = 0.02;

/// At a pole, this relative change of effort leaves less than the next share of the takings. A smooth peak keeps all.
const POLE_STEP: f64 = 1e-5;
const POLE_REMAINDER: f64 = 0.9;
/// At a limit of stability, this relative change of effort leaves less than the next share of the value.
const LIMIT_STEP: f64 = 1e-6;
const LIMIT_REMAINDER: f64 = 0.99;

/// Less effort does as well if it loses no more than this share, which is rounding.
const NO_LOSS: f64 = 1e-12;
/// A cut to this share of the effort shows whether any can be spared: a true maximum loses far more than rounding.
const FIRST_CUT: f64 = 0.999;
/// The least effort is looked for down to this many factors of e, and the bisections place it to ten digits.
const CUT_RANGE: f64 = 60.0;
const CUT_BISECTIONS: usize = 38;

pub struct Maximum {
    pub point: OperatingPoint,
    /// At efforts next to these, the equilibrium is gone or unstable.
    pub at_stability_limit: bool,
    /// Other efforts, with other stocks or another share for each fleet, were found to do as well.
    pub is_tied: bool,
}

/// Which equilibria count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    Stable,
    All,
}

pub async fn maximum(
    surface: &mut YieldSurface<'_>,
    lattice: &Lattice,
    goal: Goal,
    among: Among,
) -> Result<Maximum, Lack> {
    if among == Among::Stable && lattice.is_never_stable() {
        return Err(Lack::NothingStable);
    }
    let mut search = Search { surface, goal, among };

    let mut top: Option<OperatingPoint> = None;
    let mut reached = Vec::new();
    for start in search.starts(lattice) {
        if search.value(&start) >= PROMISING * search.value_or_least(top.as_ref()) {
            let local = search.local_maximum(&start).await;
            reached.push(local.clone());
            top = best(top.into_iter().chain([start, local]), goal);
        }
    }
    let top = top.ok_or(Lack::NothingStable)?;

    let ties = search.ties(&top, reached).await;
    let is_tied = !ties.is_empty();
    let point = search.with_least_effort(cheapest(top, ties));

    if let Some(fleet) = search.unbounded_fleet(&point) {
        return Err(Lack::Unbounded(fleet));
    }
    if let Some(fleet) = (0..point.efforts.len()).find(|&fleet| search.is_pole(&point, fleet)) {
        return Err(Lack::Pole(fleet));
    }
    Ok(Maximum { at_stability_limit: search.is_at_stability_limit(&point), point, is_tied })
}

/// The one with the least cost, and then the least effort.
fn cheapest(first: OperatingPoint, others: Vec<OperatingPoint>) -> OperatingPoint {
    let outlay = |point: &OperatingPoint| (point.total().cost, point.efforts.iter().sum::<f64>());
    others.into_iter().fold(first, |least, other| if outlay(&other) < outlay(&least) { other } else { least })
}

/// A point's efforts, with one fleet's changed.
fn with_effort(point: &OperatingPoint, fleet: usize, effort: f64) -> Vec<f64> {
    let mut efforts = point.efforts.clone();
    efforts[fleet] = effort;
    efforts
}

struct Search<'s, 'a> {
    surface: &'s mut YieldSurface<'a>,
    goal: Goal,
    among: Among,
}

impl Search<'_, '_> {
    /// The best of the equilibria that count.
    fn choose(&self, points: Vec<OperatingPoint>) -> Option<OperatingPoint> {
        best(points.into_iter().filter(|point| point.stable || self.among == Among::All), self.goal)
    }

    fn best_at(&mut self, efforts: &[f64]) -> Option<OperatingPoint> {
        let points = self.surface.points(efforts, Look::Follow);
        self.choose(points)
    }

    fn value(&self, point: &OperatingPoint) -> f64 {
        point.total().of(self.goal)
    }

    fn value_or_least(&self, point: Option<&OperatingPoint>) -> f64 {
        point.map_or(f64::NEG_INFINITY, |point| self.value(point))
    }

    fn value_at(&mut self, efforts: &[f64]) -> f64 {
        let point = self.best_at(efforts);
        self.value_or_least(point.as_ref())
    }

    /// The best few local maxima of the lattice, and then any points by a pole that it would miss.
    fn starts(&mut self, lattice: &Lattice) -> Vec<OperatingPoint> {
        let chosen: Vec<_> = lattice.sites.iter().map(|site| self.choose(site.points.clone())).collect();
        let values: Vec<f64> = chosen.iter().map(|point| self.value_or_least(point.as_ref())).collect();

        let is_local_maximum = |&k: &usize| lattice.sites[k].neighbours.iter().all(|&other| values[other] <= values[k]);
        let mut maxima: Vec<usize> = (0..values.len()).filter(is_local_maximum).collect();
        maxima.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        maxima.dedup_by(|a, b| (values[*a] - values[*b]).abs() <= TIE * values[*b].abs());
        let mut starts: Vec<_> = maxima.into_iter().take(STARTS).filter_map(|k| chosen[k].clone()).collect();

        if self.surface.scales.len() == 1 && self.goal == Goal::Rent {
            let highest = self.value_or_least(starts.first());
            let last_catches = self.last_catches(&chosen, lattice);
            starts.extend(last_catches.into_iter().filter(|point| self.value(point) > SOARING * highest.abs()));
        }
        starts
    }

    /// For one fleet, the last equilibria before the catch is gone, where a price that divides by it soars.
    fn last_catches(&mut self, chosen: &[Option<OperatingPoint>], lattice: &Lattice) -> Vec<OperatingPoint> {
        let fished = |k: usize| chosen[k].clone().filter(OperatingPoint::has_catch);
        let mut found = Vec::new();
        for k in 1..chosen.len() {
            let (mut last, barren_site) = match (fished(k - 1), fished(k)) {
                (Some(below), None) => (below, k),
                (None, Some(above)) => (above, k - 1),
                _ => continue,
            };

            // The surface follows equilibria from where it last looked.
            self.surface.points(&last.efforts, Look::Search);
            bisect(last.efforts[0], lattice.sites[barren_site].efforts[0], LAST_CATCH_BISECTIONS, |effort| {
                let Some(nearer) = self.best_at(&[effort]).filter(OperatingPoint::has_catch) else { return false };
                last = nearer;
                true
            });
            found.push(last);
        }
        found
    }

    /// A simplex can stall on a ridge, so it starts again, turned, until that gains nothing.
    async fn local_maximum(&mut self, start: &OperatingPoint) -> OperatingPoint {
        let fleets = start.efforts.len();
        let simplices = if fleets == 1 { 1 } else { SIMPLICES_PER_FLEET * fleets };
        let mut random = Random::default();
        let mut top = start.clone();

        for round in 0..simplices {
            let is_restart = round > 0;
            let mut part = |i: usize, j: usize| {
                if is_restart { RESTART_SPREAD * (random.uniform() - 0.5) } else { FIRST_EDGE * f64::from(i == j) }
            };
            let edges: Vec<Vec<f64>> = (0..fleets).map(|i| (0..fleets).map(|j| part(i, j)).collect()).collect();

            // The surface follows equilibria from where it last looked.
            self.surface.points(&top.efforts, if is_restart { Look::Follow } else { Look::Search });
            let before = self.value(&top);
            let after = self.run_simplex(&mut top, &edges).await;

            let has_stalled = is_restart && after - before <= LEAST_GAIN * after.abs();
            let runs_away =
                top.efforts.iter().zip(&self.surface.scales).any(|(&effort, scale)| effort > RUNAWAY_EFFORT * scale);
            if has_stalled || runs_away {
                break;
            }
        }
        top
    }

    /// Moves `top` to any better point that one simplex meets, and gives the simplex's best value. It works on the
    /// inverse sinh of effort, which is linear near zero and logarithmic far off, mirrored so that none is negative.
    async fn run_simplex(&mut self, top: &mut OperatingPoint, edges: &[Vec<f64>]) -> f64 {
        let scales = self.surface.scales.clone();
        let start: Vec<f64> = top.efforts.iter().zip(&scales).map(|(effort, scale)| (effort / scale).asinh()).collect();

        let mut objective = |coordinates: &[f64]| {
            let effort = |(u, scale): (&f64, &f64)| scale * u.abs().sinh().min(LARGEST_EFFORT);
            let efforts: Vec<f64> = coordinates.iter().zip(&scales).map(effort).collect();
            let Some(point) = self.best_at(&efforts) else { return f64::NEG_INFINITY };

            let value = self.value(&point);
            if value > self.value(top) {
                *top = point;
            }
            value
        };
        let stop = Stop { width: SIMPLEX_WIDTH, evaluations: EVALUATIONS_PER_FLEET * scales.len() };
        nelder_mead(&start, edges, stop, &mut objective).await.value
    }

    /// The points that do as well as `top` by a different policy. One more search, from beside it, finds a level ridge.
    async fn ties(&mut self, top: &OperatingPoint, mut others: Vec<OperatingPoint>) -> Vec<OperatingPoint> {
        let value = self.value(top);
        if value <= 0.0 {
            return Vec::new();
        }

        if top.efforts.len() > 1 {
            // Fleets that stand in for each other tie where one does less and the next does more.
            let offset = |fleet: usize| if fleet.is_multiple_of(2) { -TIE_OFFSET } else { TIE_OFFSET };
            let moved = |fleet: usize| (top.efforts[fleet] + offset(fleet) * self.surface.scales[fleet]).abs();
            let beside: Vec<f64> = (0..top.efforts.len()).map(moved).collect();
            if let Some(start) = self.best_at(&beside) {
                others.push(self.local_maximum(&start).await);
            }
        }

        let sizes = self.surface.sizes(&top.state);
        let stocks_differ = |other: &OperatingPoint| {
            (0..sizes.len()).any(|i| (other.state[i] - top.state[i]).abs() > DIFFERENT_POLICY * sizes[i])
        };
        let catches_differ = |other: &OperatingPoint| {
            let mut fleets = other.accounts.iter().zip(&top.accounts);
            fleets.any(|(a, b)| (a.catch - b.catch).abs() > DIFFERENT_POLICY * top.total().catch)
        };
        others.retain(|other| (self.value(other) - value).abs() <= TIE * value);
        others.retain(|other| stocks_differ(other) || catches_differ(other));
        others
    }

    /// Where more effort changes nothing, as when its stock is gone, the least that will do.
    fn with_least_effort(&mut self, mut point: OperatingPoint) -> OperatingPoint {
        let value = self.value(&point);
        let enough = value - NO_LOSS * value.abs();

        for fleet in 0..point.efforts.len() {
            let effort = point.efforts[fleet];
            let mut try_effort = |effort: f64| match self.best_at(&with_effort(&point, fleet, effort)) {
                Some(other) if self.value(&other) >= enough => {
                    point = other;
                    true
                }
                _ => false,
            };
            if !try_effort(0.0) && try_effort(FIRST_CUT * effort) {
                let least = effort.ln() - CUT_RANGE;
                bisect((FIRST_CUT * effort).ln(), least, CUT_BISECTIONS, |logarithm| try_effort(logarithm.exp()));
            }
        }
        point
    }

    /// Of the fleets whose best effort is huge, the one for which halving it loses most.
    fn unbounded_fleet(&mut self, point: &OperatingPoint) -> Option<usize> {
        let mut halved = Vec::new();
        for (fleet, &effort) in point.efforts.iter().enumerate() {
            if effort > UNBOUNDED_EFFORT * self.surface.scales[fleet] {
                halved.push((fleet, self.value_at(&with_effort(point, fleet, effort / 2.0))));
            }
        }
        halved.into_iter().min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(fleet, _)| fleet)
    }

    /// Whether the takings fall away at once on both sides, as where a price is divided by a vanishing catch or stock.
    fn is_pole(&mut self, point: &OperatingPoint, fleet: usize) -> bool {
        let goal = self.goal;
        let takings = |point: &OperatingPoint| match goal {
            Goal::Catch => point.total().catch,
            Goal::Rent => point.total().revenue,
        };

        let effort = point.efforts[fleet];
        let step = POLE_STEP * effort.max(self.surface.scales[fleet]);
        let sides = [effort - step, effort + step].into_iter().filter(|&effort| effort > 0.0);
        let beside = sides.filter_map(|effort| self.best_at(&with_effort(point, fleet, effort)));
        let most = beside.map(|point| takings(&point)).reduce(f64::max);
        most.is_some_and(|most| 0.0 < most && most < POLE_REMAINDER * takings(point))
    }

    /// Whether the value drops at once when some fleet's effort changes one way or the other.
    fn is_at_stability_limit(&mut self, point: &OperatingPoint) -> bool {
        let value = self.value(point);
        if value <= 0.0 {
            return false;
        }
        point.efforts.iter().enumerate().any(|(fleet, effort)| {
            let sides = [effort * (1.0 + LIMIT_STEP), effort * (1.0 - LIMIT_STEP)];
            sides.into_iter().any(|effort| self.value_at(&with_effort(point, fleet, effort)) < LIMIT_REMAINDER * value)
        })
    }
}
