//! A fishery's equilibria and their accounts, at any efforts.

use super::fishery::Ledger;
use super::{Account, Fishery, Goal, Lack};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::tracker::{Tracker, Uninvadable, is_near};
use crate::expression::Evaluator;
use crate::numerics::bisect;
use serde::{Deserialize, Serialize};

/// Efforts, an equilibrium at them, and what it earns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OperatingPoint {
    pub efforts: Vec<f64>,
    pub state: Vec<f64>,
    pub stable: bool,
    /// By fleet.
    pub accounts: Vec<Account>,
}

impl OperatingPoint {
    pub fn total(&self) -> Account {
        self.accounts.iter().fold(Account::default(), |sum, one| Account {
            catch: sum.catch + one.catch,
            revenue: sum.revenue + one.revenue,
            cost: sum.cost + one.cost,
        })
    }
}

#[derive(Clone)]
pub struct YieldSurface<'a> {
    pub fishery: &'a Fishery,
    pub(super) ledger: &'a Ledger,
    pub tracker: Tracker<'a>,
    accounts: Evaluator<f64>,
    /// The equilibrium with most populations when nobody fishes, a stable one by preference.
    pub unfished: Option<Vec<f64>>,
    /// For each fleet, an effort that makes a marked difference.
    pub scales: Vec<f64>,
}

impl<'a> YieldSurface<'a> {
    pub fn new(fishery: &'a Fishery) -> Result<Self, Lack> {
        let ledger = fishery.ledger.as_ref().map_err(|lack| *lack)?;
        let tracker = Tracker::new(Dynamics::new(&ledger.equations, &fishery.setup));
        let accounts = Evaluator::new(&ledger.accounts, |input| fishery.setup.get(input));
        let mut surface = YieldSurface { fishery, ledger, tracker, accounts, unfished: None, scales: Vec::new() };
        let idle = surface.points(&vec![0.0; fishery.fleets.len()], true);
        let richness = |point: &OperatingPoint| (point.state.iter().filter(|&&x| x != 0.0).count(), point.stable);
        surface.unfished = idle.into_iter().max_by_key(richness).map(|point| point.state);
        surface.scales = (0..fishery.fleets.len()).map(|fleet| surface.scale(fleet)).collect();
        surface.points(&surface.scales.iter().map(|scale| 0.37 * scale).collect::<Vec<_>>(), true);
        if surface.tracker.continuum { Err(Lack::Continuum) } else { Ok(surface) }
    }

    /// The effort at which some variable has doubled or halved, or else the present one.
    fn scale(&mut self, fleet: usize) -> f64 {
        const DECADES: f64 = 30.0;
        let mut efforts = vec![0.0; self.fishery.fleets.len()];
        let power = self.unfished.clone().map(|unfished| {
            bisect(-DECADES, DECADES, 12, |power| {
                efforts[fleet] = 10f64.powf(power);
                self.set(&efforts);
                let mut state = unfished.clone();
                self.tracker.solve_on_face(&mut state)
                    && (0..state.len()).all(|i| unfished[i] == 0.0 || is_near(&[state[i]], &[unfished[i]], 0.5))
            })
        });
        let present = Some(self.fishery.present_efforts()[fleet]).filter(|&effort| effort > 0.0).unwrap_or(1.0);
        power.filter(|power| power.abs() < DECADES - 1.0).map_or(present, |power| 10f64.powf(power))
    }

    pub fn set(&mut self, efforts: &[f64]) {
        self.fishery.fleets.iter().zip(efforts).for_each(|(&index, &effort)| self.tracker.set(index, effort));
    }

    pub fn point(&mut self, efforts: &[f64], Uninvadable { state, stable }: Uninvadable) -> OperatingPoint {
        self.set(efforts);
        let values = self.accounts.call_with(&state, &self.tracker.dynamics.setup.parameters);
        let account = |fleet: usize| {
            // A catch such as E x/(E + x) is undefined with no boats and no fish.
            let [catch, revenue, cost] = [0, 1, 2]
                .map(|k| values.output(3 * fleet + k))
                .map(|value| if value.is_nan() && efforts[fleet] == 0.0 { 0.0 } else { value + 0.0 });
            Account { catch, revenue, cost }
        };
        OperatingPoint { accounts: (0..efforts.len()).map(account).collect(), efforts: efforts.to_vec(), state, stable }
    }

    /// A given equilibrium, with its stability judged.
    pub fn point_at(&mut self, efforts: &[f64], state: Vec<f64>) -> OperatingPoint {
        self.set(efforts);
        let stable = self.tracker.if_uninvadable(state.clone()).is_some_and(|rest| rest.stable);
        self.point(efforts, Uninvadable { state, stable })
    }

    /// The equilibria that cannot be invaded and whose accounts are defined.
    pub fn points(&mut self, efforts: &[f64], search: bool) -> Vec<OperatingPoint> {
        self.set(efforts);
        let all = self.tracker.uninvadable(search).into_iter().map(|rest| self.point(efforts, rest));
        all.filter(|point| (point.total().catch + point.total().rent()).is_finite()).collect()
    }

    /// Whether a run at these efforts could also end somewhere else.
    pub fn has_rivals(&mut self, point: &OperatingPoint) -> bool {
        let is_other = |other: &OperatingPoint| {
            let sizes = self.sizes(&point.state);
            other.stable && (0..sizes.len()).any(|i| (other.state[i] - point.state[i]).abs() > 1e-2 * sizes[i])
        };
        self.clone().points(&point.efforts, true).iter().any(is_other)
    }

    /// A size at which each variable matters.
    pub fn sizes(&self, state: &[f64]) -> Vec<f64> {
        let size = |i: usize| {
            let size = state[i].abs().max(self.unfished.as_ref().map_or(0.0, |unfished| unfished[i].abs()));
            if size > 0.0 { size } else { self.tracker.dynamics.domains[i].scale }
        };
        (0..state.len()).map(size).collect()
    }
}

/// The best of several for a goal.
pub fn best(points: impl IntoIterator<Item = OperatingPoint>, goal: Goal) -> Option<OperatingPoint> {
    points.into_iter().max_by(|a, b| a.total().of(goal).total_cmp(&b.total().of(goal)))
}
