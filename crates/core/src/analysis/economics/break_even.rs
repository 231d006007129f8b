//! The efforts at which the fleets of a large model break even. Its states are too many to search together with the
//! efforts, so the efforts alone are searched, from the lattice, and the [`YieldSurface`] gives the state at each.

use super::lattice::Lattice;
use super::surface::{Look, best};
use super::{Goal, OperatingPoint, YieldSurface};
use crate::numerics::{Domain, bisect, forward_differences, newton};
use crate::task;

/// Enough to place an effort between two levels of the lattice to its last digits.
const BISECTIONS: usize = 48;
const NEWTON_STEPS: usize = 20;
/// A fleet breaks even if its rent is within this share of its revenue. Where the stock collapses the rent only jumps.
const BREAKS_EVEN: f64 = 1e-7;

/// Each is a state followed by efforts, at which every fleet at sea breaks even.
pub async fn from_lattice(surface: &mut YieldSurface<'_>, lattice: &Lattice) -> Vec<Vec<f64>> {
    let fleets = surface.scales.len();
    let mut points = surface.points(&vec![0.0; fleets], Look::Search);
    for chosen in 1..1_usize << fleets {
        let at_sea: Vec<usize> = (0..fleets).filter(|fleet| chosen >> fleet & 1 == 1).collect();
        let has_them = |efforts: &[f64]| (0..fleets).all(|fleet| efforts[fleet] == 0.0 || at_sea.contains(&fleet));
        let sites = lattice.sites.iter().filter(|site| has_them(&site.efforts));
        let starts: Vec<OperatingPoint> = sites.filter_map(|site| best_stable(site.points.clone())).collect();

        let found = match at_sea[..] {
            [fleet] => alone(surface, starts, fleet).await,
            _ => together(surface, &starts, &at_sea).into_iter().collect(),
        };
        let breaks_even =
            |point: &OperatingPoint| at_sea.iter().all(|&fleet| margin(point, fleet).abs() <= BREAKS_EVEN);
        points.extend(found.into_iter().filter(breaks_even));
        task::pause().await;
    }
    points.into_iter().map(|point| [point.state, point.efforts].concat()).collect()
}

fn best_stable(points: Vec<OperatingPoint>) -> Option<OperatingPoint> {
    best(points.into_iter().filter(|point| point.stable), Goal::Catch)
}

/// The share by which a fleet's revenue exceeds its cost. It is NaN for a fleet in port.
fn margin(point: &OperatingPoint, fleet: usize) -> f64 {
    point.accounts[fleet].rent() / point.accounts[fleet].cost
}

/// Bisects wherever one fleet's rent changes sign as its effort rises.
async fn alone(surface: &mut YieldSurface<'_>, mut starts: Vec<OperatingPoint>, fleet: usize) -> Vec<OperatingPoint> {
    starts.sort_by(|a, b| a.efforts[fleet].total_cmp(&b.efforts[fleet]));
    // A fleet that is still in port counts as gaining, in case it breaks even below the lattice's first level.
    let gains = |point: &OperatingPoint| point.efforts[fleet] == 0.0 || margin(point, fleet) > 0.0;

    let mut found = Vec::new();
    for pair in starts.windows(2).filter(|pair| gains(&pair[0]) != gains(&pair[1])) {
        let mut nearest = pair[0].clone();
        surface.points(&nearest.efforts, Look::Search);
        bisect(pair[0].efforts[fleet], pair[1].efforts[fleet], BISECTIONS, |effort| {
            let mut efforts = nearest.efforts.clone();
            efforts[fleet] = effort;
            let point = best_stable(surface.points(&efforts, Look::Follow));
            point.filter(|point| gains(point) == gains(&pair[0])).map(|point| nearest = point).is_some()
        });
        found.push(nearest);
        task::pause().await;
    }
    found
}

/// Newton's method on the margins of several fleets, from the start at which they come nearest to breaking even.
fn together(surface: &mut YieldSurface, starts: &[OperatingPoint], at_sea: &[usize]) -> Option<OperatingPoint> {
    let misfit = |point: &OperatingPoint| at_sea.iter().map(|&fleet| margin(point, fleet).ln_1p().abs()).sum::<f64>();
    let start =
        starts.iter().filter(|point| misfit(point).is_finite()).min_by(|a, b| misfit(a).total_cmp(&misfit(b)))?;
    let domains: Vec<Domain> =
        at_sea.iter().map(|&fleet| Domain { nonnegative: true, scale: surface.scales[fleet] }).collect();

    surface.points(&start.efforts, Look::Search);
    let mut point_at = |values: &[f64]| {
        let mut efforts = start.efforts.clone();
        for (&fleet, &value) in at_sea.iter().zip(values) {
            efforts[fleet] = value;
        }
        best_stable(surface.points(&efforts, Look::Follow))
    };
    let mut margins = |values: &[f64]| {
        let point = point_at(values);
        at_sea.iter().map(|&fleet| point.as_ref().map_or(f64::NAN, |point| margin(point, fleet))).collect()
    };

    let mut values: Vec<f64> = at_sea.iter().map(|&fleet| start.efforts[fleet]).collect();
    newton(&mut values, &domains, NEWTON_STEPS, &mut |values| forward_differences(values, &domains, &mut margins));
    point_at(&values)
}
