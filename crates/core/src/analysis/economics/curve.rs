//! The yield curve: the equilibria and their accounts as one fleet's effort goes from zero to a limit.
//!
//! The effort is swept in even steps. Wherever a population or a stability changes between two of them, bisection
//! locates the change, and the equilibria are then joined into branches that can be drawn.

use super::cyclic::MeanPoint;
use super::surface::Look;
use super::{OperatingPoint, YieldSurface};
use crate::task;
use serde::{Deserialize, Serialize};

/// Enough even steps for a smooth curve.
const STEPS: usize = 120;
/// A full search, which finds branches that are joined to no known one, is made once in this many steps.
const SEARCH_PERIOD: usize = 3;
/// Stretches the steps off the round numbers, at which populations tend to be lost.
const OFF_ROUND: f64 = 1.0 + 1e-7;
/// A change is located to this share of the whole range of effort.
const CHANGE_TOLERANCE: f64 = 1e-8;
/// The most changes that are located, so that a stability that flickers in the rounding cannot take for ever.
const MOST_CHANGES: usize = 24;
/// Keeps the relative gap between two zeros at zero.
const LEAST_SIZE: f64 = 1e-300;

/// An effort past which no equilibrium holds a population, or from which one does.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Threshold {
    /// Its place in the state.
    pub variable: usize,
    pub effort: f64,
    pub lost: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub fleet: usize,
    /// The largest effort.
    pub to: f64,
    /// Along each, the stability and the populations present stay the same.
    pub branches: Vec<Vec<OperatingPoint>>,
    pub thresholds: Vec<Threshold>,
    /// The effort past which the only equilibria are overdrawn, so that the curve ends with nothing lost.
    pub limit: Option<f64>,
    /// Under seasons or regular events the branches are means over a period, and these are the stable ones with their ranges.
    pub swings: Vec<Vec<MeanPoint>>,
}

/// What stays the same along a branch.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Kind {
    present: Vec<bool>,
    stable: bool,
}

impl Kind {
    fn of(point: &OperatingPoint) -> Kind {
        Kind { present: point.state.iter().map(|&x| x != 0.0).collect(), stable: point.stable }
    }
}

/// All the equilibria at one effort.
#[derive(Clone)]
struct Column {
    effort: f64,
    points: Vec<OperatingPoint>,
    /// There are none, but for one that is overdrawn.
    is_overdrawn: bool,
}

impl Column {
    fn kinds(&self) -> Vec<Kind> {
        let mut kinds: Vec<Kind> = self.points.iter().map(Kind::of).collect();
        kinds.sort();
        kinds
    }

    fn is_like(&self, other: &Column) -> bool {
        self.kinds() == other.kinds()
    }

    fn has(&self, population: usize) -> bool {
        self.points.iter().any(|point| point.state[population] > 0.0)
    }
}

impl Curve {
    /// The other fleets keep their present efforts.
    pub async fn new(surface: &mut YieldSurface<'_>, fleet: usize, to: f64) -> Curve {
        let columns = sweep(surface, fleet, to).await;
        let thresholds = thresholds(&columns, &surface.tapes.equations.nonnegative);
        let ends = |pair: &&[Column]| !pair[0].points.is_empty() && pair[1].is_overdrawn;
        // The last step passes the end of the range by a little.
        let limit = columns.windows(2).find(ends).map(|pair| pair[1].effort).filter(|&limit| limit < to);
        let mut curve = Curve { fleet, to, branches: branches(columns), thresholds, limit, swings: Vec::new() };
        if let Some(accounts) = &surface.tapes.period {
            accounts.show_curve(surface, &mut curve);
        }
        curve
    }
}

