//! The equilibria and their accounts along one fleet's effort, and over two fleets'.

use super::surface::best;
use super::{Goal, OperatingPoint, YieldSurface};
use crate::task;
use serde::{Deserialize, Serialize};

const COLUMNS: u32 = 120;
/// The most changes that are located.
const MOST_CHANGES: usize = 24;
pub const MAP_SIDE: usize = 49;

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
    pub to: f64,
    /// Along each, the stability and the populations present stay the same.
    pub branches: Vec<Vec<OperatingPoint>>,
    pub thresholds: Vec<Threshold>,
}

type Column = (f64, Vec<OperatingPoint>);

fn kind(point: &OperatingPoint) -> (Vec<bool>, bool) {
    (point.state.iter().map(|&x| x != 0.0).collect(), point.stable)
}

fn kinds(column: &Column) -> Vec<(Vec<bool>, bool)> {
    let mut kinds: Vec<_> = column.1.iter().map(kind).collect();
    kinds.sort();
    kinds
}

impl Curve {
    /// The other fleets keep their present efforts.
    pub async fn new(surface: &mut YieldSurface<'_>, fleet: usize, to: f64) -> Curve {
        let (mut efforts, populations) =
            (surface.fishery.present_efforts(), surface.ledger.equations.nonnegative.clone());
        let mut column = |effort: f64, search: bool| {
            efforts[fleet] = effort;
            (effort, surface.points(&efforts, search))
        };
        let (mut columns, mut changes): (Vec<Column>, _) = (vec![column(0.0, true)], 0);
        for k in 1..=COLUMNS {
            // Off the round numbers, at which populations tend to be lost.
            let next = column(to * (f64::from(k) * (1.0 + 1e-7) / f64::from(COLUMNS)), k % 3 == 0);
            while let Some(mut before) =
                columns.last().filter(|last| changes < MOST_CHANGES && kinds(last) != kinds(&next)).cloned()
            {
                let (mut after, mut later) = (next.clone(), Vec::new());
                while after.0 - before.0 > 1e-8 * to {
                    let middle = column((before.0 + after.0) / 2.0, false);
                    if kinds(&middle) == kinds(&before) {
                        columns.push(middle.clone());
                        before = middle;
                    } else {
                        later.push(middle.clone());
                        after = middle;
                    }
                    task::pause().await;
                }
                columns.extend(later.into_iter().rev().take_while(|column| kinds(column) == kinds(&after)));
                changes += 1;
                if after.0 == next.0 {
                    break;
                }
            }
            columns.push(next);
            task::progress(f64::from(k) / f64::from(COLUMNS)).await;
        }
        let mut thresholds = Vec::new();
        for (pair, variable) in columns.windows(2).flat_map(|pair| (0..populations.len()).map(move |i| (pair, i))) {
            let [before, after] =
                [&pair[0], &pair[1]].map(|column| column.1.iter().any(|point| point.state[variable] > 0.0));
            if populations[variable] && before != after {
                thresholds.push(Threshold { variable, effort: (pair[0].0 + pair[1].0) / 2.0, lost: before });
            }
        }
        Curve { fleet, to, branches: branches(columns), thresholds }
    }
}

/// Joins each point to the nearest of its kind in the column before.
fn branches(columns: Vec<Column>) -> Vec<Vec<OperatingPoint>> {
    let (mut done, mut open): (Vec<Vec<OperatingPoint>>, Vec<Vec<OperatingPoint>>) = (Vec::new(), Vec::new());
    for (_, points) in columns {
        let gap = |branch: &[OperatingPoint], point: &OperatingPoint| -> f64 {
            let pairs = branch[branch.len() - 1].state.iter().zip(&point.state);
            pairs.map(|(a, b)| (a - b).abs() / (a.abs() + b.abs() + 1e-300)).sum()
        };
        let mut pairs: Vec<(usize, usize)> =
            (0..open.len()).flat_map(|b| (0..points.len()).map(move |p| (b, p))).collect();
        pairs.retain(|&(b, p)| kind(&open[b][0]) == kind(&points[p]));
        pairs.sort_by(|x, y| gap(&open[x.0], &points[x.1]).total_cmp(&gap(&open[y.0], &points[y.1])));
        let mut next = vec![Vec::new(); points.len()];
        for (b, p) in pairs {
            if next[p].is_empty() {
                next[p] = std::mem::take(&mut open[b]);
            }
        }
        next.iter_mut().zip(points).for_each(|(branch, point)| branch.push(point));
        done.extend(std::mem::replace(&mut open, next));
    }
    done.into_iter().chain(open).filter(|branch| branch.len() > 1).collect()
}

/// The best stable point at each point of a grid over two fleets' efforts, row by row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EffortMap {
    pub fleets: [usize; 2],
    pub to: [f64; 2],
    pub goal: Goal,
    pub points: Vec<Option<OperatingPoint>>,
}

impl EffortMap {
    pub async fn new(surface: &mut YieldSurface<'_>, fleets: [usize; 2], to: [f64; 2], goal: Goal) -> EffortMap {
        let (mut efforts, mut points) = (surface.fishery.present_efforts(), vec![None; MAP_SIDE * MAP_SIDE]);
        for k in 0..points.len() {
            let (row, along) = (k / MAP_SIDE, k % MAP_SIDE);
            let cell = [if row % 2 == 0 { along } else { MAP_SIDE - 1 - along }, row];
            (0..2).for_each(|axis| efforts[fleets[axis]] = to[axis] * cell[axis] as f64 / (MAP_SIDE - 1) as f64);
            let stable = surface.points(&efforts, k % 61 == 0).into_iter().filter(|point| point.stable);
            points[row * MAP_SIDE + cell[0]] = best(stable, goal);
            task::progress(k as f64 / points.len() as f64).await;
        }
        EffortMap { fleets, to, goal, points }
    }
}
