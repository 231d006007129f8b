//! Open access (Gordon 1954): a stable equilibrium at which each fleet breaks even, or stays in port because it would
//! lose money. These are roots of the rates and the rents together, with the efforts as further unknowns.

use super::break_even;
use super::held::held_roots;
use super::lattice::Lattice;
use super::{Lack, OperatingPoint, YieldSurface};
use crate::analysis::equilibria::{THOROUGH, problem};
use crate::analysis::roots::{self, Problem};
use crate::expression::{Evaluator, Input, Tape};
use crate::numerics::Domain;

/// The search's budget. The roots are wanted without a proof that there are no more, which takes far longer.
const BUDGET: usize = THOROUGH / 30;
/// A fleet in port would gain by sailing only if its marginal rent is this many times its own rounding error.
const CLEAR_OF_ROUNDING: f64 = 1e4;

/// Every such point, the one with most populations and then the largest catch first. There is at least one.
pub async fn open_access(surface: &mut YieldSurface<'_>, lattice: &Lattice) -> Result<Vec<OperatingPoint>, Lack> {
    let variables = surface.tapes.equations.size();
    let mut points = Vec::new();
    for root in break_even_roots(surface, lattice).await {
        let (state, efforts) = root.split_at(variables);
        let point = surface.point_at(efforts, state.to_vec());
        let every_fleet_at_sea_catches =
            efforts.iter().zip(&point.accounts).all(|(&effort, account)| effort == 0.0 || account.catch > 0.0);
        if point.stable && every_fleet_at_sea_catches {
            points.push(point);
        }
    }
    points.sort_by(|a, b| b.richness().cmp(&a.richness()).then(b.total().catch.total_cmp(&a.total().catch)));

    // With nothing to stop a fleet, an empty sea would meet the conditions, but is no level of effort.
    match free_fleet(surface) {
        Some(fleet) if !points.first().is_some_and(OperatingPoint::has_catch) => Err(Lack::FreeEffort(fleet)),
        None if points.is_empty() => Err(Lack::NoBreakEven),
        _ => Ok(points),
    }
}

/// Each is a state followed by efforts, at which every rate and rent is zero and no fleet in port would gain by sailing.
async fn break_even_roots(surface: &mut YieldSurface<'_>, lattice: &Lattice) -> Vec<Vec<f64>> {
    let tapes = surface.tapes;
    let from_lattice =
        if tapes.equations.is_large() { Some(break_even::from_lattice(surface, lattice).await) } else { None };
    let scales = surface.scales.clone();
    surface.set(&scales);
    let dynamics = &surface.tracker.dynamics;
    let setting = |input| dynamics.setup.get(input);
    let equilibria = problem(dynamics, &setting);

    let equations = [equilibria.equations, &tapes.rents].concat();
    let mut unknowns = equilibria.unknowns.to_vec();
    unknowns.extend(surface.fishery.fleets.iter().map(|&index| Input::Parameter(index)));
    let mut domains = equilibria.domains.to_vec();
    domains.extend(scales.iter().map(|&scale| Domain { nonnegative: true, scale }));
    let seeds: Vec<Vec<f64>> = surface.unfished.iter().map(|state| [&state[..], &scales].concat()).collect();

    let with_efforts = Problem { equations: &equations, unknowns: &unknowns, domains: &domains, ..equilibria };
    let mut roots = match from_lattice {
        Some(roots) => roots,
        None => {
            let mut found = roots::find(&with_efforts, &seeds, BUDGET).await;
            found.points.extend(held_roots(&with_efforts, dynamics, &surface.fishery.fleets, BUDGET).await);
            found.points.into_iter().map(|root| root.values).chain(found.continua).collect()
        }
    };

    let mut marginal_rents = Evaluator::new(&Tape::new(with_efforts.graph, &unknowns, &tapes.marginal_rents), setting);
    let tempts_no_fleet = |root: &Vec<f64>| {
        let efforts = &root[tapes.equations.size()..];
        let mut errors = vec![0.0; efforts.len()];
        marginal_rents.call(root).rounding_errors(&mut Vec::new(), &mut errors);
        (0..efforts.len()).all(|k| efforts[k] > 0.0 || marginal_rents.output(k) <= CLEAR_OF_ROUNDING * errors[k])
    };
    roots.retain(tempts_no_fleet);
    roots
}

/// A fleet that has revenue and no cost, at ordinary efforts and stocks.
fn free_fleet(surface: &mut YieldSurface) -> Option<usize> {
    let efforts = surface.scales.clone();
    let state = surface.sizes(&vec![0.0; surface.tapes.equations.size()]);
    surface.accounts(&efforts, &state).iter().position(|account| account.cost == 0.0 && account.revenue > 0.0)
}