/// Columns in order of effort: at even steps, and close on both sides of each change.
async fn sweep(surface: &mut YieldSurface<'_>, fleet: usize, to: f64) -> Vec<Column> {
    let mut efforts = surface.fishery.present_efforts();
    let mut column_at = |effort: f64, look: Look| {
        efforts[fleet] = effort;
        let points = surface.points(&efforts, look);
        Column { effort, is_overdrawn: points.is_empty() && surface.met_overdrawn, points }
    };

    let mut columns = vec![column_at(0.0, Look::Search)];
    let mut changes = 0;
    for k in 1..=STEPS {
        let next = column_at(to * (k as f64 * OFF_ROUND / STEPS as f64), Look::every(SEARCH_PERIOD, k));

        while changes < MOST_CHANGES && !columns[columns.len() - 1].is_like(&next) {
            let past_change = locate_change(&mut columns, &next, CHANGE_TOLERANCE * to, &mut column_at).await;
            changes += 1;
            if past_change == next.effort {
                break;
            }
        }

        columns.push(next);
        task::progress(k as f64 / STEPS as f64).await;
    }
    columns
}

/// Bisects for a change between the last column and `next`, and gives the effort just past it. The columns that it
/// meets are added, up to any further change, since they draw the sharp bend by a fold.
async fn locate_change(
    columns: &mut Vec<Column>,
    next: &Column,
    tolerance: f64,
    column_at: &mut impl FnMut(f64, Look) -> Column,
) -> f64 {
    let mut before = columns[columns.len() - 1].clone();
    let mut after = next.clone();
    let mut beyond = Vec::new();

    while after.effort - before.effort > tolerance {
        let middle = column_at((before.effort + after.effort) / 2.0, Look::Follow);
        if middle.is_like(&before) {
            columns.push(middle.clone());
            before = middle;
        } else {
            beyond.push(middle.clone());
            after = middle;
        }
        task::pause().await;
    }

    columns.extend(beyond.into_iter().rev().take_while(|column| column.is_like(&after)));
    after.effort
}

fn thresholds(columns: &[Column], is_population: &[bool]) -> Vec<Threshold> {
    let mut thresholds = Vec::new();
    for (before, after) in columns.iter().zip(&columns[1..]) {
        for variable in (0..is_population.len()).filter(|&i| is_population[i]) {
            if before.has(variable) != after.has(variable) && !before.is_overdrawn && !after.is_overdrawn {
                let effort = (before.effort + after.effort) / 2.0;
                thresholds.push(Threshold { variable, effort, lost: before.has(variable) });
            }
        }
    }
    thresholds
}

/// Joins each point to the nearest of its kind in the column before.
fn branches(columns: Vec<Column>) -> Vec<Vec<OperatingPoint>> {
    let mut ended = Vec::new();
    let mut open: Vec<Vec<OperatingPoint>> = Vec::new();
    for Column { points, .. } in columns {
        let mut continued = vec![Vec::new(); points.len()];
        for Link { branch, point, .. } in links(&open, &points) {
            if continued[point].is_empty() {
                continued[point] = std::mem::take(&mut open[branch]);
            }
        }
        for (branch, point) in continued.iter_mut().zip(points) {
            branch.push(point);
        }
        ended.extend(std::mem::replace(&mut open, continued));
    }
    ended.into_iter().chain(open).filter(|branch| branch.len() > 1).collect()
}

/// A way in which a branch could go on.
struct Link {
    branch: usize,
    point: usize,
    gap: f64,
}

/// Every pair of a branch and a point of its kind, the nearest first.
fn links(branches: &[Vec<OperatingPoint>], points: &[OperatingPoint]) -> Vec<Link> {
    let relative_gap = |(a, b): (&f64, &f64)| (a - b).abs() / (a.abs() + b.abs() + LEAST_SIZE);
    let mut links = Vec::new();
    for (branch, so_far) in branches.iter().enumerate() {
        let end = &so_far[so_far.len() - 1];
        for (point, next) in points.iter().enumerate() {
            if Kind::of(end) == Kind::of(next) {
                links.push(Link { branch, point, gap: end.state.iter().zip(&next.state).map(relative_gap).sum() });
            }
        }
    }
    links.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    links
}
