//! Open access: a stable equilibrium at which each fleet breaks even, or stays in port because it would lose money.
//! These are roots of the rates and the rents together, with the efforts as further unknowns.

use super::{Lack, OperatingPoint, YieldSurface};
use crate::analysis::equilibria::{THOROUGH, problem};
use crate::analysis::roots::{self, Problem};
use crate::expression::{Evaluator, Input, Tape};
use crate::numerics::Domain;

/// Every such point, the one with most populations and then the largest catch first.
pub async fn open_access(surface: &mut YieldSurface<'_>) -> Result<Vec<OperatingPoint>, Lack> {
    let (fishery, ledger) = (surface.fishery, surface.ledger);
    let (n, fleets) = (ledger.equations.size(), fishery.fleets.len());
    surface.set(&surface.scales.clone());
    let dynamics = surface.tracker.dynamics.clone();
    let setting = |input| dynamics.setup.get(input);
    let rest = problem(&dynamics, &setting);
    let equations = [rest.equations, &ledger.rents[..fleets]].concat();
    let unknowns: Vec<Input> =
        rest.unknowns.iter().copied().chain(fishery.fleets.iter().map(|&k| Input::Parameter(k))).collect();
    let efforts = surface.scales.iter().map(|&scale| Domain { nonnegative: true, scale });
    let domains: Vec<Domain> = rest.domains.iter().copied().chain(efforts).collect();
    let seeds: Vec<Vec<f64>> =
        surface.unfished.iter().map(|state| [state.clone(), surface.scales.clone()].concat()).collect();
    let found = roots::find(
        &Problem { equations: &equations, unknowns: &unknowns, domains: &domains, ..rest },
        &seeds,
        THOROUGH / 30,
    )
    .await;

    let mut margins = Evaluator::new(&Tape::new(rest.graph, &unknowns, &ledger.rents[fleets..]), setting);
    let mut points = Vec::new();
    for root in found.points.into_iter().map(|root| root.values).chain(found.continua) {
        let (state, efforts) = root.split_at(n);
        let mut noise = vec![0.0; fleets];
        margins.call(&root).rounding_errors(&mut Vec::new(), &mut noise);
        if (0..fleets).all(|k| efforts[k] > 0.0 || margins.output(k) <= 1e4 * noise[k]) {
            let point = surface.point_at(efforts, state.to_vec());
            let all_catch = (0..fleets).all(|k| efforts[k] == 0.0 || point.accounts[k].catch > 0.0);
            points.extend((point.stable && all_catch).then_some(point));
        }
    }
    let rank = |point: &OperatingPoint| (point.state.iter().filter(|&&x| x != 0.0).count(), point.total().catch);
    points.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
    let trial = surface.point_at(&surface.scales.clone(), surface.sizes(&vec![0.0; n]));
    let free = trial.accounts.iter().position(|account| account.cost == 0.0 && account.revenue > 0.0);
    // With nothing to stop a fleet, an empty sea would meet the conditions, but is no level of effort.
    let is_level = |first: &OperatingPoint| free.is_none() || first.total().catch > 0.0;
    match points.first().is_some_and(is_level) {
        true => Ok(points),
        false => Err(free.map_or(Lack::NoBreakEven, Lack::FreeEffort)),
    }
}
